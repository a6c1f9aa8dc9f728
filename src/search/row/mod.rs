//! The levels of one search, repaired in place when an edge comes or goes.

mod deletion;

use super::UNREACHED;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Each node's distance from a set of sources, and the number of nodes at each distance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Row {
    levels: Vec<u32>,
    sizes: Vec<u32>,
}

/// Reusable memory for building and repairing rows, and a count of that work.
#[derive(Clone, Debug, Default)]
pub(crate) struct RepairScratch {
    queue: Vec<NodeId>,
    /// The nodes that the last deletion moved, with the levels that they had.
    moved: Vec<(NodeId, u32)>,
    /// Where moved nodes can be attached again, as `level << 32 | node`.
    reentries: Vec<u64>,
    /// Marks nodes already known to keep a parent.
    held: Vec<bool>,
    pub(crate) edges_scanned: u64,
    pub(crate) nodes_moved: u64,
}

/// The mean distance of a search with these level sizes, rounded up. It is 0 if a single level
/// has over a sixth of the nodes: such a small world behaves alike however large it is.
pub(crate) fn depth_of(sizes: &[u32]) -> u64 {
    let sizes = sizes.iter().map(|&size| u64::from(size));
    let (reached, widest) = (sizes.clone().sum::<u64>(), sizes.clone().max().unwrap_or(1));
    let total: u64 = (0..).zip(sizes).map(|(level, size)| level * size).sum();
    if 6 * widest > reached { 0 } else { total.div_ceil(reached.max(1)) }
}

impl RepairScratch {
    /// The work so far, in plain edge visits.
    pub(crate) fn work(&self) -> u64 {
        self.edges_scanned + 6 * self.nodes_moved
    }

    /// The nodes that the last deletion to change a row moved or cut off.
    pub(crate) fn moved(&self) -> impl Iterator<Item = NodeId> {
        self.moved.iter().map(|&(node, _)| node)
    }

    /// The nodes that the last deletion that changed `row` cut off, with their former levels.
    pub(crate) fn cut_off(&self, row: &Row) -> impl Iterator<Item = (NodeId, u32)> {
        self.moved.iter().copied().filter(|&(node, _)| row.level(node) == UNREACHED)
    }
}

impl Row {
    /// The row of no sources.
    pub(crate) fn unreached(slots: usize) -> Self {
        Self { levels: vec![UNREACHED; slots], sizes: Vec::new() }
    }

    pub(super) fn counted(levels: Vec<u32>, sizes: Vec<u32>) -> Self {
        Self { levels, sizes }
    }

    pub(crate) fn from_source(arcs: Arcs<'_>, source: NodeId, scratch: &mut RepairScratch) -> Self {
        let mut row = Self::unreached(arcs.slots());
        row.add_sources(arcs, &[source], scratch);
        row
    }

    /// Writes the level sizes of a node whose only edge leads to the one source of this row.
    pub(crate) fn sizes_one_step_behind(&self, node: NodeId, sizes: &mut Vec<u32>) {
        sizes.clear();
        sizes.push(1);
        sizes.extend_from_slice(&self.sizes);
        if let Some(level) = self.level(node).checked_add(1) {
            sizes[level as usize] -= 1;
        }
        sizes.pop_if(|last| *last == 0);
    }

    /// Takes a source that has no edge out of the sources, of which another stays.
    pub(crate) fn drop_isolated(&mut self, source: NodeId) {
        self.levels[source as usize] = UNREACHED;
        self.sizes[0] -= 1;
    }

    pub(crate) fn add_sources(
        &mut self,
        arcs: Arcs<'_>,
        sources: &[NodeId],
        scratch: &mut RepairScratch,
    ) {
        self.lower(arcs, sources, 0, scratch, None);
    }

