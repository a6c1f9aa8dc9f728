//! Lowers the bounds that reach a threshold: by balls where those do, and else by new pivots.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Bounds;
use super::ball::{Ball, Kind};
use super::shorten::beyond;
use crate::model::labels::NodeId;
use crate::score::Gain;
use crate::search::Vectors;
use crate::search::weighted::{Dijkstra, LANES, Lanes, Limits, Word, gather};
use crate::topk::weighted::histogram::Histogram;
use crate::topk::weighted::threshold::{Keys, Threshold};

/// How far below the threshold a ball tries to bring a bound that must last, and what it settles for.
const MARGINS: [f64; 2] = [0.04, 0.01];
/// How far below the best tight bounds the threshold is guessed to be: while nothing else is
/// known, and once the envelope may have drifted from the graph.
const GUESSES: [f64; 2] = [0.003, 0.05];
/// A ball may take a step for so many of the nodes and arcs that a pivot reaches. Where a hierarchy
/// pays, pivots are cheaper and each bounds more nodes.
const SIZE_PER_STEP: [u64; 2] = [25, 100];

/// What one thread works with.
pub(super) struct Searcher {
    dijkstra: Dijkstra<u32>,
    lanes: Lanes<u32>,
    found: Vec<(NodeId, Gain, Ball)>,
    /// How far the balls of `found` reach beyond the nodes in them.
    margins: Vec<(NodeId, u32)>,
    /// The sources of `lanes`.
    batch: Vec<NodeId>,
}

/// The best keys of tight bounds, from which a threshold is guessed.
struct Guess {
    keys: Vec<(NodeId, Gain)>,
    places: usize,
}

impl Bounds {
    /// Makes each of these bounds tight or brings it below a [`scaled`](Self::scaled) threshold,
    /// and gives the nodes that still reach that, the most promising first.
    ///
    /// With `places`, it may stop at a higher threshold that it guesses. `None` once the monitor
    /// has counted `most_work`.
    pub(in crate::topk::weighted) fn tighten(
        &mut self,
        nodes: Vec<NodeId>,
        keys: Keys<'_>,
        threshold: Threshold,
        places: Option<usize>,
        most_work: u64,
    ) -> Option<Vec<NodeId>> {
        let view = keys.view;
        let tight =
            nodes.iter().filter(|&&it| self.is_tight(it)).map(|&it| (it, keys.of(it, self.of(it))));
        let mut guess = Guess { keys: tight.collect(), places: places.unwrap_or(usize::MAX) };
        let mut loose: Vec<_> = nodes.iter().copied().filter(|&it| !self.is_tight(it)).collect();
        // Neighbours that fail together would all become pivots, where one would do.
        fastrand::Rng::with_seed(0).shuffle(&mut loose);
        let is_first = self.searchers.is_empty();
        let mut searchers = std::mem::take(&mut self.searchers);
        searchers.resize_with(view.threads, || Searcher {
            dijkstra: Dijkstra::default(),
            lanes: Lanes::new(Vectors::best()),
            found: Vec::new(),
            margins: Vec::new(),
            batch: Vec::new(),
        });
        if is_first {
            self.seed(&loose, keys, &mut guess, &mut searchers[0]);
        }
        let (next, mut done) = (AtomicUsize::new(0), 0);
        while done < loose.len() && view.work() < most_work {
            let guessed = keys.threshold(&mut guess.keys, guess.places);
            let floor =
                threshold.max(keys.lowered(guessed, GUESSES[usize::from(!threshold.is_open())]));
            // The threshold rises quickly at first, so the first waves are short.
            let wave = &loose[..loose.len().min(2 * done + 256)];
            let threads = view.threads.min((wave.len() - done).div_ceil(64));
            next.store(done, Relaxed);
            let histograms = view.map(&mut searchers[..threads], |searcher| {
                self.search_balls(wave, &next, keys, floor, searcher);
                self.search_batch(keys, searcher)
            });
            for (searcher, histograms) in searchers.iter_mut().zip(histograms) {
                self.take(searcher, histograms, keys, &mut guess);
            }
            done = next.load(Relaxed).min(wave.len());
            view.progress.inspect(|it| it.progress(done as u64, loose.len() as u64));
        }
        self.searchers = searchers;
        let contends = |&it: &NodeId| self.is_tight(it) && !keys.is_out(it, self.of(it), threshold);
        let mut found: Vec<_> =
            nodes.into_iter().filter(contends).map(|it| (it, keys.of(it, self.of(it)))).collect();
        found.sort_unstable_by(|a, b| keys.order(a, b));
        (done == loose.len()).then(|| found.into_iter().map(|(node, _)| node).collect())
    }

