//! The most nodes that any node reaches, kept up without a search.

use super::EdgeChange;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::topk::{Entry, ExactSet};

#[derive(Clone, Copy, Debug)]
pub(super) struct ReachCount {
    /// The number of nodes that some edge leads to.
    heads: u32,
    directed: bool,
}

impl ReachCount {
    pub(super) fn new(arcs: Arcs<'_>) -> Self {
        let heads = (0..arcs.slots() as NodeId).filter(|&node| arcs.backward.degree(node) > 0);
        Self { heads: heads.count() as u32, directed: arcs.directed }
    }

    /// Notes a change that `arcs` already has.
    #[inline]
    pub(super) fn follow(
        &mut self,
        EdgeChange { source, target, inserted }: EdgeChange,
        arcs: Arcs<'_>,
    ) {
        let is_lone = |end| u32::from(arcs.backward.degree(end) == usize::from(inserted));
        let count = is_lone(target) + if arcs.directed { 0 } else { is_lone(source) };
        self.heads = if inserted { self.heads + count } else { self.heads - count };
    }

    /// Without directions the node itself counts, and the largest component is that of an entry or
    /// lies outside it.
    #[inline]
    pub(super) fn most(self, exact_set: &ExactSet) -> u32 {
        let row = exact_set.entries.iter().find_map(Entry::row).filter(|_| !self.directed);
        row.map_or(self.heads, |row| row.reached().max(self.heads - row.reached()))
    }
}
