//! The graph of a state directory, and the settings that belong to it.

use std::path::Path;

use super::{Loaded, Loader, Stop, weights_asked};
use crate::engine::Reporting;
use crate::formats::ReadOptions;
use crate::model::diagnostic::{Kind, Message, Setting, message, setting};
use crate::model::error::Result;
use crate::model::settings::{Centrality, Direction, word};
use crate::model::time::Span;
use crate::model::weights::Weights;
use crate::store::{self, State};

impl Loader {
    pub(super) fn load_state(&self, path: &Path) -> Result<Loaded> {
        let state = store::read(path)?;
        agree_with_state(path, &state, &self.read, self.window, self.weights)?;
        let (rules, left_behind) = (state.rules(), score_settings(state.reporting()));
        let mut live = state.into_live_graph();
        let (seq, until) = (live.clock.seq, self.stop.last_time(rules));
        if matches!(self.stop, Stop::Seq(at) if at != seq)
            || until.is_some() && until < live.clock.now
        {
            return Err(Kind::BadSetting.error(message!(
                path,
                " keeps only its latest graph, at seq {seq}; for another, give ",
                setting("at"),
                " or ",
                setting("at_time"),
                " the log"
            )));
        }
        self.stop.move_clock(&mut live);
        Ok(Loaded { ignored: 0, left_behind, ..Loaded::new(live, Some(rules.is_directed()), 0) })
    }
}

/// The settings that change a score and differ from their defaults.
fn score_settings(reporting: &Reporting) -> Vec<Setting> {
    let Reporting { direction, measure, normalize, counted, .. } = reporting;
    let settings = [
        (*direction != Direction::default()).then(|| setting("direction").to(word(direction))),
        (*measure != Centrality::default()).then(|| setting("measure").to(word(measure))),
        normalize.then(|| setting("normalize")),
        counted.cutoff.map(|cutoff| setting("cutoff").to(cutoff)),
        counted.candidates.as_ref().map(|_| setting("candidates")),
        counted.targets.as_ref().map(|_| setting("targets")),
    ];
    settings.into_iter().flatten().collect()
}

/// Refuses settings that contradict those which belong to a state.
pub(crate) fn agree_with_state(
    path: &Path,
    state: &State,
    read: &ReadOptions,
    window: Option<Span>,
    weights: Option<Weights>,
) -> Result<()> {
    let (stored, weights) = (state.rules(), weights_asked(weights, read));
    let unit = stored.unit.or(read.time_unit).unwrap_or_default();
    let length = |window: Option<Span>| window.map(|span| span.in_unit(Some(unit)));
    let column = &state.sources().weight_column;
    let (has, given): (Message, _) = if read.directed.is_some_and(|it| it != stored.is_directed()) {
        match stored.is_directed() {
            true => ("a directed graph".into(), setting("undirected")),
            false => ("an undirected graph".into(), setting("directed")),
        }
    } else if read.time_unit.is_some_and(|given| given != unit) {
        (message!("times in ", word(unit)), setting("time_unit"))
    } else if read.timezone.is_some_and(|given| given != stored.zone) {
        (message!("the time zone ", stored.zone.to_string()), setting("timezone"))
    } else if window.is_some() && length(window) != length(stored.window) {
        let has = length(stored.window).map(|length| message!("a window of {length}"));
        (has.unwrap_or("no window".into()), setting("window"))
    } else if weights.is_some() && stored.weighting.is_none() {
        ("distances in hops".into(), setting("weighted"))
    } else if let Some(held) =
        weights.zip(stored.weighting).and_then(|(w, held)| w.contradiction(held))
    {
        (held.clone().into(), held.without_value())
    } else if read.weight.is_some() && read.weight != *column {
        let has = column.as_ref().map(|name| setting("weight").to(name).into());
        (has.unwrap_or("the weights that its input gives unasked".into()), setting("weight"))
    } else {
        return Ok(());
    };
    Err(Kind::StateMismatch.error(message!(
        "the state in ",
        path,
        " has ",
        has,
        ", which cannot change; leave out ",
        given,
        ", or start a new state"
    )))
}
