//! Finds the two sides of a graph, whether or not its input named them.

use super::{Arcs, Units};
use crate::graph::{NONE, Vertex};

pub struct Sides {
    /// Every pair has one vertex on each side. In each component, the second side is the larger.
    pub is_second: Vec<bool>,
    /// Whether some edge joins two vertices of one side.
    pub has_odd_cycle: bool,
}

impl Sides {
    /// Colours `graph` breadth first. The pairs in `mates` must be among its edges. O(n + m).
    pub fn new<W: Units>(graph: &impl Arcs<W>, mates: &[Vertex]) -> Self {
        let mut sides = Self { is_second: vec![false; mates.len()], has_odd_cycle: false };
        let mut is_placed = vec![false; mates.len()];
        let mut component = Vec::new();
        for start in 0..mates.len() as Vertex {
            let mut place = |v: Vertex, is_second: bool, sides: &mut Self, component: &mut Vec<Vertex>| {
                if is_placed[v as usize] {
                    return;
                }
                for (v, is_second) in [(v, is_second), (mates[v as usize], !is_second)] {
                    if v != NONE {
                        is_placed[v as usize] = true;
                        sides.is_second[v as usize] = is_second;
                        component.push(v);
                    }
                }
            };
            component.clear();
            place(start, false, &mut sides, &mut component);
            let mut done = 0;
            while let Some(&v) = component.get(done) {
                done += 1;
                let own = sides.is_second[v as usize];
                for arc in graph.arcs(v) {
                    place(arc.to, !own, &mut sides, &mut component);
                    sides.has_odd_cycle |= sides.is_second[arc.to as usize] == own;
                }
            }
            sides.put_larger_second(&component);
        }
        sides
    }

    fn put_larger_second(&mut self, component: &[Vertex]) {
        let seconds = component.iter().filter(|&&v| self.is_second[v as usize]).count();
        if 2 * seconds < component.len() {
            component.iter().for_each(|&v| self.is_second[v as usize] ^= true);
        }
    }
}
