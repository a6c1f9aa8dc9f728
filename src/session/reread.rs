//! Catches a known log that looks new only because this run's flags read it in another way.

use std::path::Path;

use crate::formats::{Mode, ReadOptions, Reader};
use crate::model::diagnostic::with_notes;
use crate::model::update::Batch;
use crate::store::{Digest, LogMark, OPENING};

/// Whether the file is one of the `known` logs, although its updates are not.
pub(super) fn has_other_reading<'a>(
    path: &Path,
    read: &ReadOptions,
    known: impl Iterator<Item = &'a LogMark> + Clone,
) -> bool {
    if known.clone().any(|log| log.file.is_some_and(|file| file.is_start_of(path))) {
        return true;
    }
    // A log from a pipe, or in a state of the first release, has no mark of its file. For those,
    // the usual other readings are tried: in another order, and with or without times.
    let unmarked = known.filter(|log| log.file.is_none() && !log.opening.is_empty());
    let is_known = |(needs_times, sorted)| {
        let options = ReadOptions { needs_times, ..read.clone() };
        let opening = with_notes(|_| {}, || opening_of(path, &options, sorted));
        unmarked.clone().any(|log| opening.starts_with(&log.opening))
    };
    let readings = [(false, false), (true, false), (true, true)];
    path.is_file() && unmarked.clone().next().is_some() && readings.into_iter().any(is_known)
}

/// The hashes after each of the first updates, or of the earliest, as far as they can be read.
fn opening_of(path: &Path, options: &ReadOptions, sorted: bool) -> Vec<u64> {
    let (mut batch, mut first, mut time) = (Batch::new(), Vec::new(), None);
    let mut reader = Reader::open_as(path, Mode::Finite, options).ok();
    while let Some(open) = reader.as_mut().filter(|_| sorted || first.len() < OPENING) {
        batch.clear();
        if !matches!(open.read(&mut batch, 1024), Ok(true)) {
            reader = None;
        }
        for update in batch.iter() {
            time = update.time.or(time).filter(|_| sorted);
            let place = first.partition_point(|&(earlier, _)| earlier <= time);
            if place < OPENING {
                first.insert(place, (time, Digest::of(&update)));
                first.truncate(OPENING);
            }
        }
    }
    let mut mark = LogMark::default();
    first.into_iter().for_each(|(_, update)| mark.pass(update));
    mark.opening
}
