//! Augmenting cycles with two new edges. A layered graph finds a cycle only by going round it until the gain has paid
//! for a whole matched edge, which takes too many layers when the gain is small; a join finds these directly.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::kernel::shrink;
use super::site::Site;
use crate::graph::Edge;
use crate::matching::{Augmentations, weight_class};
use crate::runtime::{Flow, Gather, Letter, Steps};

/// Allows for the rounding of the core's weights.
const ROUGHLY: f32 = 0.9999;

/// Joins each core edge that outweighs the mean of the matched edges at its ends with the edge between their mates.
/// One of the two new edges of a gainful 4-cycle always does.
pub fn squares<'scope>(rounds: Flow<'scope, ()>, site: &Rc<Site>) -> Flow<'scope, Augmentations> {
    let (asker, site) = (site.clone(), site.clone());
    let halves = rounds.send("halves", move |()| {
        let (state, core, mut halves) = (asker.vertices.read(), asker.core.borrow(), asker.post.outboxes());
        let matching = &state.matching;
        let is_matched = |u| !matching.is_free(u);
        core.visit(is_matched, |u, line| {
            asker.count_scanned(line.all().len());
            for (at, &v) in line.all().iter().enumerate().filter(|&(_, &v)| u < v && v != matching.mate(u)) {
                let mean = 0.5 * matching.weight_at(u) + 0.5 * matching.weight_at(v);
                if line.weight(at) > ROUGHLY * shrink(mean, asker.factor)
                    && is_matched(v)
                    && let Some(weight) = asker.shard.weight(u, v).filter(|&weight| weight > mean)
                {
                    let half = Half { edge: Edge::new(u, v, weight), needs: 2.0 * mean - weight };
                    halves[asker.partition.owner(matching.mate(u))].push(half);
                }
            }
        });
        asker.post.to_each(halves.into_iter().map(Letter::of))
    });
    halves.gather("squares", &site.post.clone(), move |letters| {
        let matching = &site.vertices.read().matching;
        let mut cycles = Vec::new();
        for half in letters.iter().flat_map(|letter| letter.records::<Half>(0)) {
            let (u, v) = (matching.mate(half.edge.u), matching.mate(half.edge.v));
            if let Some(weight) = site.shard.weight(u, v).filter(|&weight| weight > half.needs) {
                cycles.push((weight - half.needs, [Edge::new(u, v, weight), half.edge]));
            }
        }
        cycles.sort_by_key(|(_, edges)| edges[0].u);
        let mut found = Augmentations::default();
        cycles.iter().for_each(|(gain, edges)| found.push(weight_class(*gain), edges));
        found
    })
}

/// One new edge of a cycle, and the weight that the other must exceed.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Half {
    edge: Edge,
    needs: f64,
}
