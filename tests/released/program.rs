//! A program that uses the whole public API of release 79a90c8.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use augmatch::streaming::{self, Branch, Found, Layered, LocalRatio, MultiPass, RandomOrder, Unweighted};
use augmatch::{Cancel, Changes, Dynamic, Error, Options, Parallel, Round, Solution, Stage, solve};

/// A weight type of the program's own, which is not even `Copy`.
struct Cents(u32);

impl From<Cents> for f64 {
    fn from(cents: Cents) -> Self {
        f64::from(cents.0) / 100.0
    }
}

/// An id that has only what was asked of one: it cannot be printed, or sent to another thread.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Seat(std::rc::Rc<u8>);

const PATH: [(&str, &str, f64); 3] = [("a", "b", 3.0), ("b", "c", 4.0), ("c", "d", 3.0)];
const BEST: [(&str, &str, f64); 2] = [("a", "b", 3.0), ("c", "d", 3.0)];

fn path_in_cents() -> [(&'static str, &'static str, Cents); 3] {
    PATH.map(|(u, v, weight)| (u, v, Cents(100 * weight as u32)))
}

#[test]
fn solving() -> Result<(), Error> {
    let Solution { pairs, weight, upper_bound, gap, proven, rounds, .. } = solve::<&str, Cents>(path_in_cents())?;
    assert_eq!((pairs, weight, upper_bound, gap, proven), (BEST.to_vec(), 6.0, 6.0, 0.0, true));
    let last: &Round = rounds.last().unwrap();
    let Round { stage, weight, upper_bound, oracle_iterations, edges_scanned, bytes_sent, seconds, .. } = last.clone();
    let _: (u64, u64, u64, f64) = (oracle_iterations, edges_scanned, bytes_sent, seconds);
    assert!(matches!(stage, Stage::Price | Stage::Augment | Stage::Close) && (weight, upper_bound) == (6.0, 6.0));

    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let cancel = Cancel::new();
    let options = Options::default()
        .epsilon(0.0)
        .workers(2)
        .seed(7)
        .parallel(Parallel::Sum)
        .max_rounds(1000)
        .time_limit(Duration::from_secs(600))
        .cancel(cancel.clone())
        .on_progress(move |round: &Round| log.lock().unwrap().push(round.weight));
    let summed = options.solve([(1, 2, 2_u8), (2, 1, 2), (2, 3, 3)])?;
    assert_eq!(summed.pairs, [(1, 2, 4.0)]);
    assert_eq!((seen.lock().unwrap().len(), summed.clone()), (summed.rounds.len(), summed));
    assert!(!cancel.is_cancelled());
    cancel.cancel();
    assert!(cancel.is_cancelled() && !Cancel::default().is_cancelled() && Parallel::default() == Parallel::Max);

    let seats: Solution<Seat> = solve([(Seat(1.into()), Seat(2.into()), 1.5_f32)])?;
    assert_eq!(seats.weight, 1.5);
    let two_sided: Solution<u8, &str> = Options::new().solve_bipartite([(1, "x", Cents(50)), (2, "x", Cents(75))])?;
    assert_eq!(two_sided.pairs, [(2, "x", 0.75)]);
    Ok(())
}

#[cfg(feature = "petgraph")]
#[test]
fn petgraph() -> Result<(), Error> {
    use petgraph::graph::{NodeIndex, UnGraph};

    let graph = UnGraph::<(), u32>::from_edges([(0, 1, 100), (1, 2, 300), (2, 3, 100)]);
    let solution = Options::new().solve_petgraph(&graph, |edge| Cents(*edge.weight()))?;
    assert_eq!(solution.pairs, [(NodeIndex::new(1), NodeIndex::new(2), 3.0)]);
    Ok(())
}

