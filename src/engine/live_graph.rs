//! The graph as the updates have left it: nodes, edges, clock and counts, and no scores.

use hashbrown::HashSet;

use super::window::Window;
use crate::model::error::{Error, Result};
use crate::model::graph::{Edge, Graph, GraphBuilder, Topology};
use crate::model::labels::{Labels, MAX_NODES, NodeId};
use crate::model::time::{Span, Time, TimeUnit};
use crate::model::update::{Change, Update};
use crate::solver::EdgeChange;

/// The settings that give updates their meaning, and so cannot change under a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    /// `None` while nothing has declared it, which reads as undirected.
    pub(crate) directed: Option<bool>,
    pub(crate) window: Option<Span>,
    /// `None` until a flag or a number in a log settles it.
    pub(crate) unit: Option<TimeUnit>,
}

impl Rules {
    pub(crate) fn is_directed(&self) -> bool {
        self.directed == Some(true)
    }

    pub(crate) fn window_nanos(&self) -> Option<i128> {
        self.window.map(|span| span.nanos(self.unit.unwrap_or_default()))
    }
}

/// How far a stream has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Clock {
    pub(crate) seq: u64,
    /// The greatest time seen.
    pub(crate) now: Option<Time>,
    /// The greatest offset seen.
    pub(crate) offset: Option<u64>,
}

/// Turns updates into the edge changes that they really make.
#[derive(Clone, Debug)]
pub(crate) struct LiveGraph {
    pub(crate) labels: Labels,
    pub(crate) topology: Topology,
    pub(crate) clock: Clock,
    /// Updates that left the graph as it was.
    pub(crate) ignored: u64,
    rules: Rules,
    /// The window in nanoseconds.
    lifetime: Option<i128>,
    window: Window,
    present: Vec<bool>,
    nodes: u64,
    /// Nodes that have left and still hold their ids.
    departed: Vec<NodeId>,
    reserved: HashSet<NodeId>,
    revision: u64,
}

impl LiveGraph {
    pub(crate) fn empty(rules: Rules) -> Self {
        Self::new(GraphBuilder::new().build(rules.is_directed()), rules)
    }

    /// Starts from a graph whose edges never expire.
    pub(crate) fn new(graph: Graph, rules: Rules) -> Self {
        Self::from_parts(graph.labels, graph.topology, rules, Vec::new())
    }

    /// Every label in use is a node. `expiring` gives the last sighting of each edge that has one.
    pub(crate) fn from_parts(
        labels: Labels,
        topology: Topology,
        rules: Rules,
        mut expiring: Vec<(Time, Edge)>,
    ) -> Self {
        let ids = 0..labels.slots() as NodeId;
        let present: Vec<bool> = ids.clone().map(|id| labels.in_use(id)).collect();
        let mut live = Self {
            nodes: present.iter().filter(|&&present| present).count() as u64,
            labels,
            topology,
            clock: Clock::default(),
            ignored: 0,
            rules,
            lifetime: rules.window_nanos(),
            window: Window::default(),
            present,
            departed: Vec::new(),
            reserved: HashSet::new(),
            revision: 0,
        };
        if live.lifetime.is_some() {
            expiring.sort_unstable();
            expiring.into_iter().for_each(|(time, edge)| live.window.add(edge, time));
            ids.for_each(|id| live.leave_if_isolated(id));
            live.release_departed(|_| false);
        }
        live
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules
    }

    pub(crate) fn node_count(&self) -> u64 {
        self.nodes
    }

    pub(crate) fn edge_count(&self) -> u64 {
        self.topology.edge_count() as u64
    }

    pub(crate) fn is_present(&self, id: NodeId) -> bool {
        self.present[id as usize]
    }

    /// Changes whenever a node or an edge comes or goes.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// When an edge was last seen, if it can expire.
    pub(crate) fn last_seen(&self, source: NodeId, target: NodeId) -> Option<Time> {
        self.window.last_seen(self.edge(source, target))
    }

    /// The first time at which an edge is gone.
    pub(crate) fn next_expiry(&mut self) -> Option<Time> {
        let (seen, _) = self.window.oldest_before(Time::from_nanos(i128::MAX))?;
        Some(shifted(seen, self.lifetime?))
    }

    pub(crate) fn to_graph(&self) -> Graph {
        Graph::induced(&self.labels, &self.topology, |id| self.is_present(id))
    }

    /// Takes up the time unit that an input turned out to have.
    pub(crate) fn learn_unit(&mut self, unit: Option<TimeUnit>) {
        if self.rules.unit.is_some() || unit.is_none() {
            return;
        }
        if self.clock.now.is_some() {
            // Dates came first, and the window has already been taken as seconds.
            self.rules.window = self.lifetime.map(Span::Nanos);
        }
        self.rules.unit = unit;
        self.lifetime = self.rules.window_nanos();
    }

    /// Takes up the direction that an input declares, and tells whether the graph now has it.
    pub(crate) fn learn_directed(&mut self, directed: bool) -> bool {
        let blank = self.clock.seq == 0 && self.edge_count() == 0;
        if directed != self.rules.is_directed() {
            if self.rules.directed.is_some() || !blank {
                return false;
            }
            self.topology = Topology::from_edges(self.labels.slots(), directed, &[]);
        }
        self.rules.directed = Some(directed);
        true
    }

    /// Gives a label an id that it keeps while it is not in the graph.
    pub(super) fn reserve(&mut self, label: &str) -> NodeId {
        let id = self.intern(label);
        self.reserved.insert(id);
        id
    }

