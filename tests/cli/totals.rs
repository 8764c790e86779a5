//! Totals that an `f64` cannot hold exactly.

use crate::common::Scratch;

#[test]
fn a_matching_that_is_one_short_is_never_called_the_best() {
    // Local ratio takes the edge of 3, where the two of 2 are better. Beside 2⁵⁵, both totals round to one number.
    let dir = Scratch::new();
    let heavy: String = (0..4).map(|pair| format!("a{pair} b{pair} {}\n", 1_u64 << 53)).collect();
    dir.write("g", heavy + "d e 3\nc d 2\ne f 2\n");
    let streamed = dir.run("stream g --algorithm local-ratio -o m --certificate c --report r").exits(0);
    assert!(dir.read("m").contains("d\te\t3") && dir.json("r")["gap"].as_f64().unwrap() > 0.0);
    let verified = dir.run("verify g m --certificate c").exits(0);
    for said in [streamed.stderr, verified.stdout + &verified.stderr] {
        assert!(said.contains("at least 99.999999999999 %") && !said.contains("proven the best"), "{said}");
    }
    dir.run("stream g --algorithm multi-pass --epsilon 0").exits(0).says("proven the best possible");
}

#[test]
fn the_weight_is_the_sum_of_the_pairs_however_much_heavier_another_edge_is() {
    // With this seed, `layered` draws the ends of the heavy edge on one side in every round, and so never finds it.
    let dir = Scratch::new();
    dir.write("g", "0 1 1e274\n2 3 2.5\n");
    let run = dir.run("stream g --algorithm layered --seed 42868 --report r").exits(0);
    assert_eq!((run.stdout.as_str(), dir.json("r")["weight"].as_f64()), ("2\t3\t2.5\n", Some(2.5)));
}
