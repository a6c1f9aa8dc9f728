//! Opens and closes the lookaheads and outer lookaheads that cover the changes ahead.

use std::ops::Range;

use super::EdgeChange;
use super::bound_editor::BoundEditor;
use super::cost_model::CostModel;
use super::lookahead::Lookahead;
use super::outer_lookahead::OuterLookahead;
use crate::topk::Threshold;

/// With no lookahead open, the ranking is live.
#[derive(Clone, Debug, Default)]
pub(super) struct Backlog {
    pub(super) lookahead: Option<Lookahead>,
    outer: Option<OuterLookahead>,
}

impl Backlog {
    #[inline]
    pub(super) fn covers(&self, change: usize) -> bool {
        self.lookahead.as_ref().is_some_and(|lookahead| change < lookahead.changes.end)
    }

    /// Closes the lookahead before the change at `next`, and the outer lookahead too if `finally`.
    pub(super) fn close(&mut self, costs: &mut CostModel, next: usize, size: usize, finally: bool) {
        if let Some(lookahead) = self.lookahead.take() {
            costs.note_lookahead(&lookahead, next, size);
            match &mut self.outer {
                Some(outer) => outer.inner_work += lookahead.search_work,
                None => costs.note_search(lookahead.search_work, size),
            }
        }
        if let Some(outer) = self.outer.take_if(|outer| finally || outer.is_over(next)) {
            costs.note_outer(&outer, next, size);
        }
    }

    /// Opens a lookahead on the first of the `waiting` changes of `script`, if one pays. Returns
    /// whether it tried.
    #[inline]
    pub(super) fn open(
        &mut self,
        editor: &mut BoundEditor<'_>,
        costs: &mut CostModel,
        script: &[EdgeChange],
        waiting: Range<usize>,
    ) -> bool {
        let (next, size) = (waiting.start, editor.topology.size());
        if self.outer.is_none() && !costs.pays_to_look_ahead(waiting.len(), size) {
            return false;
        }
        editor.dynamic.sort(editor.labels);
        if editor.dynamic.top_k.threshold() == Threshold::OPEN {
            return false;
        }
        if self
            .outer
            .as_ref()
            .is_some_and(|outer| editor.dynamic.top_k.threshold().gain < outer.floor)
        {
            self.close(costs, next, size, true);
        }
        let limit = costs.search_limit(size);
        if self.outer.is_none()
            && let Some(length) = costs.outer_length(waiting.len(), size)
        {
            self.outer =
                OuterLookahead::open(editor, script, next..next + length, costs.margin, limit);
            if self.outer.is_none() {
                costs.note_outer_refused(length);
                return true;
            }
        }
        let end = self.outer.as_ref().map_or(waiting.end, |outer| outer.changes.end);
        let length = costs.lookahead_length(end - next, size);
        self.lookahead = Lookahead::open(
            editor,
            script,
            next..next + length,
            self.outer.as_ref(),
            costs.margin,
            limit,
        );
        if self.lookahead.is_none() {
            costs.note_lookahead_refused(length);
            self.close(costs, next, size, true);
        }
        true
    }
}
