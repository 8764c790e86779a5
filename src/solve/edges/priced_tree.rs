//! A k-d tree that knows the least cover of an edge into each node, so that a walk can skip the nodes that are covered.
//!
//! The least price in a node would do, but for blossoms. The prices in a large one are low, since its own price covers
//! the edges inside it, and a walk from a member would visit all the others. Nested sets give a way out. Take any member
//! c of the node. The sets that hold both u and v include those round u and c, or those round v and c, whichever are
//! fewer. So price(v) + shared(u, v) is at least the lesser of price(v) + shared(u, c) and price(v) + shared(v, c).
//!
//! Most nodes and points are far from the line between covered and not. Prices as `f64`, rounded the safe way, decide those
//! at a fraction of the cost of exact integers.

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
    /// The `least` and `least_with_sets` of each node, and the price of each point, in the units of costs and rounded down.
    rough_nodes: Vec<[f64; 2]>,
    rough_prices: Vec<f64>,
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
        let at_most = |units: i128| -demand.worth.scale.at_least(-units);
        let rough_prices = prices[first as usize..][..tree.len()].iter().map(|&price| at_most(price)).collect();
        let nodes = vec![NodePrices::default(); tree.nodes()];
        let mut priced = Self { points, tree, first, demand, cover, nodes, rough_nodes: Vec::new(), rough_prices };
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
        priced.rough_nodes = priced.nodes.iter().map(|node| [node.least, node.least_with_sets].map(at_most)).collect();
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
            reach: 0.0,
            met: 0,
        };
        walk.set_reach();
        self.tree.walk(self.points.point(u), mix(self.demand.salt, u.into()), &mut walk);
        (walk.worst, walk.met)
    }
}

struct PricedWalk<'a> {
    priced: &'a PricedTree<'a>,
    price: i128,
    worst: Shortlist,
    /// No edge makes the list if its cost and all else that covers it come to more than this.
    reach: f64,
    met: usize,
}

impl PricedWalk<'_> {
    fn set_reach(&mut self) {
        let worth = self.priced.demand.worth;
        self.reach = worth.scale.at_least(worth.shift - self.price - self.worst.bar());
    }

    /// Whether an edge of this `cost` is surely not for the list, if it has this much other `cover`.
    #[inline(always)]
    fn is_out_of_reach(&self, cost: f64, cover: f64) -> bool {
        let limit = self.priced.demand.worth.limit;
        cover + if cost < limit { cost } else { limit } > self.reach
    }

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
        let cost = self.priced.points.least_cost(squared);
        let [least, least_with_sets] = self.priced.rough_nodes[node];
        if self.is_out_of_reach(cost, least) {
            return false;
        }
        cost + least_with_sets < self.reach
            || self.priced.least_cover(self.priced.nodes[node], self.worst.vertex) < self.lacking(cost)
    }

    #[inline]
    fn meet(&mut self, place: usize, squared: f64) {
        let PricedTree { points, first, demand, cover, .. } = self.priced;
        let u = self.worst.vertex;
        let v = first + place as Vertex;
        let cost = points.cost_of(squared);
        self.met += 1;
        if self.is_out_of_reach(cost, self.priced.rough_prices[place]) || u == v || cost.is_infinite() {
            return;
        }
        let deficit = demand.worth.of(-cost) - cover.of(u, v);
        if deficit > self.worst.bar() && !demand.is_known(u, v) {
            self.worst.offer(deficit, v, 0.0 - cost);
            self.set_reach();
        }
    }
}
