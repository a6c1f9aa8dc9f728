//! Knows a log by its content, and finds where a state left off in it.

use crate::model::update::Update;
use crate::store::{Digest, LogMark, OPENING};

/// A log being read, and its place among the known logs. The place after the last is a new log's.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) index: usize,
    pub(super) mark: LogMark,
}

impl Place {
    pub(super) fn new_among(known: &[LogMark]) -> Self {
        Self { index: known.len(), mark: LogMark::default() }
    }
}

/// Compares a log's updates, one by one, with all known logs at once.
pub(super) struct Recogniser<'a> {
    known: &'a [LogMark],
    /// The known logs that this one may yet turn out to continue.
    candidates: Vec<usize>,
    read: LogMark,
    /// The longest known log that this one starts with.
    best: Place,
    /// How long a known log is that opens as this one does.
    relative: Option<u64>,
}

impl<'a> Recogniser<'a> {
    pub(super) fn new(known: &'a [LogMark]) -> Self {
        Self {
            known,
            candidates: (0..known.len()).filter(|&at| known[at].whole.count > 0).collect(),
            read: LogMark::default(),
            best: Place::new_among(known),
            relative: None,
        }
    }

    /// Whether further updates can change the verdict.
    pub(super) fn is_undecided(&self) -> bool {
        !self.candidates.is_empty()
    }

    /// How many of the log's updates are known to have been consumed.
    pub(super) fn consumed(&self) -> u64 {
        self.best.mark.whole.count
    }

    /// Whether the updates since then might still have to be applied.
    pub(super) fn may_apply(&self) -> bool {
        self.relative.is_none() || self.consumed() >= OPENING as u64
    }

    pub(super) fn pass(&mut self, update: &Update<'_>) {
        self.read.pass(Digest::of(update));
        let Self { known, candidates, read, best, relative } = self;
        let count = read.whole.count;
        candidates.retain(|&index| {
            let log = &known[index];
            if count <= OPENING as u64 && !log.opening.starts_with(&read.opening) {
                return false;
            }
            if count == OPENING as u64 {
                *relative = Some(log.whole.count);
            }
            if log.whole == read.whole {
                *best = Place { index, mark: read.clone() };
            }
            log.whole.count > count
        });
    }

    /// Where to carry on, or the consumed length of the known log that this one departs from.
    pub(super) fn verdict(self) -> Result<Place, u64> {
        match self.relative {
            Some(length) if !self.may_apply() => Err(length),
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

    /// The place and the updates consumed. Each letter is an update.
    fn recognise(known: &[&str], log: &str) -> Result<(usize, u64), u64> {
        let known: Vec<_> = known.iter().map(|log| mark(log)).collect();
        let mut recogniser = Recogniser::new(&known);
        log.split_inclusive(|_| true).for_each(|node| recogniser.pass(&Update::add_node(node)));
        recogniser.verdict().map(|place| (place.index, place.mark.whole.count))
    }

    #[test]
    fn tells_finished_grown_altered_and_new_logs_apart() {
        let known = ["xyz", "abcdefghijkl"];
        assert_eq!(recognise(&known, "abcdefghijkl"), Ok((1, 12)));
        assert_eq!(recognise(&known, "abcdefghijklmn"), Ok((1, 12)));
        assert_eq!(recognise(&known, "xyzabcdefghijk"), Ok((0, 3)));
        assert_eq!(recognise(&known, "abcdefghij_lmn"), Err(12));
        assert_eq!(recognise(&known, "abcdefghijk"), Err(12));
        assert_eq!(recognise(&known, "abcdefghi_kl"), Ok((2, 0)));
        assert_eq!(recognise(&known, "xy"), Ok((2, 0)));
    }

    #[test]
    fn of_logs_that_open_alike_the_longest_match_wins() {
        let known = ["abcdefghijk", "abcdefghijklm", "abcdefghij__"];
        assert_eq!(recognise(&known, "abcdefghijklmn"), Ok((1, 13)));
        assert_eq!(recognise(&known, "abcdefghijkl_"), Ok((0, 11)));
        assert_eq!(recognise(&known, "abcdefghij___"), Ok((2, 12)));
    }
}
