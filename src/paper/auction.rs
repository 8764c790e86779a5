//! Unw-Bip-Matching: an auction that matches an unweighted bipartite graph, inside `iterate`.

use serde::{Deserialize, Serialize};

use super::counts::WorkCounts;
use super::layered::LayerNode;
use crate::graph::hash::mix_pair;
use crate::runtime::Collection;

/// An item's state. The greatest of several wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct ItemState {
    /// How often it has been taken. It counts steps, and has nothing to do with weights.
    turns: u32,
    luck: u32,
    holder: Option<LayerNode>,
}

/// Grows the matching `matched` by the further `edges`, each a bidder and an item, to at least `turns` / (`turns` + 1)
/// of the most pairs possible.
///
/// A bidder without an item takes its least-taken neighbour, unless all have been taken `turns` times. So an item in
/// hand has been taken at most once more than its holder's other neighbours, and an augmenting path that is left must
/// pass `turns` matched edges to come down to an item that nobody took.
pub fn auction<'scope>(
    edges: Collection<'scope, (LayerNode, LayerNode)>,
    matched: Collection<'scope, (LayerNode, LayerNode)>,
    turns: u32,
    counts: &WorkCounts,
) -> Collection<'scope, (LayerNode, LayerNode)> {
    let unsold = edges.clone().map(|(_, item)| (item, ItemState::default()));
    let sold = matched.clone().map(|(bidder, item)| (item, ItemState { turns: 1, luck: 0, holder: Some(bidder) }));
    let edges = edges.concat(matched);
    let counts = counts.clone();
    let start = unsold.concat(sold).greatest();
    let end = start.iterate(|scope, sales| {
        let bids = edges
            .enter(scope)
            .antijoin(sales.clone().flat_map(|(_, sale)| sale.holder))
            .map(|(bidder, item)| (item, bidder))
            .join(sales.clone())
            .map(|(item, (bidder, sale))| (bidder, (sale.turns, luck(bidder, item), item)))
            .filter(move |(_, (taken, ..))| *taken < turns)
            .reduce(|choices| [choices[0].0])
            .map(|(bidder, (taken, luck, item))| (item, ItemState { turns: taken + 1, luck, holder: Some(bidder) }))
            .inspect(move |_, time, _| counts.count_iteration(time.inner));
        sales.concat(bids).greatest()
    });
    end.flat_map(|(item, sale)| sale.holder.map(|bidder| (bidder, item)))
}

/// Breaks ties by hash, so that not all bidders want the same item.
fn luck(bidder: LayerNode, item: LayerNode) -> u32 {
    mix_pair(bidder.0.sample.class.into(), bidder.1, item.1) as u32
}
