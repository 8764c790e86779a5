//! Writes a generated graph.

use std::io::{self, Write};

use super::recipe::Recipe;
use crate::Error;
use crate::graph::Vertex;
use crate::io::{CSV_HEADER, OutputFile, Weight};

/// Lines are gathered into writes of about this many bytes.
const WRITE_BYTES: usize = 1 << 16;

impl Recipe {
    /// Writes the graph with ids from 1: as Matrix Market if the file's name ends in `.mtx`, as CSV if it ends in `.csv`,
    /// and otherwise as an edge list with spaces.
    ///
    /// # Errors
    /// Those of [`edges`](Self::edges) and of [`OutputFile::write`].
    pub fn write(self, file: &OutputFile) -> Result<(), Error> {
        let edges = self.edges()?;
        if file.has_extension("mtx") {
            // The header counts the entries, which for some families takes a pass of its own.
            let entries = self.edges()?.count();
            let lower_triangle = edges.map(|(u, v, weight)| (u.max(v), u.min(v), weight));
            file.write(|out| {
                writeln!(out, "%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {entries}", self.vertices)?;
                write_lines(out, lower_triangle, b' ')
            })
        } else if file.has_extension("csv") {
            file.write(|out| {
                writeln!(out, "{CSV_HEADER}")?;
                write_lines(out, edges, b',')
            })
        } else {
            file.write(|out| write_lines(out, edges, b' '))
        }
    }
}

fn write_lines(
    out: &mut dyn Write,
    edges: impl Iterator<Item = (Vertex, Vertex, f64)>,
    separator: u8,
) -> io::Result<()> {
    let mut lines = Vec::new();
    let mut digits = itoa::Buffer::new();
    for (u, v, weight) in edges {
        for vertex in [u, v] {
            lines.extend_from_slice(digits.format(vertex + 1).as_bytes());
            lines.push(separator);
        }
        Weight(weight).append_to(&mut lines);
        lines.push(b'\n');
        if lines.len() >= WRITE_BYTES {
            out.write_all(&lines)?;
            lines.clear();
        }
    }
    out.write_all(&lines)
}
