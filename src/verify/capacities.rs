//! Checks pairs against capacities, and works out the bound that a certificate gives under them.

use foldhash::{HashMap, HashSet};

use super::certificate::{Bounds, ClaimedProof};
use super::exact;
use super::held::HeldGraph;
use super::judge::GainsSeen;
use super::named::NamedVertices;
use super::pairs::{PairSource, check_listed_weight};
use super::points::{Demand, uncovered_pairs};
use super::verdict::NoFinding;
use crate::graph::{Edge, Objective, Vertex, check_pair_total};
use crate::io::{Input, mentioned};
use crate::space::AllPairs;
use crate::{Error, ErrorKind};

/// A graph whose vertices have the same numbers in `named`, and in which each pair is one edge.
pub struct CapacityAudit<'a> {
    graph: &'a HeldGraph<'a>,
    objective: Objective,
    /// The edges in the order of their ends, with their gains, if they are listed.
    listed: Vec<Edge>,
    asked: &'a [u32],
    named: NamedVertices,
    pub seen: GainsSeen,
}

impl<'a> CapacityAudit<'a> {
    /// `asked` has the capacity of each of the solver's vertices. O(m log m).
    pub fn new(graph: &'a HeldGraph<'a>, asked: &'a [u32], objective: Objective) -> Result<Self, Error> {
        let mut named = NamedVertices::new(graph.is_two_sided(), graph.whole_ids);
        for v in 0..asked.len() as Vertex {
            named.add(graph.id(v).borrowed(), graph.is_column(v))?;
        }
        let ordered = |edge: Edge| Edge::new(edge.u.min(edge.v), edge.u.max(edge.v), objective.gain(edge.weight));
        let mut listed: Vec<Edge> = graph.useful_blocks(objective).into_iter().flatten().map(ordered).collect();
        listed.sort_unstable_by(|a, b| (a.u, a.v).cmp(&(b.u, b.v)).then(b.weight.total_cmp(&a.weight)));
        listed.dedup_by_key(|edge| (edge.u, edge.v));

        let mut seen = GainsSeen::new(objective);
        let vertices = asked.len() as u32;
        let partners = |v: Vertex| match graph.first_column {
            _ if graph.all_pairs.is_none() => 0,
            Some(first) if graph.is_column(v) => first as u32,
            Some(first) => vertices - first as u32,
            None => vertices - 1,
        };
        let mut degrees: Vec<u32> = (0..vertices).map(partners).collect();
        for edge in listed.iter().filter(|edge| is_usable(edge, asked)) {
            check_pair_total(edge.weight)?;
            seen.add(edge.weight);
            degrees[edge.u as usize] += 1;
            degrees[edge.v as usize] += 1;
        }
        match graph.all_pairs {
            Some(AllPairs::Matrix(matrix)) => {
                for edge in matrix.edges(objective) {
                    if let Some(edge) = Some(edge?).filter(|edge| is_usable(edge, asked)) {
                        seen.add(objective.gain(edge.weight));
                    }
                }
            }
            Some(AllPairs::Points(points)) => seen.integral = points.are_whole(),
            None => {}
        }
        named.capacities = Some(asked.iter().zip(degrees).map(|(&asked, degree)| asked.min(degree + 1)).collect());
        Ok(Self { graph, objective, listed, asked, named, seen })
    }

    /// The gain of the edge between two vertices, if there is one that can help.
    fn gain(&self, u: Vertex, v: Vertex) -> Option<f64> {
        if u == v
            || u.max(v) as usize >= self.asked.len()
            || self.graph.is_two_sided() && self.graph.is_column(u) == self.graph.is_column(v)
        {
            return None;
        }
        let gain = match self.graph.all_pairs {
            Some(AllPairs::Matrix(matrix)) => matrix.gain(u, v, self.objective),
            Some(AllPairs::Points(points)) => 0.0 - points.cost(u, v),
            None => {
                self.listed[self.listed.binary_search_by_key(&(u.min(v), u.max(v)), |edge| (edge.u, edge.v)).ok()?]
                    .weight
            }
        };
        (gain > 0.0 || gain.is_finite() && self.objective.counts_pairs()).then_some(gain)
    }

