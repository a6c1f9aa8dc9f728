//! What can be wrong with a line, and wording for messages about it.

use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::error::Error;

pub(super) const MID_LINE: &str =
    "the input ends in mid-line, so this may be half an update; end it with a newline";

pub(super) const ESCAPE_CODES: &str =
    "this line has a terminal's colour or escape codes; write the input without them";

/// Why a line gave no updates. The message says what was expected, and the remedy.
#[derive(Debug)]
pub(super) enum Problem {
    Bad(Message),
    /// The lines after it cannot be read without it, so it is never skipped.
    Fatal(Message),
    /// The input has several readings. The message names the settings that pick one.
    Ambiguous(Message),
    /// A quoted cell may go on in the next line.
    OpenQuote,
    /// Later dates may show whether the day or the month comes first.
    DayOrder(Message),
    /// An error that is not about this line alone, such as a warning under `strict`.
    Stop(Box<Error>),
}

impl Problem {
    pub(super) fn into_message(self) -> Message {
        match self {
            Self::Bad(text) | Self::Fatal(text) | Self::Ambiguous(text) | Self::DayOrder(text) => {
                text
            }
            Self::OpenQuote => "a quote is never closed; within quotes, a quote is doubled".into(),
            Self::Stop(error) => (*error).into(),
        }
    }

    pub(super) fn is_fatal(&self) -> bool {
        matches!(self, Self::Fatal(_) | Self::Ambiguous(_) | Self::Stop(_))
    }

    pub(super) fn fatal(self) -> Self {
        if self.is_fatal() { self } else { Self::Fatal(self.into_message()) }
    }

    /// The error that blames a line, which says `text`.
    pub(super) fn at(self, name: &str, line: u64, text: &str) -> Error {
        match self {
            Self::Stop(error) => *error,
            Self::Ambiguous(message) => Kind::Ambiguous.error_in_line(name, line, text, message),
            _ => {
                let problem = stray_markup(text).unwrap_or_else(|| self.into_message());
                let causes = [problem].into_iter().chain(invisible_cause(text).map(Message::from));
                Error::bad_line(name, line, text, joined(causes, "; "))
            }
        }
    }
}

/// What may have spoiled a line that looks right on a screen.
fn invisible_cause(line: &str) -> Option<&'static str> {
    line.chars().find_map(|c| match c {
        '\u{1b}' => Some(ESCAPE_CODES),
        ' ' | '\t' | '\n' => None,
        _ => (c.is_whitespace() && !c.is_control())
            .then_some("this line has no-break or other special spaces, which divide nothing"),
    })
}

/// What is wrong with a line that came along when the data was copied from somewhere.
pub(super) fn stray_markup(line: &str) -> Option<Message> {
    let line = line.trim_start();
    if line.starts_with("```") {
        return Some("this is a Markdown fence; remove the fences around the data".into());
    }
    (line.starts_with("//") && !line[2..].contains('/') || line.starts_with("// ")).then(|| {
        message!(
            "this looks like a comment; ",
            setting("comments").to("/"),
            " passes over such lines"
        )
    })
}

impl From<Message> for Problem {
    fn from(message: Message) -> Self {
        Self::Bad(message)
    }
}

impl From<String> for Problem {
    fn from(text: String) -> Self {
        Self::Bad(text.into())
    }
}

impl From<&str> for Problem {
    fn from(text: &str) -> Self {
        Self::Bad(text.into())
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Stop(Box::new(error))
    }
}

pub(super) type Parsed<T = ()> = Result<T, Problem>;

/// A problem, followed by the remedy for having guessed the wrong format.
pub(super) fn or_other_format(problem: impl Into<Message>) -> Message {
    message!(problem, "; ", setting("format"), " names another format")
}

/// `1 field`, `2 fields`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first eight items, divided by commas.
pub(super) fn some_of(items: impl IntoIterator<Item = String>) -> String {
    let mut shown: Vec<_> = items.into_iter().take(9).collect();
    shown.iter_mut().skip(8).for_each(|last| *last = "…".to_owned());
    shown.join(", ")
}

pub(super) fn joined(messages: impl IntoIterator<Item = Message>, gap: &str) -> Message {
    messages.into_iter().reduce(|all, next| message!(all, gap, next)).unwrap_or_default()
}

/// A setting's value as one word of a shell.
pub(super) fn as_typed(value: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+=,.:/%@".contains(c);
    if !value.is_empty() && value.chars().all(is_plain) {
        return value.to_owned();
    }
    format!("'{}'", value.replace('\'', r"'\''"))
}
