//! Matches free vertices to each other. Within ε such edges may not matter, but nobody expects to find one left over.

use std::rc::Rc;

use super::site::Site;
use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::matching::{Augmentations, weight_class};
use crate::runtime::{Flow, Steps};

/// Each free vertex offers its heaviest edge to another, and one drawn by the epoch's salt. The second keeps the
/// rounds few when all want the same partners.
pub fn offers<'scope>(salts: Flow<'scope, u64>, site: &Rc<Site>) -> Flow<'scope, Augmentations> {
    let site = site.clone();
    salts.then("fill", move |salt| {
        let (state, mut found, mut free) = (site.vertices.read(), Augmentations::default(), Vec::new());
        for u in site.shard.owned().filter(|&u| state.matching.is_free(u)) {
            site.count_scanned(site.shard.row(u).0.len());
            free.clear();
            free.extend(site.shard.neighbours(u).filter(|&(v, _)| state.matching.is_free(v)));
            let heaviest = free.iter().max_by_key(|&&(v, weight)| (weight.to_bits(), mix_pair(salt, u, v)));
            let drawn = free.iter().min_by_key(|&&(v, _)| mix_pair(salt, u, v));
            for &(v, weight) in heaviest.into_iter().chain(drawn.filter(|&drawn| Some(drawn) != heaviest)) {
                found.push(weight_class(weight), &[Edge::new(u, v, weight)]);
            }
        }
        found
    })
}