    /// [`add_sources`](Self::add_sources) as a search that the monitor counts and can cancel.
    pub(crate) fn search_from(
        &mut self,
        arcs: Arcs<'_>,
        sources: &[NodeId],
        scratch: &mut RepairScratch,
        monitor: &Monitor,
    ) {
        let before = scratch.edges_scanned;
        self.lower(arcs, sources, 0, scratch, Some(monitor));
        monitor.count(1, scratch.edges_scanned - before);
    }

    /// `None` if a level is too great for so few nodes.
    pub(crate) fn from_levels(levels: Vec<u32>) -> Option<Self> {
        let depth = levels.iter().map(|level| level.wrapping_add(1)).max().unwrap_or(0) as usize;
        // Most nodes share a few levels, and one counter for each would wait for itself.
        let mut counts = (depth <= levels.len()).then(|| vec![[0u32; 8]; depth + 1])?;
        for (node, level) in levels.iter().enumerate() {
            counts[level.wrapping_add(1) as usize][node % 8] += 1;
        }
        let sizes = counts[1..].iter().map(|lanes| lanes.iter().sum()).collect();
        Some(Self { levels, sizes })
    }

    #[inline(always)]
    pub(crate) fn level(&self, node: NodeId) -> u32 {
        self.levels[node as usize]
    }

    pub(crate) fn levels(&self) -> &[u32] {
        &self.levels
    }

    /// The number of nodes at each level, up to the last that has any.
    pub(crate) fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The number of nodes reached, sources included.
    pub(crate) fn reached(&self) -> u32 {
        self.sizes.iter().sum()
    }

    /// The nodes that are reached, or those that are not.
    pub(crate) fn nodes(&self, reached: bool) -> impl Iterator<Item = NodeId> {
        const CHUNK: usize = 64;
        let picked = move |level: &u32| (*level != UNREACHED) == reached;
        // Testing whole chunks without a branch lets the compiler use vector compares.
        let chunks = (0..).step_by(CHUNK).zip(self.levels.chunks(CHUNK));
        chunks
            .filter(move |(_, levels)| levels.iter().fold(false, |any, level| any | picked(level)))
            .flat_map(move |(first, levels)| {
                (first..).zip(levels).filter(move |(_, level)| picked(level))
            })
            .map(|(node, _)| node)
    }

    pub(crate) fn grow(&mut self, slots: usize) {
        if slots > self.levels.capacity() {
            // Doubling would break the memory budget.
            self.levels.reserve_exact(slots + slots / 8 - self.levels.len());
        }
        self.levels.resize(slots, UNREACHED);
    }

    /// Follows an edge that `arcs` has just gained or lost, and tells whether a level changed.
    #[inline(always)]
    pub(crate) fn follow(
        &mut self,
        arcs: Arcs<'_>,
        u: NodeId,
        v: NodeId,
        inserted: bool,
        scratch: &mut RepairScratch,
    ) -> bool {
        if inserted { self.insert(arcs, u, v, scratch) } else { self.delete(arcs, u, v, scratch) }
    }

    /// Whether [`Row::follow`] may change a level. It has no branch.
    #[inline(always)]
    pub(crate) fn may_change(&self, arcs: Arcs<'_>, u: NodeId, v: NodeId, inserted: bool) -> bool {
        let (at_u, at_v) = (self.level(u), self.level(v));
        let gap = if arcs.directed { at_v.saturating_sub(at_u) } else { at_u.abs_diff(at_v) };
        gap > u32::from(inserted)
    }

    #[inline(always)]
    fn insert(
        &mut self,
        arcs: Arcs<'_>,
        u: NodeId,
        v: NodeId,
        scratch: &mut RepairScratch,
    ) -> bool {
        let (near, far, far_node) = self.ends(arcs, u, v);
        let shortens = near.saturating_add(1) < far;
        if shortens {
            self.lower(arcs, &[far_node], near + 1, scratch, None);
        }
        shortens
    }

