//! Cells from a binary file, written out as CSV so that they are read by the same rules as text.

use std::fmt::Display;
use std::io::Write;

use crate::error::{Error, Message};
use crate::io::options::{Decimal, ReadOptions, Separator};
use crate::io::text::{Saved, Spool};

/// A table whose text is complete.
pub struct Transcript {
    pub text: Saved,
    /// How to read that text.
    pub options: ReadOptions,
    /// Where the cells come from, for the summary.
    pub origin: String,
    pub note: Option<Message>,
}

/// How to read a transcript, given how the user asked to read its file.
pub fn transcript_options(options: &ReadOptions) -> ReadOptions {
    ReadOptions {
        separator: Some(Separator::Comma),
        decimal: options.decimal.or(Some(Decimal::Point)),
        comments: Some(String::new()),
        no_quotes: false,
        ..options.clone()
    }
}

/// A cell of text as a transcript spells it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub struct TranscriptWriter {
    spool: Spool,
    /// The cells of the current row, each followed by a comma.
    row: Vec<u8>,
    options: ReadOptions,
}

impl TranscriptWriter {
    pub fn new(options: &ReadOptions) -> Result<Self, Error> {
        Ok(Self { spool: Spool::new()?, row: Vec::new(), options: transcript_options(options) })
    }

    /// Adds a cell that needs no quotes.
    pub fn plain(&mut self, cell: impl Display) {
        write!(self.row, "{cell},").expect("a vector takes any bytes");
    }

    #[cfg(any(feature = "numpy", feature = "xlsx"))]
    pub fn text(&mut self, cell: &str) {
        self.plain(quoted(cell.trim_ascii()));
    }

    /// Numbers get the decimal mark that the user has named for those that are stored as text.
    #[cfg(any(feature = "numpy", feature = "xlsx"))]
    pub fn number(&mut self, value: f64) {
        use crate::io::text::Weight;

        match self.options.decimal {
            Some(Decimal::Comma) if value.fract() != 0.0 => self.text(&Weight(value).to_string().replace('.', ",")),
            _ => self.plain(Weight(value)),
        }
    }

    pub fn end_row(&mut self) -> Result<(), Error> {
        self.row.pop();
        self.row.push(b'\n');
        self.spool.write(&self.row)?;
        self.row.clear();
        Ok(())
    }

    pub fn finish(self, origin: String) -> Result<Transcript, Error> {
        Ok(Transcript { text: self.spool.finish()?, options: self.options, origin, note: None })
    }
}
