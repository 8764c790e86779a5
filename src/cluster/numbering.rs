//! Numbers the vertices of all processes by their sorted ids, without any process holding all the ids.
//!
//! It is a sample sort. The processes pool a few of their ids, and cut that sample into a range for each. Every id goes
//! to the owner of its range, which sorts what it gets and answers with the numbers.

use super::peers::Peers;
use crate::Error;
use crate::graph::{Labels, Vertex, check_vertex_count};

/// Each process adds about so many ids to the sample.
const SAMPLE: usize = 256;

/// The ids that this process keeps, and what all know of the whole.
pub struct OwnedIds {
    pub ids: Labels,
    /// How many vertices the processes have together, on the first side and on the second.
    pub sides: [usize; 2],
}

/// The ids that this process owns, and the number of each id that it has `seen`.
pub fn number_ids(peers: &Peers, seen: Labels) -> Result<(OwnedIds, Vec<Vertex>), Error> {
    let sample = peers.all_gather(&seen.every(seen.len().div_ceil(SAMPLE)))?;
    let sample = sample.into_iter().fold(Labels::default(), Labels::merged);
    let firsts = sample.every(sample.len().div_ceil(peers.count()));
    let asked = peers.all_to_all(seen.cut_at(&firsts, peers.count()))?;
    let ids = asked.iter().cloned().fold(Labels::default(), Labels::merged);

    let sizes = peers.all_gather(&[ids.rows.len(), ids.len() - ids.rows.len()])?;
    let sides = [0, 1].map(|side| sizes.iter().map(|size| size[side]).sum());
    check_vertex_count(sides[0] + sides[1])?;
    // The ranges are in order, so the vertices of earlier processes come first.
    let first = sizes[..peers.index()].as_flattened().iter().sum::<usize>() as Vertex;
    let answer = |part: Labels| Vec::from_iter(part.numbering_in(&ids).into_iter().map(|place| first + place));
    let numbers = peers.all_to_all(asked.into_iter().map(answer).collect())?.concat();
    Ok((OwnedIds { ids, sides }, numbers))
}
