//! Prices, nested blossoms and the matching between the outermost ones.
//!
//! A *node* is an outermost blossom, or a vertex in none. It goes by the name of its *leader*, which is the leader of
//! its largest child. Shrinking or expanding a blossom therefore touches only the vertices of the smaller children,
//! O(n log n) over a search. The other members' prices are kept relative to the leader's, so that a node's prices
//! change in O(1). The matching inside a blossom follows from its base and is worked out only on demand.

use bytemuck::{Pod, Zeroable};

use super::Units;
use crate::graph::{NONE, Vertex};

/// Stands for the blossom of a node that is a single vertex.
const SINGLE: u32 = u32::MAX;

/// An edge with a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Link {
    pub from: Vertex,
    pub to: Vertex,
}

impl Link {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// A node's place in the alternating forest. As the clock runs, even vertices get cheaper and odd ones dearer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Outside,
    Even,
    Odd,
}

/// What scanning an edge reads about its far end.
#[derive(Clone, Copy)]
struct Member<W> {
    /// For a leader, its price less the drift of its label. For any other vertex, its price less its leader's.
    price: W,
    leader: Vertex,
    label: Label,
}

/// What is known of a node, kept at its leader.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// From the base to its mate, which is [`NONE`] if the node is free.
    pub mate: Link,
    /// For an odd node, the edge to its parent in the tree.
    pub parent: Link,
    pub tree: u32,
    /// Set for a moment on the way to a common ancestor.
    pub marked: bool,
    blossom: u32,
    /// The vertex after this one in the list of its node's members, in which every inner blossom is a stretch.
    next: Vertex,
}

struct Blossom<W> {
    /// The price z, plus twice the drift of its label if it is outermost.
    price: W,
    size: u32,
    last: Vertex,
    /// Whether `Nest::places` has its members in order.
    placed: bool,
    /// The odd cycle, starting at the largest child.
    cycle: Vec<Child>,
}

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub leader: Vertex,
    /// From this child to the next.
    pub link: Link,
    blossom: u32,
}

/// The primal and dual solutions that searches improve.
pub struct Nest<W> {
    members: Vec<Member<W>>,
    nodes: Vec<Node>,
    blossoms: Vec<Blossom<W>>,
    unused: Vec<u32>,
    /// What the clock has added to the prices under each label.
    drift: [W; 3],
    /// Numbers that rise along the list of a blossom's members, worked out on demand.
    places: Vec<u32>,
}

impl<W: Units> Nest<W> {
    /// Vertices with these prices and mates, and no blossoms. O(n).
    pub(super) fn new(vertices: impl Iterator<Item = (W, Vertex)>) -> Self {
        let (members, nodes) = (Vec::with_capacity(vertices.size_hint().0), Vec::with_capacity(vertices.size_hint().0));
        let (blossoms, unused, places) = Default::default();
        let mut nest = Self { members, nodes, blossoms, unused, drift: [W::ZERO; 3], places };
        vertices.for_each(|(price, mate)| nest.push(price, mate));
        nest
    }

    /// Adds a vertex.
    pub fn push(&mut self, price: W, mate: Vertex) {
        let v = self.members.len() as Vertex;
        let mate = Link { from: v, to: mate };
        self.members.push(Member { price, leader: v, label: Label::Outside });
        self.nodes.push(Node { mate, parent: mate, tree: 0, marked: false, blossom: SINGLE, next: NONE });
    }

    pub fn vertices(&self) -> usize {
        self.members.len()
    }

    /// The node that holds `v`.
    #[inline]
    pub fn leader(&self, v: Vertex) -> Vertex {
        self.members[v as usize].leader
    }

    /// The node that holds `v`, that node's label, and the price of `v`. O(1).
    #[inline]
    pub(super) fn look(&self, v: Vertex) -> (Vertex, Label, W) {
        let Member { mut price, leader, mut label } = self.members[v as usize];
        if leader != v {
            let head = &self.members[leader as usize];
            price += head.price;
            label = head.label;
        }
        (leader, label, price + self.drift[label as usize])
    }

    #[inline]
    pub fn price(&self, v: Vertex) -> W {
        self.look(v).2
    }

    #[inline]
    pub(super) fn label(&self, node: Vertex) -> Label {
        self.members[node as usize].label
    }

