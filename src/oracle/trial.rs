//! Runs an oracle on its own, for tests and benchmarks.

use super::{Bipartite, Link, Oracle, Source};
use crate::Error;
use crate::graph::{Census, Partition};
use crate::runtime::{Lane, Stop, WorkerPool, launch};

/// The augmenting paths that `oracle` finds in `graph` on so many workers, and its iterations. The graph's nodes are
/// its `vertices`, and its links are in order of their left nodes.
pub fn trial(
    oracle: &'static (dyn Oracle + Sync),
    graph: &Bipartite,
    vertices: usize,
    workers: usize,
) -> Result<(Vec<Vec<Link>>, u32), Error> {
    let partition = Partition::balanced(&Census::new(vertices), workers);
    let share = |worker| {
        let owned = partition.owned_by(worker);
        let links = graph.links.iter().copied().filter(|link| owned.contains(&link.left)).collect();
        let sources = graph.sources.iter().copied().filter(|source: &Source| owned.contains(&source.node)).collect();
        Bipartite { links, sources, ..*graph }
    };
    let shares: Vec<Bipartite> = (0..workers).map(share).collect();
    let answers = launch(WorkerPool::local(workers)?, Stop::default(), move |worker| {
        let post = worker.post.clone();
        let mut lane = worker.dataflow(|scope| Lane::new(scope, |graphs| oracle.augment(graphs, &post, &partition)));
        worker.run(&mut lane, shares[post.index].clone())
    })?;
    let mut links = answers.iter().flat_map(|paths| &paths.links).copied();
    let paths =
        answers.iter().flat_map(|paths| &paths.lengths).map(|&length| links.by_ref().take(length as usize).collect());
    Ok((paths.collect(), answers[0].iterations))
}
