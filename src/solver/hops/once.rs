//! The answer for one graph that will not change.

use super::winners::Winners;
use crate::model::answer::{Answer, Goal};
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::score::Decay;
use crate::topk::{GraphView, Searcher, TopK};

/// Uses the current rayon pool, and tells `monitor` its progress.
pub(crate) fn answer(graph: &Graph, goal: &Goal, monitor: &Monitor) -> Answer {
    let (view, nodes) = (GraphView::of(graph, goal.direction, monitor), graph.node_count() as u64);
    let (mut searcher, mut answer) =
        (Searcher::for_one_answer(goal.selections()), Answer::default());
    let row = |&node| searcher.row(view.gain_context(Decay::HARMONIC, None), &[node]);
    let tracked: Vec<_> = goal.tracked.iter().map(row).collect();
    let mut settled = |decay, places| {
        let mut top_k = TopK::new(decay, places, graph.node_count());
        top_k.settle(view, &mut searcher, 0.0);
        top_k
    };
    let ranking = goal.ranking_places().map(|places| settled(Decay::HARMONIC, places));
    let closest = goal.has_own_first_round().then(|| settled(Decay::new(goal.objective), 1));
    let rounds = closest.as_ref().or(ranking.as_ref()).filter(|_| goal.group > 0).into_iter();
    let winners_of = Winners { goal, ranking: ranking.as_ref(), rounds };
    winners_of.write(&mut answer, &tracked, nodes, view, &mut searcher);
    searcher.end_progress(monitor);
    answer
}
