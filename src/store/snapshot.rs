//! A whole state as one file: a durable frame, a cache frame that any release may discard, and
//! between two looks a frame with the last of them.

use std::iter::repeat_n;

use super::format1::{self as stored, decode, encode};
use super::format2;
use super::layout::{Flaw, Frame, HEADER_BYTES, Header};
use super::marks::{Sources, Start};
use crate::engine::{Clock, Engine, LiveGraph, NEVER, Reporting, Rules, Running};
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::graph::{EdgeWeights, Graph, Topology};
use crate::model::labels::{Labels, MAX_NODES, NodeId};
use crate::model::offsets::Offsets;
use crate::model::report::Report;
use crate::model::time::{Moment, Time};
use crate::solver::Cache;

/// The frames of a snapshot, before they are given a place in a store.
pub(super) struct Bodies {
    durable: Vec<u8>,
    cache: Vec<u8>,
    look: Vec<u8>,
}

impl Bodies {
    pub(super) fn new(format: u32, engine: &Engine, sources: &Sources) -> Self {
        let (mut cache, mut look) = (Vec::new(), Vec::new());
        engine.last_look().inspect(|&last| encode(&stored::Look::from(last), &mut look));
        if let Some(known) = engine.cache() {
            cache.extend(Cache::VERSION.to_le_bytes());
            encode(&known, &mut cache);
        }
        Self { durable: durable_body(format, engine, sources), cache, look }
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
        if !self.look.is_empty() {
            header.push_frame(&mut file, 0, |out| out.extend_from_slice(&self.look));
        }
        file
    }
}

fn durable_body(format: u32, engine: &Engine, sources: &Sources) -> Vec<u8> {
    let live = engine.live_graph();
    let (labels, topology) = (&live.labels, &live.topology);
    let ids = 0..labels.slots() as NodeId;
    let mut snapshot = stored::Snapshot {
        settings: stored::Settings::new(live.rules(), engine.reporting()),
        seq: live.clock.seq,
        now: live.clock.now.map(Time::as_nanos),
        offset: live.clock.offsets.first(),
        start: stored::Start { graph: sources.start.graph, file: sources.start.file },
        stream: sources.stream.into(),
        logs: sources.logs.iter().map(Into::into).collect(),
        labels: ids.map(|id| live.is_present(id).then(|| labels.name(id))).collect(),
        degrees: vec![0; labels.slots()],
        targets: vec![0; topology.edge_count() + 1],
        seen: Vec::new(),
    };
    let mut more = format2::Snapshot {
        settings: format2::Settings::new(live.rules(), engine.reporting()),
        weight_column: sources.weight_column.as_deref(),
        offsets: live.clock.offsets.others().collect(),
        ..Default::default()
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
        for &v in snapshot.targets[start..listed].iter().take_while(|_| live.weights.is_some()) {
            more.weights.extend(live.weight((u, v)).map(format2::Decimal::from));
            let stored = |(time, weight): (Time, Decimal)| {
                ((time != NEVER).then_some(time.as_nanos()), weight.into())
            };
            let insertions: Vec<_> = live.repeats((u, v)).map(stored).collect();
            if !insertions.is_empty() {
                more.repeats.push(format2::Repeated { edge: (u, v), insertions });
            }
        }
    }
    snapshot.targets.truncate(listed);
    let mut body = Vec::with_capacity(5 * listed + 8 * labels.slots());
    format2::encode(format, &snapshot, &more, &mut body);
    body
}

/// A snapshot that has been read and found consistent.
pub(super) struct Snapshot {
    pub(super) reporting: Reporting,
    pub(super) sources: Sources,
    pub(super) length: u64,
    /// Whether the cache frame failed its checksum. The rest is sound all the same.
    pub(super) cache_is_damaged: bool,
    cache: Option<Cache>,
    last_look: Option<Report>,
    live: LiveGraph,
}

