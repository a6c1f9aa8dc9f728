//! Comment lines, and the ones among them that may be data.

use super::fields::trim;
use super::problem::counted;
use crate::model::diagnostic::{Message, Place, message, setting};

/// Comments with more fields than this are prose.
const WIDEST: usize = 8;

pub(super) struct Comments {
    /// `None` until the input has used `#` or `%`.
    markers: Option<String>,
    are_given: bool,
    /// The number of fields in a line of data, once it is known.
    pub(super) width: Option<usize>,
    /// By number of fields: how many comments could be data, and the first with its line.
    suspects: [Option<(u64, u64, String)>; WIDEST + 1],
    told: u64,
}

impl Comments {
    pub(super) fn new(markers: Option<&str>) -> Self {
        Self {
            markers: markers.map(str::to_owned),
            are_given: markers.is_some(),
            width: None,
            suspects: Default::default(),
            told: 0,
        }
    }

    /// Settles the markers in advance, unless the caller named them.
    pub(super) fn by_default(mut self, markers: &str) -> Self {
        self.markers.get_or_insert_with(|| markers.to_owned());
        self
    }

    /// Whether `line` would be a comment if it came next.
    #[inline]
    pub(super) fn matches(&self, line: &str) -> bool {
        trim(line).chars().next().is_some_and(|first| match &self.markers {
            Some(markers) => markers.contains(first),
            None => matches!(first, '#' | '%'),
        })
    }

    /// The same rule, for looking ahead without a trace.
    pub(super) fn fork(&self) -> Self {
        Self { are_given: true, markers: self.markers.clone(), ..Self::new(None) }
    }

    /// Whether the caller named a marker that could start a plain label.
    pub(super) fn are_unusual(&self) -> bool {
        self.markers.as_ref().is_some_and(|markers| markers.chars().any(|c| c >= '+'))
    }

    /// Below a table's header only markers that the caller named count.
    pub(super) fn end_unless_given(&mut self) {
        if !self.are_given {
            self.markers = Some(String::new());
        }
    }

    /// Whether `line` is a comment. The first one decides the marker.
    #[inline]
    pub(super) fn take(&mut self, line: &str, number: u64) -> bool {
        let is_comment = self.matches(line);
        if is_comment {
            self.record(trim(line), number);
        }
        is_comment
    }

    fn record(&mut self, comment: &str, number: u64) {
        self.markers.get_or_insert_with(|| comment.chars().take(1).collect());
        if self.are_given || !comment[1..].starts_with(char::is_alphanumeric) {
            return;
        }
        let fields = comment.split([' ', '\t', ',', ';', '|']).filter(|field| !field.is_empty());
        if let Some(suspect) = self.suspects.get_mut(fields.count()) {
            suspect.get_or_insert_with(|| (0, number, comment.to_owned())).0 += 1;
        }
    }

    pub(super) fn forget_suspects(&mut self) {
        self.suspects = Default::default();
    }

    /// The note on comments that look like data, unless one was given.
    pub(super) fn first_note(&mut self) -> Option<Message> {
        if self.told == 0 { self.total_note() } else { None }
    }

    /// The note on comments that look like data, if there are more than the last one counted.
    pub(super) fn total_note(&mut self) -> Option<Message> {
        let widths = self.width.map_or(2..=3, |width| width..=width);
        let suspects = self.suspects.get(widths)?.iter().flatten();
        let count: u64 = suspects.clone().map(|suspect| suspect.0).sum();
        let (_, line, text) = suspects.min_by_key(|suspect| suspect.1)?;
        (count > std::mem::replace(&mut self.told, count)).then(|| {
            let (comments, first) =
                (counted(count, "comment"), text.chars().take(80).collect::<String>());
            message!(
                "passed over {comments} that may be data, first {first:?} on ",
                Place::line_alone(*line),
                "; ",
                setting("comments"),
                " names the comment markers, and ",
                setting("comments").to("''"),
                " reads every line"
            )
        })
    }
}
