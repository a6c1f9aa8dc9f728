//! `replay --snapshots`: each file is the whole graph at the next step.

use std::path::Path;
use std::sync::Arc;

use super::Session;
use super::inputs::Inputs;
use super::recognise::{Position, Recogniser};
use super::resume::repeated;
use crate::engine::LiveGraph;
use crate::formats::ReadOptions;
use crate::load::{Loaded, Loader};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::{Edge, Graph, Topology};
use crate::model::labels::{Labels, NodeId};
use crate::model::update::{Batch, Update};
use crate::model::weights::{Repeats, WeightIs};
use crate::store::{Digest, fingerprint};

const SERIES: &str = "the series";

impl Inputs {
    pub(super) fn take_steps(&self, session: &Session<'_>) -> Result<()> {
        let (paths, rules) = (&self.input.paths, session.with_engine(|it| it.live_graph().rules()));
        if rules.window.is_some() {
            return Err(Kind::BadSetting.error(message!(
                setting("snapshots"),
                " cannot continue a state that has a window"
            )));
        } else if rules.weighting.is_some_and(|weighting| weighting.weight_is == WeightIs::Count) {
            return Err(Kind::BadSetting.error(message!(
                setting("snapshots"),
                " cannot go with ",
                setting("weight_is").to("count"),
                "; give each file a column of counts, as strengths"
            )));
        }
        let load = |path: &Path| {
            let presumes_directed = session.with_engine(|it| it.live_graph().rules().is_directed());
            let read = ReadOptions { presumes_directed, ..self.read.clone() };
            let weights = rules.weighting.map(|it| it.with_repeats(self.repeats));
            Loader { read, weights, monitor: Arc::clone(&session.reading), ..Loader::default() }
                .load(path)
        };

        // To a state, the series of files is one log, with an update for each.
        let (mut position, mut last_loaded) = (None, None);
        if self.keeps_state {
            let (known, seq) =
                session.with_core(|it| Ok((it.known_logs().to_vec(), it.engine.seq())))?;
            let is_taken = vec![self.are_new; known.len()];
            let mut recogniser = Recogniser::new(&known, &is_taken);
            for (at, path) in paths.iter().enumerate() {
                if !recogniser.is_undecided() {
                    break;
                }
                let (_, loaded) = last_loaded.insert((at, load(path)?));
                recogniser.pass(&Update::add_node(&identity(loaded)));
            }
            position = Some(match recogniser.verdict(SERIES.into(), "files")? {
                None => Position::of_new(known.len(), SERIES.into(), seq),
                Some(found) if found.index + 1 < known.len() => {
                    return Err(repeated(SERIES.into(), found.mark.whole.count, "files"));
                }
                Some(found) => {
                    found.tell(SERIES.into(), "files", found.mark.whole.count < paths.len() as u64);
                    found
                }
            });
        }

        let done = position.as_ref().map_or(0, |position| position.mark.whole.count as usize);
        for (at, path) in paths.iter().enumerate().skip(done) {
            self.monitor.tell_progress(at as u64, paths.len() as u64);
            let loaded = match last_loaded.take_if(|(loaded_at, _)| *loaded_at == at) {
                Some((_, loaded)) => loaded,
                None => load(path)?,
            };
            if let Some(position) = &mut position {
                position.mark.pass(Digest::of(&Update::add_node(&identity(&loaded))));
            }
            session.with_core(|core| {
                core.unreadable_lines += loaded.bad_lines;
                core.agree_on_direction(&path.display().to_string(), loaded.declared)?;
                core.accept_step(
                    &difference(core.engine.live_graph(), &loaded.graph),
                    position.as_ref(),
                )
            })?;
        }
        Ok(())
    }
}

fn identity(loaded: &Loaded) -> String {
    format!("snapshot {:016x}", fingerprint(&loaded.graph))
}

/// The updates that turn one graph into another, in an order that depends on labels alone.
fn difference(from: &LiveGraph, to: &Graph) -> Batch {
    let in_to = |label: &str| to.labels.find(label);
    let mut removed: Vec<&str> = from.nodes().filter(|label| in_to(label).is_none()).collect();
    removed.sort_unstable();
    let isolated = to.ids().filter(|&id| to.topology.is_isolated(id)).map(|id| to.name(id));
    let mut added: Vec<&str> = isolated.filter(|label| from.find(label).is_none()).collect();
    added.sort_unstable();

    let weight = |(u, v): Edge| {
        to.weights.as_ref()?.weight(if to.is_directed() || u < v { (u, v) } else { (v, u) })
    };
    let stays = |old: Edge, new: Edge| from.weight(old) == weight(new);
    // Only under `last` does an insertion replace a weight.
    let replaces = from.rules().weighting.is_none_or(|it| it.repeats == Repeats::Last);
    let deleted = edges_missing(&from.labels, &from.topology, in_to, |old, new| {
        to.topology.contains(new.0, new.1) && (replaces || stays(old, new))
    });
    let inserted = edges_missing(
        &to.labels,
        &to.topology,
        |label| from.find(label),
        |new, old| from.topology.contains(old.0, old.1) && stays(old, new),
    );
    (deleted.into_iter().map(|(u, v, _)| Update::delete(u, v)))
        .chain(removed.into_iter().map(Update::remove_node))
        .chain(added.into_iter().map(Update::add_node))
        .chain(
            inserted
                .into_iter()
                .map(|(u, v, edge)| Update { weight: weight(edge), ..Update::insert(u, v) }),
        )
        .collect()
}

/// The edges of one graph that another lacks. `find` gives a label's id in the other, and
/// `is_there(edge, its ends in the other)` looks for the edge.
fn edges_missing<'a>(
    labels: &'a Labels,
    topology: &Topology,
    find: impl Fn(&str) -> Option<NodeId>,
    is_there: impl Fn(Edge, Edge) -> bool,
) -> Vec<(&'a str, &'a str, Edge)> {
    let ids: Vec<_> = (0..labels.slots() as NodeId).map(|id| find(labels.name(id))).collect();
    let is_missing = |&(u, v): &Edge| {
        !ids[u as usize].zip(ids[v as usize]).is_some_and(|ends| is_there((u, v), ends))
    };
    let named = topology.edges().filter(is_missing).map(|edge| {
        let (u, v) = (labels.name(edge.0), labels.name(edge.1));
        if topology.is_directed() || u < v { (u, v, edge) } else { (v, u, edge) }
    });
    let mut edges: Vec<_> = named.collect();
    edges.sort_unstable();
    edges
}
