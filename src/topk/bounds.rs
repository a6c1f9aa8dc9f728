//! An upper bound on the gain of every node, and the best of them among bounded nodes.

use std::cmp::Ordering;

use crate::model::graph::Arcs;
use crate::model::labels::{Labels, NodeId};
use crate::score::FixedScore;

/// Above every gain, with room for sums.
pub(crate) const UNBOUNDED: FixedScore = FixedScore::MAX / 4;

const NO_FRONT: Threshold = Threshold::at(FixedScore::MAX / 2);

/// How many bounded nodes stay in the front when too many are close to the threshold.
const SHORTLIST: usize = 512;

/// A place in the order of gains. Without a node, it yields to every equal gain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Threshold {
    pub(crate) gain: FixedScore,
    pub(crate) node: Option<NodeId>,
}

impl Threshold {
    /// Lets every node pass: fewer nodes are known than there are places.
    pub(crate) const OPEN: Self = Self::at(-UNBOUNDED);

    pub(crate) const fn at(gain: FixedScore) -> Self {
        Self { gain, node: None }
    }

    /// Whether `node` with this gain could come before the threshold.
    #[inline]
    pub(crate) fn admits(self, gain: FixedScore, node: NodeId, labels: &Labels) -> bool {
        gain > self.gain
            || gain == self.gain && self.node.is_none_or(|own| labels.order(node, own).is_lt())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    /// Each node's bound, less `slack`.
    own: Vec<FixedScore>,
    /// What has been added to every bound at once.
    slack: FixedScore,
    /// Members of the group, and entries of the exact set. The other nodes with an edge to follow
    /// are the bounded nodes.
    exempt: Vec<bool>,
    /// No bounded node's own bound comes before this. `None` while there is no bounded node.
    ceiling: Option<Threshold>,
    /// Every bounded node whose own bound comes before `front_end`, so that most checks are
    /// answered without reading all bounds. It may hold repeats and others.
    front: Vec<NodeId>,
    front_end: Threshold,
}

impl Bounds {
    pub(crate) const BYTES_PER_NODE: usize = size_of::<FixedScore>() + 1;

    pub(crate) fn new(own: Vec<FixedScore>) -> Self {
        let (exempt, ceiling) = (vec![false; own.len()], Some(Threshold::at(UNBOUNDED)));
        Self { own, slack: 0, exempt, ceiling, front: Vec::new(), front_end: NO_FRONT }
    }

    pub(crate) fn unbounded(slots: usize) -> Self {
        Self::new(vec![UNBOUNDED; slots])
    }

    /// Adds nodes that have no edges.
    pub(crate) fn grow(&mut self, slots: usize) {
        self.own.resize(slots, UNBOUNDED);
        self.exempt.resize(slots, false);
    }

    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> FixedScore {
        self.own[node as usize] + self.slack
    }

    /// Takes a new bound if it is lower.
    #[inline]
    pub(crate) fn lower(&mut self, node: NodeId, bound: FixedScore) {
        let own = &mut self.own[node as usize];
        *own = (bound - self.slack).min(*own);
    }

    /// Takes a new bound even if it is higher.
    #[inline]
    pub(crate) fn set(&mut self, node: NodeId, bound: FixedScore, labels: &Labels) {
        let own = bound - self.slack;
        self.own[node as usize] = own;
        self.note_rise(own, node, labels);
    }

    #[inline]
    fn note_rise(&mut self, own: FixedScore, node: NodeId, labels: &Labels) {
        if !self.exempt[node as usize] {
            self.lift_ceiling(own, node, labels);
            if self.front_end.admits(own, node, labels) {
                self.front.push(node);
                if self.front.len() > 2 * self.longest_front() {
                    self.front.clear();
                    self.front_end = NO_FRONT;
                }
            }
        }
    }

    fn longest_front(&self) -> usize {
        self.own.len() / 4
    }

