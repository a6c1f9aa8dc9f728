//! The distances between the landmarks and every node.

use rayon::prelude::*;

use crate::measure::sources::{SourceCounter, row_from};
use crate::model::diagnostic::Kind;
use crate::model::error::Result;
use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::RepairScratch;

/// Stands for every distance from itself up, and for no path at all. Two of them add up in a `u16`.
pub(super) const FAR: u16 = u16::MAX / 2;

/// Landmarks searched at a time: their entries fill a cache line of each node's row.
const BLOCK: usize = 32;

/// One row for each node, with one distance for each landmark, so a query reads two rows.
#[derive(Clone, Debug)]
pub(super) struct DistanceTable {
    width: usize,
    distances: Vec<u16>,
}

impl DistanceTable {
    /// Searches from each landmark along `arcs`.
    pub(super) fn new(
        arcs: Arcs<'_>,
        landmarks: &[NodeId],
        counter: &SourceCounter<'_>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (width, mut distances) = (landmarks.len(), Vec::new());
        let entries = width.saturating_mul(arcs.slots());
        distances.try_reserve_exact(entries).map_err(|_| {
            let size = entries >> 19;
            Kind::Limit.error(format!("{width} landmarks need {size} MiB of memory; ask for fewer"))
        })?;
        distances.resize(entries, FAR);

        let column = |scratch: &mut RepairScratch, &landmark: &NodeId| {
            let row = row_from(arcs, landmark, scratch, monitor);
            counter.advance(1);
            row.levels().iter().map(|&level| level.min(FAR.into()) as u16).collect::<Vec<_>>()
        };
        for (start, block) in (0..).step_by(BLOCK).zip(landmarks.chunks(BLOCK)) {
            let columns: Vec<_> =
                block.par_iter().map_init(RepairScratch::default, column).collect();
            for (node, row) in distances.chunks_mut(width).enumerate() {
                monitor.checkpoint();
                row[start..].iter_mut().zip(&columns).for_each(|(entry, of)| *entry = of[node]);
            }
        }
        Ok(Self { width, distances })
    }

    #[inline]
    pub(super) fn row(&self, node: NodeId) -> &[u16] {
        &self.distances[node as usize * self.width..][..self.width]
    }

    /// A shortest path between `node` and a landmark that is not [`FAR`], starting at `node`.
    /// `back` is the reverse of the adjacency that was searched.
    pub(super) fn descent(
        &self,
        back: &Adjacency,
        node: NodeId,
        landmark: usize,
    ) -> impl Iterator<Item = NodeId> {
        let step = move |&node: &NodeId| {
            let nearer = self.row(node)[landmark].checked_sub(1)?;
            back.of(node).iter().copied().find(|&v| self.row(v)[landmark] == nearer)
        };
        std::iter::successors(Some(node), step)
    }
}
