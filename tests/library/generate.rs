//! The families of random graphs.

use std::collections::BTreeSet;

use augmatch::generate::{Family, Recipe};
use augmatch::{ErrorKind, Options, Setting};

fn sorted(recipe: Recipe) -> Vec<(u32, u32, u64)> {
    let mut edges: Vec<_> =
        recipe.edges().unwrap().map(|(u, v, weight)| (u.min(v), u.max(v), weight.to_bits())).collect();
    edges.sort_unstable();
    edges
}

#[test]
fn every_family_gives_about_the_edges_asked_for() {
    for &family in Family::ALL {
        for (n, m) in [(0, 0), (1, 0), (2, 1), (7, 21), (8, 28), (2000, 4000), (1000, 50_000)] {
            let m = family.capacity(n).min(m);
            let recipe = Recipe::new(family, n, m, 5);
            let edges = sorted(recipe);
            assert!(edges.iter().all(|&(u, v, w)| u < v && (v as usize) < n && f64::from_bits(w) > 0.0));
            assert_eq!(edges, sorted(recipe.shuffled()), "{recipe:?}");
            let pairs: BTreeSet<_> = edges.iter().map(|&(u, v, _)| (u, v)).collect();
            assert!(pairs.len() == edges.len() || family == Family::PowerLaw, "{recipe:?}");
            let count = edges.len() as u64;
            match family {
                Family::Mesh => assert!(count <= m && (n < 1000 || count > m.min(3 * n as u64) * 9 / 10)),
                Family::Geometric | Family::GeometricSharp => {
                    assert!(count.abs_diff(m) <= m / 6, "{recipe:?}: {count}")
                }
                Family::Grid => assert!(count <= m && (n < 1000 || count > m.min(8 * n as u64) * 3 / 4)),
                Family::Delaunay => assert!(count < 3 * n.max(1) as u64 && (n < 1000 || count > 3 * n as u64 - 50)),
                Family::Cliques | Family::SixDimensions | Family::Clustered | Family::TwoClouds => {
                    assert!(count.abs_diff(m) <= m / 4, "{recipe:?}: {count}")
                }
                _ => assert_eq!(count, m),
            }
        }
    }
}

#[test]
fn the_seed_decides_the_graph_and_shuffling_the_order() {
    for &family in Family::ALL {
        let recipe = Recipe::new(family, 300, 900, 1);
        assert_ne!(sorted(recipe), sorted(Recipe::new(family, 300, 900, 2)));
        assert!(recipe.edges().unwrap().eq(recipe.edges().unwrap()));
        assert!(recipe.edges().unwrap().ne(recipe.shuffled().edges().unwrap()));
    }
}

#[test]
fn a_recipe_gives_the_graph_of_its_edges() {
    let recipe = Recipe::new(Family::Geometric, 200, 800, 3);
    let options = Options::new().epsilon(0.0);
    let direct = options.solve_graph(recipe.graph().unwrap()).unwrap();
    assert_eq!(direct.weight, options.solve(recipe.edges().unwrap()).unwrap().weight);
}

#[test]
fn the_families_of_costs_have_perfect_matchings_and_keep_to_their_sides() {
    for &family in Family::ALL.iter().filter(|family| family.has_costs()) {
        let edges = if matches!(family, Family::Planted | Family::PlantedTwoSided) { 300 } else { 4000 };
        let recipe = Recipe::new(family, 400, edges, 2);
        assert_eq!(Options::new().perfect(true).solve_graph(recipe.graph().unwrap()).unwrap().pairs.len(), 200);
        assert_eq!(recipe.edges().unwrap().all(|(u, v, _)| u < 200 && v >= 200), family.is_two_sided());
    }
}

#[test]
fn too_many_edges_are_refused_with_a_remedy() {
    let error = Recipe::new(Family::Random, 3, 4, 0).graph().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
    assert_eq!(error.remedies()[0].setting, Setting::Edges);
}
