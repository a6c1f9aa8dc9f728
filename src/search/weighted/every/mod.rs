//! Exact scores of many sources, in lanes that are as narrow as the distances allow.

mod summary;

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

use super::{Batches, Dijkstra, LANES, Lanes, Limits, Network, Word, gather, quotient};
use crate::model::answer::Centrality;
use crate::model::graph::Length;
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::score::{Criterion, Scoring, Terms};
use crate::search::Vectors;

pub(crate) use summary::Summary;

/// Lanes of one width, made when they are first needed.
struct Width<W: Copy> {
    batches: OnceLock<Batches<W>>,
    idle: Mutex<Vec<Lanes<W>>>,
}

/// What is read off a batch, whatever its width.
trait Reader {
    fn read<W: Word>(&mut self, lanes: &Lanes<W>, sources: &[NodeId]);
}

/// Complete searches of one graph.
pub(crate) struct Every<'a> {
    network: &'a Network,
    scoring: &'a Scoring,
    monitor: &'a Monitor,
    /// Whether to use the current rayon pool.
    pub(crate) parallel: bool,
    pub(super) vectors: Vectors,
    /// The greatest that divides every length.
    unit: Length,
    /// Which of `widths` no batch has yet overflowed.
    narrowest: AtomicU8,
    widths: (Width<u32>, Width<f64>, Width<Length>),
}

impl<'a> Every<'a> {
    pub(crate) fn new(network: &'a Network, scoring: &'a Scoring, monitor: &'a Monitor) -> Self {
        fn divisor(a: Length, b: Length) -> Length {
            if b == 0 { a } else { divisor(b, a - b * quotient(a, b)) }
        }
        fn unused<W: Copy>() -> Width<W> {
            Width { batches: OnceLock::new(), idle: Mutex::default() }
        }
        let unit = network.lengths().fold(0, |unit, length| divisor(length, unit)).max(1);
        let (vectors, widths) = (Vectors::best(), (unused(), unused(), unused()));
        Self {
            network,
            scoring,
            monitor,
            parallel: true,
            vectors,
            unit,
            narrowest: 0.into(),
            widths,
        }
    }

