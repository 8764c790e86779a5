//! Points, every pair of which is an edge that costs their distance.

use std::ops::Range;

use super::metric::{Distance, Metric, on_sphere};
use super::tree::{KdTree, squared_distance};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::{Vertex, check_vertex_count};

/// Squares of coordinates up to this can be added up. Distances that are rounded to integers must be far smaller.
const LARGEST_COORDINATE: f64 = 1e150;
const LARGEST_ROUNDED_COORDINATE: f64 = 1e14;

/// What it costs to pair two points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointOptions {
    /// How distances are measured.
    pub metric: Metric,
    /// Whether each coordinate is divided by its sample standard deviation over all points, of both sides.
    pub standardize: bool,
    /// Points that are further apart than this are never paired.
    pub max_distance: Option<f64>,
}

impl PointOptions {
    /// Refuses options that make no sense for points of so many `dimensions`.
    pub(crate) fn check(&self, dimensions: usize) -> Result<(), Error> {
        let on_earth = Setting::Metric.set_to("great-circle");
        let cause = match self.metric {
            _ if dimensions == 0 => "a point needs at least one coordinate".into(),
            _ if self.max_distance.is_some_and(|limit| limit.is_nan() || limit < 0.0) => {
                message![Setting::MaxDistance, " must be at least 0"]
            }
            Metric::GreatCircle if dimensions != 2 => {
                message![on_earth, " needs a latitude and a longitude, in that order"]
            }
            Metric::GreatCircle if self.standardize => message![on_earth, " cannot go with ", Setting::Standardize],
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::InvalidOption, cause))
    }
}

/// The vertices are numbered in the order of a tree for each side, so that near points are near in memory.
#[derive(Clone, Debug)]
pub struct Points {
    /// One, or one for each side.
    pub trees: Vec<KdTree>,
    /// Each vertex's place among the points as they were given.
    pub order: Vec<Vertex>,
    pub distance: Distance,
    /// It is infinite if there is none.
    pub max_distance: f64,
}

impl Points {
    /// `coordinates` has a point at a time, and those of the second side from `first_column` on, if there is one.
    /// `blame` adds to an error which point is at fault. O(n log n).
    pub fn new(
        mut coordinates: Vec<f64>,
        mut dimensions: usize,
        first_column: Option<usize>,
        (distance, options): (Distance, &PointOptions),
        blame: impl Fn(usize, String) -> Error,
    ) -> Result<Self, Error> {
        options.check(dimensions)?;
        check_vertex_count(coordinates.len() / dimensions)?;
        for (index, point) in coordinates.chunks_exact(dimensions).enumerate() {
            fault(point, distance).map_or(Ok(()), |cause| Err(blame(index, cause)))?;
        }
        if options.standardize {
            standardize(&mut coordinates, dimensions);
        }
        if distance == Distance::Plain(Metric::Cosine) {
            coordinates.chunks_exact_mut(dimensions).for_each(normalize);
        }
        if distance.is_spherical() {
            coordinates = coordinates.chunks_exact(2).flat_map(|point| on_sphere(point[0], point[1])).collect();
            dimensions = 3;
        }
        let mut points = Self {
            trees: Vec::new(),
            order: Vec::new(),
            distance,
            max_distance: options.max_distance.unwrap_or(f64::INFINITY),
        };
        let (rows, columns) = coordinates.split_at(first_column.map_or(coordinates.len(), |first| first * dimensions));
        for side in [rows].into_iter().chain(first_column.map(|_| columns)) {
            let (tree, order) = KdTree::new(side, dimensions);
            let first = points.order.len() as Vertex;
            points.order.extend(order.into_iter().map(|index| first + index));
            points.trees.push(tree);
        }
        Ok(points)
    }

    /// The vertices of each side. Without sides, both are all of them.
    pub fn sides(&self) -> [Range<Vertex>; 2] {
        let rows = 0..self.trees[0].len() as Vertex;
        let columns = if self.trees.len() == 1 { rows.clone() } else { rows.end..self.order.len() as Vertex };
        [rows, columns]
    }

    #[inline]
    pub fn point(&self, v: Vertex) -> &[f64] {
        match (v as usize).checked_sub(self.trees[0].len()) {
            None => self.trees[0].point(v as usize),
            Some(place) => self.trees[1].point(place),
        }
    }

    /// What it costs to pair points that are `squared` apart. It is infinite if they are too far apart.
    #[inline(always)]
    pub fn cost_of(&self, squared: f64) -> f64 {
        self.within_reach(self.distance.of(squared))
    }

    /// No pair that is `squared` apart or more costs less than this.
    #[inline(always)]
    pub fn least_cost(&self, squared: f64) -> f64 {
        self.within_reach(self.distance.at_least(squared))
    }

    #[inline(always)]
    pub fn within_reach(&self, distance: f64) -> f64 {
        if distance <= self.max_distance { distance } else { f64::INFINITY }
    }

    #[inline]
    pub fn cost(&self, u: Vertex, v: Vertex) -> f64 {
        self.cost_of(squared_distance(self.point(u), self.point(v)))
    }

    /// Whether every distance is an integer of at most 2⁵³.
    pub fn are_whole(&self) -> bool {
        !matches!(self.distance, Distance::Plain(_))
    }
}

fn fault(point: &[f64], distance: Distance) -> Option<String> {
    let largest = if matches!(distance, Distance::Plain(_)) { LARGEST_COORDINATE } else { LARGEST_ROUNDED_COORDINATE };
    Some(match point.iter().find(|coordinate| coordinate.is_nan() || coordinate.abs() > largest) {
        Some(missing) if missing.is_nan() => "a coordinate is missing; fill it in, or leave the point out".into(),
        Some(huge) => format!("the coordinate {huge:e} is beyond the limit of {largest:e}"),
        None if distance == Distance::Plain(Metric::GreatCircle) && point[0].abs() > 90.0 => {
            format!("the latitude {} is not from -90 to 90; the latitude comes first, and then the longitude", point[0])
        }
        None if distance == Distance::Plain(Metric::Cosine) && point.iter().all(|&coordinate| coordinate == 0.0) => {
            "a vector of zeros has no direction, and so no cosine; leave it out".into()
        }
        None => return None,
    })
}

/// Divides each coordinate by its sample standard deviation. One that never varies stays as it is.
fn standardize(coordinates: &mut [f64], dimensions: usize) {
    let count = (coordinates.len() / dimensions) as f64;
    for dimension in 0..dimensions {
        let column = || coordinates.iter().skip(dimension).step_by(dimensions);
        let Some(&first) = column().next() else { return };
        // Measured from one of its own values, a constant column has no deviation at all, not even of rounding.
        let mean = column().map(|value| value - first).sum::<f64>() / count;
        let squares: f64 = column().map(|value| (value - first - mean).powi(2) / (count - 1.0)).sum();
        if squares > 0.0 {
            coordinates.iter_mut().skip(dimension).step_by(dimensions).for_each(|value| *value /= squares.sqrt());
        }
    }
}

fn normalize(vector: &mut [f64]) {
    // Dividing by the largest coordinate first keeps the squares in range.
    let largest = vector.iter().fold(0.0, |largest, coordinate| coordinate.abs().max(largest));
    vector.iter_mut().for_each(|coordinate| *coordinate /= largest);
    let length = vector.iter().map(|coordinate| coordinate * coordinate).sum::<f64>().sqrt();
    vector.iter_mut().for_each(|coordinate| *coordinate /= length);
}
