//! Reads a certificate, checks its form, and tells whether it covers an edge.

use std::io::{self, BufRead, BufReader, Read};

use super::exact::{self, ExactBound};
use super::named::NamedVertices;
use super::points::Demand;
use super::prices::ClaimedPrices;
use super::verdict::NoFinding;
use crate::error::{Error, ErrorKind, Message, Setting, message};
use crate::graph::{Objective, Vertex};
use crate::io::certificate::{CertificateLine, Version};
use crate::io::{Input, Source, Weight, cannot_read, inconsistent, malformed};

/// What a certificate, or the solver, says of every matching.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// No matching gains more than this, once `shift` of its units are added to every gain.
    pub total: ExactBound,
    pub shift: i128,
    /// No matching has more pairs. It is known if the objective counts them.
    pub most_pairs: Option<u64>,
}

/// A certificate of the right form. Its bounds hold if it covers every edge.
pub struct ClaimedProof {
    objective: Objective,
    count: Option<ClaimedPrices>,
    total: ClaimedPrices,
    shift: i128,
}

impl ClaimedProof {
    /// Refuses a certificate for another `objective`.
    pub fn read(input: Input, objective: Objective, named: &mut NamedVertices) -> Result<Self, NoFinding> {
        let mut source = Source::open(input.into_single()?, Some("utf-8"))?;
        let mut lines = CertificateText { reader: BufReader::new(source.take_from(0)), text: String::new(), line: 0 };
        Self::parse(&mut lines, objective, named).map_err(|error| {
            let error = error.with_line(lines.line).with_file(&source.name);
            if error.kind() == ErrorKind::Unreadable { NoFinding::Unchecked(error) } else { NoFinding::Refuted(error) }
        })
    }

    fn parse(
        lines: &mut CertificateText<impl Read>,
        wanted: Objective,
        named: &mut NamedVertices,
    ) -> Result<Self, Error> {
        let CertificateLine::Header(version) = lines.next()? else { return Err(out_of_place()) };
        if (version == Version::Capacities) != named.capacities.is_some() {
            let settings = message![Setting::Capacity, " and ", Setting::Capacities];
            return Err(inconsistent(message![
                "this certificate is for other capacities; check it with the same ",
                settings
            ]));
        }
        let objective = match (version != Version::Heaviest).then(|| lines.next()).transpose()? {
            None => Objective::MaxWeight,
            Some(CertificateLine::Objective(objective)) => objective,
            Some(_) => return Err(out_of_place()),
        };
        if objective != wanted {
            return Err(inconsistent(other_objective(objective)));
        }
        let mut count = None;
        let mut shift = 0;
        if objective.counts_pairs() {
            let (prices, Some(own_shift)) = lines.prices(named)? else { return Err(out_of_place()) };
            count = Some(prices);
            shift = own_shift;
        }
        if shift.unsigned_abs() >> exact::BITS != 0 {
            return Err(Error::new(ErrorKind::OverLimit, "the shift is 2^126 units or more"));
        }
        let (total, None) = lines.prices(named)? else { return Err(out_of_place()) };
        if lines.advance()? {
            return Err(malformed("there is more after the end"));
        }
        Ok(Self { objective, count, total, shift })
    }

    pub fn bounds(&self) -> Bounds {
        let most_pairs = self.count.as_ref().map(|count| count.bound().whole_part());
        Bounds { total: self.total.bound(), shift: self.shift, most_pairs }
    }

    /// What its prices must cover every edge to.
    pub fn demands(&self) -> impl Iterator<Item = Demand<'_>> {
        let count = self.count.as_ref().map(|prices| Demand { prices, shift: None });
        count.into_iter().chain([Demand { prices: &self.total, shift: Some(self.shift) }])
    }

    /// Adds to the bound of each of its [`demands`](Self::demands) what the edges lack, unless a sum is out of range.
    pub fn add_to_bounds(&mut self, excesses: &[i128]) -> Option<()> {
        self.count
            .iter_mut()
            .chain([&mut self.total])
            .zip(excesses)
            .try_for_each(|(prices, &excess)| prices.add_excess(excess))
    }

    /// How it fails an edge of this `weight` between two different vertices, if it does. O(log n).
    #[inline]
    pub fn falls_short(&self, ends: [Option<Vertex>; 2], weight: f64) -> Option<String> {
        if let Some(cover) = self.count.as_ref().and_then(|count| count.falls_short(ends, 1.0, 0)) {
            return Some(format!("counts as a pair, but the certificate's count covers only {}", Weight(cover)));
        }
        let cover = self.total.falls_short(ends, self.objective.gain(weight), self.shift)?;
        let [weight, cover] = [weight, self.objective.gain(cover)].map(Weight);
        Some(match self.objective {
            Objective::Minimize => format!("costs {weight}, but the certificate needs it to cost at least {cover}"),
            _ => format!("weighs {weight}, but the certificate covers only {cover}"),
        })
    }
}

fn other_objective(own: Objective) -> Message {
    match own {
        Objective::MaxWeight => "this certificate is for the heaviest matching, and proves no number of pairs".into(),
        Objective::MaxCardinality => {
            message!["this certificate is for another objective; check it with ", Setting::MaxCardinality.remedy()]
        }
        Objective::Minimize => {
            message!["this certificate is for another objective; check it with ", Setting::Minimize.remedy()]
        }
    }
}

fn out_of_place() -> Error {
    malformed("this line is out of place; a certificate has its name on line 1, and a unit before any price")
}

/// The lines of a certificate, one at a time.
struct CertificateText<R> {
    reader: BufReader<R>,
    text: String,
    line: u64,
}

impl<R: Read> CertificateText<R> {
    /// Moves to the next line, and tells whether there is one.
    fn advance(&mut self) -> Result<bool, Error> {
        self.line += 1;
        self.text.clear();
        self.reader.read_line(&mut self.text).map(|bytes| bytes > 0).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => malformed(error.to_string()),
            _ => cannot_read(error),
        })
    }

    fn next(&mut self) -> Result<CertificateLine<'_>, Error> {
        if !self.advance()? {
            return Err(malformed("the certificate is cut short: its last line is not \"end\""));
        }
        CertificateLine::parse(self.text.lines().next().unwrap_or_default())
    }

    /// Reads a unit and its prices. They end with the file, or with the shift that this also gives.
    fn prices(&mut self, named: &mut NamedVertices) -> Result<(ClaimedPrices, Option<i128>), Error> {
        let CertificateLine::Unit(exponent) = self.next()? else { return Err(out_of_place()) };
        let mut prices = ClaimedPrices::empty(exponent.into());
        let shift = loop {
            let line = self.line + 1;
            match self.next()? {
                CertificateLine::Set { number, price, parent } => prices.add_set(line, number, price, parent)?,
                CertificateLine::Vertex { id, is_column, price, set } => {
                    prices.add_vertex(line, (&id, is_column), price, set, named)?;
                }
                CertificateLine::Edge([u, v], sets) if named.capacities.is_some() => {
                    prices.add_stubs([&u, &v], sets, named)?
                }
                CertificateLine::Shift(shift) => break Some(shift),
                CertificateLine::End => break None,
                _ => return Err(out_of_place()),
            }
        };
        prices.add_sets_to_bound(named.capacities.is_some())?;
        Ok((prices, shift))
    }
}