    /// One for each source, in their order. Tells the monitor its progress.
    pub(crate) fn summaries(&self, sources: &[NodeId]) -> Vec<Summary> {
        struct Summaries<'a>(&'a Every<'a>, Vec<Summary>);
        impl Reader for Summaries<'_> {
            fn read<W: Word>(&mut self, lanes: &Lanes<W>, sources: &[NodeId]) {
                self.1.extend(summary::of(lanes, sources, self.0.unit, self.0.scoring));
            }
        }
        let (order, done) = (self.clustered(sources), AtomicU64::new(0));
        let found = self.map(order.chunks(4 * LANES).collect(), |part| {
            let mut summaries = Summaries(self, Vec::new());
            self.search(part, &mut summaries);
            let count = part.len() as u64;
            self.monitor.progress(done.fetch_add(count, Relaxed) + count, order.len() as u64);
            summaries.1
        });
        let mut places = vec![0; self.network.slots()];
        (0..).zip(&order).for_each(|(place, &node)| places[node as usize] = place);
        let at = |place: u32| found[place as usize / (4 * LANES)][place as usize % (4 * LANES)];
        sources.iter().map(|&node| at(places[node as usize])).collect()
    }

    /// The double nearest to a node's score.
    pub(crate) fn score(&self, measure: Centrality, node: NodeId, summary: &Summary) -> f64 {
        self.scoring.score(measure, &summary.totals, || self.terms(node))
    }

    /// Puts the best first, and equals in label order.
    pub(crate) fn sort(&self, by: Criterion, nodes: &mut [(NodeId, Summary)], labels: &Labels) {
        let scoring = self.scoring;
        if !matches!(by, Criterion::Harmonic | Criterion::HarmonicShare) {
            return nodes.sort_by(|a, b| {
                let order = scoring.compare(by, &b.1.totals, &a.1.totals);
                order.unwrap_or(Ordering::Equal).then_with(|| labels.order(a.0, b.0))
            });
        }
        let rough = |(_, Summary { totals, .. }): &(NodeId, Summary)| {
            let divisor = if by == Criterion::Harmonic { 1 } else { scoring.outside(totals.own) };
            totals.harmonic.upper() / divisor.max(1).to_f64()
        };
        nodes.sort_by(|a, b| rough(b).total_cmp(&rough(a)).then_with(|| labels.order(a.0, b.0)));
        let close = nodes.chunk_by_mut(|a, b| rough(a) < rough(b) * (1.0 + 1e-14));
        let (mut parts, mut size) = (Vec::new(), usize::MAX);
        for run in close.filter(|run| run.len() > 1) {
            if size >= 16 * LANES {
                size = 0;
                parts.push(Vec::new());
            }
            size += run.len();
            parts.last_mut().expect("there is a part").push(run);
        }
        self.map(parts, |runs| self.sort_exactly(by, runs, labels));
    }

    /// Searches each run of nearly equal scores again. Most are true ties, whose distances differ
    /// at a few nodes only, so each node is kept as its difference from the first of its run.
    fn sort_exactly(&self, by: Criterion, runs: Vec<&mut [(NodeId, Summary)]>, labels: &Labels) {
        let sources: Vec<_> = runs.iter().flat_map(|run| run.iter().map(|entry| entry.0)).collect();
        let mut firsts = runs.iter().flat_map(|run| (0..run.len()).map(|at| at == 0));
        let mut differences = Differences {
            every: self,
            firsts: &mut firsts,
            row: vec![Length::UNREACHED; self.network.slots()],
            reached: Vec::new(),
            found: Vec::new(),
        };
        self.search(&sources, &mut differences);
        let mut found = differences.found.into_iter();
        for run in runs {
            let mut entries: Vec<_> = run.iter().copied().zip(&mut found).collect();
            entries.sort_by(|((a, of_a), terms_a), ((b, of_b), terms_b)| {
                let (totals, difference) = ((&of_b.totals, &of_a.totals), terms_b - terms_a);
                let order = self.scoring.compare_terms(by, totals, difference, || self.terms(*a));
                order.then_with(|| labels.order(*a, *b))
            });
            run.iter_mut().zip(entries).for_each(|(place, (entry, _))| *place = entry);
        }
    }

    fn terms(&self, node: NodeId) -> Terms {
        Dijkstra::default().terms(self.network, &[node], self.scoring, self.monitor)
    }

    /// Each source once. Neighbours share a batch, and so do those that reach little.
    fn clustered(&self, sources: &[NodeId]) -> Vec<NodeId> {
        let mut waiting = vec![false; self.network.slots()];
        sources.iter().for_each(|&source| waiting[source as usize] = true);
        let (mut order, mut small, mut batch) = (Vec::new(), Vec::new(), Vec::new());
        let mut dijkstra = Dijkstra::default();
        for &seed in sources {
            if waiting[seed as usize] {
                let (before, take) = (batch.len(), |v| std::mem::take(&mut waiting[v as usize]));
                if !gather(self.network.forward(), seed, &mut batch, &mut dijkstra, take) {
                    small.extend(batch.drain(before..));
                } else if batch.len() == LANES {
                    order.append(&mut batch);
                }
                self.monitor.checkpoint();
            }
        }
        [order, batch, small].concat()
    }

    fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
        if self.parallel {
            items.into_par_iter().with_max_len(1).map(work).collect()
        } else {
            items.into_iter().map(work).collect()
        }
    }

    fn search(&self, sources: &[NodeId], reader: &mut impl Reader) {
        for batch in sources.chunks(LANES) {
            let _ = self.search_in(0, &self.widths.0, batch, reader)
                || self.search_in(1, &self.widths.1, batch, reader)
                || self.search_in(2, &self.widths.2, batch, reader);
        }
    }

    /// False if the distances do not fit this width.
    fn search_in<W: Word>(
        &self,
        place: u8,
        width: &Width<W>,
        batch: &[NodeId],
        reader: &mut impl Reader,
    ) -> bool {
        if place < self.narrowest.load(Relaxed) {
            return false;
        }
        let narrowed =
            || Batches::new(self.network.map(|length| W::narrow(quotient(length, self.unit))));
        let idle = width.idle.lock().ok().and_then(|mut idle| idle.pop());
        let mut lanes = idle.unwrap_or_else(|| Lanes::new(self.vectors));
        let limit = Limits::All(W::limit(self.scoring.cutoff.map(|cutoff| cutoff / self.unit)));
        width.batches.get_or_init(narrowed).search(&mut lanes, batch, limit, self.monitor);
        let is_far = |&node: &NodeId| {
            let block = &lanes.blocks[node as usize];
            block.below(W::FAR).differs(block)
        };
        if self.vectors.run(
            #[inline(always)]
            || lanes.reached.iter().any(is_far),
        ) {
            self.narrowest.fetch_max(place + 1, Relaxed);
            return false;
        }
        reader.read(&lanes, batch);
        if let Ok(mut idle) = width.idle.lock() {
            idle.push(lanes);
        }
        true
    }
}

/// The terms of each source, less those of the first of its run.
struct Differences<'a> {
    every: &'a Every<'a>,
    firsts: &'a mut dyn Iterator<Item = bool>,
    /// The distances from that first, in units, and the nodes that it reaches.
    row: Vec<Length>,
    reached: Vec<NodeId>,
    found: Vec<Terms>,
}

impl Reader for Differences<'_> {
    fn read<W: Word>(&mut self, lanes: &Lanes<W>, sources: &[NodeId]) {
        let (&Every { unit, scoring, .. }, row, reached) =
            (self.every, &mut self.row, &mut self.reached);
        for (lane, is_first) in (0..sources.len()).zip(&mut self.firsts) {
            let (mut terms, mut shared) = (Terms::default(), 0);
            if is_first {
                reached.drain(..).for_each(|node| row[node as usize] = Length::UNREACHED);
            }
            for (node, distance) in lanes.lane(lane) {
                let (distance, first) = (distance.widen(), &mut row[node as usize]);
                if is_first {
                    *first = distance;
                    reached.push(node);
                }
                shared += usize::from(*first < Length::UNREACHED);
                if distance != *first {
                    terms.add(distance * unit, scoring.demand(node));
                    if *first < Length::UNREACHED {
                        terms.remove(*first * unit, scoring.demand(node));
                    }
                }
            }
            let is_missed = |&&node: &&NodeId| lanes.blocks[node as usize].0[lane] == W::UNREACHED;
            for &node in reached.iter().filter(is_missed).take(reached.len() - shared) {
                terms.remove(row[node as usize] * unit, scoring.demand(node));
            }
            self.found.push(terms.merged());
        }
    }
}
