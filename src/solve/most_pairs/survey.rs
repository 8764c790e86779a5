//! Each vertex's best edge, and what that alone tells of the graph.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::shift;
use crate::Error;
use crate::certificate::{Draft, Obstacle, Proof};
use crate::graph::{Vertex, Worth};
use crate::runtime::Array;
use crate::solve::facts::Facts;
use crate::solve::run::Run;
use crate::solve::settings::Settings;

/// The two greatest of the different gains at a vertex. Each is −∞ if there is none.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct BestGains {
    pub first: f64,
    pub second: f64,
}

#[derive(Clone)]
pub struct Survey {
    /// The greatest gain of any edge, or 0 if there is no edge.
    pub top: f64,
    /// All vertices, or of two sides the one that limits the pairs.
    pub side: Range<Vertex>,
    /// It proves that there are no more pairs than the vertices of that side can make.
    pub count: Arc<Proof>,
    /// What the edges are first taken to be worth.
    pub worth: Worth,
    /// Why there is no perfect matching, if one is asked for and that is plain already.
    pub obstacle: Option<Obstacle>,
}

impl Survey {
    /// O(m).
    pub fn take(run: &mut Run<'_>, capacities: Option<&[u32]>, facts: Facts) -> Result<Self, Error> {
        let shard = &run.graph.shard;
        let own: Vec<BestGains> = shard.owned().map(|v| BestGains::among(shard.row(v).1)).collect();
        run.graph.meter.count_scanned(shard.arcs());
        run.worker.replicate(Array::from(own), |parts| {
            let all: Vec<BestGains> = parts.iter().flat_map(|part| part.iter().copied()).collect();
            Self::of(&all, capacities, run.settings, facts)
        })
    }

    fn of(all: &[BestGains], capacities: Option<&[u32]>, settings: &Settings, facts: Facts) -> Self {
        let has_edge = |v: &Vertex| all[*v as usize].first.is_finite();
        let capacity = |v: Vertex| capacities.map_or(1, |capacities| u64::from(capacities[v as usize]));
        let places = |side: &Range<Vertex>| side.clone().filter(has_edge).map(capacity).sum::<u64>();
        let vertices = all.len() as Vertex;
        let side = match (&settings.required, settings.first_column) {
            (Some(required), _) => required.clone(),
            (None, Some(first)) => std::cmp::min_by_key(0..first, first..vertices, places),
            (None, None) => 0..vertices,
        };
        let is_two_sided = settings.first_column.is_some();
        let (in_use, mut isolated): (Vec<Vertex>, Vec<Vertex>) = side.clone().partition(has_edge);
        isolated.retain(|&v| capacity(v) > 0);

        let mut prices = vec![0; all.len()];
        for &v in &in_use {
            prices[v as usize] = if is_two_sided { Worth::UNIT.shift } else { Worth::UNIT.shift / 2 };
        }
        // Every edge has one end at price 1, or two at ½.
        let count = Draft { scale: Worth::UNIT.scale, prices, ..Draft::default() };
        let count = match capacities {
            Some(capacities) => Proof::of_covering_under(count, capacities),
            None => Proof::of_covering(count),
        };
        let obstacle = match settings.required {
            Some(_) if !isolated.is_empty() => Some(Obstacle::Isolated(isolated)),
            Some(_) if !is_two_sided && capacities.is_none() && all.len() % 2 == 1 => {
                Some(Obstacle::OddCount(all.len()))
            }
            _ => None,
        };
        let best: Vec<BestGains> = in_use.iter().map(|&v| all[v as usize]).collect();
        let top = best.iter().map(|gains| gains.first).reduce(f64::max).unwrap_or(0.0);
        Self { top, side, count: Arc::new(count), worth: shift::estimated(&best, facts), obstacle }
    }
}

impl BestGains {
    fn among(gains: &[f64]) -> Self {
        let greatest = |best: f64, gain: f64| if gain > best { gain } else { best };
        let first = gains.iter().copied().fold(f64::NEG_INFINITY, greatest);
        let lesser = gains.iter().map(|&gain| if gain < first { gain } else { f64::NEG_INFINITY });
        Self { first, second: lesser.fold(f64::NEG_INFINITY, greatest) }
    }
}
