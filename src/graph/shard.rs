//! One worker's share of the edges: the sorted neighbour lists of the vertices that it owns.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::{ArcCounts, Edge, Objective, Parallel, Vertex, prefix_sums};

/// Values are fetched so many rows ahead, and for at most so many neighbours, as more would only evict each other.
const ROWS_AHEAD: usize = 3;
const MOST_FETCHED: usize = 64;

/// Neighbour lists for a range of vertices. Each edge of the graph is in the lists of both its ends.
#[derive(Clone, Debug, Default)]
pub struct Shard {
    first: Vertex,
    offsets: Vec<usize>,
    targets: Vec<Vertex>,
    weights: Vec<f64>,
}

impl Shard {
    pub fn owned(&self) -> Range<Vertex> {
        self.first..self.first + self.offsets.len().saturating_sub(1) as Vertex
    }

    /// How many entries the lists have: two for an edge with both ends here, one for an edge that leaves.
    pub fn arcs(&self) -> usize {
        self.targets.len()
    }

    /// The neighbours of an owned vertex in order, and the weights of the edges to them.
    #[inline]
    pub fn row(&self, v: Vertex) -> (&[Vertex], &[f64]) {
        let local = (v - self.first) as usize;
        let span = self.offsets[local]..self.offsets[local + 1];
        (&self.targets[span.clone()], &self.weights[span])
    }

    /// Starts to fetch what `values` holds for the neighbours of a vertex a little after `v`. A pass over the rows that
    /// calls this never waits for memory.
    #[inline]
    pub fn fetch_ahead<T>(&self, v: Vertex, values: &[T]) {
        let later = (v - self.first) as usize + ROWS_AHEAD;
        if let Some(&[start, end]) = self.offsets.get(later..later + 2) {
            for &target in self.targets[start..end].iter().take(MOST_FETCHED) {
                prefetch_index(values, target as usize);
            }
        }
    }

    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.row(v).0.len()
    }

    #[inline]
    pub fn neighbours(&self, v: Vertex) -> impl Iterator<Item = (Vertex, f64)> + '_ {
        let (targets, weights) = self.row(v);
        targets.iter().copied().zip(weights.iter().copied())
    }

    /// The weights of all arcs.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The weight of the edge from an owned vertex `u` to `v`, if there is one.
    pub fn weight(&self, u: Vertex, v: Vertex) -> Option<f64> {
        let (targets, weights) = self.row(u);
        targets.binary_search(&v).ok().map(|at| weights[at])
    }

    /// The same lists with other weights, less the arcs that are then not positive. O(arcs).
    pub fn reweighed(&self, weigh: impl Fn(f64) -> f64) -> Self {
        let mut other = Self { first: self.first, offsets: vec![0], ..Self::default() };
        other.targets.reserve_exact(self.arcs());
        other.weights.reserve_exact(self.arcs());
        for u in self.owned() {
            for (v, weight) in self.neighbours(u).map(|(v, weight)| (v, weigh(weight))).filter(|arc| arc.1 > 0.0) {
                other.targets.push(v);
                other.weights.push(weight);
            }
            other.offsets.push(other.arcs());
        }
        other
    }

    /// The edges whose lesser end is owned. Over all shards, that is each edge once.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.owned().flat_map(|u| self.neighbours(u).filter(move |&(v, _)| u < v).map(move |(v, w)| Edge::new(u, v, w)))
    }
}

/// Arcs are first filed by bucket of vertices, then sorted a bucket at a time. A bucket of this many fits the cache.
const BUCKET_ARCS: usize = 1 << 15;
/// Filing writes to every bucket at once, which is slow with many more than this.
const MAX_BUCKETS: usize = 1 << 10;

/// Builds a [`Shard`] in place from arcs in any order, in 14 bytes an arc.
pub struct ShardBuilder {
    shard: Shard,
    /// Each arc's source, counted from its bucket's first vertex.
    sources: Vec<u16>,
    buckets: Vec<Bucket>,
    bucket_of_cell: Vec<u32>,
    shift: u32,
}

