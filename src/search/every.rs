//! Complete searches from many sources.

use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::device::LevelCounts;
use super::{
    Clusters, Device, MultiBfs, PatternBfs, RepairScratch, Row, UNREACHED, Width, clustered,
    depth_of,
};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Calls `summarise(source, sizes)` for each source, on rayon, and returns the results in order.
///
/// `sizes[d]` is the number of nodes at distance `d`, from 0 to the greatest within `cutoff`.
pub(crate) fn map_level_sizes<T: Send>(
    arcs: Arcs<'_>,
    sources: &[NodeId],
    cutoff: Option<u32>,
    monitor: &Monitor,
    summarise: impl Fn(NodeId, &[u32]) -> T + Sync,
) -> Vec<T> {
    Device::Cpu.map_level_sizes(arcs, sources, cutoff, monitor, summarise)
}

impl Device {
    /// [`map_level_sizes`] on this device.
    pub(crate) fn map_level_sizes<T: Send>(
        self,
        arcs: Arcs<'_>,
        sources: &[NodeId],
        cutoff: Option<u32>,
        monitor: &Monitor,
        summarise: impl Fn(NodeId, &[u32]) -> T + Sync,
    ) -> Vec<T> {
        map_level_sizes_at(self, Width::best(), arcs, sources, cutoff, monitor, summarise)
    }
}

/// [`map_level_sizes`] on a chosen device, and on the CPU at a chosen width.
pub(crate) fn map_level_sizes_at<T: Send>(
    device: Device,
    width: Width,
    arcs: Arcs<'_>,
    sources: &[NodeId],
    cutoff: Option<u32>,
    monitor: &Monitor,
    summarise: impl Fn(NodeId, &[u32]) -> T + Sync,
) -> Vec<T> {
    if cutoff == Some(1) && sources.len() > width.lanes() {
        // The one level is the node's degree.
        let by_degree = |&source: &NodeId| {
            let degree = arcs.forward.degree(source) as u32;
            summarise(source, &[1, degree][..if degree == 0 { 1 } else { 2 }])
        };
        monitor.count(sources.len() as u64, 0);
        return sources.par_iter().map(by_degree).collect();
    }
    // A source may be named more than once.
    let mut places: Vec<(NodeId, usize)> = sources.iter().copied().zip(0..).collect();
    places.sort_unstable();
    let mut distinct: Vec<_> = places.iter().map(|&(source, _)| source).collect();
    distinct.dedup();

    let radius = cutoff.unwrap_or(UNREACHED);
    let for_each_place = |source: NodeId, sizes: &[u32], results: &mut Vec<_>| {
        let first = places.partition_point(|&(other, _)| other < source);
        let named = places[first..].iter().take_while(|&&(other, _)| other == source);
        results.extend(named.map(|&(_, place)| (place, summarise(source, sizes))));
    };
    let summarise_each = |LevelCounts { sources: batch, found }: &LevelCounts<'_>| {
        let (mut results, mut sizes) = (Vec::with_capacity(batch.len()), Vec::new());
        for (lane, &source) in batch.iter().enumerate() {
            sizes.clear();
            sizes.extend(found[lane..].iter().step_by(batch.len()).take_while(|&&size| size > 0));
            for_each_place(source, &sizes, &mut results);
        }
        results
    };
    let mut results = Vec::with_capacity(sources.len());
    device.offload(arcs, &mut distinct, radius, monitor, &mut |batches| {
        results.par_extend(batches.par_iter().flat_map_iter(summarise_each));
    });
    if cutoff.is_none()
        && distinct.len() > width.lanes()
        && suits_patterns(arcs, &distinct, monitor)
    {
        results.extend(by_patterns(arcs, &mut distinct, width, monitor, for_each_place));
    }

    let idle = Mutex::new(Vec::new());
    let search = |batch: &[NodeId]| {
        let reused = lock(&idle).pop();
        let mut multi = reused.unwrap_or_else(|| MultiBfs::new(width));
        let mut searches = multi.start(arcs, batch, None, monitor);
        let mut found = searches.found().to_vec();
        while searches.level() < radius && searches.advance() {
            found.extend_from_slice(searches.found());
        }
        searches.finish();
        lock(&idle).push(multi);
        summarise_each(&LevelCounts { sources: batch, found })
    };
    let order = clustered(arcs, &distinct, width.lanes(), radius, monitor);
    results.par_extend(order.par_chunks(width.lanes()).flat_map_iter(search));
    results.sort_unstable_by_key(|&(place, _)| place);
    results.into_iter().map(|(_, result)| result).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the sources lie close together in a graph of long distances.
