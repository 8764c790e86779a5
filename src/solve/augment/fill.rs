//! Matches free vertices to each other. Within ε such edges may not matter, but nobody expects to find one left over.

use std::rc::Rc;

use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::matching::{Augmentations, Matching, weight_class};
use crate::runtime::{Flow, View};
use crate::solve::local::{LocalGraph, reading};

pub fn offers<'scope>(
    salts: Flow<'scope, u64>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Augmentations> {
    salts.map("fill", reading(graph, matching, offer))
}

/// Each free vertex offers its heaviest edge to another, and one drawn by `salt`. The second keeps the rounds few when
/// all want the same partners.
fn offer(salt: u64, graph: &LocalGraph, matching: &Matching) -> Augmentations {
    let mut found = Augmentations::default();
    let mut free = Vec::new();
    for u in graph.shard.owned().filter(|&u| matching.is_free(u)) {
        graph.meter.count_scanned(graph.shard.degree(u));
        free.clear();
        free.extend(graph.shard.neighbours(u).filter(|&(v, _)| matching.is_free(v)));
        let heaviest = free.iter().max_by_key(|&&(v, weight)| (weight.to_bits(), mix_pair(salt, u, v)));
        let drawn = free.iter().min_by_key(|&&(v, _)| mix_pair(salt, u, v));
        let other = drawn.filter(|_| drawn != heaviest);
        for &(v, weight) in heaviest.into_iter().chain(other) {
            found.push(weight_class(weight), &[Edge::new(u, v, weight)]);
        }
    }
    found
}
