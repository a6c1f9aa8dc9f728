//! The set of nodes that is together closest to all others.
//!
//! A group's distance to a node is that of its nearest member. The greedy group adds, round by
//! round, the node that gives the best [`Objective`], and a tie goes to the smaller label. Greedy
//! is a heuristic: another group of that size can be better. Each round costs at most one top-k
//! search, and later rounds far less, since a search stops where the members are nearer.
//!
//! ```
//! use nearmost::{Direction, Graph, Monitor, Objective, group};
//!
//! let edges = [("a", "b"), ("a", "c"), ("a", "m"), ("m", "x"), ("x", "y"), ("x", "z")];
//! let (graph, monitor) = (Graph::undirected(edges), Monitor::new());
//! let greedy = group::greedy(&graph, 2, Objective::Closeness, Direction::Out, &monitor);
//! assert_eq!(greedy.nodes(), ["m", "a"]);
//! let better = group::refine(&graph, 2, Objective::Closeness, Direction::Out, &monitor);
//! assert_eq!(better.nodes(), ["a", "x"]);
//! let named = group::score(&graph, &["x", "a"], Objective::Closeness, Direction::Out)?;
//! assert_eq!(named.score(), better.score());
//! # Ok::<(), nearmost::Error>(())
//! ```

mod scorer;
mod swaps;
pub(crate) mod weighted;

pub(crate) use scorer::GroupScorer;

use crate::model::answer::{Goal, GroupAnswer};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Group;
use crate::model::settings::{Direction, Objective};
use crate::score::Decay;
use crate::search::{RepairScratch, Row};
use crate::topk::weighted::View;
use crate::topk::{GraphView, Searcher, TopK};

/// The greedy group of `size` nodes, or fewer if fewer nodes reach another.
pub fn greedy(
    graph: &Graph,
    size: usize,
    objective: Objective,
    direction: Direction,
    monitor: &Monitor,
) -> Group {
    let goal = Goal { group: size, objective, direction, ..Goal::default() };
    labelled(graph, monitor.cancellable(|| Ok(chosen(graph, &goal, monitor))).unwrap_or_default())
}

/// The greedy group, improved by swaps until no exchange of one member helps.
pub fn refine(
    graph: &Graph,
    size: usize,
    objective: Objective,
    direction: Direction,
    monitor: &Monitor,
) -> Group {
    let goal = Goal { group: size, objective, direction, ..Goal::default() };
    labelled(graph, monitor.cancellable(|| Ok(refined(graph, &goal, monitor))).unwrap_or_default())
}

/// The score of the group with these members, and what each adds to those before it.
///
/// Fails if a member is not in the graph or is named twice.
pub fn score(
    graph: &Graph,
    members: &[&str],
    objective: Objective,
    direction: Direction,
) -> Result<Group> {
    let mut ids = Vec::with_capacity(members.len());
    let mut named = vec![false; graph.node_count()];
    for member in members {
        let id = graph.require(member)?;
        if std::mem::replace(&mut named[id as usize], true) {
            return Err(Error::Invalid(format!("the group names {member:?} twice; name it once")));
        }
        ids.push(id);
    }
    let goal = Goal { objective, direction, ..Goal::default() };
    Ok(labelled(graph, scored(graph, &ids, &goal, &Monitor::new())))
}

fn labelled(graph: &Graph, GroupAnswer { nodes, gains, score }: GroupAnswer) -> Group {
    Group { nodes: nodes.iter().map(|&id| graph.name(id).to_owned()).collect(), gains, score }
}

fn chosen(graph: &Graph, goal: &Goal, monitor: &Monitor) -> GroupAnswer {
    if !goal.is_in_plain_hops(graph) {
        return View::with(graph, goal, monitor, |view| weighted::answer(goal, false, view));
    }
    let mut answer = GroupAnswer::default();
    if goal.group > 0 {
        let (view, mut searcher) =
            (GraphView::of(graph, goal.direction, monitor), Searcher::for_one_answer(goal.group));
        let mut first = TopK::new(Decay::new(goal.objective), 1, graph.node_count());
        first.settle(view, &mut searcher, 0.0);
        let mut scorer = GroupScorer::new(&mut answer, goal, graph.node_count() as u64);
        choose_from(&first, &mut scorer, view, &mut searcher);
        searcher.end_progress(monitor);
    }
    answer
}

/// Adds the winner of a settled round, and those of the later rounds until the group is full.
pub(crate) fn choose_from(
    first: &TopK,
    scorer: &mut GroupScorer<'_>,
    view: GraphView<'_>,
    searcher: &mut Searcher,
) {
    let mut later: Option<TopK> = None;
    while let Some(winner) = later.as_ref().unwrap_or(first).winner() {
        scorer.add(winner.node, winner.sizes());
        if scorer.is_full() {
            break;
        }
        later = later.as_ref().unwrap_or(first).next_round(view, searcher);
        later.iter_mut().for_each(|round| round.settle(view, searcher, 0.0));
    }
}

pub(crate) fn refined(graph: &Graph, goal: &Goal, monitor: &Monitor) -> GroupAnswer {
    let goal = &Goal { top: 0, tracked: Vec::new(), ..goal.clone() };
    if !goal.is_in_plain_hops(graph) {
        return View::with(graph, goal, monitor, |view| weighted::answer(goal, true, view));
    }
    let mut members = chosen(graph, goal, monitor).nodes;
    let view = GraphView::of(graph, goal.direction, monitor);
    // About two passes over the members settle them.
    let mut searcher = Searcher::for_one_answer(2 * members.len());
    swaps::improve(&mut members, Decay::new(goal.objective), view, &mut searcher);
    searcher.end_progress(monitor);
    scored(graph, &members, goal, monitor)
}

/// `members` must be distinct.
pub(crate) fn scored(
    graph: &Graph,
    members: &[NodeId],
    goal: &Goal,
    monitor: &Monitor,
) -> GroupAnswer {
    if graph.is_weighted() || goal.cutoff.is_some() || goal.demands.is_some() {
        return chosen(graph, &Goal { keep: members.to_vec(), group: 0, ..goal.clone() }, monitor);
    }
    let mut answer = GroupAnswer::default();
    let mut scorer = GroupScorer::new(&mut answer, goal, graph.node_count() as u64);
    let (mut row, mut scratch) = (Row::unreached(graph.node_count()), RepairScratch::default());
    for &member in members {
        row.add_sources(graph.arcs().towards(goal.direction), &[member], &mut scratch);
        scorer.add(member, row.sizes());
    }
    answer
}
