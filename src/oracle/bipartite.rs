//! What an oracle is asked, and what it answers.

use bytemuck::{Pod, Zeroable};

use crate::graph::Vertex;

/// A node of a layered graph: one of the 2^`shift` copies of the vertex `node >> shift`, whose owner it shares.
pub type Node = u32;

/// One worker's share of a bipartite graph with a matching.
///
/// The nodes are numbered so that the matching is the diagonal: right node `i` is matched to left node `i`, unless
/// the links to it say that it is free. Of the free left nodes, only the `roots` take part.
#[derive(Clone, Debug, Default)]
pub struct Bipartite {
    pub shift: u32,
    /// The unmatched edges of this worker's left nodes: in order of vertex, and for one node the preferred first.
    pub links: Vec<Link>,
    /// This worker's free left nodes, in order.
    pub roots: Vec<Root>,
    /// Paths of more links than this need not be found.
    pub depth: u32,
    /// Varies the oracle's free choices.
    pub salt: u64,
}

impl Bipartite {
    #[inline]
    pub fn vertex(&self, node: Node) -> Vertex {
        node >> self.shift
    }
}

/// An unmatched edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub left: Node,
    pub right: Node,
    /// Whether the right node is free, so that a path ends there.
    pub ends: bool,
}

/// A free left node, from which an augmenting path may start. Where two want one node, the higher `rank` should get it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Root {
    pub node: Node,
    pub rank: u32,
}

/// One worker's share of an oracle's answer.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    /// As in the graph.
    pub shift: u32,
    /// The paths' unmatched edges, each path's together and in order from its root.
    pub links: Vec<Link>,
    /// How many links each path has.
    pub lengths: Vec<u32>,
    /// How many exchanges it took.
    pub iterations: u32,
}

/// A bit for each node, all clear.
pub fn node_bits(nodes: usize) -> Vec<u64> {
    vec![0; nodes.div_ceil(64)]
}

#[inline]
pub fn is_set(bits: &[u64], node: Node) -> bool {
    bits[node as usize / 64] >> (node % 64) & 1 != 0
}

#[inline]
pub fn set(bits: &mut [u64], node: Node) {
    bits[node as usize / 64] |= 1 << (node % 64);
}
