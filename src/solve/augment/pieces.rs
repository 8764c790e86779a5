//! From the oracle's paths back to weighted augmentations.
//!
//! A link stands for an unmatched edge from its left node's vertex. Its right node is that of the vertex from which a
//! walk would go on, [across](Matching::across) the matching from the edge's other end.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use crate::graph::{Edge, Vertex};
use crate::matching::{Augmentations, Matching, best_piece, weight_class};
use crate::oracle::Paths;
use crate::runtime::{Array, Flow, Outboxes, View};
use crate::solve::local::{LocalGraph, reading};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct EdgeEnds {
    u: Vertex,
    v: Vertex,
}

/// Joins the paths with the weights of their edges, and keeps the best piece of each walk.
pub fn best_pieces<'scope>(
    paths: Flow<'scope, Paths>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Augmentations> {
    let owner = graph.clone();
    paths
        .map("ask", reading(graph, matching, ask_for_weights))
        .all_to_all("questions")
        .map("answer", move |(paths, questions)| (paths, look_up_weights(&questions, &owner)))
        .all_to_all("answers")
        .map("pieces", reading(graph, matching, split_walks))
}

fn ask_for_weights(paths: Paths, graph: &LocalGraph, matching: &Matching) -> (Paths, Vec<Array<EdgeEnds>>) {
    graph.meter.count_oracle_iterations(paths.iterations.into());
    let mut questions = Outboxes::new(&graph.partition);
    for ends in edge_ends(&paths, matching) {
        questions.push_to_owner(ends.u, ends);
    }
    (paths, questions.into_arrays())
}

fn look_up_weights(questions: &[Array<EdgeEnds>], graph: &LocalGraph) -> Vec<Array<f64>> {
    let weight = |ends: &EdgeEnds| graph.shard.weight(ends.u, ends.v).expect("a link stands for an edge");
    questions.iter().map(|asked| Vec::from_iter(asked.iter().map(weight)).into()).collect()
}

fn split_walks((paths, answers): (Paths, Vec<Array<f64>>), graph: &LocalGraph, matching: &Matching) -> Augmentations {
    // Each owner has answered in the order in which it was asked.
    let mut answers: Vec<_> = answers.iter().map(|weights| weights.iter()).collect();
    let mut edges = edge_ends(&paths, matching).map(|EdgeEnds { u, v }| {
        Edge::new(u, v, *answers[graph.partition.owner(u)].next().expect("every question is answered"))
    });
    let mut found = Augmentations::default();
    let mut walk = Vec::new();
    let mut piece = Vec::new();
    for &length in &paths.lengths {
        walk.clear();
        walk.extend(edges.by_ref().take(length as usize));
        if let Some(gain) = best_piece(&walk, matching, &mut piece) {
            found.push(weight_class(gain), &piece);
        }
    }
    found
}

/// The ends of the edge behind each link.
fn edge_ends(paths: &Paths, matching: &Matching) -> impl Iterator<Item = EdgeEnds> {
    paths
        .links
        .iter()
        .map(|link| EdgeEnds { u: link.left >> paths.shift, v: matching.across(link.right >> paths.shift) })
}
