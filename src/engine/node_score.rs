//! The score of one node that nobody tracks.

use super::LiveGraph;
use crate::model::answer::{Demand, Goal};
use crate::model::error::{Error, Result};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::monitor::{Monitor, interruptible};
use crate::score::Scoring;
use crate::search::weighted::{Dijkstra, Network};
use crate::search::{Bfs, UNREACHED};

/// `None` if the node is absent.
pub(crate) fn node_score(
    live: &LiveGraph,
    goal: &Goal,
    label: &str,
    monitor: &Monitor,
) -> Result<Option<f64>> {
    let Some(node) = live.find(label) else { return Ok(None) };
    let mut scoring = Scoring::new(goal, live.lengths(), 0);
    scoring.total = live.present_demand().unwrap_or(live.node_count().into());
    let terms = interruptible(|| terms(live, goal, node, &scoring, monitor));
    let terms = terms.ok_or(Error::Cancelled)?.into_iter();
    Ok(Some(scoring.score(goal.measure, &terms.clone().collect(), || terms.collect())))
}

/// The demand at each distance from a node.
fn terms(
    live: &LiveGraph,
    goal: &Goal,
    node: NodeId,
    scoring: &Scoring,
    monitor: &Monitor,
) -> Vec<(Length, Demand)> {
    let arcs = live.topology.arcs();
    if live.lengths().is_some() {
        let (network, mut search) =
            (Network::new(arcs, live.lengths(), goal.direction), Dijkstra::default());
        search.run(network.forward(), &[node], goal.cutoff, monitor);
        return search.settled().iter().map(|to| (to.distance, scoring.demand(to.node))).collect();
    }
    let radius = goal.cutoff.and_then(|cutoff| cutoff.try_into().ok()).unwrap_or(UNREACHED);
    let mut search = Bfs::default();
    search.run_within(arcs.towards(goal.direction).forward, &[node], radius, monitor);
    let mut demands = search.order().iter().map(|&node| scoring.demand(node));
    let levels =
        search.level_sizes().iter().map(|&size| demands.by_ref().take(size as usize).sum());
    (0..).zip(levels).collect()
}
