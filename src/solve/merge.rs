//! The final reduction of an augmenting round.

use std::rc::Rc;

use super::site::Site;
use crate::matching::{self, Augmentations};
use crate::runtime::{Block, Flow, Gather, Steps};

/// Reduces all workers' augmentations to a disjoint set, heaviest class first, and applies it to each process's
/// matching. Gives whether there were any. Joined in the workers' order, the lists must not depend on their number.
pub fn merge<'scope>(found: Flow<'scope, Augmentations>, site: &Rc<Site>) -> Flow<'scope, bool> {
    let (post, lead) = (site.post.clone(), site.clone());
    found
        .send("augmentations", move |found| post.to_leads([found.heads.into(), found.edges.into()].into()))
        .replicate("merge", &site.post, move |letters| {
            let lists: Vec<_> = letters.iter().map(|letter| (letter.records(0), letter.records(1))).collect();
            let state = &mut *lead.vertices.write();
            state.weight += matching::merge(&mut state.matching, &lists, lead.facts.scale);
            [Block::of(u8::from(lists.iter().any(|(heads, _)| !heads.is_empty())))].into()
        })
        .then("merged", |letter| letter.value::<u8>(0) != 0)
}
