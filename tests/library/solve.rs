use std::sync::{Arc, Mutex};
use std::time::Duration;

use augmatch::{Cancel, Error, Options, solve};

/// A band of triangles with many ties, which prices on vertices alone cannot prove.
fn named_edges() -> Vec<(String, String, f64)> {
    let edge = |u: u32, step: u32| (format!("v{u}"), format!("v{}", u + step), f64::from(1 + (u * u + step) % 3));
    (0..300).flat_map(|u| [edge(u, 1), edge(u, 2)]).collect()
}

#[test]
fn the_order_of_edges_and_of_their_ends_does_not_matter() {
    let turned = named_edges().into_iter().rev().map(|(u, v, weight)| (v, u, weight));
    let other = Options::new().workers(3).solve(turned).unwrap();
    assert_eq!(Options::new().workers(1).solve(named_edges()).unwrap().pairs, other.pairs);
    assert!(other.proven && other.gap <= 0.01 && other.pairs.is_sorted_by_key(|pair| pair.0.clone()));
}

#[test]
fn edges_that_cannot_help_are_skipped() {
    assert_eq!(solve([(1, 1, 9.0), (1, 2, -3.0), (2, 3, 0.0), (4, 3, 0.5)]).unwrap().pairs, [(3, 4, 0.5)]);
    let empty = solve(Vec::<(u8, u8, f64)>::new()).unwrap();
    assert_eq!((empty.pairs.len(), empty.weight, empty.upper_bound, empty.gap), (0, 0.0, 0.0, 0.0));
}

#[test]
fn bad_input_and_bad_options_are_typed_errors() {
    for weight in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let error = solve([(1, 2, 1.0), (2, 3, weight)]).unwrap_err();
        assert!(matches!(error, Error::Input { .. }) && error.to_string().contains("index 1"), "{error}");
    }
    assert!(matches!(solve([(1, 2, f64::MAX), (3, 4, f64::MAX)]), Err(Error::Input { .. })));
    let new = Options::new;
    for options in
        [new().epsilon(1.0), new().epsilon(f64::NAN), new().workers(0), new().workers(999), new().max_rounds(0)]
    {
        assert!(matches!(options.solve([(1, 2, 1.0)]), Err(Error::Options(_))), "{options:?}");
    }
    assert!(new().time_limit(Duration::MAX).solve([(1, 2, 1.0)]).unwrap().proven);
}

#[test]
fn the_callback_sees_every_round_and_can_cancel() {
    let (seen, cancel) = (Arc::new(Mutex::new(Vec::new())), Cancel::new());
    let (list, switch) = (seen.clone(), cancel.clone());
    let options = Options::new().epsilon(0.0).workers(2).cancel(cancel).on_progress(move |round| {
        list.lock().unwrap().push(round.upper_bound);
        switch.cancel();
    });
    let stopped = options.solve(named_edges()).unwrap();
    assert_eq!(*seen.lock().unwrap(), stopped.rounds.iter().map(|round| round.upper_bound).collect::<Vec<_>>());
    let best = Options::new().epsilon(0.0).solve(named_edges()).unwrap().weight;
    assert!(!stopped.proven && 0.0 < stopped.weight && stopped.weight <= best && best <= stopped.upper_bound);
}
