//! A layered graph, and the way from it to a heavier matching: oracle, pieces, merge.

use std::cell::RefCell;
use std::rc::Rc;

use super::merge::merge;
use super::site::Site;
use crate::cluster::{Flow, Gather, Letter, Steps};
use crate::graph::Edge;
use crate::matching::{Augmentations, best_piece, weight_class};
use crate::oracle::{Bipartite, Link, Oracle, Paths};

/// One worker's share of a layered graph: what the oracle sees, and the weighted edge behind each link.
#[derive(Default)]
pub struct Layered {
    pub graph: Bipartite,
    edges: Vec<Edge>,
}

impl Layered {
    pub fn new(shift: u32, depth: u32, salt: u64) -> Self {
        Self { graph: Bipartite { shift, depth, salt, ..Bipartite::default() }, edges: Vec::new() }
    }

    /// Adds `link`, along which a walk takes `edge` from `edge.u` to `edge.v`.
    #[inline]
    pub fn link(&mut self, link: Link, edge: Edge) {
        self.graph.links.push(link);
        self.edges.push(edge);
    }
}

/// Algorithm 4 from the layered graph on, and the merge of Algorithm 3. Gives whether any augmentation was found.
pub fn augment<'scope>(layered: Flow<'scope, Layered>, site: &Rc<Site>, oracle: &dyn Oracle) -> Flow<'scope, bool> {
    let edges = Rc::new(RefCell::new(Vec::new()));
    let kept = edges.clone();
    let unweighted = layered.then("unweighted", move |layered| {
        kept.replace(layered.edges);
        layered.graph
    });
    merge(pieces(oracle.augment(unweighted, &site.post, &site.partition), edges, site), site)
}

/// Joins the oracle's paths with the edges behind their links, and keeps the best piece of each walk.
fn pieces<'scope>(
    paths: Flow<'scope, Paths>,
    edges: Rc<RefCell<Vec<Edge>>>,
    site: &Rc<Site>,
) -> Flow<'scope, Augmentations> {
    let waiting = Rc::new(RefCell::new(Paths::default()));
    let (asker, holder, site, asked) = (site.clone(), site.post.clone(), site.clone(), waiting.clone());
    let questions = paths.send("ask", move |paths| {
        asker.iterations.set(asker.iterations.get() + u64::from(paths.iterations));
        let mut wanted = asker.post.outboxes();
        paths.links.iter().for_each(|link| wanted[link.worker as usize].push(link.index));
        asked.replace(paths);
        asker.post.to_each(wanted.into_iter().map(Letter::of))
    });
    let answers = questions.reply("answer", &site.post, move |letters| {
        let edges = edges.take();
        let look_up = |letter: &Letter| letter.records::<u32>(0).iter().map(|&index| edges[index as usize]).collect();
        holder.to_each(letters.iter().map(|letter| Letter::of::<Edge>(look_up(letter))))
    });
    answers.gather("pieces", &site.post.clone(), move |letters| {
        let (paths, state) = (waiting.take(), site.vertices.read());
        let mut answers: Vec<_> = letters.iter().map(|letter| letter.records::<Edge>(0).iter()).collect();
        let mut steps = paths.links.iter().filter_map(|link| answers[link.worker as usize].next());
        let (mut found, mut walk, mut piece) = (Augmentations::default(), Vec::new(), Vec::new());
        for &length in &paths.lengths {
            walk.clear();
            walk.extend(steps.by_ref().take(length as usize));
            if let Some(gain) = best_piece(&walk, &state.matching, &mut piece) {
                found.push(weight_class(gain), &piece);
            }
        }
        found
    })
}
