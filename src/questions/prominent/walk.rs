//! Random walks that now and then jump to a random node.

use fastrand::Rng;

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

const STEPS_PER_PROGRESS: u64 = 1 << 17;

/// Chooses among a node's neighbours in proportion to their preference.
pub(super) struct Bias {
    starts: Vec<usize>,
    /// The running total of preference along each list of neighbours.
    totals: Vec<f64>,
}

impl Bias {
    pub(super) fn new(adjacency: &Adjacency, preference: &[f64]) -> Self {
        let mut bias = Self { starts: vec![0], totals: Vec::with_capacity(adjacency.entries()) };
        for node in 0..adjacency.slots() as NodeId {
            let mut total = 0.0;
            for &neighbour in adjacency.of(node) {
                total += preference[neighbour as usize];
                bias.totals.push(total);
            }
            bias.starts.push(bias.totals.len());
        }
        bias
    }

    /// A place in the node's list, or `None` if no neighbour has any preference.
    fn choose(&self, node: NodeId, rng: &mut Rng) -> Option<usize> {
        let totals = &self.totals[self.starts[node as usize]..self.starts[node as usize + 1]];
        let (&all, before_last) = totals.split_last().filter(|(all, _)| **all > 0.0)?;
        let drawn = rng.f64() * all;
        Some(before_last.partition_point(|&total| total <= drawn))
    }
}

/// The share of a walk's steps spent at each node. `jump` gives the probability of a jump from a
/// node's outdegree. A dead end always jumps.
pub(super) fn visit_shares(
    adjacency: &Adjacency,
    jump: &dyn Fn(usize) -> f64,
    bias: Option<Bias>,
    steps: u64,
    seed: u64,
    monitor: &Monitor,
) -> Vec<f64> {
    let nodes = adjacency.slots() as NodeId;
    if nodes == 0 {
        return Vec::new();
    }
    let mut rng = Rng::with_seed(seed);
    let mut visits = vec![0u64; nodes as usize];
    let mut at = rng.u32(..nodes);
    for step in 0..steps {
        if step.is_multiple_of(STEPS_PER_PROGRESS) {
            monitor.progress(step, steps);
        }
        visits[at as usize] += 1;
        let neighbours = adjacency.of(at);
        at = if neighbours.is_empty() || rng.f64() < jump(neighbours.len()) {
            rng.u32(..nodes)
        } else {
            let chosen = bias.as_ref().and_then(|bias| bias.choose(at, &mut rng));
            neighbours[chosen.unwrap_or_else(|| rng.u32(..neighbours.len() as u32) as usize)]
        };
    }
    monitor.progress(steps, steps);
    visits.into_iter().map(|count| count as f64 / steps as f64).collect()
}
