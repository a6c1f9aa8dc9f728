//! A contraction hierarchy: shortcuts by which every shortest path first rises and then falls.
//!
//! It is built as in Dibbelt et al., "Customizable Contraction Hierarchies", and swept as in Delling
//! et al., "PHAST: Hardware-Accelerated Shortest Path Trees".

use super::elimination::{Elimination, ROOT};
use super::network::Link;
use super::{Network, Word};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Arcs between each rank and higher nodes.
#[derive(Debug)]
struct Shortcuts<W: Copy> {
    starts: Vec<usize>,
    links: Vec<Link<W>>,
}

impl<W: Copy> Shortcuts<W> {
    #[inline(always)]
    fn of(&self, rank: usize) -> &[Link<W>] {
        &self.links[self.starts[rank]..self.starts[rank + 1]]
    }
}

#[derive(Debug)]
pub(super) struct Hierarchy<W: Copy> {
    nodes: Vec<NodeId>,
    ranks: Vec<u32>,
    /// By rank.
    parents: Vec<u32>,
    up: Shortcuts<W>,
    /// Each leads from the node that it names.
    down: Shortcuts<W>,
}

const UP: usize = 0;
const DOWN: usize = 1;

impl<W: Word> Hierarchy<W> {
    /// `None` if it would take over `most` steps.
    pub(super) fn new(network: &Network<W>, most: u64, monitor: &Monitor) -> Option<Self> {
        let order = Elimination::new(network, most, monitor)?;
        let mut lengths = vec![[W::UNREACHED; 2]; order.above.len()];
        for (links, &from) in network.forward().iter().zip(&order.ranks) {
            for link in links {
                let to = order.ranks[link.to as usize];
                let edges = order.edges_of(from.min(to) as usize);
                let among = order.above[edges.clone()].partition_point(|&up| up < from.max(to));
                lengths[edges.start + among][if from < to { UP } else { DOWN }] = link.length;
            }
        }
        let shorten = |length: &mut W, a: W, b: W| {
            *length = length.least((a + b).least(a.greatest(b).greatest(W::FAR)));
        };
        let (below, mut places) = (order.below(), vec![0; order.nodes.len()]);
        // First the shortest paths through lower nodes.
        for (middle, below) in below.iter().enumerate() {
            for (xy, triangles) in order.triangles_at(middle, below, &mut places) {
                let y = lengths[xy];
                for (xz, yz) in triangles {
                    let (z, between) = (lengths[xz], &mut lengths[yz]);
                    shorten(&mut between[UP], y[DOWN], z[UP]);
                    shorten(&mut between[DOWN], z[DOWN], y[UP]);
                }
            }
            monitor.checkpoint();
        }
        // A shortcut that a path through higher nodes beats is not needed.
        let mut shortest = lengths.clone();
        for (middle, below) in below.iter().enumerate().rev() {
            for (xy, triangles) in order.triangles_at(middle, below, &mut places) {
                let (y, mut to_y) = (lengths[xy], shortest[xy]);
                for (xz, yz) in triangles {
                    let (z, between, to_z) = (lengths[xz], shortest[yz], &mut shortest[xz]);
                    shorten(&mut to_y[UP], z[UP], between[DOWN]);
                    shorten(&mut to_y[DOWN], between[UP], z[DOWN]);
                    shorten(&mut to_z[UP], y[UP], between[UP]);
                    shorten(&mut to_z[DOWN], between[DOWN], y[DOWN]);
                }
                shortest[xy] = to_y;
            }
            monitor.checkpoint();
        }
        let [up, down] = [UP, DOWN].map(|way| {
            let (mut starts, mut links) = (vec![0], Vec::new());
            for rank in 0..order.nodes.len() {
                for edge in order.edges_of(rank) {
                    let length = lengths[edge][way];
                    if length < W::UNREACHED && length == shortest[edge][way] {
                        links.push(Link { to: order.nodes[order.above[edge] as usize], length });
                    }
                }
                starts.push(links.len());
            }
            Shortcuts { starts, links }
        });
        let parent = |rank| order.above[order.edges_of(rank)].first().copied().unwrap_or(ROOT);
        let parents = (0..order.nodes.len()).map(parent).collect();
        Some(Self { nodes: order.nodes, ranks: order.ranks, parents, up, down })
    }

    pub(super) fn slots(&self) -> usize {
        self.nodes.len()
    }

    /// In the unit of `Lanes::work`. An arc of a sweep costs half as much as one of a search.
    pub(super) fn sweep_cost(&self) -> u64 {
        (self.down.links.len() / 2 + 2 * self.slots()) as u64
    }

    /// The sources and their ancestors, lowest first, each with its arcs upwards.
    pub(super) fn upwards(&self, sources: &[NodeId]) -> impl Iterator<Item = (NodeId, &[Link<W>])> {
        let mut heads: Vec<_> = sources.iter().map(|&node| self.ranks[node as usize]).collect();
        std::iter::from_fn(move || {
            let rank = heads.iter().copied().min().filter(|&rank| rank != ROOT)?;
            let parent = self.parents[rank as usize];
            heads.iter_mut().for_each(|head| *head = if *head == rank { parent } else { *head });
            Some((self.nodes[rank as usize], self.up.of(rank as usize)))
        })
    }

    /// All nodes, highest first, each with the arcs that come down to it.
    #[inline(always)]
    pub(super) fn downwards(&self) -> impl Iterator<Item = (NodeId, &[Link<W>])> {
        self.nodes.iter().enumerate().rev().map(|(rank, &node)| (node, self.down.of(rank)))
    }
}