fn suits_patterns(arcs: Arcs<'_>, sources: &[NodeId], monitor: &Monitor) -> bool {
    let hub = sources.iter().copied().max_by_key(|&node| arcs.forward.degree(node));
    let mut row = Row::unreached(arcs.slots());
    if 4 * sources.len() >= arcs.slots() {
        row.add_sources(arcs, hub.as_slice(), &mut RepairScratch::default());
        monitor.checkpoint();
    }
    depth_of(row.sizes()) > PatternBfs::LEAST_DEPTH
}

/// Gives `add` the level sizes of the sources that the pattern kernel suits, and takes those out.
fn by_patterns<T: Send>(
    arcs: Arcs<'_>,
    sources: &mut Vec<NodeId>,
    width: Width,
    monitor: &Monitor,
    add: impl Fn(NodeId, &[u32], &mut Vec<T>) + Sync,
) -> Vec<T> {
    let others = Mutex::new(PatternBfs::take_outside_largest_component(arcs, sources));
    // Taking seeds along one search leaves few gaps between the clusters.
    let seeds =
        clustered(arcs, sources, sources.len().saturating_sub(1).max(1), UNREACHED, monitor);
    let clusters =
        Clusters::new(arcs, &seeds, &seeds, width.lanes(), PatternBfs::MOST_RADIUS, monitor);
    // A search that is given up uses the credit that four others have earned.
    let (idle, credit) = (Mutex::new(Vec::new()), AtomicIsize::new(8));
    let search = |cluster: &[NodeId]| {
        let (reused, mut results) = (lock(&idle).pop(), Vec::new());
        let (mut kernel, lanes): (PatternBfs, Vec<_>) =
            (reused.unwrap_or_default(), cluster.chunks(1).collect());
        if credit.load(Relaxed) > 0 && kernel.search(arcs, &lanes, None, monitor) {
            credit.fetch_add(1, Relaxed);
            (0..)
                .zip(cluster)
                .for_each(|(lane, &source)| add(source, kernel.sizes(lane), &mut results));
        } else {
            credit.fetch_sub(4, Relaxed);
            lock(&others).extend(cluster);
        }
        lock(&idle).push(kernel);
        results
    };
    let results = Vec::from_iter(clusters.iter()).into_par_iter().flat_map_iter(search).collect();
    *sources = std::mem::take(&mut lock(&others));
    results
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::shapes;
    use crate::search::Bfs;

    #[test]
    fn gives_the_sizes_of_single_searches_in_order() {
        let (monitor, mut bfs) = (Monitor::new(), Bfs::default());
        for (name, graph) in shapes::gallery() {
            let sources: Vec<_> = graph.ids().rev().chain(graph.ids().take(2)).collect();
            let cases = Width::available().into_iter().zip([Some(2), None, None]);
            for (width, cutoff) in cases.chain([(Width::WORD, Some(1))]) {
                let keep = |source, sizes: &[u32]| (source, sizes.to_vec());
                let fast = map_level_sizes_at(
                    Device::Cpu,
                    width,
                    graph.arcs(),
                    &sources,
                    cutoff,
                    &monitor,
                    keep,
                );
                let plain = sources.iter().map(|&source| {
                    let radius = cutoff.unwrap_or(UNREACHED);
                    bfs.run_within(graph.arcs().forward, &[source], radius, &monitor);
                    keep(source, bfs.level_sizes())
                });
                assert_eq!(fast, plain.collect::<Vec<_>>(), "{name}");
            }
        }
    }
}
