//! Matrices and points, against the same problems as lists of edges.

use augmatch::verify::{Claim, Verdict};
use augmatch::{Engine, ErrorKind, Graph, Matrix, Metric, Objective, Options, PointOptions, Solution};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn capacity(seed: u64) -> u32 {
    [1, 1, 3, 1, 1, 2, 1, 1, 1, 3, 1][seed as usize % 11]
}

/// Every other seed goes through the rounds.
fn options(seed: u64) -> Options {
    let options = Options::new().epsilon(0.0).workers(1);
    let options = options.capacity(capacity(seed), capacity(seed));
    if seed.is_multiple_of(2) { options.engine(Engine::default()) } else { options }
}

#[track_caller]
fn assert_agree(ours: &Solution<u32>, listed: &Solution<u32>, seed: u64) {
    assert!(ours.proven && ours.most_pairs == listed.most_pairs, "seed {seed}");
    let size: f64 = listed.pairs.iter().map(|pair| pair.2.abs()).sum();
    assert!((ours.weight - listed.weight).abs() <= 1e-11 * size, "seed {seed}: {} for {}", ours.weight, listed.weight);
}

fn claim(solution: &Solution<u32>) -> Claim {
    Claim::from_pairs(&solution.pairs).certificate(&solution.certificate()).objective(solution.objective).epsilon(0.0)
}

fn is_proven(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Valid(finding) if finding.proven)
}

fn random_cells(random: &mut Pcg64Mcg, [rows, columns]: [usize; 2], absent: f64) -> Vec<f64> {
    let style = random.random_range(0..6);
    let cell = |at: usize| match style {
        0 => random.random_range(-1.0..1.0),
        1 => f64::from(random.random_range(0..3)),
        2 => (at / columns * (at % columns)) as f64,
        3 if random.random_bool(0.9) => absent,
        4 if random.random_bool(0.5) => 1e30_f64.copysign(absent),
        5 => 0.5,
        _ => random.random_range(0.0..100.0),
    };
    (0..rows * columns).map(cell).map(|cell| f64::from(cell as f32)).collect()
}

#[test]
fn a_matrix_in_any_layout_gives_what_its_cells_give_as_edges() {
    for seed in 0..360 {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let objective = [Objective::Minimize, Objective::MaxCardinality, Objective::MaxWeight][seed as usize % 3];
        let is_two_sided = seed % 5 > 1;
        let rows = random.random_range(0..70);
        let shape = [rows, if is_two_sided { random.random_range(0..70) } else { rows }];
        let cells =
            random_cells(random, shape, if objective == Objective::Minimize { f64::INFINITY } else { -f64::INFINITY });
        let (row_ids, column_ids): (Vec<_>, Vec<_>) = (0..cells.len()).map(|at| (at / shape[1], at % shape[1])).unzip();
        let listed = match is_two_sided {
            true => Graph::from_bipartite_arrays(shape, &row_ids, &column_ids, &cells),
            false => Graph::from_arrays(rows, &row_ids, &column_ids, &cells),
        };
        let options = options(seed).objective(objective);
        let listed = options.solve_graph(listed.unwrap()).unwrap();

        let turned: Vec<f32> = (0..cells.len()).map(|at| cells[at % rows * shape[1] + at / rows] as f32).collect();
        for matrix in [Matrix::by_rows(shape, &cells).unwrap(), Matrix::by_columns(shape, &turned).unwrap()] {
            let matrix = if is_two_sided { matrix } else { matrix.one_sided().unwrap() };
            let ours = options.solve_matrix(&matrix).unwrap();
            assert_agree(&ours, &listed, seed);
            assert!(
                is_proven(claim(&ours).capacity(capacity(seed), capacity(seed)).check_matrix(&matrix).unwrap()),
                "seed {seed}"
            );
            if seed % 4 == 0 {
                assert_eq!(options.clone().workers(3).solve_matrix(&matrix).unwrap().pairs, ours.pairs, "seed {seed}");
            }
            if is_two_sided && objective.counts_pairs() && capacity(seed) == 1 {
                let total = |pairs: Vec<(u32, u32)>| {
                    pairs.iter().map(|&(u, v)| cells[u as usize * shape[1] + v as usize]).sum()
                };
                match options.assign(&matrix).map(total) {
                    Ok::<f64, _>(total) => {
                        assert!((total - ours.weight).abs() <= 1e-11 * (1.0 + total.abs()), "seed {seed}")
                    }
                    Err(error) => {
                        assert!(error.kind() == ErrorKind::NoPerfectMatching && ours.pairs.len() < rows.min(shape[1]))
                    }
                }
            }
        }
    }
}

