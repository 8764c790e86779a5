//! One worker's share of the edges: the sorted neighbour lists of the vertices that it owns.

use std::ops::Range;

use super::{Census, Edge, Parallel, Vertex};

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
    /// Makes room for exactly the arcs that `census` counts in `owned`, which must be whole cells.
    pub fn new(census: &Census, owned: Range<Vertex>) -> Self {
        let cells = if owned.is_empty() { 0..0 } else { census.cell(owned.start)..census.cell(owned.end - 1) + 1 };
        let total = census.arcs[cells.clone()].iter().sum::<u64>() as usize;
        let full = BUCKET_ARCS.max(total / MAX_BUCKETS);
        let (mut buckets, mut bucket_of_cell, mut filed) = (Vec::<Bucket>::new(), Vec::new(), 0);
        for cell in cells {
            let (start, end) = (census.first(cell), census.first(cell + 1));
            match buckets.last_mut() {
                Some(last) if filed - last.arcs.start < full && end - last.vertices.start <= 1 << u16::BITS => {
                    last.vertices.end = end;
                }
                _ => buckets.push(Bucket { vertices: start..end, arcs: filed..filed }),
            }
            bucket_of_cell.push(buckets.len() as u32 - 1);
            filed += census.arcs[cell] as usize;
        }
        let offsets = Vec::with_capacity(owned.len() + 1);
        let shard = Shard { first: owned.start, offsets, targets: vec![0; total], weights: vec![0.0; total] };
        Self { shard, sources: vec![0; total], buckets, bucket_of_cell, shift: census.shift }
    }

    /// Files each arc from the owned vertex `arc.u` to `arc.v`.
    pub fn extend(&mut self, arcs: &[Edge]) {
        let (first, shift, bucket_of_cell) = (self.shard.first, self.shift, &self.bucket_of_cell[..]);
        let (buckets, sources) = (&mut self.buckets[..], &mut self.sources[..]);
        let (targets, weights) = (&mut self.shard.targets[..], &mut self.shard.weights[..]);
        for arc in arcs {
            let bucket = &mut buckets[bucket_of_cell[((arc.u - first) >> shift) as usize] as usize];
            let at = bucket.arcs.end;
            bucket.arcs.end += 1;
            (sources[at], targets[at], weights[at]) = ((arc.u - bucket.vertices.start) as u16, arc.v, arc.weight);
        }
    }

    /// Sorts the lists, merges parallel edges, and drops those that are then not positive.
    pub fn finish(self, parallel: Parallel) -> Shard {
        let Self { mut shard, sources, buckets, .. } = self;
        let (mut ends, mut sorted, mut listings, mut kept) = (Vec::new(), Vec::new(), Vec::new(), 0);
        shard.offsets.push(0);
        for bucket in buckets {
            ends.clear();
            ends.resize(bucket.vertices.len() + 1, 0);
            sources[bucket.arcs.clone()].iter().for_each(|&source| ends[source as usize + 1] += 1);
            (1..ends.len()).for_each(|v| ends[v] += ends[v - 1]);
            sorted.resize(bucket.arcs.len(), (0, 0.0));
            for at in bucket.arcs {
                let end = &mut ends[sources[at] as usize];
                sorted[*end] = (shard.targets[at], shard.weights[at]);
                *end += 1;
            }
            let mut start = 0;
            for &end in &ends[..bucket.vertices.len()] {
                let row = &mut sorted[std::mem::replace(&mut start, end)..end];
                if place_short(row, &mut shard.targets[kept..], &mut shard.weights[kept..]) {
                    kept += row.len();
                    shard.offsets.push(kept);
                    continue;
                }
                row.sort_unstable_by_key(|&(target, _)| target);
                for same in row.chunk_by(|a, b| a.0 == b.0) {
                    let (target, mut weight) = same[0];
                    if same.len() > 1 {
                        listings.clear();
                        listings.extend(same.iter().map(|&(_, weight)| weight));
                        weight = parallel.combine(&mut listings);
                    }
                    if weight > 0.0 {
                        (shard.targets[kept], shard.weights[kept]) = (target, weight);
                        kept += 1;
                    }
                }
                shard.offsets.push(kept);
            }
        }
        shard.targets.truncate(kept);
        shard.weights.truncate(kept);
        shard.targets.shrink_to_fit();
        shard.weights.shrink_to_fit();
        shard
    }
}

/// Up to this length, counting the lesser targets is quicker than a sort, whose branches cannot be predicted.
const SHORT_ROW: usize = 32;

/// Writes a short row in order, unless it has an arc to merge or to drop. Tells whether it did.
#[inline]
fn place_short(row: &[(Vertex, f64)], targets: &mut [Vertex], weights: &mut [f64]) -> bool {
    if row.len() > SHORT_ROW {
        return false;
    }
    let (mut keys, mut places) = ([i32::MAX; SHORT_ROW], [0u32; SHORT_ROW]);
    keys.iter_mut().zip(row).for_each(|(key, &(target, _))| *key = target as i32);
    for (keys, places) in keys.as_chunks::<8>().0.iter().zip(places.as_chunks_mut::<8>().0).take(row.len().div_ceil(8))
    {
        for &(target, _) in row {
            places.iter_mut().zip(keys).for_each(|(place, &key)| *place += u32::from((target as i32) < key));
        }
    }
    let (mut taken, mut positive) = (0u64, true);
    for (&(target, weight), &place) in row.iter().zip(&places) {
        (targets[place as usize], weights[place as usize]) = (target, weight);
        (taken, positive) = (taken | 1 << place, positive & (weight > 0.0));
    }
    positive && taken == (1 << row.len()) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shard(parallel: Parallel) -> Vec<Edge> {
        let listed = [(2, 0, 1.0), (0, 1, 5.0), (0, 2, 3.0), (1, 0, -6.0), (2, 1, 2.0)];
        let arcs: Vec<Edge> = listed.iter().flat_map(|&(u, v, w)| [Edge::new(u, v, w), Edge::new(v, u, w)]).collect();
        let mut census = Census::new(4);
        arcs.iter().for_each(|arc| census.arcs[arc.u as usize] += 1);
        let mut builder = ShardBuilder::new(&census, 0..4);
        builder.extend(&arcs);
        builder.finish(parallel).edges().collect()
    }

    #[test]
    fn parallel_edges_are_merged_whatever_their_direction() {
        assert_eq!(shard(Parallel::Max), [Edge::new(0, 1, 5.0), Edge::new(0, 2, 3.0), Edge::new(1, 2, 2.0)]);
        assert_eq!(shard(Parallel::Sum), [Edge::new(0, 2, 4.0), Edge::new(1, 2, 2.0)]);
    }
}
