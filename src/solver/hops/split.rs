//! Lowers the bounds in one component of an undirected graph, without a pass over its nodes.

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::score::FixedScore;
use crate::search::Row;
use crate::topk::{Bounds, GraphView};

/// The nodes that have an edge and lie outside the component. It lasts while edges only go.
#[derive(Clone, Debug, Default)]
pub(super) struct Split {
    outside: Vec<NodeId>,
    /// The node whose component it is, and the size that this has if every split was noted.
    component: Option<(NodeId, u32)>,
}

impl Split {
    #[inline]
    pub(super) fn forget(&mut self) {
        self.component = None;
    }

    /// Notes nodes that a deletion has cut off from the best node, and counts them.
    pub(super) fn note(
        &mut self,
        best: NodeId,
        cut_off: impl Iterator<Item = NodeId>,
        arcs: Arcs<'_>,
    ) -> u32 {
        let Some((_, size)) = self.component.as_mut().filter(|(node, _)| *node == best) else {
            return cut_off.count() as u32;
        };
        let before = *size;
        let cut_off = cut_off.inspect(|_| *size -= 1);
        self.outside.extend(cut_off.filter(|&node| !arcs.is_isolated(node)));
        before - *size
    }

    /// Lowers the bound of each node that the row of `best` reaches.
    pub(super) fn lower(
        &mut self,
        bounds: &mut Bounds,
        best: NodeId,
        row: &Row,
        loss: FixedScore,
        GraphView { arcs, labels, .. }: GraphView<'_>,
    ) {
        let size = row.reached();
        let raise = |bounds: &mut Bounds, node, by| {
            if bounds.is_bounded_node(node, arcs) {
                bounds.raise(node, by, labels);
            }
        };
        // The smaller side is changed node by node.
        if 2 * size as usize <= arcs.slots().min(arcs.forward.entries() / 2) {
            return row.nodes(true).for_each(|node| raise(bounds, node, -loss));
        }
        if self.component.replace((best, size)) != Some((best, size)) {
            self.outside.clear();
            self.outside.extend(row.nodes(false).filter(|&node| !arcs.is_isolated(node)));
        }
        bounds.shift_all(-loss);
        self.outside.iter().for_each(|&node| raise(bounds, node, loss));
    }
}
