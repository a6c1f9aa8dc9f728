//! Kleinberg's hubs and authorities, by power iteration.

use rayon::prelude::*;

use crate::model::diagnostic::{Kind, note};
use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// A graph with two nearly equal leading eigenvalues converges too slowly to wait for.
const MOST_ROUNDS: usize = 1000;
const TOLERANCE: f64 = 1e-12;

/// Authority scores that sum to 1, from hub scores that start equal. All are 0 without edges.
pub(super) fn authorities(arcs: Arcs<'_>, monitor: &Monitor) -> Vec<f64> {
    let mut scores = gather(arcs.backward, &vec![1.0; arcs.slots()]);
    for round in 1.. {
        monitor.progress(round as u64, MOST_ROUNDS as u64);
        let next = gather(arcs.backward, &gather(arcs.forward, &scores));
        let change: f64 = next.iter().zip(&scores).map(|(a, b)| (a - b).abs()).sum();
        scores = next;
        if change < TOLERANCE {
            break;
        } else if round == MOST_ROUNDS {
            note!(
                Kind::Estimate,
                "HITS has not settled in {round} rounds, so close ranks may be off"
            );
            break;
        }
    }
    monitor.progress(MOST_ROUNDS as u64, MOST_ROUNDS as u64);
    scores.into_iter().map(without_noise).collect()
}

/// Each node's sum of its neighbours' values, as a share of all those sums.
fn gather(adjacency: &Adjacency, values: &[f64]) -> Vec<f64> {
    let sum = |v| adjacency.of(v).iter().fold(0.0, |sum, &w| sum + values[w as usize]);
    let nodes = (0..values.len() as NodeId).into_par_iter().with_min_len(4096);
    let sums: Vec<_> = nodes.map(sum).collect();
    let total = sums.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    sums.into_iter().map(|sum| sum / total).collect()
}

/// Rounds to 11 decimals, so that symmetric nodes tie and a score that tends to 0 is 0.
fn without_noise(score: f64) -> f64 {
    (score * 1e11).round() / 1e11
}
