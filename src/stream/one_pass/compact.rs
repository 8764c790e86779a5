//! Shortens a local-ratio stack that rising weights have made long, and keeps its guarantee.
//!
//! Give each edge of a stack a *gain*, so that the gains at a vertex total at most its potential, and each edge
//! outweighs its own gain plus those of the edges below it that it touches. Unwinding then yields at least the sum of
//! the gains, whatever is pushed later. Local ratio's own gains are such, and sum to half the potentials. But when the
//! recent edges are heavy, about n of them can carry nearly the same sum, and the others are not needed.

use crate::graph::Edge;

/// How often gains are shifted along paths of three edges before the attempt is given up.
const SHIFTS: usize = 6;
/// How often the edges that could not yet go on the new stack are tried again.
const TRIES: usize = 16;

/// A stack of some of the same edges whose gains sum to at least ½ − `loss` of the potentials, if one is found.
/// Takes linear time.
pub fn compact<T: Copy>(stack: &[(Edge, T)], potentials: &[f64], loss: f64) -> Option<Vec<(Edge, T)>> {
    let total: f64 = potentials.iter().sum();
    let mut assignment = GainAssignment { stack, potentials, gains: vec![0.0; stack.len()], left: potentials.to_vec() };
    assignment.assign_greedily();
    for _ in 0..SHIFTS {
        if assignment.left.iter().sum::<f64>() <= loss * total {
            break;
        }
        assignment.shift();
    }
    let (shorter, gained) = assignment.restack();
    (total.is_finite() && gained >= (0.5 - loss) * total).then_some(shorter)
}

struct GainAssignment<'a, T> {
    stack: &'a [(Edge, T)],
    potentials: &'a [f64],
    gains: Vec<f64>,
    /// What each vertex's gains leave of its potential.
    left: Vec<f64>,
}

fn ends(edge: Edge) -> [usize; 2] {
    [edge.u as usize, edge.v as usize]
}

impl<'a, T: Copy> GainAssignment<'a, T> {
    /// The places and ends of the edges that outweigh the potential of either end, from the top.
    fn heavy(&self) -> impl Iterator<Item = (usize, [usize; 2])> + use<'a, T> {
        let potentials = self.potentials;
        let is_heavy = move |edge: Edge| ends(edge).iter().all(|&v| edge.weight >= potentials[v]);
        let places = self.stack.iter().enumerate().rev();
        places.filter(move |(_, (edge, _))| is_heavy(*edge)).map(|(place, &(edge, _))| (place, ends(edge)))
    }

    fn add(&mut self, place: usize, gain: f64) {
        self.gains[place] += gain;
        for v in ends(self.stack[place].0) {
            self.left[v] -= gain;
        }
    }

    /// Gives each heavy edge all that one of its ends has left.
    fn assign_greedily(&mut self) {
        for (place, [u, v]) in self.heavy() {
            self.add(place, self.left[u].min(self.left[v]));
        }
    }

    /// Moves gain from an edge to two beside it that lead to vertices with something left.
    fn shift(&mut self) {
        // For each vertex: the most that a neighbour has left, that neighbour, and the place of the edge to it.
        let mut outlets = vec![(0.0, 0, 0); self.left.len()];
        for (place, [u, v]) in self.heavy() {
            for (from, to) in [(u, v), (v, u)] {
                if self.left[to] > outlets[from].0 {
                    outlets[from] = (self.left[to], to, place);
                }
            }
        }
        for (middle, both) in self.heavy() {
            let [(first, a, to_a), (second, b, to_b)] = both.map(|v| outlets[v]);
            if self.gains[middle] > 0.0 && first > 0.0 && second > 0.0 {
                let room = if a == b { self.left[a] / 2.0 } else { self.left[a].min(self.left[b]) };
                let gain = room.min(self.gains[middle]).max(0.0);
                self.add(middle, -gain);
                self.add(to_a, gain);
                self.add(to_b, gain);
            }
        }
    }

    /// Stacks the edges with gains from the top down, each once it outweighs what is still to go below it.
    /// Returns the stack, from its bottom, and the sum of its gains.
    fn restack(self) -> (Vec<(Edge, T)>, f64) {
        let mut waiting: Vec<_> = (0..self.stack.len()).rev().filter(|&place| self.gains[place] > 0.0).collect();
        let mut below: Vec<_> = self.potentials.iter().zip(&self.left).map(|(all, left)| all - left).collect();
        let mut shorter = Vec::with_capacity(waiting.len());
        let mut gained = 0.0;
        for _ in 0..TRIES {
            waiting.retain(|&place| {
                let (edge, _) = self.stack[place];
                let gain = self.gains[place];
                let [u, v] = ends(edge);
                let fits = edge.weight >= below[u] + below[v] - gain;
                if fits {
                    below[u] -= gain;
                    below[v] -= gain;
                    gained += gain;
                    shorter.push(self.stack[place]);
                }
                !fits
            });
        }
        shorter.reverse();
        (shorter, gained)
    }
}
