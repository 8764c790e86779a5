//! The readers, tried on small files of every kind.

#[cfg(all(feature = "gml", feature = "graphml"))]
mod attributed;
#[cfg(all(feature = "numpy", feature = "xlsx"))]
mod binary;
mod changes;
mod damage;
mod data_frames;
mod edge_lists;
mod matrices;
mod other_formats;
mod output;
#[cfg(feature = "parquet")]
mod parquet_files;

use std::io::Cursor;

use augmatch::Setting;
use augmatch::io::{Input, ReadOptions, Scan};

/// What `content` reads as under this file name: its edges as `u~v~weight` and its notes, or the error's message.
fn outcome(name: &str, content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<(String, String), String> {
    let mut edges = Vec::new();
    let scan = Scan::open(Input::from_reader(name, Cursor::new(content.as_ref().to_vec())), options);
    let notes = scan.and_then(|scan| {
        scan.for_each(|u, v, weight| {
            edges.push(format!("{u}~{v}~{weight}"));
            Ok(())
        })
    });
    let notes: Vec<_> = notes.map_err(|error| error.worded(&flag))?.iter().map(|note| note.worded(&flag)).collect();
    Ok((edges.join(" "), notes.join("\n")))
}

/// Spells settings as a command would, so that they stand out from the rest of a message.
fn flag(setting: Setting, value: Option<&str>) -> String {
    format!("--{}{}", setting.name(), value.map_or(String::new(), |value| format!(" {value}")))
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
        (!holds).then(|| format!("{}\n  expected {expected}\n  found {found:?}", content.as_ref().escape_ascii()))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
