//! How many nodes have each eccentricity.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::metric::Metric;
use super::refiner::{Question, Refiner};
use crate::measure::order::{by_label, sample};
use crate::measure::sources::SourceCounter;
use crate::model::graph::{Graph, Length};
use crate::model::monitor::Monitor;

/// Sampled nodes searched between two reports of progress.
const BATCH: usize = 4096;

pub(super) type Counts = BTreeMap<Length, u64>;

/// The counts, and whether they are exact.
///
/// With a number of `samples` this is Takes and Kosters's hybrid: the bounds settle the center and
/// the periphery, which a sample would miss, and the sample stands for the nodes left open.
pub(super) fn find(
    graph: &Graph,
    refiner: &mut Refiner<'_, impl Metric>,
    samples: Option<usize>,
    seed: u64,
    monitor: &Monitor,
) -> (Counts, bool) {
    if let Some(samples) = samples {
        refiner.decide(Question::AllFour, monitor);
        let bounds = &mut refiner.bounds;
        let mut counts = count_each(graph.ids().filter_map(|node| bounds.of(node).exact()));
        let mut open = by_label(graph);
        open.retain(|&node| bounds.of(node).exact().is_none());
        if open.len() > samples {
            let stands_for = open.len() as u64;
            let drawn = sample(open, samples, seed);
            let mut sources: Vec<_> =
                drawn.iter().map(|&v| bounds.leaf_parent(v).unwrap_or(v)).collect();
            sources.sort_unstable();
            sources.dedup();
            let counter = SourceCounter::new(sources.len(), monitor);
            for batch in sources.chunks(BATCH) {
                bounds.settle(batch);
                counter.advance(batch.len());
            }
            let seen = count_each(drawn.iter().map(|&node| bounds.of(node).lower));
            for (eccentricity, count) in scaled(&seen, stands_for) {
                *counts.entry(eccentricity).or_default() += count;
            }
            return (counts, false);
        }
    }
    refiner.decide(Question::EveryNode, monitor);
    (count_each(graph.ids().map(|node| refiner.bounds.of(node).lower)), true)
}

fn count_each(eccentricities: impl Iterator<Item = impl Into<Length>>) -> Counts {
    let mut counts = Counts::new();
    eccentricities.for_each(|eccentricity| *counts.entry(eccentricity.into()).or_default() += 1);
    counts
}

/// Whole counts in the proportions of `seen` that sum to `total`, by largest remainders.
fn scaled(seen: &Counts, total: u64) -> Vec<(Length, u64)> {
    let samples: u64 = seen.values().sum();
    let mut shares: Vec<_> = seen.iter().map(|(&value, &count)| (value, count * total)).collect();
    shares.sort_by_key(|&(_, share)| Reverse(share % samples));
    let spare = total - shares.iter().map(|(_, share)| share / samples).sum::<u64>();
    let round = |(place, (value, share))| (value, share / samples + u64::from(place < spare));
    (0..).zip(shares).map(round).collect()
}
