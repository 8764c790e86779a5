use crate::certificate::Obstacle;
use crate::graph::{Edge, Objective, Scale};
use crate::solve::{Outcome, Settings, solve};
use crate::testing::{self, Random};

/// The most pairs if they count, and the greatest total of `values`, over every subset of `edges` that has `room`.
fn best(edges: &[(Edge, i128)], room: &mut [u32], counts_pairs: bool) -> (u64, i128) {
    let Some((&(edge, value), rest)) = edges.split_first() else { return (0, 0) };
    let without = best(rest, room, counts_pairs);
    let ends = [edge.u as usize, edge.v as usize];
    if ends.iter().any(|&end| room[end] == 0) {
        return without;
    }
    ends.iter().for_each(|&end| room[end] -= 1);
    let (pairs, total) = best(rest, room, counts_pairs);
    ends.iter().for_each(|&end| room[end] += 1);
    without.max((pairs + u64::from(counts_pairs), total + value))
}

fn solved(edges: &[Edge], capacities: &[u32], workers: usize, settings: &Settings) -> Outcome {
    let settings = Settings { capacities: Some(capacities.into()), ..settings.clone() };
    let outcome = solve(capacities.len(), vec![edges.to_vec()], workers, &settings).unwrap();
    let pairs: Vec<Edge> = outcome.pairs().collect();
    assert!(pairs.is_sorted_by(|a, b| (a.u, a.v) < (b.u, b.v)));
    assert!(pairs.iter().all(|&pair| edges.contains(&Edge { weight: settings.objective.gain(pair.weight), ..pair })));
    let degree = |v: u32| pairs.iter().filter(|pair| pair.u == v || pair.v == v).count() as u32;
    assert!((0..).zip(capacities).all(|(v, &capacity)| degree(v) <= capacity));
    outcome
}

#[test]
fn every_objective_agrees_with_brute_force() {
    let mut obstacles = 0;
    for seed in 0..2100 {
        let (vertices, mut edges) = testing::any_graph(seed, 8);
        let mut random = Random::new(seed);
        edges.truncate(15);
        let objective = [Objective::MaxWeight, Objective::Minimize, Objective::MaxCardinality][random.below(3)];
        let usual = 1 + random.below(3);
        let capacities: Vec<u32> = (0..vertices)
            .map(|_| [usual, usual, random.below(5), 1 << 20][random.below(4 - seed as usize % 2 * 2)] as u32)
            .collect();
        let required = (objective.counts_pairs() && seed % 4 == 1).then_some(0..vertices as u32);
        let outcome = solved(
            &edges,
            &capacities,
            1,
            &Settings { objective, epsilon: 0.0, required: required.clone(), ..Settings::default() },
        );

        let top = edges.iter().map(|edge| objective.gain(edge.weight)).fold(0.0, f64::max);
        let size = outcome.pairs().map(|pair| pair.weight.abs()).fold(top, f64::max);
        let scale = Scale::for_heaviest(size.max(5e-324));
        let valued: Vec<_> =
            edges.iter().map(|&edge| (edge, scale.signed_floor(objective.gain(edge.weight)).max(-1 << 100))).collect();
        let (pairs, total) = best(&valued, &mut capacities.clone(), objective.counts_pairs());
        let is_short = required.is_some() && 2 * pairs < capacities.iter().map(|&capacity| u64::from(capacity)).sum();
        assert_eq!(outcome.obstacle.is_some(), is_short, "seed {seed}");
        if is_short {
            obstacles += usize::from(matches!(outcome.obstacle, Some(Obstacle::Short { .. })));
            continue;
        }
        let rounding = if outcome.facts.integral { 0 } else { scale.floor(size) / 100_000_000_000 };
        let found: i128 = outcome.pairs().map(|pair| scale.signed_floor(pair.weight)).sum();
        assert!(outcome.proven && total - found <= rounding, "seed {seed}");
        assert!(!objective.counts_pairs() || outcome.pairs().count() as u64 == pairs, "seed {seed}");
        assert!(
            outcome.rounds.iter().all(|round| objective.gain(round.bound()) >= scale.nearest(total)),
            "seed {seed}"
        );
    }
    assert!(obstacles > 3, "{obstacles}");
}

#[test]
fn larger_graphs_are_proven_within_any_epsilon_with_the_same_answer_on_any_workers() {
    for seed in 0..210 {
        let (vertices, edges) = testing::any_graph(seed, 100);
        let mut random = Random::new(seed);
        let capacities: Vec<u32> = (0..vertices).map(|_| 1 + random.below(4) as u32).collect();
        let objective = [Objective::MaxWeight, Objective::Minimize][seed as usize / 105];
        let settings =
            Settings { objective, epsilon: [0.0, 0.001, 0.05][seed as usize / 35 % 3], ..Settings::default() };
        let [one, several] = [1, 3].map(|workers| solved(&edges, &capacities, workers, &settings));
        assert!(one.proven && one.standing.gap <= settings.epsilon.max(1e-12), "seed {seed}");
        assert!(one.pairs().eq(several.pairs()) && one.proof() == several.proof(), "seed {seed}");
    }
}

