//! Sends each edge from the worker that holds it to the owners of its ends.

use super::{Array, Outboxes, Worker, wire};
use crate::Error;
use crate::graph::{ArcCounts, Edge, Objective, Parallel, Partition, Shard, ShardBuilder};

/// A worker sends this many edges in an epoch, so that those in flight stay in the cache.
const EDGES_PER_EPOCH: usize = 1 << 15;

wire! {
    struct Delivery {
        /// Each from a vertex that the receiver owns.
        arcs: Array<Edge>,
        sender_has_more: bool,
    }
}

/// Turns the `blocks` that this worker holds, and those of the others, into its shard. Blocks are freed as they go.
pub fn load_shard(
    worker: &mut Worker,
    mut blocks: Vec<Vec<Edge>>,
    vertices: usize,
    parallel: Parallel,
    objective: Objective,
) -> Result<(Partition, Shard), Error> {
    let counts = count_arcs(worker, &blocks, vertices)?;
    let partition = Partition::balanced(&counts, worker.peers());
    let mut builder = ShardBuilder::new(&counts, partition.owned_by(worker.index()));
    loop {
        let arcs = take_arcs(&mut blocks, &partition);
        let sender_has_more = !blocks.is_empty();
        let deliveries =
            worker.all_to_all(arcs.into_iter().map(|arcs| Delivery { arcs, sender_has_more }).collect())?;
        for delivery in &deliveries {
            builder.extend(&delivery.arcs);
        }
        if !deliveries.iter().any(|delivery| delivery.sender_has_more) {
            return Ok((partition, builder.finish(parallel, objective)));
        }
    }
}

/// Takes an epoch's edges from the end of `blocks`, and sorts both directions of each by their owners.
fn take_arcs(blocks: &mut Vec<Vec<Edge>>, partition: &Partition) -> Vec<Array<Edge>> {
    let mut left = if blocks.is_empty() { 0 } else { EDGES_PER_EPOCH };
    // An edge is two arcs, and a little more room allows for uneven shares.
    let mut outboxes = Outboxes::with_capacity(partition, left * 9 / 4 / partition.workers());
    while let Some(block) = blocks.last_mut() {
        let rest = block.len().saturating_sub(left);
        left -= block.len() - rest;
        for edge in block.drain(rest..) {
            outboxes.push_to_owner(edge.u, edge);
            outboxes.push_to_owner(edge.v, Edge::new(edge.v, edge.u, edge.weight));
        }
        if rest > 0 {
            break;
        }
        blocks.pop();
    }
    outboxes.into_arrays()
}

/// The arcs of the whole graph.
fn count_arcs(worker: &mut Worker, blocks: &[Vec<Edge>], vertices: usize) -> Result<ArcCounts, Error> {
    let mut counts = ArcCounts::new(vertices);
    for edge in blocks.iter().flatten() {
        counts.add(edge.u);
        counts.add(edge.v);
    }
    let shares = worker.all_gather(Array::from(counts.arcs.clone()))?;
    for (cell, arcs) in counts.arcs.iter_mut().enumerate() {
        *arcs = shares.iter().map(|share| share[cell]).sum();
    }
    Ok(counts)
}
