//! Bounds on how many nodes each node reaches, and what they imply for its closeness.

use super::Closeness;
use crate::model::graph::{Arcs, Components};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

/// Bounds on the number of other nodes reached. They are equal in an undirected graph.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub(super) least: u32,
    pub(super) most: u32,
}

impl Reach {
    /// The best score open to a search that has `found` all nodes up to `level`, when at most
    /// `next` nodes lie one level further.
    #[inline]
    pub(super) fn ceiling(self, found: Closeness, level: u64, next: u64) -> Closeness {
        let next = next.min((self.most - found.reached).into()) as u32;
        let reaching = |reached: u32| {
            let rest = reached - found.reached;
            found.and(rest.min(next), level + 1).and(rest.saturating_sub(next), level + 2)
        };
        let least = self.least.max(found.reached);
        if least == self.most {
            return reaching(least);
        }
        // The least farness is linear in r on each side of `bend`. There r²/f is convex, so it
        // peaks at an end.
        let bend = least.max(found.reached + next);
        reaching(least).max(reaching(bend)).max(reaching(self.most))
    }
}

/// The reach of every node, which is that of its (strong) component.
pub(super) struct Reaches {
    pub(super) components: Components,
    by_component: Vec<Reach>,
}

impl Reaches {
    pub(super) fn new(arcs: Arcs<'_>, monitor: &Monitor) -> Self {
        let components = Components::new(arcs);
        let by_component = if arcs.directed && components.sizes.len() > 1 {
            of_strong_components(arcs, &components, monitor)
        } else {
            components.sizes.iter().map(|size| Reach { least: size - 1, most: size - 1 }).collect()
        };
        Self { components, by_component }
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Reach {
        self.by_component[self.components.of[node as usize] as usize]
    }
}

/// Bounds each component's reach, with the help of one search from the largest.
fn of_strong_components(arcs: Arcs<'_>, components: &Components, monitor: &Monitor) -> Vec<Reach> {
    let Components { of, sizes } = components;
    let component = |node: NodeId| of[node as usize] as usize;
    let largest = (0..arcs.slots() as NodeId).max_by_key(|&v| (sizes[component(v)], component(v)));
    let mut bfs = Bfs::default();
    bfs.run(arcs.forward, largest.unwrap_or(0), monitor);
    let bounds = components.reach_bounds(arcs, |node| bfs.levels()[node as usize] != UNREACHED);
    bounds.iter().map(|nodes| Reach { least: nodes.start() - 1, most: nodes.end() - 1 }).collect()
}
