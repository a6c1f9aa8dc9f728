//! Turns bytes into UTF-8 with `\n` line ends, a chunk at a time. Undecodable bytes become NUL.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The first character beyond ASCII decides between UTF-8 and Windows-1252.
enum State {
    Unread(Option<&'static Encoding>),
    Ascii,
    Utf8,
    Windows1252,
    Known(Decoder),
}

pub(super) struct TextDecoder {
    state: State,
    after_carriage_return: bool,
    /// Whether any text so far holds a NUL.
    pub(super) has_nul: bool,
}

impl TextDecoder {
    pub(super) fn new(encoding: Option<&'static Encoding>) -> Self {
        Self { state: State::Unread(encoding), after_carriage_return: false, has_nul: false }
    }

    pub(super) fn guessed_windows_1252(&self) -> bool {
        matches!(self.state, State::Windows1252)
    }

    /// Appends to `text` and tells how many bytes it used. The few others must come again.
    ///
    /// Fails with a description of the content if that is no text at all.
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        text: &mut String,
    ) -> Result<usize, &'static str> {
        if let State::Unread(given) = self.state {
            if !is_last && bytes.len() < 4 && !matches!(bytes.last(), Some(b'\n' | b'\r')) {
                return Ok(0);
            }
            self.state = match given.or_else(|| evident_encoding(bytes)) {
                Some(encoding) => State::Known(encoding.new_decoder()),
                None => binary_kind(bytes).map_or(Ok(State::Ascii), Err)?,
            };
        }
        let from = text.len();
        let used = match &mut self.state {
            State::Known(decoder) => decode_known(decoder, bytes, is_last, text),
            _ => self.decode_guessing(bytes, is_last, text),
        };
        if self.after_carriage_return
            || memchr::memchr2(b'\r', 0, &text.as_bytes()[from..]).is_some()
        {
            self.has_nul |= text[from..].contains('\0');
            self.unify_line_ends(text, from);
        }
        Ok(used)
    }

    fn decode_guessing(&mut self, bytes: &[u8], is_last: bool, text: &mut String) -> usize {
        if let Ok(valid) = str::from_utf8(bytes) {
            self.push_utf8(valid, text);
            return bytes.len();
        }
        let mut used = 0;
        for chunk in bytes.utf8_chunks() {
            self.push_utf8(chunk.valid(), text);
            used += chunk.valid().len();
            let invalid = chunk.invalid();
            if invalid.is_empty() || !is_last && used + invalid.len() == bytes.len() {
                break;
            }
            used += invalid.len();
            if matches!(self.state, State::Utf8) {
                text.push('\0');
            } else {
                self.state = State::Windows1252;
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
            }
        }
        used
    }

    fn push_utf8(&mut self, valid: &str, text: &mut String) {
        match self.state {
            State::Ascii if !valid.is_ascii() => self.state = State::Utf8,
            State::Windows1252 if !valid.is_ascii() => {
                return text.extend(valid.chars().map(|c| if c.is_ascii() { c } else { '\0' }));
            }
            _ => {}
        }
        text.push_str(valid);
    }

    /// A carriage return ends its line at once, so that a live feed never waits for what follows.
    fn unify_line_ends(&mut self, text: &mut String, from: usize) {
        let fresh = text.split_off(from);
        let mut start = usize::from(self.after_carriage_return && fresh.starts_with('\n'));
        for at in memchr::memchr_iter(b'\r', fresh.as_bytes()) {
            text.push_str(&fresh[start..at]);
            text.push('\n');
            start = at + 1 + usize::from(fresh.as_bytes().get(at + 1) == Some(&b'\n'));
        }
        text.push_str(&fresh[start..]);
        if !fresh.is_empty() {
            self.after_carriage_return = fresh.ends_with('\r');
        }
    }
}

fn decode_known(decoder: &mut Decoder, bytes: &[u8], is_last: bool, text: &mut String) -> usize {
    let mut rest = bytes;
    loop {
        // The decoder touches every page of the spare capacity, so it gets a buffer of its own.
        let mut part = String::with_capacity(rest.len().min(4096) + 16);
        let (result, used) = decoder.decode_to_string_without_replacement(rest, &mut part, is_last);
        text.push_str(&part);
        rest = &rest[used..];
        match result {
            DecoderResult::InputEmpty => return bytes.len(),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => text.push('\0'),
        }
    }
}

/// The encoding that a byte-order mark, the zeros of UTF-16 or an XML declaration shows.
fn evident_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xef, 0xbb, 0xbf, ..] => Some(UTF_8),
        [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, ..] => Some(UTF_16BE),
        _ => {
            let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
            let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
            let label = after.split(|byte| b"\"'".contains(byte)).nth(1)?;
            // Files are often saved anew under their old declaration, so what can be told is told.
            Encoding::for_label_no_replacement(label)
                .filter(|named| ![UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252].contains(named))
        }
    }
}

fn binary_kind(head: &[u8]) -> Option<&'static str> {
    let sample = &head[..head.len().min(1024)];
    let is_control = |byte: &&u8| matches!(byte, 0..=8 | 14..=26 | 28..=31);
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook; unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Some("an old or locked Excel workbook; save it as .xlsx or CSV")
        }
        [b'P', b'A', b'R', b'1', 0x15, ..] => Some("a Parquet file; export it as CSV"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32; save it as UTF-8"),
        _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => {
            Some("a tar archive; unpack it and name the file inside")
        }
        _ if sample.iter().filter(is_control).count() > 3 + sample.len() / 32 => {
            Some("binary data; export the graph as an edge list, CSV or GraphML")
        }
        _ => None,
    }
}
