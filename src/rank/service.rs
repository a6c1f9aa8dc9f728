//! Which member of a group is nearest to each target, and what that adds up to.

use crate::measure::{by_label, to_decimal};
use crate::model::answer::Goal;
use crate::model::decimal::Decimal;
use crate::model::graph::{Graph, Length};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::service::{Assignment, Service};
use crate::score::{Fraction, Scoring, Totals};
use crate::search::weighted::{Dijkstra, Network};

pub(super) fn service(
    graph: &Graph,
    members: &[NodeId],
    goal: &Goal,
    with_assignments: bool,
    monitor: &Monitor,
) -> Service {
    let scoring = Scoring::new(goal, graph.lengths(), graph.node_count());
    let nearest = nearest_members(graph, members, goal, monitor);
    let targets = || graph.ids().filter(|&node| scoring.demand(node) > 0);
    let reached =
        || targets().filter_map(|node| Some((nearest[node as usize]?.1, scoring.demand(node))));
    let totals: Totals = reached().collect();

    let decimals = goal.demands.as_ref().map_or(0, |demands| demands.decimals);
    let demand = |units| Decimal::new(units, -i16::from(decimals));
    let per_length = 10u128.pow(graph.lengths().map_or(0, |lengths| lengths.decimals().into()));
    let mean = Fraction::new(totals.farness.exact(), totals.reach()).scaled(1, per_length);
    let assignment = |node: NodeId| Assignment {
        node: graph.name(node).to_owned(),
        nearest: nearest[node as usize]
            .map(|(member, distance)| (graph.name(member).to_owned(), to_decimal(graph, distance))),
        demand: demand(scoring.demand(node)),
    };
    let listed = if with_assignments { by_label(graph) } else { Vec::new() };
    Service {
        served: demand(totals.reach()),
        unserved: demand(scoring.total - totals.reach()),
        mean_distance: (totals.reach() > 0).then(|| mean.nearest()),
        max_distance: reached().map(|(distance, _)| distance).max().map(|it| to_decimal(graph, it)),
        assignments: listed
            .into_iter()
            .filter(|&node| scoring.demand(node) > 0)
            .map(assignment)
            .collect(),
    }
}

/// A later member takes a node only by being strictly nearer.
fn nearest_members(
    graph: &Graph,
    members: &[NodeId],
    goal: &Goal,
    monitor: &Monitor,
) -> Vec<Option<(NodeId, Length)>> {
    let network = Network::new(graph.arcs(), graph.lengths(), goal.direction);
    let (mut nearest, mut dijkstra) = (vec![None; graph.node_count()], Dijkstra::default());
    for &member in members {
        let is_nearer =
            |node: NodeId, distance| nearest[node as usize].is_none_or(|(_, best)| distance < best);
        dijkstra.start(network.forward(), [(member, 0)], goal.cutoff);
        dijkstra.finish(network.forward(), is_nearer, monitor);
        dijkstra
            .settled()
            .iter()
            .for_each(|to| nearest[to.node as usize] = Some((member, to.distance)));
    }
    nearest
}
