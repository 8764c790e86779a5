//! Edge-degree-constrained subgraphs (Bernstein and Stein): sparse subgraphs that keep a large matching.

use super::Node;

/// β: the degrees at the two ends of a kept edge add up to at most this, and those of a dropped edge to at least one
/// less. The kept edges are then no more than the nodes of both sides together.
const MAX_EDGE_DEGREE: u32 = 4;

/// Which of `edges`, between left and right nodes numbered under `nodes`, an EDCS keeps.
///
/// Any edge that breaks the rule is added or dropped, until none does. Each such move raises the potential
/// (2β − 1)·Σ deg − 2·Σ deg², which is O(β²) a node, so there are O(nodes) moves.
pub fn edcs(edges: &[(Node, Node)], nodes: usize) -> Vec<bool> {
    let mut left_degrees = vec![0u8; nodes];
    let mut right_degrees = vec![0u8; nodes];
    let mut kept = vec![false; edges.len()];
    let mut moved = true;
    while std::mem::take(&mut moved) {
        for (&(left, right), kept) in edges.iter().zip(&mut kept) {
            let degree = u32::from(left_degrees[left as usize] + right_degrees[right as usize]);
            let breaks_the_rule = if *kept { degree > MAX_EDGE_DEGREE } else { degree < MAX_EDGE_DEGREE - 1 };
            if breaks_the_rule {
                for degree in [&mut left_degrees[left as usize], &mut right_degrees[right as usize]] {
                    *degree = if *kept { *degree - 1 } else { *degree + 1 };
                }
                *kept = !*kept;
                moved = true;
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn both_degree_rules_hold_and_the_subgraph_is_sparse() {
        for seed in 0..50 {
            let mut random = Random::new(seed);
            let nodes = 1 + random.below(40);
            let edges: Vec<_> =
                (0..random.below(600)).map(|_| (random.below(nodes) as u32, random.below(nodes) as u32)).collect();
            let kept = edcs(&edges, nodes);
            let subgraph: Vec<_> = edges.iter().zip(&kept).filter(|(_, kept)| **kept).map(|(edge, _)| edge).collect();
            for (&(l, r), &kept) in edges.iter().zip(&kept) {
                let degree = subgraph.iter().map(|edge| u32::from(edge.0 == l) + u32::from(edge.1 == r)).sum::<u32>();
                assert!(if kept { degree <= MAX_EDGE_DEGREE } else { degree >= MAX_EDGE_DEGREE - 1 });
            }
            assert!(subgraph.len() <= 2 * nodes);
        }
    }
}
