//! What every graph must keep to, however it comes in.

use crate::Error;

/// The most vertices that a graph may have. Layered graphs number several copies of each in 32 bits.
pub const MAX_VERTICES: usize = 1 << 30;

pub fn too_many_vertices() -> Error {
    Error::input(format!("the graph has more than the limit of {MAX_VERTICES} vertices; split it into its components"))
}

/// Refuses a caller's `weight` for `edge` unless it is finite.
#[inline]
pub fn check_weight(weight: f64, edge: impl std::fmt::Display) -> Result<(), Error> {
    match weight.is_finite() {
        true => Ok(()),
        false => Err(Error::input(format!("{edge} weighs {weight}; weights must be finite"))),
    }
}
