//! A buffer of decoded lines, in which a parser can look ahead.

use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use encoding_rs::Encoding;
use memchr::memchr;

use super::compression::Unpacked;
use super::encoding::TextDecoder;
use super::source::{Source, Tap};
use super::{MAX_LINE_BYTES, bad_input};
use crate::formats::problem::{ESCAPE_CODES, Problem};
use crate::model::diagnostic::{Kind, Place, Setting, message, note, setting, warn};
use crate::model::error::{Error, Result};

/// Small enough to stay in cache, and to cost a small file few page faults.
const CHUNK_BYTES: usize = 32 << 10;

/// The most text that is held in order to look ahead.
const MAX_LOOK_AHEAD: usize = 256 << 20;

/// A zip archive has its index at its end, so it is held in memory.
const MAX_ZIP_BYTES: usize = 1 << 30;

/// How far to go for text that is not in the buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Fetch {
    Wait,
    /// Take what has arrived.
    Arrived,
    /// Spend no system call on a pipe.
    Buffered,
}

/// Why there is no next line.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::formats) enum Pause {
    Dry,
    End,
}

pub(in crate::formats) struct Lines {
    pub(in crate::formats) name: String,
    /// Whether a last line without a line end stays out.
    pub(in crate::formats) whole_only: bool,
    /// Whether a warning is an error.
    is_strict: bool,
    has_escapes: bool,
    /// Whether a line end had to be added at the end.
    pub(in crate::formats) lacked_last_end: bool,
    /// Whether the text is a part of the source, and of another size.
    is_part: bool,
    bytes: Unpacked,
    decoder: TextDecoder,
    /// Starts with the `carried` bytes that the decoder could not use yet.
    chunk: Vec<u8>,
    carried: usize,
    text: String,
    start: usize,
    number: u64,
    ended: bool,
    /// Held back until the lines before it are used up.
    failure: Option<Error>,
    always_ready: bool,
    size: Option<u64>,
    tap: Arc<Tap>,
}

impl Lines {
    pub(in crate::formats) fn new(
        source: Source,
        encoding: Option<&'static Encoding>,
        is_strict: bool,
    ) -> Self {
        Self {
            name: source.name.clone(),
            whole_only: false,
            is_strict,
            has_escapes: false,
            lacked_last_end: false,
            is_part: false,
            decoder: TextDecoder::new(encoding),
            chunk: Vec::new(),
            carried: 0,
            text: String::new(),
            start: 0,
            number: 1,
            ended: false,
            failure: None,
            always_ready: source.is_always_ready(),
            size: source.size,
            tap: Arc::clone(&source.tap),
            bytes: Unpacked::new(source),
        }
    }

    /// All the bytes of a zip archive, if that is why there is no text.
    pub(in crate::formats) fn take_zip(&mut self) -> Result<Option<Vec<u8>>> {
        let head = &self.chunk[..self.carried];
        if self.failure.is_none() || !self.text.is_empty() || !head.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let mut zip = head.to_vec();
        self.tap.may_wait.store(true, Relaxed);
        while zip.len() <= MAX_ZIP_BYTES {
            match self.bytes.read(&mut self.chunk) {
                Ok(0) => return Ok(Some(zip)),
                Ok(count) => zip.extend(&self.chunk[..count]),
                Err(error) => return Err(self.bytes.explain(&self.name, error)),
            }
        }
        Err(bad_input(&self.name, "the zip archive is over the limit of 1 GiB; unpack it"))
    }

    /// Starts anew on a part of the source.
    pub(in crate::formats) fn enter(&mut self, part: Source, encoding: Option<&'static Encoding>) {
        let (size, tap) = (self.size, Arc::clone(&self.tap));
        *self = Self { size, tap, is_part: true, ..Self::new(part, encoding, self.is_strict) };
    }

    /// The setting for the encoding, if that was guessed.
    pub(in crate::formats) fn pin(&self) -> Option<Setting> {
        self.decoder.guessed_windows_1252().then(|| setting("encoding").to("windows-1252"))
    }

    /// Whether a followed file has ended because it was truncated.
    pub(in crate::formats) fn was_truncated(&self) -> bool {
        self.tap.truncated.load(Relaxed)
    }

    /// The number of the next line, counted from 1.
    pub(in crate::formats) fn number(&self) -> u64 {
        self.number
    }

    pub(in crate::formats) fn bytes_read(&self) -> u64 {
        self.tap.bytes_read.load(Relaxed)
    }

    pub(in crate::formats) fn size(&self) -> Option<u64> {
        self.size
    }

    pub(in crate::formats) fn report_progress(&self, reports: bool) {
        self.tap.reports_progress.store(reports, Relaxed);
    }

    /// Whether that many bytes may lie ahead, and could be looked at.
    pub(in crate::formats) fn may_hold(&self, bytes: u64) -> bool {
        let stored = self.size.filter(|_| !self.bytes.is_compressed() && !self.is_part);
        bytes <= stored.unwrap_or(u64::MAX).min(MAX_LOOK_AHEAD as u64)
    }

    /// The text that is not consumed yet. It may end in mid-line.
    #[inline]
    pub(in crate::formats) fn buffered(&self) -> &str {
        &self.text[self.start..]
    }

    #[inline]
    pub(in crate::formats) fn consume(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.number += lines;
    }

    /// Whether some buffered text is not text at all.
    #[inline]
    pub(in crate::formats) fn is_damaged(&self, text: &str) -> bool {
        self.decoder.has_nul && text.contains('\0')
    }

