//! Regions in which nobody has more neighbours than the query node.

use super::constraints::Constraints;
use super::growth::Rule;
use crate::model::error::Result;
use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;

/// Degrees inside the region. A test takes constant time.
pub(super) struct ByDegree<'a> {
    adjacency: &'a Adjacency,
    /// The query node's degree, which is fixed once its neighbours have joined.
    limit: u32,
    is_member: Vec<bool>,
    /// For every node, member or not, how many of its neighbours are members.
    inside: Vec<u32>,
    /// Neighbours of a member whose degree is at the limit.
    is_blocked: Vec<bool>,
}

impl<'a> ByDegree<'a> {
    pub(super) fn new(constraints: &Constraints<'a>) -> Self {
        let nodes = constraints.graph.node_count();
        Self {
            adjacency: constraints.graph.arcs().forward,
            limit: constraints.neighbours(constraints.query).count() as u32,
            is_member: vec![false; nodes],
            inside: vec![0; nodes],
            is_blocked: vec![false; nodes],
        }
    }

    fn block_around_if_full(&mut self, node: NodeId) {
        if self.is_member[node as usize] && self.inside[node as usize] == self.limit {
            self.adjacency.of(node).iter().for_each(|&v| self.is_blocked[v as usize] = true);
        }
    }
}

impl Rule for ByDegree<'_> {
    const REJECTS_FOR_GOOD: bool = true;

    fn admits(&mut self, candidate: NodeId) -> bool {
        !self.is_blocked[candidate as usize] && self.inside[candidate as usize] <= self.limit
    }

    fn add(&mut self, node: NodeId) -> Result<()> {
        self.is_member[node as usize] = true;
        self.block_around_if_full(node);
        for &v in self.adjacency.of(node) {
            self.inside[v as usize] += 1;
            self.block_around_if_full(v);
        }
        Ok(())
    }
}
