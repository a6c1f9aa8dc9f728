//! A score for every node, exact or sampled.
//!
//! Exact scores take one search a node, O(nm) time in all, on the multi-source kernel. They come
//! in two steps: [`values`] for any part of the sources, then [`order`] for the whole.

mod options;
mod packed;
pub(super) mod sampled;
mod ties;
mod value;

pub use options::{Measure, ScoreOptions};
pub(crate) use value::Value;

use super::closeness::every_closeness;
use super::extremes::eccentricities;
use super::order::{by_label, named, sample, sort_by_label};
use super::sources::SourceCounter;
use crate::model::error::Result;
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;
use crate::search::map_level_sizes;

/// Every node with its score, most central first and ties in label order.
///
/// # Errors
/// The options contradict each other or name a node that the graph lacks, or they ask for
/// eccentricities in a graph that is not (strongly) connected.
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
    let ranking = monitor.cancellable(|| ranking(graph, options, monitor))?;
    options.note_sample(graph);
    Ok(named(graph, ranking))
}

/// Nodes with their scores, most central first.
pub(crate) type Ranking = Vec<(NodeId, f64)>;

fn ranking(graph: &Graph, options: &ScoreOptions, monitor: &Monitor) -> Result<Ranking> {
    let sources = sources(graph, options)?;
    if let Some(samples) = options.samples_in(graph) {
        let targets = sample(by_label(graph), samples, options.seed);
        let estimates = sampled::estimates(graph.arcs(), &targets, options, monitor);
        let mut ranking: Vec<_> = sources.iter().map(|&v| (v, estimates[v as usize])).collect();
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        return Ok(ranking);
    }
    let is_whole = options.nodes.is_none() && options.cutoff.is_none();
    let values = if is_whole && options.measure == Measure::Closeness {
        let arcs = graph.arcs().towards(options.direction);
        let all = every_closeness(arcs, &SourceCounter::new(sources.len(), monitor), monitor);
        sources.iter().map(|&node| Value::Closeness(all[node as usize])).collect()
    } else if is_whole && options.measure == Measure::Eccentricity {
        let all = eccentricities(graph, options.direction, monitor);
        sources.iter().map(|&node| Value::Eccentricity(all[node as usize])).collect()
    } else {
        values(graph.arcs(), &sources, options, monitor)
    };
    Ok(order(graph, &sources, &values, options, monitor))
}

/// The nodes to score, in label order and each once, if the options fit the graph.
pub(crate) fn sources(graph: &Graph, options: &ScoreOptions) -> Result<Vec<NodeId>> {
    options.check()?;
    if options.measure == Measure::Eccentricity && graph.node_count() > 0 {
        graph.require_connected("eccentricity")?;
    }
    let Some(labels) = &options.nodes else { return Ok(by_label(graph)) };
    let mut nodes = labels.iter().map(|label| graph.require(label)).collect::<Result<Vec<_>>>()?;
    sort_by_label(graph, &mut nodes);
    nodes.dedup();
    Ok(nodes)
}

/// The exact value of each of `sources`. `arcs` is the graph as stored, whatever the direction.
pub(crate) fn values(
    arcs: Arcs<'_>,
    sources: &[NodeId],
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Vec<Value> {
    let divisor = options.divisor(arcs.slots());
    let counter = SourceCounter::new(sources.len(), monitor);
    map_level_sizes(
        arcs.towards(options.direction),
        sources,
        options.cutoff,
        monitor,
        |_, sizes| {
            counter.advance(1);
            Value::new(options.measure, sizes, arcs.slots(), divisor)
        },
    )
}

/// Ranks `sources` by their `values`. Those that tie keep their order.
pub(crate) fn order(
    graph: &Graph,
    sources: &[NodeId],
    values: &[Value],
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Ranking {
    let mut ranking: Vec<_> = sources.iter().copied().zip(values).collect();
    ranking.sort_by(|a, b| a.1.precedence(b.1));
    if options.measure == Measure::Harmonic {
        let runs = ranking.chunk_by_mut(|a, b| a.1.precedence(b.1).is_eq());
        let arcs = graph.arcs().towards(options.direction);
        ties::order_exactly(arcs, runs.filter(|run| run.len() > 1).collect(), options, monitor);
    }
    ranking.into_iter().map(|(node, value)| (node, value.score(graph.node_count()))).collect()
}

#[cfg(test)]
mod tests;
