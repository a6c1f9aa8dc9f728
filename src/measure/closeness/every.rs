//! The closeness of every node, without a search from those of trees and long chains.
//!
//! Such nodes make a graph deep, and searches of a deep graph share little on the multi-source
//! kernel. The edges common to several layers are often little else.

use rayon::prelude::*;

use super::{Closeness, trees};
use crate::measure::sources::SourceCounter;
use crate::model::graph::{Adjacency, Arcs};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, Device};

/// A chain takes two single searches, which the kernel would beat on fewer nodes than this.
const SHORTEST_CHAIN: usize = 8;

/// Each node's closeness, by id. `counter` advances by one for each node.
pub(crate) fn every_closeness(
    arcs: Arcs<'_>,
    device: Device,
    counter: &SourceCounter<'_>,
    monitor: &Monitor,
) -> Vec<Closeness> {
    let mut needs_search = vec![true; arcs.slots()];
    let (mut tree_nodes, mut chains) = (Vec::new(), Vec::new());
    if !arcs.directed {
        tree_nodes = trees::peel(arcs.forward, |_, _| true);
        tree_nodes.iter().for_each(|in_tree| needs_search[in_tree.node as usize] = false);
        chains = take_chains(arcs.forward, &mut needs_search);
    }
    counter.advance(tree_nodes.len());

    let sources: Vec<_> =
        (0..arcs.slots() as NodeId).filter(|&v| needs_search[v as usize]).collect();
    let searched = device.map_level_sizes(arcs, &sources, None, monitor, |node, sizes| {
        counter.advance(1);
        (node, Closeness::from_level_sizes(sizes))
    });
    let along = |searches: &mut [Bfs; 2], chain: &Chain| {
        counter.advance(chain.nodes.len());
        chain.closeness(arcs.forward, searches, monitor)
    };
    let chained: Vec<_> = chains.par_iter().map_init(Default::default, along).collect();

    let mut all = vec![Closeness::default(); arcs.slots()];
    for (node, closeness) in searched.into_iter().chain(chained.into_iter().flatten()) {
        all[node as usize] = closeness;
    }
    for in_tree in tree_nodes {
        all[in_tree.node as usize] = in_tree.closeness(all[in_tree.parent as usize]);
    }
    all
}

/// A run of nodes of degree 2, and the nodes beyond its ends, which may be one and the same.
struct Chain {
    ends: [NodeId; 2],
    nodes: Vec<NodeId>,
}

fn take_chains(adjacency: &Adjacency, needs_search: &mut [bool]) -> Vec<Chain> {
    let nodes = 0..adjacency.slots() as NodeId;
    let is_link = |v: NodeId| needs_search[v as usize] && adjacency.degree(v) == 2;
    let mut is_open: Vec<_> = nodes.clone().map(is_link).collect();
    let (links, others): (Vec<_>, Vec<_>) = nodes.partition(|&v| is_open[v as usize]);
    let mut chains = Vec::new();
    // Links that are still open after the others are on a bare cycle, where any can be the end.
    for start in others.into_iter().chain(links) {
        is_open[start as usize] = false;
        for &first in adjacency.of(start) {
            let (mut behind, mut at, mut nodes) = (start, first, Vec::new());
            while std::mem::take(&mut is_open[at as usize]) {
                nodes.push(at);
                let both = adjacency.of(at);
                (behind, at) = (at, if both[0] == behind { both[1] } else { both[0] });
            }
            if nodes.len() >= SHORTEST_CHAIN {
                nodes.iter().for_each(|&node| needs_search[node as usize] = false);
                chains.push(Chain { ends: [start, at], nodes });
            }
        }
    }
    chains
}

impl Chain {
    /// With its ends a and b at places 0 and L, the node at place i is min(i + d(a,x),
    /// L − i + d(b,x)) from a node x outside.
    fn closeness(
        &self,
        adjacency: &Adjacency,
        [from_a, from_b]: &mut [Bfs; 2],
        monitor: &Monitor,
    ) -> Vec<(NodeId, Closeness)> {
        from_a.run(adjacency, self.ends[0], monitor);
        from_b.run(adjacency, self.ends[1], monitor);
        let level = |bfs: &Bfs, x: NodeId| bfs.levels()[x as usize] as usize;
        let length = self.nodes.len() + 1;

        // The distance to an outside node rises along the chain up to a turning point, and then
        // falls. This counts the outside nodes by twice the place of that point.
        let turn = |x| length + level(from_b, x) - level(from_a, x);
        let mut turns = vec![0u64; 2 * length + 1];
        let Closeness { reached, farness: mut outside } =
            Closeness::from_level_sizes(from_a.level_sizes());
        from_a.order().iter().for_each(|&x| turns[turn(x)] += 1);
        for &x in &self.nodes {
            turns[turn(x)] -= 1;
            outside -= level(from_a, x) as u64;
        }

        // The chain lies on a cycle with a shortest path between its ends.
        let cycle = length + level(from_a, self.ends[1]);
        let add = |sum: &mut u64, steps: usize| {
            *sum += steps.min(cycle - steps) as u64;
            Some(*sum)
        };
        let to_next: Vec<_> = (0..length).scan(0, add).collect();

        let (mut receding, mut nearing) = (turns.iter().sum::<u64>(), 0);
        let step = |(place, &node): (usize, &NodeId)| {
            let (passed, level_with) = (turns[2 * place - 2], turns[2 * place - 1]);
            receding -= passed + level_with;
            outside = outside + receding - nearing - passed;
            nearing += passed + level_with;
            let inside = to_next[place - 1] + to_next[length - 1 - place];
            (node, Closeness { reached, farness: outside + inside })
        };
        (1..).zip(&self.nodes).map(step).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::measure::plain;
    use crate::model::graph::Graph;
    use crate::model::shapes;

    /// Returns the number of searches.
    fn check(name: &str, graph: &Graph) -> u64 {
        let monitor = Monitor::new();
        let found =
            every_closeness(graph.arcs(), Device::Cpu, &SourceCounter::new(0, &monitor), &monitor);
        for (found, row) in found.iter().zip(plain::distances(graph.arcs())) {
            let truth = plain::reach_and_farness(&row, None);
            assert_eq!((found.reached.into(), found.farness), truth, "{name}");
        }
        monitor.searches()
    }

    #[test]
    fn named_shapes_match_brute_force() {
        for (name, graph) in shapes::gallery() {
            check(&name, &graph);
        }
    }

    #[test]
    fn paths_and_cycles_take_a_few_searches() {
        assert_eq!(check("path", &shapes::graph(&shapes::path(200), false)), 1);
        assert_eq!(check("cycle", &shapes::graph(&shapes::cycle(200), false)), 3);
    }

    proptest! {
        #![proptest_config(plain::seeded())]

        #[test]
        fn graphs_of_long_chains_match_brute_force(
            chains in prop::collection::vec((0..8u32, 0..8u32, 0..14u32), 1..12),
        ) {
            let (mut edges, mut fresh) = (Vec::new(), 8);
            for (a, b, length) in chains {
                let nodes: Vec<_> = [a].into_iter().chain(fresh..fresh + length).chain([b]).collect();
                edges.extend(nodes.windows(2).map(|pair| (pair[0], pair[1])));
                fresh += length;
            }
            check("chains", &shapes::graph(&edges, false));
        }
    }
}
