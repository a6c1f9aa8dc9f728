//! Complete searches from many sources.

use std::sync::Mutex;

use rayon::prelude::*;

use super::device::LevelCounts;
use super::{Device, MultiBfs, UNREACHED, Width, clustered};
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
    let summarise_each = |LevelCounts { sources: batch, found }: &LevelCounts<'_>| {
        let (mut results, mut sizes) = (Vec::with_capacity(batch.len()), Vec::new());
        for (lane, &source) in batch.iter().enumerate() {
            sizes.clear();
            sizes.extend(found[lane..].iter().step_by(batch.len()).take_while(|&&size| size > 0));
            let first = places.partition_point(|&(other, _)| other < source);
            let named = places[first..].iter().take_while(|&&(other, _)| other == source);
            results.extend(named.map(|&(_, place)| (place, summarise(source, &sizes))));
        }
        results
    };
    let mut results = Vec::with_capacity(sources.len());
    device.offload(arcs, &mut distinct, radius, monitor, &mut |batches| {
        results.par_extend(batches.par_iter().flat_map_iter(summarise_each));
    });

    let idle = Mutex::new(Vec::new());
    let search = |batch: &[NodeId]| {
        let reused = idle.lock().ok().and_then(|mut idle| idle.pop());
        let mut multi = reused.unwrap_or_else(|| MultiBfs::new(width));
        let mut searches = multi.start(arcs, batch, None, monitor);
        let mut found = searches.found().to_vec();
        while searches.level() < radius && searches.advance() {
            found.extend_from_slice(searches.found());
        }
        searches.finish();
        if let Ok(mut idle) = idle.lock() {
            idle.push(multi);
        }
        summarise_each(&LevelCounts { sources: batch, found })
    };
    let order = clustered(arcs, &distinct, width.lanes(), radius, monitor);
    results.par_extend(order.par_chunks(width.lanes()).flat_map_iter(search));
    results.sort_unstable_by_key(|&(place, _)| place);
    results.into_iter().map(|(_, result)| result).collect()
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
