//! The readers, tried on small files of every kind.

mod edge_lists;
mod other_formats;
mod shares;

use std::io::Cursor;

use super::*;

/// What `content` reads as under this file name: its edges as `u~v~weight` and its notes, or the error's message.
fn outcome(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(String, String), String> {
    let mut edges = Vec::new();
    let tally = Source::new(name, Cursor::new(content.as_ref().to_vec()), options.encoding.as_deref())
        .and_then(|source| Scan::of(source, options))
        .and_then(|scan| {
            scan.run(|u, v, weight, _| {
                edges.push(format!("{u}~{v}~{weight}"));
                Ok(())
            })
        });
    tally.map(|tally| (edges.join(" "), tally.notes().join("\n"))).map_err(|error| error.to_string())
}

fn with(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// Checks that each content gives its edges, or after `!` an error with those words, or after `?` a note with them.
#[track_caller]
fn check<C: AsRef<[u8]>>(name: &str, options: &ReadOptions, cases: &[(C, &str)]) {
    let wrong = cases.iter().filter_map(|(content, expected)| {
        let found = outcome(name, content, options);
        let holds = match (&found, expected.split_at_checked(1)) {
            (Err(message), Some(("!", words))) => message.contains(words),
            (Ok((_, notes)), Some(("?", words))) => notes.contains(words),
            (Ok((edges, _)), _) => edges == expected,
            _ => false,
        };
        (!holds).then(|| format!("{}\n  expected {expected}\n  found {found:?}", text::lines::shown(content)))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
