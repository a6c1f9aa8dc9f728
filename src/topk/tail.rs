//! A bound that one search from a whole cluster gives for each of its nodes.

use crate::score::{Decay, FixedScore};

/// What the levels from each one on can add to the gain of any node of a cluster.
///
/// A gain is the sum, over the radii r, of the node's lead at r times the fall in value from r
/// to r + 1. The lead counts the nodes within r of it and not of the members, and no node leads
/// by more than its whole cluster does.
pub(super) struct Tail {
    from_level: Vec<FixedScore>,
    last_lead: u32,
    decay: Decay,
}

impl Tail {
    /// From the level sizes of the members with the cluster, and of the members alone.
    pub(super) fn new(decay: Decay, together: &[u32], alone: &[u32]) -> Self {
        let depth = together.len().max(alone.len());
        let at = |sizes: &[u32], level: usize| i64::from(sizes.get(level).copied().unwrap_or(0));
        let last_lead = together.iter().sum::<u32>() - alone.iter().sum::<u32>();
        let (mut lead, mut rest) = (i64::from(last_lead), decay.of(last_lead, depth as u32));
        let mut from_level = vec![0; depth];
        for level in (0..depth).rev() {
            rest += decay.of(lead, level as u32) - decay.of(lead, level as u32 + 1);
            from_level[level] = rest;
            lead -= at(together, level) - at(alone, level);
        }
        Self { from_level, last_lead, decay }
    }

    pub(super) fn from(&self, level: u32) -> FixedScore {
        let known = self.from_level.get(level as usize).copied();
        known.unwrap_or_else(|| self.decay.of(self.last_lead, level))
    }

    /// A bound on the gain of each node of the cluster.
    pub(super) fn bound(&self) -> FixedScore {
        self.decay.of(1, 0) - self.decay.of(1, 1) + self.from(1)
    }
}