    /// The gains of the pairs, which must be different edges, keep to the capacities, and fill them if `perfect`.
    pub fn check_pairs(&mut self, source: PairSource, perfect: bool) -> Result<Vec<f64>, NoFinding> {
        let (file, pairs) = source.read()?;
        let mut degrees = vec![0; self.asked.len()];
        let mut lines = HashMap::default();
        let mut gains = Vec::new();
        for pair in &pairs {
            let [u, v] = [self.named.add(pair.u.borrowed(), false)?, self.named.add(pair.v.borrowed(), true)?];
            if pair.may_be_header && u.min(v) as usize >= degrees.len() {
                continue;
            }
            let gain = self.gain(u, v).unwrap_or(f64::NEG_INFINITY);
            check_listed_weight(pair, gain, self.objective, &file)?;
            if let Some(earlier) = lines.insert((u.min(v), u.max(v)), pair.line) {
                return Err(NoFinding::at_line(
                    &file,
                    pair.line,
                    format!("this pair is also on line {earlier}, and an edge may be used once"),
                ));
            }
            for (end, id) in [(u as usize, &pair.u), (v as usize, &pair.v)] {
                degrees[end] += 1;
                if degrees[end] > self.asked[end] {
                    let cause = format!("{} has more partners than its capacity of {}", mentioned(id), self.asked[end]);
                    return Err(NoFinding::at_line(&file, pair.line, cause));
                }
            }
            gains.push(gain);
        }
        if perfect {
            self.graph.check_filled(|v| self.asked[v as usize], |v| degrees[v as usize])?;
        }
        Ok(gains)
    }

    /// The bounds that `certificate` proves, with the excess of every edge added.
    pub fn bounds(&mut self, certificate: Input, threads: usize) -> Result<Bounds, NoFinding> {
        let mut proof = ClaimedProof::read(certificate, self.objective, &mut self.named)?;
        let excesses: Option<Vec<i128>> = proof.demands().map(|demand| self.excess(demand, threads)).collect();
        let added = excesses.and_then(|excesses| proof.add_to_bounds(&excesses));
        let too_loose =
            || Error::new(ErrorKind::OverLimit, "the certificate leaves too much uncovered to prove anything");
        added.map(|()| proof.bounds()).ok_or_else(|| NoFinding::Refuted(too_loose()))
    }

    /// What all edges together lack under `demand`, unless that is beyond the limits.
    fn excess(&self, demand: Demand<'_>, threads: usize) -> Option<i128> {
        let prices = demand.prices;
        let needed = |gain: f64| demand.needed(gain) as i128;
        let cover = |v: Vertex, set: usize| {
            let (price, own_set) = prices.of_vertex(Some(v));
            (price + prices.around_both(own_set, set)) as i128
        };
        let mut total: i128 = 0;
        let mut with_stubs = HashSet::default();
        for &([u, v], [at_u, at_v]) in &prices.stubs {
            let if_chosen = self.gain(u, v).map(|gain| (needed(gain) - cover(u, at_u)).saturating_sub(cover(v, at_v)));
            let if_not = -(prices.around_both(at_u, at_v) as i128);
            // A second pair of stubs could only be matched with each other, which this counts as it should.
            let is_first = with_stubs.insert((u.min(v), u.max(v)));
            total =
                total.checked_add(if_chosen.filter(|_| is_first).map_or(if_not, |if_chosen| if_chosen.max(if_not)))?;
        }
        let add = |total: i128, Edge { u, v, weight }| {
            let (price, set) = prices.of_vertex(Some(u));
            let lacking = (needed(weight) - price as i128).saturating_sub(cover(v, set));
            if lacking <= 0 || with_stubs.contains(&(u.min(v), u.max(v))) {
                Some(total)
            } else {
                total.checked_add(lacking)
            }
        };
        // What is needed is cut off at the greatest `i128`, and then nothing is proven.
        if needed(self.seen.top) >> (exact::BITS - 1) != 0 {
            return None;
        }
        let edge =
            |[u, v]: [Vertex; 2]| Some(Edge::new(u, v, self.gain(u, v)?)).filter(|edge| is_usable(edge, self.asked));
        let is_new = |&[u, v]: &[Vertex; 2]| self.graph.is_two_sided() || u < v;
        match self.graph.all_pairs {
            None => self.listed.iter().copied().filter(|edge| is_usable(edge, self.asked)).try_fold(total, add),
            Some(AllPairs::Matrix(matrix)) => matrix
                .lines()
                .flat_map(|u| matrix.across().map(move |v| [u, v]))
                .filter(is_new)
                .filter_map(edge)
                .try_fold(total, add),
            Some(AllPairs::Points(points)) => {
                let vertices: Vec<_> = (0..self.asked.len() as Vertex).map(Some).collect();
                // A useful certificate misses little more than the chosen edges, and any other must not fill the memory.
                let most = self.named.capacities.iter().flatten().map(|&capacity| 4 * capacity as usize + 512).sum();
                let pairs = uncovered_pairs(points, &vertices, demand, threads, most);
                (pairs.len() < most.max(1))
                    .then(|| pairs.into_iter().filter(is_new).filter_map(edge).try_fold(total, add))?
            }
        }
    }
}

/// Whether both ends of `edge` may have a partner.
fn is_usable(edge: &Edge, capacities: &[u32]) -> bool {
    capacities[edge.u as usize] > 0 && capacities[edge.v as usize] > 0
}
