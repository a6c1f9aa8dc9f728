//! Connected components, strong where the graph is directed.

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
        if arcs.directed {
            components.find_strong(arcs);
        } else {
            components.flood(arcs);
        }
        components
    }

    fn flood(&mut self, arcs: Arcs<'_>) {
        let mut queue = Vec::new();
        for root in 0..arcs.slots() as NodeId {
            if self.of[root as usize] != UNSET {
                continue;
            }
            let component = self.sizes.len() as u32;
            self.of[root as usize] = component;
            queue.clear();
            queue.push(root);
            let mut head = 0;
            while let Some(&u) = queue.get(head) {
                head += 1;
                for &v in arcs.forward.of(u) {
                    if self.of[v as usize] == UNSET {
                        self.of[v as usize] = component;
                        queue.push(v);
                    }
                }
            }
            self.sizes.push(queue.len() as u32);
        }
    }

    /// Tarjan's algorithm, with its own stack because paths can be long.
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
