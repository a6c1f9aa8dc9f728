//! Puts sources that lie close together in one batch, so that their searches share frontiers.

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Orders distinct `sources` so that each run of `size` holds those nearest to the first one left.
///
/// It looks no further than `radius`, which should be the depth of the searches to come: then it
/// costs no more than they do.
pub(crate) fn clustered(
    arcs: Arcs<'_>,
    sources: &[NodeId],
    size: usize,
    radius: u32,
    monitor: &Monitor,
) -> Vec<NodeId> {
    if sources.len() <= size {
        return sources.to_vec();
    }
    gather::<true>(arcs, sources, sources, size, radius, monitor).nodes
}

/// Sets of nodes that lie around the first of them.
pub(crate) struct Clusters {
    nodes: Vec<NodeId>,
    starts: Vec<usize>,
}

impl Clusters {
    /// For each of `seeds` that is in none yet, at most `size` of the distinct `sources` that it
    /// reaches within `radius`. The seeds must be among the sources.
    pub(crate) fn new(
        arcs: Arcs<'_>,
        seeds: &[NodeId],
        sources: &[NodeId],
        size: usize,
        radius: u32,
        monitor: &Monitor,
    ) -> Self {
        gather::<false>(arcs, seeds, sources, size, radius, monitor)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[NodeId]> {
        self.starts.windows(2).map(|ends| &self.nodes[ends[0]..ends[1]])
    }
}

/// If it `FILLS` runs of `size`, a seed only takes the room that the one before it left, and
/// directions are ignored.
fn gather<const FILLS: bool>(
    arcs: Arcs<'_>,
    seeds: &[NodeId],
    sources: &[NodeId],
    size: usize,
    radius: u32,
    monitor: &Monitor,
) -> Clusters {
    let mut waiting = vec![false; arcs.slots()];
    sources.iter().for_each(|&source| waiting[source as usize] = true);
    let mut queued_for = vec![u32::MAX; arcs.slots()];
    // Both lists are written first and lengthened after, which needs no branch but a spare place.
    let (mut order, mut queue) = (vec![0; sources.len() + 1], vec![0; arcs.slots() + 1]);
    let (mut placed, mut starts) = (0, vec![0]);
    for &seed in seeds {
        if !waiting[seed as usize] {
            continue;
        }
        monitor.checkpoint();
        let first = if FILLS { placed - placed % size } else { placed };
        let (cluster, full) = (first as u32, first.saturating_add(size).min(sources.len()));
        (queued_for[seed as usize], queue[0]) = (cluster, seed);
        let (mut head, mut len, mut level, mut level_end) = (0, 1, 0, 1);
        while head < len && placed < full {
            if head == level_end {
                (level, level_end) = (level + 1, len);
                monitor.checkpoint();
            }
            let node = queue[head];
            head += 1;
            order[placed] = node;
            placed += usize::from(std::mem::take(&mut waiting[node as usize]));
            if level == radius {
                continue;
            }
            let mut offer = |&next: &NodeId| {
                queue[len] = next;
                len += usize::from(
                    std::mem::replace(&mut queued_for[next as usize], cluster) != cluster,
                );
            };
            arcs.forward.of(node).iter().for_each(&mut offer);
            if FILLS && arcs.directed {
                arcs.backward.of(node).iter().for_each(offer);
            }
        }
        starts.push(placed);
    }
    order.truncate(placed);
    Clusters { nodes: order, starts }
}
