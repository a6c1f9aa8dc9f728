//! Scores from a sample of targets, after Eppstein and Wang, "Fast Approximation of Centrality".
//!
//! One search towards a sampled node gives its distance from every node. The sampled nodes other
//! than u are a uniform sample of u's targets, so their mean estimates the mean over all.

use std::sync::{Mutex, PoisonError};

use super::{Measure, ScoreOptions};
use crate::measure::sources::{BatchPool, SourceCounter};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::UNREACHED;

/// 1/distance is added in whole multiples of 1/`ONE`, so the order of the terms does not matter.
const ONE: u64 = 1 << 32;

/// One node's sums over the sampled nodes that it reaches, itself apart.
#[derive(Clone, Copy, Default)]
struct Sums {
    reached: u64,
    /// Of the distances, or for harmonic scores their inverses.
    terms: u64,
}

impl Sums {
    fn add(&mut self, reached: u64, terms: u64) {
        self.reached += reached;
        self.terms += terms;
    }
}

/// Each node's estimated score, by id, from its distances to `targets`.
pub(in crate::measure) fn estimates(
    arcs: Arcs<'_>,
    targets: &[NodeId],
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Vec<f64> {
    let count = targets.len();
    let arcs = arcs.towards(options.direction).reversed();
    let harmonic = options.measure == Measure::Harmonic;
    let radius = options.cutoff_in_hops().unwrap_or(UNREACHED);
    let totals = Mutex::new(vec![Sums::default(); arcs.slots()]);
    BatchPool::default().run(
        arcs,
        targets,
        radius,
        &SourceCounter::new(count, monitor),
        |searches, _| {
            let mut sums = vec![Sums::default(); arcs.slots()];
            while searches.level() < radius && searches.advance() {
                let level = u64::from(searches.level());
                let term = if harmonic { ONE / level } else { level };
                searches.for_each_arrival(|node, count| {
                    sums[node as usize].add(count.into(), u64::from(count) * term);
                });
            }
            let mut totals = totals.lock().unwrap_or_else(PoisonError::into_inner);
            totals
                .iter_mut()
                .zip(sums)
                .for_each(|(total, part)| total.add(part.reached, part.terms));
        },
    );
    let sums = totals.into_inner().unwrap_or_else(PoisonError::into_inner);

    let mut sample_sizes = vec![count as f64; arcs.slots()];
    targets.iter().for_each(|&target| sample_sizes[target as usize] -= 1.0);
    let others = arcs.slots().saturating_sub(1) as f64 / options.divisor(arcs.slots()) as f64;
    let estimate = |(Sums { reached, terms }, sample_size): (Sums, f64)| match reached {
        _ if options.measure == Measure::Reach => 1.0 + reached as f64 * others / sample_size,
        0 => 0.0,
        _ if harmonic => terms as f64 / ONE as f64 * others / sample_size,
        _ => (reached * reached) as f64 / (sample_size * terms as f64),
    };
    sums.into_iter().zip(sample_sizes).map(estimate).collect()
}
