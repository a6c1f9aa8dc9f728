//! Orders the harmonic scores that share a double, by their exact fractions.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::Value;
use super::packed::PackedSizes;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Device;

/// Sorts each of `runs`, whose values have one double. Nodes that truly tie keep their order.
pub(super) fn order_exactly(
    arcs: Arcs<'_>,
    runs: Vec<&mut [(NodeId, &Value)]>,
    cutoff: Option<u32>,
    device: Device,
    monitor: &Monitor,
) {
    let unknown = runs.iter().flat_map(|run| run.iter()).filter(|it| it.1.sizes().is_none());
    let unknown: Vec<_> = unknown.map(|&(node, _)| node).collect();
    // Most of these have the same sizes as another, so each is stored once.
    let stored = Mutex::new(HashSet::new());
    let store = |node, sizes: &[u32]| {
        let sizes = Arc::new(PackedSizes::new(sizes));
        let mut stored = stored.lock().unwrap_or_else(PoisonError::into_inner);
        (node, Arc::clone(stored.get_or_insert(sizes)))
    };
    let searched: HashMap<_, _> =
        device.map_level_sizes(arcs, &unknown, cutoff, monitor, store).into_iter().collect();

    for run in runs {
        monitor.checkpoint();
        let sizes: Vec<_> = run
            .iter()
            .map(|&(node, value)| value.sizes().unwrap_or_else(|| &searched[&node]))
            .collect();
        if sizes.iter().all(|&it| it == sizes[0]) {
            continue;
        }
        let mut sums = HashMap::new();
        sizes.iter().for_each(|&it| _ = sums.entry(it).or_insert_with(|| it.harmonic()));
        let mut distinct: Vec<_> = sums.values().collect();
        distinct.sort_unstable();
        let places: HashMap<_, _> = sums
            .iter()
            .map(|(&it, sum)| (it, distinct.partition_point(|&other| other < sum)))
            .collect();
        let mut placed: Vec<_> =
            sizes.iter().map(|it| places[it]).zip(run.iter().copied()).collect();
        placed.sort_by_key(|&(place, _)| Reverse(place));
        run.iter_mut().zip(placed).for_each(|(slot, (_, entry))| *slot = entry);
    }
}
