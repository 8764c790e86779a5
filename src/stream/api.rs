//! Matching in memory that grows with the vertices, however many edges go by.
//!
//! Each algorithm is a type that is fed edges one at a time and then finished. Ids may be of any ordered, hashable
//! type. Self-loops and weights up to zero are skipped, and a pair that comes more than once has its greatest weight.
//! ([`RandomOrder`] may give a lesser one, if it had let the greatest go by before it stored the pair.)
//!
//! ```
//! use augmatch::streaming::{Options, RandomOrder};
//!
//! let mut matcher = RandomOrder::new(&Options::new())?;
//! for (u, v, weight) in [("a", "b", 2.0), ("b", "c", 3.0), ("c", "d", 2.0)] {
//!     matcher.feed(u, v, weight)?;
//! }
//! let found = matcher.finish()?;
//! assert_eq!(found.pairs, [("a", "b", 2.0), ("c", "d", 2.0)]);
//! assert!(found.weight <= found.upper_bound);
//! # Ok::<(), augmatch::Error>(())
//! ```

use std::fmt;
use std::hash::Hash;

use foldhash::HashMap;

use super::{Algorithm, Engine};
pub use super::{Branch, Options};
use crate::Error;
use crate::certificate::gap;
use crate::graph::{Edge, MAX_VERTICES, Vertex, check_weight, too_many_vertices};

/// What a streaming algorithm found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found<Id> {
    /// The matched pairs and their weights, sorted, each with its lesser id first.
    pub pairs: Vec<(Id, Id, f64)>,
    /// Their total weight.
    pub weight: f64,
    /// No matching of the edges fed weighs more than this.
    pub upper_bound: f64,
    /// 1 − `weight` / `upper_bound`, or 0 if there were no edges.
    pub gap: f64,
    /// How many passes were made.
    pub passes: u64,
    /// The most edges that were held at once.
    pub edges_stored: u64,
    /// The matchings that a one-pass algorithm took the best of.
    pub branches: Vec<Branch>,
}

/// An engine behind the caller's ids.
struct Matcher<Id> {
    engine: Engine,
    numbers: HashMap<Id, Vertex>,
    /// Whether edges have been fed since the last pass ended.
    in_pass: bool,
    /// An error after which the edges seen are no longer those of the graph.
    failure: Option<Error>,
}

impl<Id: Ord + Hash> Matcher<Id> {
    fn new(algorithm: Algorithm, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            engine: Engine::new(algorithm, options)?,
            numbers: HashMap::default(),
            in_pass: false,
            failure: None,
        })
    }

    fn number(&mut self, id: Id) -> Result<Vertex, Error> {
        let next = self.numbers.len();
        if next == MAX_VERTICES && !self.numbers.contains_key(&id) {
            return Err(too_many_vertices());
        }
        Ok(*self.numbers.entry(id).or_insert(next as Vertex))
    }

    /// Takes a step unless an earlier one has failed.
    fn step<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.failure.clone().map_or_else(|| step(self), Err).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn feed(&mut self, u: Id, v: Id, weight: f64) -> Result<(), Error> {
        check_weight(weight, "the edge")?;
        if weight <= 0.0 || u == v {
            return Ok(());
        }
        self.in_pass = true;
        self.step(|this| {
            let edge = Edge::new(this.number(u)?, this.number(v)?, weight);
            this.engine.feed(&[edge])
        })
    }

    fn end_pass(&mut self) -> Result<bool, Error> {
        self.in_pass = false;
        self.step(|this| this.engine.end_pass())
    }

    fn finish(mut self) -> Result<Found<Id>, Error> {
        self.step(|this| if this.in_pass { this.engine.end_pass() } else { Ok(false) })?;
        let outcome = self.engine.finish()?;
        let mut ids: Vec<_> = std::iter::repeat_with(|| None).take(self.numbers.len()).collect();
        self.numbers.into_iter().for_each(|(id, number)| ids[number as usize] = Some(id));
        let named = outcome.matching.pairs().filter_map(|pair| {
            let (u, v) = (ids[pair.u as usize].take()?, ids[pair.v as usize].take()?);
            Some(if u < v { (u, v, pair.weight) } else { (v, u, pair.weight) })
        });
        let mut pairs: Vec<_> = named.collect();
        pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let super::Outcome { weight, upper_bound, edges_stored, branches, rounds, .. } = outcome;
        let gap = gap(weight, upper_bound);
        Ok(Found { pairs, weight, upper_bound, gap, passes: rounds.len() as u64, edges_stored, branches })
    }
}

macro_rules! algorithms {
    ($($(#[$doc:meta])* $name:ident $(with $end_pass:ident)?;)*) => { $(
        $(#[$doc])*
        pub struct $name<Id>(Matcher<Id>);

        impl<Id: Ord + Hash> $name<Id> {
            /// Starts the first pass. Fails with [`Error::Options`] if an option is out of range.
            pub fn new(options: &Options) -> Result<Self, Error> {
                Matcher::new(Algorithm::$name, options).map(Self)
            }

            /// Takes the next edge. A weight that is not finite gives [`Error::Input`], and that edge is left out.
            pub fn feed(&mut self, u: Id, v: Id, weight: f64) -> Result<(), Error> {
                self.0.feed(u, v, weight)
            }

            $(
                /// Ends a pass, and tells whether to feed the same edges again, in any order.
                /// Fails with [`Error::Input`] if they were not those of the first pass.
                pub fn $end_pass(&mut self) -> Result<bool, Error> {
                    self.0.end_pass()
                }
            )?

            /// Ends any pass that is under way, and gives the best matching found with a bound on the optimum.
            pub fn finish(self) -> Result<Found<Id>, Error> {
                self.0.finish()
            }
        }

        impl<Id> fmt::Debug for $name<Id> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("vertices", &self.0.numbers.len()).finish_non_exhaustive()
            }
        }
    )* };
}

algorithms! {
    /// One pass: at least ½ − ε of the optimum in any order, and far more in random order.
    RandomOrder;
    /// One pass: Paz and Schwartzman's ½ − ε in any order, with the least memory and time.
    LocalRatio;
    /// One pass, for the most pairs: at least half as many as possible. Every edge counts 1, in the bound too.
    Unweighted;
    /// Hundreds of passes: the paper's reduction to unweighted matching, as a reference. It is used like [`MultiPass`].
    Layered with end_pass;
    /// A few passes: proven within ε.
    ///
    /// ```
    /// use augmatch::streaming::{MultiPass, Options};
    ///
    /// let edges = || (0..100).flat_map(|u| (0..u).map(move |v| (u, v, f64::from((u * v) % 17))));
    /// let mut matcher = MultiPass::new(&Options::new().epsilon(0.01))?;
    /// loop {
    ///     edges().try_for_each(|(u, v, weight)| matcher.feed(u, v, weight))?;
    ///     if !matcher.end_pass()? {
    ///         break;
    ///     }
    /// }
    /// assert!(matcher.finish()?.gap <= 0.01);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    MultiPass with end_pass;
}
