//! The best upper bound so far, with what proves it.

use std::sync::Arc;

use crate::certificate::{Draft, Proof};
use crate::graph::Scale;

/// No matching of the graph weighs more than this. A clone shares the prices.
#[derive(Clone, Debug)]
pub struct Bound {
    units: i128,
    scale: Scale,
    /// The best prices on vertices alone. They become exact integers only when a proof is asked for.
    vertex_prices: Arc<Vec<f64>>,
    /// A better proof, once closing has found one.
    closed: Option<Arc<Proof>>,
}

impl Bound {
    /// `prices` must cover every edge, and add up to `units` when each is rounded up.
    pub(super) fn of_covering_prices(scale: Scale, prices: Vec<f64>, units: i128) -> Self {
        Self { units, scale, vertex_prices: Arc::new(prices), closed: None }
    }

    /// The bound of `proof` alone.
    pub(super) fn of_proof(proof: Arc<Proof>) -> Self {
        Self { units: proof.bound(), scale: proof.scale, vertex_prices: Arc::default(), closed: Some(proof) }
    }

    /// This bound, or that of `proof` if it is less. The proof's scale may be coarser.
    pub(super) fn tightened_by(&self, proof: Arc<Proof>) -> Self {
        let units = self.scale.convert(proof.bound(), proof.scale);
        if units < self.units { Self { units, closed: Some(proof), ..self.clone() } } else { self.clone() }
    }

    /// The bound, in units of the graph's scale.
    pub fn units(&self) -> i128 {
        self.units
    }

    pub(super) fn vertex_prices(&self) -> &[f64] {
        &self.vertex_prices
    }

    /// O(n).
    pub fn proof(&self) -> Proof {
        match &self.closed {
            Some(proof) => Proof::of_covering(Draft::clone(proof).refined(self.scale)),
            // Rounding prices up keeps every edge covered.
            None => Proof::of_covering(Draft::from_prices(self.scale, &self.vertex_prices)),
        }
    }
}
