//! Prices on vertices and nested odd sets, as a certificate lists them.

use super::exact::{self, ExactBound};
use super::named::NamedVertices;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::{LabelRef, Vertex};
use crate::io::{inconsistent, malformed, mentioned};

/// A set names one parent and a vertex one set, so the sets cannot overlap without nesting.
#[derive(Clone, Copy, Default)]
struct ClaimedSet {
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

/// A vertex that is not listed has the default: line 0, no price and no set.
#[derive(Clone, Copy, Default)]
struct ClaimedVertex {
    line: u64,
    price: u128,
    set: usize,
}

/// Their bound holds if they cover every edge.
pub struct ClaimedPrices {
    bound: ExactBound,
    /// Set 0 has no price, and holds everything.
    sets: Vec<ClaimedSet>,
    /// By the numbers that they were given when they were named.
    vertices: Vec<ClaimedVertex>,
    /// Under capacities, the ends of some edges, and the least set round the stub at each.
    pub stubs: Vec<([Vertex; 2], [usize; 2])>,
}

impl ClaimedPrices {
    /// No prices yet. They will count in 2^`exponent`.
    pub fn empty(exponent: i32) -> Self {
        Self {
            bound: ExactBound { units: 0, exponent },
            sets: vec![ClaimedSet::default()],
            vertices: Vec::new(),
            stubs: Vec::new(),
        }
    }

    pub fn add_set(&mut self, line: u64, number: u32, price: i128, parent: u32) -> Result<(), Error> {
        if number as usize != self.sets.len() {
            return Err(inconsistent(format!("set {number} is out of turn; the next is set {}", self.sets.len())));
        }
        self.take_set(line, not_negative(price)?, self.known_set(parent)?)
    }

    pub fn add_vertex(
        &mut self,
        line: u64,
        (id, is_column): (&str, bool),
        price: i128,
        set: u32,
        named: &mut NamedVertices,
    ) -> Result<(), Error> {
        if is_column && !named.is_two_sided() {
            let cause = "the certificate is for a two-sided graph, and this is not one; try ";
            return Err(inconsistent(message![cause, Setting::Bipartite.remedy()]));
        }
        let claimed = ClaimedVertex { line, price: not_negative(price)?, set: self.known_set(set)? };
        let vertex = named.add(LabelRef::parse(id), is_column)?;
        self.take_vertex(id, vertex as usize, claimed, named.capacity(vertex))
    }

    /// The first of the `ids` is the row's, if there are two sides.
    pub fn add_stubs(&mut self, ids: [&str; 2], sets: [u32; 2], named: &mut NamedVertices) -> Result<(), Error> {
        let ends = [named.add(LabelRef::parse(ids[0]), false)?, named.add(LabelRef::parse(ids[1]), true)?];
        let sets = [self.known_set(sets[0])?, self.known_set(sets[1])?];
        sets.iter().for_each(|&set| self.sets[set].size += 1);
        self.stubs.push((ends, sets));
        Ok(())
    }

    /// Adds what the edges lack under capacities, which may be less than nothing, unless the sum is out of range.
    pub fn add_excess(&mut self, excess: i128) -> Option<()> {
        self.bound.units = self.bound.units.checked_add_signed(excess).filter(|sum| sum >> exact::BITS == 0)?;
        Some(())
    }

    fn known_set(&self, set: u32) -> Result<usize, Error> {
        let is_known = (set as usize) < self.sets.len();
        if is_known { Ok(set as usize) } else { Err(inconsistent(format!("set {set} has not been listed yet"))) }
    }

    fn take_set(&mut self, line: u64, price: u128, parent: usize) -> Result<(), Error> {
        let outer = self.sets[parent];
        let far = self.sets[outer.jump];
        let further = self.sets[far.jump];
        // Where the parent's next two jumps are equally long, one jump from here spans both.
        let jump = if outer.depth - far.depth == far.depth - further.depth { far.jump } else { parent };
        let total = outer.total.checked_add(price).filter(|total| total >> exact::BITS == 0).ok_or_else(too_large)?;
        self.sets.push(ClaimedSet { line, price, total, size: 0, parent, depth: outer.depth + 1, jump });
        Ok(())
    }

    fn take_vertex(&mut self, id: &str, vertex: usize, claimed: ClaimedVertex, capacity: u64) -> Result<(), Error> {
        if vertex >= self.vertices.len() {
            self.vertices.resize(vertex + 1, ClaimedVertex::default());
        }
        let earlier = self.vertices[vertex].line;
        if earlier != 0 {
            return Err(inconsistent(format!(
                "{} is also on line {earlier}; it has one price, and sets may not overlap",
                mentioned(id)
            )));
        }
        self.vertices[vertex] = claimed;
        self.sets[claimed.set].size += capacity;
        // With a capacity of 0, a price is not kept in range by the bound.
        if claimed.price >> (exact::BITS - 2) != 0 && capacity != 1 {
            return Err(too_large());
        }
        self.add_to_bound(claimed.price, capacity)
    }

