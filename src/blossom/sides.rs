//! Finds the two sides of a graph, whether or not its input named them.

use std::convert::Infallible;

use super::{Arcs, Units};
use crate::graph::{NONE, Vertex};

/// Every pair has one vertex on each side. In each component, the second side is the larger.
pub struct Sides {
    pub is_second: Vec<bool>,
    /// The vertices, breadth first. Numbered so, neighbours are close in memory.
    pub order: Vec<Vertex>,
    is_placed: Vec<bool>,
}

impl Sides {
    /// The sides that every edge crosses, unless `graph` has an odd cycle. The pairs in `mates` must be edges. O(n + m).
    pub fn exact<W: Units>(graph: &impl Arcs<W>, mates: &[Vertex]) -> Option<Self> {
        Self::colour(graph, mates, || Err(())).ok()
    }

    /// The same for any graph. Edges that close odd cycles may stay within a side.
    pub fn rough<W: Units>(graph: &impl Arcs<W>, mates: &[Vertex]) -> Self {
        let Ok(sides) = Self::colour(graph, mates, || Ok::<(), Infallible>(()));
        sides
    }

    /// Colours `graph` breadth first, and asks `on_odd_cycle` about each edge within a side.
    fn colour<W: Units, E>(
        graph: &impl Arcs<W>,
        mates: &[Vertex],
        on_odd_cycle: impl Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut sides =
            Self { is_second: vec![false; mates.len()], order: Vec::new(), is_placed: vec![false; mates.len()] };
        let mut done = 0;
        for start in 0..mates.len() as Vertex {
            let first = done;
            sides.place(start, false, mates);
            while let Some(&v) = sides.order.get(done) {
                done += 1;
                let own = sides.is_second[v as usize];
                for arc in graph.arcs(v) {
                    sides.place(arc.to, !own, mates);
                    if sides.is_second[arc.to as usize] == own {
                        on_odd_cycle()?;
                    }
                }
            }
            sides.put_larger_second(first);
        }
        Ok(sides)
    }

    /// Unless `v` has a side, gives it this one and its mate the other.
    #[inline]
    fn place(&mut self, v: Vertex, is_second: bool, mates: &[Vertex]) {
        if self.is_placed[v as usize] {
            return;
        }
        for (v, is_second) in [(v, is_second), (mates[v as usize], !is_second)] {
            if v != NONE {
                self.is_placed[v as usize] = true;
                self.is_second[v as usize] = is_second;
                self.order.push(v);
            }
        }
    }

    /// Swaps the sides of the last component, which starts at `first` in the order, if they are the wrong way round.
    fn put_larger_second(&mut self, first: usize) {
        let component = &self.order[first..];
        let seconds = component.iter().filter(|&&v| self.is_second[v as usize]).count();
        if 2 * seconds < component.len() {
            component.iter().for_each(|&v| self.is_second[v as usize] ^= true);
        }
    }
}
