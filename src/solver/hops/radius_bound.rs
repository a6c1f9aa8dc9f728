//! Live bounds that an insertion raises only near its ends.
//!
//! Where the best nodes have almost all others within a small radius, little is lost by supposing
//! that every node outside that radius lies just beyond it. A bound of that kind changes only when
//! a new edge is within the radius, so no search has to find all that the edge brings closer.

use super::EdgeChange;
use super::bound_editor::BoundEditor;
use super::dynamic::RowBudget;
use super::reach_count::ReachCount;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::score::{Decay, FixedScore};
use crate::search::Ball;
use crate::topk::{Bounds, Entry, GraphView, Threshold, TopK};

const RADII: std::ops::RangeInclusive<u32> = 2..=4;

/// The most that the supposition may add to the last winner's score, as a share of it. The
/// greatest radius is costly to keep up, and must do with less.
const MOST_EXCESS: f64 = 0.04;

/// How many nodes beside the winners may need rows because of it.
const MOST_EXTRA_ROWS: usize = 48;

/// Up to this many unresolved nodes are searched one by one.
const FEW: usize = 16;

/// How far below the threshold bounds are pushed, as a share of it.
const MARGIN: f64 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct RadiusBound {
    radius: u32,
    reach: ReachCount,
    /// The score of a node that has all that it can reach just beyond the radius.
    least_score: FixedScore,
    work_limit: u64,
}

impl RadiusBound {
    /// Replaces the bounds of a settled ranking, if some radius suits it and that takes no more
    /// than `work_limit`. `forced_radius` is for tests.
    pub(super) fn open(
        editor: &mut BoundEditor<'_>,
        work_limit: u64,
        forced_radius: Option<u32>,
    ) -> Option<Self> {
        let (exact_set, arcs) = (&editor.dynamic.top_k.exact_set, editor.topology.arcs());
        let last = exact_set.entries.get(exact_set.places - 1)?;
        let reach = ReachCount::new(arcs);
        let with = |radius| Self {
            radius,
            reach,
            least_score: Decay::HARMONIC.of(reach.most(exact_set), radius + 1),
            work_limit,
        };
        let radius_bound = forced_radius
            .map(with)
            .or_else(|| RADII.map(with).find(|radius_bound| radius_bound.suits(last)))?;
        let (mut bounds, threshold) =
            (Bounds::unbounded(arcs.slots()), exact_set.threshold(0).gain);
        let (nodes, most_rows) = (0..arcs.slots() as NodeId, exact_set.places + MOST_EXTRA_ROWS);
        let holds = radius_bound.tighten(editor, &mut bounds)
            && nodes.filter(|&node| bounds.of(node) >= threshold).count() <= most_rows;
        holds.then(|| {
            editor.adopt_bounds(bounds, editor.below_threshold(MARGIN));
            radius_bound
        })
    }

    fn suits(&self, last: &Entry) -> bool {
        let supposed =
            self.least_score + Decay::HARMONIC.within(self.radius).interval(last.sizes()).upper;
        let share = if self.radius < *RADII.end() { MOST_EXCESS } else { MOST_EXCESS / 4.0 };
        supposed - last.value.upper <= Decay::HARMONIC.share(last.value.upper, share)
    }

    fn tighten(&self, editor: &mut BoundEditor<'_>, bounds: &mut Bounds) -> bool {
        let range = editor.below_threshold(MARGIN) - self.least_score..FixedScore::MAX;
        bounds.shift_all(-self.least_score);
        let done = range.start > 0
            && editor.tighten_now(
                Decay::HARMONIC.within(self.radius),
                bounds,
                range,
                0.0,
                self.work_limit,
            );
        bounds.shift_all(self.least_score);
        done
    }