struct Bucket {
    vertices: Range<Vertex>,
    arcs: Range<usize>,
}

impl ShardBuilder {
    /// Makes room for exactly the arcs that `counts` counts in `owned`, which must be whole cells.
    pub fn new(counts: &ArcCounts, owned: Range<Vertex>) -> Self {
        let cells = if owned.is_empty() { 0..0 } else { counts.cell(owned.start)..counts.cell(owned.end - 1) + 1 };
        let total = counts.arcs[cells.clone()].iter().sum::<u64>() as usize;
        let full = BUCKET_ARCS.max(total / MAX_BUCKETS);
        let mut buckets = Vec::<Bucket>::new();
        let mut bucket_of_cell = Vec::new();
        let mut filed = 0;
        for cell in cells {
            let start = counts.first(cell);
            let end = counts.first(cell + 1);
            match buckets.last_mut() {
                Some(last) if filed - last.arcs.start < full && end - last.vertices.start <= 1 << u16::BITS => {
                    last.vertices.end = end;
                }
                _ => buckets.push(Bucket { vertices: start..end, arcs: filed..filed }),
            }
            bucket_of_cell.push(buckets.len() as u32 - 1);
            filed += counts.arcs[cell] as usize;
        }
        let offsets = Vec::with_capacity(owned.len() + 1);
        let shard = Shard { first: owned.start, offsets, targets: vec![0; total], weights: vec![0.0; total] };
        Self { shard, sources: vec![0; total], buckets, bucket_of_cell, shift: counts.shift }
    }

    /// Files each arc from the owned vertex `arc.u` to `arc.v`.
    pub fn extend(&mut self, arcs: &[Edge]) {
        // Plain slices stay in registers, where fields of `self` would be read again after each write.
        let Self { shard: Shard { first, targets, weights, .. }, sources, buckets, bucket_of_cell, shift } = self;
        let (first, shift) = (*first, *shift);
        let (buckets, bucket_of_cell) = (&mut buckets[..], &bucket_of_cell[..]);
        let (sources, targets, weights) = (&mut sources[..], &mut targets[..], &mut weights[..]);
        for arc in arcs {
            let cell = (arc.u - first) >> shift;
            let bucket = &mut buckets[bucket_of_cell[cell as usize] as usize];
            let at = bucket.arcs.end;
            bucket.arcs.end += 1;
            sources[at] = (arc.u - bucket.vertices.start) as u16;
            targets[at] = arc.v;
            weights[at] = arc.weight;
        }
    }

    /// Sorts the lists, merges parallel edges, and drops those that then cannot help the `objective`.
    pub fn finish(self, parallel: Parallel, objective: Objective) -> Shard {
        let is_kept = |weight: f64| weight > 0.0 || objective.counts_pairs();
        let Self { mut shard, sources, buckets, .. } = self;
        let mut ends = Vec::new();
        let mut sorted = Vec::new();
        let mut listings = Vec::new();
        let mut kept = 0;
        shard.offsets.push(0);
        for bucket in buckets {
            // A counting sort takes the bucket's arcs out by source, and its rows then go back in place.
            ends.clear();
            ends.resize(bucket.vertices.len() + 1, 0);
            for &source in &sources[bucket.arcs.clone()] {
                ends[source as usize + 1] += 1;
            }
            prefix_sums(&mut ends);
            sorted.resize(bucket.arcs.len(), (0, 0.0));
            for at in bucket.arcs {
                let end = &mut ends[sources[at] as usize];
                sorted[*end] = (shard.targets[at], shard.weights[at]);
                *end += 1;
            }
            let mut start = 0;
            for &end in &ends[..bucket.vertices.len()] {
                let row = &mut sorted[start..end];
                let targets = &mut shard.targets[kept..];
                let weights = &mut shard.weights[kept..];
                kept += if place_short(row, is_kept, targets, weights) {
                    row.len()
                } else {
                    place_merged(row, parallel, is_kept, &mut listings, targets, weights)
                };
                shard.offsets.push(kept);
                start = end;
            }
        }
        shard.targets.truncate(kept);
        shard.weights.truncate(kept);
        shard.targets.shrink_to_fit();
        shard.weights.shrink_to_fit();
        shard
    }
}

