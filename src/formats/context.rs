//! What every parser knows about its input, and the notes and warnings that it has given.

use std::fmt::Display;

use super::bad_lines::BadLines;
use super::comments::Comments;
use super::fields::{is_digits, trim};
use super::input::Fetch;
use super::options::{Mode, Purpose, ReadOptions};
use super::problem::Parsed;
use super::rotation::Continuation;
use super::survey::Survey;
use super::times::Times;
use crate::model::diagnostic::{Kind, Message, Place, message, note, setting, warn};
use crate::model::error::Result;
use crate::model::labels::MAX_LABEL_BYTES;

/// Notes and warnings that are given once for an input.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    IgnoredValues,
    SignedLabel,
    DelimiterInNode,
    PointZero,
    RepeatedHeader,
    BothWays,
    IgnoredDeletion,
    ZeroWeight,
    OtherEnds,
    WayBack,
    Direction,
    EndlessSpells,
    CutOff,
    NoEdges,
    MissedHeader,
    Square,
    DroppedTime,
    MissingWord,
    Rounded,
    WideDigits,
    Total,
    TwoSpellings,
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
    /// How many rows a comment declares.
    pub(super) promised_rows: Option<u64>,
    pub(super) survey: Survey,
    pub(super) continuation: Continuation,
    point_zero_label: Option<String>,
    told: u32,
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
            promised_rows: None,
            survey: Survey::default(),
            continuation: options.continues.clone().unwrap_or_default(),
            point_zero_label: None,
            told: 0,
        }
    }

    /// Goes on in a part of the input, which has a name of its own.
    pub(super) fn rename(&mut self, name: &str) {
        (self.name, self.times) = (name.to_owned(), Times::new(name, &self.options));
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

    /// Whether each change gets its report, as in `stream` and `replay`.
    pub(super) fn is_replayed(&self) -> bool {
        self.options.purpose == Purpose::Replay || self.mode != Mode::Finite
    }

    pub(super) fn directed(&self) -> Option<bool> {
        self.options.directed.or(self.declared)
    }

    /// Whether an edge that its format calls undirected must be given in both directions.
    #[inline]
    pub(super) fn doubles_undirected(&mut self) -> bool {
        let doubles = self.directed() == Some(true);
        if doubles && self.is_first(Topic::BothWays) {
            self.note(Kind::Status, "the graph is directed, so undirected edges go both ways");
        }
        doubles
    }

    pub(super) fn note(&self, kind: Kind, text: impl Into<Message>) {
        note!(kind, Place::of_input(&self.name), ": ", text);
    }

    /// Gives the first warning on a topic, which under `strict` is an error.
    pub(super) fn warn(&mut self, topic: Topic, text: impl Into<Message>) -> Result<()> {
        if !self.is_first(topic) {
            return Ok(());
        }
        let kind = match topic {
            Topic::OtherEnds | Topic::MissedHeader | Topic::Square => Kind::Ambiguous,
            _ => Kind::Suspicious,
        };
        warn(kind, self.options.strict, message!(Place::of_input(&self.name), ": ", text))
    }

    /// Keeps quiet on a topic from now on.
    pub(super) fn waive(&mut self, topic: Topic) {
        self.told |= 1 << topic as u8;
    }

    #[inline]
    pub(super) fn has_told(&self, topic: Topic) -> bool {
        self.told & 1 << topic as u8 != 0
    }

    /// Whether a topic comes up for the first time.
    #[inline]
    pub(super) fn is_first(&mut self, topic: Topic) -> bool {
        let is_first = !self.has_told(topic);
        self.waive(topic);
        is_first
    }

    /// Why numbers beside an edge play no part.
    pub(super) fn hops_reason(&self) -> Message {
        if self.options.weighted || self.options.counts_repeats {
            return Message::default();
        }
        message!(", as distances count hops without ", setting("weighted"))
    }

    /// Tells that `what`, such as a weight, plays no part.
    #[inline]
    pub(super) fn note_ignored(&mut self, what: impl Display, [u, v]: [&str; 2]) {
        if self.is_first(Topic::IgnoredValues) {
            let reason = self.hops_reason();
            let text = message!("{what} is ignored", reason, "; first on the edge {u:?} to {v:?}");
            self.note(Kind::Ignored, text);
        }
    }

    /// Whether `missing` names a cell's text.
    #[inline]
    pub(super) fn is_missing(&self, cell: &str) -> bool {
        self.options.missing.iter().any(|word| word == cell)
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
            self.comments.first_note().into_iter().for_each(|note| self.note(Kind::Ignored, note));
        }
        is_comment
    }

    /// Whether [`check_label`](Self::check_label) would pass a label and learn nothing from it.
    #[inline(always)]
    pub(super) fn is_usual_label(&self, label: &str) -> bool {
        (1..=MAX_LABEL_BYTES).contains(&label.len())
            && (self.has_whole_label || !is_digits(label))
            && !label.ends_with(".0")
    }

    /// Refuses a label that is empty or too long.
    #[inline(always)]
    pub(super) fn check_label(&mut self, label: &str) -> Parsed {
        if self.is_usual_label(label) { Ok(()) } else { self.check_unusual_label(label) }
    }

    fn check_unusual_label(&mut self, label: &str) -> Parsed {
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
            self.warn_of_point_zero()?;
        }
        if self.point_zero_label.is_none() && label.strip_suffix(".0").is_some_and(is_digits) {
            self.point_zero_label = Some(label.to_owned());
            self.warn_of_point_zero()?;
        }
        Ok(())
    }

    #[cold]
    fn warn_of_point_zero(&mut self) -> Result<()> {
        let Some(label) = self.point_zero_label.clone().filter(|_| self.has_whole_label) else {
            return Ok(());
        };
        let whole = &label[..label.len() - 2];
        let text = format!(
            "some numeric labels end in .0 and some do not: {label:?} and {whole:?} are \
             different nodes; in pandas, astype(\"Int64\") keeps ids whole"
        );
        self.warn(Topic::PointZero, text)
    }

    pub(super) fn note_totals(&mut self) {
        self.comments.total_note().into_iter().for_each(|note| self.note(Kind::Ignored, note));
        self.bad_lines.note_total(&self.name);
    }
}
