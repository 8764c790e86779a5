//! A k-d tree. It is our own because closing keeps a price with each node, and no crate lets a search prune by that.

use std::ops::Range;

use crate::graph::hash::mix;

/// A leaf has at most so many points, and more than half as many.
const LEAF_POINTS: usize = 12;

/// One width comes close to another that is at most so many times as great.
const NEARLY_AS_WIDE: f64 = 1.8;

/// Node 1 is the root, and node i has the children 2i and 2i + 1, which halve its points. All leaves are equally deep.
#[derive(Clone, Debug)]
pub struct KdTree {
    dimensions: usize,
    /// The points' coordinates, a point at a time, in the order of the leaves.
    coordinates: Vec<f64>,
    /// Each node's least coordinates and then its greatest.
    boxes: Vec<f64>,
    first_leaf: usize,
}

/// Steers a walk through the tree. Distances are squared.
pub trait Seeker {
    /// Whether to go into `node`, none of whose points is nearer than `distance`.
    fn enters(&mut self, node: usize, distance: f64) -> bool;
    /// Meets the point at this `place` in the tree's order.
    fn meet(&mut self, place: usize, distance: f64);
}

/// The squared distance. Its terms are added in order, so it never falls below that to a box round either point.
#[inline(always)]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}

impl KdTree {
    /// The tree of these points, and the index among them of each point in its order. O(n log n).
    pub fn new(coordinates: &[f64], dimensions: usize) -> (Self, Vec<u32>) {
        let count = coordinates.len() / dimensions;
        let first_leaf = count.div_ceil(LEAF_POINTS).next_power_of_two();
        let mut tree = Self {
            dimensions,
            coordinates: coordinates.to_vec(),
            boxes: vec![0.0; 4 * first_leaf * dimensions],
            first_leaf,
        };
        let mut order: Vec<u32> = (0..count as u32).collect();
        let mut keys = Vec::new();
        for node in 1..tree.nodes() {
            let places = tree.places(node);
            let dimension = tree.fit_box(node);
            if tree.is_leaf(node) {
                continue;
            }
            keys.clear();
            keys.extend(places.clone().map(|place| (tree.point(place)[dimension], order[place])));
            let middle = tree.places(2 * node).len();
            keys.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for (place, &(_, index)) in places.zip(&keys) {
                order[place] = index;
                let point = &coordinates[index as usize * dimensions..][..dimensions];
                tree.coordinates[place * dimensions..][..dimensions].copy_from_slice(point);
            }
        }
        (tree, order)
    }

    /// Sets the box of `node`, and gives the dimension to split it in. That is the widest, unless the one whose turn
    /// it is comes close, so that like clouds of points are split alike.
    fn fit_box(&mut self, node: usize) -> usize {
        let dimensions = self.dimensions;
        let places = self.places(node);
        let (least, greatest) = self.boxes[2 * node * dimensions..][..2 * dimensions].split_at_mut(dimensions);
        least.fill(f64::INFINITY);
        greatest.fill(f64::NEG_INFINITY);
        for point in self.coordinates[places.start * dimensions..places.end * dimensions].chunks_exact(dimensions) {
            for ((least, greatest), &coordinate) in least.iter_mut().zip(&mut *greatest).zip(point) {
                *least = least.min(coordinate);
                *greatest = greatest.max(coordinate);
            }
        }
        let width = |dimension: &usize| greatest[*dimension] - least[*dimension];
        let widest = (0..dimensions).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let in_turn = node.ilog2() as usize % dimensions;
        if width(&widest) > NEARLY_AS_WIDE * width(&in_turn) { widest } else { in_turn }
    }

    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    #[inline]
    pub fn point(&self, place: usize) -> &[f64] {
        &self.coordinates[place * self.dimensions..][..self.dimensions]
    }

    /// One more than the last node.
    pub fn nodes(&self) -> usize {
        2 * self.first_leaf
    }

    #[inline]
    pub fn is_leaf(&self, node: usize) -> bool {
        node >= self.first_leaf
    }

    /// The places of the points in `node`.
    #[inline]
    pub fn places(&self, node: usize) -> Range<usize> {
        let depth = node.ilog2();
        let boundary = |index: usize| ((index as u64 * self.len() as u64) >> depth) as usize;
        boundary(node - (1 << depth))..boundary(node + 1 - (1 << depth))
    }

