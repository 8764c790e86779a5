//! The certificate file, as docs/reference/certificate.md describes it.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::Error;
use crate::certificate::{NO_SET, PairsProof, Proof};
use crate::graph::{LabelRef, Objective, Vertex};
use crate::io::errors::malformed;
use crate::io::text::{Escaped, unescape};

const MAGIC: &str = "augmatch-certificate";

/// What gives a vertex's id, and whether it is on the second side of a two-sided graph.
type Names<'a, 'f> = &'f dyn Fn(Vertex) -> (LabelRef<'a>, bool);

/// What a certificate proves, which decides the version of its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Heaviest = 1,
    MostPairs = 2,
    Capacities = 3,
}

/// Writes the proof of the `total`, and that of the `pairs` if they count. O(n).
pub fn write(total: &Proof, pairs: Option<&PairsProof>, name: Names<'_, '_>, out: &mut dyn Write) -> io::Result<()> {
    let version = match pairs {
        _ if total.capacitated.is_some() || pairs.is_some_and(|pairs| pairs.count.capacitated.is_some()) => {
            Version::Capacities
        }
        Some(_) => Version::MostPairs,
        None => Version::Heaviest,
    };
    writeln!(out, "{MAGIC}\t{}", version as u8)?;
    if version != Version::Heaviest {
        writeln!(out, "objective\t{}", pairs.map_or(Objective::MaxWeight, |pairs| pairs.objective).name())?;
    }
    if let Some(pairs) = pairs {
        write_prices(&pairs.count, None, name, out)?;
    }
    write_prices(total, pairs.map(|pairs| pairs.shift), name, out)?;
    writeln!(out, "end")
}

/// Leaves out the vertices that have no price and are in no set.
fn write_prices(proof: &Proof, shift: Option<i128>, name: Names<'_, '_>, out: &mut dyn Write) -> io::Result<()> {
    // The largest unit that keeps every price whole makes the shortest numbers.
    let prices = proof.prices.iter().chain(proof.sets.iter().map(|set| &set.price)).chain(&shift);
    let used_bits = prices.fold(0, |bits, price| bits | price);
    // What an edge lacks is rounded up to the unit, though, so under capacities that stays as fine as it was.
    let spare = if used_bits == 0 || proof.capacitated.is_some() { 0 } else { used_bits.trailing_zeros() };
    let number = |set: u32| if set == NO_SET { 0 } else { set + 1 };
    if let Some(shift) = shift {
        writeln!(out, "shift\t{}", shift >> spare)?;
    }
    writeln!(out, "unit\t{}", proof.scale.exponent + spare as i32)?;
    for (index, set) in (0..).zip(&proof.sets) {
        writeln!(out, "set\t{}\t{}\t{}", number(index), set.price >> spare, number(set.parent))?;
    }
    for (v, &price) in (0..).zip(&proof.prices) {
        if price != 0 || proof.set_of(v) != NO_SET {
            let (id, is_column) = name(v);
            let kind = if is_column { "column" } else { "vertex" };
            writeln!(out, "{kind}\t{}\t{}\t{}", Escaped(id), price >> spare, number(proof.set_of(v)))?;
        }
    }
    for stubs in proof.capacitated.iter().flat_map(|capacitated| &capacitated.stubs) {
        let [u, v] = stubs.ends.map(|end| Escaped(name(end).0));
        writeln!(out, "edge\t{u}\t{v}\t{}\t{}", number(stubs.sets[0]), number(stubs.sets[1]))?;
    }
    Ok(())
}

/// One line of a certificate. Sets are numbered from 1, and 0 stands for none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CertificateLine<'a> {
    Header(Version),
    Objective(Objective),
    /// The prices that follow cover every gain plus so many of their units.
    Shift(i128),
    /// Prices count in 2 to this power.
    Unit(i16),
    Set {
        number: u32,
        price: i128,
        parent: u32,
    },
    Vertex {
        id: Cow<'a, str>,
        is_column: bool,
        price: i128,
        set: u32,
    },
    /// The ids of an edge's ends, and the least set round its stub at each.
    Edge([Cow<'a, str>; 2], [u32; 2]),
    End,
}

impl<'a> CertificateLine<'a> {
    /// Reads a line without its ending.
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        fn whole<T: std::str::FromStr>(field: &str, what: &str) -> Result<T, Error> {
            field.parse().map_err(|_| malformed(format!("the {what} {field:?} is not a whole number in range")))
        }
        let unquoted = |id| unescape(id).ok_or_else(|| malformed("the id's quotation marks are broken"));
        Ok(match text.split('\t').collect::<Vec<_>>()[..] {
            [MAGIC, "1"] => Self::Header(Version::Heaviest),
            [MAGIC, "2"] => Self::Header(Version::MostPairs),
            [MAGIC, "3"] => Self::Header(Version::Capacities),
            [MAGIC, version] => {
                return Err(malformed(format!("this is version {version:?} of the format; only 1 to 3 are known")));
            }
            ["objective", "max-weight"] => Self::Objective(Objective::MaxWeight),
            ["objective", "max-cardinality"] => Self::Objective(Objective::MaxCardinality),
            ["objective", "minimize"] => Self::Objective(Objective::Minimize),
            ["shift", shift] => Self::Shift(whole(shift, "shift")?),
            ["unit", exponent] => Self::Unit(whole(exponent, "exponent")?),
            ["set", number, price, parent] => Self::Set {
                number: whole(number, "set")?,
                price: whole(price, "price")?,
                parent: whole(parent, "set")?,
            },
            [kind @ ("vertex" | "column"), id, price, set] => Self::Vertex {
                id: unquoted(id)?,
                is_column: kind == "column",
                price: whole(price, "price")?,
                set: whole(set, "set")?,
            },
            ["edge", u, v, at_u, at_v] => {
                Self::Edge([unquoted(u)?, unquoted(v)?], [whole(at_u, "set")?, whole(at_v, "set")?])
            }
            ["end"] => Self::End,
            _ => return Err(malformed("this is not a line of a certificate")),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::{Draft, OddSet};
    use crate::graph::Scale;

    #[test]
    fn a_certificate_is_written_in_its_largest_unit_and_reads_back() {
        let certificate = Draft {
            scale: Scale { exponent: -3 },
            prices: vec![0, 4, 0, 12, 0],
            sets: vec![OddSet { price: 8, parent: NO_SET, size: 3 }],
            innermost: vec![0, 0, 0, NO_SET, NO_SET],
            capacitated: None,
        };
        let ids = ["1", "2", "3", "a\tb", "c"].map(LabelRef::parse);
        let mut text = Vec::new();
        write(&Proof::of_covering(certificate), None, &|v| (ids[v as usize], false), &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let lines: Vec<_> = text.lines().map(|line| CertificateLine::parse(line).unwrap()).collect();
        let vertex =
            |id: &'static str, price, set| CertificateLine::Vertex { id: id.into(), is_column: false, price, set };
        let expected = [
            CertificateLine::Header(Version::Heaviest),
            CertificateLine::Unit(-1),
            CertificateLine::Set { number: 1, price: 2, parent: 0 },
            vertex("1", 0, 1),
            vertex("2", 1, 1),
            vertex("3", 0, 1),
            vertex("a\tb", 3, 0),
            CertificateLine::End,
        ];
        assert_eq!(lines, expected);
    }
}
