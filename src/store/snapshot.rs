//! A whole state as one file: a durable frame, and a cache frame that any release may discard.

use std::iter::repeat_n;

use super::format1::{self as stored, decode, encode};
use super::layout::{Flaw, Frame, HEADER_BYTES, Header};
use super::marks::{Sources, Start};
use crate::engine::{Clock, Engine, LiveGraph, Reporting, Rules, Running};
use crate::model::graph::Topology;
use crate::model::labels::{Labels, MAX_NODES, NodeId};
use crate::model::time::Time;
use crate::solver::Cache;

/// The frames of a snapshot, before they are given a place in a store.
pub(super) struct Bodies {
    durable: Vec<u8>,
    cache: Vec<u8>,
}

impl Bodies {
    pub(super) fn new(engine: &Engine, sources: &Sources) -> Self {
        let mut cache = Vec::new();
        if let Some(known) = engine.cache() {
            cache.extend(Cache::VERSION.to_le_bytes());
            encode(&known, &mut cache);
        }
        Self { durable: durable_body(engine, sources), cache }
    }

    pub(super) fn len(&self) -> u64 {
        (self.durable.len() + self.cache.len()) as u64
    }

    pub(super) fn to_file(&self, header: Header) -> Vec<u8> {
        let mut file = header.to_bytes();
        file.reserve_exact(self.len() as usize + 33);
        header.push_frame(&mut file, 0, |out| out.extend_from_slice(&self.durable));
        // A frame is never empty, so one byte says whether a cache follows.
        header.push_frame(&mut file, 0, |out| {
            out.push(u8::from(!self.cache.is_empty()));
            out.extend_from_slice(&self.cache);
        });
        file
    }
}

fn durable_body(engine: &Engine, sources: &Sources) -> Vec<u8> {
    let live = engine.live_graph();
    let (labels, topology) = (&live.labels, &live.topology);
    let ids = 0..labels.slots() as NodeId;
    let mut snapshot = stored::Snapshot {
        settings: stored::Settings::new(live.rules(), engine.reporting()),
        seq: live.clock.seq,
        now: live.clock.now.map(Time::as_nanos),
        offset: live.clock.offset,
        start: stored::Start { graph: sources.start.graph, file: sources.start.file },
        stream: sources.stream.into(),
        logs: sources.logs.iter().map(Into::into).collect(),
        labels: ids.map(|id| live.is_present(id).then(|| labels.name(id))).collect(),
        degrees: vec![0; labels.slots()],
        targets: vec![0; topology.edge_count() + 1],
        seen: Vec::new(),
    };
    let windowed = live.rules().window.is_some();
    let mut listed = 0;
    for (u, degree) in (0..).zip(&mut snapshot.degrees) {
        // Half of an undirected list is kept, in no pattern, so this does without a branch.
        let start = listed;
        for &v in topology.arcs().forward.of(u) {
            snapshot.targets[listed] = v;
            listed += usize::from(topology.is_directed() | (u < v));
        }
        *degree = (listed - start) as u32;
        let timed = snapshot.targets[start..listed].iter().take_while(|_| windowed);
        snapshot.seen.extend(timed.map(|&v| live.last_seen(u, v).map(Time::as_nanos)));
    }
    snapshot.targets.truncate(listed);
    let mut body = Vec::with_capacity(5 * listed + 8 * labels.slots());
    encode(&snapshot, &mut body);
    body
}

/// A snapshot that has been read and found consistent.
pub(super) struct Snapshot {
    pub(super) rules: Rules,
    pub(super) reporting: Reporting,
    pub(super) sources: Sources,
    pub(super) length: u64,
    /// Whether the cache frame failed its checksum. The rest is sound all the same.
    pub(super) cache_is_damaged: bool,
    cache: Option<Cache>,
    clock: Clock,
    labels: Labels,
    degrees: Vec<u32>,
    targets: Vec<NodeId>,
    seen: Vec<Option<i128>>,
}

