//! Unw-3-Aug-Paths (Lemma 3.1): augmenting paths of three edges, in space linear in the matching.

use foldhash::{HashMap, HashSet};

use crate::graph::{Edge, NONE, Vertex};

/// The place of a support edge that has not come.
const VACANT: Edge = Edge { u: NONE, v: NONE, weight: 0.0 };

/// If the edges fed hold β|M| disjoint 3-augmenting paths for the matching M, it finds β²|M|/32. It ignores weights.
#[derive(Debug)]
pub struct ThreePaths {
    /// The place of each matched vertex in `support`, where mates are side by side.
    places: HashMap<Vertex, u32>,
    /// Up to two edges from each matched vertex to free ones.
    support: Vec<[Edge; 2]>,
    /// The degree of each free vertex in the support.
    degrees: HashMap<Vertex, u32>,
    /// The limit on those degrees, λ.
    most_degree: u32,
    stored: usize,
}

impl ThreePaths {
    pub fn new(matching: impl IntoIterator<Item = Edge>, beta: f64) -> Self {
        let places: HashMap<_, _> = matching.into_iter().flat_map(|pair| [pair.u, pair.v]).zip(0..).collect();
        let (support, most_degree) = (vec![[VACANT; 2]; places.len()], (8.0 / beta).ceil() as u32);
        Self { places, support, degrees: HashMap::default(), most_degree, stored: 0 }
    }

    /// Takes an edge from the matched vertex `edge.u` to the free vertex `edge.v`, and ignores any other.
    pub fn feed(&mut self, edge: Edge) {
        let Some(&place) = self.places.get(&edge.u) else { return };
        let slots = &mut self.support[place as usize];
        if slots[1] != VACANT || slots[0].v == edge.v || self.places.contains_key(&edge.v) {
            return;
        }
        let degree = self.degrees.entry(edge.v).or_default();
        if *degree < self.most_degree {
            *degree += 1;
            slots[usize::from(slots[0] != VACANT)] = edge;
            self.stored += 1;
        }
    }

    /// Whether the support can take another edge at `v`, matched or free.
    pub fn has_room(&self, v: Vertex) -> bool {
        match self.places.get(&v) {
            Some(&place) => self.support[place as usize][1] == VACANT,
            None => self.degrees.get(&v).is_none_or(|&degree| degree < self.most_degree),
        }
    }

    pub fn stored(&self) -> usize {
        self.stored
    }

    pub fn support(&self) -> impl Iterator<Item = Edge> + '_ {
        self.support.iter().flatten().copied().filter(|&edge| edge != VACANT)
    }

    /// Disjoint augmenting paths, each as its two unmatched edges.
    pub fn paths(&self) -> impl Iterator<Item = [Edge; 2]> + '_ {
        let mut taken = HashSet::from_iter([NONE]);
        self.support.chunks_exact(2).filter_map(move |mates| {
            let mut choices = mates[0].iter().flat_map(|&first| mates[1].map(|second| [first, second]));
            let path = choices.find(|[a, b]| a.v != b.v && !taken.contains(&a.v) && !taken.contains(&b.v))?;
            taken.extend(path.map(|edge| edge.v));
            Some(path)
        })
    }
}
