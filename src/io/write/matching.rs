//! Writes a matching with tabs or as CSV.

use std::io::{self, Write};

use csv::QuoteStyle;

use crate::graph::{Label, LabelRef};
use crate::io::text::{CSV_HEADER, Escaped, Weight, needs_apostrophe};

/// How to write a matching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairFormat {
    /// Two ids and a weight a line, with tabs between them and no header.
    #[default]
    Tsv,
    /// CSV with the header `source,target,weight`, which a spreadsheet can open safely.
    Csv,
}

/// Writes a pair a line, in the order given.
///
/// ```
/// use augmatch::io::{PairFormat, write_pairs};
///
/// let mut text = Vec::new();
/// write_pairs(&mut text, &[("Lee, Ann".into(), "Bo".into(), 2.5)], PairFormat::Csv)?;
/// assert_eq!(text, b"source,target,weight\n\"Lee, Ann\",Bo,2.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// Those of `out`.
pub fn write_pairs(out: &mut dyn Write, pairs: &[(Label, Label, f64)], format: PairFormat) -> io::Result<()> {
    let ids = pairs.iter().flat_map(|(u, v, _)| [u, v]);
    write_pairs_among(out, pairs, ids, format)
}

/// Like [`write_pairs`], where all the graph's `ids` decide the style of CSV, so that it is the same for any matching.
pub fn write_pairs_among<'a>(
    out: &mut dyn Write,
    pairs: &[(Label, Label, f64)],
    ids: impl Iterator<Item = &'a Label>,
    format: PairFormat,
) -> io::Result<()> {
    if format == PairFormat::Csv {
        return write_csv(out, pairs, ids);
    }
    for (u, v, weight) in pairs {
        writeln!(out, "{}\t{}\t{}", Escaped(u.borrowed()), Escaped(v.borrowed()), Weight(*weight))?;
    }
    Ok(())
}

fn write_csv<'a>(
    out: &mut dyn Write,
    pairs: &[(Label, Label, f64)],
    ids: impl Iterator<Item = &'a Label>,
) -> io::Result<()> {
    let mut mark = "";
    let mut style = QuoteStyle::Necessary;
    for id in ids {
        let LabelRef::Text(text) = id.borrowed() else { continue };
        // Without a byte-order mark, Excel reads UTF-8 in a legacy code page.
        if !text.is_ascii() {
            mark = "\u{feff}";
        }
        // Some readers also split at semicolons and tabs, skip comments, or trim cells that have no quotes.
        if text.contains([';', '\t']) || text.starts_with(['#', '%']) || text.trim() != text {
            style = QuoteStyle::NonNumeric;
        }
    }
    writeln!(out, "{mark}{CSV_HEADER}")?;
    let mut table = csv::WriterBuilder::new().quote_style(style).from_writer(out);
    for (u, v, weight) in pairs {
        table.write_record([as_cell(u), as_cell(v), Weight(*weight).to_string()])?;
    }
    table.flush()
}

fn as_cell(id: &Label) -> String {
    let text = id.to_string();
    if needs_apostrophe(&text) { format!("'{text}") } else { text }
}
