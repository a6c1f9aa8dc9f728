//! Sixteen searches at once: each node has a vector of distances, one lane for each source.

use std::array::from_fn;

use super::hierarchy::Hierarchy;
use super::{Dijkstra, Distance, Lists, Word};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Vectors;

pub(crate) const LANES: usize = 16;

/// The distances to one node.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Block<W>(pub(crate) [W; LANES]);

impl<W: Word> Block<W> {
    pub(crate) const UNREACHED: Self = Self([W::UNREACHED; LANES]);

    #[inline(always)]
    pub(crate) fn extended(&self, length: W) -> Self {
        Self(from_fn(|lane| self.0[lane].extended(length)))
    }

    #[inline(always)]
    pub(crate) fn least(&self, other: &Self) -> Self {
        Self(from_fn(|lane| self.0[lane].least(other.0[lane])))
    }

    #[inline(always)]
    pub(crate) fn differs(&self, other: &Self) -> bool {
        (0..LANES).fold(0, |any, lane| any | self.0[lane].unlike(other.0[lane])) != 0
    }

    #[inline(always)]
    pub(crate) fn nearest(&self) -> W {
        self.0.into_iter().fold(W::UNREACHED, W::least)
    }

    /// A bit for each lane that differs.
    #[inline(always)]
    pub(crate) fn differences(&self, other: &Self) -> u32 {
        (0..LANES).fold(0, |bits, lane| bits | u32::from(self.0[lane] != other.0[lane]) << lane)
    }

    #[inline(always)]
    pub(crate) fn below(&self, limit: W) -> Self {
        Self(from_fn(|lane| if self.0[lane] < limit { self.0[lane] } else { W::UNREACHED }))
    }
}

/// A search enters a node only at a distance below its limit.
#[derive(Clone, Copy)]
pub(crate) enum Limits<'a, W> {
    All(W),
    Each(&'a [W]),
}

/// Evaluates `$work` with `$within(block, node)` applying the limits, in a copy for each kind.
macro_rules! with_limits {
    ($limits:expr, $within:ident => $work:expr) => {
        match $limits {
            Limits::All(limit) if limit == W::UNREACHED => {
                let $within = |block: Block<W>, _: NodeId| block;
                $work
            }
            Limits::All(limit) => {
                let $within = |block: Block<W>, _: NodeId| block.below(limit);
                $work
            }
            Limits::Each(limits) => {
                let $within = |block: Block<W>, node: NodeId| block.below(limits[node as usize]);
                $work
            }
        }
    };
}

/// The result of a batch, and the memory for the next.
#[derive(Clone, Debug)]
pub(crate) struct Lanes<W> {
    pub(crate) blocks: Vec<Block<W>>,
    /// The nodes that some lane has reached.
    pub(crate) reached: Vec<NodeId>,
    pub(crate) vectors: Vectors,
    /// The blocks read by all batches so far.
    pub(crate) work: u64,
    /// How many searches in a row cost more than a sweep, and how many batches go straight to one.
    pub(super) overruns: (u32, u32),
    states: Vec<u8>,
    queues: [Vec<NodeId>; 2],
}

const QUEUED: u8 = 1;
const LISTED: u8 = 2;

impl<W: Word> Lanes<W> {
    pub(crate) fn new(vectors: Vectors) -> Self {
        let (blocks, reached, states, queues) = Default::default();
        Self { blocks, reached, vectors, work: 0, overruns: (0, 0), states, queues }
    }

    /// One lane's nodes and distances.
    pub(crate) fn lane(&self, lane: usize) -> impl Iterator<Item = (NodeId, W)> {
        let all = self.reached.iter().map(move |&node| (node, self.blocks[node as usize].0[lane]));
        all.filter(|&(_, distance)| distance < W::UNREACHED)
    }

    fn start(&mut self, slots: usize, sources: &[NodeId]) {
        for node in self.reached.drain(..) {
            (self.blocks[node as usize], self.states[node as usize]) = (Block::UNREACHED, 0);
        }
        self.blocks.resize(slots, Block::UNREACHED);
        self.states.resize(slots, 0);
        for (lane, &source) in sources.iter().enumerate() {
            self.blocks[source as usize].0[lane] = W::ZERO;
        }
    }

