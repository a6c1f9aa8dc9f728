//! The best nodes by any criterion, along edges with lengths, and while those change.
//!
//! Every candidate has an upper [bound](bounds). The few whose bounds reach the threshold are
//! *contenders*, and are searched in the true graph. If that may change they keep their rows of
//! distances, which are repaired. `docs/weighted-algorithms.md` has the arguments.

#[cfg(test)]
mod audit;
mod bounds;
mod histogram;
mod pivots;
mod threshold;
mod upkeep;
mod view;

pub(crate) use view::View;

use crate::model::answer::Centrality;
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Criterion, Falloff, Gain, SLACK, Totals};
use crate::search::weighted::{Every, LANES, LengthChange, Rounded, Row, RowScratch, Summary};
use bounds::Bounds;
use threshold::{Keys, Threshold};
use upkeep::Upkeep;

/// For the histograms of a graph that will not change.
const STATIC_MEMORY: usize = 256 << 20;
/// A contender keeps its row through a build unless its bound is this far below the threshold.
const KEPT_MARGIN: f64 = 0.01;

pub(crate) struct Ranking {
    criterion: Criterion,
    places: usize,
    /// Bytes for rows and pivots; `None` if the graph will not change.
    memory: Option<usize>,
    /// `None` until the next look, and while a fair share of the candidates are wanted.
    bounds: Option<Bounds>,
    /// The contenders that have rows, best first as of the last look.
    rows: Vec<(NodeId, Row)>,
    /// By node, whether it has a row or has been searched at this look.
    known: Vec<bool>,
    /// `None` if a row has moved since it was worked out.
    threshold: Option<Threshold>,
    top: Vec<(NodeId, Totals)>,
    upkeep: Upkeep,
}

impl Ranking {
    /// For at least one place. With `memory`, it can follow changes.
    pub(crate) fn new(criterion: Criterion, places: usize, memory: Option<usize>) -> Self {
        let (rows, known, top, upkeep) = Default::default();
        Self { criterion, places, memory, bounds: None, rows, known, threshold: None, top, upkeep }
    }

    /// The best nodes as of the last look.
    pub(crate) fn top(&self) -> &[(NodeId, Totals)] {
        &self.top
    }

    /// The first `count` of them, with the doubles nearest to their scores.
    pub(crate) fn scores(
        &self,
        count: usize,
        measure: Centrality,
        view: View<'_>,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        self.top.iter().take(count).map(move |(node, totals)| {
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
        self.known.resize(view.network.slots(), false);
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
        let mut before_surplus = None;
        for (place, (_, row)) in self.rows.iter_mut().enumerate() {
            if place == self.places {
                before_surplus = Some(view.work());
            }
            if row.follow(change, view.network, view.scoring, scratch, view.monitor) {
                self.threshold = None;
            }
        }
        let before = view.work();
        if let Some(bounds) = self.bounds.as_mut().filter(|_| change.new < change.old) {
            let change = bounds.envelope.change(change);
            if change.new < change.old && self.upkeep.lookahead(waiting) > 0 {
                self.bounds = None;
            } else if change.new < change.old {
                bounds.shorten(change, &self.known, view.monitor);
            }
        }
        self.upkeep.note_change(view.work() - before, before - before_surplus.unwrap_or(before));
    }

    /// Makes [`top`](Self::top) that of the view. `ahead` are the changes known to come.
    pub(crate) fn settle(
        &mut self,
        view: View<'_>,
        ahead: &[LengthChange],
        scratch: &mut RowScratch,
    ) {
        let (keys, start) = (Keys { view, criterion: self.criterion }, view.work());
        self.known.resize(view.network.slots(), false);
        if keys.has_divisors() {
            self.threshold = None;
        }
        if view.candidates.len() / 4 < self.places {
            self.resolve(keys, u64::MAX, scratch);
            return;
        }
        let most = self.upkeep.most_for_look();
        if self.bounds.is_some() && most > 0 && self.resolve(keys, start + most, scratch) {
            return self.upkeep.note_look(view.work() - start);
        }
        self.upkeep.note_end();
        let mut covered = self.upkeep.lookahead(ahead.len());
        while !self.build(keys, &ahead[..covered], scratch) {
            taken("lookahead given up");
            self.upkeep.note_end();
            covered = 0;
        }
    }