#[test]
fn huge_cells_of_a_vertex_without_capacity_do_not_blur_the_rest() {
    for (seed, objective) in
        (0..12).zip([Objective::MaxWeight, Objective::MaxCardinality, Objective::Minimize].repeat(4))
    {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let huge = if objective == Objective::Minimize { -1e300 } else { 1e300 };
        let cell = |at: usize| if at < 30 || at.is_multiple_of(30) { huge } else { random.random_range(0.0..1.0) };
        let cells: Vec<f64> = (0..30 * 30).map(cell).collect();
        let rest: Vec<f64> = cells.iter().copied().filter(|&cell| cell != huge).collect();
        let side = [&[0], &[2; 29][..]].concat();
        let options = options(seed).objective(objective).capacity(2, 2);
        let matrix = Matrix::by_rows([30, 30], &cells).unwrap().with_capacities(side.repeat(2));
        let ours = options.solve_matrix(&matrix).unwrap();
        assert_agree(&ours, &options.solve_matrix(&Matrix::by_rows([29, 29], &rest).unwrap()).unwrap(), seed);
        assert!(is_proven(claim(&ours).check_matrix(&matrix).unwrap()), "seed {seed}");
    }
}

#[test]
fn two_sets_of_points_with_many_ties_give_the_same_bytes_on_any_workers() {
    for seed in 0..24 {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut lattice = || Vec::from_iter((0..200).map(|_| [0; 2].map(|_| f64::from(random.random_range(0..30)))));
        let [first, second] = [lattice(), lattice()];
        let [one, three] = [1, 3].map(|workers| {
            let graph = Graph::from_point_sets(&first, &second, &PointOptions::default()).unwrap();
            let solution = Options::new().workers(workers).solve_graph(graph).unwrap();
            let mut certificate = Vec::new();
            solution.certificate().write(&mut certificate).unwrap();
            (solution.pairs, certificate)
        });
        assert!(one == three, "seed {seed}");
    }
}

#[test]
fn a_bad_cell_or_shape_is_refused() {
    let cheapest = Options::new().objective(Objective::Minimize);
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        let cells = [1.0, 2.0, bad, 4.0, 5.0, 6.0];
        let matrix = Matrix::by_columns([2, 3], &cells).unwrap();
        assert!(cheapest.solve_matrix(&matrix).unwrap_err().to_string().starts_with("the cell [0, 1] is"));
        assert_eq!(cheapest.assign(&matrix).unwrap_err().kind(), ErrorKind::Malformed);
        assert!(matrix.one_sided().is_err());
    }
    assert!(Matrix::by_rows([2, 2], &[1.0_f32]).is_err());
}

/// Points that are scattered, on a small lattice, in a few far clusters, or all in one place.
fn random_points(random: &mut Pcg64Mcg, count: usize, dimensions: usize, style: u64) -> Vec<Vec<f64>> {
    let point = |_| {
        let cluster = 20.0 * f64::from(random.random_range(0..4));
        let coordinate = |_| match style {
            0 => random.random_range(1.0..60.0),
            1 => f64::from(random.random_range(1..6)),
            2 => cluster + random.random_range(1.0..1.1),
            _ => 7.0,
        };
        (0..dimensions).map(coordinate).collect()
    };
    (0..count).map(point).collect()
}

fn distance(metric: Metric, a: &[f64], b: &[f64]) -> f64 {
    let squared = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    let unit = |v: &[f64]| v.iter().map(|x| x / v.iter().map(|x| x * x).sum::<f64>().sqrt()).collect::<Vec<_>>();
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    match metric {
        Metric::Euclidean => squared(a, b).sqrt(),
        Metric::Squared => squared(a, b),
        Metric::Cosine => squared(&unit(a), &unit(b)) / 2.0,
        _ => {
            let cosines = a[0].to_radians().cos() * b[0].to_radians().cos();
            2.0 * 6371.0088 * (haversine(a[0] - b[0]) + cosines * haversine(a[1] - b[1])).sqrt().asin()
        }
    }
}