    /// Walks the tree from `from`, nearer children first. `salt` decides between those that are equally near, so that
    /// not all of many coincident points meet the same few first.
    pub fn walk(&self, from: &[f64], salt: u64, seeker: &mut impl Seeker) {
        // With the number of dimensions known, the loops over them are unrolled.
        match *from {
            [x, y] => self.walk_from([x, y], salt, seeker),
            [x, y, z] => self.walk_from([x, y, z], salt, seeker),
            _ => self.walk_from(from, salt, seeker),
        }
    }

    fn walk_from(&self, from: impl AsRef<[f64]>, salt: u64, seeker: &mut impl Seeker) {
        let from = from.as_ref();
        let dimensions = from.len();
        let distance_to = |node: usize| {
            let (least, greatest) = self.boxes[2 * node * dimensions..][..2 * dimensions].split_at(dimensions);
            let gaps = from.iter().zip(least).zip(greatest).map(|((at, least), greatest)| {
                let gap = if least - at > at - greatest { least - at } else { at - greatest };
                if gap > 0.0 { gap } else { 0.0 }
            });
            gaps.fold(0.0, |sum, gap| sum + gap * gap)
        };
        let mut waiting = [(0, 0.0); u32::BITS as usize];
        waiting[0] = (1, distance_to(1));
        let mut count = usize::from(self.len() > 0);
        while count > 0 {
            count -= 1;
            let (node, distance) = waiting[count];
            if !seeker.enters(node, distance) {
                continue;
            }
            if self.is_leaf(node) {
                for place in self.places(node) {
                    seeker.meet(place, squared_distance(from, &self.coordinates[place * dimensions..][..dimensions]));
                }
                continue;
            }
            let [left, right] = [2 * node, 2 * node + 1].map(|child| (child, distance_to(child)));
            let is_left_first = left.1 < right.1 || left.1 == right.1 && mix(salt, node as u64) & 1 == 0;
            waiting[count..count + 2].copy_from_slice(&if is_left_first { [right, left] } else { [left, right] });
            count += 2;
        }
    }

    /// Fills `nearest` with the squared distances and places of the `count` points nearest to `from`, the nearest first.
    /// Gives how many points it met.
    pub fn nearest(&self, from: &[f64], count: usize, salt: u64, nearest: &mut Vec<(f64, usize)>) -> usize {
        nearest.clear();
        let mut seeker = Nearest { found: nearest, count, reach: f64::INFINITY, met: 0 };
        self.walk(from, salt, &mut seeker);
        seeker.met
    }
}

struct Nearest<'a> {
    found: &'a mut Vec<(f64, usize)>,
    count: usize,
    /// The distance of the last, once there are enough.
    reach: f64,
    met: usize,
}

impl Seeker for Nearest<'_> {
    #[inline]
    fn enters(&mut self, _: usize, distance: f64) -> bool {
        distance < self.reach
    }

    #[inline]
    fn meet(&mut self, place: usize, distance: f64) {
        self.met += 1;
        if distance >= self.reach {
            return;
        }
        self.found.truncate(self.count - 1);
        let at = self.found.iter().rposition(|&(other, _)| other <= distance).map_or(0, |nearer| nearer + 1);
        self.found.insert(at, (distance, place));
        if self.found.len() == self.count {
            self.reach = self.found[self.count - 1].0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn the_nearest_points_are_those_that_a_scan_finds() {
        for seed in 0..60 {
            let mut random = Random::new(seed);
            let dimensions = 1 + seed as usize % 5;
            let coordinates: Vec<f64> = (0..dimensions * random.below(200)).map(|_| random.below(9) as f64).collect();
            let (tree, order) = KdTree::new(&coordinates, dimensions);
            let points: Vec<&[f64]> = coordinates.chunks(dimensions).collect();
            assert!((0..tree.len()).all(|place| tree.point(place) == points[order[place] as usize]));
            let mut nearest = Vec::new();
            for point in &points {
                let mut all: Vec<f64> = points.iter().map(|other| squared_distance(point, other)).collect();
                all.sort_by(f64::total_cmp);
                tree.nearest(point, 7, seed, &mut nearest);
                assert!(nearest.iter().map(|near| near.0).eq(all.into_iter().take(7)), "seed {seed}");
            }
        }
    }
}