    /// Gives a row to each bounded node that may pass the threshold, if at most `rows` more are
    /// needed.
    pub(super) fn promote(&self, editor: &mut BoundEditor<'_>, rows: usize) -> bool {
        let TopK { bounds, exact_set, .. } = &mut editor.dynamic.top_k;
        let room = (exact_set.places + MOST_EXTRA_ROWS).saturating_sub(exact_set.entries.len());
        if exact_set.threshold(0) == Threshold::OPEN {
            return false;
        }
        let (threshold, mut bounds) =
            (exact_set.threshold(0), std::mem::replace(bounds, Bounds::unbounded(0)));
        let view = GraphView {
            arcs: editor.topology.arcs(),
            labels: editor.labels,
            monitor: editor.monitor,
        };
        let unresolved = bounds.bounded_nodes_from(threshold.gain, view.arcs, view.labels);
        let tightened = if unresolved.len() <= FEW {
            let (context, enough) = (
                view.gain_context(Decay::HARMONIC.within(self.radius), None),
                editor.below_threshold(MARGIN) - self.least_score,
            );
            for node in unresolved {
                bounds.lower(
                    node,
                    self.least_score + context.bound_alone(node, enough, editor.searcher),
                );
            }
            true
        } else {
            self.tighten(editor, &mut bounds)
        };
        editor.dynamic.top_k.bounds = bounds;
        let mut row_budget = RowBudget { rows: rows.min(room), work: self.work_limit };
        let promoted = tightened && editor.give_rows(Threshold::OPEN.gain, &mut row_budget);
        editor.measure_ceiling();
        promoted
    }

    /// Raises the bounds for a change that `view` already has, and returns the work done.
    pub(super) fn follow(
        &mut self,
        change: EdgeChange,
        top_k: &mut TopK,
        view: GraphView<'_>,
        ball: &mut Ball,
    ) -> u64 {
        let (EdgeChange { source, target, inserted }, arcs) = (change, view.arcs);
        let ways = &[(source, target), (target, source)][..if arcs.directed { 1 } else { 2 }];
        self.reach.follow(change, arcs);
        let least_score = Decay::HARMONIC.of(self.reach.most(&top_k.exact_set), self.radius + 1);
        top_k.bounds.shift_all(least_score - std::mem::replace(&mut self.least_score, least_score));
        if !inserted {
            return 0;
        }
        for &(tail, _) in ways.iter().filter(|&&(tail, _)| arcs.forward.degree(tail) == 1) {
            top_k.bounds.set(tail, self.least_score, view.labels);
        }
        let mut work = 0;
        for &(tail, head) in ways {
            let sizes = self.sizes_around(head, arcs, ball, &mut work);
            self.raise(top_k, tail, &sizes, view, ball, &mut work);
        }
        view.monitor.count(0, work);
        work
    }

    /// At least the number of nodes at each distance from `head` below the radius.
    fn sizes_around(
        &self,
        head: NodeId,
        arcs: Arcs<'_>,
        ball: &mut Ball,
        work: &mut u64,
    ) -> Vec<u32> {
        ball.start(arcs, &[head]);
        let mut sizes = vec![1];
        while ball.radius() + 2 < self.radius {
            *work += ball.step_cost(arcs) as u64;
            sizes.push(ball.step(arcs, None));
        }
        sizes.push(ball.fan_out(arcs).min(arcs.slots() as u32));
        sizes
    }

    /// Raises the nodes before `tail` as if all of `sizes` were new to them.
    fn raise(
        &self,
        top_k: &mut TopK,
        tail: NodeId,
        sizes: &[u32],
        view: GraphView<'_>,
        ball: &mut Ball,
        work: &mut u64,
    ) {
        let (decay, backward) = (Decay::HARMONIC.within(self.radius), view.arcs.reversed());
        let rise = |steps: u32| -> FixedScore {
            (steps + 1..).zip(sizes).map(|(level, &size)| decay.of(size, level)).sum()
        };
        // Raising all bounds by the margin costs a search. A smaller rise costs its share of that,
        // and is given to all unless finding and raising the nodes that it is for costs less.
        let last = top_k.exact_set.winners().last();
        let margin = last.map_or(0, |last| decay.share(last.value.upper, MARGIN));
        let tolerance = |work: usize| {
            margin * (24 * work) as FixedScore / FixedScore::from(self.work_limit.max(1))
        };
        ball.start(backward, &[tail]);
        let mut ends = vec![1];
        while ball.radius() + 1 < self.radius
            && rise(ball.radius() + 1) > tolerance(ball.step_cost(backward))
        {
            *work += ball.step_cost(backward) as u64;
            ball.step(backward, None);
            ends.push(ball.nodes().len());
        }
        let (beyond, mut start) = (rise(ball.radius() + 1), 0);
        top_k.bounds.shift_all(beyond);
        for (steps, end) in (0..).zip(ends) {
            let nodes = &ball.nodes()[std::mem::replace(&mut start, end)..end];
            top_k.bounds.raise_each(nodes.iter().copied(), rise(steps) - beyond, view.labels);
        }
        *work += 4 * start as u64;
    }
}
