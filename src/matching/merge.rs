//! Applies disjoint augmentations, heaviest weight class first (the last loop of Algorithm 3).

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::{FETCH_AHEAD, Matching};
use crate::graph::{Edge, NONE, Scale, prefix_sums};

/// Augmentations in two flat arrays, ready to send. Each is the edges that it adds, which must not touch each other.
#[derive(Clone, Debug, Default)]
pub struct Augmentations {
    pub heads: Vec<AugmentationHead>,
    pub edges: Vec<Edge>,
}

/// An augmentation's weight class, and how many of the flat list's edges are its own.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct AugmentationHead {
    class: u32,
    length: u32,
}

impl Augmentations {
    pub fn push(&mut self, class: u32, edges: &[Edge]) {
        self.heads.push(AugmentationHead { class, length: edges.len() as u32 });
        self.edges.extend_from_slice(edges);
    }
}

/// The class of a positive weight: eight classes to each doubling, in order of weight.
#[inline]
pub fn weight_class(weight: f64) -> u32 {
    (weight.to_bits() >> (f64::MANTISSA_DIGITS - 1 - 3)) as u32
}

/// What a merge did.
#[derive(Clone, Copy, Debug)]
pub struct Merged {
    /// How many augmentations it was given.
    pub offered: usize,
    /// How far the weight rose, in units of the scale.
    pub gain: i128,
}

/// Applies each augmentation that gains and touches none applied before it. Within a class they are taken in the order
/// given. O(n + their size + the range of their classes).
pub fn merge(matching: &mut Matching, lists: &[(&[AugmentationHead], &[Edge])], scale: Scale) -> Merged {
    let sorted = by_falling_class(lists);
    let mut merged = Merged { offered: sorted.len(), gain: 0 };
    let mut touched = vec![false; matching.vertices()];
    for (at, &edges) in sorted.iter().enumerate() {
        fetch_ahead(&sorted[at..], matching);
        let ends = || edges.iter().flat_map(|edge| [edge.u, edge.v]);
        if ends().any(|v| touched[v as usize]) {
            continue;
        }
        ends().for_each(|v| touched[v as usize] = true);
        // The gain is exact. It is counted twice, since a matched edge with both ends here is met from both.
        let mut twice_gain: i128 = edges.iter().map(|edge| 2 * scale.floor(edge.weight)).sum();
        let mut displaces = false;
        for v in ends().filter(|&v| !matching.is_free(v)) {
            let is_met_once = !touched[matching.mate(v) as usize];
            twice_gain -= scale.floor(matching.weight_at(v)) << u32::from(is_met_once);
            displaces = true;
        }
        // An edge between free vertices is taken even if it is too light to count as a unit.
        if displaces && twice_gain <= 0 {
            ends().for_each(|v| touched[v as usize] = false);
            continue;
        }
        for mate in ends().map(|v| matching.mate(v)).filter(|&mate| mate != NONE) {
            touched[mate as usize] = true;
        }
        for &edge in edges {
            matching.insert(edge);
        }
        merged.gain += twice_gain / 2;
    }
    merged
}

/// The other workers wait for the merge, and the merge for memory. So it fetches the edges of the `coming` augmentations,
/// then their ends, and then the mates of those.
#[inline]
fn fetch_ahead(coming: &[&[Edge]], matching: &Matching) {
    let Some(far) = coming.get(2 * FETCH_AHEAD) else { return };
    prefetch_index(far, 0);
    let ends = |at: usize| coming[at].iter().flat_map(|edge| [edge.u, edge.v]);
    ends(FETCH_AHEAD).for_each(|v| matching.fetch(v));
    ends(FETCH_AHEAD / 2).for_each(|v| matching.fetch(matching.mate(v)));
}

/// A stable counting sort.
fn by_falling_class<'a>(lists: &[(&[AugmentationHead], &'a [Edge])]) -> Vec<&'a [Edge]> {
    let classes = || lists.iter().flat_map(|(heads, _)| heads.iter().map(|head| head.class));
    let (Some(least), Some(most)) = (classes().min(), classes().max()) else { return Vec::new() };
    let mut starts = vec![0; (most - least) as usize + 2];
    for class in classes() {
        starts[(most - class) as usize + 1] += 1;
    }
    prefix_sums(&mut starts);
    let mut sorted = vec![&[][..]; starts[starts.len() - 1]];
    for &(heads, mut edges) in lists {
        for head in heads {
            let start = &mut starts[(most - head.class) as usize];
            (sorted[*start], edges) = edges.split_at(head.length as usize);
            *start += 1;
        }
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heavier_class_wins_a_conflict_and_a_loss_is_never_applied() {
        let mut matching = Matching::from_pairs(7, [Edge::new(1, 2, 3.0), Edge::new(4, 5, 9.0)]);
        let mut found = Augmentations::default();
        found.push(weight_class(1.0), &[Edge::new(0, 1, 4.0)]);
        found.push(weight_class(5.0), &[Edge::new(2, 3, 8.0)]);
        found.push(weight_class(7.0), &[Edge::new(5, 6, 8.0)]);
        let gain = merge(&mut matching, &[(&found.heads, &found.edges)], Scale::default()).gain;
        assert_eq!(gain, 5);
        assert_eq!(matching.pairs().collect::<Vec<_>>(), [Edge::new(2, 3, 8.0), Edge::new(4, 5, 9.0)]);
    }
}