    #[inline]
    fn lift_ceiling(&mut self, own: FixedScore, node: NodeId, labels: &Labels) {
        let lifts = self.ceiling.is_none_or(|ceiling| match ceiling.node {
            Some(_) => ceiling.admits(own, node, labels),
            None => own > ceiling.gain,
        });
        if lifts {
            self.ceiling = Some(Threshold { gain: own, node: Some(node) });
        }
    }

    #[inline]
    pub(crate) fn raise(&mut self, node: NodeId, rise: FixedScore, labels: &Labels) {
        self.set(node, self.of(node) + rise, labels);
    }

    /// Raises distinct nodes. The first pass has no branch, so its cache misses overlap.
    #[inline]
    pub(crate) fn raise_each(
        &mut self,
        nodes: impl Iterator<Item = NodeId> + Clone,
        rise: FixedScore,
        labels: &Labels,
    ) {
        nodes.clone().for_each(|node| self.own[node as usize] += rise);
        nodes.for_each(|node| self.note_rise(self.own[node as usize], node, labels));
    }

    /// Moves every bound, up or down.
    pub(crate) fn shift_all(&mut self, by: FixedScore) {
        self.slack += by;
    }

    #[inline]
    pub(crate) fn is_exempt(&self, node: NodeId) -> bool {
        self.exempt[node as usize]
    }

    pub(crate) fn exempt(&mut self, node: NodeId) {
        self.exempt[node as usize] = true;
    }

    /// Takes back the exemption of a node that has no edge.
    pub(crate) fn end_exemption(&mut self, node: NodeId) {
        self.exempt[node as usize] = false;
    }

    /// Makes an entry a bounded node again, with this bound.
    pub(crate) fn reinstate(&mut self, node: NodeId, bound: FixedScore, labels: &Labels) {
        self.exempt[node as usize] = false;
        self.set(node, bound, labels);
    }

    /// Stops relying on the label of a node whose id may be given to another.
    pub(crate) fn forget_label(&mut self, node: NodeId) {
        if let Some(ceiling) = self.ceiling.as_mut().filter(|ceiling| ceiling.node == Some(node)) {
            ceiling.node = None;
        }
        if self.front_end.node == Some(node) {
            self.front_end = Threshold::at(self.front_end.gain + 1);
        }
    }

    /// False only if every node with an edge to follow is exempt.
    pub(crate) fn has_bounded_nodes(&self) -> bool {
        self.ceiling.is_some()
    }

    /// Whether some bounded node may come before `threshold`.
    #[inline]
    pub(crate) fn may_reach(&self, threshold: Threshold, labels: &Labels) -> bool {
        self.ceiling.is_some_and(|Threshold { gain, node }| match node {
            Some(node) => threshold.admits(gain + self.slack, node, labels),
            None => gain + self.slack >= threshold.gain,
        })
    }

    /// Whether the front holds every bounded node that may come before `threshold`.
    pub(crate) fn front_covers(&self, threshold: Threshold, labels: &Labels) -> bool {
        let (own, end) = (threshold.gain - self.slack, self.front_end);
        match (threshold.node, end.node) {
            (_, None) => own >= end.gain,
            (None, Some(_)) => own > end.gain,
            (Some(node), Some(last)) => {
                node == last && own == end.gain || end.admits(own, node, labels)
            }
        }
    }

    /// The front in order, if it was cut short among equal bounds.
    pub(crate) fn tied_front(&self, arcs: Arcs<'_>, labels: &Labels) -> Option<Vec<NodeId>> {
        self.front_end.node?;
        let mut nodes = self.front_from(Threshold::OPEN.gain, arcs);
        nodes.sort_by(|&a, &b| self.order(a, b, labels));
        Some(nodes)
    }

