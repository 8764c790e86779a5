use std::collections::BTreeSet;

use super::*;
use crate::cancel::Stop;
use crate::graph::{ArcCounts, Edge};
use crate::runtime::{WorkerPool, launch};
use crate::testing::{Random, optimum};

/// The augmenting paths that `oracle` finds in `graph` on so many workers, and its iterations.
fn trial(oracle: Oracle, graph: &Bipartite, nodes: usize, workers: usize) -> (Vec<Vec<Link>>, u32) {
    let partition = Partition::balanced(&ArcCounts::new(nodes), workers);
    let whole = graph.clone();
    let answers = launch(WorkerPool::local(workers).unwrap(), Stop::default(), move |worker| {
        let index = worker.index();
        let mut share = whole.clone();
        share.links.retain(|link| partition.owner(link.left) == index);
        share.roots.retain(|root| partition.owner(root.node) == index);
        let mut dataflow = worker.build(|graphs| oracle.augment(graphs, &partition, index));
        worker.run(&mut dataflow, share)
    });
    let answers = answers.unwrap();
    let mut links = answers.iter().flat_map(|paths| &paths.links).copied();
    let lengths = answers.iter().flat_map(|paths| &paths.lengths);
    (lengths.map(|&length| links.by_ref().take(length as usize).collect()).collect(), answers[0].iterations)
}

/// A bipartite graph with `nodes` on each side, and a matching of it.
struct Instance {
    nodes: u32,
    edges: BTreeSet<(u32, u32)>,
    left_of: Vec<Option<u32>>,
}

impl Instance {
    /// From sparse to dense enough that the coreset oracle must thin it. A few nodes have most of the edges.
    fn random(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let nodes = 2 + random.below(60);
        let count = nodes * [1, 2, 3, 40][seed as usize % 4];
        let mut draw = || {
            let limit = 1 + random.below(nodes);
            random.below(limit) as u32
        };
        Self { nodes: nodes as u32, edges: (0..count).map(|_| (draw(), draw())).collect(), left_of: vec![None; nodes] }
    }

    fn size(&self) -> f64 {
        self.left_of.iter().flatten().count() as f64
    }

    fn maximum(&self) -> f64 {
        let edges: Vec<_> = self.edges.iter().map(|&(l, r)| Edge::new(l, self.nodes + r, 1.0)).collect();
        optimum(2 * self.nodes as usize, &edges)
    }

    /// Asks the oracle once, checks that any number of workers give the same disjoint paths, and applies them.
    fn augment(&mut self, oracle: Oracle, depth: u32) -> (usize, u32) {
        // The matching becomes the diagonal if the free right nodes take the numbers of the free left ones.
        let free_lefts: Vec<u32> = (0..self.nodes).filter(|&l| !self.left_of.contains(&Some(l))).collect();
        let mut spare = free_lefts.iter();
        let number: Vec<u32> = self.left_of.iter().map(|left| left.unwrap_or_else(|| *spare.next().unwrap())).collect();
        let unmatched = self.edges.iter().filter(|&&(l, r)| self.left_of[r as usize] != Some(l));
        let link = |&(left, r): &(u32, u32)| Link {
            left,
            right: number[r as usize],
            ends: self.left_of[r as usize].is_none(),
        };
        let roots = free_lefts.iter().map(|&node| Root { node, rank: node % 3 }).collect();
        let graph = Bipartite { shift: 0, links: unmatched.map(link).collect(), roots, depth, salt: 7 };
        let (paths, iterations) = trial(oracle, &graph, self.nodes as usize, 1);
        assert_eq!(trial(oracle, &graph, self.nodes as usize, 3).0, paths);

        let (mut lefts, mut rights) = (BTreeSet::new(), BTreeSet::new());
        for path in &paths {
            assert!(free_lefts.contains(&path[0].left) && path[path.len() - 1].ends);
            assert!(path.windows(2).all(|pair| !pair[0].ends && pair[0].right == pair[1].left));
            for link in path {
                assert!(lefts.insert(link.left) && rights.insert(link.right));
                self.left_of[number.iter().position(|&n| n == link.right).unwrap()] = Some(link.left);
            }
        }
        (paths.len(), iterations)
    }
}

#[test]
fn phases_reach_their_share_of_a_maximum_matching() {
    for seed in 0..60 {
        let (mut instance, depth) = (Instance::random(seed), [1, 3, 64][seed as usize % 3]);
        while instance.augment(Oracle::Phases, depth).0 > 0 {}
        assert!(instance.size() * f64::from(depth + 1) >= instance.maximum() * f64::from(depth), "seed {seed}");
    }
}

#[test]
fn the_coreset_reaches_its_share_in_one_call() {
    let mut thinned = 0;
    for seed in 0..120 {
        let mut instance = Instance::random(seed);
        if seed % 3 == 0 {
            instance.augment(Oracle::Phases, 1);
        }
        let before = instance.size();
        thinned += usize::from(instance.augment(Oracle::Coreset, 1).1 > 1);
        assert!((instance.size() - before) * (1.0 + coreset::DELTA) >= instance.maximum() - before, "seed {seed}");
    }
    assert!(thinned >= 10, "only {thinned} graphs were dense enough to thin");
}

#[test]
fn the_coreset_needs_a_few_more_exchanges_for_each_doubling_of_the_density() {
    const NODES: u32 = 1000;
    for doublings in [0, 2, 4, 6] {
        let mut random = Random::new(doublings);
        let ends = (0..NODES << (1 + doublings)).map(|at| (at % NODES, random.below(NODES as usize) as u32));
        let links = ends.collect::<BTreeSet<_>>().into_iter().map(|(left, right)| Link { left, right, ends: true });
        let roots = (0..NODES).map(|node| Root { node, rank: 0 }).collect();
        let graph = Bipartite { shift: 0, links: links.collect(), roots, depth: NODES, salt: 1 };
        let (_, exchanges) = trial(Oracle::Coreset, &graph, NODES as usize, 4);
        assert!(u64::from(exchanges) <= 1 + 3 * doublings, "{exchanges} exchanges after {doublings} doublings");
    }
}
