//! The nodes that add the most to a set of members, and the proof that no other node does.
//!
//! With no members this is the ranking. Each round of the greedy group is a selection for one
//! place.

use std::ops::Range;

use super::batch::SourceBatch;
use super::pruner::{Pruner, ThresholdSource};
use super::{Bounds, Entry, ExactSet, Levels, Searcher, Threshold};
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::score::{Decay, FixedScore};
use crate::search::{RepairScratch, Row};

/// Bounds within this share of the threshold are listed apart. Gains in a group's later rounds move
/// far more.
const FRONT_OF_SCORES: f64 = 0.015;
const FRONT_OF_GAINS: f64 = 0.25;

/// One state of a graph, seen in the direction that distances run.
#[derive(Clone, Copy)]
pub(crate) struct GraphView<'a> {
    pub(crate) arcs: Arcs<'a>,
    pub(crate) labels: &'a Labels,
    pub(crate) monitor: &'a Monitor,
}

/// All that a gain depends on.
#[derive(Clone, Copy)]
pub(crate) struct GainContext<'a> {
    pub(crate) arcs: Arcs<'a>,
    pub(crate) labels: &'a Labels,
    pub(crate) monitor: &'a Monitor,
    pub(crate) decay: Decay,
    /// The levels from the members, if there are any.
    pub(crate) base: Option<&'a Row>,
}

impl<'a> GraphView<'a> {
    pub(crate) fn of(graph: &'a Graph, direction: Direction, monitor: &'a Monitor) -> Self {
        Self { arcs: graph.arcs().towards(direction), labels: &graph.labels, monitor }
    }

    pub(crate) fn gain_context(self, decay: Decay, base: Option<&'a Row>) -> GainContext<'a> {
        GainContext { arcs: self.arcs, labels: self.labels, monitor: self.monitor, decay, base }
    }
}

impl GainContext<'_> {
    pub(super) fn base_score(self) -> FixedScore {
        self.base.map_or(0, |base| self.decay.interval(base.sizes()).upper)
    }

    pub(super) fn row(self, sources: &[NodeId], scratch: &mut RepairScratch) -> Row {
        let mut row = self.base.cloned().unwrap_or_else(|| Row::unreached(self.arcs.slots()));
        row.search_from(self.arcs, sources, scratch, self.monitor);
        scratch.nodes_moved += self.arcs.slots() as u64 / 64;
        row
    }

    /// With no members, a bound on one node's gain that is below `enough` or exact.
    pub(crate) fn bound_alone(
        self,
        node: NodeId,
        enough: FixedScore,
        searcher: &mut Searcher,
    ) -> FixedScore {
        let (nodes, reach) = (vec![node], vec![self.arcs.slots() as u32]);
        searcher.probe(self, &SourceBatch::new(nodes, reach, enough), enough).bound
    }

