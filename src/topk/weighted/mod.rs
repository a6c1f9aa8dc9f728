//! The best nodes by any criterion, along edges with lengths, and while those change.
//!
//! Every candidate has an upper [bound](bounds). The few whose bounds reach the threshold are
//! *contenders*, and are searched in the true graph. If that may change they keep their rows of
//! distances, which are repaired. `docs/weighted-algorithms.md` has the arguments.

#[cfg(test)]
mod audit;
mod bounds;
mod contenders;
mod histogram;
mod pivots;
mod threshold;
mod twins;
mod upkeep;
mod view;

pub(crate) use view::View;

use crate::model::answer::Centrality;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Criterion, Gain, Totals};
use crate::search::weighted::{Dijkstra, LengthChange, Rounded, RowScratch};
use bounds::Bounds;
use contenders::Contenders;
use threshold::Keys;
use upkeep::Upkeep;

/// For the histograms of a graph that will not change.
const STATIC_MEMORY: usize = 256 << 20;

pub(crate) struct Ranking {
    criterion: Criterion,
    /// Bytes for rows and pivots; `None` if the graph will not change.
    memory: Option<usize>,
    /// `None` until the next look, and while a fair share of the candidates are wanted.
    bounds: Option<Bounds>,
    contenders: Contenders,
    upkeep: Upkeep,
}

impl Ranking {
    /// For at least one place. With `memory`, it can follow changes.
    pub(crate) fn new(criterion: Criterion, places: usize, memory: Option<usize>) -> Self {
        let contenders = Contenders::new(places, memory.map_or(0, |memory| memory / 2));
        Self { criterion, memory, bounds: None, contenders, upkeep: Upkeep::default() }
    }

    /// The best nodes as of the last look.
    pub(crate) fn top(&self) -> &[(NodeId, Totals)] {
        &self.contenders.top
    }

    /// The first `count` of them, with the doubles nearest to their scores.
    pub(crate) fn scores(
        &self,
        count: usize,
        measure: Centrality,
        view: View<'_>,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        self.top().iter().take(count).map(move |(node, totals)| {
            (*node, view.scoring.score(measure, totals, || view.terms(&[*node])))
        })
    }

    /// Each node's bound as of the last look, or `NONE` for one that cannot be ranked.
    pub(crate) fn bounds(&self) -> Option<Vec<Gain>> {
        self.bounds.as_ref().map(Bounds::unscaled)
    }

    /// The graph that the bounds were made on, unless it is an envelope. They are gone after this.
    pub(crate) fn take_rounded(&mut self) -> Option<Rounded> {
        self.bounds.take_if(|_| self.memory.is_none()).map(|bounds| bounds.envelope)
    }

    /// Takes in the view's new nodes.
    pub(crate) fn grow(&mut self, view: View<'_>) {
        self.bounds.take_if(|bounds| !bounds.grow(view));
    }

    /// Follows a change that the network has made. `waiting` more are known to come.
    pub(crate) fn follow(
        &mut self,
        change: LengthChange,
        waiting: usize,
        view: View<'_>,
        scratch: &mut RowScratch,
    ) {
        let surplus = self.contenders.follow(change, view, scratch);
        let before = view.work();
        if let Some(bounds) = self.bounds.as_mut().filter(|_| change.new < change.old) {
            let change = bounds.envelope.change(change);
            if change.new < change.old && self.upkeep.lookahead(waiting) > 0 {
                self.bounds = None;
            } else if change.new < change.old {
                bounds.shorten(change, view.monitor);
            }
        }
        self.upkeep.note_change(view.work() - before, surplus);
    }

    /// Makes [`top`](Self::top) that of the view. `ahead` are the changes known to come.
    pub(crate) fn settle(
        &mut self,
        view: View<'_>,
        ahead: &[LengthChange],
        scratch: &mut RowScratch,
    ) {
        let (keys, start) = (Keys { view, criterion: self.criterion }, view.work());
        if self.memory.is_none() {
            self.contenders.exclude(&twins::outranked(view, self.contenders.places), view);
        }
        if view.candidates.len() / 4 < self.contenders.places {
            self.contenders.resolve(None, keys, u64::MAX, &mut scratch.dijkstra);
            return;
        }
        let most = self.upkeep.most_for_look();
        if let Some(bounds) = self.bounds.as_mut().filter(|_| most > 0)
            && let Some(needed) =
                self.contenders.resolve(Some(bounds), keys, start + most, &mut scratch.dijkstra)
        {
            return self.upkeep.note_look(view.work() - start - needed);
        }
        self.upkeep.note_end();
        let mut covered = self.upkeep.lookahead(ahead.len());
        while !self.build(keys, &ahead[..covered], &mut scratch.dijkstra) {
            taken("lookahead given up");
            self.upkeep.note_end();
            covered = 0;
        }
    }

    /// Makes new bounds, and resolves them unless looking ahead makes that too costly.
    fn build(&mut self, keys: Keys<'_>, ahead: &[LengthChange], dijkstra: &mut Dijkstra) -> bool {
        taken(if ahead.is_empty() { "build" } else { "lookahead" });
        let (view, start) = (keys.view, keys.view.work());
        self.bounds = None;
        let memory = self.memory.map_or(STATIC_MEMORY, |memory| memory / 2);
        let bounds =
            self.bounds.insert(Bounds::new(keys, self.memory.map(|_| ahead), memory, dijkstra));
        self.contenders.drop_surplus(keys);
        let most =
            if ahead.is_empty() { u64::MAX } else { start + self.upkeep.most_for_lookahead() };
        let needed = self.contenders.resolve(Some(bounds), keys, most, dijkstra);
        self.upkeep.note_build(ahead.len(), view.work() - start - needed.unwrap_or(0));
        needed.is_some()
    }
}
