//! Duals, nested blossoms and the matching between the outermost ones.
//!
//! A *node* is an outermost blossom, or a vertex in none. It goes by the name of its *leader*, which is the leader of
//! its largest child. Shrinking or expanding a blossom therefore touches only the vertices of the smaller children,
//! O(n log n) over a search. The other members' duals are kept relative to the leader's, so that a node's duals
//! change in O(1). The matching inside a blossom follows from its base and is worked out only on demand.

use bytemuck::{Pod, Zeroable};

use super::Units;
use crate::graph::{NONE, Vertex};

/// Stands for the blossom of a node that is a single vertex.
const SINGLE: u32 = u32::MAX;

/// An edge with a direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct DirectedEdge {
    pub from: Vertex,
    pub to: Vertex,
}

impl DirectedEdge {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// A node's place in the alternating forest. As the clock runs, even duals fall and odd ones rise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TreeLabel {
    Outside,
    Even,
    Odd,
}

/// What scanning an edge reads about its far end.
#[derive(Clone, Copy)]
struct BlossomMember<W> {
    /// For a leader, its dual less the drift of its label. For any other vertex, its dual less its leader's.
    dual: W,
    leader: Vertex,
    label: TreeLabel,
}

/// A vertex as a search sees it now.
#[derive(Clone, Copy)]
pub(super) struct VertexView<W> {
    /// The node that holds it.
    pub node: Vertex,
    /// That node's label.
    pub label: TreeLabel,
    pub dual: W,
}

/// What is known of a node, kept at its leader.
#[derive(Clone, Copy)]
pub(super) struct OuterNode {
    /// From the base to its mate, which is [`NONE`] if the node is free.
    pub mate: DirectedEdge,
    /// For an odd node, the edge to its parent in the tree.
    pub parent: DirectedEdge,
    pub tree: u32,
    /// Set for a moment on the way to a common ancestor.
    pub marked: bool,
    blossom: u32,
    /// The vertex after this one in the list of its node's members, in which every inner blossom is a stretch.
    next: Vertex,
}

#[derive(Clone)]
struct Blossom<W> {
    /// The dual z, plus twice the drift of its label if it is outermost.
    dual: W,
    size: u32,
    last: Vertex,
    /// Whether `PrimalDual::places` has its members in order.
    placed: bool,
    /// The odd cycle, starting at the largest child.
    cycle: Vec<CycleChild>,
}

#[derive(Clone, Copy)]
pub(super) struct CycleChild {
    pub leader: Vertex,
    /// From this child to the next.
    pub link: DirectedEdge,
    blossom: u32,
}

/// The primal and dual solutions that searches improve.
#[derive(Clone)]
pub struct PrimalDual<W> {
    members: Vec<BlossomMember<W>>,
    nodes: Vec<OuterNode>,
    blossoms: Vec<Blossom<W>>,
    /// The places in `blossoms` of those that were expanded.
    unused: Vec<u32>,
    /// What the clock has added to the duals under each label.
    drift: [W; 3],
    /// Numbers that rise along the list of a blossom's members, worked out on demand.
    places: Vec<u32>,
}

impl<W: Units> PrimalDual<W> {
    /// Vertices with these duals and mates, and no blossoms. O(n).
    pub(super) fn new(vertices: impl Iterator<Item = (W, Vertex)>) -> Self {
        let mut state = Self {
            members: Vec::with_capacity(vertices.size_hint().0),
            nodes: Vec::with_capacity(vertices.size_hint().0),
            blossoms: Vec::new(),
            unused: Vec::new(),
            drift: [W::ZERO; 3],
            places: Vec::new(),
        };
        for (dual, mate) in vertices {
            state.push(dual, mate);
        }
        state
    }

    /// Adds a vertex.
    pub fn push(&mut self, dual: W, mate: Vertex) {
        let v = self.members.len() as Vertex;
        let mate = DirectedEdge { from: v, to: mate };
        self.members.push(BlossomMember { dual, leader: v, label: TreeLabel::Outside });
        self.nodes.push(OuterNode { mate, parent: mate, tree: 0, marked: false, blossom: SINGLE, next: NONE });
    }

    pub fn vertices(&self) -> usize {
        self.members.len()
    }

    /// The node that holds `v`.
    #[inline]
    pub fn leader(&self, v: Vertex) -> Vertex {
        self.members[v as usize].leader
    }

    /// O(1).
    #[inline]
    pub(super) fn view(&self, v: Vertex) -> VertexView<W> {
        let BlossomMember { mut dual, leader, mut label } = self.members[v as usize];
        if leader != v {
            let head = &self.members[leader as usize];
            dual += head.dual;
            label = head.label;
        }
        VertexView { node: leader, label, dual: dual + self.drift[label as usize] }
    }

