//! Compares two sets of pairs without letting a huge gain blur the small ones.

use crate::graph::Scale;

/// Whether it is sure to pay to take pairs with the `added` gains in place of some with the `removed` ones.
pub fn is_better(added: &[f64], removed: &[f64], counts_pairs: bool) -> bool {
    if counts_pairs && added.len() != removed.len() {
        return added.len() > removed.len();
    }
    let mut changes: Vec<f64> = added.iter().copied().chain(removed.iter().map(|gain| -gain)).collect();
    let total = rounded_down(&changes);
    if total > 0 || total <= -(changes.len() as i128) {
        return total > 0;
    }
    // Rounding decides. It may be that of a huge gain on both sides, without which the unit is finer.
    changes.sort_unstable_by(|a, b| a.abs().total_cmp(&b.abs()));
    let left_over = |alike: &[f64]| {
        let surplus: isize = alike.iter().map(|change| change.signum() as isize).sum();
        std::iter::repeat_n(alike[0].copysign(surplus as f64), surplus.unsigned_abs())
    };
    rounded_down(&Vec::from_iter(changes.chunk_by(|a, b| a.abs() == b.abs()).flat_map(left_over))) > 0
}

/// The total in a scale that suits the greatest of `changes`, each rounded down.
fn rounded_down(changes: &[f64]) -> i128 {
    let scale = Scale::for_heaviest(changes.iter().fold(0.0, |largest, change| change.abs().max(largest)));
    changes.iter().map(|&change| scale.signed_floor(change)).sum()
}
