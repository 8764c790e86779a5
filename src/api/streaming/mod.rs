//! Matching in memory that grows with the vertices, however many edges go by.
//!
//! Each algorithm is a type that is fed edges one at a time and then finished. Ids may be of any ordered, hashable
//! type. Self-loops and weights up to zero are skipped, and a pair that comes more than once has its greatest weight.
//! ([`RandomOrder`] may give a lesser one, if it had let the greatest go by before it stored the pair.)
//! An [`InputMatcher`] runs any of the algorithms on files or a reader.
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

mod input;

use std::fmt;
use std::hash::Hash;

pub use input::{InputMatcher, Streamed};

use super::Certificate;
use crate::Error;
use crate::certificate::gap;
use crate::graph::{Edge, Numbering, check_weight};
pub use crate::stream::{Algorithm, Branch, Options};
use crate::stream::{StreamDriver, StreamOutcome};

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

/// A driver behind the caller's ids.
struct FedMatcher<Id> {
    driver: StreamDriver,
    numbering: Numbering<Id>,
    /// Whether edges have been fed since the last pass ended.
    in_pass: bool,
    /// An error after which the edges seen are no longer those of the graph.
    failure: Option<Error>,
}

impl<Id: Ord + Hash> FedMatcher<Id> {
    fn new(algorithm: Algorithm, options: &Options) -> Result<Self, Error> {
        let driver = StreamDriver::new(algorithm, options)?;
        Ok(Self { driver, numbering: Numbering::default(), in_pass: false, failure: None })
    }

    /// Takes a step unless an earlier one has failed.
    fn step<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        step(self).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn feed(&mut self, u: Id, v: Id, weight: f64) -> Result<(), Error> {
        check_weight(weight, "the edge")?;
        if weight <= 0.0 || u == v {
            return Ok(());
        }
        self.in_pass = true;
        self.step(|this| {
            let edge = Edge::new(this.numbering.number(u)?, this.numbering.number(v)?, weight);
            this.driver.feed(&[edge])
        })
    }

    fn end_pass(&mut self) -> Result<bool, Error> {
        self.in_pass = false;
        self.step(|this| this.driver.end_pass())
    }

    /// The outcome, and the id of each of its vertices.
    fn finish(mut self) -> Result<(StreamOutcome, Vec<Option<Id>>), Error> {
        self.step(|this| if this.in_pass { this.driver.end_pass() } else { Ok(false) })?;
        Ok((self.driver.finish()?, self.numbering.into_ids()))
    }
}

impl<Id: Ord> Found<Id> {
    fn new(outcome: StreamOutcome, mut ids: Vec<Option<Id>>) -> Self {
        let mut take_id = |v: u32| ids[v as usize].take().expect("a matched vertex has an id and one mate");
        let mut pairs = Vec::new();
        for pair in outcome.matching.pairs() {
            let u = take_id(pair.u);
            let v = take_id(pair.v);
            pairs.push(if u < v { (u, v, pair.weight) } else { (v, u, pair.weight) });
        }
        pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let StreamOutcome { weight, upper_bound, edges_stored, branches, rounds, .. } = outcome;
        let gap = gap(weight, upper_bound);
        Self { pairs, weight, upper_bound, gap, passes: rounds.len() as u64, edges_stored, branches }
    }
}

macro_rules! algorithms {
    ($($(#[$doc:meta])* $name:ident $(with $end_pass:ident)?;)*) => { $(
        $(#[$doc])*
        pub struct $name<Id>(FedMatcher<Id>);

        impl<Id: Ord + Hash> $name<Id> {
            /// Starts the first pass. Fails with [`Error::Options`] if an option is out of range.
            pub fn new(options: &Options) -> Result<Self, Error> {
                FedMatcher::new(Algorithm::$name, options).map(Self)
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
                let (outcome, ids) = self.0.finish()?;
                Ok(Found::new(outcome, ids))
            }

            /// Like [`finish`](Self::finish), with the proof of the bound for [`verify`](crate::verify) to check.
            pub fn finish_with_certificate(self) -> Result<(Found<Id>, Certificate), Error>
            where
                Id: fmt::Display,
            {
                let (outcome, ids) = self.0.finish()?;
                let certificate = Certificate::new(outcome.proof.clone(), ids.iter().flatten().map(|id| (id, false)));
                Ok((Found::new(outcome, ids), certificate))
            }
        }

        impl<Id> fmt::Debug for $name<Id> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("vertices", &self.0.numbering.len()).finish_non_exhaustive()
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
