//! Splits an alternating walk into a simple path and even cycles (Lemma 4.11), and finds the part that gains most.

use super::Matching;
use crate::graph::Edge;

/// Up to this many edges, searching a path for a vertex is quicker than hashing.
const SHORT_WALK: usize = 32;

/// The most gainful augmentation within `walk`, and its gain, if any gains at all.
///
/// `walk` lists the unmatched edges of a walk in a layered graph: each edge leaves from the mate of the vertex at
/// which the last arrived, and no vertex is both left from and arrived at. Takes linear time.
pub fn best_piece(walk: &[Edge], matching: &Matching, piece: &mut Vec<Edge>) -> Option<f64> {
    let mut best = 0.0;
    let mut path = std::mem::take(piece);
    let mut best_cycle = Vec::new();
    let mut places = (walk.len() > SHORT_WALK).then(hashbrown::HashMap::new);
    path.clear();
    for &edge in walk {
        let next = matching.mate(edge.v);
        path.push(edge);
        // A walk that comes back to a vertex of the path closes a cycle, which is cut out.
        let start = match &mut places {
            None => path.iter().position(|earlier| earlier.u == next),
            Some(places) => {
                places.insert(edge.u, path.len() - 1);
                places.get(&next).copied().filter(|&at| path.get(at).is_some_and(|earlier| earlier.u == next))
            }
        };
        if let Some(start) = start {
            let gain = path[start..].iter().map(|edge| edge.weight - matching.weight_at(edge.v)).sum();
            if gain > best {
                best = gain;
                best_cycle = path[start..].to_vec();
            }
            path.truncate(start);
        }
    }
    // Any stretch of a simple alternating path is an augmentation, which also drops the matched edges at its ends.
    let mut stretch = None;
    let mut start = 0;
    let mut gain = f64::NEG_INFINITY;
    for (at, edge) in path.iter().enumerate() {
        let afresh = -matching.weight_at(edge.u);
        if afresh > gain {
            start = at;
            gain = afresh;
        }
        gain += edge.weight - matching.weight_at(edge.v);
        if gain > best {
            best = gain;
            stretch = Some(start..at + 1);
        }
    }
    match stretch {
        Some(stretch) => {
            path.truncate(stretch.end);
            path.drain(..stretch.start);
        }
        None => path.clone_from(&best_cycle),
    }
    *piece = path;
    (best > 0.0).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(matched: &[(u32, u32, f64)], walk: &[(u32, u32, f64)]) -> Option<(f64, Vec<(u32, u32)>)> {
        let edges = |list: &[(u32, u32, f64)]| list.iter().map(|&(u, v, w)| Edge::new(u, v, w)).collect::<Vec<_>>();
        let mut piece = Vec::new();
        let gain = best_piece(&edges(walk), &Matching::from_pairs(8, edges(matched)), &mut piece)?;
        Some((gain, piece.iter().map(|edge| (edge.u, edge.v)).collect()))
    }

    #[test]
    fn a_walk_several_times_round_a_cycle_gives_the_cycle() {
        for turns in [2, SHORT_WALK] {
            let walk = [(1, 2, 4.0), (3, 0, 4.0)].repeat(turns);
            assert_eq!(best(&[(0, 1, 3.0), (2, 3, 3.0)], &walk), Some((2.0, vec![(1, 2), (3, 0)])));
        }
    }

    #[test]
    fn a_losing_tail_is_cut_off() {
        let walk = [(0, 1, 5.0), (2, 3, 1.0), (4, 5, 1.0)];
        assert_eq!(best(&[(1, 2, 2.0), (3, 4, 9.0)], &walk), Some((3.0, vec![(0, 1)])));
    }

    #[test]
    fn a_path_that_adds_an_edge_but_loses_weight_is_refused() {
        assert_eq!(best(&[(1, 2, 2.0), (3, 4, 2.0)], &[(0, 1, 1.0), (2, 3, 1.0), (4, 5, 1.0)]), None);
    }
}
