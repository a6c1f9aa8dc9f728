//! The greedy loop that all measures share: try a neighbour, keep it or set it aside.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroU32;

use super::Order;
use super::constraints::Constraints;
use crate::model::error::Result;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// One measure's view of a growing region. The first node added is the query node.
pub(super) trait Rule {
    /// Whether a rejected candidate would be rejected by every larger region too.
    const REJECTS_FOR_GOOD: bool;

    /// Whether nobody would beat the query node if this neighbour of the region joined.
    fn admits(&mut self, candidate: NodeId) -> bool;

    fn add(&mut self, node: NodeId) -> Result<()>;
}

/// Where growth stopped.
pub(super) struct Grown {
    pub(super) is_member: Vec<bool>,
    pub(super) is_maximal: bool,
    pub(super) tests: u64,
}

/// Grows a region until no candidate is left. The nodes of `guide` go first whenever they can.
pub(super) fn grow<R: Rule>(
    constraints: &Constraints<'_>,
    rule: R,
    order: Order,
    chances: Option<NonZeroU32>,
    guide: &[NodeId],
    monitor: &Monitor,
) -> Result<Grown> {
    let nodes = constraints.graph.node_count();
    let mut growth = Growth {
        constraints,
        rule,
        order,
        monitor,
        is_member: vec![false; nodes],
        is_met: vec![false; nodes],
        size: 0,
        tests: 0,
        queue: BinaryHeap::new(),
        arrivals: 0,
    };
    growth.add(constraints.query)?;
    // Nobody can beat a node in its own neighbourhood.
    let neighbours: Vec<_> = std::iter::from_fn(|| growth.next_candidate()).collect();
    neighbours.into_iter().try_for_each(|node| growth.add(node))?;

    let mut guide = guide.to_vec();
    growth.follow(&mut guide)?;
    let mut rejections = vec![0; nodes];
    // Each with the size of the region that rejected it, smallest first.
    let mut set_aside: Vec<(NodeId, usize)> = Vec::new();
    let mut dropped = Vec::new();
    loop {
        while let Some(candidate) = growth.next_candidate() {
            if growth.admits(candidate) {
                if growth.order == Order::OnePhase {
                    set_aside.drain(..).for_each(|(node, _)| growth.enqueue(node));
                }
                growth.add(candidate)?;
                growth.follow(&mut guide)?;
            } else if !R::REJECTS_FOR_GOOD {
                rejections[candidate as usize] += 1;
                let is_out = chances.is_some_and(|n| rejections[candidate as usize] == n.get());
                if is_out { &mut dropped } else { &mut set_aside }.push((candidate, growth.size));
            }
        }
        let outdated = set_aside.partition_point(|&(_, size)| size < growth.size);
        if outdated == 0 {
            break;
        }
        set_aside.drain(..outdated).for_each(|(node, _)| growth.enqueue(node));
    }
    monitor.progress(constraints.reachable as u64, constraints.reachable as u64);

    let Growth { is_member, size: last_size, tests, .. } = growth;
    let is_settled =
        |&(node, size): &(NodeId, usize)| size == last_size || is_member[node as usize];
    Ok(Grown { is_maximal: dropped.iter().all(is_settled), is_member, tests })
}

struct Growth<'a, R> {
    constraints: &'a Constraints<'a>,
    rule: R,
    order: Order,
    monitor: &'a Monitor,
    is_member: Vec<bool>,
    /// Members and their allowed neighbours.
    is_met: Vec<bool>,
    size: usize,
    tests: u64,
    /// Candidates by priority, and then by a number that tells when they came.
    queue: BinaryHeap<Reverse<(usize, u64, NodeId)>>,
    arrivals: u64,
}

impl<R: Rule> Growth<'_, R> {
    fn admits(&mut self, candidate: NodeId) -> bool {
        self.monitor.checkpoint();
        self.tests += 1;
        self.rule.admits(candidate)
    }

    fn add(&mut self, node: NodeId) -> Result<()> {
        self.monitor.checkpoint();
        self.rule.add(node)?;
        self.is_member[node as usize] = true;
        self.is_met[node as usize] = true;
        self.size += 1;
        if self.size.is_multiple_of(64) {
            self.monitor.progress(self.size as u64, self.constraints.reachable as u64);
        }
        let mut met: Vec<_> =
            self.constraints.neighbours(node).filter(|&v| !self.is_met[v as usize]).collect();
        // Label order makes the region independent of the order of the input's lines.
        met.sort_unstable_by(|&a, &b| self.constraints.graph.labels.order(a, b));
        for v in met {
            self.is_met[v as usize] = true;
            self.enqueue(v);
        }
        Ok(())
    }

    /// Adds every node of `guide` that can join now.
    fn follow(&mut self, guide: &mut Vec<NodeId>) -> Result<()> {
        guide.retain(|&v| !self.is_member[v as usize]);
        while let Some(at) = guide.iter().position(|&v| self.is_met[v as usize] && self.admits(v)) {
            self.add(guide.remove(at))?;
        }
        Ok(())
    }

    fn enqueue(&mut self, node: NodeId) {
        let degree = |v| self.constraints.graph.arcs().forward.degree(v);
        let priority = match self.order {
            Order::OnePhase => 0,
            Order::TwoPhase => usize::from(degree(node) > degree(self.constraints.query)),
            Order::Degree => degree(node),
        };
        self.arrivals += 1;
        self.queue.push(Reverse((priority, self.arrivals, node)));
    }

    fn next_candidate(&mut self) -> Option<NodeId> {
        let mut waiting = std::iter::from_fn(|| self.queue.pop()).map(|Reverse((.., node))| node);
        waiting.find(|&node| !self.is_member[node as usize])
    }
}
