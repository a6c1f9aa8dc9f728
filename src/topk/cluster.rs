//! Gains and bounds from the complete searches of one cluster.

use super::GainContext;
use super::batch::{SearchOutcome, changed_by};
use crate::model::labels::NodeId;
use crate::score::{Decay, FixedScore};
use crate::search::{PatternBfs, Row, UNREACHED};

/// What the lanes of a cluster's search hold.
#[derive(Clone, Copy)]
pub(super) enum Sources<'a> {
    /// One node each, whose level sizes are returned if it gains `keep`.
    Nodes { keep: FixedScore },
    /// Sets. A node gains no more than its set, which overstates above all what lies close by.
    /// So for the part of the decay that is `near`, each node's own gain is taken.
    Sets { near: Decay, near_gains: &'a [FixedScore] },
}

/// Searches from `sets`, which all lie near the first. `None` if the kernel gives up.
pub(super) fn search_cluster(
    GainContext { arcs, decay, base, monitor, .. }: GainContext<'_>,
    sets: &[&[NodeId]],
    lanes: Sources<'_>,
    kernel: &mut PatternBfs,
) -> Option<Vec<SearchOutcome>> {
    kernel.search(arcs, sets, base.map(Row::levels), monitor).then_some(())?;
    // The members' level sizes among the nodes that the kernel has counted.
    let mut counted = vec![0; base.map_or(0, |base| base.sizes().len())];
    if let Some(base) = base {
        let levels = kernel.nodes().iter().map(|&node| base.level(node));
        levels.filter(|&level| level != UNREACHED).for_each(|level| counted[level as usize] += 1);
    }
    let before = decay.interval(&counted).upper;
    let mut outcomes = Vec::with_capacity(sets.len());
    for (lane, &set) in sets.iter().enumerate() {
        let sizes = kernel.sizes(lane);
        let gain = decay.interval(sizes).upper - before;
        match lanes {
            Sources::Nodes { keep } => {
                let sizes = (gain >= keep).then(|| {
                    let all = base.map_or(&[][..], Row::sizes).iter();
                    let others: Vec<_> = all.zip(&counted).map(|(all, it)| all - it).collect();
                    changed_by(&others, sizes.iter())
                });
                outcomes.push(SearchOutcome { node: set[0], bound: gain, sizes });
            }
            Sources::Sets { near, near_gains } => {
                let near_gain = near.interval(sizes).upper - near.interval(&counted).upper;
                // The set's other nodes count as sources, and are at best neighbours.
                let [at_0, at_1] = [0, 1].map(|level| {
                    decay.of(set.len() as u32 - 1, level) - near.of(set.len() as u32 - 1, level)
                });
                let far_gain = gain - near_gain - at_0 + at_1;
                outcomes.extend(set.iter().map(|&node| SearchOutcome {
                    node,
                    bound: near_gains[node as usize] + far_gain,
                    sizes: None,
                }));
            }
        }
    }
    Some(outcomes)
}
