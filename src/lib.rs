//! Maximum weight matching in large graphs, proven within ε of the best possible.

mod blossom;
mod certificate;
mod cluster;
mod error;
mod formats;
mod generate;
mod graph;
mod matching;
mod oracle;
mod paper;
mod report;
mod solve;
mod stream;
#[cfg(test)]
mod testing;
mod update;
mod verify;

pub use error::Error;

/// What the `augmatch` command and the fuzz targets are built from. It is no part of the API and changes freely.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(blossom, certificate, cluster, formats, generate, graph, matching, oracle, paper, report, solve, stream, update, verify);
}
