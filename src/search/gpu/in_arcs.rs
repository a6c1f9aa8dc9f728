//! The arcs into each node as the shaders read them, with no list longer than a chunk.

use std::ops::Range;

use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;

/// One thread scans a list, so a hub would hold up its whole level.
const CHUNK: usize = 256;

/// Compressed rows. A hub's list names chunks, which have ids after the nodes and lists of their own.
pub(super) struct InArcs {
    pub(super) starts: Vec<u32>,
    pub(super) tails: Vec<u32>,
    /// The ids of the chunks. Those of a layer list only nodes, or chunks of the layer before.
    pub(super) layers: Vec<Range<u32>>,
}

impl InArcs {
    pub(super) fn new(backward: &Adjacency) -> Self {
        let nodes = backward.slots() as NodeId;
        let hubs = (0..nodes).filter(|&node| backward.degree(node) > CHUNK);
        let mut hubs: Vec<_> = hubs.map(|hub| backward.of(hub).to_vec()).collect();
        let (mut chunks, mut layers) = (Vec::<Vec<u32>>::new(), Vec::new());
        while hubs.iter().any(|list| list.len() > CHUNK) {
            let first = nodes + chunks.len() as u32;
            for list in hubs.iter_mut().filter(|list| list.len() > CHUNK) {
                let own = nodes + chunks.len() as u32;
                chunks.extend(list.chunks(CHUNK).map(<[_]>::to_vec));
                *list = (own..nodes + chunks.len() as u32).collect();
            }
            layers.push(first..nodes + chunks.len() as u32);
        }

        let mut hubs = hubs.iter();
        let short = (0..nodes).map(|node| match backward.of(node) {
            list if list.len() > CHUNK => hubs.next().expect("each hub has a list"),
            list => list,
        });
        let (mut starts, mut tails) = (vec![0], Vec::with_capacity(backward.entries()));
        for list in short.chain(chunks.iter().map(Vec::as_slice)) {
            tails.extend_from_slice(list);
            starts.push(tails.len() as u32);
        }
        Self { starts, tails, layers }
    }

    pub(super) fn slots(&self) -> usize {
        self.starts.len() - 1
    }
}
