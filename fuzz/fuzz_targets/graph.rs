//! Any bytes, under any options, give usable edges or an error about the input. Two first bytes choose the options.

#![no_main]

use std::io::Cursor;

use augmatch::Error;
use augmatch::internal::io::{Format, ReadOptions, Scan, Source, Weights};
use augmatch::internal::graph::LabelRef;

const NAMES: [&str; 4] = ["g", "g.csv", "g.graph", "g.gr"];
const FORMATS: [Format; 4] = [Format::Edges, Format::Mtx, Format::Dimacs, Format::Metis];

fn options(flags: u8) -> ReadOptions {
    let (mut options, has) = (ReadOptions::default(), |bit: u8| flags >> bit & 1 == 1);
    options.bipartite = has(0);
    options.weights = [Weights::Value, Weights::Abs, Weights::Unit, Weights::Value][usize::from(flags >> 1 & 3)];
    options.header = has(3).then_some(has(4));
    options.no_quotes = has(6);
    options.columns = has(7).then(|| if has(4) { "3,1,2" } else { "from,to" }.parse().unwrap());
    options
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [kind, flags, content @ ..] = data else { return };
    let mut options = options(*flags);
    options.format = FORMATS.get(usize::from(kind >> 2 & 15)).copied();
    let source = Source::new(NAMES[usize::from(kind & 3)], Cursor::new(content.to_vec()), None);
    let scanned = source.and_then(|source| Scan::of(source, &options)).and_then(|scan| {
        let two_sided = scan.is_two_sided();
        scan.run(|u, v, weight, _| {
            assert!(weight > 0.0 && weight.is_finite() && (two_sided || u != v));
            // An id must be the same vertex when it is read back from the output.
            assert!([u, v].iter().all(|&id| id != LabelRef::Text("") && LabelRef::parse(&id.to_string()) == id));
            Ok(())
        })
    });
    match scanned {
        Ok(tally) => assert!(!tally.notes().is_empty()),
        Err(error) => assert!(matches!(error, Error::Input { file: Some(_), .. }), "{error}"),
    }
});
