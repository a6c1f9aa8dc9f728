//! Work that rayon spreads over many sources, with its progress.

use std::ops::AddAssign;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{MultiBfs, RepairScratch, Row, Searches, Width, clustered};

/// Counts finished sources, from any thread.
pub(crate) struct SourceCounter<'a> {
    monitor: &'a Monitor,
    done: AtomicU64,
    total: u64,
}

impl<'a> SourceCounter<'a> {
    pub(crate) fn new(total: usize, monitor: &'a Monitor) -> Self {
        Self { monitor, done: AtomicU64::new(0), total: total as u64 }
    }

    pub(super) fn advance(&self, sources: usize) {
        let done = self.done.fetch_add(sources as u64, Relaxed) + sources as u64;
        self.monitor.progress(done, self.total);
    }

    /// Lets `add(workspace, source, sums)` add to a sum for each of `slots` nodes, for each source.
    pub(super) fn sum_per_node<W: Default, T: Copy + Default + AddAssign + Send>(
        &self,
        slots: usize,
        sources: &[NodeId],
        add: impl Fn(&mut W, NodeId, &mut [T]) + Sync,
    ) -> Vec<T> {
        let sum_part = |part: &[NodeId]| {
            let (mut workspace, mut sums) = (W::default(), vec![T::default(); slots]);
            for &source in part {
                add(&mut workspace, source, &mut sums);
                self.advance(1);
            }
            sums
        };
        let merge = |mut sums: Vec<T>, more: Vec<T>| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            sums
        };
        let part = sources.len().div_ceil(4 * rayon::current_num_threads()).max(1);
        let sums = sources.par_chunks(part).map(sum_part).reduce_with(merge);
        sums.unwrap_or_else(|| vec![T::default(); slots])
    }
}

/// Runs batches of the multi-source kernel on rayon, and keeps their memory for the next run.
#[derive(Default)]
pub(super) struct BatchPool {
    idle: Mutex<Vec<MultiBfs>>,
}

impl BatchPool {
    /// Starts searches from distinct `sources`, and lets `drive(searches, batch)` advance them
    /// to `radius` at most.
    pub(super) fn run<T: Send>(
        &self,
        arcs: Arcs<'_>,
        sources: &[NodeId],
        radius: u32,
        counter: &SourceCounter<'_>,
        drive: impl Fn(&mut Searches<'_>, &[NodeId]) -> T + Sync,
    ) -> Vec<T> {
        let width = Width::best();
        let run_batch = |batch: &[NodeId]| {
            let reused = self.idle.lock().ok().and_then(|mut idle| idle.pop());
            let mut multi = reused.unwrap_or_else(|| MultiBfs::new(width));
            let mut searches = multi.start(arcs, batch, None, counter.monitor);
            let result = drive(&mut searches, batch);
            searches.finish();
            counter.advance(batch.len());
            if let Ok(mut idle) = self.idle.lock() {
                idle.push(multi);
            }
            result
        };
        let order = clustered(arcs, sources, width.lanes(), radius, counter.monitor);
        order.par_chunks(width.lanes()).map(run_batch).collect()
    }
}

/// One complete search, which goes bottom-up where that is faster.
pub(super) fn row_from(
    arcs: Arcs<'_>,
    source: NodeId,
    scratch: &mut RepairScratch,
    monitor: &Monitor,
) -> Row {
    let mut row = Row::unreached(arcs.slots());
    row.search_from(arcs, &[source], scratch, monitor);
    row
}
