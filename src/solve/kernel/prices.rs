//! A value for each vertex, as the kernel reads them.

use std::ops::Deref;
use std::sync::Arc;

use super::table::FAR;

/// More prices than this outgrow the cache, and are worth fetching ahead.
pub const CACHED_PRICES: usize = 1 << 21;

/// The prices of all vertices in the kernel's units, and then [`FAR`] for the padding. A clone shares them.
#[derive(Clone)]
pub struct KernelPrices(Arc<Vec<f32>>);

impl KernelPrices {
    /// From the prices of consecutive ranges of vertices.
    pub fn join<'a>(parts: impl Iterator<Item = &'a [f32]>) -> Self {
        Self(Arc::new(parts.chain([&[FAR][..]]).collect::<Vec<_>>().concat()))
    }
}

impl FromIterator<f32> for KernelPrices {
    fn from_iter<I: IntoIterator<Item = f32>>(prices: I) -> Self {
        Self(Arc::new(prices.into_iter().chain([FAR]).collect()))
    }
}

impl Deref for KernelPrices {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        &self.0
    }
}