    /// Refuses `updates` more updates if their nodes might not get ids.
    pub(crate) fn ensure_room(&self, updates: usize) -> Result<()> {
        if self.labels.slots().saturating_add(2 * updates) > MAX_NODES {
            return Err(Error::Invalid(format!("a graph may have at most {MAX_NODES} nodes")));
        }
        Ok(())
    }

    /// Applies an update, with the expiries that it causes, and appends what it changed.
    #[inline]
    pub(crate) fn apply(&mut self, update: Update<'_>, changes: &mut Vec<EdgeChange>) {
        self.clock.seq += 1;
        self.clock.offset = self.clock.offset.max(update.offset);
        self.clock.now = self.clock.now.max(update.time);
        let effective = match update.change {
            Change::Insert(u, v) if self.lifetime.is_some() => self.sight(u, v, update, changes),
            Change::Insert(u, v) => {
                let (u, v) = (self.enter(u), self.enter(v));
                self.link(u, v, changes)
            }
            Change::Delete(u, v) => {
                let ends = self.labels.find(u).zip(self.labels.find(v));
                ends.is_some_and(|(u, v)| self.unlink(u, v, changes))
            }
            Change::AddNode(_) if self.lifetime.is_some() => false,
            Change::AddNode(node) => {
                let before = self.nodes;
                self.enter(node);
                self.nodes > before
            }
            Change::RemoveNode(node) => self.remove(node, changes),
            Change::Tick => true,
        };
        self.ignored += u64::from(!effective);
        if let Some(now) = self.clock.now {
            self.expire_before(shifted(now, 1), changes);
        }
    }

    /// Drops the edges that expire earlier than `time`.
    #[inline]
    pub(crate) fn expire_before(&mut self, time: Time, changes: &mut Vec<EdgeChange>) {
        let Some(lifetime) = self.lifetime else { return };
        while let Some((_, (u, v))) = self.window.oldest_before(shifted(time, -lifetime)) {
            self.unlink(u, v, changes);
        }
    }

    /// Frees the ids of nodes that have left, unless `keep` holds them. Tells whether it freed any.
    pub(crate) fn release_departed(&mut self, keep: impl Fn(NodeId) -> bool) -> bool {
        let mut released = false;
        self.departed.retain(|&id| {
            if self.present[id as usize] || self.reserved.contains(&id) {
                return false;
            }
            if keep(id) {
                return true;
            }
            if self.labels.in_use(id) {
                self.labels.release(id);
                released = true;
            }
            false
        });
        released
    }

    /// An insertion under a window.
    fn sight(
        &mut self,
        source: &str,
        target: &str,
        update: Update<'_>,
        changes: &mut Vec<EdgeChange>,
    ) -> bool {
        let time = update.time.filter(|_| !update.never_expires);
        let expiry = time.zip(self.lifetime).map(|(time, lifetime)| shifted(time, lifetime));
        if source == target || expiry.is_some() && expiry <= self.clock.now {
            return false;
        }
        let (u, v) = (self.enter(source), self.enter(target));
        let edge = self.edge(u, v);
        let Some(time) = time else {
            self.window.forget(edge);
            return self.link(u, v, changes);
        };
        let is_new = !self.window.refresh(edge, time) && self.link(u, v, changes);
        if is_new {
            self.window.add(edge, time);
        }
        is_new
    }

    #[inline]
    fn link(&mut self, source: NodeId, target: NodeId, changes: &mut Vec<EdgeChange>) -> bool {
        let inserted = self.topology.insert(source, target);
        if inserted {
            changes.push(EdgeChange { source, target, inserted });
            self.revision += 1;
        }
        inserted
    }

    fn unlink(&mut self, source: NodeId, target: NodeId, changes: &mut Vec<EdgeChange>) -> bool {
        if !self.topology.delete(source, target) {
            return false;
        }
        changes.push(EdgeChange { source, target, inserted: false });
        self.revision += 1;
        if self.lifetime.is_some() {
            self.window.forget(self.edge(source, target));
            self.leave_if_isolated(source);
            self.leave_if_isolated(target);
        }
        true
    }

    fn remove(&mut self, label: &str, changes: &mut Vec<EdgeChange>) -> bool {
        let Some(node) = self.labels.find(label).filter(|&id| self.is_present(id)) else {
            return false;
        };
        while let Some(&target) = self.topology.arcs().forward.of(node).first() {
            self.unlink(node, target, changes);
        }
        while let Some(&source) = self.topology.arcs().backward.of(node).first() {
            self.unlink(source, node, changes);
        }
        self.leave_if_isolated(node);
        true
    }

    #[inline]
    fn intern(&mut self, label: &str) -> NodeId {
        let id = self.labels.intern(label);
        if id as usize == self.present.len() {
            self.present.push(false);
            self.topology.grow(self.present.len());
        }
        id
    }

    #[inline]
    fn enter(&mut self, label: &str) -> NodeId {
        let id = self.intern(label);
        if !std::mem::replace(&mut self.present[id as usize], true) {
            self.nodes += 1;
            self.revision += 1;
        }
        id
    }

    fn leave_if_isolated(&mut self, id: NodeId) {
        if self.topology.is_isolated(id) && std::mem::take(&mut self.present[id as usize]) {
            self.nodes -= 1;
            self.revision += 1;
            self.departed.push(id);
        }
    }

    #[inline]
    fn edge(&self, u: NodeId, v: NodeId) -> Edge {
        if self.topology.is_directed() || u < v { (u, v) } else { (v, u) }
    }
}

#[inline]
pub(super) fn shifted(time: Time, nanos: i128) -> Time {
    Time::from_nanos(time.as_nanos().saturating_add(nanos))
}
