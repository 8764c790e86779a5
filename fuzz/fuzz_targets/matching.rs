//! Any bytes can be read as a matching without a panic, and any ids read back from both forms of the output.

#![no_main]

use std::collections::BTreeSet;

use augmatch::internal::io::{OutputFile, read_matching, write_matching};
use augmatch::internal::graph::{Edge, LabelRef, Labels, Side, Vertex};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("any");
    std::fs::write(&path, data).unwrap();
    let listed = read_matching(&path).unwrap_or_default();
    assert!(listed.iter().all(|pair| pair.weight.is_none_or(f64::is_finite)));

    let text = String::from_utf8_lossy(data);
    let texts: BTreeSet<_> =
        text.split(['|', '\0']).filter(|&id| !id.is_empty() && LabelRef::parse(id) == LabelRef::Text(id)).collect();
    let ids =
        Labels { rows: Side { numbers: Vec::new(), texts: texts.into_iter().map(Box::from).collect() }, columns: None };
    let pairs = (0..ids.len() as Vertex / 2).map(|index| Edge::new(2 * index, 2 * index + 1, 0.1));
    for name in ["pairs.tsv", "pairs.csv"] {
        let path = folder.path().join(name);
        write_matching(&OutputFile::new(&path).unwrap(), &ids, pairs.clone()).unwrap();
        let read: Vec<_> =
            read_matching(&path).unwrap().into_iter().map(|pair| (pair.u, pair.v, pair.weight)).collect();
        let written = pairs.clone().map(|pair| (ids.get(pair.u).to_string(), ids.get(pair.v).to_string(), Some(0.1)));
        assert_eq!(read, written.collect::<Vec<_>>(), "{name}");
    }
});
