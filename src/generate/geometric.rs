//! Graphs that join each of many random points in the unit square to its nearest neighbours.

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::{Draw, Family, Recipe, fraction, whole_weight};
use crate::graph::hash::mix;
use crate::graph::{Edge, Vertex};

/// Joining each point to its k nearest gives about k/2 + this · √k edges a point, as not all choices are mutual.
const ONE_SIDED: f64 = 0.22;
/// With this many points a cell for each neighbour sought, the nine nearest cells nearly always hold them all.
const POINTS_PER_CELL: f64 = 0.6;

pub fn edges(recipe: Recipe) -> Box<dyn Iterator<Item = Edge> + Send> {
    let plane = Arc::new(Plane::new(recipe));
    let pairs = (0..recipe.vertices as u32).flat_map({
        let (plane, mut near) = (Arc::clone(&plane), Vec::new());
        move |u| plane.pairs_at(u, &mut near)
    });
    let edge = move |(u, v)| plane.edge(recipe.family, u, v);
    if !recipe.shuffle {
        return Box::new(pairs.map(edge));
    }
    let mut pairs: Vec<_> = pairs.collect();
    pairs.shuffle(&mut Pcg64Mcg::seed_from_u64(recipe.salt(Draw::Order)));
    Box::new(pairs.into_iter().map(edge))
}

/// The points, sorted by the cells of a grid.
struct Plane {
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
    fn new(recipe: Recipe) -> Self {
        let n = recipe.vertices;
        let root = (ONE_SIDED * ONE_SIDED + 2.0 * recipe.edges as f64 / n as f64).sqrt() - ONE_SIDED;
        let complete = recipe.edges == recipe.family.capacity(n);
        let neighbours = if complete { n - 1 } else { ((root * root).round() as usize).clamp(1, n - 1) };
        let side = ((n as f64 / (POINTS_PER_CELL * neighbours as f64 + 1.0)).sqrt() as usize).max(1);

        let coordinate = |index| fraction(mix(recipe.salt(Draw::Pairs), index)) as f32;
        let mut points: Vec<_> = (0..n as u64).map(|i| [coordinate(2 * i), coordinate(2 * i + 1)]).collect();
        let cell = |&[x, y]: &[f32; 2]| band(y, side) * side + band(x, side);
        points.sort_unstable_by_key(|point| (cell(point), point.map(f32::to_bits)));
        let mut cell_starts = vec![0; side * side + 1];
        points.iter().for_each(|point| cell_starts[cell(point) + 1] += 1);
        (1..cell_starts.len()).for_each(|cell| cell_starts[cell] += cell_starts[cell - 1]);
        let mut labels: Vec<_> = (0..n as Vertex).collect();
        labels.shuffle(&mut Pcg64Mcg::seed_from_u64(recipe.salt(Draw::Labels)));

        let mut plane = Self { points, labels, side, cell_starts, reach: Vec::new(), longest_reach: 0.0 };
        let mut near = Vec::new();
        plane.reach = (0..n as u32).map(|u| plane.reach_of(u, neighbours, &mut near)).collect();
        plane.longest_reach = plane.reach.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        plane
    }

    fn squared_distance(&self, u: u32, v: u32) -> f32 {
        let ([x, y], [p, q]) = (self.points[u as usize], self.points[v as usize]);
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
                let reach = near.select_nth_unstable_by_key(neighbours, |(distance, _)| distance.to_bits()).1.0;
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

    fn edge(&self, family: Family, u: u32, v: u32) -> Edge {
        let squared = f64::from(self.squared_distance(u, v));
        let weight = match family {
            Family::GeometricSharp => (-squared * self.points.len() as f64).exp().max(f64::MIN_POSITIVE),
            _ => whole_weight(1.0 - (squared / f64::from(self.longest_reach)).sqrt()),
        };
        Edge::new(self.labels[u as usize], self.labels[v as usize], weight)
    }
}

/// The row or column of the grid that a coordinate falls in.
fn band(coordinate: f32, side: usize) -> usize {
    ((f64::from(coordinate) * side as f64) as usize).min(side - 1)
}
