//! Unw-3-Aug-Paths (Lemma 3.1): augmenting paths of three edges, in space linear in the matching.

use foldhash::{HashMap, HashSet};

use super::sieve::fetch;
use crate::graph::{Edge, NONE, Vertex};

/// The place of a support edge that has not come.
const VACANT: Edge = Edge { u: NONE, v: NONE, weight: 0.0 };

/// If the edges fed hold β|M| disjoint 3-augmenting paths for the matching M, it finds β²|M|/32. It ignores weights.
///
/// The pairs of M may be split into classes, each of which is an instance of its own.
#[derive(Debug)]
pub struct ThreePaths {
    /// For each vertex up to the last matched one: twice its place in `support`, where mates are side by side, plus
    /// the edges that it has there. It is [`NONE`] for a free vertex, or one whose two edges have come.
    slots: Vec<u32>,
    /// Up to two edges from each matched vertex to free ones.
    support: Vec<[Edge; 2]>,
    /// The class of each pair.
    classes: Vec<u32>,
    /// The degree of each free vertex in the support of each class.
    degrees: HashMap<(u32, Vertex), u32>,
    /// The limit on those degrees, λ.
    most_degree: u32,
    stored: usize,
}

impl ThreePaths {
    /// Takes each pair of M with its class.
    pub fn new(matching: impl IntoIterator<Item = (Edge, u32)>, beta: f64) -> Self {
        let (mut slots, mut classes) = (Vec::new(), Vec::new());
        for (Edge { u, v, .. }, class) in matching {
            slots.resize(slots.len().max(u.max(v) as usize + 1), NONE);
            (slots[u as usize], slots[v as usize]) = (4 * classes.len() as u32, 4 * classes.len() as u32 + 2);
            classes.push(class);
        }
        let (support, most_degree) = (vec![[VACANT; 2]; 2 * classes.len()], (8.0 / beta).ceil() as u32);
        Self { slots, support, classes, degrees: HashMap::default(), most_degree, stored: 0 }
    }

    /// Gets ready to be fed `edges`.
    pub fn fetch(&self, edges: &[Edge]) {
        fetch(&self.slots, edges);
    }

    /// Takes an edge from the matched vertex `edge.u` to the free vertex `edge.v`. Returns whether it was stored.
    #[inline]
    pub fn feed(&mut self, edge: Edge) -> bool {
        self.has_room(edge.u) && self.store(edge)
    }

    fn store(&mut self, edge: Edge) -> bool {
        let slot = &mut self.slots[edge.u as usize];
        let (edges, is_second) = (&mut self.support[*slot as usize / 2], *slot % 2 == 1);
        let degree = self.degrees.entry((self.classes[*slot as usize / 4], edge.v)).or_default();
        let is_stored = *degree < self.most_degree && !(is_second && edges[0].v == edge.v);
        if is_stored {
            edges[usize::from(is_second)] = edge;
            *slot = if is_second { NONE } else { *slot + 1 };
            *degree += 1;
            self.stored += 1;
        }
        is_stored
    }

    /// Whether `v` is matched, and the support can take another edge at it.
    #[inline]
    pub fn has_room(&self, v: Vertex) -> bool {
        self.slots.get(v as usize).is_some_and(|&slot| slot != NONE)
    }

    /// Whether the support of `class` can take another edge at the free vertex `v`.
    pub fn has_room_at_free(&self, v: Vertex, class: u32) -> bool {
        self.degrees.get(&(class, v)).is_none_or(|&degree| degree < self.most_degree)
    }

    pub fn stored(&self) -> usize {
        self.stored
    }

    pub fn support(&self) -> impl Iterator<Item = Edge> + '_ {
        self.support.iter().flatten().copied().filter(|&edge| edge != VACANT)
    }

    /// Augmenting paths, each as its class and its two unmatched edges. Those of one class are disjoint.
    pub fn paths(&self) -> impl Iterator<Item = (u32, [Edge; 2])> + '_ {
        let mut taken = HashSet::default();
        self.support.chunks_exact(2).zip(&self.classes).filter_map(move |(mates, &class)| {
            let mut choices = mates[0].iter().flat_map(|&first| mates[1].map(|second| [first, second]));
            let is_open = |edge: &Edge| edge.v != NONE && !taken.contains(&(class, edge.v));
            let path = choices.find(|[a, b]| a.v != b.v && is_open(a) && is_open(b))?;
            taken.extend(path.map(|edge| (class, edge.v)));
            Some((class, path))
        })
    }
}