#[test]
fn points_give_what_their_distances_give_as_edges() {
    for seed in 0..240 {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut costs = PointOptions::default();
        costs.metric =
            [Metric::Euclidean, Metric::Squared, Metric::Cosine, Metric::GreatCircle][random.random_range(0..4)];
        // With so many points in so many dimensions, all pairs are scanned.
        let (most, dimensions) = if seed % 12 == 0 { (330, 12) } else { (90, random.random_range(1..4)) };
        let dimensions = if costs.metric == Metric::GreatCircle { 2 } else { dimensions };
        let style = random.random_range(0..4);
        let [first, mut second] = [0, 1].map(|_| {
            let count = random.random_range(most - 90..most);
            random_points(random, count, dimensions, style)
        });
        if seed % 7 == 0 {
            second.iter_mut().for_each(|point| point[dimensions - 1] += 100.0);
        }
        let is_two_sided = seed % 5 > 1;
        let others = if is_two_sided { &second } else { &first };
        let pairs = (0..first.len()).flat_map(|u| (0..others.len()).map(move |v| (u as u32, v as u32)));
        let mut edges: Vec<_> =
            pairs.map(|(u, v)| (u, v, distance(costs.metric, &first[u as usize], &others[v as usize]))).collect();
        if seed % 3 == 1 && !edges.is_empty() {
            let reach = 0.3 * edges[random.random_range(0..edges.len())].2 + 1e-7;
            costs.max_distance = Some(reach);
            edges.retain(|edge| edge.2 <= reach);
        }
        let (graph, listed) = match is_two_sided {
            true => (Graph::from_point_sets(&first, &second, &costs), Graph::from_bipartite_edges(edges)),
            false => (Graph::from_points(&first, &costs), Graph::from_edges(edges)),
        };
        let graph = graph.unwrap();
        let ours = options(seed).solve_graph(graph.clone()).unwrap();
        let listed = options(seed).objective(Objective::Minimize).solve_graph(listed.unwrap()).unwrap();
        assert!(
            ours.proven && ours.pairs.len() == listed.pairs.len() && ours.pairs.is_sorted_by_key(|pair| pair.0),
            "seed {seed}"
        );
        assert!((ours.weight - listed.weight).abs() <= 1e-9 * (listed.weight + 1e-9), "seed {seed}");
        assert!(
            is_proven(claim(&ours).capacity(capacity(seed), capacity(seed)).check_graph(&graph).unwrap()),
            "seed {seed}"
        );
        if seed % 4 == 0 {
            assert_eq!(options(seed).workers(3).solve_graph(graph).unwrap().pairs, ours.pairs, "seed {seed}");
        }
    }
}

#[test]
fn a_certificate_of_points_is_refuted_just_when_that_of_their_edges_is() {
    let mut refuted = 0;
    for seed in 0..150 {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut points = random_points(random, 81, 2, seed % 3);
        let solution = augmatch::pair_points(&points).unwrap();
        // A point moves, and so the certificate may miss some of its edges.
        points[random.random_range(0..81)][0] += random.random_range(-1.0..1.0) * [3.0, 0.01][seed as usize % 2];
        let pairs = (0..81).flat_map(|u| (0..u).map(move |v| (u, v)));
        let edges = pairs.map(|(u, v)| (u as u32, v as u32, distance(Metric::Euclidean, &points[u], &points[v])));
        let graphs = [Graph::from_points(&points, &PointOptions::default()), Graph::from_edges(edges)];
        let [of_points, of_edges] = graphs.map(|graph| {
            let claim = Claim::from_pairs(&[] as &[(u32, u32, f64)]).objective(Objective::Minimize);
            matches!(
                claim.certificate(&solution.certificate()).check_graph(&graph.unwrap()).unwrap(),
                Verdict::Refuted(_)
            )
        });
        assert_eq!(of_points, of_edges, "seed {seed}");
        refuted += usize::from(of_points);
    }
    assert!((30..140).contains(&refuted), "{refuted}");
}
