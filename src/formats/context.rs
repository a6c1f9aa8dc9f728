//! What every parser knows about its input, and the notes that it has given.

use std::fmt::Display;

use super::bad_lines::BadLines;
use super::comments::Comments;
use super::fields::{is_digits, trim};
use super::input::Fetch;
use super::options::{Mode, ReadOptions};
use super::problem::Parsed;
use super::roles::ColumnChoice;
use super::times::Times;
use crate::model::labels::MAX_LABEL_BYTES;

/// Notes that are given once for an input.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    IgnoredValues,
    SignedLabel,
    DelimiterInNode,
    PointZero,
    RepeatedHeader,
    BothWays,
    IgnoredDeletion,
}

pub(super) struct Context {
    pub(super) name: String,
    pub(super) options: ReadOptions,
    pub(super) mode: Mode,
    pub(super) times: Times,
    pub(super) comments: Comments,
    /// Whether the format says that the graph is directed.
    pub(super) declared: Option<bool>,
    pub(super) bad_lines: BadLines,
    /// Whether some label was a whole number.
    pub(super) has_whole_label: bool,
    /// Whether some row had an operation.
    pub(super) has_operations: bool,
    point_zero_label: Option<String>,
    noted: u8,
}

impl Context {
    pub(super) fn new(name: &str, mode: Mode, options: &ReadOptions) -> Self {
        Self {
            name: name.to_owned(),
            options: options.clone(),
            mode,
            times: Times::new(name, options),
            comments: Comments::new(options.comments.as_deref()),
            declared: None,
            bad_lines: BadLines::new(options.skip_bad_lines),
            has_whole_label: false,
            has_operations: false,
            point_zero_label: None,
            noted: 0,
        }
    }

    /// How a guess gets at the lines ahead.
    pub(super) fn look_ahead(&self) -> Fetch {
        if self.mode == Mode::Finite { Fetch::Wait } else { Fetch::Arrived }
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.options.monitor.as_ref().is_some_and(|monitor| monitor.is_cancelled())
    }

    /// Leaves the read if it is cancelled. Loops that fetch no input come here.
    #[inline]
    pub(super) fn checkpoint(&self) {
        self.options.monitor.iter().for_each(|monitor| monitor.checkpoint());
    }

    pub(super) fn directed(&self) -> Option<bool> {
        self.options.directed.or(self.declared)
    }

    /// Whether an edge that its format calls undirected must be given in both directions.
    #[inline]
    pub(super) fn doubles_undirected(&mut self) -> bool {
        let doubles = self.directed() == Some(true);
        if doubles {
            self.note_once(
                Topic::BothWays,
                "the graph is directed, so undirected edges go both ways",
            );
        }
        doubles
    }

    pub(super) fn note(&self, text: impl Display) {
        tracing::warn!("{}: {text}", self.name);
    }

    #[inline]
    pub(super) fn note_once(&mut self, topic: Topic, text: impl Display) {
        if self.noted & 1 << topic as u8 == 0 {
            self.noted |= 1 << topic as u8;
            self.note(text);
        }
    }

    /// Tells that `what`, such as a weight, plays no part.
    #[inline]
    pub(super) fn note_ignored(&mut self, what: impl Display, [u, v]: [&str; 2]) {
        self.note_once(
            Topic::IgnoredValues,
            format_args!(
                "{what} is ignored, as distances count hops; first on the edge {u:?} to {v:?}"
            ),
        );
    }

    /// Tells that an insertion has a `word` such as `delete` in the ignored column or key `name`.
    #[cold]
    pub(super) fn note_ignored_deletion(&mut self, word: &str, name: &str, line: u64) {
        if !self.options.columns.as_ref().is_some_and(ColumnChoice::settles_op) {
            let note = format_args!(
                "line {line} says {word:?}, but is read as an insertion; --columns op={name} takes \
                 the operation from there"
            );
            self.note_once(Topic::IgnoredDeletion, note);
        }
    }

    /// Whether a line is blank or a comment.
    #[inline]
    pub(super) fn passes_over(&mut self, line: &str, number: u64) -> bool {
        trim(line).is_empty() || self.is_comment(line, number)
    }

    #[inline]
    pub(super) fn is_comment(&mut self, line: &str, number: u64) -> bool {
        let is_comment = self.comments.take(line, number);
        // A feed may never reach the end, where they are counted.
        if is_comment && self.mode != Mode::Finite {
            self.comments.first_note().into_iter().for_each(|note| self.note(note));
        }
        is_comment
    }

    /// Refuses a label that is empty or too long.
    #[inline]
    pub(super) fn check_label(&mut self, label: &str) -> Parsed {
        if label.is_empty() {
            return Err("expected a label, but the field is empty".into());
        }
        if label.len() > MAX_LABEL_BYTES {
            return Err(
                format!("a label has {} bytes, over the limit of 4 KiB", label.len()).into()
            );
        }
        if !self.has_whole_label && is_digits(label) {
            self.has_whole_label = true;
            self.note_point_zero();
        }
        if self.point_zero_label.is_none() && label.strip_suffix(".0").is_some_and(is_digits) {
            self.point_zero_label = Some(label.to_owned());
            self.note_point_zero();
        }
        Ok(())
    }

    pub(super) fn note_point_zero(&mut self) {
        if let Some(label) = self.point_zero_label.clone().filter(|_| self.has_whole_label) {
            let whole = &label[..label.len() - 2];
            self.note_once(
                Topic::PointZero,
                format_args!(
                    "some numeric labels end in .0 and some do not: {label:?} and {whole:?} are \
                     different nodes; in pandas, astype(\"Int64\") keeps ids whole"
                ),
            );
        }
    }

    pub(super) fn note_totals(&mut self) {
        self.comments.total_note().into_iter().for_each(|note| self.note(note));
        self.bad_lines.note_total(&self.name);
    }
}
