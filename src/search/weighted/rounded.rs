//! A network with its lengths rounded down to 32 bits, whose distances are lower bounds.

use super::{Batches, Dijkstra, LengthChange, Network, Word, quotient};
use crate::model::graph::Length;
use crate::model::labels::NodeId;

/// So many nodes near a hub tell the scale of the distances.
const SAMPLE: usize = 256;

#[derive(Debug)]
pub(crate) struct Rounded {
    /// A power of ten, so that lengths as people write them lose nothing.
    pub(crate) unit: Length,
    pub(crate) batches: Batches<u32>,
}

impl Rounded {
    /// Takes the finest unit in which most distances are likely to fit. A poor guess makes bounds
    /// loose, but never wrong.
    pub(crate) fn new(network: &Network, cutoff: Option<Length>, dijkstra: &mut Dijkstra) -> Self {
        let lists = network.forward();
        let hub = (0..lists.len() as NodeId).max_by_key(|&node| lists[node as usize].len());
        dijkstra.start(lists, hub.map(|hub| (hub, 0)), None);
        while dijkstra.settled().len() < SAMPLE && dijkstra.step(lists).is_some() {}
        let radius = dijkstra.settled().last().map_or(0.0, |last| last.distance.to_f64());
        let sample = lists.iter().step_by(lists.len() / SAMPLE + 1).filter_map(|list| list.last());
        let mut lengths: Vec<_> = sample.map(|link| link.length).collect();
        lengths.sort_unstable();
        let typical = lengths.get(lengths.len() / 2).map_or(0.0, |length| length.to_f64());
        let range =
            64.0 * radius.max(typical) * (lists.len() as f64 / SAMPLE as f64).sqrt().max(1.0);
        let range = cutoff.map_or(range, |cutoff| range.min(2.0 * cutoff as f64));
        let mut unit = 1;
        while range / unit as f64 >= u32::FAR.into() {
            unit *= 10;
        }
        Self {
            unit,
            batches: Batches::new(network.map(|length| u32::narrow(quotient(length, unit)))),
        }
    }

    #[inline]
    pub(crate) fn network(&self) -> &Network<u32> {
        self.batches.network()
    }

    /// What gives an edge of this network the new length of `change`.
    #[inline]
    pub(crate) fn change(&self, change: LengthChange) -> LengthChange<u32> {
        let LengthChange { source, target, new, .. } = change;
        let is_gone = new == Length::UNREACHED;
        let new = if is_gone { u32::UNREACHED } else { u32::narrow(new / self.unit) };
        LengthChange { source, target, old: self.network().length(source, target), new }
    }
}
