//! The final reduction of an augmenting round.

use crate::graph::{Edge, Scale};
use crate::matching::{self, AugmentationHead, Augmentations, Matching, Merged};
use crate::runtime::{Array, Flow, Replica, wire};

wire! {
    struct OwnAugmentations {
        heads: Array<AugmentationHead>,
        edges: Array<Edge>,
    }
}

/// Reduces all workers' augmentations to a disjoint set, heaviest class first, and applies it to each process's
/// matching. Joined in the workers' order, the lists must not depend on the number of workers.
pub fn merge<'scope>(
    found: Flow<'scope, Augmentations>,
    matching: &Replica<Matching>,
    scale: Scale,
) -> Flow<'scope, Merged> {
    let matching = matching.clone();
    let pack = |found: Augmentations| OwnAugmentations { heads: found.heads.into(), edges: found.edges.into() };
    found.map("augmentations", pack).replicate("merge", move |all| {
        let lists: Vec<_> = all.iter().map(|found| (&*found.heads, &*found.edges)).collect();
        matching::merge(&mut matching.write(), &lists, scale)
    })
}

/// Adds `pairs` of free vertices that share none to each process's matching.
///
/// [`merge`] would do the same, but these are most of the matching at once, and sorting them with their classes would
/// set the peak of a process's memory.
pub fn add_pairs<'scope>(
    pairs: Flow<'scope, Array<Edge>>,
    matching: &Replica<Matching>,
    scale: Scale,
) -> Flow<'scope, Merged> {
    let matching = matching.clone();
    let weigh = move |pairs: Array<Edge>| (pairs.iter().map(|pair| scale.floor(pair.weight)).sum::<i128>(), pairs);
    pairs.map("weigh pairs", weigh).replicate("add pairs", move |all| {
        let mut merged = Merged { offered: 0, gain: 0 };
        for (gain, pairs) in all {
            matching.write().insert_all(&pairs);
            merged.offered += pairs.len();
            merged.gain += gain;
        }
        merged
    })
}
