//! Exact scores in two steps, so that machines can share the first: the values of any part of the
//! nodes, and then the order of all.

use super::{Measure, ScoreOptions, Value, ties};
use crate::measure::extremes::every_eccentricity;
use crate::measure::order::{by_label, named, sort_by_label};
use crate::measure::{SourceCounter, every_closeness, to_decimal};
use crate::model::answer::{Centrality, Goal};
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::graph::{Arcs, Graph, Length};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;
use crate::score::Scoring;
use crate::search::weighted::{Every, Network, Summary};

/// Nodes with their scores, most central first.
pub(crate) enum Ranking {
    Scores(Vec<Ranked>),
    Eccentricities(Vec<(String, Decimal)>),
}

/// Options that fit a graph.
pub(crate) struct Task<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) options: &'a ScoreOptions,
    pub(crate) goal: Goal,
    /// The nodes to score, in label order and each once.
    pub(crate) sources: Vec<NodeId>,
    /// `None` where the number of nodes at each distance in hops tells the score.
    weighted: Option<(Network, Scoring)>,
}

impl<'a> Task<'a> {
    pub(crate) fn new(graph: &'a Graph, options: &'a ScoreOptions) -> Result<Self> {
        let goal = options.goal(graph)?;
        if options.measure == Measure::Eccentricity && graph.node_count() > 0 {
            graph.require_connected("eccentricity")?;
        }
        let weighted = (graph.lengths().is_some() || goal.demands.is_some()).then(|| {
            let scoring = Scoring::new(&goal, graph.lengths(), graph.node_count());
            (Network::new(graph.arcs(), graph.lengths(), options.direction), scoring)
        });
        Ok(Self { graph, options, sources: sources(graph, options, &goal)?, goal, weighted })
    }

    /// The graph in the direction that distances run.
    pub(crate) fn arcs(&self) -> Arcs<'a> {
        self.graph.arcs().towards(self.options.direction)
    }

    /// The most edges that a path within the cutoff can have, if that is known.
    pub(crate) fn most_hops(&self) -> Option<u32> {
        self.options.cutoff_in_hops().filter(|_| self.graph.lengths().is_none())
    }

    pub(crate) fn scorer(&'a self, monitor: &'a Monitor) -> Scorer<'a> {
        let every =
            self.weighted.as_ref().map(|(network, scoring)| Every::new(network, scoring, monitor));
        Scorer { task: self, monitor, every }
    }
}

fn sources(graph: &Graph, options: &ScoreOptions, goal: &Goal) -> Result<Vec<NodeId>> {
    let mut nodes = match (&options.nodes, &goal.candidates) {
        (Some(labels), _) => {
            labels.iter().map(|label| graph.require(label)).collect::<Result<_>>()?
        }
        (None, Some(candidates)) => candidates.clone(),
        (None, None) => return Ok(by_label(graph)),
    };
    if let Some(candidates) = &goal.candidates {
        let candidates: hashbrown::HashSet<_> = candidates.iter().collect();
        nodes.retain(|node| candidates.contains(node));
    }
    sort_by_label(graph, &mut nodes);
    nodes.dedup();
    Ok(nodes)
}

/// Searches for a task, and keeps what its searches can use again.
pub(crate) struct Scorer<'a> {
    task: &'a Task<'a>,
    monitor: &'a Monitor,
    every: Option<Every<'a>>,
}

