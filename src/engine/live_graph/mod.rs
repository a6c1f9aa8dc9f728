//! The graph as the updates have left it: nodes, edges, clock and counts, and no scores.

mod findings;
mod repeats;
#[cfg(test)]
mod tests;
mod weighted;
mod window;

use hashbrown::HashMap;

pub(crate) use self::findings::{Finding, Findings};
use self::repeats::Insertions;
pub(crate) use self::repeats::NEVER;
use self::window::Window;
use crate::model::diagnostic::{Kind, message};
use crate::model::error::Result;
use crate::model::graph::{Edge, EdgeWeights, Graph, GraphBuilder, Lengths, Topology};
use crate::model::labels::{Labels, MAX_NODES, NodeId};
use crate::model::offsets::Offsets;
use crate::model::time::{Moment, Span, Time, TimeUnit, Zone, plus_months};
use crate::model::update::{Change, Update};
use crate::model::weights::{Repeats, Weighting};
use crate::solver::{EdgeChange, Script};

/// The settings that give updates their meaning, and so cannot change under a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    /// `None` while nothing has declared it, which reads as undirected.
    pub(crate) directed: Option<bool>,
    pub(crate) window: Option<Span>,
    /// `None` until a flag or a number in a log settles it.
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) zone: Zone,
    /// `None` if distances count hops.
    pub(crate) weighting: Option<Weighting>,
}

impl Rules {
    pub(crate) fn is_directed(&self) -> bool {
        self.directed == Some(true)
    }

    pub(crate) fn time(&self, moment: Moment) -> Time {
        moment.time(self.unit, self.zone)
    }

    /// For months, as short as they can be.
    pub(crate) fn window_nanos(&self) -> Option<i128> {
        self.window.map(|span| span.nanos(self.unit.unwrap_or_default()))
    }
}

/// How far a stream has come.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Clock {
    pub(crate) seq: u64,
    /// The greatest time seen.
    pub(crate) now: Option<Time>,
    pub(crate) offsets: Offsets,
}

/// Turns updates into the edge changes that they really make.
#[derive(Clone, Debug)]
pub(crate) struct LiveGraph {
    pub(crate) labels: Labels,
    pub(crate) topology: Topology,
    pub(crate) clock: Clock,
    /// Updates that left the graph as it was.
    pub(crate) ignored: u64,
    pub(crate) findings: Findings,
    pub(crate) weights: Option<Box<EdgeWeights>>,
    /// For the edges whose insertions expire one by one.
    repeats: HashMap<Edge, Insertions>,
    rules: Rules,
    /// The window in nanoseconds.
    lifetime: Option<i128>,
    window: Window,
    present: Vec<bool>,
    nodes: u64,
    /// Nodes that have left and still hold their ids.
    departed: Vec<NodeId>,
    /// The nodes that keep their ids while absent, and whether each has been in the graph and left.
    reserved: HashMap<NodeId, bool>,
    /// The demand of each target, and the total of those present.
    demands: HashMap<NodeId, u128>,
    present_demand: u128,
    revision: u64,
}

impl LiveGraph {
    pub(crate) fn empty(rules: Rules) -> Self {
        Self::new(GraphBuilder::new().build(rules.is_directed()), rules)
    }

    /// Starts from a graph whose edges never expire. If the rules have weights, its edges must too.
    pub(crate) fn new(graph: Graph, rules: Rules) -> Self {
        Self::from_parts(graph, rules, Vec::new())
    }

