//! Repairs a row in which a node has lost its last parent.
//!
//! This follows Ramalingam and Reps, "On the Computational Complexity of Dynamic Graph Problems",
//! for edges of equal length.

use super::{RepairScratch, Row, UNREACHED};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

impl Row {
    /// Unsets `orphan` and, level by level, each node that is left without a parent.
    pub(super) fn detach(&mut self, arcs: Arcs<'_>, orphan: NodeId, scratch: &mut RepairScratch) {
        scratch.held.resize(arcs.slots(), false);
        scratch.queue.clear();
        scratch.moved.clear();
        scratch.moved.push((orphan, self.level(orphan)));
        self.levels[orphan as usize] = UNREACHED;
        let mut head = 0;
        while let Some(&(node, level)) = scratch.moved.get(head) {
            head += 1;
            self.sizes[level as usize] -= 1;
            let children = arcs.forward.of(node);
            scratch.edges_scanned += children.len() as u64;
            for &child in children {
                if self.level(child) != level + 1 || scratch.held[child as usize] {
                    continue;
                }
                if self.has_parent(arcs, child, level, scratch) {
                    scratch.held[child as usize] = true;
                    scratch.queue.push(child);
                } else {
                    self.levels[child as usize] = UNREACHED;
                    scratch.moved.push((child, level + 1));
                }
            }
        }
        for node in scratch.queue.drain(..) {
            scratch.held[node as usize] = false;
        }
        scratch.nodes_moved += 3 * head as u64;
    }

    /// Searches the detached nodes from those next to the rest, nearest first.
    pub(super) fn reattach(&mut self, arcs: Arcs<'_>, scratch: &mut RepairScratch) {
        scratch.reentries.clear();
        for &(node, _) in &scratch.moved {
            let parents = arcs.backward.of(node);
            scratch.edges_scanned += parents.len() as u64;
            let nearest = parents.iter().map(|&parent| self.level(parent)).min();
            if let Some(level) = nearest.and_then(|level| level.checked_add(1)) {
                scratch.reentries.push(u64::from(level) << 32 | u64::from(node));
            }
        }
        scratch.reentries.sort_unstable();
        let mut queue = std::mem::take(&mut scratch.queue);
        let (mut used, mut done, mut level) = (0, 0, 0);
        loop {
            if done == queue.len() {
                let Some(reentry) = scratch.reentries.get(used) else { break };
                level = (reentry >> 32) as u32;
            }
            while let Some(&reentry) =
                scratch.reentries.get(used).filter(|&f| (f >> 32) as u32 == level)
            {
                used += 1;
                if self.level(reentry as NodeId) > level {
                    self.take(reentry as NodeId, level, &mut queue);
                }
            }
            let frontier = std::mem::replace(&mut done, queue.len())..queue.len();
            self.count(level, frontier.len());
            if queue.len() == scratch.moved.len() {
                break;
            }
            level += 1;
            for at in frontier {
                self.offer_to_children(arcs, queue[at], level, &mut queue, scratch);
            }
        }
        scratch.queue = queue;
        self.trim();
    }
}
