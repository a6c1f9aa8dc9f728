//! The score that a node must reach to be ranked.

use std::cmp::Ordering;

use super::View;
use crate::model::labels::NodeId;
use crate::score::{Criterion, Falloff, Gain, Totals};
use crate::search::weighted::Word;

/// Puts bounds in the order of the scores that they bound.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    pub(super) view: View<'a>,
    pub(super) criterion: Criterion,
}

/// A key, and the node that has it if ties go by label.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threshold {
    pub(super) key: Gain,
    node: Option<NodeId>,
}

impl Threshold {
    /// While places are free.
    pub(super) const OPEN: Self = Self { key: Gain::LEAST, node: None };

    pub(super) fn is_open(self) -> bool {
        self.key == Gain::LEAST
    }

    pub(super) fn map(self, convert: impl FnOnce(Gain) -> Gain) -> Self {
        if self.is_open() { self } else { Self { key: convert(self.key), ..self } }
    }

    pub(super) fn max(self, other: Self) -> Self {
        if other.key > self.key { other } else { self }
    }
}

impl Keys<'_> {
    /// Whether scores are divided by the demand of the other nodes, and that differs.
    #[inline(always)]
    pub(super) fn has_divisors(self) -> bool {
        matches!(self.criterion, Criterion::HarmonicShare | Criterion::Closeness)
            && self.view.scoring.has_targets()
    }

    #[inline(always)]
    pub(super) fn of(self, node: NodeId, bound: Gain) -> Gain {
        if !self.has_divisors() {
            return bound;
        }
        let scoring = self.view.scoring;
        Gain { value: bound.value / scoring.outside(scoring.demand(node)).max(1).to_f64(), ..bound }
    }

    /// No more than the key of a node with these totals.
    pub(super) fn of_totals(self, node: NodeId, totals: &Totals) -> Gain {
        match totals.others {
            0 => Gain::NONE,
            _ => self.of(node, Gain::at_least(self.criterion, &Totals::default(), totals)),
        }
    }

    /// Whether a node with this bound is certain to stay below the threshold.
    #[inline(always)]
    pub(super) fn is_out(self, node: NodeId, bound: Gain, threshold: Threshold) -> bool {
        let (key, labels) = (self.of(node, bound), self.view.labels);
        key < threshold.key
            || threshold
                .node
                .is_some_and(|it| key == threshold.key && labels.order(node, it).is_gt())
    }

    /// The best first.
    pub(super) fn order(self, a: &(NodeId, Gain), b: &(NodeId, Gain)) -> Ordering {
        b.1.order(&a.1).then_with(|| self.view.labels.order(a.0, b.0))
    }

    /// Keeps the best `places` of these keys, and gives the last of them.
    pub(super) fn threshold(self, keys: &mut Vec<(NodeId, Gain)>, places: usize) -> Threshold {
        if keys.len() < places {
            return Threshold::OPEN;
        }
        let (node, key) = *keys.select_nth_unstable_by(places - 1, |a, b| self.order(a, b)).1;
        keys.truncate(places);
        let node = (self.criterion == Criterion::Reach).then_some(node);
        Threshold::OPEN.max(Threshold { key, node })
    }

    /// About `share` less. Many nodes may have the same reach, so that stays.
    pub(super) fn lowered(self, threshold: Threshold, share: f64) -> Threshold {
        threshold.map(|key| match Falloff::from(self.criterion) {
            Falloff::Inverse => key * (1.0 - share),
            _ => Gain { value: key.value * (1.0 + share / 2.0), ..key },
        })
    }
}
