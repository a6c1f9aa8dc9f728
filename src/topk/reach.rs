//! How many nodes a search can reach at most.

use crate::model::graph::{Arcs, Components};
use crate::model::labels::NodeId;
use crate::search::{Row, UNREACHED};

/// For each node, at least the number of nodes that it reaches, itself included.
///
/// `probe` holds the levels from any one node, best from one that reaches many.
pub(super) fn bounds(arcs: Arcs<'_>, probe: &Row) -> Vec<u32> {
    if arcs.directed { over_strong_components(arcs, probe) } else { component_sizes(arcs, probe) }
}

fn component_sizes(arcs: Arcs<'_>, probe: &Row) -> Vec<u32> {
    let reached = probe.reached();
    let known = |&level: &u32| if level == UNREACHED { 0 } else { reached };
    let mut sizes: Vec<u32> = probe.levels().iter().map(known).collect();
    let mut component = Vec::new();
    for root in 0..arcs.slots() {
        if sizes[root] > 0 {
            continue;
        }
        sizes[root] = 1;
        component.push(root as NodeId);
        let mut head = 0;
        while let Some(&node) = component.get(head) {
            head += 1;
            for &next in arcs.forward.of(node) {
                if std::mem::replace(&mut sizes[next as usize], 1) == 0 {
                    component.push(next);
                }
            }
        }
        component.drain(..).for_each(|node| sizes[node as usize] = head as u32);
    }
    sizes
}

/// Sums over the graph of strong components count a node once for each path to it. So the nodes
/// that the probe reaches, where most paths meet, are summed apart and capped by their number.
fn over_strong_components(arcs: Arcs<'_>, probe: &Row) -> Vec<u32> {
    let Components { of, sizes } = Components::new(arcs);
    let inside = u64::from(probe.reached());
    let caps = [inside, arcs.slots() as u64 - inside];
    let mut nodes: Vec<_> = (0..arcs.slots() as NodeId).collect();
    nodes.sort_unstable_by_key(|&node| of[node as usize]);
    let mut sums = vec![[0u64; 2]; sizes.len()];
    let mut last_parent = vec![u32::MAX; sizes.len()];
    for members in nodes.chunk_by(|&a, &b| of[a as usize] == of[b as usize]) {
        let component = of[members[0] as usize];
        let mut sum = [0; 2];
        sum[usize::from(probe.level(members[0]) == UNREACHED)] = members.len() as u64;
        for &next in members.iter().flat_map(|&node| arcs.forward.of(node)) {
            let child = of[next as usize] as usize;
            if std::mem::replace(&mut last_parent[child], component) != component {
                sum = [sum[0] + sums[child][0], sum[1] + sums[child][1]];
            }
        }
        sums[component as usize] = [sum[0].min(caps[0]), sum[1].min(caps[1])];
    }
    of.iter().map(|&component| sums[component as usize].iter().sum::<u64>() as u32).collect()
}
