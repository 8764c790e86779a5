//! Any bytes, under any options, give usable edges or an error about the input. Two first bytes choose the options.

#![no_main]

use std::io::Cursor;

use augmatch::io::{Columns, Format, Input, ReadOptions, Scan, Weights};
use augmatch::{Error, Label};

const NAMES: [&str; 4] = ["g", "g.csv", "g.graph", "g.gr"];
const FORMATS: [Format; 9] = [
    Format::Edges,
    Format::Mtx,
    Format::Dimacs,
    Format::Metis,
    Format::Matrix,
    Format::Gml,
    Format::Graphml,
    Format::Npy,
    Format::Tsplib,
];

fn options(flags: u8) -> ReadOptions {
    let has = |bit: u8| flags >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.bipartite = has(0);
    options.weights = [Weights::Value, Weights::Abs, Weights::Unit, Weights::Value][usize::from(flags >> 1 & 3)];
    options.header = has(3).then_some(has(4));
    options.skip_missing = has(5);
    options.no_quotes = has(6);
    let columns = if has(4) { Columns::new(3, 1).with_weight(2) } else { Columns::new("from", "to") };
    options.columns = has(7).then_some(columns);
    options
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [kind, flags, content @ ..] = data else { return };
    let mut options = options(*flags);
    options.format = FORMATS.get(usize::from(kind >> 2 & 15)).copied();
    let input = Input::from_reader(NAMES[usize::from(kind & 3)], Cursor::new(content.to_vec()));
    let scanned = Scan::open(input, &options).and_then(|scan| {
        let two_sided = scan.is_two_sided();
        scan.for_each(|u, v, weight| {
            assert!(weight > 0.0 && weight.is_finite() && (two_sided || u != v));
            // An id must be the same vertex when it is read back from the output.
            for id in [u, v] {
                let text = id.to_string();
                assert!(!text.is_empty() && Label::from(text.as_str()) == id);
            }
            Ok(())
        })
    });
    match scanned {
        Ok(notes) => assert!(!notes.is_empty()),
        Err(error) => assert!(matches!(error, Error::Input { file: Some(_), .. }), "{error}"),
    }
});
