//! Push-relabel (Goldberg and Tarjan), which grows a matching towards the largest before the search proves it.
//!
//! Where many free vertices must all go far, each augmentation of the search grows the same great tree again. Here they
//! move at the same time. A *label* says how many pairs at least lie between a vertex and a free one of its side. A free
//! vertex of the other side takes the neighbour with the least label, and the vertex that it displaces goes next.
//!
//! That needs two sides. If the graph has odd cycles, it leaves out the edges that close them, and the search finds the rest.

use std::collections::VecDeque;

use super::{Arcs, Sides};
use crate::graph::{NONE, Vertex};

/// The label of a vertex from which no alternating path leads to a free one, and of every vertex of the first side.
const NO_PATH: u32 = u32::MAX;

/// Labels are made exact again after one push for so many vertices. They go stale, and then lead round in circles.
const VERTICES_PER_PUSH: usize = 2;

/// Adds pairs to `mates` until it is a largest matching between two sides of `graph`. O(nm) at worst.
pub fn grow(graph: &impl Arcs<i64>, mates: &mut [Vertex]) {
    let is_second = Sides::rough(graph, mates).is_second;
    let is_active = |&v: &Vertex| !is_second[v as usize] && mates[v as usize] == NONE;
    let mut active: VecDeque<Vertex> = (0..mates.len() as Vertex).filter(is_active).collect();
    while !active.is_empty() {
        let mut labels = exact_labels(graph, mates, &is_second);
        for _ in 0..=mates.len() / VERTICES_PER_PUSH {
            let Some(free) = active.pop_front() else { break };
            active.extend(push(graph, free, mates, &mut labels));
        }
    }
}

/// Searches breadth first from the free vertices of the second side. O(n + m).
fn exact_labels(graph: &impl Arcs<i64>, mates: &[Vertex], is_second: &[bool]) -> Vec<u32> {
    let mut labels = vec![NO_PATH; mates.len()];
    let is_end = |&v: &Vertex| is_second[v as usize] && mates[v as usize] == NONE;
    let mut queue: VecDeque<Vertex> = (0..mates.len() as Vertex).filter(is_end).collect();
    queue.iter().for_each(|&v| labels[v as usize] = 0);
    while let Some(v) = queue.pop_front() {
        for before in graph.arcs(v).iter().map(|arc| mates[arc.to as usize]) {
            if before != NONE && labels[before as usize] == NO_PATH && is_second[before as usize] {
                labels[before as usize] = labels[v as usize] + 1;
                queue.push_back(before);
            }
        }
    }
    labels
}

/// Matches `free` to its neighbour with the least label, unless none has a path. Gives the vertex that is displaced.
#[inline]
fn push(graph: &impl Arcs<i64>, free: Vertex, mates: &mut [Vertex], labels: &mut [u32]) -> Option<Vertex> {
    let mut partner = NONE;
    let mut least = NO_PATH;
    let mut next_least = NO_PATH;
    for arc in graph.arcs(free) {
        let label = labels[arc.to as usize];
        next_least = next_least.min(label.max(least));
        partner = if label < least { arc.to } else { partner };
        least = least.min(label);
    }
    // A path from the partner now goes through `free`, and on to another of its neighbours.
    *labels.get_mut(partner as usize)? = next_least.saturating_add(1);
    mates[free as usize] = partner;
    let displaced = std::mem::replace(&mut mates[partner as usize], free);
    *mates.get_mut(displaced as usize)? = NONE;
    Some(displaced)
}
