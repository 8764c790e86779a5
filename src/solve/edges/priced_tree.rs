//! A k-d tree that knows the least cover of an edge into each node, so that a walk can skip the nodes that are covered.
//!
//! The least price in a node would do, but for blossoms. The prices in a large one are low, since its own price covers
//! the edges inside it, and a walk from a member would visit all the others. Nested sets give a way out. Take any member
//! c of the node. The sets that hold both u and v include those round u and c, or those round v and c, whichever are
//! fewer. So price(v) + shared(u, v) is at least the lesser of price(v) + shared(u, c) and price(v) + shared(v, c).

use super::shortlist::Shortlist;
use super::{CoverDemand, MOST_RETURNED};
use crate::certificate::Cover;
use crate::graph::Vertex;
use crate::graph::hash::mix;
use crate::space::{KdTree, Points, Seeker};

pub struct PricedTree<'a> {
    points: &'a Points,
    tree: &'a KdTree,
    /// The vertex of the tree's first point.
    first: Vertex,
    demand: CoverDemand<'a>,
    cover: &'a Cover<'a>,
    nodes: Vec<NodePrices>,
}

#[derive(Clone, Copy, Default)]
struct NodePrices {
    /// The member c, which has the least price.
    cheapest: Vertex,
    least: i128,
    /// No member v has a lower price(v) + shared(v, c).
    least_with_sets: i128,
}

impl<'a> PricedTree<'a> {
    /// O(n log n).
    pub fn new(
        points: &'a Points,
        tree: &'a KdTree,
        first: Vertex,
        demand: CoverDemand<'a>,
        cover: &'a Cover<'a>,
    ) -> Self {
        let prices = &demand.draft.prices;
        let mut priced = Self { points, tree, first, demand, cover, nodes: vec![NodePrices::default(); tree.nodes()] };
        for node in (1..tree.nodes()).rev() {
            priced.nodes[node] = if tree.is_leaf(node) {
                let alone = |place: usize| {
                    let cheapest = first + place as Vertex;
                    NodePrices { cheapest, least: prices[cheapest as usize], least_with_sets: i128::MAX }
                };
                priced.joined(tree.places(node).map(alone))
            } else {
                priced.joined(priced.nodes[2 * node..][..2].iter().copied())
            };
        }
        priced
    }

    fn joined(&self, parts: impl Iterator<Item = NodePrices> + Clone) -> NodePrices {
        let cheapest = parts.clone().min_by_key(|part| part.least).unwrap_or_default();
        let least_with_sets = parts.map(|part| self.least_cover(part, cheapest.cheapest)).min().unwrap_or(0);
        NodePrices { least_with_sets, ..cheapest }
    }

    /// No member v of a node has a lower price(v) + shared(`u`, v).
    #[inline]
    fn least_cover(&self, node: NodePrices, u: Vertex) -> i128 {
        (node.least + self.cover.shared(u, node.cheapest)).min(node.least_with_sets)
    }

    /// The worst uncovered edges from `u` into the tree, and how many points the walk met.
    pub fn worst_at(&self, u: Vertex) -> (Shortlist, usize) {
        let mut walk = PricedWalk {
            priced: self,
            price: self.demand.draft.prices[u as usize],
            worst: Shortlist::new(u, MOST_RETURNED),
            met: 0,
        };
        self.tree.walk(self.points.point(u), mix(self.demand.salt, u.into()), &mut walk);
        (walk.worst, walk.met)
    }
}

struct PricedWalk<'a> {
    priced: &'a PricedTree<'a>,
    price: i128,
    worst: Shortlist,
    met: usize,
}

impl PricedWalk<'_> {
    /// An edge of this `cost` makes the list if all else that covers it comes to less than this.
    #[inline(always)]
    fn lacking(&self, cost: f64) -> i128 {
        if cost.is_finite() { self.priced.demand.worth.of(-cost) - self.price - self.worst.bar() } else { 0 }
    }
}

impl Seeker for PricedWalk<'_> {
    #[inline]
    fn enters(&mut self, node: usize, squared: f64) -> bool {
        // With one side, each pair is looked at from its lesser end.
        if self.priced.points.trees.len() == 1 && self.priced.tree.places(node).end <= self.worst.vertex as usize {
            return false;
        }
        let lacking = self.lacking(self.priced.points.least_cost(squared));
        let node = &self.priced.nodes[node];
        node.least < lacking && self.priced.least_cover(*node, self.worst.vertex) < lacking
    }

    #[inline]
    fn meet(&mut self, place: usize, squared: f64) {
        let PricedTree { points, first, demand, cover, .. } = self.priced;
        let u = self.worst.vertex;
        let v = first + place as Vertex;
        let cost = points.cost_of(squared);
        self.met += 1;
        if demand.draft.prices[v as usize] < self.lacking(cost) && u != v && !demand.is_known(u, v) {
            self.worst.offer(demand.worth.of(-cost) - cover.of(u, v), v, 0.0 - cost);
        }
    }
}
