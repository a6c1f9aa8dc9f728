//! Catches a known log that looks new only because this run's flags read it in another way.

use std::path::Path;

use tracing::subscriber::{NoSubscriber, with_default};

use crate::formats::{Mode, ReadOptions, Reader};
use crate::model::error::{Error, Result};
use crate::model::update::Batch;
use crate::store::{Digest, LogMark, OPENING};

/// Refuses a log that the state has had in another order, or with another guess about its times.
///
/// Flags that may change between runs decide both, and the log would be applied twice.
pub(super) fn refuse_other_reading(
    path: &Path,
    read: &ReadOptions,
    known: &[LogMark],
) -> Result<()> {
    // A pipe cannot be read twice.
    if known.is_empty() || !path.is_file() {
        return Ok(());
    }
    for needs_times in [false, true] {
        let options = ReadOptions { needs_times, ..read.clone() };
        let is_known = |sorted: bool| {
            let opening = with_default(NoSubscriber::new(), || opening_of(path, &options, sorted));
            known.iter().any(|log| !log.opening.is_empty() && opening.starts_with(&log.opening))
        };
        if is_known(false) || needs_times && is_known(true) {
            return Err(Error::Invalid(format!(
                "the state has had {} in another order or with other times, as --sort, --every \
                 and --max-jump change how it is read; give them as before or start a new \
                 state; --append applies it again",
                path.display()
            )));
        }
    }
    Ok(())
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
