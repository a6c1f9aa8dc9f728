//! `replay --snapshots`: each file is the whole graph at the next step.

use std::path::{Path, PathBuf};

use super::recognise::{Place, Recogniser};
use super::resume::{known_logs, settle_place};
use super::{Run, Setup};
use crate::engine::LiveGraph;
use crate::load::{Loaded, Loader};
use crate::model::error::{Error, Result};
use crate::model::graph::{Graph, Topology};
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::model::update::{Batch, Update};
use crate::store::{Digest, fingerprint};

pub(super) fn replay(
    run: &Run,
    paths: &[PathBuf],
    setup: &Setup,
    shows_progress: bool,
) -> Result<()> {
    let load = |path: &Path| {
        let presume_directed =
            run.with_session(|s| Ok(s.engine.live_graph().rules().is_directed()))?;
        let loader = Loader { read: setup.read.clone(), presume_directed, ..Loader::default() };
        loader.load(path, &Monitor::new())
    };
    if run.with_session(|session| Ok(session.engine.live_graph().rules().window.is_some()))? {
        return Err(Error::Invalid("--snapshots cannot continue a state that has a window".into()));
    }

    // To a state, the series of files is one log, with an update for each.
    let mut place = None;
    let mut last_loaded = None;
    if let Some(state_options) = &setup.state_options {
        let known = known_logs(run)?;
        let mut recogniser = Recogniser::new(&known);
        for (at, path) in paths.iter().enumerate() {
            if state_options.append || !recogniser.is_undecided() {
                break;
            }
            let (_, loaded) = last_loaded.insert((at, load(path)?));
            recogniser.pass(&Update::add_node(&identity(loaded)));
        }
        let has_more = (recogniser.consumed() as usize) < paths.len();
        place = Some(settle_place(run, recogniser, "the series", "files", has_more)?);
    }

    let done = place.as_ref().map_or(0, |place: &Place| place.mark.whole.count as usize);
    for (at, path) in paths.iter().enumerate().skip(done) {
        if shows_progress {
            run.host.monitor().progress(at as u64, paths.len() as u64);
        }
        let loaded = match last_loaded.take_if(|(loaded_at, _)| *loaded_at == at) {
            Some((_, loaded)) => loaded,
            None => load(path)?,
        };
        if let Some(place) = &mut place {
            place.mark.pass(Digest::of(&Update::add_node(&identity(&loaded))));
        }
        run.with_session(|session| {
            session.unreadable_lines += loaded.bad_lines;
            session.agree_on_direction(&path.display().to_string(), loaded.declared)?;
            let batch = difference(session.engine.live_graph(), &loaded.graph);
            session.accept_step(&batch, place.as_ref(), run)
        })?;
    }
    run.with_session(|session| session.end_of_input())
}

fn identity(loaded: &Loaded) -> String {
    format!("snapshot {:016x}", fingerprint(&loaded.graph))
}

/// The updates that turn one graph into another, in an order that depends on labels alone.
fn difference(from: &LiveGraph, to: &Graph) -> Batch {
    let in_from = |label: &str| from.labels.find(label).filter(|&id| from.is_present(id));
    let in_to = |label: &str| to.labels.find(label);

    let old_nodes = (0..from.labels.slots() as NodeId).filter(|&id| from.is_present(id));
    let mut removed: Vec<&str> = old_nodes.map(|id| from.labels.name(id)).collect();
    removed.retain(|label| in_to(label).is_none());
    removed.sort_unstable();
    let isolated = to.ids().filter(|&id| to.topology.is_isolated(id)).map(|id| to.name(id));
    let mut added: Vec<&str> = isolated.filter(|label| in_from(label).is_none()).collect();
    added.sort_unstable();

    let deleted = edges_missing(&from.labels, &from.topology, &to.topology, in_to);
    let inserted = edges_missing(&to.labels, &to.topology, &from.topology, in_from);
    (deleted.into_iter().map(|(u, v)| Update::delete(u, v)))
        .chain(removed.into_iter().map(Update::remove_node))
        .chain(added.into_iter().map(Update::add_node))
        .chain(inserted.into_iter().map(|(u, v)| Update::insert(u, v)))
        .collect()
}

/// The edges of one graph that `other` lacks. `find` gives a label's id in `other`.
fn edges_missing<'a>(
    labels: &'a Labels,
    topology: &Topology,
    other: &Topology,
    find: impl Fn(&str) -> Option<NodeId>,
) -> Vec<(&'a str, &'a str)> {
    let ids: Vec<_> = (0..labels.slots() as NodeId).map(|id| find(labels.name(id))).collect();
    let is_missing = |&(u, v): &(NodeId, NodeId)| {
        !ids[u as usize].zip(ids[v as usize]).is_some_and(|(u, v)| other.contains(u, v))
    };
    let named = topology.edges().filter(is_missing).map(|(u, v)| {
        let (u, v) = (labels.name(u), labels.name(v));
        if topology.is_directed() || u < v { (u, v) } else { (v, u) }
    });
    let mut edges: Vec<_> = named.collect();
    edges.sort_unstable();
    edges
}
