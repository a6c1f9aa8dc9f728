//! Chooses the searches that narrow the bounds, until the answer is certain.

use std::cmp::Reverse;

use super::bounds::EccentricityBounds;
use super::metric::Metric;
use super::{Extreme, Strategy};
use crate::measure::order::{by_degree, places};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;

/// Single searches between two checks of whether they still settle enough nodes.
const TRIAL: usize = 32;

/// The most nodes settled directly before single searches get another trial.
const MAX_BATCH: usize = 2048;

/// What must be certain in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    One(Extreme),
    AllFour,
    EveryNode,
}

pub(super) struct Refiner<'a, M: Metric> {
    pub(super) bounds: EccentricityBounds<'a, M>,
    /// The unpruned nodes whose bounds differ, by falling degree.
    open: Vec<NodeId>,
    /// Each node's place by falling degree.
    ranks: Vec<u32>,
    searched: Vec<bool>,
    strategy: Strategy,
    single_searches: usize,
    last_searched: NodeId,
}

impl<'a, M: Metric> Refiner<'a, M> {
    /// The graph must be (strongly) connected.
    pub(super) fn new(
        graph: &'a Graph,
        direction: Direction,
        metric: M,
        strategy: Strategy,
    ) -> Self {
        let bounds = EccentricityBounds::new(graph.arcs().towards(direction), metric);
        let mut open = by_degree(graph);
        let ranks = places(&open);
        open.retain(|&node| bounds.leaf_parent(node).is_none());
        let searched = vec![false; graph.node_count()];
        Self { bounds, open, ranks, searched, strategy, single_searches: 0, last_searched: 0 }
    }

    pub(super) fn decide(&mut self, question: Question, monitor: &Monitor) {
        let total = self.count_in_doubt(question);
        let report = |left: usize| monitor.progress((total - left) as u64, total as u64);
        let mut left = total;
        while left > 0 {
            let before = left;
            for _ in 0..TRIAL {
                let Some(node) = self.select(question).filter(|_| left > 0) else { return };
                self.bounds.search_from(node, &self.open);
                self.searched[node as usize] = true;
                self.single_searches += 1;
                self.last_searched = node;
                left = self.count_in_doubt(question);
                report(left);
            }
            if before - left < TRIAL * M::batch_advantage(self.bounds.radius_at_most) {
                let in_doubt =
                    self.open.iter().copied().filter(|&node| self.in_doubt(node, question));
                let batch: Vec<_> =
                    in_doubt.take(self.single_searches.saturating_mul(16).min(MAX_BATCH)).collect();
                self.bounds.settle(&batch);
                left = self.count_in_doubt(question);
                report(left);
            }
        }
    }

    /// Also forgets the nodes that are settled.
    fn count_in_doubt(&mut self, question: Question) -> usize {
        self.open.retain(|&node| self.bounds.of_kept(node).exact().is_none());
        self.open.iter().filter(|&&node| self.in_doubt(node, question)).count()
    }

    /// Whether the answer depends on the eccentricity of this open node.
    #[inline]
    fn in_doubt(&self, node: NodeId, question: Question) -> bool {
        let (lower, upper) = (self.bounds.of_kept(node).lower, self.bounds.with_leaves(node).upper);
        let EccentricityBounds { radius_at_most, diameter_at_least, .. } = self.bounds;
        match question {
            Question::One(Extreme::Radius) => lower < radius_at_most,
            Question::One(Extreme::Diameter) => upper > diameter_at_least,
            Question::One(Extreme::Center) => lower <= radius_at_most,
            Question::One(Extreme::Periphery) => upper >= diameter_at_least,
            Question::AllFour => lower <= radius_at_most || upper >= diameter_at_least,
            Question::EveryNode => true,
        }
    }

    /// The next node to search: one in doubt, or one that could move the far bound on the answer.
    fn select(&self, question: Question) -> Option<NodeId> {
        if self.single_searches == 0 {
            return self.open.first().copied();
        }
        let bounds = &self.bounds;
        let (lower, upper) = (|v| bounds.of_kept(v).lower, |v| bounds.with_leaves(v).upper);
        let (radius_at_least, diameter_at_most) = self
            .open
            .iter()
            .fold((bounds.radius_at_most, bounds.diameter_at_least), |(least, most), &node| {
                (least.min(lower(node)), most.max(upper(node)))
            });
        let half_up = |distance: M::Distance| distance - (distance >> 1);
        let helps = |node| match question {
            Question::One(Extreme::Radius | Extreme::Center) => {
                half_up(upper(node)) > radius_at_least
            }
            Question::One(Extreme::Diameter) => lower(node) < half_up(diameter_at_most),
            _ => lower(node) <= diameter_at_most >> 1,
        };
        let useful = self.open.iter().copied().filter(|&v| self.in_doubt(v, question) || helps(v));
        // `min_by_key` keeps the first of equals, which has the highest degree.
        match self.strategy {
            Strategy::Interchanging if self.single_searches.is_multiple_of(2) => {
                useful.min_by_key(|&v| lower(v))
            }
            Strategy::Interchanging => {
                self.far_from_last(question).or_else(|| useful.min_by_key(|&v| Reverse(upper(v))))
            }
            Strategy::Difference => {
                useful.min_by_key(|&v| Reverse(bounds.of_kept(v).upper - lower(v)))
            }
            Strategy::Farthest => useful.min_by_key(|&v| Reverse(bounds.metric.outward(v))),
        }
    }

    /// If the last search showed that its source is not in the center, a node farthest from it.
    /// A search from there often rules out many other candidates for the center too.
    fn far_from_last(&self, question: Question) -> Option<NodeId> {
        let depth = self.bounds.of_kept(self.last_searched).lower;
        let seeks_center =
            !matches!(question, Question::One(Extreme::Diameter | Extreme::Periphery));
        if !seeks_center || depth <= self.bounds.radius_at_most {
            return None;
        }
        let nodes = 0..self.ranks.len() as NodeId;
        let farthest = nodes.filter(|&node| self.bounds.metric.outward(node) == depth);
        let kept = farthest.map(|node| self.bounds.leaf_parent(node).unwrap_or(node));
        kept.filter(|&node| !self.searched[node as usize])
            .min_by_key(|&node| self.ranks[node as usize])
    }
}
