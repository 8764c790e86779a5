//! Graphs that join each of many random points in the unit square to its nearest neighbours.

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::draws::{Draw, fraction, whole_weight};
use super::family::Family;
use crate::graph::Vertex;
use crate::graph::hash::mix;

/// Joining each point to its k nearest gives about k/2 + this · √k edges a point, as not all choices are mutual.
const ONE_SIDED: f64 = 0.22;
/// With this many points a cell for each neighbour sought, the nine nearest cells nearly always hold them all.
const POINTS_PER_CELL: f64 = 0.6;

/// The points, sorted by the cells of a grid.
pub struct Plane {
    family: Family,
    seed: u64,
    points: Vec<[f32; 2]>,
    /// The vertex that each point stands for. It is random, so that ids say nothing about places.
    labels: Vec<Vertex>,
    /// The grid is this many cells wide and high.
    side: usize,
    cell_starts: Vec<u32>,
    /// The squared distance from each point to the last of its nearest neighbours.
    reach: Vec<f32>,
    longest_reach: f32,
}

impl Plane {
    /// Places `n` points, and finds how far each must reach for there to be about so many `edges`.
    pub fn new(family: Family, n: usize, edges: u64, seed: u64) -> Self {
        // Solves k/2 + ONE_SIDED · √k = edges / n for √k.
        let root = (ONE_SIDED * ONE_SIDED + 2.0 * edges as f64 / n as f64).sqrt() - ONE_SIDED;
        let complete = edges == family.capacity(n);
        let neighbours = if complete { n - 1 } else { ((root * root).round() as usize).clamp(1, n - 1) };
        let side = ((n as f64 / (POINTS_PER_CELL * neighbours as f64 + 1.0)).sqrt() as usize).max(1);

        let coordinate = |index| fraction(mix(Draw::Pairs.salt(seed), index)) as f32;
        let mut points: Vec<_> = (0..n as u64).map(|i| [coordinate(2 * i), coordinate(2 * i + 1)]).collect();
        let cell = |&[x, y]: &[f32; 2]| band(y, side) * side + band(x, side);
        points.sort_unstable_by_key(|point| (cell(point), point.map(f32::to_bits)));
        let mut cell_starts = vec![0; side * side + 1];
        for point in &points {
            cell_starts[cell(point) + 1] += 1;
        }
        for cell in 1..cell_starts.len() {
            cell_starts[cell] += cell_starts[cell - 1];
        }
        let mut labels: Vec<_> = (0..n as Vertex).collect();
        labels.shuffle(&mut Pcg64Mcg::seed_from_u64(Draw::Labels.salt(seed)));

        let mut plane = Self { family, seed, points, labels, side, cell_starts, reach: Vec::new(), longest_reach: 0.0 };
        let mut near = Vec::new();
        plane.reach = (0..n as u32).map(|u| plane.reach_of(u, neighbours, &mut near)).collect();
        plane.longest_reach = plane.reach.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        plane
    }

    pub fn into_edges(self, shuffle: bool) -> Box<dyn Iterator<Item = (Vertex, Vertex, f64)> + Send> {
        let plane = Arc::new(self);
        let pairs = (0..plane.points.len() as u32).flat_map({
            let plane = Arc::clone(&plane);
            let mut near = Vec::new();
            move |u| plane.pairs_at(u, &mut near)
        });
        if !shuffle {
            return Box::new(pairs.map(move |(u, v)| plane.edge(u, v)));
        }
        let mut pairs: Vec<_> = pairs.collect();
        pairs.shuffle(&mut Pcg64Mcg::seed_from_u64(Draw::Order.salt(plane.seed)));
        Box::new(pairs.into_iter().map(move |(u, v)| plane.edge(u, v)))
    }

    fn squared_distance(&self, u: u32, v: u32) -> f32 {
        let [x, y] = self.points[u as usize];
        let [p, q] = self.points[v as usize];
        (x - p) * (x - p) + (y - q) * (y - q)
    }

    /// Fills `near` with the points in the cells up to `rings` away from `u`'s, each after its squared distance.
    fn gather(&self, u: u32, rings: usize, near: &mut Vec<(f32, u32)>) {
        let span = |at| (band(at, self.side).saturating_sub(rings), (band(at, self.side) + rings + 1).min(self.side));
        let [(left, right), (top, bottom)] = self.points[u as usize].map(span);
        near.clear();
        for row in top..bottom {
            let points = self.cell_starts[row * self.side + left]..self.cell_starts[row * self.side + right];
            near.extend(points.map(|v| (self.squared_distance(u, v), v)));
        }
    }

    /// How many rings of cells hold every point within this squared distance.
    fn rings_for(&self, reach: f32) -> usize {
        (f64::from(reach.next_up()).sqrt() * self.side as f64) as usize + 1
    }

    fn reach_of(&self, u: u32, neighbours: usize, near: &mut Vec<(f32, u32)>) -> f32 {
        let mut rings = 1;
        loop {
            self.gather(u, rings, near);
            // The point itself is the nearest, so its last neighbour has the index `neighbours`.
            if near.len() > neighbours {
                let (_, &mut (reach, _), _) =
                    near.select_nth_unstable_by_key(neighbours, |(distance, _)| distance.to_bits());
                if self.rings_for(reach) <= rings {
                    return reach;
                }
            }
            rings += 1;
        }
    }

    /// `u` with each of its nearest neighbours, except those that list the pair themselves.
    fn pairs_at(&self, u: u32, near: &mut Vec<(f32, u32)>) -> Vec<(u32, u32)> {
        let reach = self.reach[u as usize];
        self.gather(u, self.rings_for(reach), near);
        let listed_here = |distance, v: u32| distance <= reach && (u < v || distance > self.reach[v as usize]);
        near.iter().filter(|&&(distance, v)| listed_here(distance, v)).map(|&(_, v)| (u, v)).collect()
    }

    fn edge(&self, u: u32, v: u32) -> (Vertex, Vertex, f64) {
        let squared = f64::from(self.squared_distance(u, v));
        let weight = match self.family {
            Family::GeometricSharp => (-squared * self.points.len() as f64).exp().max(f64::MIN_POSITIVE),
            _ => whole_weight(1.0 - (squared / f64::from(self.longest_reach)).sqrt()),
        };
        (self.labels[u as usize], self.labels[v as usize], weight)
    }
}

/// The row or column of the grid that a coordinate falls in.
fn band(coordinate: f32, side: usize) -> usize {
    ((f64::from(coordinate) * side as f64) as usize).min(side - 1)
}
