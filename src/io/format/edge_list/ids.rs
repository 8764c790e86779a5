//! Ids that a data frame has spoilt: whole numbers saved as floats, and missing values saved as `NA`.

use std::borrow::Cow;

use super::marks::DecimalMarks;
use super::sample::SampleRow;
use crate::error::{Error, Setting, message};
use crate::graph::{Label, LabelRef, is_exact_integer};
use crate::io::errors::{ambiguous, malformed};
use crate::io::format::entries::Counts;
use crate::io::options::{Decimal, Ids};
use crate::io::text::{is_numeric, shown, whole_number};

/// What programs write for a missing value in a column of numbers.
const MISSING: [&str; 6] = ["NA", "NaN", "nan", "<NA>", "NULL", "#N/A"];

/// Turns the fields of a table into ids.
#[derive(Clone, Copy, Debug)]
pub struct IdReader {
    style: IdStyle,
    /// Whether the user has said how ids are compared.
    is_given: bool,
    /// Whether any row has been seen, in this file or in one before it.
    is_judged: bool,
    decimal_commas: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum IdStyle {
    Whole,
    /// Every name stands in quotes, as R writes them. So a bare `NA` is no name.
    QuotedNames,
    /// Names of two letters, among which `NA` is surely one.
    Initials,
    Names,
}

impl IdReader {
    /// Follows what is `given`, or else whether the ids that are known so far `are_whole` numbers.
    pub fn new(given: Option<Ids>, are_whole: bool) -> Self {
        let are_whole = given.map_or(are_whole, |ids| ids == Ids::Numbers);
        let style = if are_whole { IdStyle::Whole } else { IdStyle::Names };
        Self { style, is_given: given.is_some(), is_judged: true, decimal_commas: false }
    }

    /// Judges the columns `ends` of the first rows. A part file follows the `previous` one, so that an id means the same
    /// in both.
    pub(super) fn detect(
        header: Option<&SampleRow<'_>>,
        rows: &[SampleRow<'_>],
        ends: [usize; 2],
        marks: DecimalMarks,
        given: Option<Ids>,
        previous: Option<Self>,
    ) -> Self {
        let mut reader =
            Self { decimal_commas: marks == DecimalMarks::Known(Decimal::Comma), ..Self::new(given, false) };
        reader.is_judged = !rows.is_empty() || previous.is_some();
        let cells = rows.iter().flat_map(|row| ends.map(|end| (row.cell(end), row.is_quoted(end))));
        let ids = cells.filter(|&(id, is_quoted)| !id.is_empty() && (is_quoted || !MISSING.contains(&id)));
        // Where a point may stand between thousands, 1.000 need not be 1.
        let is_whole = |id: &str| reader.whole(id).is_some() && (marks.trusts_points() || !id.ends_with(".000"));
        let names = ids.clone().filter(|(id, _)| !is_numeric(id));
        // Other programs quote only what they must.
        let is_quoted_freely = names.clone().any(|(id, _)| !id.contains([' ', '\t', ',', ';', '|', '"', '\n']));
        reader.style = if given.is_some() {
            reader.style
        } else if previous.map_or_else(|| ids.clone().all(|(id, _)| is_whole(id)), Self::are_whole) {
            IdStyle::Whole
        } else if names.clone().all(|(_, is_quoted)| is_quoted)
            && (is_quoted_freely || header.is_some_and(|row| row.is_quoted(1)))
        {
            IdStyle::QuotedNames
        } else if ids.clone().all(|(id, _)| id.len() == 2 && id.bytes().all(|byte| byte.is_ascii_uppercase())) {
            IdStyle::Initials
        } else {
            IdStyle::Names
        };
        reader
    }

    /// This reader, unless it had no rows to judge by.
    pub fn judged(self) -> Option<Self> {
        self.is_judged.then_some(self)
    }

    pub fn are_whole(self) -> bool {
        self.style == IdStyle::Whole
    }

    /// The name in `field`, if it is of the usual kind that needs no mending and no note. It spares most rows [`Self::read`].
    #[inline]
    pub fn plain_name(self, field: &[u8]) -> Option<&str> {
        let is_word = field.first()?.is_ascii_alphabetic() && field.is_ascii() && !field.ends_with(b" ");
        if is_word && field != b"NA" && !self.are_whole() { str::from_utf8(field).ok() } else { None }
    }

    /// The id that `field` stands for. Whatever is worth a note goes into `counts`.
    #[inline]
    pub fn read<'f>(
        self,
        field: &'f str,
        is_quoted: impl FnOnce() -> bool,
        counts: &mut Counts,
    ) -> Result<Cow<'f, str>, Error> {
        if field.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(field.into());
        }
        match self.style {
            _ if self.is_given && !self.are_whole() => {}
            IdStyle::Whole => match self.whole(field) {
                Some(number) if number == field => {}
                Some(number) => {
                    counts.respelt_ids += 1;
                    counts.rounded_ids +=
                        u64::from(!number.parse().is_ok_and(|value: f64| is_exact_integer(value.abs() + 2.0)));
                    return Ok(number);
                }
                None if MISSING.contains(&field) && !is_quoted() => return Err(missing(field)),
                None => counts.unforeseen_names += u64::from(!self.is_given),
            },
            IdStyle::QuotedNames if field == "NA" => {
                if !is_quoted() {
                    return Err(missing(field));
                }
            }
            IdStyle::Names if field == "NA" => counts.na_ids += 1,
            // Without a point or a sign, as in 12e4, it is more likely a hash.
            _ => counts.pointed_ids += u64::from(whole_number(field).is_some() && field.contains(['.', '+'])),
        }
        Ok(field.into())
    }

    fn whole(self, id: &str) -> Option<Cow<'_, str>> {
        if self.decimal_commas && id.contains(',') && !id.contains('.') {
            return whole_number(&id.replace(',', ".")).map(|number| number.into_owned().into());
        }
        whole_number(id)
    }
}

#[cold]
fn missing(field: &str) -> Error {
    let cause =
        format!("the id {} is a missing value; fill it in or remove the line, or if it is a name, pass ", shown(field));
    malformed(message![cause, Setting::Ids.set_to("text")])
}

/// Whether all these ids are whole numbers in their plain spelling.
pub fn are_whole(ids: &[Label]) -> bool {
    ids.iter().all(|id| match id.borrowed() {
        LabelRef::Number(_) => true,
        LabelRef::Text(text) => whole_number(text).is_some_and(|number| number == text),
    })
}

/// Refuses input in which ids like `2.0` were read as numbers, before or after one that shows them to be names.
///
/// An input may be read only once and in pieces, so what has been read cannot be taken back.
pub fn check_ids(counts: &Counts) -> Result<(), Error> {
    if counts.respelt_ids == 0 || counts.unforeseen_names == 0 {
        return Ok(());
    }
    Err(ambiguous(message![
        "the first ids are all whole numbers and later ones are not, so it is not clear whether 2.0 is 2; pass ",
        Setting::Ids.set_to("numbers"),
        " or ",
        Setting::Ids.set_to("text"),
    ]))
}
