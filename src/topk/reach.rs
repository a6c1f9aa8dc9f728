//! How many nodes a search can reach at most.

use crate::model::graph::{Arcs, Components};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, Row, UNREACHED};

/// For each node, at least the number of nodes that it reaches, itself included.
///
/// `probe` holds the levels from any one node, best from one that reaches many.
pub(super) fn bounds(arcs: Arcs<'_>, probe: &Row, monitor: &Monitor) -> Vec<u32> {
    if arcs.directed {
        let components = Components::new(arcs);
        let most = components.reach_bounds(arcs, |node| probe.level(node) != UNREACHED);
        return components.of.iter().map(|&component| *most[component as usize].end()).collect();
    }
    // The probe has measured its own component, which is usually most of the graph.
    let reached = probe.reached();
    let known = |&level: &u32| if level == UNREACHED { 0 } else { reached };
    let mut sizes: Vec<u32> = probe.levels().iter().map(known).collect();
    let mut bfs = Bfs::default();
    for root in 0..arcs.slots() as NodeId {
        if sizes[root as usize] == 0 {
            bfs.start(arcs.forward, &[root]);
            while bfs.step_where(arcs.forward, monitor, |_| true) {}
            bfs.order().iter().for_each(|&node| sizes[node as usize] = bfs.order().len() as u32);
        }
    }
    sizes
}

/// The two sides of what a probe reaches, if that is bipartite. Levels take their nodes from them
/// in turn.
#[derive(Clone, Copy)]
pub(super) struct Sides<'a> {
    probe: &'a Row,
    sizes: [u32; 2],
}

impl<'a> Sides<'a> {
    /// With directions, a node may reach far less than its sides, so they are not used.
    pub(super) fn new(arcs: Arcs<'_>, probe: &'a Row) -> Option<Self> {
        let crosses = |node: NodeId| {
            arcs.forward.of(node).iter().all(|&next| probe.level(next) != probe.level(node))
        };
        let sizes = [0, 1].map(|side| probe.sizes().iter().skip(side).step_by(2).sum());
        (!arcs.directed && probe.nodes(true).all(crosses)).then_some(Self { probe, sizes })
    }

    /// The sizes of a node's side and of the other.
    #[inline]
    pub(super) fn around(self, node: NodeId) -> Option<[u32; 2]> {
        let level = Some(self.probe.level(node)).filter(|&level| level != UNREACHED)?;
        Some([level, level + 1].map(|level| self.sizes[level as usize % 2]))
    }
}
