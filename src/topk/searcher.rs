//! The memory and threads that searches run on, and a count of their work.

use rayon::prelude::*;

use super::GainContext;
use super::batch::{SearchOutcome, SourceBatch};
use super::cluster::{Sources, search_cluster};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::FixedScore;
use crate::search::{Ball, MultiBfs, PatternBfs, RepairScratch, Row, WORD_LANES, Width, depth_of};

/// Below this many edges a batch is over before another thread wakes.
const SHARED_FROM_EDGES: usize = 8_000;

const FEWEST_SHARED_ROWS: usize = 4;

pub(crate) struct Searcher {
    width: Width,
    threads: usize,
    kernels: Vec<MultiBfs>,
    pattern_kernels: Vec<PatternBfs>,
    pub(crate) ball: Ball,
    /// The work of recent searches from one node, on average.
    pub(crate) probe_cost: u64,
    pub(crate) scratch: RepairScratch,
    /// If progress is shown, how many selections the answer takes and how many are settled.
    progress: Option<(u64, u64)>,
    pub(super) searched: u64,
}

impl Searcher {
    /// With one thread, rayon is never touched.
    pub(crate) fn new(width: Width, threads: usize) -> Self {
        let (kernels, scratch) = (Vec::new(), RepairScratch::default());
        Self {
            width,
            threads,
            kernels,
            pattern_kernels: Vec::new(),
            ball: Ball::default(),
            probe_cost: 0,
            scratch,
            progress: None,
            searched: 0,
        }
    }

    /// For one question about one graph, which takes so many selections: uses the current rayon
    /// pool and shows progress.
    pub(crate) fn for_one_answer(selections: usize) -> Self {
        let mut searcher = Self::new(Width::best(), rayon::current_num_threads());
        searcher.start_progress(selections);
        searcher
    }

    pub(crate) fn start_progress(&mut self, selections: usize) {
        self.progress = Some((selections.min(u32::MAX as usize) as u64, 0));
    }

    /// Tells how far the present selection has come.
    pub(super) fn show_progress(&self, done: usize, total: usize, monitor: &Monitor) {
        const STEPS: u64 = 1024;
        if let Some((selections, settled)) = self.progress {
            let steps = (STEPS - 1) * done as u64 / total.max(1) as u64;
            monitor.progress(STEPS * settled + steps, STEPS * selections.max(settled + 1));
        }
    }

    pub(super) fn note_settled(&mut self, monitor: &Monitor) {
        self.show_progress(1, 1, monitor);
        self.progress.iter_mut().for_each(|(_, settled)| *settled += 1);
    }

    pub(crate) fn end_progress(&mut self, monitor: &Monitor) {
        self.progress.take().inspect(|_| monitor.progress(1, 1));
    }

    /// Changes the width and threads, and frees the memory that they no longer need.
    pub(crate) fn resize(&mut self, width: Width, threads: usize) {
        self.kernels.truncate(if width == self.width { threads } else { 0 });
        self.pattern_kernels.truncate(threads);
        (self.width, self.threads) = (width, threads);
    }

