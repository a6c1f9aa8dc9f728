//! The nodes that may gain what a group loses in a deletion.
//!
//! A node's gain rises only through the nodes that moved away from the members, and only if it is
//! nearer to one of those than the members now are.

use std::cmp::Reverse;

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

#[derive(Clone, Debug, Default)]
pub(super) struct DeletionAffected {
    seeds: Vec<(NodeId, u32)>,
    found: Vec<NodeId>,
    is_found: Vec<bool>,
    pub(super) work: u64,
}

impl DeletionAffected {
    /// The nodes that reach some `(node, level)` of `moved` in fewer than `level` steps, unless
    /// finding them takes more than `limit` work.
    pub(super) fn find(
        &mut self,
        arcs: Arcs<'_>,
        moved: impl Iterator<Item = (NodeId, u32)>,
        limit: u64,
    ) -> Option<&[NodeId]> {
        let Self { seeds, found, is_found, work } = self;
        found.drain(..).for_each(|node| is_found[node as usize] = false);
        is_found.resize(arcs.slots(), false);
        seeds.clear();
        seeds.extend(moved);
        // The farthest start first, so every node is first met with the most steps to spare.
        seeds.sort_unstable_by_key(|&(_, level)| Reverse(level));
        let (deadline, mut seeds) = (work.saturating_add(limit), seeds.iter().peekable());
        let (mut done, mut level) = (0, seeds.peek().map_or(0, |seed| seed.1));
        let mut meet = |node: NodeId, found: &mut Vec<NodeId>| {
            if !std::mem::replace(&mut is_found[node as usize], true) {
                found.push(node);
            }
        };
        loop {
            while let Some(&(seed, _)) = seeds.next_if(|seed| seed.1 == level) {
                meet(seed, found);
            }
            if level <= 1 || (done == found.len() && seeds.peek().is_none()) {
                return Some(found);
            }
            let frontier = std::mem::replace(&mut done, found.len())..found.len();
            *work += found[frontier.clone()]
                .iter()
                .map(|&node| 6 + arcs.backward.degree(node) as u64)
                .sum::<u64>();
            if *work > deadline {
                *work = deadline;
                return None;
            }
            for at in frontier {
                arcs.backward.of(found[at]).iter().for_each(|&node| meet(node, found));
            }
            level -= 1;
        }
    }
}
