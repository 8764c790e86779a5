//! What every graph must keep to, however it comes in.

use crate::{Error, ErrorKind};

/// The most vertices that a graph may have. Layered graphs number several copies of each in 32 bits.
pub const MAX_VERTICES: usize = 1 << 30;

/// Refuses a graph with so many vertices if they are over the limit.
#[inline]
pub fn check_vertex_count(vertices: usize) -> Result<(), Error> {
    if vertices <= MAX_VERTICES { Ok(()) } else { Err(too_many_vertices()) }
}

#[cold]
pub fn too_many_vertices() -> Error {
    let cause = format!("the graph has more than the limit of {MAX_VERTICES} vertices; split it into its components");
    Error::new(ErrorKind::OverLimit, cause)
}

/// Refuses a caller's `weight` for `edge` unless it is finite.
#[inline]
pub fn check_weight(weight: f64, edge: impl std::fmt::Display) -> Result<(), Error> {
    if weight.is_finite() {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Malformed, format!("{edge} weighs {weight}; weights must be finite")))
}

/// Refuses the total of one pair's listings if it has overflowed.
pub fn check_pair_total(total: f64) -> Result<(), Error> {
    check_finite(total, "the weights listed for one pair add up to over 1.8e308; scale the weights down")
}

/// Refuses an upper bound that is too large for an `f64`.
pub fn check_bound(upper_bound: f64) -> Result<(), Error> {
    check_finite(upper_bound, "the weights add up to over 1.8e308, which cannot be shown; scale them down")
}

/// Refuses a sum that has overflowed, for this `cause`.
pub fn check_finite(value: f64, cause: &str) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::new(ErrorKind::OverLimit, cause)) }
}
