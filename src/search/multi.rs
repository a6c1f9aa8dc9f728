//! A batch of searches that advance together, on the widest instructions of this processor.

use super::lanes::{Lanes, LevelCounts};
use super::mask::FourWords;
use super::{Row, UNREACHED};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// The sources that fit one machine word.
pub(crate) const WORD_LANES: usize = 64;

const VECTOR_LANES: usize = 256;

/// How many searches share a mask, and which instructions work on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Word,
    /// Whatever every processor of the target has, such as SSE2 or NEON.
    Baseline,
    /// Made only after the processor has reported AVX2.
    #[cfg(target_arch = "x86_64")]
    Avx2,
}

impl Width {
    pub(crate) const WORD: Self = Self(Instructions::Word);

    /// Every width that this processor has, the fastest last.
    pub(crate) fn available() -> Vec<Self> {
        let widths = [Self::WORD, Self(Instructions::Baseline)].into_iter();
        #[cfg(target_arch = "x86_64")]
        let widths =
            widths.chain(is_x86_feature_detected!("avx2").then_some(Self(Instructions::Avx2)));
        widths.collect()
    }

    pub(crate) fn best() -> Self {
        Self::available().pop().unwrap_or(Self::WORD)
    }

    /// The most sources of one batch.
    pub(crate) fn lanes(self) -> usize {
        if self == Self::WORD { WORD_LANES } else { VECTOR_LANES }
    }

    /// The memory that a batch takes for each node of the graph.
    pub(crate) fn bytes_per_node(self) -> usize {
        self.lanes() / 2 + 16
    }

    pub(crate) fn name(self) -> String {
        format!("{:?}", self.0).to_lowercase()
    }
}

/// The reusable memory of batches.
pub(crate) struct MultiBfs {
    width: Width,
    narrow: Lanes<[u64; 1]>,
    wide: Lanes<FourWords>,
    state: LevelCounts,
}

impl MultiBfs {
    pub(crate) fn new(width: Width) -> Self {
        Self {
            width,
            narrow: Lanes::default(),
            wide: Lanes::default(),
            state: LevelCounts::default(),
        }
    }

    /// Starts one search from each source, of which there are at most [`Width::lanes`].
    ///
    /// With `caps`, a search enters a node only at a level below the node's cap.
    pub(crate) fn start<'a>(
        &'a mut self,
        arcs: Arcs<'a>,
        sources: &[NodeId],
        caps: Option<&'a [u32]>,
        monitor: &'a Monitor,
    ) -> Searches<'a> {
        self.start_sets(arcs, sources, 1, caps, monitor)
    }

    /// Starts one search from each run of `per_lane` sources, which must then be distinct.
    pub(crate) fn start_sets<'a>(
        &'a mut self,
        arcs: Arcs<'a>,
        sources: &[NodeId],
        per_lane: usize,
        caps: Option<&'a [u32]>,
        monitor: &'a Monitor,
    ) -> Searches<'a> {
        let lanes = sources.len().div_ceil(per_lane);
        let width = if lanes <= WORD_LANES { Width::WORD } else { self.width };
        if width == Width::WORD {
            self.narrow.start(arcs.slots(), sources, per_lane, caps);
        } else {
            self.wide.start(arcs.slots(), sources, per_lane, caps);
        }
        let state = &mut self.state;
        (state.level, state.edges_scanned, state.nodes_visited) = (0, 0, 0);
        for (counts, first) in
            [(&mut state.found, 1), (&mut state.overtaken, 0), (&mut state.fan_out, 0)]
        {
            counts.clear();
            counts.resize(width.lanes(), first);
        }
        Searches { memory: self, width, arcs, caps, monitor, sources: lanes }
    }

    /// The rows of at most [`WORD_LANES`] distinct sources, and the work done.
    pub(crate) fn rows(
        &mut self,
        arcs: Arcs<'_>,
        sources: &[NodeId],
        monitor: &Monitor,
    ) -> (Vec<Row>, u64) {
        let mut rows = vec![(vec![UNREACHED; arcs.slots()], Vec::new()); sources.len()];
        let (mut levels, mut sizes): (Vec<_>, Vec<_>) =
            rows.iter_mut().map(|(levels, sizes)| (&mut levels[..], sizes)).unzip();
        let (mut searches, mut written) = (self.start(arcs, sources, None, monitor), 0);
        while written == 0 || searches.advance() {
            searches.memory.narrow.write_level(searches.level(), &mut levels);
            for (sizes, &found) in sizes.iter_mut().zip(searches.found()).filter(|it| *it.1 > 0) {
                sizes.push(found);
                written += u64::from(found);
            }
        }
        let rows = rows.into_iter().map(|(levels, sizes)| Row::counted(levels, sizes));
        (rows.collect(), searches.finish() + 2 * written)
    }
}

/// A running batch. Lane `i` is the search from the `i`-th source.
pub(crate) struct Searches<'a> {
    memory: &'a mut MultiBfs,
    width: Width,
    arcs: Arcs<'a>,
    caps: Option<&'a [u32]>,
    monitor: &'a Monitor,
    sources: usize,
}

#[derive(Clone, Copy)]
enum Step {
    Advance,
    CountFanOut,
}

