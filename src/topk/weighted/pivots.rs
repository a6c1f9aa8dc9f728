//! The nodes that have had a complete search, and what it tells about the others.

use std::ops::Range;

use super::histogram::{Buckets, Histogram};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::paths::taken;
use crate::score::{Falloff, Gain};
use crate::search::Vectors;
use crate::search::weighted::{Block, Dijkstra, LANES, Lanes, LengthChange, Lists, Word};

/// A pivot, by its number, and its distance to some node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub(super) pivot: u32,
    pub(super) offset: u32,
}

impl Anchor {
    const NONE: Self = Self { pivot: 0, offset: u32::MAX };
}

pub(super) struct Pivots {
    pub(super) layout: Buckets,
    pub(super) histograms: Vec<Histogram>,
    /// For each node, the nearest pivot.
    nearest: Vec<Anchor>,
    /// The distances from each 16 pivots to each node, if the graph may change.
    rows: Option<Vec<Vec<Block<u32>>>>,
    memory: usize,
    /// How many the memory has room for. The others are *spares*, which last until the next change.
    pub(super) lasting: usize,
    /// `nearest` without the spares, while there are any.
    nearest_lasting: Vec<Anchor>,
}

impl Pivots {
    pub(super) fn new(layout: Buckets, keeps_rows: bool, memory: usize) -> Self {
        let rows = keeps_rows.then(Vec::new);
        let (histograms, nearest, nearest_lasting) = Default::default();
        Self { layout, histograms, nearest, rows, memory, lasting: 0, nearest_lasting }
    }

    pub(super) fn grow(&mut self, slots: usize) {
        self.drop_spares();
        self.nearest.resize(slots, Anchor::NONE);
        for rows in self.rows.iter_mut().flatten() {
            if rows.capacity() < slots {
                rows.reserve_exact(slots + slots / 16 - rows.len());
            }
            rows.resize(slots, Block::UNREACHED);
        }
    }

    #[inline]
    pub(super) fn anchor(&self, node: NodeId) -> Option<Anchor> {
        Some(self.nearest[node as usize]).filter(|it| it.offset <= self.layout.greatest_offset())
    }

    pub(super) fn has_spares(&self) -> bool {
        self.histograms.len() > self.lasting
    }

    pub(super) fn drop_spares(&mut self) {
        if self.has_spares() {
            self.histograms.truncate(self.lasting);
            self.nearest = std::mem::take(&mut self.nearest_lasting);
        }
    }

    /// Whether the memory holds `count` more.
    fn has_room(&self, count: usize) -> bool {
        let row = if self.rows.is_some() { size_of::<u32>() * self.nearest.len() } else { 0 };
        let pivots = (self.histograms.len() + count).next_multiple_of(LANES);
        pivots.saturating_mul(row + Histogram::BYTES) <= self.memory
    }

    /// Takes up the sources of a batch, and gives the number of the first.
    pub(super) fn add(&mut self, lanes: &Lanes<u32>, histograms: Vec<Histogram>) -> u32 {
        if (self.histograms.len() - self.lasting) * Histogram::BYTES > self.memory / 4 {
            self.drop_spares();
        }
        let (first, count) = (self.histograms.len(), histograms.len());
        let lasts = !self.has_spares() && self.has_room(count);
        taken(if lasts { "lasting pivots" } else { "spare pivots" });
        if lasts {
            self.lasting += count;
        } else if !self.has_spares() {
            self.nearest_lasting.clone_from(&self.nearest);
        }
        self.histograms.extend(histograms);
        lanes.vectors.run(
            #[inline(always)]
            || {
                for &node in &lanes.reached {
                    let distances = &lanes.blocks[node as usize].0;
                    let offset = lanes.blocks[node as usize].nearest();
                    if offset < self.nearest[node as usize].offset {
                        let lane = distances.iter().position(|&it| it == offset).unwrap_or(0);
                        self.nearest[node as usize] =
                            Anchor { pivot: (first + lane) as u32, offset };
                    }
                }
            },
        );
        if let Some(rows) = self.rows.as_mut().filter(|_| lasts) {
            let fitting = (first.next_multiple_of(LANES) - first).min(count);
            if let Some(last) = rows.last_mut().filter(|_| fitting > 0) {
                copy_lanes(lanes, 0..fitting, last, first % LANES);
            }
            if fitting < count {
                let mut more = vec![Block::UNREACHED; self.nearest.len()];
                copy_lanes(lanes, fitting..count, &mut more, 0);
                rows.push(more);
            }
        }
        first as u32
    }

