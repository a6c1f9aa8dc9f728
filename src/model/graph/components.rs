//! Connected components, strong where the graph is directed.

use std::ops::RangeInclusive;

use super::Arcs;
use crate::model::labels::NodeId;

const UNSET: u32 = u32::MAX;

/// A partition of the nodes. Every arc between two components leads to the lower number.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// Each node's component.
    pub(crate) of: Vec<u32>,
    /// Each component's number of nodes.
    pub(crate) sizes: Vec<u32>,
}

impl Components {
    pub(crate) fn new(arcs: Arcs<'_>) -> Self {
        let mut components = Self { of: vec![UNSET; arcs.slots()], sizes: Vec::new() };
        components.find_strong(arcs);
        components
    }

    /// For each component, bounds on the number of nodes that it reaches, its own included.
    ///
    /// A sum over a component's successors counts a node once for each path to it. So the nodes
    /// that are `probed`, which should be all that one well-connected node reaches, are summed
    /// apart from the others, and each sum is capped by the number of its nodes. A
    /// component also reaches only those of less height, which is the longest path from one.
    pub(crate) fn reach_bounds(
        &self,
        arcs: Arcs<'_>,
        probed: impl Fn(NodeId) -> bool,
    ) -> Vec<RangeInclusive<u32>> {
        let component = |node: NodeId| self.of[node as usize] as usize;
        let mut nodes: Vec<_> = (0..arcs.slots() as NodeId).collect();
        let inside = nodes.iter().filter(|&&node| probed(node)).count() as u32;
        let caps = [arcs.slots() as u32 - inside, inside];
        // The probe started in the highest component that it reached, which reaches all the rest.
        let origin = nodes.iter().filter(|&&node| probed(node)).map(|&node| component(node)).max();
        nodes.sort_unstable_by_key(|&node| component(node));

        let mut bounds: Vec<(u32, [u32; 2])> = Vec::with_capacity(self.sizes.len());
        let mut counted_for = vec![u32::MAX; self.sizes.len()];
        let (mut heights, mut below) = (vec![0; self.sizes.len()], vec![0; self.sizes.len() + 1]);
        for members in nodes.chunk_by(|&a, &b| component(a) == component(b)) {
            let (this, size) = (bounds.len(), members.len() as u32);
            let (mut least, mut most) = (if origin == Some(this) { inside } else { size }, [0; 2]);
            most[usize::from(probed(members[0]))] = size;
            counted_for[this] = this as u32;
            for next in members.iter().flat_map(|&u| arcs.forward.of(u)).map(|&v| component(v)) {
                if std::mem::replace(&mut counted_for[next], this as u32) != this as u32 {
                    let (next_least, next_most) = bounds[next];
                    heights[this] = heights[this].max(heights[next] + 1);
                    least = least.max(size + next_least);
                    most = [0, 1].map(|at| most[at].saturating_add(next_most[at]).min(caps[at]));
                }
            }
            bounds.push((least, most));
            if size > 1 || arcs.backward.degree(members[0]) > 0 {
                below[heights[this] + 1] += size;
            }
        }
        (1..below.len()).for_each(|height| below[height] += below[height - 1]);
        let by_height = heights.iter().zip(&self.sizes).map(|(&height, size)| below[height] + size);
        let both = bounds.into_iter().zip(by_height);
        both.map(|((least, most), by_height)| least..=by_height.min(most[0] + most[1])).collect()
    }

    /// Tarjan's algorithm, with its own stack because paths can be long. In an undirected graph
    /// it finds the connected components.
    fn find_strong(&mut self, arcs: Arcs<'_>) {
        // A node's place on `open`, or `CLOSED` once it has a component.
        const CLOSED: u32 = UNSET - 1;
        let mut place = vec![UNSET; arcs.slots()];
        let mut open: Vec<NodeId> = Vec::new();
        let mut path = Vec::new();
        for root in 0..arcs.slots() as NodeId {
            let mut entering = (place[root as usize] == UNSET).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    place[node as usize] = open.len() as u32;
                    path.push((node, open.len() as u32, arcs.forward.of(node).iter()));
                    open.push(node);
                }
                let Some((node, low, neighbours)) = path.last_mut() else { break };
                entering = neighbours.copied().find(|&v| {
                    *low = (*low).min(place[v as usize]);
                    place[v as usize] == UNSET
                });
                if entering.is_some() {
                    continue;
                }
                let (node, low) = (*node, *low);
                path.pop();
                if low == place[node as usize] {
                    let component = self.sizes.len() as u32;
                    self.sizes.push(open.len() as u32 - low);
                    for member in open.drain(low as usize..) {
                        self.of[member as usize] = component;
                        place[member as usize] = CLOSED;
                    }
                } else if let Some((_, parent_low, _)) = path.last_mut() {
                    *parent_low = (*parent_low).min(low);
                }
            }
        }
    }
}
