//! Solutions as files.

use std::io::{self, Write};

use super::Solution;
use crate::Label;
use crate::io::{PairFormat, write_pairs_among};

impl Solution<Label> {
    /// Writes a pair a line, so `out` should be buffered, as that of an [`OutputFile`](crate::io::OutputFile) is.
    ///
    /// ```
    /// use augmatch::Label;
    /// use augmatch::io::OutputFile;
    ///
    /// let solution = augmatch::solve([(Label::from("a"), Label::from("b"), 2.5)])?;
    /// let file = OutputFile::stdout();
    /// file.write(|out| solution.write_pairs(out, file.pair_format()))?;
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_pairs(&self, out: &mut dyn Write, format: PairFormat) -> io::Result<()> {
        write_pairs_among(out, &self.pairs, self.rows.iter().chain(&self.columns), format)
    }
}
