//! Text in which places and settings stay what they are, so that each front end words them.

use std::fmt;
use std::path::Path;

use super::Diagnostic;
use crate::model::error::Error;

/// One piece of a message.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// Plain words.
    Text(String),
    /// An input, a line of it, or both.
    Place(Place),
    /// A setting.
    Setting(Setting),
}

/// Where something was found. It prints as `calls.csv:7`, `calls.csv` or `line 7`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    input: Option<String>,
    line: Option<u64>,
}

impl Place {
    pub(crate) fn of_input(name: &str) -> Self {
        Self { input: Some(name.to_owned()), line: None }
    }

    pub(crate) fn of_line(name: &str, line: u64) -> Self {
        Self { line: Some(line), ..Self::of_input(name) }
    }

    /// A line of the input that the message names elsewhere.
    pub(crate) fn line_alone(line: u64) -> Self {
        Self { input: None, line: Some(line) }
    }

    /// The name of the file, directory or stream.
    pub fn input(&self) -> Option<&str> {
        self.input.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

/// A setting, perhaps with a value. It prints as a flag, such as `--every 1d`.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    name: &'static str,
    value: Option<String>,
}

/// The setting whose flag has this name, with `_` for `-`. A test checks that the flag exists.
pub(crate) fn setting(name: &'static str) -> Setting {
    Setting { name, value: None }
}

impl Setting {
    /// The same setting with the value that the message suggests or blames.
    pub(crate) fn to(self, value: impl fmt::Display) -> Self {
        Self { value: Some(value.to_string()), ..self }
    }

    pub(crate) fn without_value(self) -> Self {
        setting(self.name)
    }

    /// The flag's name as an identifier, such as `allow_late`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The value, as it is typed after the flag.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Message(Vec<Part>);

impl Message {
    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        self.0.append(&mut more.into().0);
    }

    pub(super) fn parts(&self) -> &[Part] {
        &self.0
    }

    pub(super) fn place(&self) -> Place {
        self.0.iter().fold(Place::default(), |first, part| match part {
            Part::Place(Place { input, line }) => {
                Place { input: first.input.or_else(|| input.clone()), line: first.line.or(*line) }
            }
            _ => first,
        })
    }
}

/// Joins parts into a [`Message`]. A literal is a format string; any other part is text, a path, a
/// [`Place`], a [`Setting`], an error or another message.
macro_rules! message {
    (@push $message:ident) => {};
    (@push $message:ident $text:literal $(, $($rest:tt)*)?) => {
        $message.push(format!($text));
        $crate::model::diagnostic::message!(@push $message $($($rest)*)?);
    };
    (@push $message:ident $part:expr $(, $($rest:tt)*)?) => {
        $message.push($part);
        $crate::model::diagnostic::message!(@push $message $($($rest)*)?);
    };
    ($($parts:tt)+) => {{
        let mut message = $crate::model::diagnostic::Message::default();
        $crate::model::diagnostic::message!(@push message $($parts)+);
        message
    }};
}
pub(crate) use message;

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(if text.is_empty() { Vec::new() } else { vec![Part::Text(text)] })
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Place> for Message {
    fn from(place: Place) -> Self {
        Self(vec![Part::Place(place)])
    }
}

impl From<&Path> for Message {
    fn from(path: &Path) -> Self {
        Place::of_input(&path.to_string_lossy()).into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        Diagnostic::from(error).into_message()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| part.fmt(f))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Place(place) => place.fmt(f),
            Self::Setting(setting) => setting.fmt(f),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.input, self.line) {
            (Some(input), Some(line)) => write!(f, "{input}:{line}"),
            (Some(input), None) => f.write_str(input),
            (None, Some(line)) => write!(f, "line {line}"),
            (None, None) => Ok(()),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dashes = if self.name.len() == 1 { "-" } else { "--" };
        write!(f, "{dashes}{}", self.name.replace('_', "-"))?;
        self.value.iter().try_for_each(|value| write!(f, " {value}"))
    }
}