    /// Brings each bound in `range` below its start or down to the exact gain, unless that takes
    /// more than `work`, or leaves far more nodes in it than `exact_set` could give rows.
    pub(crate) fn tighten(
        self,
        bounds: &mut Bounds,
        range: Range<FixedScore>,
        reserve: f64,
        exact_set: &ExactSet,
        searcher: &mut Searcher,
        work: u64,
    ) -> bool {
        let in_range = |&node: &NodeId| {
            range.contains(&bounds.of(node)) && self.base.is_none_or(|base| base.level(node) > 0)
        };
        let unresolved = (0..self.arcs.slots() as NodeId).filter(in_range).collect();
        let deadline = searcher.work().saturating_add(work);
        let mut pruner = Pruner::new(self, searcher, bounds, ThresholdSource::Fixed(range.start))
            .shaped_like(exact_set.entries.first().map_or(&[], Entry::sizes));
        (pruner.deadline, pruner.reserve) = (deadline, reserve);
        pruner.most_passing = exact_set.most_rows().saturating_mul(2).saturating_add(2048);
        pruner.run(unresolved)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TopK {
    pub(crate) decay: Decay,
    /// In the order of their ids.
    pub(crate) members: Vec<NodeId>,
    pub(crate) base: Option<Row>,
    pub(crate) base_score: FixedScore,
    pub(crate) bounds: Bounds,
    pub(crate) exact_set: ExactSet,
}

impl TopK {
    /// A selection for at least one place, with nothing known yet.
    pub(crate) fn new(decay: Decay, places: usize, slots: usize) -> Self {
        let (bounds, exact_set) = (Bounds::unbounded(slots), ExactSet::new(places));
        Self { decay, members: Vec::new(), base: None, base_score: 0, bounds, exact_set }
    }

    /// The selection for one place beside these members.
    pub(crate) fn beside(
        decay: Decay,
        members: &[NodeId],
        view: GraphView<'_>,
        searcher: &mut Searcher,
    ) -> Self {
        let mut top_k = Self::new(decay, 1, view.arcs.slots());
        if !members.is_empty() {
            let row = searcher.row(view.gain_context(decay, None), members);
            top_k.add_members(members, row);
        }
        top_k
    }

    fn add_members(&mut self, members: &[NodeId], row: Row) {
        members.iter().for_each(|&member| self.bounds.exempt(member));
        self.members.extend(members);
        self.members.sort_unstable();
        self.base_score = self.decay.interval(row.sizes()).upper;
        self.base = Some(row);
    }

    /// Lets go of the members that have no edge. That changes no other node's gain.
    pub(crate) fn shed_isolated(&mut self, arcs: Arcs<'_>) {
        let Some(base) = &mut self.base else { return };
        for member in self.members.extract_if(.., |&mut member| arcs.is_isolated(member)) {
            self.bounds.end_exemption(member);
            base.drop_isolated(member);
            self.base_score -= self.decay.of(1, 0);
            for entry in &mut self.exact_set.entries {
                entry.value.upper -= self.decay.of(1, 0);
                match &mut entry.levels {
                    Levels::Counted(sizes) | Levels::Leaf(sizes) => sizes[0] -= 1,
                    Levels::Cached(row) => row.drop_isolated(member),
                }
            }
        }
    }

    #[inline]
    pub(crate) fn threshold(&self) -> Threshold {
        self.exact_set.threshold(self.base_score)
    }

    pub(crate) fn winner(&self) -> Option<&Entry> {
        self.exact_set.entries.first()
    }

    /// At least the gain of `node`, which has an edge to follow and is no member.
    pub(crate) fn bound_of(&self, node: NodeId) -> FixedScore {
        let entries = if self.bounds.is_exempt(node) { &self.exact_set.entries[..] } else { &[] };
        let entry = entries.iter().find(|entry| entry.node == node);
        entry.map_or(self.bounds.of(node), |entry| entry.value.upper - self.base_score)
    }

    /// Whether the bounds leave it open that a bounded node wins a place. The exact set must be
    /// sorted.
    #[inline]
    pub(crate) fn is_unresolved(&self, labels: &Labels) -> bool {
        self.bounds.may_reach(self.threshold(), labels)
    }

    /// Searches until the exact set holds the true winners, and leaves the bounds that it touches a
    /// share `reserve` below the last of them.
    pub(crate) fn settle(&mut self, view: GraphView<'_>, searcher: &mut Searcher, reserve: f64) {
        let context = view.gain_context(self.decay, self.base.as_ref());
        let mut pruner = Pruner::new(
            context,
            searcher,
            &mut self.bounds,
            ThresholdSource::LastPlace(&mut self.exact_set),
        );
        pruner.reserve = reserve;
        pruner.resolve_all();
        searcher.note_settled(view.monitor);
    }

    /// Lowers the ceiling to the greatest bound, so that `is_unresolved` gives no false alarm.
    pub(crate) fn measure_ceiling(&mut self, view: GraphView<'_>, searcher: &mut Searcher) {
        let (threshold, share) =
            (self.threshold(), if self.base.is_some() { FRONT_OF_GAINS } else { FRONT_OF_SCORES });
        let near = threshold.gain
            - if threshold == Threshold::OPEN {
                0
            } else {
                self.decay.share(threshold.gain, share)
            };
        searcher.searched += self.bounds.measure_ceiling(threshold, near, view.arcs, view.labels);
    }

    /// Takes over the bounds of an earlier round on the same graph where they are lower.
    pub(crate) fn inherit_bounds(&mut self, earlier: &Self, arcs: Arcs<'_>) {
        for node in 0..arcs.slots() as NodeId {
            if self.bounds.is_bounded_node(node, arcs) {
                self.bounds.lower(node, earlier.bound_of(node));
            }
        }
    }

    /// The next round, in which the winner of this one is a member.
    ///
    /// More members leave a node less to add, so the bounds carry over.
    pub(crate) fn next_round(&self, view: GraphView<'_>, searcher: &mut Searcher) -> Option<Self> {
        let winner = self.winner()?;
        let context = view.gain_context(self.decay, self.base.as_ref());
        let row = winner.row().cloned().unwrap_or_else(|| searcher.row(context, &[winner.node]));
        let mut next = Self {
            members: self.members.clone(),
            base: None,
            bounds: self.bounds.clone(),
            exact_set: ExactSet::new(1),
            ..*self
        };
        for entry in &self.exact_set.entries[1..] {
            next.bounds.reinstate(entry.node, entry.value.upper - self.base_score, view.labels);
        }
        next.add_members(&[winner.node], row);
        searcher.searched += view.arcs.slots() as u64;
        Some(next)
    }
}
