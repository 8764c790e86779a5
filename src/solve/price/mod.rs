//! Price rounds: learn a price y for each vertex, with y(u) + y(v) ≈ w(u, v) on the edges worth having.
//!
//! Many sweeps move *smooth* prices, which need not cover anything. One more brings them closer to a cover, and a last
//! one turns them into a proof.

mod cooling;
mod prove;
mod smooth;

pub use cooling::{LearntPrices, learn_prices};
pub use prove::first_bound;
