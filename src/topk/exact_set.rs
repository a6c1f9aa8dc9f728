//! The nodes whose score is known exactly, best first.

use std::cmp::Ordering;

use super::Threshold;
use crate::model::graph::Arcs;
use crate::model::labels::{Labels, NodeId};
use crate::score::{Decay, FixedScore, ScoreInterval};
use crate::search::Row;

/// A node and the levels from the members together with it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) node: NodeId,
    pub(crate) value: ScoreInterval,
    pub(crate) levels: Levels,
}

#[derive(Clone, Debug)]
pub(crate) enum Levels {
    /// Good for the present graph only.
    Counted(Vec<u32>),
    /// Can be repaired when the graph changes.
    Cached(Row),
    /// Of a leaf, with no members. They follow from the row of its neighbour.
    Leaf(Vec<u32>),
}

impl Entry {
    #[inline]
    pub(crate) fn sizes(&self) -> &[u32] {
        match &self.levels {
            Levels::Counted(sizes) | Levels::Leaf(sizes) => sizes,
            Levels::Cached(row) => row.sizes(),
        }
    }

    /// Better scores first, then smaller labels.
    #[inline]
    fn order(&self, other: &Self, decay: Decay, labels: &Labels) -> Ordering {
        let by_score = decay.compare((&other.value, other.sizes()), (&self.value, self.sizes()));
        by_score.then_with(|| labels.order(self.node, other.node))
    }

    /// Whether the next change leaves nothing known of it.
    pub(crate) fn is_counted(&self) -> bool {
        matches!(self.levels, Levels::Counted(_))
    }

    pub(crate) fn row(&self) -> Option<&Row> {
        match &self.levels {
            Levels::Counted(_) | Levels::Leaf(_) => None,
            Levels::Cached(row) => Some(row),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ExactSet {
    pub(crate) entries: Vec<Entry>,
    /// How many winners are asked for.
    pub(crate) places: usize,
    /// How many more entries a search keeps, to stand in when a winner falls.
    pub(crate) spares: usize,
}

impl ExactSet {
    pub(crate) fn new(places: usize) -> Self {
        Self { entries: Vec::new(), places, spares: 0 }
    }

    pub(crate) fn winners(&self) -> &[Entry] {
        &self.entries[..self.places.min(self.entries.len())]
    }

    /// A row has been paid for, so it is kept until its entry falls this far.
    pub(crate) fn most_rows(&self) -> usize {
        self.places.saturating_add(self.spares.saturating_mul(2))
    }

    /// What a node must beat to win a place, as a gain over `base`.
    #[inline]
    pub(crate) fn threshold(&self, base: FixedScore) -> Threshold {
        self.threshold_at(self.places - 1, base)
    }

    /// What a node must beat to be kept.
    pub(super) fn spare_threshold(&self, base: FixedScore) -> Threshold {
        self.threshold_at(self.places.saturating_add(self.spares) - 1, base)
    }

    #[inline]
    fn threshold_at(&self, place: usize, base: FixedScore) -> Threshold {
        self.entries.get(place).map_or(Threshold::OPEN, |Entry { node, value, .. }| Threshold {
            gain: value.upper - FixedScore::from(value.error) - base,
            node: Some(*node),
        })
    }

    /// With no members, writes the level sizes of a leaf if its neighbour has a row.
    pub(crate) fn count_leaf(&self, node: NodeId, arcs: Arcs<'_>, sizes: &mut Vec<u32>) -> bool {
        let &[neighbour] = arcs.forward.of(node) else { return false };
        let row = self.entries.iter().find(|entry| entry.node == neighbour).and_then(Entry::row);
        row.map(|row| row.sizes_one_step_behind(node, sizes)).is_some()
    }

    /// Puts an entry in its place in a sorted exact set.
    pub(crate) fn add(&mut self, entry: Entry, decay: Decay, labels: &Labels) {
        let place =
            self.entries.partition_point(|other| other.order(&entry, decay, labels).is_lt());
        self.entries.insert(place, entry);
    }

    #[inline]
    pub(crate) fn sort(&mut self, decay: Decay, labels: &Labels) {
        let order = |a: &Entry, b: &Entry| a.order(b, decay, labels);
        // After most changes few entries move, and not far.
        let mut moves = 0;
        for at in 1..self.entries.len() {
            let entry = &self.entries[at];
            if order(&self.entries[at - 1], entry).is_gt() {
                let place = self.entries[..at].partition_point(|other| order(other, entry).is_lt());
                moves += at - place;
                if moves > 8 * self.entries.len() {
                    return self.entries.sort_by(order);
                }
                self.entries[place..=at].rotate_right(1);
            }
        }
    }
}