    /// The length, without its end, of the line that starts `at` bytes into the buffered text.
    #[inline]
    pub(in crate::formats) fn measure(&mut self, at: usize, fetch: Fetch) -> Option<usize> {
        let mut searched = 0;
        loop {
            let line = &self.text.as_bytes()[self.start + at..];
            if let Some(end) = memchr(b'\n', &line[searched..]) {
                return Some(searched + end).filter(|&len| len <= MAX_LINE_BYTES);
            }
            searched = line.len();
            if searched > MAX_LINE_BYTES || at > MAX_LOOK_AHEAD || !self.fetch(fetch) {
                return None;
            }
        }
    }

    /// The line at `at`, which then moves past it. Nothing is consumed.
    #[inline]
    pub(in crate::formats) fn peek(&mut self, at: &mut usize, fetch: Fetch) -> Option<&str> {
        let (start, len) = (*at, self.measure(*at, fetch)?);
        *at += len + 1;
        Some(&self.buffered()[start..start + len])
    }

    /// The length of a record at `at` whose first line leaves a quote open, up to the line that
    /// closes it. Fails with `Pause::End` if none does.
    pub(in crate::formats) fn measure_quoted(
        &mut self,
        at: usize,
        fetch: Fetch,
    ) -> Result<usize, Pause> {
        let mut end = at;
        self.peek(&mut end, fetch);
        while end - at <= MAX_LINE_BYTES {
            match self.peek(&mut end, fetch).map(|line| line.matches('"').count() % 2 == 1) {
                Some(true) => return Ok(end - at - 1),
                Some(false) => {}
                None if self.ended || self.buffered().len() > end + MAX_LINE_BYTES => break,
                None => return Err(Pause::Dry),
            }
        }
        Err(Pause::End)
    }

    /// Whether the input ends, soundly, `at` bytes into the buffered text.
    pub(in crate::formats) fn ends_at(&self, at: usize) -> bool {
        self.ended && self.failure.is_none() && at == self.buffered().len()
    }

    pub(in crate::formats) fn has_ended(&self) -> bool {
        self.ended
    }

    pub(in crate::formats) fn is_overlong(&self) -> bool {
        self.buffered().len() > MAX_LINE_BYTES
    }

    /// Why the next line could not be measured.
    pub(in crate::formats) fn pause(&mut self) -> Result<Pause> {
        if self.is_overlong() {
            let problem = "the line is longer than the limit of 1 MiB; expected one edge a line";
            return Err(self.error(problem));
        }
        self.failure.take().map_or(Ok(if self.ended { Pause::End } else { Pause::Dry }), Err)
    }

    /// Blames the next line.
    pub(in crate::formats) fn error(&self, problem: impl Into<Problem>) -> Error {
        let line = self.buffered().split('\n').next().unwrap_or_default();
        problem.into().at(&self.name, self.number, line)
    }

    /// Reads one more chunk, and tells whether it is worth looking at the buffer again.
    pub(super) fn fetch(&mut self, fetch: Fetch) -> bool {
        if self.ended || fetch == Fetch::Buffered && !self.always_ready {
            return false;
        }
        self.text.drain(..std::mem::take(&mut self.start));
        if self.text.len() < CHUNK_BYTES {
            self.text.shrink_to(4 * CHUNK_BYTES);
        }
        if self.chunk.is_empty() {
            self.chunk = vec![0; CHUNK_BYTES];
            self.text.reserve(2 * CHUNK_BYTES);
        }
        self.tap.may_wait.store(fetch == Fetch::Wait, Relaxed);
        let outcome = match self.bytes.read(&mut self.chunk[self.carried..]) {
            Ok(count) => self.decode(count),
            Err(error) if error.kind() == ErrorKind::WouldBlock => return false,
            Err(error) => Err(self.bytes.explain(&self.name, error)),
        };
        self.failure = outcome.err();
        self.ended |= self.failure.is_some();
        true
    }

    fn decode(&mut self, count: usize) -> Result<()> {
        self.ended = count == 0;
        let (filled, fresh) = (self.carried + count, self.text.len());
        let was_guessed = self.decoder.guessed_windows_1252();
        self.carried = filled;
        let used = (self.decoder.decode(&self.chunk[..filled], self.ended, &mut self.text))
            .map_err(|content| {
                bad_input(&self.name, format!("expected text, but found {content}"))
            })?;
        self.chunk.copy_within(used..filled, 0);
        self.carried = filled - used;
        if self.decoder.guessed_windows_1252() && !was_guessed {
            let input = Place::of_input(&self.name);
            note!(
                Kind::Guess,
                input,
                ": not UTF-8, so read as Windows-1252; ",
                setting("encoding"),
                " names another encoding"
            );
        }
        self.warn_of_escapes(fresh)?;
        if self.ended && !self.whole_only && !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
            self.lacked_last_end = !self.is_part;
        }
        Ok(())
    }

    /// Looks at the text from `fresh` on. With an error, the text ends before the first escape.
    fn warn_of_escapes(&mut self, fresh: usize) -> Result<()> {
        let found = memchr(0x1b, &self.text.as_bytes()[fresh..]).filter(|_| !self.has_escapes);
        let Some(at) = found.map(|at| fresh + at) else { return Ok(()) };
        self.has_escapes = true;
        let line = self.number + self.text[self.start..at].matches('\n').count() as u64;
        let text = message!(Place::of_line(&self.name, line), ": {ESCAPE_CODES}");
        warn(Kind::Suspicious, self.is_strict, text).inspect_err(|_| self.text.truncate(at))
    }
}
