//! From a graph and its options to an engine, and from the engine's outcome to a solution.

use std::time::Instant;

use super::Options;
use crate::api::{Engine, Graph, Solution};
use crate::error::message;
use crate::graph::{Objective, Parallel, Vertex};
use crate::matching::Matching;
use crate::runtime::WorkerPool;
use crate::solve::{self, Outcome, Settings};
use crate::space::AllPairs;
use crate::{Error, ErrorKind, Setting, paper};

impl Options {
    /// The rule for the repeated pairs of `graph`. A reader drops the listings that cannot count under its own rule, so
    /// any other would solve the wrong graph.
    pub(crate) fn parallel_for<Id>(&self, graph: &Graph<Id>) -> Result<Parallel, Error> {
        match (graph.origin.parallel, self.parallel) {
            (Some(read), Some(asked)) if read != asked => {
                let message = message!["the graph was read with another ", Setting::Parallel.remedy()];
                Err(Error::new(ErrorKind::InvalidOption, message))
            }
            (read, asked) => Ok(read.or(asked).unwrap_or_default()),
        }
    }

    /// Solves in this process alone. A small graph takes no thread but the caller's.
    pub(in crate::api) fn run_here<Id: Clone>(
        &self,
        mut graph: Graph<Id>,
        borrowed: Option<&AllPairs<'_>>,
        workers: usize,
        settings: Settings,
    ) -> Result<Solution<Id>, Error> {
        let listed: u64 = graph.blocks.iter().map(|block| block.len() as u64).sum();
        let is_small = settings.skips_rounds(borrowed.or(graph.all_pairs.as_deref()).map_or(listed, AllPairs::count));
        let outcome =
            self.run(&mut graph, borrowed, || WorkerPool::local(if is_small { 1 } else { workers }), settings)?;
        graph.into_solution(outcome)
    }

    /// Every solve of a `Graph` passes through here, and gives up its edges, unless they are `borrowed`. In a cluster,
    /// `graph` has all the vertices but no ids, and this process's share of the edges.
    ///
    /// The `pool` is made after the checks, since timely's transport panics if it is dropped unused.
    pub(in crate::api) fn run<Id>(
        &self,
        graph: &mut Graph<Id>,
        borrowed: Option<&AllPairs<'_>>,
        pool: impl FnOnce() -> Result<WorkerPool, Error>,
        mut settings: Settings,
    ) -> Result<Outcome, Error> {
        if graph.origin.has_distances && self.settings.objective == Objective::MaxWeight {
            settings.objective = Objective::Minimize;
            settings.epsilon = self.epsilon.unwrap_or(0.0);
        }
        graph.origin.check_for(settings.objective)?;
        if matches!(self.engine, Some(Engine::Paper(_))) && (borrowed.is_some() || graph.all_pairs.is_some()) {
            return Err(Error::Options(
                "the paper engine needs a list of edges, and not points or a dense matrix".into(),
            ));
        }
        settings.parallel = self.parallel_for(graph)?;
        settings.first_column = graph.first_column.map(|first| first as Vertex);
        if matches!(self.engine, Some(Engine::Paper(_))) {
            self.only_one_partner(graph, "the paper engine")?;
        }
        let usual = self.capacity.unwrap_or([1; 2]);
        settings.capacities = graph.capacities(usual)?;
        settings.required = self.perfect.then(|| graph.required(usual, settings.capacities.as_deref())).transpose()?;
        let pool = pool()?;
        let blocks = std::mem::take(&mut graph.blocks);
        let started = Instant::now();
        let start = Matching::new(graph.ids.len());
        let outcome = match (self.engine, borrowed.or(graph.all_pairs.as_deref())) {
            (_, Some(pairs)) => solve::solve_pairs(pool, start, pairs, &settings)?,
            (Some(Engine::Paper(parameters)), _) => paper::solve_from(pool, start, blocks, &settings, parameters)?,
            _ => solve::solve_from(pool, start, blocks, &settings)?,
        };
        // Sending the edges to their workers counts as reading them.
        graph.origin.seconds += started.elapsed().as_secs_f64() - outcome.seconds;
        Ok(outcome)
    }
}

impl<Id: Clone> Graph<Id> {
    /// What the `outcome` of solving this graph says in the user's ids.
    pub(in crate::api) fn into_solution(self, outcome: Outcome) -> Result<Solution<Id>, Error> {
        match &outcome.obstacle {
            Some(obstacle) => Err(self.explain(obstacle)),
            None => Ok(Solution::new(outcome, self)),
        }
    }
}
