//! Unw-3-Aug-Paths (Lemma 3.1): augmenting paths of three edges, in space linear in the matching.

use foldhash::{HashMap, HashSet};

use crate::graph::{Edge, NONE, Vertex};
use crate::stream::algorithm::prefetch_ends;

/// The support takes up to so many edges at a matched vertex.
const AT_MATCHED: u8 = 2;

pub type WeightClass = u16;

/// All that decides whether the support takes an edge at one vertex.
#[derive(Clone, Copy, Debug)]
struct SupportEnd {
    /// At a matched vertex, the other end of the last edge that it got.
    last: Vertex,
    /// The class of a matched vertex's pair, or of a free vertex's first edge.
    class: WeightClass,
    /// How many more edges a matched vertex can take.
    room: u8,
    /// How many edges of that class a free vertex has.
    degree: u8,
}

const FREE: SupportEnd = SupportEnd { last: NONE, class: 0, room: 0, degree: 0 };

/// If the edges fed hold β|M| disjoint 3-augmenting paths for the matching M, it finds β²|M|/32. It ignores weights.
///
/// The pairs of M may be split into classes, each of which is an instance of its own.
#[derive(Debug)]
pub struct ThreePaths {
    pairs: Vec<[Vertex; 2]>,
    ends: Vec<SupportEnd>,
    /// Edges from matched vertices to free ones.
    support: Vec<Edge>,
    /// The degrees of free vertices in the classes other than that of their first edge.
    other_degrees: HashMap<(WeightClass, Vertex), u8>,
    /// The limit on a free vertex's degree in one class, λ.
    most_degree: u8,
}

impl ThreePaths {
    /// Takes each pair of M with its class. β must be at least 8/255.
    pub fn new(matching: impl IntoIterator<Item = (Edge, WeightClass)>, beta: f64) -> Self {
        let mut pairs = Vec::new();
        let mut ends = Vec::new();
        for (Edge { u, v, .. }, class) in matching {
            ends.resize(ends.len().max(u.max(v) as usize + 1), FREE);
            for v in [u, v] {
                ends[v as usize] = SupportEnd { class, room: AT_MATCHED, ..FREE };
            }
            pairs.push([u, v]);
        }
        let most_degree = (8.0 / beta).ceil();
        debug_assert!(most_degree <= u8::MAX.into());
        Self { pairs, ends, support: Vec::new(), other_degrees: HashMap::default(), most_degree: most_degree as u8 }
    }

    pub fn prefetch(&self, edges: &[Edge]) {
        prefetch_ends(&self.ends, edges);
    }

    /// Takes an edge from the matched vertex `edge.u` to the free vertex `edge.v`. Returns whether it was stored.
    #[inline]
    pub fn feed(&mut self, edge: Edge) -> bool {
        self.has_room(edge.u) && self.store(edge)
    }

    fn store(&mut self, edge: Edge) -> bool {
        let matched = self.ends[edge.u as usize];
        if matched.last == edge.v {
            return false;
        }
        self.ends.resize(self.ends.len().max(edge.v as usize + 1), FREE);
        let free = &mut self.ends[edge.v as usize];
        let degree = if free.degree == 0 || free.class == matched.class {
            free.class = matched.class;
            &mut free.degree
        } else {
            self.other_degrees.entry((matched.class, edge.v)).or_default()
        };
        let is_stored = *degree < self.most_degree;
        if is_stored {
            *degree += 1;
            self.ends[edge.u as usize] = SupportEnd { last: edge.v, room: matched.room - 1, ..matched };
            self.support.push(edge);
        }
        is_stored
    }

    /// Whether `v` is matched, and the support can take another edge at it.
    #[inline]
    pub fn has_room(&self, v: Vertex) -> bool {
        self.ends.get(v as usize).is_some_and(|end| end.room > 0)
    }

    pub fn stored(&self) -> usize {
        self.support.len()
    }

    pub fn support(&self) -> impl Iterator<Item = Edge> + '_ {
        self.support.iter().copied()
    }

    /// Augmenting paths, each as its class and its two unmatched edges. Those of one class are disjoint.
    pub fn paths(&self) -> impl Iterator<Item = (WeightClass, [Edge; 2])> + '_ {
        let mut edges_at = vec![[None; AT_MATCHED as usize]; self.ends.len()];
        for edge in &self.support {
            let own = &mut edges_at[edge.u as usize];
            own[usize::from(own[0].is_some())] = Some(edge);
        }
        let mut taken = HashSet::default();
        self.pairs.iter().filter_map(move |&[u, v]| {
            let class = self.ends[u as usize].class;
            let at = |v: Vertex| edges_at[v as usize].into_iter().flatten();
            let mut choices = at(u).flat_map(|&first| at(v).map(move |&second| [first, second]));
            let is_open = |edge: &Edge| !taken.contains(&(class, edge.v));
            let path = choices.find(|[a, b]| a.v != b.v && is_open(a) && is_open(b))?;
            taken.extend(path.map(|edge| (class, edge.v)));
            Some((class, path))
        })
    }
}