    /// The bounded nodes whose bound is at least `floor`.
    pub(crate) fn bounded_nodes_from(
        &self,
        floor: FixedScore,
        arcs: Arcs<'_>,
        labels: &Labels,
    ) -> Vec<NodeId> {
        if self.front_covers(Threshold::at(floor), labels) {
            return self.front_from(floor, arcs);
        }
        let floor = floor - self.slack;
        let high = (0..).zip(&self.own).filter(|&(_, &own)| own >= floor).map(|(node, _)| node);
        high.filter(|&node| self.is_bounded_node(node, arcs)).collect()
    }

    /// Those bounded nodes of the front whose bound is at least `floor`.
    pub(crate) fn front_from(&self, floor: FixedScore, arcs: Arcs<'_>) -> Vec<NodeId> {
        let high = self.front.iter().copied().filter(|&node| self.of(node) >= floor);
        let mut nodes: Vec<_> = high.filter(|&node| self.is_bounded_node(node, arcs)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    #[inline]
    pub(crate) fn is_bounded_node(&self, node: NodeId, arcs: Arcs<'_>) -> bool {
        !self.exempt[node as usize] && arcs.forward.degree(node) > 0
    }

    /// Brings the ceiling below `threshold` if no bounded node is above. If that takes reading all
    /// bounds, those from `near` up become the front. Returns the work done.
    pub(crate) fn measure_ceiling(
        &mut self,
        threshold: Threshold,
        near: FixedScore,
        arcs: Arcs<'_>,
        labels: &Labels,
    ) -> u64 {
        let mut work = 4 * self.front.len();
        if self.front_covers(threshold, labels) {
            self.front = self.front_from(self.front_end.gain + self.slack, arcs);
            self.front.retain(|&node| self.front_end.admits(self.own[node as usize], node, labels));
        } else {
            work = self.own.len();
            self.front = self.bounded_nodes_from(near, arcs, labels);
            self.front_end = Threshold::at(near - self.slack);
        }
        let tied = self.front.iter().filter(|&&node| self.of(node) == threshold.gain).count();
        if self.front.len() > self.longest_front() || tied > SHORTLIST {
            work += 4 * self.front.len();
            self.shorten_front(labels);
        }
        self.ceiling = match self.front_end {
            Threshold { node: Some(_), .. } => Some(self.front_end),
            Threshold { gain, .. } => {
                (gain + self.slack > Threshold::OPEN.gain).then_some(Threshold::at(gain - 1))
            }
        };
        for at in 0..self.front.len() {
            self.lift_ceiling(self.own[self.front[at] as usize], self.front[at], labels);
        }
        work as u64
    }

    /// Reads all bounds for a new front that ends in a tie. Returns the work done.
    pub(crate) fn renew_front(&mut self, arcs: Arcs<'_>, labels: &Labels) -> u64 {
        let tied = std::mem::replace(&mut self.front_end, NO_FRONT).gain + self.slack;
        self.measure_ceiling(Threshold::at(tied), tied, arcs, labels)
    }

    fn shorten_front(&mut self, labels: &Labels) {
        let (mut front, kept) =
            (std::mem::take(&mut self.front), SHORTLIST.min(self.longest_front()));
        let (_, &mut last, _) =
            front.select_nth_unstable_by(kept, |&a, &b| self.order(a, b, labels));
        self.front_end = Threshold { gain: self.own[last as usize], node: Some(last) };
        front.truncate(kept + 1);
        self.front = front;
    }

    /// Whether the front holds this bounded node if it must.
    #[cfg(test)]
    pub(crate) fn lists(&self, node: NodeId, labels: &Labels) -> bool {
        !self.front_end.admits(self.own[node as usize], node, labels) || self.front.contains(&node)
    }

    /// Higher bounds first, then smaller labels.
    #[inline]
    pub(crate) fn order(&self, a: NodeId, b: NodeId, labels: &Labels) -> Ordering {
        self.own[b as usize].cmp(&self.own[a as usize]).then_with(|| labels.order(a, b))
    }
}