    #[inline(always)]
    fn delete(
        &mut self,
        arcs: Arcs<'_>,
        u: NodeId,
        v: NodeId,
        scratch: &mut RepairScratch,
    ) -> bool {
        let (near, far, far_node) = self.ends(arcs, u, v);
        let orphaned = near < far && !self.has_parent(arcs, far_node, near, scratch);
        if orphaned {
            self.detach(arcs, far_node, scratch);
            self.reattach(arcs, scratch);
        }
        orphaned
    }

    #[inline(always)]
    fn ends(&self, arcs: Arcs<'_>, u: NodeId, v: NodeId) -> (u32, u32, NodeId) {
        let (at_u, at_v) = (self.level(u), self.level(v));
        if arcs.directed || at_u < at_v { (at_u, at_v, v) } else { (at_v, at_u, u) }
    }

    #[inline(always)]
    fn has_parent(
        &self,
        arcs: Arcs<'_>,
        node: NodeId,
        level: u32,
        scratch: &mut RepairScratch,
    ) -> bool {
        let parents = arcs.backward.of(node);
        let first = parents.iter().position(|&parent| self.level(parent) == level);
        scratch.edges_scanned += first.unwrap_or(parents.len()) as u64 + 1;
        first.is_some()
    }

    /// Lowers `starts` to `level`, and then every node that this brings nearer.
    fn lower(
        &mut self,
        arcs: Arcs<'_>,
        starts: &[NodeId],
        mut level: u32,
        scratch: &mut RepairScratch,
        monitor: Option<&Monitor>,
    ) {
        let mut queue = std::mem::take(&mut scratch.queue);
        queue.clear();
        for &start in starts {
            if self.level(start) > level {
                self.take(start, level, &mut queue);
            }
        }
        let mut done = 0;
        while done < queue.len() {
            monitor.inspect(|monitor| monitor.checkpoint());
            let frontier = std::mem::replace(&mut done, queue.len())..queue.len();
            self.count(level, frontier.len());
            level += 1;
            let edges =
                || queue[frontier.clone()].iter().map(|&u| arcs.forward.degree(u)).sum::<usize>();
            if frontier.len() > 32 && 6 * edges() > arcs.forward.entries() + 4 * arcs.slots() {
                for node in 0..arcs.slots() as NodeId {
                    if self.level(node) > level && self.has_parent(arcs, node, level - 1, scratch) {
                        self.take(node, level, &mut queue);
                    }
                }
            } else {
                for at in frontier {
                    self.offer_to_children(arcs, queue[at], level, &mut queue, scratch);
                }
            }
        }
        scratch.nodes_moved += queue.len() as u64;
        scratch.queue = queue;
        self.trim();
    }

    #[inline(always)]
    fn offer_to_children(
        &mut self,
        arcs: Arcs<'_>,
        node: NodeId,
        level: u32,
        queue: &mut Vec<NodeId>,
        scratch: &mut RepairScratch,
    ) {
        let children = arcs.forward.of(node);
        scratch.edges_scanned += children.len() as u64;
        for &child in children {
            if self.level(child) > level {
                self.take(child, level, queue);
            }
        }
    }

    /// Moves a node to a level, where the caller must count it.
    #[inline(always)]
    fn take(&mut self, node: NodeId, level: u32, queue: &mut Vec<NodeId>) {
        let before = std::mem::replace(&mut self.levels[node as usize], level);
        if let Some(size) = self.sizes.get_mut(before as usize) {
            *size -= 1;
        }
        queue.push(node);
    }

    #[inline(always)]
    fn count(&mut self, level: u32, nodes: usize) {
        if self.sizes.len() <= level as usize {
            self.sizes.resize(level as usize + 1, 0);
        }
        self.sizes[level as usize] += nodes as u32;
    }

    fn trim(&mut self) {
        while self.sizes.last() == Some(&0) {
            self.sizes.pop();
        }
    }
}

#[cfg(test)]
mod tests;