#[test]
fn errors() {
    let error = solve([(1, 2, f64::NAN)]).unwrap_err();
    let Error::Input { file, line, cause, .. } = error.clone() else { panic!("{error}") };
    let _: (Option<String>, Option<u64>) = (file, line);
    assert_eq!(error.to_string(), cause);
    assert_eq!(serde_json::from_str::<Error>(&serde_json::to_string(&error).unwrap()).unwrap(), error);
    let stored: Error = serde_json::from_str(r#"{"Input":{"file":"g","line":3,"cause":"bad"}}"#).unwrap();
    assert_eq!(stored.to_string(), "g, line 3: bad");

    for options in [Options::new().epsilon(1.0), Options::new().workers(0), Options::new().max_rounds(0)] {
        let error = options.solve(PATH).unwrap_err();
        assert_eq!(error, Error::Options(error.to_string()));
    }
    for options in [streaming::Options::new().budget(1), streaming::Options::new().epsilon(0.0)] {
        let error = RandomOrder::<u8>::new(&options).unwrap_err();
        assert_eq!(error, Error::Options(error.to_string()));
    }
    let boxed: Box<dyn std::error::Error + Send + Sync> = Error::Failed("ours".into()).into();
    assert_eq!(boxed.to_string(), "ours");
}

#[test]
fn a_changing_graph() -> Result<(), Error> {
    let mut graph = Dynamic::new(path_in_cents(), &Options::new().epsilon(0.0))?;
    assert_eq!((graph.pairs(), graph.weight(), graph.upper_bound()), (BEST.to_vec(), 6.0, 6.0));
    graph.insert("b", "c", Cents(900))?;
    graph.remove(&"a", &"d");
    let Changes { removed, added, weight, upper_bound, absent, .. } = graph.commit()?;
    assert_eq!((removed, added, weight, upper_bound, absent), (BEST.to_vec(), vec![("b", "c", 9.0)], 9.0, 9.0, 1));
    assert_eq!((graph.mate(&"b"), graph.mate(&"a")), (Some(&"c"), None));
    assert_eq!(Dynamic::new([(Seat(1.into()), Seat(2.into()), 2)], &Options::new())?.weight(), 2.0);
    Ok(())
}

#[test]
fn streams() -> Result<(), Error> {
    let options = streaming::Options::default().epsilon(0.01).seed(1).budget(8).edges(3).workers(2);
    macro_rules! run {
        ($algorithm:ident $(, $end_pass:ident)?) => {{
            let mut matcher = $algorithm::new(&options)?;
            let feed = |matcher: &mut $algorithm<&str>| PATH.iter().try_for_each(|&(u, v, w)| matcher.feed(u, v, w));
            feed(&mut matcher)?;
            $(while matcher.$end_pass()? {
                feed(&mut matcher)?;
            })?
            matcher.finish()?
        }};
    }
    let Found { pairs, weight, upper_bound, gap, passes, edges_stored, branches, .. } = run!(RandomOrder);
    assert_eq!((pairs, weight, upper_bound, gap, passes), (BEST.to_vec(), 6.0, 6.0, 0.0, 1_u64));
    assert!(
        edges_stored > 0_u64 && branches.iter().any(|&Branch { name, weight, .. }| (name, weight) == ("union", 6.0))
    );
    assert!(run!(LocalRatio).weight >= 3.0 && run!(Layered, end_pass).weight >= 4.0);
    assert_eq!(run!(Unweighted).weight, 2.0);
    assert_eq!(run!(MultiPass, end_pass).pairs, BEST);

    let mut seats = LocalRatio::new(&options)?;
    seats.feed(Seat(1.into()), Seat(2.into()), 2.0)?;
    assert_eq!(seats.finish()?.weight, 2.0);
    Ok(())
}

/// It only has to compile.
const _: fn() = || {
    fn data<T: Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn stored<T: serde::Serialize + serde::de::DeserializeOwned>() {}
    fn written<T: serde::Serialize>() {}
    fn choice<T: Copy + Eq>() {}
    fn options<T: Clone + Debug + Default + Send + Sync>() {}
    fn handle<T: Debug + Send>() {}
    fn shorten<'a>(solution: Solution<&'static str>) -> Solution<&'a str> {
        solution
    }
    data::<(Solution<String, u8>, Changes<String>, Found<String>, Branch, Round, Stage, Parallel, Error)>();
    stored::<(Round, Stage, Error)>();
    written::<Branch>();
    choice::<(Stage, Parallel)>();
    options::<(Options, streaming::Options, Cancel)>();
    handle::<(Dynamic<u8>, RandomOrder<u8>, LocalRatio<u8>, Unweighted<u8>, Layered<u8>, MultiPass<u8>)>();
    let _ = shorten;
};
