//! From a layered graph to a heavier matching: oracle, pieces, merge.
//!
//! A link stands for an unmatched edge from its left node's vertex. Its right node is that of the vertex from which a
//! walk would go on, [across](Matching::across) the matching from the edge's other end.

use std::cell::RefCell;
use std::rc::Rc;

use super::merge::merge;
use super::site::Site;
use crate::graph::{Edge, Vertex};
use crate::matching::{Augmentations, Matching, best_piece, weight_class};
use crate::oracle::{Bipartite, Oracle, Paths};
use crate::runtime::{Flow, Gather, Letter, Steps};

/// Algorithm 4 from the layered graph on, and the merge of Algorithm 3. Gives whether any augmentation was found.
pub fn augment<'scope>(layered: Flow<'scope, Bipartite>, site: &Rc<Site>, oracle: &dyn Oracle) -> Flow<'scope, bool> {
    merge(pieces(oracle.augment(layered, &site.post, &site.partition), site), site)
}

/// Joins the oracle's paths with the weights of their edges, and keeps the best piece of each walk.
fn pieces<'scope>(paths: Flow<'scope, Paths>, site: &Rc<Site>) -> Flow<'scope, Augmentations> {
    let waiting = Rc::new(RefCell::new(Paths::default()));
    let (asker, holder, site, asked) = (site.clone(), site.clone(), site.clone(), waiting.clone());
    let questions = paths.send("ask", move |paths| {
        asker.iterations.set(asker.iterations.get() + u64::from(paths.iterations));
        let mut wanted = asker.post.outboxes();
        steps(&paths, &asker.vertices.read().matching).for_each(|[u, v]| wanted[asker.partition.owner(u)].push([u, v]));
        asked.replace(paths);
        asker.post.to_each(wanted.into_iter().map(Letter::of))
    });
    let answers = questions.reply("answer", &site.post, move |letters| {
        let weight = |&[u, v]: &[Vertex; 2]| holder.shard.weight(u, v).expect("a link stands for an edge");
        holder.post.to_each(letters.iter().map(|letter| Letter::of(letter.records(0).iter().map(weight).collect())))
    });
    answers.gather("pieces", &site.post.clone(), move |letters| {
        let (paths, state) = (waiting.take(), site.vertices.read());
        let mut answers: Vec<_> = letters.iter().map(|letter| letter.records::<f64>(0).iter()).collect();
        let mut edges = steps(&paths, &state.matching)
            .filter_map(|[u, v]| Some(Edge::new(u, v, *answers[site.partition.owner(u)].next()?)));
        let (mut found, mut walk, mut piece) = (Augmentations::default(), Vec::new(), Vec::new());
        for &length in &paths.lengths {
            walk.clear();
            walk.extend(edges.by_ref().take(length as usize));
            if let Some(gain) = best_piece(&walk, &state.matching, &mut piece) {
                found.push(weight_class(gain), &piece);
            }
        }
        found
    })
}

/// The ends of the edge behind each link.
fn steps(paths: &Paths, matching: &Matching) -> impl Iterator<Item = [Vertex; 2]> {
    paths.links.iter().map(|link| [link.left >> paths.shift, matching.across(link.right >> paths.shift)])
}
