//! Undoes gzip, zstd, bzip2 and xz, told by their first bytes.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use flate2::bufread::GzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

use super::bad_input;
use super::source::{Source, Tap};
use crate::model::diagnostic::{Kind, Place, message};
use crate::model::error::Error;

/// An archive may yield this much, or `MAX_RATIO` times its own size. Real logs stay below 50.
const FREE_BYTES: u64 = 32 << 20;
const MAX_RATIO: u64 = 200;

/// The largest window that zstd and xz write, as a power of two. Only content fills it.
const MAX_WINDOW_LOG: u32 = if usize::BITS > 32 { 31 } else { 30 };

/// Enough to tell every codec.
const MAGIC_BYTES: usize = 10;

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Codec {
    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', block @ ..]
                if block.starts_with(b"1AY&SY") || block.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    /// Each decoder reads all members of a file, and fails on one that is cut off.
    fn decoder(self, packed: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        let packed = BufReader::with_capacity(32 << 10, packed);
        Ok(match self {
            Self::Gzip => Box::new(Gzip(Some(GzDecoder::new(packed)))),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(MAX_WINDOW_LOG)?;
                Box::new(decoder)
            }
            Self::Xz => {
                let stream = Stream::new_stream_decoder(1 << MAX_WINDOW_LOG, CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(packed, stream))
            }
        })
    }
}

/// Reads all members, and passes over the zeros with which tapes and block devices pad them.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                _ if rest.is_empty() => break,
                0 => self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

/// How much an archive of so many bytes may yield.
pub(in crate::formats) fn most_content(packed: u64) -> u64 {
    FREE_BYTES.max(MAX_RATIO * packed)
}

/// The refusal of an archive that yields more. `remedy` gets around the limit.
pub(in crate::formats) fn bomb(name: &str, codec: &str, remedy: &str) -> Error {
    Kind::Limit.error(message!(
        Place::of_input(name),
        ": the {codec} data expands to over {MAX_RATIO} times its size, the limit against \
         compression bombs; if it is sound, {remedy}"
    ))
}

/// A source's bytes, decompressed if need be.
pub(super) struct Unpacked {
    reader: Box<dyn Read + Send>,
    /// The first bytes, while they are too few to tell the codec.
    head: Option<Vec<u8>>,
    codec: Option<Codec>,
    produced: u64,
    tap: Arc<Tap>,
}

impl Unpacked {
    pub(super) fn new(source: Source) -> Self {
        let tap = Arc::clone(&source.tap);
        Self { reader: Box::new(source), head: Some(Vec::new()), codec: None, produced: 0, tap }
    }

    pub(super) fn is_compressed(&self) -> bool {
        self.codec.is_some()
    }

    /// Reads like `Read::read`, into a buffer of at least `MAGIC_BYTES`.
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(head) = &mut self.head {
            buffer[..head.len()].copy_from_slice(head);
            let count = self.reader.read(&mut buffer[head.len()..])?;
            let seen = &buffer[..head.len() + count];
            self.codec = Codec::of(seen);
            let ends_line = seen.contains(&b'\n') || seen.contains(&b'\r');
            if let Some(codec) = self.codec {
                let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
                self.reader = codec.decoder(Cursor::new(seen.to_vec()).chain(rest))?;
                self.head = None;
            } else if count == 0 || seen.len() >= MAGIC_BYTES || ends_line {
                self.head = None;
                return Ok(seen.len());
            } else {
                *head = seen.to_vec();
            }
        }
        let count = self.reader.read(buffer)?;
        self.produced += count as u64;
        if self.is_bomb() { Err(ErrorKind::FileTooLarge.into()) } else { Ok(count) }
    }

    fn is_bomb(&self) -> bool {
        self.produced > most_content(self.tap.bytes_read.load(Relaxed))
    }

    /// The error of a failed `read`, for the user.
    pub(super) fn explain(&self, name: &str, error: io::Error) -> Error {
        match self.codec.map(Codec::name) {
            _ if self.tap.cancelled.load(Relaxed) => Error::Cancelled,
            Some(codec) if self.is_bomb() => {
                bomb(name, codec, &format!("pipe it through `{codec} -dc`"))
            }
            Some(codec) if !self.tap.failed.load(Relaxed) => bad_input(
                name,
                format!("the {codec} data is cut off or damaged ({error}); `{codec} -t` tests it"),
            ),
            _ => Error::io(format!("cannot read {name}"), error),
        }
    }
}
