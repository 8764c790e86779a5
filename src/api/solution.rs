//! What the library gives back.

use std::fmt::{self, Display};

use super::{Certificate, Graph};
use crate::Objective;
use crate::certificate::PairsProof;
use crate::report::Report;
use crate::solve::{Bound, Outcome, Round};
use crate::space::AllPairs;

/// A matching, and how close to the best it is proven to be.
#[derive(Clone)]
#[non_exhaustive]
pub struct Solution<A, B = A> {
    /// The matched edges with their weights, in order of their first ids. In a one-sided graph the lesser id is first,
    /// unless the graph is a table with a header and no id is in both its columns: those then keep their order.
    pub pairs: Vec<(A, B, f64)>,
    /// Which matching was sought.
    pub objective: Objective,
    /// No matching has more pairs than this, if the objective counts them. Unless the run was `stopped`, these are as many.
    pub most_pairs: Option<u64>,
    /// The pairs' total weight, or cost.
    pub weight: f64,
    /// No matching of the graph weighs more than this. If the objective counts pairs, that is said of the matchings with
    /// at least as many. When minimising it is `weight`.
    pub upper_bound: f64,
    /// When minimising, no matching with at least as many pairs costs less than this.
    pub lower_bound: Option<f64>,
    /// How far `weight` is from its bound, as a share of the bound, and at most 1. For a heaviest matching that is
    /// 1 − `weight` / `upper_bound`, or 0 for a graph without edges.
    pub gap: f64,
    /// Whether the gap is within ε, and the pairs are the most if the objective counts them. With the default engine
    /// that is so, unless the run was `stopped`.
    pub proven: bool,
    /// Whether a limit or a [`Cancel`](crate::Cancel) ended the run before it was done.
    pub stopped: bool,
    /// The state after each round, and its cost over all workers.
    pub rounds: Vec<Round>,
    /// The ids of all vertices of a one-sided graph, or of the first side of a two-sided one.
    pub(crate) rows: Vec<A>,
    /// The ids of the second side.
    pub(crate) columns: Vec<B>,
    bound: Bound,
    pairs_proof: Option<PairsProof>,
    report: Box<Report>,
}

impl<Id: Clone> Solution<Id> {
    /// Names the vertices of `outcome` by the ids of `graph`.
    pub(super) fn new(outcome: Outcome, graph: Graph<Id>) -> Self {
        let objective = outcome.standing.objective;
        let pairs = graph.origin.column_order.arrange(outcome.pairs(), |v| graph.place(v));
        let Graph { mut ids, first_column, all_pairs, origin, .. } = graph;
        let report = Box::new(origin.complete(Report::of(&outcome)));
        let id = |v: u32| ids[v as usize].clone();
        let pairs = pairs.into_iter().map(|pair| (id(pair.u), id(pair.v), objective.gain(pair.weight))).collect();
        if let Some(order) = all_pairs.as_deref().and_then(AllPairs::order) {
            ids = order.iter().copied().map(id).collect();
        }
        let columns = first_column.map_or_else(Vec::new, |first| ids.split_off(first));
        let Report { most_pairs, weight, upper_bound, lower_bound, gap, .. } = *report;
        let Outcome { proven, stopped, rounds, bound, pairs_proof, .. } = outcome;
        let rows = ids;
        Self {
            pairs,
            objective,
            most_pairs,
            weight,
            upper_bound,
            lower_bound,
            gap,
            proven,
            stopped,
            rounds,
            rows,
            columns,
            bound,
            pairs_proof,
            report,
        }
    }

    /// The same solution with other ids. Each must be taken by `row` or by `column`, and all rows must come first.
    pub(super) fn rename<A, B>(
        self,
        row: impl Fn(Id) -> Option<A>,
        column: impl Fn(Id) -> Option<B>,
    ) -> Solution<A, B> {
        Solution {
            pairs: self.pairs.into_iter().filter_map(|(u, v, weight)| Some((row(u)?, column(v)?, weight))).collect(),
            rows: self.rows.into_iter().filter_map(row).collect(),
            columns: self.columns.into_iter().filter_map(column).collect(),
            objective: self.objective,
            most_pairs: self.most_pairs,
            weight: self.weight,
            upper_bound: self.upper_bound,
            lower_bound: self.lower_bound,
            gap: self.gap,
            proven: self.proven,
            stopped: self.stopped,
            rounds: self.rounds,
            bound: self.bound,
            pairs_proof: self.pairs_proof,
            report: self.report,
        }
    }
}

impl<A, B> Solution<A, B> {
    /// The proof of its bounds, which [`verify`](crate::verify) can check without the solver.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// augmatch::solve([("a", "b", 2.0)])?.certificate().write(&mut text)?;
    /// assert!(text.starts_with(b"augmatch-certificate"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certificate(&self) -> Certificate
    where
        A: Display,
        B: Display,
    {
        let rows = self.rows.iter().map(|id| (id as &dyn Display, false));
        let columns = self.columns.iter().map(|id| (id as &dyn Display, true));
        self.certificate_with(rows.chain(columns))
    }

    /// `names` gives each vertex's name in turn, and whether it is on the second side.
    pub(super) fn certificate_with(&self, names: impl Iterator<Item = (impl Display, bool)>) -> Certificate {
        Certificate::new(self.bound.proof(), names).with_pairs(self.pairs_proof.clone())
    }

    /// What the run did and what it cost.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// Solutions are equal if their public fields are.
impl<A: PartialEq, B: PartialEq> PartialEq for Solution<A, B> {
    fn eq(&self, other: &Self) -> bool {
        let figures =
            |s: &Self| (s.objective, s.most_pairs, s.weight, s.upper_bound, s.lower_bound, s.gap, s.proven, s.stopped);
        self.pairs == other.pairs && self.rounds == other.rounds && figures(self) == figures(other)
    }
}

impl<A: fmt::Debug, B: fmt::Debug> fmt::Debug for Solution<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("pairs", &self.pairs)
            .field("weight", &self.weight)
            .field("upper_bound", &self.upper_bound)
            .field("lower_bound", &self.lower_bound)
            .field("gap", &self.gap)
            .field("proven", &self.proven)
            .field("stopped", &self.stopped)
            .field("rounds", &self.rounds)
            .finish_non_exhaustive()
    }
}