    /// Repairs the rows after an arc has become shorter. Adds to each pivot's entry in `rises`
    /// a bound on what its tails gain, but for their slope.
    ///
    /// A node comes nearer to a pivot only if those before it on the path from the arc do. So one
    /// search serves all, and a node inherits its parent's list of the blocks that still improve.
    pub(super) fn shorten(
        &mut self,
        lists: &Lists<u32>,
        arc: LengthChange<u32>,
        (falloff, demands): (Falloff, &[u32]),
        rises: &mut Vec<Gain>,
        dijkstra: &mut Dijkstra<u32>,
        monitor: &Monitor,
    ) {
        let Self { layout, histograms, nearest, rows: Some(rows), .. } = self else { return };
        let mut improving: Vec<_> = (0..rows.len()).collect();
        let (mut ends, before) = (vec![0, rows.len()], dijkstra.steps);
        dijkstra.start(lists, [(arc.target, arc.new)], Some(layout.horizon));
        let mut work = 0;
        Vectors::best().run(
            #[inline(always)]
            || {
                while let Some(settled) = dijkstra.settle(lists, |_, _| true) {
                    let (node, list) =
                        (settled.node as usize, settled.parent().map_or(0, |it| it + 1));
                    let start = improving.len();
                    for at in ends[list]..ends[list + 1] {
                        let (block, row) = (improving[at], &mut rows[improving[at]]);
                        let (old, new) =
                            (row[node], row[arc.source as usize].extended(settled.distance));
                        let new = new.below(layout.horizon + 1).least(&old);
                        let mut moved = new.differences(&old);
                        if moved != 0 {
                            row[node] = new;
                            improving.push(block);
                            rises.resize(histograms.len(), Gain::ZERO);
                        }
                        while moved != 0 {
                            let lane = moved.trailing_zeros() as usize;
                            let (pivot, old, new) =
                                (block * LANES + lane, old.0[lane], new.0[lane]);
                            if new < nearest[node].offset {
                                nearest[node] = Anchor { pivot: pivot as u32, offset: new };
                            }
                            let gain = shift(
                                &mut histograms[pivot],
                                layout,
                                falloff,
                                demands[node],
                                old,
                                new,
                            );
                            rises[pivot] += gain * demands[node].into();
                            (moved, work) = (moved & (moved - 1), work + 1);
                        }
                    }
                    ends.push(improving.len());
                    if improving.len() > start {
                        dijkstra.expand(lists, |_, _| true);
                    }
                }
            },
        );
        monitor.count(1, dijkstra.steps - before + work);
    }
}

fn copy_lanes(from: &Lanes<u32>, lanes: Range<usize>, to: &mut [Block<u32>], first: usize) {
    for node in from.reached.iter().map(|&node| node as usize) {
        to[node].0[first..first + lanes.len()].copy_from_slice(&from.blocks[node].0[lanes.clone()]);
    }
}

/// Moves a node nearer to a pivot, and bounds what a demand of 1 there adds to a tail.
#[inline(always)]
fn shift(
    histogram: &mut Histogram,
    layout: &Buckets,
    falloff: Falloff,
    demand: u32,
    old: u32,
    new: u32,
) -> Gain {
    let (bucket, was) = (layout.of(new), (old < u32::UNREACHED).then(|| layout.of(old)));
    histogram.add(bucket, new, demand.into());
    was.inspect(|&was| histogram.add(was, old, -i64::from(demand)));
    // Beyond the cutoff, any other bucket may be the first that some tail counts.
    let enters = old > layout.cutoff && was != Some(bucket);
    let old = if enters { f64::INFINITY } else { old.into() };
    match falloff {
        Falloff::Inverse => falloff.between(new.max(1).into(), old),
        _ => falloff.between(if enters { 0.0 } else { new.into() }, old),
    }
}
