//! The nodes whose bounds reach the threshold, and their exact order.

use super::View;
use super::bounds::Bounds;
use super::threshold::{Keys, Threshold};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Falloff, SLACK, Totals};
use crate::search::weighted::{Dijkstra, Every, LANES, LengthChange, Row, RowScratch, Summary};

/// A row outlasts the bounds unless its score is this far below the threshold.
const KEPT_MARGIN: f64 = 0.01;

pub(super) struct Contenders {
    pub(super) places: usize,
    /// Bytes for `rows`.
    memory: usize,
    /// Best first as of the last look.
    rows: Vec<(NodeId, Row)>,
    /// By node, whether it has a row, has been searched at this look, or is excluded.
    known: Vec<bool>,
    /// That of `top`, unless a row has moved since or some contender has none.
    threshold: Option<Threshold>,
    pub(super) top: Vec<(NodeId, Totals)>,
}

/// What one look has found out so far.
struct Look<'a> {
    keys: Keys<'a>,
    threshold: Threshold,
    /// The contenders without rows.
    searched: Vec<(NodeId, Summary)>,
    every: Option<Every<'a>>,
    /// How many more rows it may make. A batch of searches costs less than one row.
    new_rows: usize,
    /// The work of filling the places, which no bounds would spare.
    needed: u64,
}

impl Contenders {
    pub(super) fn new(places: usize, memory: usize) -> Self {
        let (rows, known, top) = Default::default();
        Self { places, memory, rows, known, threshold: None, top }
    }

    /// Repairs the rows, and gives the work spent on those outside the top.
    #[inline]
    pub(super) fn follow(
        &mut self,
        change: LengthChange,
        view: View<'_>,
        scratch: &mut RowScratch,
    ) -> u64 {
        let places = self.places.min(self.rows.len());
        let (top, surplus) = self.rows.split_at_mut(places);
        let mut repair = |rows: &mut [(NodeId, Row)]| {
            let before = view.work();
            for (_, row) in rows {
                if row.follow(change, view.network, view.scoring, scratch, view.monitor) {
                    self.threshold = None;
                }
            }
            view.work() - before
        };
        repair(top);
        repair(surplus)
    }

    /// For a graph that will not change.
    pub(super) fn exclude(&mut self, nodes: &[NodeId], view: View<'_>) {
        self.known.resize(view.network.slots(), false);
        nodes.iter().for_each(|&node| self.known[node as usize] = true);
    }

    fn most_rows(&self, view: View<'_>) -> usize {
        self.memory / (size_of::<Length>() * view.network.slots()).max(1)
    }

    /// Drops the rows that are well outside the top, or that a grown graph leaves no room for.
    pub(super) fn drop_surplus(&mut self, keys: Keys<'_>) {
        let floor = keys.lowered(self.threshold_with(keys, &[]), KEPT_MARGIN);
        self.sort_rows(keys);
        let (mut place, most) = (0, self.most_rows(keys.view).min(self.places + LANES));
        self.rows.retain(|(node, row)| {
            let is_close = place < most && keys.of_totals(*node, &row.totals) >= floor.key;
            (self.known[*node as usize], place) = (is_close, place + 1);
            is_close
        });
        self.threshold = None;
    }

    fn threshold_with(&self, keys: Keys<'_>, searched: &[(NodeId, Summary)]) -> Threshold {
        let rows = self.rows.iter().map(|(node, row)| (*node, &row.totals));
        let all = rows.chain(searched.iter().map(|(node, summary)| (*node, &summary.totals)));
        let mut all = all.map(|(node, totals)| (node, keys.of_totals(node, totals))).collect();
        keys.threshold(&mut all, self.places)
    }

