//! The trees that are attached to an undirected graph, whose nodes need no search.

use super::Closeness;
use crate::model::graph::Adjacency;
use crate::model::labels::NodeId;

/// A node that every path from its subtree to the rest of its component leaves by one edge.
pub(super) struct TreeNode {
    pub(super) node: NodeId,
    pub(super) parent: NodeId,
    /// The number of nodes in its subtree, itself included.
    subtree: u32,
}

impl TreeNode {
    /// It is one step nearer than its parent to its own subtree, and one further from the rest.
    pub(super) fn closeness(&self, Closeness { reached, farness }: Closeness) -> Closeness {
        let farness = farness + u64::from(reached) + 1 - 2 * u64::from(self.subtree);
        Closeness { reached, farness }
    }
}

/// Peels off leaves for as long as `may_peel(node, size of its subtree)` accepts one, and gives
/// them with parents before their children.
pub(super) fn peel(adjacency: &Adjacency, may_peel: impl Fn(NodeId, u32) -> bool) -> Vec<TreeNode> {
    let nodes = 0..adjacency.slots() as NodeId;
    let mut degrees: Vec<_> = nodes.clone().map(|node| adjacency.degree(node)).collect();
    let mut leaves: Vec<_> = nodes.filter(|&node| degrees[node as usize] == 1).collect();
    let (mut subtrees, mut peeled) = (vec![1; adjacency.slots()], Vec::new());
    while let Some(node) = leaves.pop() {
        let subtree = subtrees[node as usize];
        // The last node of a tree has no parent.
        let parent = adjacency.of(node).iter().find(|&&v| degrees[v as usize] > 0);
        let Some(&parent) = parent.filter(|_| may_peel(node, subtree)) else { continue };
        degrees[node as usize] = 0;
        subtrees[parent as usize] += subtree;
        degrees[parent as usize] -= 1;
        if degrees[parent as usize] == 1 {
            leaves.push(parent);
        }
        peeled.push(TreeNode { node, parent, subtree });
    }
    peeled.reverse();
    peeled
}