    /// Adds each set's price to the bound, once for each pair that fits in it. Only under capacities may a set have
    /// any size.
    pub fn add_sets_to_bound(&mut self, has_capacities: bool) -> Result<(), Error> {
        // A set comes after its parent, so going backwards completes each size before it is passed on.
        for inner in (1..self.sets.len()).rev() {
            let ClaimedSet { parent, size, .. } = self.sets[inner];
            self.sets[parent].size += size;
        }
        for number in 1..self.sets.len() {
            let ClaimedSet { line, price, size, .. } = self.sets[number];
            if !has_capacities && (size < 3 || size % 2 == 0) {
                let cause = format!("set {number} holds {size} vertices, not an odd number from 3");
                return Err(inconsistent(cause).with_line(line));
            }
            self.add_to_bound(price, size / 2).map_err(|error| error.with_line(line))?;
        }
        Ok(())
    }

    fn add_to_bound(&mut self, price: u128, times: u64) -> Result<(), Error> {
        let sum = price.checked_mul(times.into()).and_then(|amount| amount.checked_add(self.bound.units));
        self.bound.units = sum.filter(|sum| sum >> exact::BITS == 0).ok_or_else(too_large)?;
        Ok(())
    }

    pub fn bound(&self) -> ExactBound {
        self.bound
    }

    /// The most that an edge between these two different vertices may gain, if that is less than `gain`. It must be
    /// covered to its gain plus `shift` units. O(log n).
    pub fn falls_short(&self, ends: [Option<Vertex>; 2], gain: f64, shift: i128) -> Option<f64> {
        let [(u_price, u_set), (v_price, v_set)] = ends.map(|end| self.of_vertex(end));
        let needed = self.needed(gain, shift);
        let mut cover = u_price + v_price;
        if cover < needed {
            cover += self.around_both(u_set, v_set);
        }
        (cover < needed).then(|| exact::signed_approximate(cover as i128 - shift, self.bound.exponent))
    }

    /// A vertex's price and its least set.
    #[inline]
    pub fn of_vertex(&self, v: Option<Vertex>) -> (u128, usize) {
        v.and_then(|v| self.vertices.get(v as usize)).map_or((0, 0), |vertex| (vertex.price, vertex.set))
    }

    /// The cover that an edge with this `gain` needs.
    #[inline]
    pub fn needed(&self, gain: f64, shift: i128) -> u128 {
        exact::signed_ceil(gain, self.bound.exponent).saturating_add(shift).max(0).unsigned_abs()
    }

    /// The total price of the sets that hold both of these. O(log n).
    #[inline]
    pub fn around_both(&self, a: usize, b: usize) -> u128 {
        if a == 0 || b == 0 { 0 } else { self.sets[self.least_around(a, b)].total }
    }

    /// The lowest common ancestor of two sets.
    fn least_around(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if self.sets[a].depth < self.sets[b].depth {
                std::mem::swap(&mut a, &mut b);
            }
            let deep = &self.sets[a];
            let other = &self.sets[b];
            if deep.depth > other.depth {
                a = if self.sets[deep.jump].depth >= other.depth { deep.jump } else { deep.parent };
            } else if deep.jump != other.jump {
                // Sets of one depth jump equally far, so different landings are still below the ancestor.
                a = deep.jump;
                b = other.jump;
            } else {
                a = deep.parent;
                b = other.parent;
            }
        }
        a
    }
}

fn not_negative(price: i128) -> Result<u128, Error> {
    price.try_into().map_err(|_| malformed(format!("the price {price} is negative")))
}

fn too_large() -> Error {
    Error::new(ErrorKind::OverLimit, "the prices add up to 2^126 units or more")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn jumps_find_the_least_set_around_two() {
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let mut proof = ClaimedPrices::empty(0);
            for number in 1..100_usize {
                let parent = number.saturating_sub(1 + random.below(1 + seed as usize % 6));
                proof.take_set(3, 1 << number, parent).unwrap();
            }
            for (a, b) in (0..100).flat_map(|a| (0..100).map(move |b| (a, b))) {
                assert_eq!(proof.sets[proof.least_around(a, b)].total, proof.sets[a].total & proof.sets[b].total);
            }
        }
    }
}
