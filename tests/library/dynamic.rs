//! `augmatch::Dynamic`.

use augmatch::{Dynamic, Error, Graph, Options};

#[test]
fn pairs_stay_while_the_gap_allows() {
    let mut dynamic = Dynamic::new([(0, 1, 1000), (2, 3, 3), (4, 5, 3)], &Options::new()).unwrap();
    let mut insert = |u, v, weight: f64| {
        dynamic.insert(u, v, weight).unwrap();
        dynamic.commit().unwrap()
    };
    assert!(insert(3, 4, 7.0).removed.is_empty());
    assert_eq!(insert(6, 7, 1.0).added, [(6, 7, 1.0)]);
    assert_eq!(insert(3, 4, 70.0).added, [(3, 4, 70.0)]);
}

#[test]
fn a_batch_whose_weights_overflow_changes_nothing() {
    let mut dynamic = Dynamic::new([(0, 1, 1e308)], &Options::new().workers(2)).unwrap();
    dynamic.insert(2, 3, 1e308).unwrap();
    assert!(matches!(dynamic.commit(), Err(Error::Input { .. })));
    assert_eq!((dynamic.report().vertices, dynamic.report().edges), (2, 1));
    assert!(matches!(dynamic.insert(2, 3, f64::NAN), Err(Error::Input { .. })));
    dynamic.insert(2, 3, 1e307).unwrap();
    assert_eq!(dynamic.commit().unwrap().added, [(2, 3, 1e307)]);
    assert_eq!(dynamic.pairs(), [(0, 1, 1e308), (2, 3, 1e307)]);
}

#[test]
fn the_sides_of_a_two_sided_graph_stay_apart() {
    let graph = Graph::from_bipartite_edges([("a", "a", 2), ("b", "c", 1)]).unwrap();
    let mut dynamic = Dynamic::from_graph(graph, &Options::new().epsilon(0.0)).unwrap();
    dynamic.record_batches();
    dynamic.insert("z", "a", 5).unwrap();
    dynamic.remove(&"c", &"b");
    let changes = dynamic.commit().unwrap();
    assert_eq!((changes.removed, changes.added, changes.absent), (vec![("a", "a", 2.0)], vec![("z", "a", 5.0)], 1));
    assert_eq!((dynamic.mate(&"a"), dynamic.mate_of_second(&"a")), (None, Some(&"z")));

    // This leaves numbers without ids, which the certificate must pass over.
    dynamic.remove(&"b", &"c");
    dynamic.commit().unwrap();
    let mut text = Vec::new();
    dynamic.certificate().write(&mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("column\ta\t") && !text.contains("\t\t"), "{text}");
    let report = dynamic.report();
    assert_eq!((report.vertices, report.edges, report.pairs, report.weight), (3, 2, 1, 5.0));
    assert_eq!(report.more["batches"][0]["changes"], 2);
}
