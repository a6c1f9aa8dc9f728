//! Knows a log by its content.

use hashbrown::HashMap;

use crate::model::diagnostic::{Kind, Message, message, note, setting};
use crate::model::error::Result;
use crate::model::update::Update;
use crate::store::{Digest, LogMark, OPENING};

/// How far a log has been consumed, and its place among the known logs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Position {
    pub(super) index: usize,
    pub(super) mark: LogMark,
}

impl Position {
    /// The start of an input that follows so many `known` ones, in a state at `seq`.
    pub(super) fn of_new(known: usize, name: Message, seq: u64) -> Self {
        if seq > 0 {
            note!(Kind::Status, name, ": new to the state, so it is appended after seq {seq}");
        }
        Self { index: known, mark: LogMark::default() }
    }

    /// Says what becomes of a known input that is made of `parts`.
    pub(super) fn tell(&self, name: Message, parts: &str, has_more: bool) {
        let had = self.mark.whole.count;
        if has_more {
            note!(Kind::Status, name, ": continuing after the {had} {parts} already applied");
        } else {
            note!(
                Kind::Status,
                name,
                ": skipped, as all {had} {parts} are applied; ",
                setting("append"),
                " applies them again"
            );
        }
    }
}

/// Compares a log's updates, one by one, with all known logs at once.
pub(super) struct Recogniser<'a> {
    known: &'a [LogMark],
    /// The known logs that an earlier input of this run has turned out to be.
    is_taken: &'a [bool],
    /// The known logs that this one may yet turn out to continue.
    candidates: Vec<usize>,
    /// The length of each known log that is long enough to be known by its ending.
    endings: HashMap<u64, u64>,
    read: LogMark,
    /// The longest known log that this one starts with.
    best: Option<Position>,
    /// How long a known log is that opens as this one does, or whose ending it holds.
    relative: Option<u64>,
}

impl<'a> Recogniser<'a> {
    pub(super) fn new(known: &'a [LogMark], is_taken: &'a [bool]) -> Self {
        let candidates: Vec<_> =
            (0..known.len()).filter(|&at| !is_taken[at] && known[at].whole.count > 0).collect();
        let long =
            candidates.iter().map(|&at| &known[at]).filter(|log| log.opening.len() == OPENING);
        let endings =
            long.filter(|log| log.ending != 0).map(|log| (log.ending, log.whole.count)).collect();
        Self {
            known,
            is_taken,
            candidates,
            endings,
            read: LogMark::default(),
            best: None,
            relative: None,
        }
    }

    pub(super) fn untaken(&self) -> impl Iterator<Item = &'a LogMark> + Clone + use<'a> {
        self.known.iter().zip(self.is_taken).filter(|(_, taken)| !**taken).map(|(log, _)| log)
    }

    /// Whether the log may still turn out to start with a longer known one.
    pub(super) fn is_undecided(&self) -> bool {
        !self.candidates.is_empty()
    }

    /// Whether further updates could show that the log is an edited copy of a known one.
    pub(super) fn seeks_endings(&self) -> bool {
        self.relative.is_none() && !self.endings.is_empty()
    }

    /// How many of the log's updates are known to have been consumed.
    pub(super) fn consumed(&self) -> u64 {
        self.best.as_ref().map_or(0, |best| best.mark.whole.count)
    }

    /// Whether the updates since then might still have to be applied.
    pub(super) fn may_apply(&self) -> bool {
        self.relative.is_none() || self.consumed() >= OPENING as u64
    }

    /// Tells whether the update completes a known log.
    pub(super) fn pass(&mut self, update: &Update<'_>) -> bool {
        self.read.pass(Digest::of(update));
        let Self { known, candidates, endings, read, best, relative, .. } = self;
        let (count, mut completes) = (read.whole.count, false);
        *relative = relative.or_else(|| endings.get(&read.ending).copied());
        candidates.retain(|&index| {
            let log = &known[index];
            if count <= OPENING as u64 && !log.opening.starts_with(&read.opening) {
                return false;
            }
            if count == OPENING as u64 {
                *relative = Some(log.whole.count);
            }
            if log.whole == read.whole {
                (*best, completes) = (
                    Some(Position { index, mark: LogMark { file: log.file, ..read.clone() } }),
                    true,
                );
            }
            log.whole.count > count
        });
        completes
    }

    /// Where to carry on, or `None` in a new input. The input is made of `parts`.
    pub(super) fn verdict(self, name: Message, parts: &str) -> Result<Option<Position>> {
        match self.relative {
            Some(length) if !self.may_apply() => Err(Kind::StateMismatch.error(message!(
                name, " shares its start or its end with an input of which the state has had {length} {parts}, but differs from it or ends within them; ",
                setting("append"), " applies it as new"
            ))),
            _ => Ok(self.best),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(log: &str) -> LogMark {
        let mut mark = LogMark::default();
        log.split_inclusive(|_| true)
            .for_each(|node| mark.pass(Digest::of(&Update::add_node(node))));
        mark
    }

    /// The known log and the updates consumed, or `None` for a refusal. Each letter is an update.
    fn recognise(known: &[&str], log: &str) -> Option<Option<(usize, u64)>> {
        let (known, is_taken): (Vec<_>, Vec<_>) =
            known.iter().map(|log| (mark(log), false)).unzip();
        let mut recogniser = Recogniser::new(&known, &is_taken);
        for node in log.split_inclusive(|_| true) {
            recogniser.pass(&Update::add_node(node));
        }
        let found = recogniser.verdict("log".into(), "updates").ok()?;
        Some(found.map(|found| (found.index, found.mark.whole.count)))
    }

    #[test]
    fn tells_finished_grown_altered_and_new_logs_apart() {
        let known = ["xyz", "abcdefghijkl"];
        assert_eq!(recognise(&known, "abcdefghijkl"), Some(Some((1, 12))));
        assert_eq!(recognise(&known, "abcdefghijklmn"), Some(Some((1, 12))));
        assert_eq!(recognise(&known, "xyzabcdefghijk"), Some(Some((0, 3))));
        for altered in ["abcdefghij_lmn", "abcdefghijk", "abdefghijkl", "_abcdefghijklm"] {
            assert_eq!(recognise(&known, altered), None, "{altered}");
        }
        assert_eq!(recognise(&known, "abcdefghi_kl"), Some(None));
        assert_eq!(recognise(&known, "xy"), Some(None));
    }

    #[test]
    fn of_logs_that_open_alike_the_longest_match_wins() {
        let known = ["abcdefghijk", "abcdefghijklm", "abcdefghij__"];
        assert_eq!(recognise(&known, "abcdefghijklmn"), Some(Some((1, 13))));
        assert_eq!(recognise(&known, "abcdefghijkl_"), Some(Some((0, 11))));
        assert_eq!(recognise(&known, "abcdefghij___"), Some(Some((2, 12))));
    }
}
