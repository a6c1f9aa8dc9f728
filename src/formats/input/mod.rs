//! From stored bytes to lines of text: the source, decompression, the encoding and line ends.

mod compression;
mod encoding;
mod follow;
mod lines;
mod source;
mod stream;
mod system;

pub(super) use compression::{bomb, most_content};
pub(super) use lines::{Fetch, Lines, Pause};
pub(super) use source::Source;
pub(super) use stream::Stream;

use super::problem::Problem;
use crate::model::diagnostic::{Kind, Message, Place, message, setting};
use crate::model::error::Error;

/// The longest line, in bytes.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// What is wrong with text that holds a NUL, which also stands in for undecodable bytes.
pub(super) fn not_text() -> Problem {
    let problem =
        "expected text, but found a NUL or bytes that do not fit the encoding of the rest";
    message!(problem, "; ", setting("encoding"), " names the encoding").into()
}

/// An error in an input as a whole.
pub(super) fn bad_input(name: &str, problem: impl Into<Message>) -> Error {
    Kind::BadInput.error(message!(Place::of_input(name), ": ", problem))
}
