//! A search that grows by a level only when asked to, and knows what that costs.

use super::UNREACHED;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    levels: Vec<u32>,
    /// The first `len` are the nodes reached, and those from `frontier` are at the radius.
    reached: Vec<NodeId>,
    len: usize,
    frontier: usize,
    frontier_edges: usize,
    radius: u32,
}

impl Ball {
    /// `centres` must be distinct.
    pub(crate) fn start(&mut self, arcs: Arcs<'_>, centres: &[NodeId]) {
        if 16 * self.len > self.levels.len() {
            self.levels.fill(UNREACHED);
        } else {
            self.reached[..self.len]
                .iter()
                .for_each(|&node| self.levels[node as usize] = UNREACHED);
        }
        self.levels.resize(arcs.slots(), UNREACHED);
        self.reached.resize(arcs.slots() + 1, 0);
        centres.iter().for_each(|&centre| self.levels[centre as usize] = 0);
        self.reached[..centres.len()].copy_from_slice(centres);
        (self.len, self.frontier, self.radius) = (centres.len(), 0, 0);
        self.frontier_edges = centres.iter().map(|&centre| arcs.forward.degree(centre)).sum();
    }

    pub(crate) fn radius(&self) -> u32 {
        self.radius
    }

    /// Each node's distance, or [`UNREACHED`] beyond the radius.
    pub(crate) fn levels(&self) -> &[u32] {
        &self.levels
    }

    /// The nodes reached, nearest first.
    pub(crate) fn nodes(&self) -> &[NodeId] {
        &self.reached[..self.len]
    }

    /// A number of nodes that the next level cannot exceed.
    pub(crate) fn fan_out(&self, arcs: Arcs<'_>) -> u32 {
        let ways_back =
            if arcs.directed || self.radius == 0 { 0 } else { self.len - self.frontier };
        u32::try_from(self.frontier_edges - ways_back).unwrap_or(u32::MAX)
    }

    /// What a bottom-up step costs, in plain edge visits.
    fn bottom_up_cost(&self, arcs: Arcs<'_>) -> usize {
        let unreached = arcs.slots() - self.len;
        arcs.slots() / 2
            + 6 * unreached
            + arcs.forward.entries().saturating_sub(self.frontier_edges) / 4
    }

    fn top_down_cost(&self) -> usize {
        self.frontier_edges + 6 * (self.len - self.frontier)
    }

    /// What the next step costs, in plain edge visits.
    pub(crate) fn step_cost(&self, arcs: Arcs<'_>) -> usize {
        self.top_down_cost().min(self.bottom_up_cost(arcs))
    }

    /// Adds a level and returns its size. The edge from the centre to `avoided` is not taken.
    pub(crate) fn step(&mut self, arcs: Arcs<'_>, avoided: Option<NodeId>) -> u32 {
        let bottom_up = self.radius > 0 && self.bottom_up_cost(arcs) < self.top_down_cost();
        let (level, end) = (self.radius + 1, self.len);
        let (levels, reached, mut len) = (&mut self.levels[..], &mut self.reached[..], end);
        if bottom_up {
            for node in 0..arcs.slots() as NodeId {
                let in_frontier = |&parent: &NodeId| levels[parent as usize] == self.radius;
                if levels[node as usize] == UNREACHED
                    && arcs.backward.of(node).iter().any(in_frontier)
                {
                    (levels[node as usize], reached[len]) = (level, node);
                    len += 1;
                }
            }
        } else {
            let avoided = avoided.filter(|_| level == 1);
            avoided.iter().for_each(|&node| levels[node as usize] = 0);
            let (known, fresh) = reached.split_at_mut(end);
            // Writing each node and keeping only the new ones avoids a branch.
            arcs.forward.for_each_entry(&known[self.frontier..], |_, node| {
                let before = levels[node as usize];
                (levels[node as usize], fresh[len - end]) = (before.min(level), node);
                len += usize::from(before == UNREACHED);
            });
            avoided.iter().for_each(|&node| levels[node as usize] = UNREACHED);
        }
        self.frontier_edges = reached[end..len].iter().map(|&node| arcs.forward.degree(node)).sum();
        (self.len, self.frontier, self.radius) = (len, end, level);
        (len - end) as u32
    }

    /// The distance to `node` if it is at most one beyond the radius. Adds to `work`.
    #[inline]
    pub(crate) fn distance(&self, arcs: Arcs<'_>, node: NodeId, work: &mut usize) -> u32 {
        let known = self.levels[node as usize];
        if known != UNREACHED {
            return known;
        }
        let parents = arcs.backward.of(node);
        let first = parents.iter().position(|&parent| self.levels[parent as usize] != UNREACHED);
        *work += first.unwrap_or(parents.len());
        first.map_or(UNREACHED, |_| self.radius + 1)
    }
}
