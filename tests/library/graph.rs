use augmatch::{Error, ErrorKind, Graph, Options, Parallel, Solution};

fn exact<Id: Clone>(graph: Result<Graph<Id>, Error>) -> Solution<Id> {
    Options::new().epsilon(0.0).solve_graph(graph.unwrap()).unwrap()
}

fn certificate<A: std::fmt::Display, B: std::fmt::Display>(solution: &Solution<A, B>) -> String {
    let mut text = Vec::new();
    solution.certificate().write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn every_way_in_gives_the_same_matching_and_certificate() {
    let edges: Vec<(u32, u32, u32)> = (0..600).map(|i| (i % 97, (i * i + 1) % 97, 1 + i * 31 % 50)).collect();
    let first: Vec<i64> = edges.iter().map(|edge| edge.0.into()).collect();
    let second: Vec<i64> = edges.iter().map(|edge| edge.1.into()).collect();
    let weights: Vec<u64> = edges.iter().map(|edge| edge.2.into()).collect();
    let text: String = edges.iter().map(|(u, v, weight)| format!("{u} {v} {weight}\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();

    let direct = Options::new().epsilon(0.0).solve(edges.clone()).unwrap();
    for other in [exact(Graph::from_edges(edges)), exact(Graph::from_arrays(97, &first, &second, &weights))] {
        assert_eq!((&other.pairs, certificate(&other)), (&direct.pairs, certificate(&direct)));
    }
    let read = exact(Graph::read(file.path(), &Default::default(), 2));
    assert_eq!((read.weight, certificate(&read)), (direct.weight, certificate(&direct)));
    assert_eq!(read.report().input, [file.path().display().to_string()]);
}

#[test]
fn two_sides_stay_apart_in_the_pairs_and_in_the_certificate() {
    let entries = [(0_u32, 0_u32, 4.0), (0, 1, 5.0), (1, 1, 4.5)];
    let solutions = [
        Options::new().epsilon(0.0).solve_bipartite(entries).unwrap(),
        exact(Graph::from_bipartite_edges(entries)),
        exact(Graph::from_bipartite_arrays([2, 2], &[0, 0, 1], &[0, 1, 1], &[4.0, 5.0, 4.5])),
    ];
    for solution in &solutions {
        assert_eq!(solution.pairs, [(0, 0, 4.0), (1, 1, 4.5)]);
        assert_eq!(certificate(solution), certificate(&solutions[0]));
        assert!(certificate(solution).contains("column\t1\t"));
    }
}

#[test]
fn edges_that_cannot_help_are_never_matched_but_count_in_a_sum() {
    let edges = [(0, 1, -3), (1, 2, 0), (2, 3, 5), (3, 2, -4), (4, 4, 9)];
    assert_eq!(exact(Graph::from_edges(edges)).pairs, [(2, 3, 5.0)]);
    let summed = Options::new().parallel(Parallel::Sum).solve_graph(Graph::from_edges(edges).unwrap()).unwrap();
    assert_eq!((summed.pairs, summed.upper_bound), (vec![(2, 3, 1.0)], 1.0));
}

#[test]
fn bad_arrays_are_refused_by_kind_and_index() {
    let refusal = |graph: Result<Graph<u32>, Error>| graph.map(drop).map_err(|error| error.kind());
    assert_eq!(refusal(Graph::from_arrays(2, &[0], &[1], &[1, 2])), Err(ErrorKind::Inconsistent));
    assert_eq!(refusal(Graph::from_arrays(2, &[0], &[2], &[1])), Err(ErrorKind::Malformed));
    assert_eq!(refusal(Graph::from_arrays(2, &[-1], &[1], &[1])), Err(ErrorKind::Malformed));
    assert_eq!(refusal(Graph::from_arrays(2, &[0], &[1], &[f32::NAN])), Err(ErrorKind::Malformed));
    assert_eq!(refusal(Graph::from_arrays(2, &[0], &[1], &[1_i64 << 53])), Ok(()));
    assert_eq!(refusal(Graph::from_arrays(2, &[0], &[1], &[(1_i64 << 53) + 1])), Err(ErrorKind::OverLimit));
    assert_eq!(refusal(Graph::from_arrays(usize::MAX, &[0], &[1], &[1])), Err(ErrorKind::OverLimit));
    assert_eq!(refusal(Graph::from_bipartite_arrays([3, 1], &[2], &[1], &[1])), Err(ErrorKind::Malformed));
    let error = Graph::from_arrays(2, &[0, 7], &[1, 1], &[1, 1]).unwrap_err();
    assert_eq!(error.to_string(), "the edge at index 1 names vertex 7, which is not from 0 to under 2");
}
