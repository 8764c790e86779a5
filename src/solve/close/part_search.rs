//! Searches one part of the core: Edmonds' search, with an auction to warm it up where that is the quicker.

use std::cell::OnceCell;

use super::aim::{Aim, Bidding};
use super::part::Part;
use crate::blossom::{Adjacency, Auction, BlossomSearch, PrimalDual, SCANS_PER_QUESTION, Sides, Snapshot, Units};
use crate::solve::local::Meter;

/// The share of ε that pairs left matched with slack may use. Each one kept saves two searches.
const SLACK_SHARE: f64 = 0.75;

/// An auction ends with steps of the usual slack over 2 to this power: alone, and before a search.
const ROUGH_BITS: u32 = 4;
const FINE_BITS: u32 = 8;

/// On two sides, a search that takes so many passes over the edges gives way to an auction, whose scans cost about a tenth
/// as much. Each such auction is finer by so many bits, and the search after it has twice the patience.
const PATIENT_PASSES: u64 = 4;
const FINER_BITS: u32 = 6;

/// What a search starts from.
enum Start {
    /// Its pairs may have any slack, and it has no blossoms.
    Rough(Snapshot),
    /// Another search has left it.
    Searched(Snapshot),
}

pub struct PartSearch<'a, W: Units> {
    part: &'a Part,
    aim: Aim,
    meter: &'a Meter,
    adjacency: Adjacency<W>,
    /// Most searches end before they need these.
    sides: OnceCell<Option<Sides>>,
}

impl<'a, W: Units> PartSearch<'a, W> {
    pub fn new(part: &'a Part, aim: Aim, meter: &'a Meter) -> Self {
        let adjacency = Adjacency::new(part.state.mates.len(), &part.edges, aim.worth);
        Self { part, aim, meter, adjacency, sides: OnceCell::new() }
    }

    /// Searches until the part's gap meets the aim, or `go_on` says to stop.
    pub fn run(&self, go_on: &mut dyn FnMut() -> bool) -> Snapshot {
        let state = &self.part.state;
        let mut bits = FINE_BITS;
        let mut start = match self.aim.bidding {
            Bidding::Alone(_) => return self.bid(state, ROUGH_BITS, go_on),
            Bidding::First if self.sides().is_some() => Start::Rough(self.bid(state, bits, go_on)),
            _ if self.aim.is_first_round => Start::Rough(state.clone()),
            _ => Start::Searched(state.clone()),
        };
        let mut patience = 1 + PATIENT_PASSES * 2 * self.part.edges.len() as u64 / SCANS_PER_QUESTION;
        loop {
            let mut questions = 0..patience;
            let mut gives_way = false;
            let state = self.settle(start, &mut || {
                gives_way = questions.next().is_none() && self.sides().is_some();
                !gives_way && go_on()
            });
            if !gives_way {
                return state;
            }
            bits += FINER_BITS;
            patience *= 2;
            start = Start::Rough(self.bid(&state, bits, go_on));
        }
    }

    fn sides(&self) -> Option<&Sides> {
        self.sides.get_or_init(|| Sides::exact(&self.adjacency, &self.part.state.mates)).as_ref()
    }

    /// An auction whose last step is the usual slack over 2^`bits`.
    fn bid(&self, start: &Snapshot, bits: u32, go_on: &mut dyn FnMut() -> bool) -> Snapshot {
        let heaviest = W::even_above(self.aim.worth.of(self.aim.top).max(2));
        let sides = self.sides().expect("only a part with two sides has an auction");
        let mut auction = Auction::new(&self.adjacency, start, sides, heaviest);
        auction.run(bits, go_on);
        self.meter.count_scanned(auction.work as usize);
        auction.snapshot()
    }

    /// Edmonds' search.
    fn settle(&self, start: Start, go_on: &mut dyn FnMut() -> bool) -> Snapshot {
        let Self { part: Part { edges, fresh, state, .. }, aim, adjacency, .. } = self;
        let worth = aim.worth;
        let pairs = edges.iter().filter(|edge| state.mates[edge.u as usize] == edge.v);
        let weight = if aim.epsilon == 0.0 { 0 } else { pairs.map(|pair| worth.of(pair.weight)).sum() };
        let share_of_weight = |share: f64| (share * weight as f64) as i128;

        let mut search;
        // The part of the gap that lies on matched edges, where no search will remove it.
        let mut matched_slack = 0;
        match start {
            Start::Rough(mut start) => {
                start.snap(edges, worth);
                search = BlossomSearch::new(PrimalDual::from_snapshot(&start));
                matched_slack = search.tighten(adjacency, share_of_weight(SLACK_SHARE * aim.epsilon));
            }
            Start::Searched(start) => {
                search = BlossomSearch::new(PrimalDual::from_snapshot(&start));
                if !aim.is_exact() {
                    let gap = start.certificate(worth.scale).bound() - weight;
                    matched_slack = gap - search.state.free_duals(&search.state.unsettled());
                }
            }
        }
        for edge in &edges[edges.len() - fresh..] {
            search.cover(edge.u, edge.v, W::of_weight(edge.weight, worth));
        }
        search.settle(adjacency, (share_of_weight(aim.gap) - matched_slack).max(0), go_on);
        self.meter.count_scanned(search.work as usize);
        search.state.snapshot()
    }
}
