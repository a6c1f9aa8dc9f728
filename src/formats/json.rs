//! What JSON records and node-link JSON share.

use std::borrow::Cow;
use std::io::BufRead;

use super::input::{Lines, Stream};
use super::problem::Parsed;
use crate::model::diagnostic::{message, setting};

/// The deepest nesting of XML, GML and JSON.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) fn too_deep() -> String {
    format!("the nesting is deeper than the limit of {MAX_DEPTH} levels")
}

/// The content of a JSON string, given with its quotes.
#[inline]
pub(super) fn text_of(raw: &str) -> Option<Cow<'_, str>> {
    if raw.bytes().any(|byte| byte == b'\\') {
        serde_json::from_str(raw).ok().map(Cow::Owned)
    } else {
        raw.strip_prefix('"')?.strip_suffix('"').map(Cow::Borrowed)
    }
}

/// Tracks the depth of JSON text. `serde_json` sets no limit on values that it only skips.
#[derive(Default)]
pub(super) struct Nesting {
    pub(super) depth: usize,
    pub(super) in_string: bool,
    escaped: bool,
}

impl Nesting {
    #[inline(always)]
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Parsed {
        for byte in bytes {
            match (byte, self.in_string) {
                _ if self.escaped => self.escaped = false,
                (b'\\', true) => self.escaped = true,
                (b'"', _) => self.in_string = !self.in_string,
                (b'[' | b'{', false) if self.depth == MAX_DEPTH => {
                    return Err(too_deep().into());
                }
                (b'[' | b'{', false) => self.depth += 1,
                (b']' | b'}', false) => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Cuts the outer two levels of a document into values, so that only one is in memory at a time.
pub(super) struct Cutter<'a, 'b> {
    stream: &'a mut Stream<'b>,
    nesting: Nesting,
    value: Vec<u8>,
}

impl<'a, 'b> Cutter<'a, 'b> {
    pub(super) fn new(stream: &'a mut Stream<'b>) -> Self {
        Self { stream, nesting: Nesting::default(), value: Vec::new() }
    }

    /// Refuses whatever follows the document.
    pub(super) fn end(&mut self) -> Parsed {
        if self.peek()?.is_none() {
            return Ok(());
        }
        let remedy = message!(setting("format").to("jsonl"), " reads one update a line");
        Err(message!("expected the end of the file; ", remedy).into())
    }

    /// The next byte that is no space.
    pub(super) fn peek(&mut self) -> Parsed<Option<u8>> {
        loop {
            self.stream.start_item();
            match self.stream.peek()? {
                Some(byte) if byte.is_ascii_whitespace() => self.stream.consume(1),
                other => return Ok(other),
            }
        }
    }

    /// The lines from here on, for looking ahead.
    pub(super) fn lines(&mut self) -> &mut Lines {
        self.stream.lines()
    }

    pub(super) fn next_line(&mut self) -> Parsed<u64> {
        self.peek().map(|_| self.stream.line())
    }

    pub(super) fn expect(&mut self, wanted: u8) -> Parsed {
        let found = self.peek()?.ok_or("the file is cut off")?;
        self.stream.consume(1);
        if found != wanted {
            return Err(format!("expected `{}` in JSON", char::from(wanted)).into());
        }
        self.nesting.feed(&[found])
    }

    /// Calls `read` at each item between the brackets `open` and `close`.
    pub(super) fn each(
        &mut self,
        open: u8,
        close: u8,
        mut read: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed {
        self.expect(open)?;
        if self.peek()? != Some(close) {
            read(self)?;
        }
        while self.peek()? != Some(close) {
            self.expect(b',')?;
            if self.peek()? == Some(close) {
                return Err("JSON allows no trailing comma; remove it".into());
            }
            read(self)?;
        }
        self.expect(close)
    }

    /// The text of the next value, with Python's `NaN` and `Infinity` made `null`.
    pub(super) fn value(&mut self) -> Parsed<&str> {
        self.peek()?;
        self.value.clear();
        let depth = self.nesting.depth;
        loop {
            self.stream.peek()?.ok_or("the file is cut off")?;
            let bytes = self.stream.fill_buf().map_err(|error| error.to_string())?;
            let (mut len, mut has_ended, mut outcome) = (0, false, Ok(()));
            for &byte in bytes {
                let is_outside = !self.nesting.in_string;
                has_ended = is_outside
                    && self.nesting.depth == depth
                    && matches!(byte, b',' | b':' | b']' | b'}');
                if has_ended {
                    break;
                }
                len += 1;
                if let Err(problem) = self.nesting.feed(&[byte]) {
                    outcome = Err(problem);
                    break;
                } else if is_outside && matches!(byte, b'N' | b'y') {
                    break;
                }
            }
            self.value.extend_from_slice(&bytes[..len]);
            self.stream.consume(len);
            outcome?;
            if has_ended {
                return str::from_utf8(&self.value).map_err(|error| error.to_string().into());
            }
            let words = ["NaN", "-Infinity", "Infinity"];
            let word = words.iter().find(|word| self.value.ends_with(word.as_bytes()));
            if let Some(word) = word.filter(|_| !self.nesting.in_string) {
                self.value.truncate(self.value.len() - word.len());
                self.value.extend(b"null");
            }
        }
    }
}
