//! Reads a certificate, checks its form, and tells whether it covers an edge.

use std::io::{BufRead, BufReader, ErrorKind};
use std::path::Path;

use super::exact::{self, Bound};
use super::names::Names;
use super::{Failure, refuted};
use crate::Error;
use crate::io::Source;
use crate::io::certificate::Line;

/// A set names one parent and a vertex one set, so the sets cannot overlap without nesting.
#[derive(Clone, Copy, Default)]
struct Set {
    line: u64,
    price: u128,
    /// Its price plus those of the sets around it.
    total: u128,
    size: u64,
    parent: usize,
    depth: usize,
    /// A set further out, chosen so that any such set is O(log n) steps away (Myers' skew-binary jumps).
    jump: usize,
}

#[derive(Clone, Copy, Default)]
struct Priced {
    line: u64,
    price: u128,
    set: usize,
}

pub struct Proof {
    bound: Bound,
    /// Set 0 has no price, and holds everything.
    sets: Vec<Set>,
    /// By their numbers in [`Names`].
    vertices: Vec<Priced>,
}

const TOO_LARGE: &str = "the prices add up to 2^126 units or more";

impl Proof {
    pub fn read(path: &Path, names: &mut Names) -> Result<Self, Failure> {
        let source = Source::open(path, Some("utf-8"))?;
        let file = source.name().to_owned();
        let mut proof = Self { bound: Bound::default(), sets: vec![Set::default()], vertices: Vec::new() };
        let (mut last, mut ended) = (0, false);
        for (text, line) in BufReader::new(source.into_reader()).lines().zip(1..) {
            let text = text.map_err(|error| match error.kind() {
                ErrorKind::InvalidData | ErrorKind::UnexpectedEof => refuted(&file, Some(line), error.to_string()),
                _ => Error::in_file(&file, Some(line), format!("cannot read it: {error}")).into(),
            })?;
            let taken = if ended { Err("there is more after the end".into()) } else { proof.take(&text, line, names) };
            (last, ended) = (line, taken.map_err(|cause| refuted(&file, Some(line), cause))?);
        }
        if !ended {
            return Err(refuted(&file, Some(last + 1), "the certificate is cut short: its last line is not \"end\""));
        }
        proof.add_sets().map_err(|(line, cause)| refuted(&file, Some(line), cause))?;
        Ok(proof)
    }

    /// Takes in a line, and tells whether it is the last.
    fn take(&mut self, text: &str, line: u64, names: &mut Names) -> Result<bool, String> {
        let positive = |price: i128| u128::try_from(price).map_err(|_| format!("the price {price} is negative"));
        let known = |set: u32| match set as usize {
            set if set < self.sets.len() => Ok(set),
            set => Err(format!("set {set} has not been listed yet")),
        };
        match (line, Line::parse(text)?) {
            (1, Line::Header) => {}
            (2, Line::Unit(exponent)) => self.bound.exponent = exponent.into(),
            (1 | 2, _) | (_, Line::Header | Line::Unit(_)) => {
                return Err("a certificate has its name on line 1 and its unit on line 2".into());
            }
            (_, Line::End) => return Ok(true),
            (_, Line::Set { number, .. }) if number as usize != self.sets.len() => {
                return Err(format!("set {number} is out of turn; the next is set {}", self.sets.len()));
            }
            (_, Line::Set { price, parent, .. }) => {
                let (price, parent) = (positive(price)?, known(parent)?);
                let outer = self.sets[parent];
                let (far, further) = (self.sets[outer.jump], self.sets[self.sets[outer.jump].jump]);
                let jump = if outer.depth - far.depth == far.depth - further.depth { far.jump } else { parent };
                let total = outer.total.checked_add(price).ok_or(TOO_LARGE)?;
                self.sets.push(Set { line, price, total, size: 0, parent, depth: outer.depth + 1, jump });
            }
            (_, Line::Vertex { is_column: true, .. }) if !names.is_two_sided() => {
                return Err("the certificate is for a two-sided graph, and this is not one; try --bipartite".into());
            }
            (_, Line::Vertex { id, is_column, price, set }) => {
                let (price, set, number) = (positive(price)?, known(set)?, names.add(&id, is_column));
                self.vertices.resize(self.vertices.len().max(number + 1), Priced::default());
                let earlier = std::mem::replace(&mut self.vertices[number], Priced { line, price, set }).line;
                if earlier != 0 {
                    return Err(format!("{id} is also on line {earlier}; it has one price, and sets may not overlap"));
                }
                self.sets[set].size += 1;
                self.add(price, 1)?;
            }
        }
        Ok(false)
    }

    /// Adds each set's price to the bound, once for each pair that fits in it.
    fn add_sets(&mut self) -> Result<(), (u64, String)> {
        for inner in (1..self.sets.len()).rev() {
            let Set { parent, size, .. } = self.sets[inner];
            self.sets[parent].size += size;
        }
        for number in 1..self.sets.len() {
            let Set { line, price, size, .. } = self.sets[number];
            if size < 3 || size % 2 == 0 {
                return Err((line, format!("set {number} holds {size} vertices, not an odd number from 3")));
            }
            self.add(price, size / 2).map_err(|cause| (line, cause))?;
        }
        Ok(())
    }

    fn add(&mut self, price: u128, times: u64) -> Result<(), String> {
        let sum = price.checked_mul(times.into()).and_then(|amount| amount.checked_add(self.bound.units));
        self.bound.units = sum.filter(|sum| sum >> exact::BITS == 0).ok_or(TOO_LARGE)?;
        Ok(())
    }

    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// The cover of an edge between these two different vertices, if it is less than `weight`. O(log n).
    pub fn falls_short(&self, ends: [Option<usize>; 2], weight: f64) -> Option<f64> {
        let [u, v] = ends.map(|end| end.and_then(|end| self.vertices.get(end)).copied().unwrap_or_default());
        let (needed, mut cover) = (exact::ceil(weight, self.bound.exponent), u.price + v.price);
        if cover < needed {
            cover += self.sets[self.least_around(u.set, v.set)].total;
        }
        (cover < needed).then(|| exact::approximate(cover, self.bound.exponent))
    }

    fn least_around(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if self.sets[a].depth < self.sets[b].depth {
                (a, b) = (b, a);
            }
            let (deep, other) = (&self.sets[a], &self.sets[b]);
            if deep.depth > other.depth {
                a = if self.sets[deep.jump].depth >= other.depth { deep.jump } else { deep.parent };
            } else {
                (a, b) = if deep.jump != other.jump { (deep.jump, other.jump) } else { (deep.parent, other.parent) };
            }
        }
        a
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn jumps_find_the_least_set_around_two() {
        for seed in 0..30 {
            let (mut random, mut names) = (Random::new(seed), Names::new(false));
            let mut proof = Proof { bound: Bound::default(), sets: vec![Set::default()], vertices: Vec::new() };
            for number in 1..100_usize {
                let parent = number.saturating_sub(1 + random.below(1 + seed as usize % 6));
                proof.take(&format!("set\t{number}\t{}\t{parent}", 1_u128 << number), 3, &mut names).unwrap();
            }
            for (a, b) in (0..100).flat_map(|a| (0..100).map(move |b| (a, b))) {
                assert_eq!(proof.sets[proof.least_around(a, b)].total, proof.sets[a].total & proof.sets[b].total);
            }
        }
    }
}