#[test]
fn a_hub_with_a_large_capacity_is_never_expanded() {
    for weight in [|_| 1.0, |leaf: u32| f64::from(leaf % 977 + 1)] {
        let star: Vec<_> = (1..=6000).map(|leaf| Edge::new(0, leaf, weight(leaf))).collect();
        let mut capacities = vec![1; 6001];
        capacities[0] = 3000;
        let outcome = solved(&star, &capacities, 1, &Settings { epsilon: 0.0, ..Settings::default() });
        let mut weights: Vec<f64> = (1..=6000).map(weight).collect();
        weights.sort_by(f64::total_cmp);
        assert_eq!((outcome.standing.gain, outcome.proven), (weights[3000..].iter().sum(), true));
        assert!(outcome.edges_held[0] < 10 * 6000, "{:?}", outcome.edges_held);
    }
}

#[test]
fn a_hub_whose_partners_have_other_offers_is_exact_and_never_expanded() {
    let mut random = Random::new(1);
    let mut weight = || 1.0 + random.below(1 << 20) as f64;
    let mut edges = Vec::new();
    // What each couple of leaves gains with no place at the hub, with one and with two.
    let mut totals = Vec::new();
    for leaf in (1..12_000).step_by(2) {
        let [first, second, together] = [weight(), weight(), weight() / 4.0].map(f64::ceil);
        edges.extend([Edge::new(0, leaf, first), Edge::new(0, leaf + 1, second), Edge::new(leaf, leaf + 1, together)]);
        totals.push([together, first.max(second), first + second]);
    }
    let mut capacities = vec![1; 12_001];
    capacities[0] = 3000;
    let mut best = vec![0.0; 3001];
    for by_places in totals {
        for room in (0..best.len()).rev() {
            best[room] = (0..=room.min(2)).map(|used| best[room - used] + by_places[used]).fold(0.0, f64::max);
        }
    }
    let outcome = solved(&edges, &capacities, 1, &Settings { epsilon: 0.0, ..Settings::default() });
    assert_eq!((outcome.standing.gain, outcome.proven), (best[3000], true));
    assert!(outcome.edges_held[0] < 20 * edges.len() as u64, "{:?}", outcome.edges_held);
}

/// People and a few places, whose costs are whole and tie often or seldom.
fn people_and_places(seed: u64, people: u32, places: u32) -> Vec<Edge> {
    let mut random = Random::new(seed);
    let range = [4, 1 << 20][seed as usize % 2];
    let mut cost = |place: u32| (random.below(range) + place as usize * range / 8) as f64;
    let pairs = (0..people).flat_map(|person| (0..places).map(move |place| (person, place)));
    pairs.map(|(person, place)| Edge::new(person, people + place, cost(place))).collect()
}

#[test]
fn places_with_capacities_give_what_copies_of_them_give() {
    for seed in 0..36 {
        let (people, places) = (150, 5);
        let capacity = [20, 30, 45][seed as usize / 2 % 3];
        let objective = [Objective::Minimize, Objective::MaxWeight, Objective::MaxCardinality][seed as usize / 6 % 3];
        let settings = Settings { objective, epsilon: 0.0, ..Settings::default() };
        let mut edges = people_and_places(seed, people, places);
        edges.retain(|edge| edge.weight > 0.0);
        let capacities = [vec![1; people as usize], vec![capacity; places as usize]].concat();
        let ours = solved(&edges, &capacities, 1 + seed as usize % 3, &settings);

        let copies = |&edge: &Edge| (0..capacity).map(move |copy| Edge { v: edge.v + copy * places, ..edge });
        let copied = Vec::from_iter(edges.iter().flat_map(copies));
        let expanded = solve((people + capacity * places) as usize, vec![copied], 1, &settings).unwrap();
        assert!(ours.proven && ours.standing.gain == expanded.standing.gain, "seed {seed}");
    }
}

#[test]
fn a_few_large_places_take_few_rounds_and_little_work() {
    for seed in 0..2 {
        let edges = people_and_places(seed, 4000, 10);
        let capacities = [vec![1; 4000], vec![400; 10]].concat();
        let settings = Settings { objective: Objective::Minimize, epsilon: 0.0, ..Settings::default() };
        let outcome = solved(&edges, &capacities, 2, &settings);
        let scanned: u64 = outcome.rounds.iter().map(|round| round.edges_scanned).sum();
        assert!(outcome.proven && outcome.pairs().count() == 4000, "seed {seed}");
        assert!(outcome.rounds.len() < 70 && scanned < 500 * edges.len() as u64, "seed {seed}: {scanned}");
    }
}

#[test]
fn the_most_pairs_on_a_long_band_take_few_rounds() {
    let side = 600;
    let mut random = Random::new(2);
    let band = (0..side).flat_map(|u| (u..side.min(u + 8)).map(move |v| (u, side + v)));
    let edges: Vec<Edge> = band.map(|(u, v)| Edge::new(u, v, random.below(1000) as f64)).collect();
    let settings = Settings { objective: Objective::Minimize, epsilon: 0.0, ..Settings::default() };
    let outcome = solved(&edges, &vec![3; 2 * side as usize], 1, &settings);
    // The last two rows and the first two columns have too few edges to be full.
    assert!(outcome.proven && outcome.pairs().count() as u32 == 3 * side - 3);
    assert!(outcome.rounds.len() < 70, "{}", outcome.rounds.len());
}
