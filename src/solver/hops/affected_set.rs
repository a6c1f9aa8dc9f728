//! The nodes that a new edge has brought closer to one of its ends.
//!
//! For an edge from `tail` to `head`, they are the nodes to which every shortest path from `tail`
//! now starts with that edge. A search from `head` finds them. It stops wherever the detour search
//! from `tail`, which may not take the edge, arrives as soon.

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::search::{Ball, UNREACHED};

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) node: NodeId,
    /// Its distance from `head`.
    pub(super) level: u32,
    /// The index of the member that it was found from.
    parent: u32,
    /// A bound on its distance from `tail` without the edge.
    pub(super) detour: u32,
}

/// Holds every node that was brought closer, up to its level, and perhaps some others.
#[derive(Clone, Debug, Default)]
pub(super) struct AffectedSet {
    head: NodeId,
    members: Vec<Member>,
    /// Where the members of the last level start, and how many edges leave them.
    frontier: usize,
    frontier_edges: usize,
    level: u32,
    tried: Vec<bool>,
    tried_nodes: Vec<NodeId>,
    detour_search: Ball,
    /// A bound on the distance from `tail` to `head` without the edge.
    detour: u32,
    work: usize,
}

impl AffectedSet {
    /// Starts on a graph that already has the edge.
    pub(super) fn start(&mut self, arcs: Arcs<'_>, tail: NodeId, head: NodeId) {
        self.tried_nodes.drain(..).for_each(|node| self.tried[node as usize] = false);
        self.tried.resize(arcs.slots(), false);
        for end in [tail, head] {
            self.tried[end as usize] = true;
            self.tried_nodes.push(end);
        }
        self.detour_search.start(arcs, &[tail]);
        self.members.clear();
        self.members.push(Member { node: head, level: 0, parent: 0, detour: UNREACHED });
        (self.frontier, self.frontier_edges) = (0, arcs.forward.degree(head));
        (self.head, self.level, self.detour, self.work) = (head, 0, UNREACHED, 8);
    }

    /// In order of level.
    pub(super) fn members(&self) -> &[Member] {
        &self.members
    }

    /// The level up to which no member is missing.
    pub(super) fn level(&self) -> u32 {
        self.level
    }

    /// Whether no member is missing at all.
    pub(super) fn is_closed(&self) -> bool {
        self.frontier == self.members.len()
    }

    pub(super) fn work(&self) -> u64 {
        self.work as u64
    }

    /// The work so far and about that of the next step.
    pub(super) fn work_after_step(&self, arcs: Arcs<'_>) -> usize {
        // A node with no other edge needs no detour search.
        let is_leaf = self.level == 0 && self.frontier_edges <= usize::from(!arcs.directed);
        self.work
            + 3 * self.frontier_edges
            + if is_leaf { 0 } else { self.detour_search.step_cost(arcs) }
    }

    /// Finds the members of the next level among the nodes that `wanted(node, level)` accepts.
    pub(super) fn step(&mut self, arcs: Arcs<'_>, wanted: impl Fn(NodeId, u32) -> bool) {
        if !self.closes_without_detour_search(arcs, &wanted) {
            self.work += self.detour_search.step_cost(arcs);
            self.detour_search.step(arcs, Some(self.head));
            self.extend(arcs, &wanted);
        }
    }

    /// Takes a step, or more once they are small beside the work so far. That keeps the cost of
    /// asking whether to go on below the cost of the steps.
    pub(super) fn grow(&mut self, arcs: Arcs<'_>) {
        let enough = self.work + self.work / 4;
        while self.work < enough && !self.is_closed() {
            self.step(arcs, |_, _| true);
        }
    }

    /// The detour search's levels grow fast, and often all that is left is a small dead end. So
    /// before each of its steps, a quarter of that cost goes into trying to finish without it.
    fn closes_without_detour_search(
        &mut self,
        arcs: Arcs<'_>,
        wanted: impl Fn(NodeId, u32) -> bool,
    ) -> bool {
        let (members, tried) = (self.members.len(), self.tried_nodes.len());
        let (frontier, frontier_edges, level) = (self.frontier, self.frontier_edges, self.level);
        let limit = self.work + self.detour_search.step_cost(arcs) / 4 + 2;
        while !self.is_closed() && self.work + 2 * self.frontier_edges <= limit {
            self.extend(arcs, &wanted);
        }
        let closed = self.is_closed();
        if !closed {
            self.members.truncate(members);
            self.tried_nodes.drain(tried..).for_each(|node| self.tried[node as usize] = false);
            (self.frontier, self.frontier_edges, self.level) = (frontier, frontier_edges, level);
        }
        closed
    }

    fn extend(&mut self, arcs: Arcs<'_>, wanted: impl Fn(NodeId, u32) -> bool) {
        let parents = self.frontier..self.members.len();
        self.work += self.frontier_edges + 4 * parents.len();
        (self.frontier, self.frontier_edges, self.level) = (parents.end, 0, self.level + 1);
        let level = self.level;
        for parent in parents {
            for &node in arcs.forward.of(self.members[parent].node) {
                if std::mem::replace(&mut self.tried[node as usize], true) {
                    continue;
                }
                self.tried_nodes.push(node);
                if !wanted(node, level) {
                    continue;
                }
                let detour = self.detour_search.distance(arcs, node, &mut self.work);
                if !arcs.directed {
                    self.detour = self.detour.min(detour.saturating_add(level));
                }
                if detour > level + 1 {
                    self.members.push(Member { node, level, parent: parent as u32, detour });
                    self.frontier_edges += arcs.forward.degree(node);
                }
            }
        }
    }

    /// A bound on the distance from `tail` to `head` without the edge.
    pub(super) fn detour(&self, arcs: Arcs<'_>) -> u32 {
        let levels = self.detour_search.levels();
        let known = self.detour.min(levels[self.head as usize]);
        // Beyond the detour search's frontier, it may have reached a neighbour of `head`.
        let parents = arcs.backward.of(self.head);
        if known <= self.detour_search.radius() + 1 || parents.len() > self.work {
            return known;
        }
        let others =
            parents.iter().map(|&parent| levels[parent as usize]).filter(|&level| level > 0);
        others.map(|level| level.saturating_add(1)).fold(known, u32::min)
    }

    /// Tightens each member's `detour`, given that of `head`.
    pub(super) fn measure_detours(&mut self, head_detour: u32) {
        self.members[0].detour = head_detour;
        for at in 1..self.members.len() {
            let Member { node, parent, detour, .. } = self.members[at];
            let by_parent = self.members[parent as usize].detour.saturating_add(1);
            self.members[at].detour =
                detour.min(by_parent).min(self.detour_search.levels()[node as usize]);
        }
    }
}
