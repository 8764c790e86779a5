//! The certificate file, as docs/reference/certificate.md describes it.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::Error;
use crate::certificate::{NO_SET, Proof};
use crate::graph::{LabelRef, Vertex};
use crate::io::errors::malformed;
use crate::io::text::{Escaped, unescape};

const MAGIC: &str = "augmatch-certificate";
const VERSION: &str = "1";

/// Writes `certificate`, leaving out the vertices that have no price and are in no set. O(n).
///
/// `name` gives a vertex's id, and whether it is on the second side of a two-sided graph.
pub fn write<'a>(
    certificate: &Proof,
    name: &dyn Fn(Vertex) -> (LabelRef<'a>, bool),
    out: &mut dyn Write,
) -> io::Result<()> {
    // The largest unit that keeps every price whole makes the shortest numbers.
    let prices = certificate.prices.iter().chain(certificate.sets.iter().map(|set| &set.price));
    let used_bits = prices.fold(0, |bits, price| bits | price);
    let spare = if used_bits == 0 { 0 } else { used_bits.trailing_zeros() };
    let number = |set: u32| if set == NO_SET { 0 } else { set + 1 };
    writeln!(out, "{MAGIC}\t{VERSION}\nunit\t{}", certificate.scale.exponent + spare as i32)?;
    for (index, set) in (0..).zip(&certificate.sets) {
        writeln!(out, "set\t{}\t{}\t{}", number(index), set.price >> spare, number(set.parent))?;
    }
    for (v, &price) in (0..).zip(&certificate.prices) {
        if price != 0 || certificate.set_of(v) != NO_SET {
            let (id, is_column) = name(v);
            let kind = if is_column { "column" } else { "vertex" };
            writeln!(out, "{kind}\t{}\t{}\t{}", Escaped(id), price >> spare, number(certificate.set_of(v)))?;
        }
    }
    writeln!(out, "end")
}

/// One line of a certificate. Sets are numbered from 1, and 0 stands for none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CertificateLine<'a> {
    Header,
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
    End,
}

impl<'a> CertificateLine<'a> {
    /// Reads a line without its ending.
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        fn whole<T: std::str::FromStr>(field: &str, what: &str) -> Result<T, Error> {
            field.parse().map_err(|_| malformed(format!("the {what} {field:?} is not a whole number in range")))
        }
        Ok(match text.split('\t').collect::<Vec<_>>()[..] {
            [MAGIC, VERSION] => Self::Header,
            [MAGIC, version] => {
                return Err(malformed(format!("this is version {version:?} of the format; only {VERSION} is known")));
            }
            ["unit", exponent] => Self::Unit(whole(exponent, "exponent")?),
            ["set", number, price, parent] => Self::Set {
                number: whole(number, "set")?,
                price: whole(price, "price")?,
                parent: whole(parent, "set")?,
            },
            [kind @ ("vertex" | "column"), id, price, set] => Self::Vertex {
                id: unescape(id).ok_or_else(|| malformed("the id's quotation marks are broken"))?,
                is_column: kind == "column",
                price: whole(price, "price")?,
                set: whole(set, "set")?,
            },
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
        };
        let ids = ["1", "2", "3", "a\tb", "c"].map(LabelRef::parse);
        let mut text = Vec::new();
        write(&Proof::of_covering(certificate), &|v| (ids[v as usize], false), &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let lines: Vec<_> = text.lines().map(|line| CertificateLine::parse(line).unwrap()).collect();
        let vertex =
            |id: &'static str, price, set| CertificateLine::Vertex { id: id.into(), is_column: false, price, set };
        let expected = [
            CertificateLine::Header,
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
