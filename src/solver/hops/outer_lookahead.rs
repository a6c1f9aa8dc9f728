//! Bounds that hold over many lookaheads, and spare each of them the search of far-off nodes.

use std::ops::Range;

use super::EdgeChange;
use super::bound_editor::BoundEditor;
use crate::score::{Decay, FixedScore};
use crate::topk::Bounds;

#[derive(Clone, Debug)]
pub(super) struct OuterLookahead {
    /// The changes of the script that it covers.
    pub(super) changes: Range<usize>,
    /// Bounds that hold in every state on the way, and in the graph of every lookahead.
    pub(super) bounds: Bounds,
    /// Most of `bounds` lie just below this, so a lookahead that went lower would search them all
    /// again.
    pub(super) floor: FixedScore,
    pub(super) search_work: u64,
    /// The work of the searches of its lookaheads.
    pub(super) inner_work: u64,
}

impl OuterLookahead {
    /// Makes bounds for `script[changes]`, down to a share `margin` below the threshold. The
    /// threshold has long to fall, so they are pushed further where that is cheap.
    pub(super) fn open(
        editor: &mut BoundEditor<'_>,
        script: &[EdgeChange],
        changes: Range<usize>,
        margin: f64,
        work_limit: u64,
    ) -> Option<Self> {
        let (before, floor) = (editor.searcher.work(), editor.below_threshold(margin));
        let mut bounds = Bounds::unbounded(editor.topology.slots());
        let done = editor.tighten(
            Decay::HARMONIC,
            &mut bounds,
            floor..FixedScore::MAX,
            margin,
            &script[changes.clone()],
            work_limit,
        );
        done.then(|| Self {
            changes,
            bounds,
            floor,
            search_work: editor.searcher.work() - before,
            inner_work: 0,
        })
    }

    /// Whether it has run out before the change at `next`, or its bounds have become too loose.
    pub(super) fn is_over(&self, next: usize) -> bool {
        self.changes.end <= next || self.inner_work > 4 * self.search_work
    }
}
