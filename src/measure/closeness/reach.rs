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
            along_condensation(arcs, &components, monitor)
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

/// Nodes reached from a component, its own included.
#[derive(Clone, Copy, Default)]
struct Tally {
    least: u64,
    most: u64,
    /// At most this many of them lie outside what the largest component reaches.
    most_aside: u64,
}

/// Works up from the sinks. A sum over successors counts shared descendants twice, so what the
/// largest component reaches is counted by a search, and once.
fn along_condensation(arcs: Arcs<'_>, components: &Components, monitor: &Monitor) -> Vec<Reach> {
    let Components { of, sizes } = components;
    let component = |node: NodeId| of[node as usize] as usize;
    let mut nodes: Vec<_> = (0..arcs.slots() as NodeId).collect();
    nodes.sort_unstable_by_key(|&node| component(node));
    let pivot = nodes.iter().copied().max_by_key(|&node| sizes[component(node)]).unwrap_or(0);
    let mut bfs = Bfs::default();
    bfs.run(arcs.forward, pivot, monitor);
    let (all, below_pivot) = (nodes.len() as u64, bfs.order().len() as u64);

    let mut tallies: Vec<Tally> = Vec::with_capacity(sizes.len());
    let mut counted_for = vec![usize::MAX; sizes.len()];
    for members in nodes.chunk_by(|&a, &b| component(a) == component(b)) {
        let (this, size) = (tallies.len(), members.len() as u64);
        let mut tally = Tally { least: size, most: size, most_aside: size };
        counted_for[this] = this;
        for next in members.iter().flat_map(|&u| arcs.forward.of(u)).map(|&v| component(v)) {
            if std::mem::replace(&mut counted_for[next], this) != this {
                tally.least = tally.least.max(size + tallies[next].least);
                tally.most = all.min(tally.most + tallies[next].most);
                tally.most_aside = all.min(tally.most_aside + tallies[next].most_aside);
            }
        }
        if bfs.levels()[members[0] as usize] != UNREACHED {
            tally.most_aside = 0;
        }
        tally.most = tally.most.min(below_pivot + tally.most_aside);
        if this == component(pivot) {
            tally.least = below_pivot;
        }
        tallies.push(tally);
    }
    let others =
        |tally: &Tally| Reach { least: tally.least as u32 - 1, most: tally.most as u32 - 1 };
    tallies.iter().map(others).collect()
}
