//! Sends each edge from the worker that read it to the owners of its ends.

use super::{Block, Epochs, Gather, Lane, Letter, Post, Steps, Worker};
use crate::Error;
use crate::graph::{Census, Edge, Parallel, Partition, Shard, ShardBuilder};

/// A worker sends this many edges an epoch, so that those in flight stay in the cache.
const WAVE_EDGES: usize = 1 << 15;

/// The branch of the dataflow that loads the graph: a plain all-to-all exchange.
pub struct Loading(Lane<Vec<Letter>, Vec<Letter>>);

impl Loading {
    pub fn new(scope: Epochs<'_>, post: &Post) -> Self {
        let sender = post.clone();
        Self(Lane::new(scope, |letters| {
            letters.send("send", move |l| sender.to_each(l)).gather("receive", post, |l| l)
        }))
    }

    /// Gives `letter` to every worker, and returns everyone's.
    pub fn share(&mut self, worker: &mut Worker, letter: Letter) -> Result<Vec<Letter>, Error> {
        worker.run(&mut self.0, vec![letter; worker.post.peers])
    }

    /// Turns the `blocks` that this worker holds, and those of the others, into its shard. Blocks are freed as they go.
    pub fn load(
        &mut self,
        worker: &mut Worker,
        mut blocks: Vec<Vec<Edge>>,
        vertices: usize,
        parallel: Parallel,
    ) -> Result<(Partition, Shard), Error> {
        let census = self.census(worker, &blocks, vertices)?;
        let partition = Partition::balanced(&census, worker.post.peers);
        let mut builder = ShardBuilder::new(&census, partition.owned_by(worker.post.index));
        loop {
            let (mut outboxes, mut sent) = (worker.post.outboxes(), 0);
            while sent < WAVE_EDGES
                && let Some(block) = blocks.last_mut()
            {
                let rest = block.len().saturating_sub(WAVE_EDGES - sent);
                let edges = &block[rest..];
                sent += edges.len();
                outboxes.iter_mut().for_each(|outbox| outbox.reserve(edges.len() * 9 / 4 / worker.post.peers));
                for &edge in edges {
                    outboxes[partition.owner(edge.u)].push(edge);
                    outboxes[partition.owner(edge.v)].push(Edge::new(edge.v, edge.u, edge.weight));
                }
                if rest == 0 {
                    blocks.pop();
                } else {
                    block.truncate(rest);
                }
            }
            let left = Block::of(blocks.len());
            let letters = outboxes.into_iter().map(|arcs: Vec<Edge>| [arcs.into(), left.clone()].into());
            let letters = worker.run(&mut self.0, letters.collect())?;
            for letter in &letters {
                builder.extend(letter.records(0));
            }
            if letters.iter().all(|letter| letter.value::<usize>(1) == 0) {
                return Ok((partition, builder.finish(parallel)));
            }
        }
    }

    fn census(&mut self, worker: &mut Worker, blocks: &[Vec<Edge>], vertices: usize) -> Result<Census, Error> {
        let mut census = Census::new(vertices);
        for edge in blocks.iter().flatten() {
            for cell in [census.cell(edge.u), census.cell(edge.v)] {
                census.arcs[cell] += 1;
            }
        }
        let counts = self.share(worker, Letter::of(census.arcs.clone()))?;
        for (cell, arcs) in census.arcs.iter_mut().enumerate() {
            *arcs = counts.iter().map(|letter| letter.records::<u64>(0)[cell]).sum();
        }
        Ok(census)
    }
}
