//! From the oracle's answer to a heavier matching: the rest of Algorithm 4, and the last loop of Algorithm 3.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::classes::Class;
use super::layered::LayerNode;
use super::parametrize::NewEdge;
use super::weight::OrderedWeight;
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::{self, Augmentations, Matching, best_piece};
use crate::runtime::Collection;

/// 𝓐: augmentations that share no vertex, each as the edges that it adds.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DisjointFamily {
    gain: OrderedWeight,
    members: Vec<Vec<NewEdge>>,
}

/// Lines 9 to 14 of Algorithm 4, for each layered graph: follows the picked edges from the first layer, splits each
/// walk by Lemma 4.11, and keeps its best piece unless that meets an earlier one.
pub fn decompose<'scope>(
    picked: Collection<'scope, (LayerNode, LayerNode)>,
    steps: Collection<'scope, NewEdge>,
) -> Collection<'scope, (Class, DisjointFamily)> {
    picked
        .map(|((layer, u), (_, v))| ((u, v), layer))
        .join(steps.map(|step| ((step.from.vertex, step.to.vertex), step)))
        .map(|(_, (layer, step))| (layer.sample, (layer.depth, step)))
        .reduce(|picked| {
            let onward: BTreeMap<_, _> = picked.iter().map(|&((t, step), _)| ((t, step.from.vertex), step)).collect();
            let mut family = DisjointFamily::default();
            let mut taken = HashSet::new();
            for &first in onward.range(..(1, 0)).map(|(_, step)| step) {
                let next =
                    |&(depth, step): &(u32, NewEdge)| Some((depth + 1, *onward.get(&(depth + 1, step.to.mate))?));
                let walk: Vec<NewEdge> = std::iter::successors(Some((0, first)), next).map(|(_, step)| step).collect();
                if let Some((gain, piece)) = Excerpt::of(&walk).best_piece(&walk)
                    && piece.iter().flat_map(NewEdge::touched).all(|v| !taken.contains(&v))
                {
                    taken.extend(piece.iter().flat_map(NewEdge::touched));
                    family.gain = OrderedWeight::of(family.gain.get() + gain);
                    family.members.push(piece);
                }
            }
            [family]
        })
        .map(|(sample, family)| (sample.class, family))
}

/// Line 17 of Algorithm 4: 𝓐_W is the family that gains most.
pub fn best_of_class(families: Collection<'_, (Class, DisjointFamily)>) -> Collection<'_, (Class, DisjointFamily)> {
    families.greatest()
}

/// The last loop of Algorithm 3: takes augmentations that meet none taken before, from the heaviest class down.
pub fn merge_classes(families: Collection<'_, (Class, DisjointFamily)>) -> Collection<'_, NewEdge> {
    let merged = families.map(|family| ((), family)).reduce(|families| {
        let members = || families.iter().flat_map(|((class, family), _)| family.members.iter().map(|m| (*class, m)));
        let mut steps: Vec<NewEdge> = members().flat_map(|(_, member)| member).copied().collect();
        steps.sort_unstable();
        steps.dedup();
        let mut excerpt = Excerpt::of(&steps);
        let mut found = Augmentations::default();
        for (class, member) in members() {
            found.push(class, &excerpt.edges(member));
        }
        let heaviest = steps.iter().flat_map(|step| [step.weight, step.from.weight, step.to.weight]).max();
        let scale = Scale::for_heaviest(heaviest.unwrap_or_default().get());
        matching::merge(&mut excerpt.matching, &[(&found.heads, &found.edges)], scale);
        let edges = excerpt.edges(&steps);
        steps.into_iter().zip(edges).filter(move |(_, e)| excerpt.matching.mate(e.u) == e.v).map(|(step, _)| step)
    });
    merged.map(|((), step)| step)
}

/// The part of the matching that some steps touch, on vertices numbered afresh, for the rules in [`crate::matching`].
struct Excerpt {
    vertices: Vec<Vertex>,
    matching: Matching,
}

impl Excerpt {
    fn of(steps: &[NewEdge]) -> Self {
        let mut vertices: Vec<Vertex> = steps.iter().flat_map(NewEdge::touched).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut excerpt = Self { matching: Matching::new(vertices.len()), vertices };
        for end in steps.iter().flat_map(|step| [step.from, step.to]).filter(|end| !end.is_free()) {
            excerpt.matching.insert(excerpt.edge(end.vertex, end.mate, end.weight));
        }
        excerpt
    }

    fn edge(&self, u: Vertex, v: Vertex, weight: OrderedWeight) -> Edge {
        let [u, v] = [u, v].map(|v| self.vertices.partition_point(|&other| other < v) as Vertex);
        Edge::new(u, v, weight.get())
    }

    fn edges(&self, steps: &[NewEdge]) -> Vec<Edge> {
        steps.iter().map(|step| self.edge(step.from.vertex, step.to.vertex, step.weight)).collect()
    }

    fn best_piece(&self, walk: &[NewEdge]) -> Option<(f64, Vec<NewEdge>)> {
        let edges = self.edges(walk);
        let mut piece = Vec::new();
        let gain = best_piece(&edges, &self.matching, &mut piece)?;
        Some((gain, piece.iter().filter_map(|edge| Some(walk[edges.iter().position(|e| e == edge)?])).collect()))
    }
}