    /// Makes new bounds, and resolves them unless looking ahead makes that too costly.
    fn build(&mut self, keys: Keys<'_>, ahead: &[LengthChange], scratch: &mut RowScratch) -> bool {
        let (view, start) = (keys.view, keys.view.work());
        self.bounds = None;
        let memory = self.memory.map_or(STATIC_MEMORY, |memory| memory / 2);
        taken(if ahead.is_empty() { "build" } else { "lookahead" });
        let changes = self.memory.map(|_| ahead);
        self.bounds = Some(Bounds::new(keys, changes, memory, &mut scratch.dijkstra));
        // Those outside the top must earn their rows again, so they too get bounds.
        self.sort_rows(view);
        let mut surplus = self.rows.split_off(self.places.min(self.rows.len()));
        surplus.iter().for_each(|&(node, _)| self.known[node as usize] = false);
        let threshold = keys.lowered(self.threshold_with(keys, &[]), KEPT_MARGIN);
        surplus.retain(|(node, row)| keys.of_totals(*node, &row.totals) >= threshold.key);
        surplus.iter().for_each(|&(node, _)| self.known[node as usize] = true);
        self.rows.append(&mut surplus);
        self.threshold = None;

        let most =
            if ahead.is_empty() { u64::MAX } else { start + self.upkeep.most_for_lookahead() };
        let is_resolved = self.resolve(keys, most, scratch);
        self.upkeep.note_build(ahead.len(), view.work() - start);
        is_resolved
    }

    fn threshold_with(&self, keys: Keys<'_>, searched: &[(NodeId, Summary)]) -> Threshold {
        let rows = self.rows.iter().map(|(node, row)| (*node, &row.totals));
        let all = rows.chain(searched.iter().map(|(node, summary)| (*node, &summary.totals)));
        let mut all = all.map(|(node, totals)| (node, keys.of_totals(node, totals))).collect();
        keys.threshold(&mut all, self.places)
    }