    #[inline]
    pub(super) fn node(&self, node: Vertex) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline]
    pub(super) fn node_mut(&mut self, node: Vertex) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    /// How many vertices `node` holds.
    #[inline]
    pub fn size(&self, node: Vertex) -> u32 {
        self.size_of(self.node(node).blossom)
    }

    #[inline]
    fn size_of(&self, blossom: u32) -> u32 {
        self.blossoms.get(blossom as usize).map_or(1, |blossom| blossom.size)
    }

    /// The vertex after `v` in the list of its node's members.
    #[inline]
    pub(super) fn next(&self, v: Vertex) -> Vertex {
        self.node(v).next
    }

    /// The vertices of `node`.
    pub fn members(&self, node: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        std::iter::successors(Some(node), |&v| self.nodes.get(v as usize).map(|v| v.next))
            .take(self.size(node) as usize)
    }

    /// The price z of `node`, if it is a blossom.
    #[inline]
    pub(super) fn blossom_price(&self, node: Vertex) -> Option<W> {
        let drift = self.drift[self.label(node) as usize];
        self.blossoms.get(self.node(node).blossom as usize).map(|blossom| blossom.price - drift - drift)
    }

    #[inline]
    pub(super) fn now(&self) -> W {
        self.drift[Label::Odd as usize]
    }

    /// Makes the dual adjustment for all labelled nodes at once. O(1).
    #[inline]
    pub(super) fn set_clock(&mut self, now: W) {
        self.drift = [W::ZERO, -now, now];
    }

    /// Changes the label of `node` and none of its prices. O(1).
    #[inline]
    pub(super) fn relabel(&mut self, node: Vertex, label: Label) {
        let old = std::mem::replace(&mut self.members[node as usize].label, label);
        self.shift(node, self.drift[old as usize] - self.drift[label as usize]);
    }

    /// Adds `amount` to the price of each vertex in `node`, and takes twice that off its blossom's. O(1).
    #[inline]
    pub(super) fn shift(&mut self, node: Vertex, amount: W) {
        self.members[node as usize].price += amount;
        if let Some(blossom) = self.blossoms.get_mut(self.nodes[node as usize].blossom as usize) {
            blossom.price -= amount + amount;
        }
    }

    /// Makes one unlabelled node of the odd cycle `links`, and returns it. O(vertices outside the largest child).
    pub(super) fn shrink(&mut self, links: &[Link], price: W) -> Vertex {
        let child = |&link: &Link| {
            let leader = self.leader(link.from);
            Child { leader, link, blossom: self.node(leader).blossom }
        };
        let mut cycle: Vec<Child> = links.iter().map(child).collect();
        let largest = (0..cycle.len()).max_by_key(|&i| self.size_of(cycle[i].blossom)).unwrap_or(0);
        cycle.rotate_left(largest);
        cycle.iter().for_each(|child| self.relabel(child.leader, Label::Outside));

        let leader = cycle[0].leader;
        let (mut size, mut last) = (0, NONE);
        for child in &cycle {
            if child.leader != leader {
                self.nodes[last as usize].next = child.leader;
                let offset = self.members[child.leader as usize].price - self.members[leader as usize].price;
                self.members[child.leader as usize].price = W::ZERO;
                self.move_members(child, leader, offset);
            }
            size += self.size_of(child.blossom);
            last = self.blossoms.get(child.blossom as usize).map_or(child.leader, |blossom| blossom.last);
        }
        let mut mates = cycle.iter().map(|child| self.node(child.leader).mate);
        let mate = mates.find(|mate| mate.to == NONE || self.leader(mate.to) != leader);
        self.nodes[leader as usize].mate = mate.expect("an odd cycle has a child that is not matched inside it");

        let blossom = Blossom { price, size, last, placed: false, cycle };
        let index = self.unused.pop().unwrap_or(self.blossoms.len() as u32);
        match self.blossoms.get_mut(index as usize) {
            Some(unused) => *unused = blossom,
            None => self.blossoms.push(blossom),
        }
        self.nodes[leader as usize].blossom = index;
        leader
    }

    /// Splits a blossom of price zero into unlabelled, matched nodes, and returns its cycle, starting at the base.
    /// O(vertices outside the largest child).
    pub(super) fn expand(&mut self, node: Vertex) -> Vec<Child> {
        debug_assert_eq!(self.blossom_price(node), Some(W::ZERO));
        self.relabel(node, Label::Outside);
        let Node { mate, blossom, .. } = *self.node(node);
        let mut cycle = std::mem::take(&mut self.blossoms[blossom as usize].cycle);
        self.unused.push(blossom);
        for child in &cycle {
            self.nodes[child.leader as usize].blossom = child.blossom;
            if child.leader != node {
                let offset = self.members[child.leader as usize].price;
                self.move_members(child, child.leader, -offset);
                self.members[child.leader as usize].price = offset + self.members[node as usize].price;
            }
        }
        let base = self.leader(mate.from);
        let place = cycle.iter().position(|child| child.leader == base);
        cycle.rotate_left(place.expect("the base is in the blossom"));
        self.nodes[base as usize].mate = mate;
        for pair in cycle[1..].chunks_exact(2) {
            self.nodes[pair[0].leader as usize].mate = pair[0].link;
            self.nodes[pair[1].leader as usize].mate = pair[0].link.reversed();
        }
        cycle
    }

    fn move_members(&mut self, child: &Child, leader: Vertex, offset: W) {
        let mut v = child.leader;
        for _ in 0..self.size_of(child.blossom) {
            let member = &mut self.members[v as usize];
            member.leader = leader;
            member.price += offset;
            v = self.nodes[v as usize].next;
        }
    }

    /// Adds `amount` to the price of `v` alone. O(1), or O(its node's size) for a leader.
    pub(super) fn raise(&mut self, v: Vertex, amount: W) {
        self.members[v as usize].price += amount;
        if self.leader(v) == v {
            let mut member = v;
            for _ in 1..self.size(v) {
                member = self.next(member);
                self.members[member as usize].price -= amount;
            }
        }
    }

    /// Numbers the members of `node`, unless that has been done since it was made. O(its size).
    fn place(&mut self, node: Vertex) {
        let blossom = self.blossoms.get_mut(self.nodes[node as usize].blossom as usize);
        if blossom.is_some_and(|blossom| !std::mem::replace(&mut blossom.placed, true)) {
            let mut places = std::mem::take(&mut self.places);
            places.resize(self.vertices(), 0);
            self.members(node).zip(0..).for_each(|(v, place)| places[v as usize] = place);
            self.places = places;
        }
    }

    /// Which child of a placed cycle holds `v`.
    fn child_with(&self, cycle: &[Child], v: Vertex) -> usize {
        cycle.partition_point(|child| self.places[child.leader as usize] <= self.places[v as usize]) - 1
    }

    /// How much of `weight` the prices leave uncovered between `u` and `v`, between searches; 0 or less if none.
    /// O(1) unless it takes the blossoms round both ends to tell, and then O(log n) for each.
    pub fn lack(&mut self, u: Vertex, v: Vertex, weight: W) -> W {
        let (node, mut lack) = (self.leader(u), weight - self.price(u) - self.price(v));
        if lack > W::ZERO && node == self.leader(v) {
            self.place(node);
            let mut around = self.blossoms.get(self.node(node).blossom as usize);
            while let Some(Blossom { price, cycle, .. }) = around.filter(|_| lack > W::ZERO) {
                lack -= *price;
                let child = self.child_with(cycle, u);
                around =
                    self.blossoms.get(cycle[child].blossom as usize).filter(|_| child == self.child_with(cycle, v));
            }
        }
        lack
    }

    /// Tells `visit` the mate of every vertex in the unlabelled `node`, and the total price of the blossoms that hold
    /// them both. O(its size).
    pub fn visit_mates(&mut self, node: Vertex, mut visit: impl FnMut(Link, W)) {
        let Node { mate, blossom, .. } = *self.node(node);
        if blossom == SINGLE {
            return visit(mate, W::ZERO);
        }
        self.place(node);
        let mut stack = vec![(blossom, W::ZERO, mate, W::ZERO)];
        while let Some((blossom, around, mate, shared)) = stack.pop() {
            let Some(Blossom { price, cycle, .. }) = self.blossoms.get(blossom as usize) else {
                visit(mate, shared);
                continue;
            };
            let (base, around) = (self.child_with(cycle, mate.from), around + *price);
            stack.push((cycle[base].blossom, around, mate, shared));
            for i in (base + 1..base + cycle.len()).step_by(2) {
                let (first, second) = (cycle[i % cycle.len()], cycle[(i + 1) % cycle.len()]);
                stack.push((first.blossom, around, first.link, around));
                stack.push((second.blossom, around, first.link.reversed(), around));
            }
        }
    }

    /// The price and cycle of every blossom in the unlabelled `node`, each after those inside it. O(its size).
    pub(super) fn blossoms_in(&self, node: Vertex) -> impl Iterator<Item = (W, &[Child])> {
        let mut found: Vec<_> = self.blossoms.get(self.node(node).blossom as usize).into_iter().collect();
        let mut done = 0;
        while let Some(&outer) = found.get(done) {
            found.extend(outer.cycle.iter().filter_map(|child| self.blossoms.get(child.blossom as usize)));
            done += 1;
        }
        found.into_iter().rev().map(|blossom| (blossom.price, &blossom.cycle[..]))
    }
}
