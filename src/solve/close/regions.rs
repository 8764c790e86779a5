//! Cuts the core into regions that fit the cache, so that every worker has some to search.
//!
//! The edges between regions are left out. The check then finds those that are uncovered, and mends the seams by raising
//! prices. That costs little of the gap if few edges are cut. No worker ever holds the whole core.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::cells::{self, Border};
use super::core::{Picks, SlackRank};
use super::part::Part;
use crate::Error;
use crate::blossom::Snapshot;
use crate::graph::{Edge, NONE, Vertex, prefix_sums};
use crate::matching::Matching;
use crate::runtime::{Array, View, Worker, wire};
use crate::solve::local::LocalGraph;

/// A region has about so many vertices, and a graph of under two is not cut.
const REGION_VERTICES: usize = 1 << 14;

/// The regions are of no use if they cut more than this share of the edges, as a multiple of ε.
const MOST_CUT: f64 = 6.0;

pub struct Regions {
    /// Each region's vertices, a cell at a time.
    members: Vec<Array<Vertex>>,
    seats: Vec<Seat>,
}

/// What is needed of the far end of an edge, in one place in memory.
#[derive(Clone, Copy, Default)]
struct Seat {
    region: u32,
    /// Its number in the region.
    number: Vertex,
    cutoff: SlackRank,
}

wire! {
    struct Neighbourhoods {
        borders: Array<Border>,
        cutoffs: Array<SlackRank>,
        picked: usize,
    }
}

impl Regions {
    /// Regions that keep pairs together, unless they would cut too much for `epsilon`. O(n), mostly spread over the workers.
    pub fn find(
        worker: &mut Worker,
        graph: &LocalGraph,
        picks: &Picks,
        matching: &View<Matching>,
        epsilon: f64,
    ) -> Result<Option<Arc<Self>>, Error> {
        if graph.facts.vertices < 2 * REGION_VERTICES {
            return Ok(None);
        }
        let Some((cells, borders)) = cells::find(worker, graph, picks, matching)? else { return Ok(None) };
        let own = Neighbourhoods { borders, cutoffs: picks.cutoffs.clone(), picked: picks.len() };
        worker.replicate(own, |all| {
            let map = CellMap::new(&cells, &all);
            let (region_of, order) = map.grow_regions();
            let picked: usize = all.iter().map(|part| part.picked).sum();
            let is_useful = map.cut(&region_of) as f64 <= MOST_CUT * epsilon * picked as f64;
            is_useful.then(|| Arc::new(Self::seat(&map, &region_of, &order, &all)))
        })
    }

    /// Numbers the vertices of each region, in the `order` of their cells.
    fn seat(map: &CellMap, region_of: &[u32], order: &[u32], all: &[Neighbourhoods]) -> Self {
        let mut members = vec![Vec::new(); order.last().map_or(0, |&last| region_of[last as usize] as usize + 1)];
        let mut next = vec![0; order.len()];
        for &cell in order {
            let region = &mut members[region_of[cell as usize] as usize];
            next[cell as usize] = region.len() as Vertex;
            region.resize(region.len() + map.sizes[cell as usize], NONE);
        }
        let cutoffs = all.iter().flat_map(|part| part.cutoffs.iter().copied());
        let seat = |((v, &cell), cutoff): ((Vertex, &u32), SlackRank)| {
            let seat = Seat { region: region_of[cell as usize], number: next[cell as usize], cutoff };
            next[cell as usize] += 1;
            members[seat.region as usize][seat.number as usize] = v;
            seat
        };
        let seats = (0..).zip(&map.cell_of).zip(cutoffs).map(seat).collect();
        Self { members: members.into_iter().map(Array::from).collect(), seats }
    }

    /// Sends each picked edge to the worker of its region, and gives this worker's regions with their members.
    pub fn deal(
        self: Arc<Self>,
        worker: &mut Worker,
        picks: Picks,
        prices: &[f64],
        dual: impl Fn(f64) -> i128,
        matching: &Matching,
    ) -> Result<(Vec<Part>, Vec<Array<Vertex>>), Error> {
        let peers = worker.peers();
        let mut edges = vec![Vec::new(); self.members.len()];
        for (edge, rank) in picks.fetching(&self.seats) {
            let [near, far] = [edge.u, edge.v].map(|v| self.seats[v as usize]);
            // An edge that both ends pick is taken from the lesser.
            if near.region == far.region && (edge.u < edge.v || rank >= far.cutoff) {
                edges[near.region as usize].push(Edge::new(near.number, far.number, edge.weight));
            }
        }
        drop(picks);
        // Each exchange brings every worker one more region.
        edges.resize(edges.len().next_multiple_of(peers), Vec::new());
        let mut parts = Vec::new();
        for (turn, edges) in edges.chunks_mut(peers).enumerate() {
            let received =
                worker.all_to_all(edges.iter_mut().map(|edges| Array::from(std::mem::take(edges))).collect())?;
            let index = turn * peers + worker.index();
            let Some(members) = self.members.get(index) else { continue };
            let number = |v: Vertex| self.seats.get(v as usize).map_or(NONE, |seat| seat.number);
            // These look-ups have loops of their own, so that their waits for memory overlap.
            let mates: Vec<Vertex> = members.iter().map(|&v| matching.mate(v)).collect();
            let own_prices: Vec<f64> = members.iter().map(|&v| prices[v as usize]).collect();
            let state = Snapshot {
                duals: own_prices.into_iter().map(&dual).collect(),
                mates: mates.into_iter().map(number).collect(),
                ..Snapshot::default()
            };
            let edges = received.iter().map(|edges| &**edges).collect::<Vec<_>>().concat();
            parts.push(Part { index, worker: worker.index(), edges, fresh: 0, state });
        }
        let members = parts.iter().map(|part| self.members[part.index].clone()).collect();
        Ok((parts, members))
    }
}

