//! Matches free vertices that are each other's first choice. Good prices leave most pairs so, and a join finds them
//! for a fraction of what a layered graph costs.

use std::cell::RefCell;
use std::rc::Rc;

use super::kernel::level;
use super::site::Site;
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::Augmentations;
use crate::runtime::{Flow, Gather, Letter, Steps};

/// Only edges with at most so many temperatures of slack are chosen: those with a mass of 0.3 or more.
const LOOSENESS: f32 = 1.2;
/// An edge's worth is its weight, falling evenly with slack to nothing at so many temperatures. Among tight edges the
/// heaviest joins the dearest vertices, so an odd cycle leaves its cheapest one free.
const WORTHLESS: f32 = 7.0;

/// Each free vertex chooses the edge to another that is worth most. Both its ends give an edge the same worth.
pub fn mutual<'scope>(rounds: Flow<'scope, ()>, site: &Rc<Site>) -> Flow<'scope, Augmentations> {
    let waiting = Rc::new(RefCell::new(Vec::new()));
    let (chooser, site, chosen) = (site.clone(), site.clone(), waiting.clone());
    let offers = rounds.send("choose", move |()| {
        let (state, core, owned) = (chooser.vertices.read(), chooser.core.borrow(), chooser.shard.owned());
        let (mut choices, mut offers) = (vec![NONE; owned.len()], chooser.post.outboxes());
        let is_free = |v| state.matching.is_free(v);
        core.visit(is_free, |u, line| {
            let (tight, mut v, mut best) = (line.tight(level(LOOSENESS)), NONE, 0.0);
            chooser.count_scanned(tight);
            for (at, &other) in line.targets[..tight].iter().enumerate() {
                let worth = line.weight(at) * f32::from(level(WORTHLESS) - line.level(at));
                if is_free(other) & (worth > best) {
                    (v, best) = (other, worth);
                }
            }
            choices[(u - owned.start) as usize] = v;
            if v < u {
                offers[chooser.partition.owner(v)].push([v, u]);
            }
        });
        chosen.replace(choices);
        chooser.post.to_each(offers.into_iter().map(Letter::of))
    });
    offers.gather("agree", &site.post.clone(), move |letters| {
        let (choices, owned, mut found) = (waiting.take(), site.shard.owned(), Augmentations::default());
        let mut agreed = vec![false; owned.len()];
        for &[v, u] in letters.iter().flat_map(|letter| letter.records::<[Vertex; 2]>(0)) {
            agreed[(v - owned.start) as usize] |= choices[(v - owned.start) as usize] == u;
        }
        // The pairs are disjoint, so they need no classes to order them.
        for ((v, u), _) in owned.zip(choices).zip(agreed).filter(|&(_, agreed)| agreed) {
            found.push(0, &[Edge::new(v, u, site.shard.weight(v, u).expect("a choice is an edge"))]);
        }
        found
    })
}