    /// Searches until no other node can be among the best, and ranks those. Without `bounds`, every
    /// candidate contends. Gives the work of filling the places, or `None` once the monitor has
    /// counted `most_work` besides that.
    pub(super) fn resolve(
        &mut self,
        bounds: Option<&mut Bounds>,
        keys: Keys<'_>,
        most_work: u64,
        dijkstra: &mut Dijkstra,
    ) -> Option<u64> {
        let (view, rows_before) = (keys.view, self.rows.len());
        self.known.resize(view.network.slots(), false);
        let unmoved = self.threshold.take().filter(|_| !keys.has_divisors());
        let mut look = Look {
            keys,
            threshold: unmoved.unwrap_or_else(|| self.threshold_with(keys, &[])),
            searched: Vec::new(),
            every: None,
            new_rows: self
                .most_rows(view)
                .saturating_sub(rows_before)
                .min(2 * LANES + self.places / 8),
            needed: 0,
        };
        let mut is_resolved = true;
        if let Some(bounds) = bounds {
            is_resolved = self.search_bounded(&mut look, bounds, most_work, dijkstra).is_some();
            look.searched.iter().for_each(|&(node, _)| bounds.forget(node));
        } else {
            let is_open = |&node: &NodeId| !self.known[node as usize] && view.has_arcs(node);
            let nodes: Vec<_> = view.candidates.iter().copied().filter(is_open).collect();
            let mut done = 0;
            while done < nodes.len() {
                done += self.search(&mut look, &nodes[done..], dijkstra);
            }
        }
        look.searched.iter().for_each(|&(node, _)| self.known[node as usize] = false);
        if !is_resolved {
            return None;
        } else if let Some(every) = &look.every {
            self.rank_with(look.searched, every, keys, look.threshold);
        } else {
            self.threshold = Some(look.threshold);
            if unmoved.is_none() || self.rows.len() > rows_before {
                self.sort_rows(keys);
                let ranked = self.rows.iter().take(self.places).filter(|it| it.1.totals.others > 0);
                self.top.clear();
                self.top.extend(ranked.map(|(node, row)| (*node, row.totals)));
            }
        }
        Some(look.needed)
    }

    fn search_bounded(
        &mut self,
        look: &mut Look<'_>,
        bounds: &mut Bounds,
        most_work: u64,
        dijkstra: &mut Dijkstra,
    ) -> Option<()> {
        let free = self.places.saturating_sub(self.rows.len());
        let (keys, mut places) = (look.keys, Some(if free > 0 { free } else { self.places }));
        loop {
            let threshold = bounds.scaled(look.threshold);
            let unresolved = bounds.unresolved(keys, threshold, &self.known);
            if unresolved.is_empty() {
                return Some(());
            }
            let most = most_work.saturating_add(look.needed);
            let mut nodes = &bounds.tighten(unresolved, keys, threshold, places.take(), most)?[..];
            while !nodes.is_empty() {
                if keys.view.work() - look.needed >= most_work {
                    return None;
                }
                // The threshold that the first of them give may rule out the others.
                let most = self.places.max(look.searched.len()) + LANES / 4;
                let batch = &nodes[..nodes.len().min(most.next_multiple_of(LANES))];
                nodes = &nodes[self.search(look, batch, dijkstra)..];
                let threshold = bounds.scaled(look.threshold);
                nodes = &nodes
                    [..nodes.partition_point(|&it| !keys.is_out(it, bounds.of(it), threshold))];
            }
        }
    }

    /// Gives the first of `nodes` a row, or searches them all without. Tells how many it took.
    fn search(
        &mut self,
        look: &mut Look<'_>,
        mut nodes: &[NodeId],
        dijkstra: &mut Dijkstra,
    ) -> usize {
        let view = look.keys.view;
        let (start, is_needed) = (view.work(), self.rows.len() + look.searched.len() < self.places);
        if look.new_rows > 0 {
            taken("contender with a row");
            (nodes, look.new_rows) = (&nodes[..1], look.new_rows - 1);
            self.rows.push((nodes[0], view.joined(Row::default(), nodes, dijkstra)));
        } else {
            taken("contenders without rows");
            let every = look
                .every
                .get_or_insert_with(|| Every::new(view.network, view.scoring, view.monitor));
            every.parallel = view.threads > 1;
            look.searched.extend(nodes.iter().copied().zip(every.summaries(nodes)));
        }
        nodes.iter().for_each(|&node| self.known[node as usize] = true);
        look.needed += if is_needed { view.work() - start } else { 0 };
        look.threshold = self.threshold_with(look.keys, &look.searched);
        nodes.len()
    }

    fn sort_rows(&mut self, Keys { view, criterion }: Keys<'_>) {
        let scoring = view.scoring;
        self.rows.sort_by(|(a, of_a), (b, of_b)| {
            let totals = (&of_b.totals, &of_a.totals);
            let exactly = || {
                let difference = of_b.terms_above(of_a, scoring);
                scoring.compare_terms(criterion, totals, difference, || view.terms(&[*a]))
            };
            (totals.0.others.min(1).cmp(&totals.1.others.min(1)))
                .then_with(|| {
                    scoring.compare(criterion, totals.0, totals.1).unwrap_or_else(exactly)
                })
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
        let is_harmonic = Falloff::from(keys.criterion) == Falloff::Inverse;
        let floor =
            if is_harmonic { keys.lowered(threshold, 4.0 * SLACK) } else { Threshold::OPEN };
        all.retain(|(node, summary)| keys.of_totals(*node, &summary.totals) >= floor.key);
        every.sort(keys.criterion, &mut all, keys.view.labels);
        self.top = all.iter().take(self.places).map(|(node, it)| (*node, it.totals)).collect();
    }
}