    #[inline]
    pub fn dual(&self, v: Vertex) -> W {
        self.view(v).dual
    }

    #[inline]
    pub(super) fn label(&self, node: Vertex) -> TreeLabel {
        self.members[node as usize].label
    }

    #[inline]
    pub(super) fn node(&self, node: Vertex) -> &OuterNode {
        &self.nodes[node as usize]
    }

    #[inline]
    pub(super) fn node_mut(&mut self, node: Vertex) -> &mut OuterNode {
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

    /// The dual z of `node`, if it is a blossom.
    #[inline]
    pub(super) fn blossom_dual(&self, node: Vertex) -> Option<W> {
        let drift = self.drift[self.label(node) as usize];
        self.blossoms.get(self.node(node).blossom as usize).map(|blossom| blossom.dual - drift - drift)
    }

    #[inline]
    pub(super) fn now(&self) -> W {
        self.drift[TreeLabel::Odd as usize]
    }

    /// Makes the dual adjustment for all labelled nodes at once. O(1).
    #[inline]
    pub(super) fn set_clock(&mut self, now: W) {
        self.drift = [W::ZERO, -now, now];
    }

    /// Changes the label of `node` and none of its duals. O(1).
    #[inline]
    pub(super) fn relabel(&mut self, node: Vertex, label: TreeLabel) {
        let old = std::mem::replace(&mut self.members[node as usize].label, label);
        self.shift(node, self.drift[old as usize] - self.drift[label as usize]);
    }

    /// Adds `amount` to the dual of each vertex in `node`, and takes twice that off its blossom's. O(1).
    #[inline]
    pub(super) fn shift(&mut self, node: Vertex, amount: W) {
        self.members[node as usize].dual += amount;
        if let Some(blossom) = self.blossoms.get_mut(self.nodes[node as usize].blossom as usize) {
            blossom.dual -= amount + amount;
        }
    }

    /// Makes one unlabelled node of the odd cycle `links`, and returns it. O(vertices outside the largest child).
    pub(super) fn shrink(&mut self, links: &[DirectedEdge], dual: W) -> Vertex {
        let child = |&link: &DirectedEdge| {
            let leader = self.leader(link.from);
            CycleChild { leader, link, blossom: self.node(leader).blossom }
        };
        let mut cycle: Vec<CycleChild> = links.iter().map(child).collect();
        let largest = (0..cycle.len()).max_by_key(|&i| self.size_of(cycle[i].blossom)).unwrap_or(0);
        cycle.rotate_left(largest);
        for child in &cycle {
            self.relabel(child.leader, TreeLabel::Outside);
        }

        let leader = cycle[0].leader;
        let mut size = 0;
        let mut last = NONE;
        for child in &cycle {
            if child.leader != leader {
                self.nodes[last as usize].next = child.leader;
                let offset = self.members[child.leader as usize].dual - self.members[leader as usize].dual;
                self.members[child.leader as usize].dual = W::ZERO;
                self.move_members(child, leader, offset);
            }
            size += self.size_of(child.blossom);
            last = self.blossoms.get(child.blossom as usize).map_or(child.leader, |blossom| blossom.last);
        }
        let mut mates = cycle.iter().map(|child| self.node(child.leader).mate);
        let mate = mates.find(|mate| mate.to == NONE || self.leader(mate.to) != leader);
        self.nodes[leader as usize].mate = mate.expect("an odd cycle has a child that is not matched inside it");

        let blossom = Blossom { dual, size, last, placed: false, cycle };
        let index = self.unused.pop().unwrap_or(self.blossoms.len() as u32);
        match self.blossoms.get_mut(index as usize) {
            Some(unused) => *unused = blossom,
            None => self.blossoms.push(blossom),
        }
        self.nodes[leader as usize].blossom = index;
        leader
    }

    /// Splits a blossom of dual zero into unlabelled, matched nodes, and returns its cycle, starting at the base.
    /// O(vertices outside the largest child).
    pub(super) fn expand(&mut self, node: Vertex) -> Vec<CycleChild> {
        debug_assert_eq!(self.blossom_dual(node), Some(W::ZERO));
        self.relabel(node, TreeLabel::Outside);
        let OuterNode { mate, blossom, .. } = *self.node(node);
        let mut cycle = std::mem::take(&mut self.blossoms[blossom as usize].cycle);
        self.unused.push(blossom);
        for child in &cycle {
            self.nodes[child.leader as usize].blossom = child.blossom;
            if child.leader != node {
                let offset = self.members[child.leader as usize].dual;
                self.move_members(child, child.leader, -offset);
                self.members[child.leader as usize].dual = offset + self.members[node as usize].dual;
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

    fn move_members(&mut self, child: &CycleChild, leader: Vertex, offset: W) {
        let mut v = child.leader;
        for _ in 0..self.size_of(child.blossom) {
            let member = &mut self.members[v as usize];
            member.leader = leader;
            member.dual += offset;
            v = self.nodes[v as usize].next;
        }
    }

    /// Adds `amount` to the dual of `v` alone. O(1), or O(its node's size) for a leader.
    pub(super) fn raise(&mut self, v: Vertex, amount: W) {
        self.members[v as usize].dual += amount;
        if self.leader(v) == v {
            let mut member = v;
            for _ in 1..self.size(v) {
                member = self.next(member);
                self.members[member as usize].dual -= amount;
            }
        }
    }

    /// Numbers the members of `node`, unless that has been done since it was made. O(its size).
    fn place(&mut self, node: Vertex) {
        let Some(blossom) = self.blossoms.get_mut(self.nodes[node as usize].blossom as usize) else { return };
        if blossom.placed {
            return;
        }
        blossom.placed = true;
        self.places.resize(self.members.len(), 0);
        let mut member = node;
        for place in 0..blossom.size {
            self.places[member as usize] = place;
            member = self.nodes[member as usize].next;
        }
    }

    /// Which child of a placed cycle holds `v`.
    fn child_with(&self, cycle: &[CycleChild], v: Vertex) -> usize {
        cycle.partition_point(|child| self.places[child.leader as usize] <= self.places[v as usize]) - 1
    }

    /// How much of `weight` the duals leave uncovered between `u` and `v`, between searches; 0 or less if none.
    /// O(1) unless it takes the blossoms round both ends to tell, and then O(log n) for each.
    pub fn deficit(&mut self, u: Vertex, v: Vertex, weight: W) -> W {
        let node = self.leader(u);
        let mut deficit = weight - self.dual(u) - self.dual(v);
        if deficit <= W::ZERO || node != self.leader(v) {
            return deficit;
        }
        self.place(node);
        let mut around = self.node(node).blossom;
        while let Some(blossom) = self.blossoms.get(around as usize) {
            deficit -= blossom.dual;
            let child = self.child_with(&blossom.cycle, u);
            if deficit <= W::ZERO || child != self.child_with(&blossom.cycle, v) {
                break;
            }
            around = blossom.cycle[child].blossom;
        }
        deficit
    }

    /// Tells `visit` the mate of every vertex in the unlabelled `node`, and the total dual of the blossoms that hold
    /// them both. O(its size).
    pub fn visit_mates(&mut self, node: Vertex, mut visit: impl FnMut(DirectedEdge, W)) {
        let OuterNode { mate, blossom, .. } = *self.node(node);
        if blossom == SINGLE {
            return visit(mate, W::ZERO);
        }
        self.place(node);
        // Each entry is a child, the duals of the blossoms around it, the matched edge at its base, and the duals of
        // the blossoms that hold that edge. Blossoms can be nested too deeply for recursion.
        let mut stack = vec![(blossom, W::ZERO, mate, W::ZERO)];
        while let Some((blossom, around, mate, shared)) = stack.pop() {
            let Some(Blossom { dual, cycle, .. }) = self.blossoms.get(blossom as usize) else {
                visit(mate, shared);
                continue;
            };
            let base = self.child_with(cycle, mate.from);
            let around = around + *dual;
            stack.push((cycle[base].blossom, around, mate, shared));
            for i in (base + 1..base + cycle.len()).step_by(2) {
                let first = cycle[i % cycle.len()];
                let second = cycle[(i + 1) % cycle.len()];
                stack.push((first.blossom, around, first.link, around));
                stack.push((second.blossom, around, first.link.reversed(), around));
            }
        }
    }

    /// The dual and cycle of every blossom in the unlabelled `node`, each after those inside it. O(its size).
    pub(super) fn blossoms_in(&self, node: Vertex) -> impl Iterator<Item = (W, &[CycleChild])> {
        let mut found: Vec<_> = self.blossoms.get(self.node(node).blossom as usize).into_iter().collect();
        let mut done = 0;
        while let Some(&outer) = found.get(done) {
            found.extend(outer.cycle.iter().filter_map(|child| self.blossoms.get(child.blossom as usize)));
            done += 1;
        }
        found.into_iter().rev().map(|blossom| (blossom.dual, &blossom.cycle[..]))
    }
}
