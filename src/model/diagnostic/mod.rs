//! Errors, warnings and notes as data.
//!
//! Code builds a message from parts, and never writes a flag or a place into its text:
//!
//! ```text
//! Kind::Disconnected.error(message!("found {count} components; ", setting("largest_component"), " keeps one"))
//! note!(Kind::Guess, Place::of_input(name), ": read as {unit}; ", setting("time_unit"), " settles it");
//! ```

mod message;
mod scope;

use std::fmt;

pub(crate) use message::{Message, message, setting};
pub use message::{Part, Place, Setting};
pub use scope::diagnose;
pub(crate) use scope::{Scope, undelivered, with_notes};

use super::error::{Error, Result, quote};

const QUOTED_CHARS: usize = 120;
/// The `tracing` target of warnings. Notes have that of their module.
pub(crate) const WARNINGS: &str = "nearmost::warning";

/// What an error, a warning or a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One line or row of an input cannot be used.
    BadLine,
    /// An input as a whole is missing, damaged, or not what was expected.
    BadInput,
    /// An input can be read in several ways.
    Ambiguous,
    /// An input shows signs of damage.
    Suspicious,
    /// An update's time is missing, too late or too far ahead.
    BadTime,
    /// A setting has a bad value, or does not go with another or with the graph.
    BadSetting,
    /// The graph lacks a node that was named.
    UnknownNode,
    /// The question needs a connected graph.
    Disconnected,
    /// A stated limit was passed.
    Limit,
    /// A setting or an input contradicts what a state has had.
    StateMismatch,
    /// A state is damaged, foreign or of a newer format.
    BadState,
    /// Another writer has the state.
    Locked,
    /// The system refused an operation.
    Io,
    /// The work was cancelled.
    Cancelled,
    /// Any other failure, such as one of verification.
    Failed,
    /// Something that no setting settled was guessed.
    Guess,
    /// Part of an input, or a setting, had no effect.
    Ignored,
    /// The result is an estimate.
    Estimate,
    /// What was done, such as where a state carried on.
    Status,
}

impl Kind {
    /// Whether an error of this kind is the fault of the caller's request or input.
    pub fn is_bad_input(self) -> bool {
        !matches!(self, Self::Io | Self::Cancelled | Self::Failed)
    }

    pub(crate) fn error(self, message: impl Into<Message>) -> Error {
        let message = message.into();
        match (scope::wants_data(), self.is_bad_input()) {
            (true, _) => Error::Diagnosed(Box::new(Diagnostic::new(self, message))),
            (false, true) => Error::Invalid(message.to_string()),
            (false, false) => Error::Failed(message.to_string()),
        }
    }

    /// An error in one line, which says `text`.
    pub(crate) fn error_in_line(
        self,
        file: &str,
        line: u64,
        text: &str,
        problem: impl Into<Message>,
    ) -> Error {
        let mut shown: String = text.chars().take(QUOTED_CHARS).collect();
        if shown.len() < text.len() {
            shown.push('…');
        }
        if scope::wants_data() {
            return Error::Diagnosed(Box::new(self.in_line(file, line, &shown, problem.into())));
        }
        Error::BadLine { file: file.into(), line, text: shown, problem: problem.into().to_string() }
    }

    fn in_line(self, file: &str, line: u64, text: &str, problem: Message) -> Diagnostic {
        Diagnostic::new(self, message!(Place::of_line(file, line), ": ", problem, quote(text)))
    }
}

/// An error, a warning or a note. It prints as the program words it, with flags.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    kind: Kind,
    message: Message,
    is_warning: bool,
}

impl Diagnostic {
    pub(crate) fn new(kind: Kind, message: Message) -> Self {
        Self { kind, message, is_warning: false }
    }

    /// What it is about.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The first input and the first line that it names.
    pub fn place(&self) -> Place {
        self.message.place()
    }

    /// The settings that it names, in order: as the remedy, or as the cause.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.parts().iter().filter_map(|part| match part {
            Part::Setting(setting) => Some(setting),
            _ => None,
        })
    }

    /// The message in pieces, for a caller that words settings and places in its own way.
    pub fn parts(&self) -> &[Part] {
        self.message.parts()
    }

    /// Whether a note says that the answer may not be the one meant.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    pub(crate) fn into_message(self) -> Message {
        self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Diagnostic {}

/// An error from outside [`diagnose`] has lost its settings, and all but the broadest kinds.
impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Diagnosed(diagnostic) => return *diagnostic,
            Error::BadLine { file, line, text, problem } => {
                return Kind::BadLine.in_line(&file, line, &text, problem.into());
            }
            Error::Invalid(_) => Kind::BadInput,
            Error::Io { .. } => Kind::Io,
            Error::Cancelled => Kind::Cancelled,
            Error::Failed(_) => Kind::Failed,
        };
        Self::new(kind, error.to_string().into())
    }
}

/// Gives a warning, or under `strict` the error that it becomes.
pub(crate) fn warn(kind: Kind, strict: bool, message: Message) -> Result<()> {
    if strict {
        return Err(kind.error(message));
    }
    tell(Diagnostic { kind, message, is_warning: true });
    Ok(())
}

/// Gives a note or a warning that has been put together.
pub(crate) fn tell(diagnostic: Diagnostic) {
    match undelivered(diagnostic) {
        Some(warning) if warning.is_warning => tracing::warn!(target: WARNINGS, "{warning}"),
        Some(note) => tracing::warn!("{note}"),
        None => {}
    }
}

/// Gives a note of a kind, with the parts of a [`message!`].
macro_rules! note {
    ($kind:expr, $($parts:tt)+) => {{
        use $crate::model::diagnostic as diagnostic;
        let note = diagnostic::Diagnostic::new($kind, diagnostic::message!($($parts)+));
        if let Some(note) = diagnostic::undelivered(note) {
            tracing::warn!("{note}");
        }
    }};
}
pub(crate) use note;
