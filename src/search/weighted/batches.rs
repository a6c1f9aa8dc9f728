//! Chooses between Bellman–Ford and sweeps of a hierarchy, by counted work.
//!
//! Bellman–Ford reads each arc of a social graph a few times, and each road dozens of times. A
//! hierarchy is tried once such repeats have cost about as much as building one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::hierarchy::Hierarchy;
use super::{Dijkstra, Distance, LANES, Lanes, LengthChange, Limits, Lists, Network, Word};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// A search that reads the graph no more often than this leaves a sweep little to save.
const FAIR_PASSES: u64 = 5;
/// The passes lost before the first try.
const FIRST_TRY: u64 = 16;

/// A network that many batches search, from any thread.
#[derive(Debug)]
pub(crate) struct Batches<W: Copy> {
    network: Network<W>,
    hierarchy: OnceLock<Hierarchy<W>>,
    /// The work that sweeps might have saved, and how much of it the last try came after.
    lost: AtomicU64,
    tried_at: AtomicU64,
}

impl<W: Word> Batches<W> {
    pub(crate) fn new(network: Network<W>) -> Self {
        Self { network, hierarchy: OnceLock::new(), lost: 0.into(), tried_at: 0.into() }
    }

    #[inline]
    pub(crate) fn network(&self) -> &Network<W> {
        &self.network
    }

    pub(crate) fn has_hierarchy(&self) -> bool {
        self.hierarchy.get().is_some()
    }

    pub(crate) fn grow(&mut self, slots: usize) {
        if slots > self.network.slots() {
            self.network.grow(slots);
            self.outdate();
        }
    }

    pub(crate) fn apply(&mut self, change: LengthChange<W>) {
        self.network.apply(change);
        self.outdate();
    }

    fn outdate(&mut self) {
        (self.hierarchy, self.lost, self.tried_at) = Default::default();
    }

    /// Searches from up to [`LANES`] sources. A distance is exact if the nodes of a shortest path
    /// are all below their limits. Any other is unreached or the length of some path.
    pub(crate) fn search(
        &self,
        lanes: &mut Lanes<W>,
        sources: &[NodeId],
        limits: Limits<'_, W>,
        monitor: &Monitor,
    ) {
        let (lists, before) = (self.network.forward(), lanes.work);
        let size = (self.network.size() + self.network.slots()) as u64;
        loop {
            if let Some(hierarchy) = self.hierarchy.get() {
                // Within tight limits a search is cheaper, so one is tried now and then.
                let (overruns, skips) = lanes.overruns;
                lanes.overruns = if skips > 0 {
                    lanes.sweep(hierarchy, sources, limits);
                    (overruns, skips - 1)
                } else if lanes.search(lists, sources, limits, hierarchy.sweep_cost(), monitor) {
                    (0, 0)
                } else {
                    lanes.sweep(hierarchy, sources, limits);
                    (overruns.saturating_add(1), 1 << overruns.min(5))
                };
                break;
            }
            // A single search can take as many passes as there are nodes, so it too is cut short.
            let (start, tried_at) = (lanes.work, self.tried_at.load(Relaxed));
            let next_try = tried_at.saturating_mul(4).max(FIRST_TRY * size);
            let done = lanes.search(lists, sources, limits, next_try + FAIR_PASSES * size, monitor);
            let more = (lanes.work - start).saturating_sub(FAIR_PASSES * size);
            let lost = self.lost.fetch_add(more, Relaxed) + more;
            if lost >= next_try
                && self.tried_at.compare_exchange(tried_at, lost, Relaxed, Relaxed).is_ok()
            {
                lanes.work += lost;
                if let Some(hierarchy) = Hierarchy::new(&self.network, 32 * lost, monitor) {
                    self.hierarchy.get_or_init(|| hierarchy);
                }
            }
            if done {
                break;
            }
        }
        monitor.count(sources.len() as u64, lanes.work - before);
    }

    #[cfg(test)]
    pub(super) fn with_hierarchy(self) -> Self {
        let hierarchy = Hierarchy::new(&self.network, u64::MAX, &Monitor::new());
        Self { hierarchy: hierarchy.map(OnceLock::from).unwrap_or_default(), ..self }
    }
}

/// Adds `seed` and nodes near it to a batch, if `take` gives them, since their searches share
/// most of their work. Tells whether the seed reaches more than was looked at.
pub(crate) fn gather<W: Distance>(
    lists: &Lists<W>,
    seed: NodeId,
    batch: &mut Vec<NodeId>,
    dijkstra: &mut Dijkstra<W>,
    mut take: impl FnMut(NodeId) -> bool,
) -> bool {
    dijkstra.start(lists, [(seed, W::ZERO)], None);
    while batch.len() < LANES && dijkstra.settled().len() < 3 * LANES {
        let Some(settled) = dijkstra.step(lists) else { return false };
        batch.extend(take(settled.node).then_some(settled.node));
    }
    true
}
