//! Batches of changes.

use std::io::{self, Read};

use augmatch::io::{ChangeBatch, ChangeReader, Decimal, Input, ReadOptions, Weights};
use augmatch::{Error, Graph};

use super::with;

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

/// The changes in `text` as `u~v~weight`, when they are for `graph`.
fn changes(graph: &'static str, text: &'static str, options: &ReadOptions) -> Result<String, String> {
    let graph = Graph::read(Input::from_reader("graph", graph.as_bytes()), options, 1).unwrap();
    let reader = ChangeReader::with_options(Input::from_reader("changes", text.as_bytes()), options).unwrap();
    let batches: Vec<_> = reader.for_graph(&graph).collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let changes = batches.into_iter().flat_map(|batch| batch.changes);
    let shown =
        changes.map(|change| format!("{}~{}~{}", change.ends[0], change.ends[1], change.weight.unwrap_or(-1.0)));
    Ok(shown.collect::<Vec<_>>().join(" "))
}

#[test]
fn changes_are_spelt_as_graphs_are() {
    let plain = ReadOptions::default();
    for (graph, text, options, expected) in [
        ("a b", "+ \"New York\" \"say \"\"hi\"\"\" 3 # why\r- \"a b\" c\r", &plain, "New York~say \"hi\"~3 a b~c~-1"),
        ("a b", "+ a b 50%\n+ a c $1,000.50\n+ a d -inf\n", &plain, "a~b~0.5 a~c~1000.5 a~d~0"),
        ("a b", "+ a b 1,5\n+ a c 2.000\n", &plain, "a~b~1.5 a~c~2000"),
        ("a b", "+ a b 1.500\n", &with(|o| o.decimal = Some(Decimal::Comma)), "a~b~1500"),
        ("a b", "+ a b NA\n+\ta\tc\t\n", &with(|o| o.skip_missing = true), "a~b~0 a~c~0"),
        ("a b", "+ a b -inf\n+ a c -2\n", &with(|o| o.weights = Weights::Unit), "a~b~0 a~c~1"),
        ("1 2.0", "- 1.0 2e+00\n", &plain, "1~2~-1"),
        ("", "+ NA ZA 2\n", &plain, "NA~ZA~2"),
        ("", "+ 1.0 2 2\n", &plain, "1~2~2"),
        ("1.1 2.0", "- 1.1 2.0\n", &plain, "1.1~2.0~-1"),
    ] {
        assert_eq!(changes(graph, text, options).as_deref(), Ok(expected));
    }
    for (text, cause) in
        [("+ \"\" 2 3", "empty"), ("+\t\t2\t3", "empty"), ("+ 1 NA 3", "missing"), ("+ 1.0 1.1 3", "`ids")]
    {
        assert!(changes("1 2", text, &plain).is_err_and(|error| error.contains(cause)), "{text}");
    }
}

#[test]
fn a_batch_that_ends_in_a_return_is_given_before_any_more_is_read() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("the reader waits for more")
        }
    }
    assert_eq!(read(b"+ a b 1\r\r".chain(Stalled)).next().unwrap().unwrap().line, 2);
    let split_line_ends = read(b"+ a b 1\r".chain(&b"\n+ b c 1\r"[..]).chain(&b"\n"[..]));
    assert_eq!(split_line_ends.map(|batch| batch.unwrap().changes.len()).collect::<Vec<_>>(), [2]);
}
