//! The formats of graph files, one a file.

pub mod columns;
pub mod dimacs;
pub mod edge_list;
pub mod entries;
pub mod foreign;
pub mod guard;
pub mod layout;
pub mod matrix_market;
pub mod metis;
#[cfg(feature = "parquet")]
pub mod parquet;