    /// Searches until no other node can be among the best, or the monitor has counted `most_work`.
    fn resolve(&mut self, keys: Keys<'_>, most_work: u64, scratch: &mut RowScratch) -> bool {
        let view = keys.view;
        let has_moved = self.threshold.is_none();
        let mut threshold = self.threshold.unwrap_or_else(|| self.threshold_with(keys, &[]));
        let (mut every, mut searched) = (None, Vec::new());
        // One look makes only so many rows, since a batch of searches costs less than one row.
        let mut new_rows = self.memory.map_or(0, |memory| {
            let most = memory / 2 / (size_of::<Length>() * view.network.slots()).max(1);
            most.saturating_sub(self.rows.len()).min(2 * LANES)
        });
        let (mut places, rows_before) = (Some(self.places), self.rows.len());
        let is_resolved = loop {
            let nodes = match &mut self.bounds {
                Some(bounds) => {
                    let scaled = bounds.scaled(threshold);
                    let unresolved = bounds.unresolved(keys, scaled, &self.known);
                    if unresolved.is_empty() {
                        break true;
                    }
                    match bounds.tighten(unresolved, keys, scaled, places.take(), most_work) {
                        Some(nodes) => nodes,
                        None => break false,
                    }
                }
                None if places.take().is_none() => break true,
                None => {
                    let is_open =
                        |&node: &NodeId| !self.known[node as usize] && view.has_arcs(node);
                    view.candidates.iter().copied().filter(is_open).collect()
                }
            };
            let mut nodes = &nodes[..];
            loop {
                if let Some(bounds) = &self.bounds {
                    let scaled = bounds.scaled(threshold);
                    nodes = &nodes
                        [..nodes.partition_point(|&it| !keys.is_out(it, bounds.of(it), scaled))];
                }
                if nodes.is_empty() || view.work() >= most_work {
                    break;
                }
                let count = if new_rows > 0 {
                    let row = view.joined(Row::default(), &nodes[..1], &mut scratch.dijkstra);
                    taken("contender with a row");
                    self.rows.push((nodes[0], row));
                    new_rows -= 1;
                    1
                } else {
                    let most = self.places.max(searched.len()).saturating_add(LANES / 4);
                    let most = if self.bounds.is_some() {
                        most.next_multiple_of(LANES)
                    } else {
                        nodes.len()
                    };
                    let batch = &nodes[..nodes.len().min(most)];
                    let summaries = every.get_or_insert_with(|| every_of(view)).summaries(batch);
                    taken("contenders without rows");
                    searched.extend(batch.iter().copied().zip(summaries));
                    batch.len()
                };
                nodes[..count].iter().for_each(|&node| self.known[node as usize] = true);
                (nodes, threshold) = (&nodes[count..], self.threshold_with(keys, &searched));
            }
            if view.work() >= most_work {
                break false;
            }
        };
        for &(node, _) in &searched {
            self.known[node as usize] = false;
            self.bounds.iter_mut().for_each(|bounds| bounds.forget(node));
        }
        self.threshold = (is_resolved && searched.is_empty()).then_some(threshold);
        match every {
            _ if !is_resolved => {}
            Some(every) => self.rank_with(searched, &every, keys, threshold),
            None if has_moved || self.rows.len() > rows_before => {
                self.sort_rows(view);
                let ranked = self.rows.iter().take(self.places).filter(|it| it.1.totals.others > 0);
                self.top.clear();
                self.top.extend(ranked.map(|(node, row)| (*node, row.totals)));
            }
            None => {}
        }
        is_resolved
    }

    fn sort_rows(&mut self, view: View<'_>) {
        let (scoring, by) = (view.scoring, self.criterion);
        self.rows.sort_by(|(a, of_a), (b, of_b)| {
            let totals = (&of_b.totals, &of_a.totals);
            let exactly = || {
                scoring.compare_terms(by, totals, of_b.terms_above(of_a, scoring), || {
                    view.terms(&[*a])
                })
            };
            (totals.0.others.min(1).cmp(&totals.1.others.min(1)))
                .then_with(|| scoring.compare(by, totals.0, totals.1).unwrap_or_else(exactly))
                .then_with(|| view.labels.order(*a, *b))
        });
    }

    /// Ranks the rows together with contenders that have none.
    fn rank_with(
        &mut self,
        mut all: Vec<(NodeId, Summary)>,
        every: &Every<'_>,
        keys: Keys<'_>,
        threshold: Threshold,
    ) {
        let summary = |row: &Row| Summary { totals: row.totals, ..Summary::default() };
        all.extend(self.rows.iter().map(|(node, row)| (*node, summary(row))));
        // Harmonic ties are searched again, which those that are out can be spared.
        let is_harmonic = Falloff::from(self.criterion) == Falloff::Inverse;
        let floor =
            if is_harmonic { keys.lowered(threshold, 4.0 * SLACK) } else { Threshold::OPEN };
        all.retain(|(node, summary)| keys.of_totals(*node, &summary.totals) >= floor.key);
        every.sort(self.criterion, &mut all, keys.view.labels);
        self.top = all.iter().take(self.places).map(|(node, it)| (*node, it.totals)).collect();
    }
}

fn every_of(view: View<'_>) -> Every<'_> {
    let mut every = Every::new(view.network, view.scoring, view.monitor);
    every.parallel = view.threads > 1;
    every
}
