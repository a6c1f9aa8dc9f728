//! A score for every node, exact or sampled.
//!
//! Exact scores take one search a node, O(nm) time in all, with many searches at once in the lanes
//! of a vector register.

mod changes;
mod exact;
mod options;
mod packed;
pub(super) mod sampled;
mod ties;
mod value;

pub use changes::{ScoreChange, score_changes};
#[cfg(feature = "cluster")]
pub(crate) use exact::Scorer;
pub(crate) use exact::{Ranking, Task};
pub use options::{Measure, ScoreOptions};
pub(crate) use value::Value;

use super::order::{by_label, named, sample};
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;

/// Every node with its score, most central first and ties in label order.
///
/// # Errors
/// The options contradict each other or name a node that the graph lacks, or they ask for
/// eccentricities in a graph that is not (strongly) connected, or for a sample of one with weights.
///
/// ```
/// use nearmost::measure::{Measure, ScoreOptions, scores};
/// use nearmost::{Graph, Monitor};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c")]);
/// let all = scores(&graph, &ScoreOptions::new(Measure::Harmonic), &Monitor::new())?;
/// let all: Vec<_> = all.iter().map(|ranked| (ranked.node(), ranked.score())).collect();
/// assert_eq!(all, [("b", 2.0), ("a", 1.5), ("c", 1.5)]);
/// # Ok::<(), nearmost::Error>(())
/// ```
pub fn scores(graph: &Graph, options: &ScoreOptions, monitor: &Monitor) -> Result<Vec<Ranked>> {
    let rounded = |(node, exact): (String, Decimal)| Ranked { node, score: exact.to_f64() };
    Ok(match ranking(graph, options, monitor)? {
        Ranking::Scores(scores) => scores,
        Ranking::Eccentricities(all) => all.into_iter().map(rounded).collect(),
    })
}

/// What [`scores`] gives for [`Measure::Eccentricity`], whatever the measure of `options`, with
/// all the digits that a double could lose in a graph with weights.
///
/// # Errors
/// Those of [`scores`].
pub fn eccentricities(
    graph: &Graph,
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Result<Vec<(String, Decimal)>> {
    let mut options = options.clone();
    options.measure = Measure::Eccentricity;
    match ranking(graph, &options, monitor)? {
        Ranking::Eccentricities(all) => Ok(all),
        Ranking::Scores(_) => unreachable!("the measure decides the kind of ranking"),
    }
}

fn ranking(graph: &Graph, options: &ScoreOptions, monitor: &Monitor) -> Result<Ranking> {
    let task = Task::new(graph, options)?;
    let ranking = monitor.cancellable(|| {
        let Some(samples) = options.samples_in(graph) else {
            let scorer = task.scorer(monitor);
            return Ok(scorer.order(&scorer.all_values()));
        };
        let mut ranking = estimates(&task, samples, monitor);
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Ranking::Scores(named(graph, ranking)))
    })?;
    options.note_sample(graph);
    Ok(ranking)
}

/// [`scores`] without the work of ordering them.
pub(crate) fn in_label_order(
    graph: &Graph,
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Result<Vec<Ranked>> {
    let task = Task::new(graph, options)?;
    monitor.cancellable(|| {
        Ok(named(
            graph,
            match options.samples_in(graph) {
                Some(samples) => estimates(&task, samples, monitor),
                None => task.scorer(monitor).unordered(),
            },
        ))
    })
}

fn estimates(task: &Task<'_>, samples: usize, monitor: &Monitor) -> Vec<(NodeId, f64)> {
    let targets = sample(by_label(task.graph), samples, task.options.seed);
    let estimates = sampled::estimates(task.graph.arcs(), &targets, task.options, monitor);
    task.sources.iter().map(|&v| (v, estimates[v as usize])).collect()
}

#[cfg(test)]
mod tests;
