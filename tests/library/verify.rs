//! Claims about graphs in memory.

use std::fmt;
use std::io::Cursor;

use augmatch::generate::{Family, Recipe};
use augmatch::io::{Input, PairFormat, ReadOptions, write_pairs};
use augmatch::verify::{Claim, Finding, Verdict};
use augmatch::{ErrorKind, Graph, Options, Parallel};

#[track_caller]
fn valid<Id: fmt::Display>(claim: Claim, graph: &Graph<Id>) -> Finding {
    match claim.check_graph(graph).unwrap() {
        Verdict::Valid(finding) => finding,
        Verdict::Refuted(error) => panic!("{error}"),
    }
}

#[track_caller]
fn refuted<Id: fmt::Display>(claim: Claim, graph: &Graph<Id>) -> String {
    match claim.check_graph(graph).unwrap() {
        Verdict::Valid(finding) => panic!("{finding}"),
        Verdict::Refuted(error) => error.to_string(),
    }
}

#[test]
fn what_the_solver_proves_is_accepted_for_that_graph_alone() {
    for &family in Family::ALL {
        let graph = Recipe::new(family, 200, 500, 1).graph().unwrap();
        let solution = Options::new().epsilon(0.0).solve_graph(graph.clone()).unwrap();
        let claim = || Claim::from_pairs(&solution.pairs).certificate(&solution.certificate()).epsilon(0.0);
        let finding = valid(claim(), &graph);
        assert!(finding.proven && finding.pairs == solution.pairs.len() as u64, "{family:?}");
        let larger = Recipe::new(family, 200, 500, 1).edges().unwrap().chain([(200, 201, 1.0)]);
        assert!(refuted(claim(), &Graph::from_edges(larger).unwrap()).contains("between 200 and 201"));
    }
}

#[test]
fn wrong_pairs_are_refuted_at_their_place() {
    let graph = Graph::from_edges([("a", "b", 3), ("b", "c", 4), ("c", "d", -1)]).unwrap();
    for (pairs, complaint) in [
        (&[("a", "b", None), ("c", "b", None)][..], "line 2: b is matched twice, here and on line 1"),
        (&[("d", "c", None)], "line 1: the graph has no edge of positive weight between d and c"),
        (&[("a", "b", Some(4.0))], "line 1: the edge between a and b weighs 3, not 4"),
    ] {
        assert_eq!(refuted(Claim::from_pairs(pairs), &graph), format!("the matching, {complaint}"));
    }
    let finding = valid(Claim::from_pairs(&[("b", "a", None)]).epsilon(0.2), &graph);
    assert_eq!((finding.weight, finding.upper_bound, finding.proven), (3.0, 4.0, false));
}

#[test]
fn the_sides_of_a_two_sided_graph_are_kept_apart() {
    let graph = Graph::from_bipartite_edges([(1, 1, 4.0), (1, 2, 5.0), (2, 2, 4.5)]).unwrap();
    let solution = Options::new().solve_graph(graph.clone()).unwrap();
    assert_eq!(valid(Claim::from_pairs(&solution.pairs).certificate(&solution.certificate()), &graph).weight, 8.5);
    assert!(refuted(Claim::from_pairs(&[(2, 1, 5.0)]), &graph).contains("no edge"));
}

#[test]
fn repeated_pairs_follow_the_claim_or_the_reader() {
    let graph = Graph::from_edges([("a", "b", 2), ("b", "a", 3), ("a", "b", -1)]).unwrap();
    let claim = || Claim::from_pairs(&[("a", "b", None)]);
    assert_eq!(valid(claim(), &graph).weight, 3.0);
    assert_eq!(valid(claim().parallel(Parallel::Sum), &graph).weight, 4.0);

    let mut options = ReadOptions::default();
    options.parallel = Parallel::Sum;
    let read = Graph::read(Input::from_reader("g", "a b 2\nb a 3\n".as_bytes()), &options, 1).unwrap();
    assert_eq!(valid(claim(), &read).weight, 5.0);
    assert_eq!(claim().parallel(Parallel::Max).check_graph(&read).unwrap_err().kind(), ErrorKind::InvalidOption);
}

#[test]
fn a_claim_that_cannot_be_checked_is_an_error() {
    #[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Nameless(u8);
    impl fmt::Display for Nameless {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("someone")
        }
    }
    let claim = || Claim::from_pairs(&[(1, 2, 1.0)]);
    let alike = Graph::from_edges([(Nameless(1), Nameless(2), 1)]).unwrap();
    assert_eq!(claim().check_graph(&alike).unwrap_err().kind(), ErrorKind::Ambiguous);
    let graph = Graph::from_edges([(1, 2, 1)]).unwrap();
    for epsilon in [-0.1, 1.0, f64::NAN] {
        assert_eq!(claim().epsilon(epsilon).check_graph(&graph).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
}

#[test]
fn a_table_with_a_nul_in_an_id_reads_back() {
    let graph = Graph::from_edges([("a\0b", "=c\0", 2.0)]).unwrap();
    let mut table = Vec::new();
    write_pairs(&mut table, &[("a\0b".into(), "=c\0".into(), 2.0)], PairFormat::Csv).unwrap();
    assert_eq!(valid(Claim::from_input(Input::from_reader("pairs", Cursor::new(table))), &graph).pairs, 1);
}
