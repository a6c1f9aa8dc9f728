//! Finds where a state left off in an input, and says so.

use std::path::Path;

use tracing::warn;

use super::feed::Feed;
use super::recognise::{Place, Recogniser};
use super::reread::refuse_other_reading;
use super::{Run, Setup};
use crate::model::error::{Error, Result};
use crate::model::update::Batch;
use crate::store::LogMark;

/// Reads past the part of a log that the state has had, and says in a note what it found.
pub(super) fn find_place(
    run: &Run,
    setup: &Setup,
    path: &Path,
    feed: &mut Feed,
    follows: bool,
) -> Result<Place> {
    let known = known_logs(run)?;
    if setup
        .state_options
        .as_ref()
        .is_some_and(|state_options| state_options.append || state_options.from_start)
    {
        return Ok(Place::new_among(&known));
    }
    let mut recogniser = Recogniser::new(&known);
    let (mut fresh, mut error) = (Batch::new(), None);
    // Only one more update tells a grown log from a finished one.
    while recogniser.is_undecided() || !follows && recogniser.consumed() > 0 && fresh.is_empty() {
        match feed.advance() {
            Ok(true) => {}
            Ok(false) => break,
            Err(bad) if recogniser.may_apply() => {
                error = Some(bad);
                break;
            }
            Err(bad) => return Err(bad),
        }
        let batch = &feed.current.batch;
        for (index, update) in batch.iter().enumerate() {
            let consumed = recogniser.consumed();
            if recogniser.is_undecided() {
                recogniser.pass(&update);
            }
            if recogniser.consumed() > consumed {
                fresh.clear();
            } else if recogniser.may_apply() {
                fresh.push_from_line(update, batch.line(index));
            }
        }
    }
    if recogniser.consumed() == 0 && recogniser.may_apply() {
        refuse_other_reading(path, &setup.read, &known)?;
    }
    let has_more = follows || !fresh.is_empty() || error.is_some();
    feed.put_back(fresh, error);
    settle_place(run, recogniser, &feed.name, "updates", has_more)
}

pub(super) fn known_logs(run: &Run) -> Result<Vec<LogMark>> {
    run.with_session(|session| Ok(session.known_logs().to_vec()))
}

/// The verdict on an input made of `parts`, with its note or its refusal.
pub(super) fn settle_place(
    run: &Run,
    recogniser: Recogniser<'_>,
    name: &str,
    parts: &str,
    has_more: bool,
) -> Result<Place> {
    let place = recogniser.verdict().map_err(|length| {
        Error::Invalid(format!(
            "{name} opens like an input of which the state has had {length} {parts}, but differs \
             from it or ends within them; --append applies it as new"
        ))
    })?;
    let seq = run.with_session(|session| Ok(session.engine.seq()))?;
    match (place.mark.whole.count, has_more) {
        (0, _) if seq == 0 => {}
        (0, _) => warn!("{name}: new to the state, so it is appended after seq {seq}"),
        (had, true) => warn!("{name}: continuing after the {had} {parts} already applied"),
        (had, false) => {
            warn!("{name}: skipped, as all {had} {parts} are applied; --append applies them again");
        }
    }
    Ok(place)
}
