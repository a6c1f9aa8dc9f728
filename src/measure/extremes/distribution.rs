//! How many nodes have each eccentricity.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::narrowing::{Aim, Narrowing};
use crate::measure::order::{by_label, sample};
use crate::measure::sweep::Sweep;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;

/// Sampled nodes searched between two reports of progress.
const BATCH: usize = 4096;

pub(super) type Counts = BTreeMap<u32, u64>;

/// The counts, and whether they are exact.
///
/// With a number of `samples` this is Takes and Kosters's hybrid: the bounds settle the center and
/// the periphery, which a sample would miss, and the sample stands for the nodes left open.
pub(super) fn find(
    graph: &Graph,
    narrowing: &mut Narrowing<'_>,
    samples: Option<usize>,
    seed: u64,
    monitor: &Monitor,
) -> (Counts, bool) {
    if let Some(samples) = samples {
        narrowing.reach(Aim::AllFour, monitor);
        let bounds = &mut narrowing.bounds;
        let mut counts = tally(graph.ids().filter_map(|node| bounds.of(node).exact()));
        let mut open = by_label(graph);
        open.retain(|&node| bounds.of(node).exact().is_none());
        if open.len() > samples {
            let stands_for = open.len() as u64;
            let drawn = sample(open, samples, seed);
            let mut sources: Vec<_> = drawn.iter().map(|&v| bounds.stem(v).unwrap_or(v)).collect();
            sources.sort_unstable();
            sources.dedup();
            let sweep = Sweep::new(sources.len(), monitor);
            for batch in sources.chunks(BATCH) {
                bounds.settle(batch, monitor);
                sweep.advance(batch.len());
            }
            let seen = tally(drawn.iter().map(|&node| bounds.of(node).lower));
            for (eccentricity, count) in scaled(&seen, stands_for) {
                *counts.entry(eccentricity).or_default() += count;
            }
            return (counts, false);
        }
    }
    narrowing.reach(Aim::EveryNode, monitor);
    (tally(graph.ids().map(|node| narrowing.bounds.of(node).lower)), true)
}

fn tally(eccentricities: impl Iterator<Item = u32>) -> Counts {
    let mut counts = Counts::new();
    eccentricities.for_each(|eccentricity| *counts.entry(eccentricity).or_default() += 1);
    counts
}

/// Whole counts in the proportions of `seen` that sum to `total`, by largest remainders.
fn scaled(seen: &Counts, total: u64) -> Vec<(u32, u64)> {
    let samples: u64 = seen.values().sum();
    let mut shares: Vec<_> = seen.iter().map(|(&value, &count)| (value, count * total)).collect();
    shares.sort_by_key(|&(_, share)| Reverse(share % samples));
    let spare = total - shares.iter().map(|(_, share)| share / samples).sum::<u64>();
    let round = |(place, (value, share))| (value, share / samples + u64::from(place < spare));
    (0..).zip(shares).map(round).collect()
}