    /// All work so far, in plain edge visits.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.searched + self.scratch.work()
    }

    pub(super) fn lanes(&self) -> usize {
        self.width.lanes()
    }

    /// How many batches to run at once.
    pub(super) fn parallel_batches(&self, context: GainContext<'_>) -> usize {
        if context.arcs.forward.entries() < SHARED_FROM_EDGES { 1 } else { self.threads }
    }

    /// The levels from the members together with `sources`.
    pub(crate) fn row(&mut self, context: GainContext<'_>, sources: &[NodeId]) -> Row {
        context.row(sources, &mut self.scratch)
    }

    /// The rows of the first of `nodes`, and of as many more as can share its search. `like` holds
    /// the level sizes of a typical one.
    pub(crate) fn rows(
        &mut self,
        context: GainContext<'_>,
        nodes: &[NodeId],
        like: &[u32],
    ) -> Vec<Row> {
        let is_deep = depth_of(like) > PatternBfs::LEAST_DEPTH;
        if nodes.len() < FEWEST_SHARED_ROWS || is_deep || context.base.is_some() {
            return vec![self.row(context, &nodes[..1])];
        }
        if self.kernels.is_empty() {
            self.kernels.push(MultiBfs::new(self.width));
        }
        let nodes = &nodes[..nodes.len().min(WORD_LANES)];
        let (rows, work) = self.kernels[0].rows(context.arcs, nodes, context.monitor);
        self.searched += work;
        rows
    }

    /// The level sizes from the members together with each cluster.
    pub(super) fn sizes_of(
        &mut self,
        context: GainContext<'_>,
        clusters: &[&[NodeId]],
    ) -> Vec<Vec<u32>> {
        let count = |ball: &mut Ball, cluster: &&[NodeId]| {
            if context.base.is_some() {
                let mut scratch = RepairScratch::default();
                return (context.row(cluster, &mut scratch).sizes().to_vec(), scratch.work());
            }
            let (mut sizes, mut work) = (vec![cluster.len() as u32], 0);
            ball.start(context.arcs, cluster);
            while sizes.last() != Some(&0) {
                context.monitor.checkpoint();
                work += ball.step_cost(context.arcs) as u64;
                sizes.push(ball.step(context.arcs, None));
            }
            sizes.pop();
            context.monitor.count(1, work);
            (sizes, work)
        };
        let counted: Vec<_> = if self.parallel_batches(context) > 1 && clusters.len() > 4 {
            clusters.par_iter().map_init(Ball::default, count).collect()
        } else {
            clusters.iter().map(|cluster| count(&mut self.ball, cluster)).collect()
        };
        self.searched += counted.iter().map(|(_, work)| work).sum::<u64>();
        counted.into_iter().map(|(sizes, _)| sizes).collect()
    }

    /// [`search_cluster`] for each of these.
    pub(super) fn search_clusters(
        &mut self,
        context: GainContext<'_>,
        clusters: &[Vec<&[NodeId]>],
        lanes: Sources<'_>,
    ) -> Vec<Option<Vec<SearchOutcome>>> {
        let count = clusters.len().max(self.pattern_kernels.len());
        self.pattern_kernels.resize_with(count, PatternBfs::default);
        let search =
            |(sets, kernel): (&Vec<_>, &mut _)| search_cluster(context, sets, lanes, kernel);
        let results: Vec<_> = if clusters.len() > 1 {
            clusters.par_iter().zip(&mut self.pattern_kernels).map(search).collect()
        } else {
            clusters.iter().zip(&mut self.pattern_kernels).map(search).collect()
        };
        let used = &self.pattern_kernels[..clusters.len()];
        self.searched += used.iter().map(PatternBfs::work).sum::<u64>();
        if results.iter().any(Option::is_none) {
            // The other kernel needs the memory now.
            self.pattern_kernels.clear();
        }
        results
    }

    /// Searches a batch of one node, with no members. The search stops once its bound is below
    /// `enough`, unless a lower bound comes cheap.
    pub(super) fn probe(
        &mut self,
        context: GainContext<'_>,
        batch: &SourceBatch,
        enough: FixedScore,
    ) -> SearchOutcome {
        let (outcome, work) = batch.probe(context, &mut self.ball, enough);
        self.searched += work;
        self.probe_cost = (15 * self.probe_cost + work) / 16;
        outcome
    }

    pub(super) fn search(
        &mut self,
        context: GainContext<'_>,
        batches: &[SourceBatch],
    ) -> Vec<SearchOutcome> {
        while self.kernels.len() < batches.len() {
            self.kernels.push(MultiBfs::new(self.width));
        }
        let search = |(batch, multi): (&SourceBatch, &mut MultiBfs)| batch.search(context, multi);
        let results: Vec<_> = if batches.len() > 1 {
            batches.par_iter().zip(&mut self.kernels).map(search).collect()
        } else {
            batches.iter().zip(&mut self.kernels).map(search).collect()
        };
        self.searched += results.iter().map(|(_, work)| work).sum::<u64>();
        results.into_iter().flat_map(|(outcomes, _)| outcomes).collect()
    }
}
