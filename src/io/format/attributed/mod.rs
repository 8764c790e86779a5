//! GraphML and GML, which list nodes and edges with named attributes.
//!
//! Each format has a function that walks through a file and gives its [`Item`](item::Item)s. [`open`] walks once, to
//! learn the nodes' names and to choose the attribute that is the weight, and the parser walks again for the edges.

#[cfg(feature = "gml")]
mod gml;
mod graph;
#[cfg(feature = "graphml")]
mod graphml;
mod item;

#[cfg(feature = "gml")]
pub use gml::GML;
pub use graph::{AttributedGraph, open};
#[cfg(feature = "graphml")]
pub use graphml::GRAPHML;
