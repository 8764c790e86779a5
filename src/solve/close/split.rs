//! Splits the core into parts that share no edge. The parts depend on the core alone, never on the workers.

use std::cmp::Reverse;

use crate::graph::{Edge, Vertex};

/// Small components are packed together, into about this many parts at most.
const PARTS: usize = 64;

#[derive(Default)]
pub struct Split {
    /// Each vertex's part, and its number there.
    pub places: Vec<(u32, Vertex)>,
    /// Each part's vertices, in order.
    pub members: Vec<Vec<Vertex>>,
    /// Each part's count of edges.
    pub edges: Vec<usize>,
}

impl Split {
    /// Each part numbers its vertices in their `order`. O(n + m log n).
    pub fn new(order: &[Vertex], edges: &[Edge]) -> Self {
        let vertices = order.len();
        let least = least_in_component(vertices, edges);
        // The vertices and edges of each component, at its least vertex.
        let mut sizes = vec![(0, 0); vertices];
        for &root in &least {
            sizes[root as usize].0 += 1;
        }
        for edge in edges {
            sizes[least[edge.u as usize] as usize].1 += 1;
        }

        let full = (vertices + edges.len()).div_ceil(PARTS);
        let mut split = Self { places: vec![(0, 0); vertices], ..Self::default() };
        // The part that small components are going into, and its size so far.
        let mut packing = 0;
        let mut packed = full;
        for (root, &(own_vertices, own_edges)) in sizes.iter().enumerate().filter(|(_, size)| size.0 > 0) {
            let size = own_vertices + own_edges;
            let part = if size >= full {
                split.open_part()
            } else {
                if packed >= full {
                    packing = split.open_part();
                    packed = 0;
                }
                packed += size;
                packing
            };
            split.places[root].0 = part as u32;
            split.edges[part] += own_edges;
        }
        for &v in order {
            let part = split.places[least[v as usize] as usize].0;
            split.places[v as usize] = (part, split.members[part as usize].len() as Vertex);
            split.members[part as usize].push(v);
        }
        split
    }

    fn open_part(&mut self) -> usize {
        self.members.push(Vec::new());
        self.edges.push(0);
        self.members.len() - 1
    }

    /// A worker for each part: the largest part goes to the least loaded worker, and so on.
    pub fn workers(&self, peers: usize) -> Vec<usize> {
        let size = |part: usize| self.members[part].len() + self.edges[part];
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order.sort_by_key(|&part| Reverse(size(part)));
        let mut loads = vec![0; peers];
        let mut workers = vec![0; order.len()];
        for part in order {
            workers[part] = (0..peers).min_by_key(|&worker| loads[worker]).unwrap_or(0);
            loads[workers[part]] += size(part);
        }
        workers
    }
}

/// The least vertex of each vertex's component, by union-find with path halving.
fn least_in_component(vertices: usize, edges: &[Edge]) -> Vec<Vertex> {
    let mut above: Vec<Vertex> = (0..vertices as Vertex).collect();
    for edge in edges {
        let [a, b] = [edge.u, edge.v].map(|mut v| {
            while above[v as usize] != v {
                above[v as usize] = above[above[v as usize] as usize];
                v = above[v as usize];
            }
            v
        });
        above[a.max(b) as usize] = a.min(b);
    }
    for v in 0..vertices {
        above[v] = above[above[v] as usize];
    }
    above
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_stay_whole_and_spread_over_the_workers() {
        let triangle = |i: Vertex| [(i, i + 1000), (i + 1000, i + 2000), (i + 2000, i)];
        let edges: Vec<Edge> = (0..1000).flat_map(triangle).map(|(u, v)| Edge::new(u, v, 1.0)).collect();
        let split = Split::new(&(0..3000).rev().collect::<Vec<_>>(), &edges);
        assert!(edges.iter().all(|edge| split.places[edge.u as usize].0 == split.places[edge.v as usize].0));
        assert!((0..).zip(&split.places).all(|(v, &(part, at))| split.members[part as usize][at as usize] == v));
        let workers = split.workers(4);
        for worker in 0..4 {
            let held: usize = (0..workers.len()).filter(|&part| workers[part] == worker).map(|p| split.edges[p]).sum();
            assert!((700..=800).contains(&held), "{held}");
        }
    }
}