    /// Bellman–Ford with a queue. Gives up, with `false`, once it has read `most` arcs.
    pub(super) fn search(
        &mut self,
        lists: &Lists<W>,
        sources: &[NodeId],
        limits: Limits<'_, W>,
        most: u64,
        monitor: &Monitor,
    ) -> bool {
        self.start(lists.len(), sources);
        with_limits!(limits, within => self.relax(lists, sources, within, most, monitor))
    }

    fn relax(
        &mut self,
        lists: &Lists<W>,
        sources: &[NodeId],
        within: impl Fn(Block<W>, NodeId) -> Block<W>,
        most: u64,
        monitor: &Monitor,
    ) -> bool {
        let Self { blocks, reached, states, queues: [queue, next], .. } = self;
        // A node is written first and counted after, which needs no branch but a spare place.
        queue.resize(lists.len() + LANES, 0);
        next.resize(lists.len() + LANES, 0);
        queue[..sources.len()].copy_from_slice(sources);
        let (work, is_done) = self.vectors.run(
            #[inline(always)]
            || {
                let (blocks, states) = (&mut blocks[..lists.len()], &mut states[..lists.len()]);
                let (mut len, mut work) = (sources.len(), 0);
                while len > 0 {
                    let (is_over, pushed) = (work > most, &mut next[..]);
                    for &node in &queue[..std::mem::take(&mut len)] {
                        if std::mem::replace(&mut states[node as usize], LISTED) & LISTED == 0 {
                            reached.push(node);
                        }
                        let links = if is_over { &[] } else { &lists[node as usize][..] };
                        let from = blocks[node as usize];
                        for link in links {
                            let (to, block) = (link.to, &mut blocks[link.to as usize]);
                            let best = within(from.extended(link.length), to).least(block);
                            let (fell, state) = (best.differs(block), &mut states[to as usize]);
                            (*block, pushed[len]) = (best, to);
                            len += usize::from(fell & (*state & QUEUED == 0));
                            *state |= u8::from(fell);
                        }
                        work += links.len() as u64 + 2;
                    }
                    if is_over {
                        return (work, false);
                    }
                    std::mem::swap(queue, next);
                    monitor.checkpoint();
                }
                (work, true)
            },
        );
        self.work += work;
        is_done
    }

    /// PHAST: up the hierarchy from the sources, and then down over every node. A path may pass
    /// a node above its limit.
    pub(super) fn sweep(
        &mut self,
        hierarchy: &Hierarchy<W>,
        sources: &[NodeId],
        limits: Limits<'_, W>,
    ) {
        self.start(hierarchy.slots(), sources);
        self.work += hierarchy.sweep_cost();
        let (blocks, reached) = (&mut self.blocks[..], &mut self.reached);
        with_limits!(limits, within => self.vectors.run(
            #[inline(always)]
            || {
                for (node, links) in hierarchy.upwards(sources) {
                    let from = blocks[node as usize];
                    for link in links {
                        let block = &mut blocks[link.to as usize];
                        *block = from.extended(link.length).least(block);
                    }
                }
                for (node, links) in hierarchy.downwards() {
                    let mut best = blocks[node as usize];
                    for link in links {
                        best = blocks[link.to as usize].extended(link.length).least(&best);
                    }
                    let best = within(best, node);
                    blocks[node as usize] = best;
                    if best.differs(&Block::UNREACHED) {
                        reached.push(node);
                    }
                }
            },
        ));
    }

    /// A batch of one, which gains nothing from vectors.
    pub(crate) fn search_one(
        &mut self,
        lists: &Lists<W>,
        source: NodeId,
        cutoff: Option<W>,
        dijkstra: &mut Dijkstra<W>,
        monitor: &Monitor,
    ) where
        W: Distance,
    {
        self.start(lists.len(), &[]);
        dijkstra.run(lists, &[source], cutoff, monitor);
        for settled in dijkstra.settled() {
            self.blocks[settled.node as usize].0[0] = settled.distance;
            self.reached.push(settled.node);
        }
    }
}
