//! Batches of changes.

use std::io::{self, Read};

use augmatch::Error;
use augmatch::io::{ChangeBatch, ChangeReader, Input, Weights};

fn read(text: impl Read + Send + 'static) -> ChangeReader {
    ChangeReader::open(Input::from_reader("changes", text), Weights::Abs).unwrap()
}

#[test]
fn empty_lines_and_the_end_of_the_input_end_batches() {
    let describe = |batch: Result<ChangeBatch, Error>| {
        let batch = batch.unwrap();
        (batch.changes.into_iter().map(|change| (change.ends, change.weight)).collect(), batch.line)
    };
    let text = "\u{feff}# first\n+ a  b -2.5\r\n\r\n\n-\tNew York\t\"\\tx\"";
    let batches: Vec<(Vec<_>, _)> = read(text.as_bytes()).map(describe).collect();
    let set = (["a".into(), "b".into()], Some(2.5));
    let removed = (["New York".into(), "\tx".into()], None);
    assert_eq!(batches, [(vec![set], 3), (vec![], 4), (vec![removed], 5)]);
    assert_eq!(read("# nothing\n".as_bytes()).count(), 0);
}

#[test]
fn a_bad_line_is_named() {
    for text in [&b"\n+ a b"[..], b"\n- a b 1", b"\n* a b", b"\n+ a b nan", b"\n+ a b x", b"\n- \"a b", b"\n- \xff b"] {
        assert!(read(text).nth(1).unwrap().unwrap_err().to_string().starts_with("changes, line 2: "));
    }
    assert!(read(io::repeat(b'+')).next().is_some_and(|batch| batch.is_err()));
}