impl Searches<'_> {
    /// Goes one level on, unless no count of a live lane could change any more.
    pub(crate) fn advance(&mut self) -> bool {
        self.monitor.checkpoint();
        self.dispatch(Step::Advance)
    }

    pub(crate) fn level(&self) -> u32 {
        self.memory.state.level
    }

    /// For each lane, the number of nodes first reached at this level.
    pub(crate) fn found(&self) -> &[u32] {
        &self.memory.state.found[..self.sources]
    }

    /// For each lane, the number of nodes reached earlier whose cap is this level.
    pub(crate) fn overtaken(&self) -> &[u32] {
        &self.memory.state.overtaken[..self.sources]
    }

    /// For each lane, a number of nodes that the next level cannot exceed.
    pub(crate) fn fan_out(&mut self) -> &[u32] {
        self.dispatch(Step::CountFanOut);
        &self.memory.state.fan_out[..self.sources]
    }

    /// Calls `visit(node, searches)` with the number of searches that have just reached a node.
    pub(crate) fn for_each_arrival(&self, visit: impl FnMut(NodeId, u32)) {
        if self.width == Width::WORD {
            self.memory.narrow.for_each_arrival(visit);
        } else {
            self.memory.wide.for_each_arrival(visit);
        }
    }

    /// Stops one search. Its counts mean nothing from here on.
    pub(crate) fn drop_lane(&mut self, lane: usize) {
        if self.width == Width::WORD {
            self.memory.narrow.drop_lane(lane);
        } else {
            self.memory.wide.drop_lane(lane);
        }
    }

    /// The work so far, in plain edge visits.
    pub(crate) fn work(&self) -> u64 {
        let LevelCounts { edges_scanned, nodes_visited, level, .. } = self.memory.state;
        edges_scanned + 3 * nodes_visited + 4 * u64::from(level) * self.sources as u64
    }

    /// Tells the monitor, and returns the work done.
    pub(crate) fn finish(self) -> u64 {
        self.monitor.count(self.sources as u64, self.memory.state.edges_scanned);
        self.work()
    }

    fn dispatch(&mut self, step: Step) -> bool {
        let MultiBfs { narrow, wide, state, .. } = self.memory;
        match self.width.0 {
            Instructions::Word => take(step, narrow, self.arcs, self.caps, state),
            Instructions::Baseline => take(step, wide, self.arcs, self.caps, state),
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            // SAFETY: the function needs only AVX2, and `Width::available`, the one place that
            // makes this variant, does so after the processor has reported AVX2.
            Instructions::Avx2 => unsafe {
                take_with_avx2(step, wide, self.arcs, self.caps, state)
            },
        }
    }
}

#[inline(always)]
fn take<W: super::mask::Words>(
    step: Step,
    lanes: &mut Lanes<W>,
    arcs: Arcs<'_>,
    caps: Option<&[u32]>,
    state: &mut LevelCounts,
) -> bool {
    match (step, caps) {
        // Two copies, so that searches without caps never test for them.
        (Step::Advance, None) => lanes.advance(arcs, None, state),
        (Step::Advance, Some(caps)) => lanes.advance(arcs, Some(caps), state),
        (Step::CountFanOut, _) => {
            lanes.count_fan_out(arcs, state);
            true
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn take_with_avx2(
    step: Step,
    lanes: &mut Lanes<FourWords>,
    arcs: Arcs<'_>,
    caps: Option<&[u32]>,
    state: &mut LevelCounts,
) -> bool {
    take(step, lanes, arcs, caps, state)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::shapes;
    use crate::search::{Bfs, UNREACHED};

    #[test]
    fn every_width_counts_as_single_searches_do() {
        let monitor = Monitor::new();
        for width in Width::available() {
            let mut multi = MultiBfs::new(width);
            for (name, graph) in shapes::gallery().iter().filter(|(_, g)| g.node_count() > 2) {
                let (arcs, mut bfs) = (graph.arcs(), Bfs::default());
                bfs.run(arcs.forward, 0, &monitor);
                let from_first = bfs.levels().to_vec();
                let sources: Vec<_> = graph.ids().skip(1).take(width.lanes()).collect();
                let levels_from = |&source: &NodeId| {
                    bfs.run(arcs.forward, source, &monitor);
                    bfs.levels().to_vec()
                };
                let rows: Vec<_> = sources.iter().map(levels_from).collect();
                for caps in [None, Some(&from_first[..])] {
                    let cap = |node: usize| caps.map_or(UNREACHED, |caps| caps[node]);
                    let mut searches = multi.start(arcs, &sources, caps, &monitor);
                    let mut totals = vec![1; sources.len()];
                    searches.drop_lane(0);
                    loop {
                        let fan_out = searches.fan_out().to_vec();
                        if !searches.advance() {
                            break;
                        }
                        let level = searches.level();
                        for (lane, row) in rows.iter().enumerate().skip(1).step_by(7) {
                            let won = || (0..row.len()).filter(|&v| row[v] < cap(v));
                            let found = won().filter(|&v| row[v] == level).count() as u32;
                            let overtaken = won().filter(|&v| cap(v) == level).count() as u32;
                            assert_eq!(searches.found()[lane], found, "{name}");
                            assert_eq!(searches.overtaken()[lane], overtaken, "{name}");
                            assert!(fan_out[lane] >= found, "{name}");
                            totals[lane] += found;
                        }
                    }
                    for (lane, row) in rows.iter().enumerate().skip(1).step_by(7) {
                        let won = (0..row.len()).filter(|&v| row[v] < cap(v)).count();
                        assert_eq!(totals[lane] as usize, won, "{name}");
                    }
                }
            }
        }
    }
}
