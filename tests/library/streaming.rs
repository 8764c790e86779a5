//! `augmatch::streaming`.

use augmatch::io::{Input, ReadOptions};
use augmatch::streaming::{Algorithm, InputMatcher, Layered, LocalRatio, Options};
use augmatch::{Cancel, Error, ErrorKind, Parallel, Setting};
use tempfile::NamedTempFile;

/// A complete graph whose heaviest edges all meet at a few vertices, so that one pass is not enough.
fn edges() -> impl Iterator<Item = (u32, u32, u32)> {
    (0..80).flat_map(|u| (0..u).map(move |v| (u, v, 100 * (u + v) + u * v % 17)))
}

fn text() -> String {
    edges().map(|(u, v, weight)| format!("{u} {v} {weight}\n")).collect()
}

fn reader(text: &str) -> Input {
    Input::from_reader("text", std::io::Cursor::new(text.to_owned()))
}

fn start(input: impl Into<Input>, algorithm: Algorithm, cancel: &Cancel) -> Result<InputMatcher, Error> {
    InputMatcher::start(input, &ReadOptions::default(), algorithm, &Options::new(), cancel)
}

fn after_one_of_several_passes() -> (NamedTempFile, InputMatcher) {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text()).unwrap();
    let matcher = start(file.path(), Algorithm::MultiPass, &Cancel::new()).unwrap();
    assert!(matcher.wants_pass());
    (file, matcher)
}

#[test]
fn bad_input_is_refused_and_feeding_goes_on() {
    assert!(matches!(LocalRatio::<u8>::new(&Options::new().epsilon(0.0)), Err(Error::Options(_))));
    assert!(matches!(Layered::<u8>::new(&Options::new().budget(0)), Err(Error::Options(_))));
    let mut matcher = LocalRatio::new(&Options::new()).unwrap();
    assert!(matcher.feed('a', 'b', f64::NAN).is_err());
    for (u, v, weight) in [('z', 'y', 2.0), ('c', 'c', 9.0), ('c', 'd', -1.0)] {
        matcher.feed(u, v, weight).unwrap();
    }
    let found = matcher.finish().unwrap();
    assert_eq!((found.pairs, found.upper_bound, found.passes), (vec![('y', 'z', 2.0)], 2.0, 1));
}

#[test]
fn feeding_and_reading_give_the_same_certificate_with_any_mix_of_ids() {
    // A small number, one too large for the reader's table, one too large for 32 bits, and a text.
    let id = |v: u32| {
        [format!("{v}"), format!("{v}000000"), format!("{v}000000000000"), format!("v{v}")][v as usize % 4].clone()
    };
    let mut fed = LocalRatio::new(&Options::new()).unwrap();
    let mut text = String::new();
    for (u, v, weight) in edges() {
        fed.feed(id(u), id(v), weight.into()).unwrap();
        text += &format!("{} {} {weight}\n", id(u), id(v));
    }
    let (found, certificate) = fed.finish_with_certificate().unwrap();
    let streamed = start(reader(&text), Algorithm::LocalRatio, &Cancel::new()).unwrap().finish().unwrap();
    assert_eq!((found.weight, found.pairs.len()), (streamed.report().weight, streamed.pairs.len()));
    assert_eq!(certificate, streamed.certificate());
}

#[test]
fn a_file_that_changes_between_passes_is_noticed() {
    let (file, mut matcher) = after_one_of_several_passes();
    std::fs::write(&file, text().split_once('\n').unwrap().1).unwrap();
    let error = matcher.next_pass(&Cancel::new()).unwrap_err();
    assert!(error.to_string().contains("changed between two passes"));
    assert!(!matcher.wants_pass());
    assert_eq!(matcher.finish().unwrap_err(), error);
}

#[test]
fn a_cancelled_run_keeps_the_proof_of_its_earlier_passes() {
    let (file, mut matcher) = after_one_of_several_passes();
    let cancel = Cancel::new();
    cancel.cancel();
    matcher.next_pass(&cancel).unwrap();
    assert!(!matcher.wants_pass());
    let streamed = matcher.finish().unwrap();
    let report = streamed.report();
    let optimum = augmatch::Options::new().epsilon(0.0).solve(edges()).unwrap().weight;
    assert!(report.stopped && report.rounds.len() == 1 && 0.0 < report.weight && optimum <= report.upper_bound);
    assert_eq!(start(file.path(), Algorithm::LocalRatio, &cancel).unwrap_err().kind(), ErrorKind::Failed);
}

#[test]
fn what_a_stream_cannot_do_is_an_invalid_option() {
    let cancel = Cancel::new();
    assert_eq!(start(reader("a b 1"), Algorithm::MultiPass, &cancel).unwrap_err().kind(), ErrorKind::InvalidOption);
    let mut read = ReadOptions::default();
    read.parallel = Parallel::Sum;
    let refused = InputMatcher::start(reader("a b 1"), &read, Algorithm::LocalRatio, &Options::new(), &cancel);
    assert_eq!(refused.unwrap_err().remedies()[0].setting, Setting::Parallel);
}
