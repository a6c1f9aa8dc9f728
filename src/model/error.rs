//! The one error type of the library.

use std::io;

use super::diagnostic::{Diagnostic, Kind, Message};

/// The result of anything that can fail in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. The message names the remedy where there is one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One line of an input cannot be used.
    #[error("{file}:{line}: {problem}{}", quote(.text))]
    #[non_exhaustive]
    BadLine {
        /// The input's name.
        file: String,
        /// The line, counted from 1.
        line: u64,
        /// What the line says, cut short if it is long.
        text: String,
        /// What was expected, and what to do.
        problem: String,
    },
    /// A request or an input as a whole cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// The system refused an operation.
    #[error("{action}: {source}")]
    #[non_exhaustive]
    Io {
        /// What was being done, and to which file.
        action: String,
        /// The system's answer.
        source: io::Error,
    },
    /// Any other failure.
    #[error("{0}")]
    Failed(String),
    /// [`Monitor::cancel`](crate::Monitor::cancel) stopped the work.
    #[error("cancelled")]
    Cancelled,
    /// Stands for `BadLine`, `Invalid` and `Failed` inside
    /// [`diagnose`](crate::diagnostic::diagnose), and occurs nowhere else.
    #[error("{0}")]
    Diagnosed(Box<Diagnostic>),
}

impl Error {
    pub(crate) fn bad_line(file: &str, line: u64, text: &str, problem: impl Into<Message>) -> Self {
        Kind::BadLine.error_in_line(file, line, text, problem)
    }

    pub(crate) fn io(action: impl Into<String>, source: io::Error) -> Self {
        Self::Io { action: action.into(), source }
    }

    /// Whether the caller's request or input is at fault, rather than the system.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Diagnosed(diagnostic) => diagnostic.kind().is_bad_input(),
            _ => matches!(self, Self::BadLine { .. } | Self::Invalid(_)),
        }
    }
}

/// The offending text on a line of its own, safe to print on a terminal.
pub(super) fn quote(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let mut quoted = String::from("\n    ");
    for c in text.chars() {
        if c.is_control() && c != '\t' {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    quoted
}