    /// Every label in use is a node. `expiring` gives the last sighting of each edge that has one.
    pub(crate) fn from_parts(
        Graph { labels, topology, weights }: Graph,
        rules: Rules,
        mut expiring: Vec<(Time, Edge)>,
    ) -> Self {
        let ids = 0..labels.slots() as NodeId;
        let present: Vec<bool> = ids.clone().map(|id| labels.in_use(id)).collect();
        let weights = rules.weighting.map(|weighting| {
            let mut weights = weights
                .unwrap_or_else(|| Box::new(EdgeWeights::new(weighting, topology.is_directed())));
            weights.weighting = weighting;
            weights
        });
        let mut live = Self {
            weights,
            repeats: HashMap::new(),
            findings: Findings::default(),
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
            reserved: HashMap::new(),
            demands: HashMap::new(),
            present_demand: 0,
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

    pub(crate) fn lengths(&self) -> Option<&Lengths> {
        self.weights.as_deref().map(EdgeWeights::lengths)
    }

    /// The total demand of the targets that are in the graph; `None` without targets.
    pub(super) fn present_demand(&self) -> Option<u128> {
        (!self.demands.is_empty()).then_some(self.present_demand)
    }

    pub(super) fn set_demands(&mut self, demands: impl Iterator<Item = (NodeId, u128)>) {
        self.demands = demands.collect();
        let present = self.demands.iter().filter(|(id, _)| self.is_present(**id));
        self.present_demand = present.map(|(_, demand)| demand).sum();
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = &str> {
        let ids = 0..self.labels.slots() as NodeId;
        ids.filter(|&id| self.is_present(id)).map(|id| self.labels.name(id))
    }

    /// The id of a node that is in the graph.
    pub(crate) fn find(&self, label: &str) -> Option<NodeId> {
        self.labels.find(label).filter(|&id| self.is_present(id))
    }

    /// Whether a reserved node has been in the graph at some time.
    pub(crate) fn has_had(&self, label: &str) -> bool {
        let has_left = |id| self.reserved.get(&id) == Some(&true) || self.departed.contains(&id);
        self.labels.find(label).is_some_and(|id| self.is_present(id) || has_left(id))
    }

    /// Whether an update without a time would certainly leave the graph as it is.
    pub(crate) fn is_unchanged_by(&self, update: Update<'_>) -> bool {
        let edge =
            |u, v| self.find(u).zip(self.find(v)).filter(|&(u, v)| self.topology.contains(u, v));
        match (update.change, self.rules.weighting) {
            (Change::Insert(u, v), _) if u == v => self.find(u).is_some(),
            (Change::Insert(u, v), None) => edge(u, v).is_some(),
            (Change::Insert(u, v), Some(weighting)) => {
                weighting.repeats != Repeats::Sum
                    && edge(u, v).and_then(|edge| self.weight(edge)) == update.weight
            }
            (Change::Delete(u, v), _) => edge(u, v).is_none(),
            (Change::AddNode(node), _) => self.find(node).is_some(),
            (Change::RemoveNode(node), _) => self.find(node).is_none(),
            (Change::Tick, _) => true,
        }
    }

    pub(crate) fn is_present(&self, id: NodeId) -> bool {
        self.present[id as usize]
    }

    /// Changes whenever a node or an edge comes or goes.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    /// When an edge was last seen, if it can expire.
    pub(crate) fn last_seen(&self, source: NodeId, target: NodeId) -> Option<Time> {
        self.window.last_seen(self.edge(source, target))
    }

    /// The first time at which an edge is gone.
    pub(crate) fn next_expiry(&mut self) -> Option<Time> {
        let (seen, _) = self.window.oldest_before(Time::from_nanos(i128::MAX))?;
        let (mut lives, mut is_gone) = (seen, seen.plus(self.lifetime?));
        if self.rules.window?.months().is_some() {
            is_gone = seen.plus(2 * self.lifetime?);
            while lives.plus(1) < is_gone {
                let middle = lives.plus((is_gone.as_nanos() - lives.as_nanos()) / 2);
                let has_passed = self.window_start(middle.plus(1)) > Some(seen);
                *(if has_passed { &mut is_gone } else { &mut lives }) = middle;
            }
        }
        Some(is_gone)
    }

    /// The earliest sighting that still counts just before `end`.
    #[inline]
    pub(crate) fn window_start(&self, end: Time) -> Option<Time> {
        let (lifetime, zone) = (self.lifetime?, self.rules.zone);
        let months = self.rules.window.and_then(Span::months);
        let start = months.and_then(|count| plus_months(zone.local(end), -i64::from(count)));
        Some(start.map_or(end.plus(-lifetime), |local| zone.instant(local)))
    }

    pub(crate) fn to_graph(&self) -> Graph {
        Graph::induced_with_weights(&self.labels, &self.topology, self.weights.as_deref(), |id| {
            self.is_present(id)
        })
    }

    pub(crate) fn into_graph(self) -> Graph {
        if self.nodes < self.labels.slots() as u64 {
            return self.to_graph();
        }
        Graph { labels: self.labels, topology: self.topology, weights: self.weights }
    }

    /// Takes up the time unit that an input turned out to have.
    pub(crate) fn learn_unit(&mut self, unit: Option<TimeUnit>) {
        if self.rules.unit.is_some() || unit.is_none() {
            return;
        }
        if self.clock.now.is_some() {
            // Dates came first, and the window has already been taken as seconds.
            self.rules.window = self.rules.window.map(|window| window.in_unit(None));
        }
        self.rules.unit = unit;
        self.lifetime = self.rules.window_nanos();
    }

    /// Takes up the direction that an input declares, and tells whether the graph now has it.
    pub(crate) fn learn_directed(&mut self, directed: bool) -> bool {
        let blank = self.clock.seq == 0 && self.edge_count() == 0;
        if directed != self.rules.is_directed() && (self.rules.directed.is_some() || !blank) {
            return false;
        }
        self.adopt(Rules { directed: Some(directed), ..self.rules }).is_some()
    }

    /// Takes up rules that settle what was open. `None` if the graph has relied on other ones.
    pub(crate) fn adopt(&mut self, rules: Rules) -> Option<()> {
        let (held, directed) = (self.rules, rules.is_directed());
        (rules.window.is_some() == held.window.is_some() && rules.weighting == held.weighting)
            .then_some(())?;
        if directed != held.is_directed() {
            (self.edge_count() == 0).then_some(())?;
            self.topology = Topology::from_edges(self.labels.slots(), directed, &[]);
            self.weights = held.weighting.map(|it| Box::new(EdgeWeights::new(it, directed)));
        }
        (self.rules, self.lifetime) = (rules, rules.window_nanos());
        Some(())
    }

    /// Gives a label an id that it keeps while it is not in the graph.
    pub(super) fn reserve(&mut self, label: &str) -> NodeId {
        let id = self.intern(label);
        self.reserved.entry(id).or_default();
        id
    }

    /// Refuses `updates` more updates if their nodes might not get ids.
    pub(crate) fn ensure_room(&self, updates: usize) -> Result<()> {
        if self.labels.slots().saturating_add(2 * updates) > MAX_NODES {
            return Err(Kind::Limit.error(message!("a graph may have at most {MAX_NODES} nodes")));
        }
        Ok(())
    }

    /// Applies an update, with the expiries that it causes, and appends what it changed.
    #[inline]
    pub(crate) fn apply(&mut self, update: Update<'_>, script: &mut Script) {
        self.clock.seq += 1;
        if let Some(gap) = self.clock.offsets.gap_before(&update) {
            self.findings.add(self.clock.seq, || Finding::Gap(gap));
        }
        self.clock.offsets.pass(&update);
        self.clock.now = self.clock.now.max(update.time);
        let effective = match update.change {
            Change::Insert(u, v) => match &self.rules.weighting {
                &Some(weighting) => self.insert_weighted([u, v], update, weighting, script),
                None if self.lifetime.is_some() => self.insert_timed(u, v, update, script),
                None => {
                    let (u, v) = (self.enter(u), self.enter(v));
                    self.link(u, v, script)
                }
            },
            Change::Delete(u, v) => {
                let ends = self.labels.find(u).zip(self.labels.find(v));
                ends.is_some_and(|(u, v)| self.unlink(u, v, script)) || self.miss(&[u, v])
            }
            Change::AddNode(_) if self.lifetime.is_some() => false,
            Change::AddNode(node) => {
                let before = self.nodes;
                self.enter(node);
                self.nodes > before
            }
            Change::RemoveNode(node) => self.remove(node, script),
            Change::Tick => true,
        };
        self.ignored += u64::from(!effective);
        if let Some(now) = self.clock.now {
            self.expire_before(now.plus(1), script);
        }
    }

    /// Drops the edges that expire earlier than `time`.
    #[inline]
    pub(crate) fn expire_before(&mut self, time: Time, script: &mut Script) {
        let Some(limit) = self.window_start(time) else { return };
        while let Some((_, edge)) = self.window.oldest_before(limit) {
            if self.repeats.is_empty() || !self.outlives(edge, limit, script) {
                self.unlink(edge.0, edge.1, script);
            }
        }
    }

    /// Frees the ids of nodes that have left, unless `keep` holds them. Tells whether it freed any.
    pub(crate) fn release_departed(&mut self, keep: impl Fn(NodeId) -> bool) -> bool {
        let mut released = false;
        self.departed.retain(|&id| {
            if let Some(has_left) = self.reserved.get_mut(&id) {
                *has_left = true;
                return false;
            }
            if self.present[id as usize] {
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

    /// Notes a deletion that found nothing, and gives `false`. Under a window, nodes leave unasked.
    fn miss(&mut self, labels: &[&str]) -> bool {
        let unknown =
            labels.iter().find(|label| self.lifetime.is_none() && self.find(label).is_none());
        if let Some(&label) = unknown {
            self.findings.add(self.clock.seq, || Finding::UnknownNode(label.to_owned()));
        }
        false
    }

    /// Whether an insertion comes so late that the window has passed it.
    #[inline]
    fn has_expired(&self, update: Update<'_>) -> bool {
        let timed = update.time.filter(|_| !update.never_expires).zip(self.clock.now);
        timed.is_some_and(|(time, now)| self.window_start(now.plus(1)) > Some(time))
    }

    /// An insertion in hops under a window.
    fn insert_timed(
        &mut self,
        source: &str,
        target: &str,
        update: Update<'_>,
        script: &mut Script,
    ) -> bool {
        let time = update.time.filter(|_| !update.never_expires);
        if source == target || self.has_expired(update) {
            return false;
        }
        let (u, v) = (self.enter(source), self.enter(target));
        let edge = self.edge(u, v);
        let Some(time) = time else {
            self.window.forget(edge);
            return self.link(u, v, script);
        };
        let is_new = !self.window.refresh(edge, time) && self.link(u, v, script);
        if is_new {
            self.window.add(edge, time);
        }
        is_new
    }

    #[inline]
    fn link(&mut self, source: NodeId, target: NodeId, script: &mut Script) -> bool {
        let inserted = self.topology.insert(source, target);
        if inserted {
            script.changes.push(EdgeChange { source, target, inserted });
            self.revision += 1;
        }
        inserted
    }

    fn unlink(&mut self, source: NodeId, target: NodeId, script: &mut Script) -> bool {
        if !self.topology.delete(source, target) {
            return false;
        }
        script.changes.push(EdgeChange { source, target, inserted: false });
        let edge = self.edge(source, target);
        if let Some(weights) = &mut self.weights {
            script.lengths.extend(weights.remove(edge));
            self.repeats.remove(&edge);
        }
        self.revision += 1;
        if self.lifetime.is_some() {
            self.window.forget(edge);
            self.leave_if_isolated(source);
            self.leave_if_isolated(target);
        }
        true
    }

    fn remove(&mut self, label: &str, script: &mut Script) -> bool {
        let Some(node) = self.find(label) else { return self.miss(&[label]) };
        while let Some(&target) = self.topology.arcs().forward.of(node).first() {
            self.unlink(node, target, script);
        }
        while let Some(&source) = self.topology.arcs().backward.of(node).first() {
            self.unlink(source, node, script);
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
            self.present_demand += self.demands.get(&id).unwrap_or(&0);
            self.revision += 1;
        }
        id
    }

    fn leave_if_isolated(&mut self, id: NodeId) {
        if self.topology.is_isolated(id) && std::mem::take(&mut self.present[id as usize]) {
            self.nodes -= 1;
            self.present_demand -= self.demands.get(&id).unwrap_or(&0);
            self.revision += 1;
            self.departed.push(id);
        }
    }

    #[inline]
    fn edge(&self, u: NodeId, v: NodeId) -> Edge {
        if self.topology.is_directed() || u < v { (u, v) } else { (v, u) }
    }
}