impl Scorer<'_> {
    /// The values of the task's sources. Where those are all nodes, some need no search.
    pub(super) fn all_values(&self) -> Vec<Value> {
        let Self { task: task @ Task { graph, options, goal, sources, .. }, monitor, .. } = *self;
        let is_listed = options.nodes.is_some() || goal.candidates.is_some();
        let is_whole = !is_listed && goal.cutoff.is_none() && goal.demands.is_none();
        if is_whole && options.measure == Measure::Closeness && self.every.is_none() {
            let all = every_closeness(
                task.arcs(),
                options.device,
                &SourceCounter::new(sources.len(), monitor),
                monitor,
            );
            sources.iter().map(|&node| Value::Closeness(all[node as usize])).collect()
        } else if is_whole && options.measure == Measure::Eccentricity {
            let all = every_eccentricity(graph, options.direction, options.device, monitor);
            sources.iter().map(|&node| Value::Eccentricity(all[node as usize])).collect()
        } else {
            self.values(sources)
        }
    }

    /// The value of each of `sources`, by a search from each.
    pub(crate) fn values(&self, sources: &[NodeId]) -> Vec<Value> {
        let Self { task: task @ Task { graph, options, .. }, monitor, .. } = *self;
        if let Some(every) = &self.every {
            let value = |summary| Value::from_summary(options.measure, summary);
            return every.summaries(sources).into_iter().map(value).collect();
        }
        let (nodes, counter) = (graph.node_count(), SourceCounter::new(sources.len(), monitor));
        task.options.device.map_level_sizes(
            task.arcs(),
            sources,
            task.most_hops(),
            monitor,
            |_, sizes| {
                counter.advance(1);
                Value::from_level_sizes(options.measure, sizes, nodes, options.divisor(nodes))
            },
        )
    }

    /// The double nearest to the score of each of the task's sources.
    pub(super) fn unordered(&self) -> Vec<(NodeId, f64)> {
        let Task { graph, options, sources, .. } = self.task;
        let score = |(&node, value): (&NodeId, Value)| {
            let weighted = || {
                Some(self.every.as_ref()?.score(
                    centrality(options.measure)?,
                    node,
                    &value.summary()?,
                ))
            };
            let farthest = || Some(to_decimal(graph, value.eccentricity()?).to_f64());
            Some((node, value.score(graph.node_count()).or_else(weighted).or_else(farthest)?))
        };
        sources.iter().zip(self.all_values()).filter_map(score).collect()
    }

    /// The sums of a search from each of the task's sources.
    pub(super) fn summaries(&self) -> Vec<Summary> {
        let Self { task: task @ Task { sources, .. }, monitor, .. } = *self;
        if let Some(every) = &self.every {
            return every.summaries(sources);
        }
        let counter = SourceCounter::new(sources.len(), monitor);
        task.options.device.map_level_sizes(
            task.arcs(),
            sources,
            task.most_hops(),
            monitor,
            |_, sizes| {
                counter.advance(1);
                let totals = (0..).zip(sizes).map(|(level, &size)| (level, size.into())).collect();
                Summary { totals, eccentricity: sizes.len() as Length - 1 }
            },
        )
    }

    /// Ranks the task's sources, which have these `values`.
    pub(crate) fn order(&self, values: &[Value]) -> Ranking {
        let Self { task: task @ Task { graph, options, sources, .. }, monitor, .. } = *self;
        if let (Some(every), Some((_, scoring)), Some(measure)) =
            (&self.every, &task.weighted, centrality(options.measure))
        {
            let summaries = values.iter().filter_map(Value::summary);
            let mut ranking: Vec<_> = sources.iter().copied().zip(summaries).collect();
            every.sort(scoring.criterion(measure), &mut ranking, &graph.labels);
            let scores = ranking.iter().map(|(node, it)| (*node, every.score(measure, *node, it)));
            return Ranking::Scores(named(graph, scores.collect()));
        }

        // The sort is stable, so nodes that tie stay in label order.
        let mut ranking: Vec<_> = sources.iter().copied().zip(values).collect();
        ranking.sort_by(|a, b| a.1.precedence(b.1));
        if options.measure == Measure::Eccentricity {
            let exact = |(node, value): (NodeId, &Value)| {
                Some((graph.name(node).to_owned(), to_decimal(graph, value.eccentricity()?)))
            };
            return Ranking::Eccentricities(ranking.into_iter().filter_map(exact).collect());
        } else if options.measure == Measure::Harmonic {
            let runs = ranking.chunk_by_mut(|a, b| a.1.precedence(b.1).is_eq());
            let runs = runs.filter(|run| run.len() > 1).collect();
            ties::order_exactly(task.arcs(), runs, task.most_hops(), options.device, monitor);
        }
        let score =
            |(node, value): (NodeId, &Value)| Some((node, value.score(graph.node_count())?));
        Ranking::Scores(named(graph, ranking.into_iter().filter_map(score).collect()))
    }
}

pub(super) fn centrality(measure: Measure) -> Option<Centrality> {
    match measure {
        Measure::Harmonic => Some(Centrality::Harmonic),
        Measure::Closeness => Some(Centrality::Closeness),
        Measure::Reach => Some(Centrality::Reach),
        Measure::Eccentricity => None,
    }
}