/// Writes a row in order, with each neighbour once and only if its weight `is_kept`. Gives how many there are.
fn place_merged(
    row: &mut [(Vertex, f64)],
    parallel: Parallel,
    is_kept: impl Fn(f64) -> bool,
    listings: &mut Vec<f64>,
    targets: &mut [Vertex],
    weights: &mut [f64],
) -> usize {
    row.sort_unstable_by_key(|&(target, _)| target);
    let mut kept = 0;
    for same in row.chunk_by(|a, b| a.0 == b.0) {
        let (target, mut weight) = same[0];
        if same.len() > 1 {
            listings.clear();
            listings.extend(same.iter().map(|&(_, weight)| weight));
            weight = parallel.combine(listings);
        }
        if is_kept(weight) {
            targets[kept] = target;
            weights[kept] = weight;
            kept += 1;
        }
    }
    kept
}

/// Up to this length, counting the lesser targets is quicker than a sort, whose branches cannot be predicted.
const SHORT_ROW: usize = 32;

/// Writes a short row in order, unless it has an arc to merge or to drop. Tells whether it did.
#[inline]
fn place_short(
    row: &[(Vertex, f64)],
    is_kept: impl Fn(f64) -> bool,
    targets: &mut [Vertex],
    weights: &mut [f64],
) -> bool {
    if row.len() > SHORT_ROW {
        return false;
    }
    // An arc's place is the count of lesser targets. It is found for eight arcs at once, which vectorises.
    let mut keys = [i32::MAX; SHORT_ROW];
    let mut places = [0u32; SHORT_ROW];
    for (key, &(target, _)) in keys.iter_mut().zip(row) {
        *key = target as i32;
    }
    let eights = keys.as_chunks::<8>().0.iter().zip(places.as_chunks_mut::<8>().0);
    for (keys, places) in eights.take(row.len().div_ceil(8)) {
        for &(target, _) in row {
            for (place, &key) in places.iter_mut().zip(keys) {
                *place += u32::from((target as i32) < key);
            }
        }
    }
    // Two arcs to one target take the same place, and leave another empty.
    let mut taken = 0u64;
    let mut are_kept = true;
    for (&(target, weight), &place) in row.iter().zip(&places) {
        targets[place as usize] = target;
        weights[place as usize] = weight;
        taken |= 1 << place;
        are_kept &= is_kept(weight);
    }
    are_kept && taken == (1 << row.len()) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shard(parallel: Parallel) -> Vec<Edge> {
        let listed = [(2, 0, 1.0), (0, 1, 5.0), (0, 2, 3.0), (1, 0, -6.0), (2, 1, 2.0)];
        let arcs: Vec<Edge> = listed.iter().flat_map(|&(u, v, w)| [Edge::new(u, v, w), Edge::new(v, u, w)]).collect();
        let mut counts = ArcCounts::new(4);
        arcs.iter().for_each(|arc| counts.arcs[arc.u as usize] += 1);
        let mut builder = ShardBuilder::new(&counts, 0..4);
        builder.extend(&arcs);
        builder.finish(parallel, Objective::MaxWeight).edges().collect()
    }

    #[test]
    fn parallel_edges_are_merged_whatever_their_direction() {
        assert_eq!(shard(Parallel::Max), [Edge::new(0, 1, 5.0), Edge::new(0, 2, 3.0), Edge::new(1, 2, 2.0)]);
        assert_eq!(shard(Parallel::Sum), [Edge::new(0, 2, 4.0), Edge::new(1, 2, 2.0)]);
    }
}