/// The graph whose vertices are the cells, numbered from 0.
struct CellMap {
    cell_of: Vec<u32>,
    sizes: Vec<usize>,
    /// Each cell's neighbours, with how many edges lead there.
    starts: Vec<usize>,
    neighbours: Vec<(u32, u32)>,
}

impl CellMap {
    fn new(names: &[Vertex], all: &[Neighbourhoods]) -> Self {
        let mut numbers = vec![NONE; names.len()];
        let mut sizes = Vec::new();
        let number = |&name: &Vertex| {
            let number = &mut numbers[name as usize];
            if *number == NONE {
                *number = sizes.len() as u32;
                sizes.push(0);
            }
            sizes[*number as usize] += 1;
            *number
        };
        let cell_of = names.iter().map(number).collect();
        let borders = all
            .iter()
            .flat_map(|part| part.borders.iter())
            .map(|border| (border.cells.map(|name| numbers[name as usize]), border.edges));
        let arcs = borders.flat_map(|([a, b], edges)| [(a, b, edges), (b, a, edges)]);
        let mut starts = vec![0; sizes.len() + 2];
        arcs.clone().for_each(|(from, ..)| starts[from as usize + 2] += 1);
        prefix_sums(&mut starts);
        let mut neighbours = vec![(0, 0); starts[sizes.len() + 1]];
        for (from, to, edges) in arcs {
            neighbours[starts[from as usize + 1]] = (to, edges);
            starts[from as usize + 1] += 1;
        }
        Self { cell_of, sizes, starts, neighbours }
    }

    fn neighbours(&self, cell: u32) -> &[(u32, u32)] {
        &self.neighbours[self.starts[cell as usize]..self.starts[cell as usize + 1]]
    }

    /// Each cell's region, and the cells in the order in which they joined. A region grows by the cell that has the
    /// greatest share of its border with it. That does not depend on the order in which the borders are listed.
    fn grow_regions(&self) -> (Vec<u32>, Vec<u32>) {
        let cells = 0..self.sizes.len() as u32;
        let border: Vec<u64> =
            cells.clone().map(|cell| self.neighbours(cell).iter().map(|&(_, edges)| u64::from(edges)).sum()).collect();
        let mut shared = vec![0; cells.len()];
        let mut region_of = vec![NONE; cells.len()];
        let mut order = Vec::with_capacity(cells.len());
        let mut waiting = BinaryHeap::new();
        let mut region = 0;
        let mut size = 0;
        let mut unplaced = cells;
        loop {
            let nearest = std::iter::from_fn(|| waiting.pop()).map(|(_, cell)| cell);
            let Some(cell) = nearest.chain(&mut unplaced).find(|&cell| region_of[cell as usize] == NONE) else { break };
            // A cell that is nearly enclosed still joins a region that is full.
            let is_enclosed = 2 * shared[cell as usize] > border[cell as usize] && size < 2 * REGION_VERTICES;
            if size >= REGION_VERTICES && !is_enclosed {
                waiting.clear();
                region += 1;
                size = 0;
            }
            region_of[cell as usize] = region;
            order.push(cell);
            size += self.sizes[cell as usize];
            for &(other, edges) in self.neighbours(cell).iter().filter(|(other, _)| region_of[*other as usize] == NONE)
            {
                shared[other as usize] += u64::from(edges);
                waiting.push(((shared[other as usize] << 16) / border[other as usize], other));
            }
        }
        (region_of, order)
    }

    /// How many picked edges join two regions.
    fn cut(&self, region_of: &[u32]) -> u64 {
        let leaving = |cell: u32| {
            self.neighbours(cell).iter().filter(move |(other, _)| region_of[*other as usize] > region_of[cell as usize])
        };
        (0..self.sizes.len() as u32).flat_map(leaving).map(|&(_, edges)| u64::from(edges)).sum()
    }
}
