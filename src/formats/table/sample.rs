//! The first lines of a table, on which its guesses rest.

use crate::formats::comments::Comments;
use crate::formats::context::Context;
use crate::formats::fields::trim;
use crate::formats::input::{Lines, MAX_LINE_BYTES};

/// How many lines show the delimiter and the header, and how many of them may be a title.
pub(super) const LAYOUT_LINES: usize = 24;
pub(super) const TITLE_LINES: usize = 12;
/// How many lines show what the columns hold, if they are short.
pub(in crate::formats) const VALUE_LINES: usize = 1024;

/// A line ahead that is neither blank nor a comment.
pub(super) struct Sampled {
    pub(super) text: String,
    /// Where it ends in the buffered text, and how many lines that takes.
    pub(super) end: usize,
    pub(super) lines: u64,
    pub(super) follows_blank: bool,
}

/// Walks the lines ahead without consuming them. A feed gives only those that have arrived.
pub(in crate::formats) struct Ahead {
    comments: Comments,
    at: usize,
    lines: u64,
}

impl Ahead {
    pub(in crate::formats) fn new(context: &Context) -> Self {
        Self { comments: context.comments.fork(), at: 0, lines: 0 }
    }

    pub(super) fn next(&mut self, lines: &mut Lines, context: &Context) -> Option<Sampled> {
        let mut follows_blank = false;
        loop {
            let line = lines.peek(&mut self.at, context.look_ahead())?;
            self.lines += 1;
            if trim(line).bytes().all(|byte| b",;\t".contains(&byte)) {
                follows_blank = true;
            } else if !self.comments.take(line, 0) {
                let text = line.to_owned();
                return Some(Sampled { text, end: self.at, lines: self.lines, follows_blank });
            }
        }
    }

    pub(super) fn take(
        mut self,
        most: usize,
        lines: &mut Lines,
        context: &Context,
    ) -> Vec<Sampled> {
        let mut sample = Vec::new();
        while sample.len() < most
            && (sample.len() < LAYOUT_LINES || self.at < MAX_LINE_BYTES)
            && let Some(line) = self.next(lines, context)
        {
            sample.push(line);
        }
        sample
    }

    /// How many lines there are, if the input is seen to end within `most`.
    pub(in crate::formats) fn count(
        mut self,
        most: usize,
        lines: &mut Lines,
        context: &Context,
    ) -> Option<usize> {
        let count = std::iter::from_fn(|| self.next(lines, context)).take(most + 1).count();
        (count <= most && lines.ends_at(self.at)).then_some(count)
    }
}
