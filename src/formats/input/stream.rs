//! The text of a format whose structure does not follow lines.

use std::io::{self, BufRead, Read};

use super::{Fetch, Lines, not_text};
use crate::formats::problem::Problem;
use crate::model::error::{Error, Result};

/// The longest tag, string or record. It leaves room for the images that editors embed.
const MAX_ITEM_BYTES: usize = 16 << 20;

/// Hands out the bytes of `Lines`, counts lines, and bounds what a parser may hold at once.
pub(in crate::formats) struct Stream<'a> {
    lines: &'a mut Lines,
    /// How much of the buffered text has been handed out, and how many line ends that held.
    used: usize,
    line_ends: u64,
    item_bytes: usize,
    checked: bool,
    failure: Option<Error>,
}

impl<'a> Stream<'a> {
    pub(in crate::formats) fn new(lines: &'a mut Lines) -> Self {
        Self { lines, used: 0, line_ends: 0, item_bytes: 0, checked: false, failure: None }
    }

    pub(in crate::formats) fn line(&self) -> u64 {
        self.lines.number() + self.line_ends
    }

    /// For looking ahead. They start at or before the current place.
    pub(in crate::formats) fn lines(&mut self) -> &mut Lines {
        self.checked = false;
        self.lines
    }

    /// Tells that the parser has let go of what it read so far.
    pub(in crate::formats) fn start_item(&mut self) {
        self.item_bytes = 0;
    }

    /// The next byte. After a failure, `error` has the cause.
    #[inline(always)]
    pub(in crate::formats) fn peek(&mut self) -> Result<Option<u8>, String> {
        Ok(self.fill_buf().map_err(|error| error.to_string())?.first().copied())
    }

    /// Blames the current place, unless the parser only failed because reading did.
    pub(in crate::formats) fn error(&mut self, problem: impl Into<Problem>) -> Error {
        self.failure.take().unwrap_or_else(|| {
            let text = self.lines.buffered();
            let mut end = self.used.min(text.len());
            while !text.is_char_boundary(end) {
                end += 1;
            }
            let before = text[..end].trim_end();
            let line = self.line() - text[before.len()..end].matches('\n').count() as u64;
            let shown = before.rsplit('\n').next().unwrap_or_default().trim_start();
            let start = shown.char_indices().rev().nth(99).map_or(0, |(at, _)| at);
            problem.into().at(&self.lines.name, line, &shown[start..])
        })
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        if self.item_bytes > MAX_ITEM_BYTES {
            return Err(self.error("one tag, string or record is longer than the limit of 16 MiB"));
        }
        if self.used == self.lines.buffered().len() {
            self.lines.consume(std::mem::take(&mut self.used), std::mem::take(&mut self.line_ends));
            while self.lines.buffered().is_empty() && self.lines.fetch(Fetch::Wait) {}
        }
        self.checked = true;
        let text = self.lines.buffered();
        if text.is_empty() {
            self.lines.pause()?;
        } else if self.lines.is_damaged(text) {
            self.consume(text.find('\0').unwrap_or(0) + 1);
            return Err(self.error(not_text()));
        }
        Ok(())
    }
}

impl BufRead for Stream<'_> {
    #[inline(always)]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if (!self.checked || self.used == self.lines.buffered().len())
            && let Err(error) = self.refill()
        {
            self.failure = Some(error);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(&self.lines.buffered().as_bytes()[self.used..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        let bytes = &self.lines.buffered().as_bytes()[self.used..self.used + count];
        self.line_ends += bytes.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.used += count;
        self.item_bytes += count;
    }
}

impl Read for Stream<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