impl Snapshot {
    pub(super) fn parse(header: Header, file: &[u8]) -> Result<Self, Flaw> {
        let Frame::Whole(durable) = header.frame(file, HEADER_BYTES) else {
            return Err(Flaw::damaged("is cut short or fails its checksum"));
        };
        let mut snapshot = decode(&file[durable.clone()])
            .and_then(Self::read)
            .ok_or_else(|| Flaw::damaged("holds no consistent graph"))?;
        snapshot.length = file.len() as u64;
        match header.frame(file, durable.end) {
            Frame::Whole(cache) => {
                let versioned = file[cache][1..].strip_prefix(&Cache::VERSION.to_le_bytes());
                snapshot.cache = versioned.and_then(decode);
            }
            Frame::Torn | Frame::Damaged => snapshot.cache_is_damaged = true,
        }
        Ok(snapshot)
    }

    fn read(stored: stored::Snapshot<'_>) -> Option<Self> {
        let stored::Snapshot { labels, degrees, targets, seen, .. } = stored;
        let (rules, reporting) = stored.settings.read()?;
        let is_node = |id: NodeId| matches!(labels.get(id as usize), Some(Some(_)));
        let listed: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
        let times = if rules.window.is_some() { targets.len() } else { 0 };
        if labels.len() > MAX_NODES
            || (degrees.len(), listed, seen.len()) != (labels.len(), targets.len() as u64, times)
        {
            return None;
        }
        let all_are_nodes = labels.iter().all(Option::is_some);
        let (mut rest, mut last_source) = (&targets[..], vec![NodeId::MAX; labels.len()]);
        for (u, &degree) in (0..).zip(&degrees) {
            let own;
            (own, rest) = rest.split_at(degree as usize);
            let sound = |&v: &NodeId| {
                last_source.get_mut(v as usize).is_some_and(|last| std::mem::replace(last, u) != u)
                    && (all_are_nodes || is_node(u) && is_node(v))
                    && (u < v || rules.is_directed() && u != v)
            };
            if !own.iter().all(sound) {
                return None;
            }
        }
        Some(Self {
            rules,
            reporting,
            sources: Sources {
                start: Start { graph: stored.start.graph, file: stored.start.file },
                stream: stored.stream.read(),
                logs: stored.logs.into_iter().map(stored::Log::read).collect(),
            },
            length: 0,
            cache_is_damaged: false,
            cache: None,
            clock: Clock {
                seq: stored.seq,
                now: stored.now.map(Time::from_nanos),
                offset: stored.offset,
            },
            labels: Labels::from_slots(labels)?,
            degrees,
            targets,
            seen,
        })
    }

    pub(super) fn into_live_graph(self) -> LiveGraph {
        let sources = (0..).zip(&self.degrees).flat_map(|(u, &n)| repeat_n(u, n as usize));
        let timed = self.seen.into_iter().zip(sources.zip(self.targets.iter().copied()));
        let expiring = timed.filter_map(|(seen, edge)| Some((Time::from_nanos(seen?), edge)));
        let topology = Topology::from_lists(self.rules.is_directed(), &self.degrees, &self.targets);
        let mut live = LiveGraph::from_parts(self.labels, topology, self.rules, expiring.collect());
        live.clock = self.clock;
        live
    }

    pub(super) fn into_engine(mut self, running: Running) -> Engine {
        let (cache, reporting) = (self.cache.take(), std::mem::take(&mut self.reporting));
        let mut engine = Engine::new(self.into_live_graph(), reporting, running);
        if let Some(cache) = cache {
            engine.restore_cache(cache);
        }
        engine
    }

    /// Takes up settings that came later. They change nothing that an update has relied on.
    pub(super) fn adopt(&mut self, rules: Rules, reporting: Reporting) -> Option<()> {
        if rules.is_directed() != self.rules.is_directed() {
            self.cache = None;
            self.targets.is_empty().then_some(())?;
        }
        (rules.window.is_some() == self.rules.window.is_some()).then_some(())?;
        (self.rules, self.reporting) = (rules, reporting);
        Some(())
    }
}