    /// Finds a high threshold early: among nodes with many short arcs, nodes all over the graph,
    /// and then around the best so far.
    fn seed(
        &mut self,
        nodes: &[NodeId],
        keys: Keys<'_>,
        guess: &mut Guess,
        searcher: &mut Searcher,
    ) {
        let lists = self.envelope.network().forward();
        let by_arcs = |&node: &NodeId| {
            let each = lists[node as usize].iter();
            let terms =
                each.map(|it| self.demands[it.to as usize] as f32 / it.length.max(1) as f32);
            (node, terms.sum::<f32>())
        };
        let has_arcs = |node: &&NodeId| !lists[**node as usize].is_empty();
        let mut seeds: Vec<_> = nodes.iter().filter(has_arcs).map(by_arcs).collect();
        if seeds.len() > 2 * LANES {
            seeds[LANES..].select_nth_unstable_by(LANES, |a, b| b.1.total_cmp(&a.1));
        }
        seeds.truncate(2 * LANES);
        for batch in seeds.chunks(LANES) {
            searcher.batch.extend(batch.iter().map(|&(node, _)| node));
            let histograms = self.search_batch(keys, searcher);
            self.take(searcher, histograms, keys, guess);
        }
        guess.keys.sort_unstable_by(|a, b| keys.order(a, b));
        if let Some(&(best, _)) = guess.keys.first() {
            let (lists, Searcher { batch, dijkstra, .. }) =
                (self.envelope.network().forward(), &mut *searcher);
            gather(lists, best, batch, dijkstra, |it| self.of(it) == Gain::UNBOUNDED);
            let histograms = self.search_batch(keys, searcher);
            self.take(searcher, histograms, keys, guess);
        }
    }

    /// Takes nodes until a batch of them has failed.
    fn search_balls(
        &self,
        nodes: &[NodeId],
        next: &AtomicUsize,
        keys: Keys<'_>,
        floor: Threshold,
        Searcher { dijkstra, found, margins, batch, .. }: &mut Searcher,
    ) {
        let aims =
            MARGINS.map(|it| keys.lowered(floor, if self.repairs.is_some() { it } else { 0.0 }));
        let before = dijkstra.steps;
        while batch.len() < LANES
            && let Some(&node) = nodes.get(next.fetch_add(1, Relaxed))
        {
            if !self.is_tight(node) && !keys.is_out(node, self.of(node), floor) {
                match self.search_ball(node, keys, aims, dijkstra) {
                    Some((bound, ball)) => {
                        found.push((node, bound, ball));
                        self.note_margins(ball, dijkstra, margins);
                    }
                    None => batch.push(node),
                }
            }
            keys.view.monitor.checkpoint();
        }
        let count = (found.len() + batch.len()) as u64;
        keys.view.monitor.count(count, dijkstra.steps - before + 16 * count);
    }

    fn note_margins(&self, ball: Ball, dijkstra: &Dijkstra<u32>, margins: &mut Vec<(NodeId, u32)>) {
        if self.repairs.is_some() {
            margins.extend(
                dijkstra.settled().iter().map(|it| (it.node, beyond(ball.radius, it.distance))),
            );
        }
    }

    fn search_batch(&self, keys: Keys<'_>, searcher: &mut Searcher) -> Vec<Histogram> {
        let (Searcher { dijkstra, lanes, batch, .. }, monitor) = (searcher, keys.view.monitor);
        let horizon = self.pivots.layout.horizon;
        let limit = if horizon < u32::FAR { horizon + 1 } else { u32::UNREACHED };
        match batch[..] {
            [] => return Vec::new(),
            [node] => {
                let lists = self.envelope.network().forward();
                lanes.search_one(lists, node, Some(horizon), dijkstra, monitor);
            }
            _ => self.envelope.batches.search(lanes, batch, Limits::All(limit), monitor),
        }
        monitor.count(0, (lanes.reached.len() * batch.len() / 4) as u64);
        Histogram::of_lanes(lanes, batch.len(), &self.pivots.layout, &self.demands)
    }

    /// Stores what a searcher has found.
    fn take(
        &mut self,
        Searcher { dijkstra, lanes, found, margins, batch }: &mut Searcher,
        histograms: Vec<Histogram>,
        keys: Keys<'_>,
        guess: &mut Guess,
    ) {
        if !batch.is_empty() {
            let lists = self.envelope.network().forward();
            let size: usize = lanes.reached.iter().map(|&it| lists[it as usize].len() + 3).sum();
            self.pivot_size = self.pivot_size.max(size as u64);
            let has_hierarchy = self.envelope.batches.has_hierarchy();
            self.most_steps = (self.pivot_size / SIZE_PER_STEP[usize::from(has_hierarchy)]).max(32);
            let had_spares = self.pivots.has_spares();
            let first = self.pivots.add(lanes, histograms);
            for (pivot, node) in (first..).zip(batch.drain(..)) {
                let bound = self.of_pivot(node, &self.pivots.histograms[pivot as usize], dijkstra);
                let ball = self.lasting(Ball::of_pivot(pivot));
                found.push((node, bound, ball));
                self.note_margins(ball, dijkstra, margins);
            }
            let radius = self.whole_ball().radius;
            if let Some(repairs) =
                self.repairs.as_mut().filter(|_| self.pivots.has_spares() && !had_spares)
            {
                repairs.margins.iter_mut().for_each(|margin| *margin = radius.max(*margin));
            }
        }
        self.repairs.iter_mut().for_each(|repairs| repairs.raise_margins(margins.iter().copied()));
        margins.clear();
        for (node, bound, ball) in found.drain(..) {
            (self.of[node as usize], self.balls[node as usize]) = (bound, ball);
            if ball.kind != Kind::Loose {
                guess.keys.push((node, keys.of(node, bound)));
            }
        }
    }
}
