//! The patterns among the sources, where almost every node has its own.

use super::table::Offsets;
use super::{PatternBfs, Place};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::search::UNREACHED;

/// An arc between two places in the order of the search, and what it adds to an offset.
#[derive(Clone, Copy, Default)]
struct Step {
    from: u32,
    to: u32,
    step: u8,
}

#[derive(Default)]
pub(super) struct Near {
    /// Those that lead inwards, from the rim on, and then those that lead outwards.
    steps: Vec<Step>,
    offsets: Vec<Offsets>,
    /// The place of a parent of each node.
    parents: Vec<u32>,
}

impl PatternBfs {
    /// Gives levels up to that of the farthest source. Pattern 1 + i is for the i-th node.
    pub(super) fn find_sources(&mut self, arcs: Arcs<'_>, lanes: &[&[NodeId]]) -> bool {
        let (Self { places, order, .. }, centre) = (&mut *self, lanes[0][0]);
        (order[0], places[centre as usize]) = (centre, Place { level: 0, pattern: 1 });
        let (mut done, mut reached, mut radius) = (0, 1, 0);
        let is_found = lanes.iter().copied().flatten().all(|&source| {
            while places[source as usize].level == UNREACHED {
                if done == reached || radius == Self::MOST_RADIUS {
                    return false;
                }
                radius += 1;
                let (known, fresh) = order.split_at_mut(reached);
                arcs.forward.for_each_entry(
                    &known[std::mem::replace(&mut done, reached)..],
                    |_, next| {
                        let place = &mut places[next as usize];
                        let (is_new, new) = (
                            place.level == UNREACHED,
                            Place { level: radius, pattern: 1 + reached as u32 },
                        );
                        (*place, fresh[reached - known.len()]) =
                            (std::hint::select_unpredictable(is_new, new, *place), next);
                        reached += usize::from(is_new);
                    },
                );
            }
            true
        });
        (self.reached, self.radius) = (reached, radius as usize);
        is_found
    }

    /// Bellman–Ford among the nodes found, in sweeps that take no branch. `false` after `most_work`.
    #[inline(always)]
    pub(super) fn settle_near(
        &mut self,
        arcs: Arcs<'_>,
        lanes: &[&[NodeId]],
        most_work: u64,
    ) -> bool {
        let Self { places, patterns, near: Near { steps, offsets, parents }, .. } = self;
        let order = &self.order[..self.reached];
        let count: usize = order.iter().map(|&node| arcs.forward.degree(node)).sum();
        steps.resize(steps.len().max(2 * count + 2), Step::default());
        parents.clear();
        parents.resize(order.len() + 1, 0);
        let (mut first, mut end) = (count + 1, count + 1);
        arcs.forward.for_each_entry(
            order,
            #[inline(always)]
            |from, next| {
                let (level, place) = (places[order[from] as usize].level, places[next as usize]);
                let (is_near, step) =
                    (place.level != UNREACHED, (level + 1).wrapping_sub(place.level));
                let arc =
                    Step { from: from as u32, to: place.pattern.wrapping_sub(1), step: step as u8 };
                (steps[first - 1], steps[end]) = (arc, arc);
                first -= usize::from(is_near & (step > 0));
                end += usize::from(is_near & (step < 2));
                parents[if step == 0 { arc.to as usize } else { order.len() }] = arc.from;
            },
        );
        let steps = &steps[first..end];
        self.edges_scanned += 2 * count as u64;
        patterns.start(lanes.len(), order.len());
        for (part, lanes) in lanes.chunks(Offsets::LANES).enumerate() {
            let mut unknown = Offsets::ZERO;
            unknown.0[..lanes.len()].fill(Offsets::UNKNOWN);
            offsets.clear();
            offsets.resize(order.len(), unknown);
            for (lane, sources) in lanes.iter().enumerate() {
                for Place { level, pattern } in sources.iter().map(|&it| places[it as usize]) {
                    offsets[pattern as usize - 1].0[lane] = (self.radius as u32 - level) as u8;
                }
            }
            while sweep(steps, offsets) {
                self.swept += steps.len() as u64;
                if self.swept > most_work {
                    return false;
                }
            }
            let width = patterns.width;
            let own = patterns.split().0[width..].chunks_exact_mut(width);
            own.zip(&*offsets).for_each(|(pattern, &offsets)| pattern[part] = offsets);
        }
        for (&node, &parent) in order.iter().zip(&*parents) {
            let (own, other) =
                (places[node as usize].pattern, places[order[parent as usize] as usize].pattern);
            places[node as usize].pattern =
                std::hint::select_unpredictable(patterns.are_equal(own, other), other, own);
        }
        true
    }
}

/// Tells whether an offset fell.
#[inline(always)]
fn sweep(steps: &[Step], offsets: &mut [Offsets]) -> bool {
    let mut fallen = Offsets::ZERO;
    for &Step { from, to, step } in steps {
        let other = offsets[from as usize];
        offsets[to as usize].lower(other, step, &mut fallen);
    }
    fallen != Offsets::ZERO
}