impl Snapshot {
    pub(super) fn parse(header: Header, file: &[u8]) -> Result<Self, Flaw> {
        let Frame::Whole(durable) = header.frame(file, HEADER_BYTES) else {
            return Err(Flaw::damaged("is cut short or fails its checksum"));
        };
        let mut snapshot = format2::decode(header.format, &file[durable.clone()])
            .and_then(|(stored, more)| Self::read(stored, more))
            .ok_or_else(|| Flaw::damaged("holds no consistent graph"))?;
        snapshot.length = file.len() as u64;
        let Frame::Whole(cache) = header.frame(file, durable.end) else {
            return Ok(Self { cache_is_damaged: true, ..snapshot });
        };
        let versioned = file[cache.clone()][1..].strip_prefix(&Cache::VERSION.to_le_bytes());
        snapshot.cache = versioned.and_then(decode);
        match header.frame(file, cache.end) {
            Frame::Whole(look) => snapshot.last_look = decode(&file[look]).map(stored::Look::read),
            _ => snapshot.cache_is_damaged = cache.end < file.len(),
        }
        Ok(snapshot)
    }

    fn read(stored: stored::Snapshot<'_>, more: format2::Snapshot<'_>) -> Option<Self> {
        let stored::Snapshot { labels, degrees, targets, seen, .. } = stored;
        let (rules, reporting) = stored.settings.read(more.settings)?;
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
        let sources = (0..).zip(&degrees).flat_map(|(u, &n)| repeat_n(u, n as usize));
        let edges = sources.zip(targets.iter().copied());
        let mut weights = None;
        if let Some(weighting) = rules.weighting {
            let weights =
                weights.insert(Box::new(EdgeWeights::new(weighting, rules.is_directed())));
            (more.weights.len() == targets.len()).then_some(())?;
            for (edge, weight) in edges.clone().zip(more.weights) {
                let weight = weight.into();
                weights.set(edge, weight, weighting.length(weight).ok()?.length);
            }
        }
        let timed = seen.into_iter().zip(edges);
        let expiring = timed.filter_map(|(seen, edge)| Some((Time::from_nanos(seen?), edge)));
        let topology = Topology::from_lists(rules.is_directed(), &degrees, &targets);
        let graph = Graph { labels: Labels::from_slots(labels)?, topology, weights };
        let mut live = LiveGraph::from_parts(graph, rules, expiring.collect());
        for format2::Repeated { edge, insertions } in more.repeats {
            let read = |(time, weight): (Option<i128>, format2::Decimal)| {
                (time.map_or(NEVER, Time::from_nanos), weight.into())
            };
            live.restore_repeats(edge, &insertions.into_iter().map(read).collect::<Vec<_>>())?;
        }
        let now = stored.now.map(Time::from_nanos);
        let offsets = stored.offset.map(|offset| (0, offset)).into_iter().chain(more.offsets);
        live.clock = Clock { seq: stored.seq, now, offsets: Offsets(offsets.collect()) };
        let sources = Sources {
            start: Start { graph: stored.start.graph, file: stored.start.file },
            weight_column: more.weight_column.map(str::to_owned),
            stream: stored.stream.read(),
            logs: stored.logs.into_iter().map(stored::Log::read).collect(),
        };
        Some(Self {
            reporting,
            sources,
            length: 0,
            cache_is_damaged: false,
            cache: None,
            last_look: None,
            live,
        })
    }

    pub(super) fn rules(&self) -> Rules {
        self.live.rules()
    }

    pub(super) fn into_live_graph(self) -> LiveGraph {
        self.live
    }

    pub(super) fn into_engine(self, running: Running) -> Result<Engine> {
        let mut engine = Engine::new(self.live, self.reporting, running)?;
        self.cache.into_iter().for_each(|cache| engine.restore_cache(cache));
        self.last_look.into_iter().for_each(|look| engine.continue_after(look));
        Ok(engine)
    }

    /// Takes up settings that came later. They change nothing that an update has relied on.
    pub(super) fn adopt(&mut self, rules: Rules, reporting: Reporting) -> Option<()> {
        self.cache.take_if(|_| rules.is_directed() != self.live.rules().is_directed());
        self.choose(reporting);
        self.live.adopt(rules)
    }

    pub(super) fn choose(&mut self, mut reporting: Reporting) {
        // A date is stored as the instant that it names.
        if let Some(date @ Moment::Local(_)) = reporting.origin {
            reporting.origin = Some(Moment::Date(self.rules().time(date)));
        }
        self.last_look.take_if(|_| reporting != self.reporting);
        self.reporting = reporting;
    }
}
