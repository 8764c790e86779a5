//! The streaming oracle: disjoint paths through an unweighted layered graph whose links go by once a pass.

use crate::graph::{Edge, NONE, Vertex};

/// The most layers that a graph may have: a vertex's copies fit in the bits of a byte.
pub const MAX_LAYERS: usize = 6;

/// Every path starts at a source and goes down a layer a pass, to the first unclaimed node that it is offered.
/// It never looks at a weight.
pub struct PathOracle {
    /// For each vertex, the layers in which a path is waiting at it, one bit each.
    waiting: Vec<u8>,
    /// And those in which some path has claimed it.
    claimed: Vec<u8>,
    /// The path that is at each node, by layer and vertex.
    holders: Vec<Vec<u32>>,
    /// The nodes reached in this pass, from which paths go on in the next.
    reached: Vec<(Vertex, usize)>,
    sources: u32,
    /// The links taken, each with its path.
    links: Vec<(u32, Edge)>,
}

impl PathOracle {
    pub fn new(vertices: usize, layers: usize) -> Self {
        Self {
            waiting: vec![0; vertices],
            claimed: vec![0; vertices],
            holders: vec![vec![NONE; vertices]; layers + 1],
            reached: Vec::new(),
            sources: 0,
            links: Vec::new(),
        }
    }

    /// Starts a path at the copy of `v` in `layer`.
    pub fn start(&mut self, v: Vertex, layer: usize) {
        self.holders[layer][v as usize] = self.sources;
        self.claimed[v as usize] |= 1 << layer;
        self.reached.push((v, layer));
        self.sources += 1;
    }

    /// Begins a pass. PathOracle that found no link in the last are over. Returns whether any path goes on.
    pub fn next_pass(&mut self) -> bool {
        self.waiting.fill(0);
        let goes_on = self.reached.iter().any(|&(_, layer)| layer > 0);
        for (v, layer) in self.reached.drain(..) {
            self.waiting[v as usize] |= 1 << layer;
        }
        goes_on
    }

    /// The layers above 0 in which a path waits at `v`.
    #[inline]
    pub fn waiting_at(&self, v: Vertex) -> impl Iterator<Item = usize> + use<> {
        let layers = self.waiting[v as usize];
        (1..=MAX_LAYERS).take_while(move |layer| layers >> layer != 0).filter(move |layer| layers >> layer & 1 == 1)
    }

    /// Offers the path waiting at `from` in `layer` a link to `to` in the layer below.
    pub fn offer(&mut self, from: Vertex, layer: usize, to: Vertex, link: Edge) {
        if self.claimed[to as usize] >> (layer - 1) & 1 == 0 {
            let path = self.holders[layer][from as usize];
            self.claimed[to as usize] |= 1 << (layer - 1);
            self.waiting[from as usize] &= !(1 << layer);
            self.holders[layer - 1][to as usize] = path;
            self.reached.push((to, layer - 1));
            self.links.push((path, link));
        }
    }

    /// The links taken: each path's together, in order from its source.
    pub fn finish(mut self) -> Vec<(u32, Edge)> {
        self.links.sort_by_key(|&(path, _)| path);
        self.links
    }
}
