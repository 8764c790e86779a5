//! Graphs of random points, whose edges are found all at once.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::draws::{Draw, fraction, whole_weight};
use super::family::Family;
use super::recipe::Recipe;
use crate::graph::Vertex;
use crate::graph::hash::mix;
use crate::space::{KdTree, squared_distance};

/// A cost counts in thousandths of the usual distance between neighbours.
const COST_UNITS: f64 = 1000.0;

/// Joining each point to its k nearest gives about this many times k edges a point, as not all choices are mutual.
const EDGES_PER_NEIGHBOUR: f64 = 0.6;

/// A cluster has so many points on average, and is this share of the distance between clusters wide.
const CLUSTER_POINTS: usize = 50;
const CLUSTER_WIDTH: f64 = 0.1;

/// Two points, and the squared distance between them.
type Near = (Vertex, Vertex, f64);

pub fn edges(recipe: Recipe) -> Vec<(Vertex, Vertex, f64)> {
    let Recipe { family, vertices, seed, .. } = recipe;
    let dimensions = if family == Family::SixDimensions { 6 } else { 2 };
    let draw = |index: usize| fraction(mix(Draw::Pairs.salt(seed), index as u64));
    let coordinate =
        |index: usize| if family == Family::Clustered { clustered(index, vertices, draw) } else { draw(index) };
    let points: Vec<f64> = (0..vertices * dimensions).map(coordinate).collect();

    let neighbours = ((recipe.edges as f64 / vertices as f64 / EDGES_PER_NEIGHBOUR).round() as usize).max(1);
    let mut pairs = match family {
        Family::Delaunay => delaunay(&points),
        Family::TwoClouds => {
            let (rows, columns) = points.split_at(vertices / 2 * dimensions);
            let first_column = (vertices / 2) as Vertex;
            let mut pairs = nearest((rows, 0), (columns, first_column), dimensions, neighbours);
            pairs.extend(like_places(rows, columns));
            pairs.extend(nearest((columns, first_column), (rows, 0), dimensions, neighbours));
            pairs
        }
        _ => nearest((&points, 0), (&points, 0), dimensions, neighbours + 1),
    };
    pairs.retain(|(u, v, _)| u != v);
    pairs.sort_unstable_by_key(|&(u, v, _)| (u, v));
    pairs.dedup_by_key(|&mut (u, v, _)| (u, v));

    let longest = pairs.iter().map(|pair| pair.2).fold(f64::MIN_POSITIVE, f64::max);
    for (_, _, squared) in &mut pairs {
        *squared = match family {
            Family::Delaunay | Family::TwoClouds => (COST_UNITS * (*squared * vertices as f64).sqrt()).floor() + 1.0,
            _ => whole_weight(1.0 - (*squared / longest).sqrt()),
        };
    }
    if recipe.shuffle {
        pairs.shuffle(&mut Pcg64Mcg::seed_from_u64(Draw::Order.salt(seed)));
    }
    pairs
}

/// The coordinate at `index` of points in the plane that crowd round random centres.
fn clustered(index: usize, vertices: usize, draw: impl Fn(usize) -> f64) -> f64 {
    let clusters = vertices.div_ceil(CLUSTER_POINTS);
    let [point, dimension] = [index / 2, index % 2];
    let cluster = (draw(8 * point) * clusters as f64) as usize;
    let centre = draw(8 * (vertices + cluster) + dimension);
    let offset: f64 = (0..3).map(|term| draw(8 * point + 1 + 3 * dimension + term) - 0.5).sum();
    centre + offset * CLUSTER_WIDTH / (clusters as f64).sqrt()
}

/// Each of the points `from` with its `count` nearest among `to`. Both come with the vertex of their first point.
fn nearest(from: (&[f64], Vertex), to: (&[f64], Vertex), dimensions: usize, count: usize) -> Vec<Near> {
    let (sources, source_order) = KdTree::new(from.0, dimensions);
    let (targets, target_order) = KdTree::new(to.0, dimensions);
    let mut pairs = Vec::new();
    let mut found = Vec::new();
    for (place, index) in source_order.into_iter().enumerate() {
        targets.nearest(sources.point(place), count, 0, &mut found);
        let u = from.1 + index;
        let ordered = |v: Vertex, squared| (u.min(v), u.max(v), squared);
        pairs.extend(found.iter().map(|&(squared, place)| ordered(to.1 + target_order[place], squared)));
    }
    pairs
}

/// A perfect matching between two sets of points in the plane, which nearest neighbours alone seldom hold.
fn like_places(rows: &[f64], columns: &[f64]) -> Vec<Near> {
    let [(row_tree, row_order), (column_tree, column_order)] = [rows, columns].map(|points| KdTree::new(points, 2));
    let squared = |place| squared_distance(row_tree.point(place), column_tree.point(place));
    (0..row_order.len())
        .map(|place| (row_order[place], row_order.len() as Vertex + column_order[place], squared(place)))
        .collect()
}

fn delaunay(points: &[f64]) -> Vec<Near> {
    let points: Vec<_> = points.chunks_exact(2).map(|point| delaunator::Point { x: point[0], y: point[1] }).collect();
    let triangulation = delaunator::triangulate(&points);
    let sides = triangulation.triangles.chunks_exact(3).flat_map(|at| [[at[0], at[1]], [at[1], at[2]], [at[2], at[0]]]);
    // Points on one line make no triangle, and have only a hull.
    let hull = triangulation.hull.windows(2).map(|at| [at[0], at[1]]);
    let near = |[u, v]: [usize; 2]| {
        let squared = (points[u].x - points[v].x).powi(2) + (points[u].y - points[v].y).powi(2);
        (u.min(v) as Vertex, u.max(v) as Vertex, squared)
    };
    sides.chain(hull).map(near).collect()
}
