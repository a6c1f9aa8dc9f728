//! What a change of the graph does to each node's score.

use std::sync::OnceLock;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::exact::centrality;
use super::{ScoreOptions, Task};
use crate::measure::to_decimal;
use crate::model::answer::Centrality;
use crate::model::diagnostic::{Kind, message, setting, with_notes};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::{NodeId, label_order};
use crate::model::monitor::Monitor;
use crate::score::{Scoring, Terms};
use crate::search::weighted::{Dijkstra, Network, Summary};

/// A node's scores in two graphs.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct ScoreChange {
    node: String,
    before: Option<f64>,
    after: Option<f64>,
    change: f64,
}

impl ScoreChange {
    /// The node's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// Its score in the first graph, if it is there.
    pub fn before(&self) -> Option<f64> {
        self.before
    }

    /// Its score in the second graph, if it is there.
    pub fn after(&self) -> Option<f64> {
        self.after
    }

    /// The double nearest to the exact difference. A node that is absent has 0.
    pub fn change(&self) -> f64 {
        self.change
    }
}

/// Each node of either graph with both its scores: the greatest loss first, ties in label order.
///
/// ```
/// use nearmost::measure::{ScoreOptions, score_changes};
/// use nearmost::{Graph, Monitor};
///
/// let ring = Graph::undirected([("a", "b"), ("b", "c"), ("c", "a")]);
/// let path = Graph::undirected([("a", "b"), ("b", "c")]);
/// let changes = score_changes(&ring, &path, &ScoreOptions::default(), &Monitor::new())?;
/// assert_eq!((changes[0].node(), changes[0].change()), ("a", -0.5));
/// # Ok::<(), nearmost::Error>(())
/// ```
///
/// # Errors
/// Those of [`scores`](super::scores), or the options ask for a sample, or the graphs have
/// different kinds of lengths.
pub fn score_changes(
    before: &Graph,
    after: &Graph,
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Result<Vec<ScoreChange>> {
    let decimals = |graph: &Graph| graph.lengths().map(|lengths| lengths.decimals());
    if options.is_sampled() {
        let (samples, epsilon) = (setting("samples"), setting("epsilon"));
        return Err(Kind::BadSetting.error(message!(
            "the error of a sample would hide a change; leave out ",
            samples,
            " and ",
            epsilon
        )));
    } else if decimals(before) != decimals(after) {
        return Err(Kind::BadSetting.error(message!(
            "both graphs must be in hops, or have lengths with the same ",
            setting("decimals")
        )));
    }
    let has = |label: &str| [before, after].iter().any(|graph| graph.labels.find(label).is_some());
    options.counted.warn_of_absent(has, || before.nodes(), options.strict)?;
    options
        .nodes
        .iter()
        .flatten()
        .filter(|node| !has(node))
        .try_for_each(|node| before.require(node).map(drop))?;
    monitor.cancellable(|| {
        let sides = [Side::new(before, options, monitor)?, Side::new(after, options, monitor)?];
        let is_one_way = is_within(before, after) || is_within(after, before);
        let mut nodes: Vec<_> = sides.iter().flat_map(|side| side.found.keys().copied()).collect();
        nodes.sort_unstable_by(|a, b| label_order(a, b));
        nodes.dedup();
        let compared = |node| compare(node, &sides, centrality(options.measure), is_one_way);
        let mut changes: Vec<_> = nodes.into_par_iter().map(compared).collect();
        // A node that gets further from the farthest loses.
        let sign = if centrality(options.measure).is_some() { 1.0 } else { -1.0 };
        changes.sort_by(|a, b| (sign * a.change + 0.0).total_cmp(&(sign * b.change + 0.0)));
        Ok(changes)
    })
}

/// One of the two graphs, searched from each node that is scored.
struct Side<'a> {
    graph: &'a Graph,
    options: &'a ScoreOptions,
    monitor: &'a Monitor,
    scoring: Scoring,
    found: HashMap<&'a str, (NodeId, Summary)>,
    network: OnceLock<Network>,
}

impl<'a> Side<'a> {
    fn new(graph: &'a Graph, options: &'a ScoreOptions, monitor: &'a Monitor) -> Result<Self> {
        let mut present = options.clone().strict(false);
        present
            .nodes
            .iter_mut()
            .for_each(|all| all.retain(|node| graph.labels.find(node).is_some()));
        let task = with_notes(|_| {}, || Task::new(graph, &present))?;
        let summaries = task.sources.iter().copied().zip(task.scorer(monitor).summaries());
        let found = summaries.map(|entry| (graph.name(entry.0), entry)).collect();
        let scoring = Scoring::new(&task.goal, graph.lengths(), graph.node_count());
        Ok(Self { graph, options, monitor, scoring, found, network: OnceLock::new() })
    }

    fn terms(&self, node: &str) -> Terms {
        let Some(&(id, _)) = self.found.get(node) else { return Terms::default() };
        let build =
            || Network::new(self.graph.arcs(), self.graph.lengths(), self.options.direction);
        Dijkstra::default().terms(
            self.network.get_or_init(build),
            &[id],
            &self.scoring,
            self.monitor,
        )
    }
}

/// Without a `measure`, it compares eccentricities.
fn compare(
    node: &str,
    sides: &[Side<'_>; 2],
    measure: Option<Centrality>,
    is_one_way: bool,
) -> ScoreChange {
    let found = sides.each_ref().map(|side| side.found.get(node).map(|&(_, summary)| summary));
    let distance = |length| to_decimal(sides[0].graph, length).to_f64();
    let [before, after] = [0, 1].map(|at| {
        let Summary { totals, eccentricity } = found[at]?;
        let score = |measure| sides[at].scoring.score(measure, &totals, || sides[at].terms(node));
        Some(measure.map_or_else(|| distance(eccentricity), score))
    });
    let [old, new] = found.map(Option::unwrap_or_default);
    let change = match measure {
        None if new.eccentricity < old.eccentricity => {
            -distance(old.eccentricity - new.eccentricity)
        }
        None => distance(new.eccentricity - old.eccentricity),
        Some(measure) => {
            // Where no distance can fall, or none can rise, equal totals prove that none changed.
            let is_same = is_one_way
                && (old.totals.others, old.totals.farness)
                    == (new.totals.others, new.totals.farness);
            let is_rescaled =
                sides[0].options.normalize && sides[0].scoring.total != sides[1].scoring.total;
            let terms = || match is_same && !is_rescaled {
                true => Default::default(),
                false => sides.each_ref().map(|side| side.terms(node)),
            };
            Scoring::change(
                measure,
                [(&sides[0].scoring, &old.totals), (&sides[1].scoring, &new.totals)],
                terms,
            )
        }
    };
    ScoreChange { node: node.to_owned(), before, after, change }
}

/// Whether `outer` has every edge of `inner`, and none of them longer.
fn is_within(inner: &Graph, outer: &Graph) -> bool {
    let length = |graph: &Graph, u, v| {
        let (u, v) = graph.labels.find(u).zip(graph.labels.find(v))?;
        graph.topology.contains(u, v).then(|| graph.lengths().map_or(1, |it| it.of(u, v)))
    };
    inner.is_directed() == outer.is_directed()
        && inner
            .edges()
            .all(|(u, v)| length(outer, u, v).is_some_and(|it| Some(it) <= length(inner, u, v)))
}
