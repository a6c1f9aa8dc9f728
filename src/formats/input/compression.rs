//! Undoes gzip, zstd, bzip2 and xz, told by their first bytes.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use liblzma::stream::{CONCATENATED, Stream};

use super::source::{Source, Tap};
use crate::model::error::Error;

/// An archive may yield this much, or `MAX_RATIO` times its own size. Real logs stay below 50.
const FREE_BYTES: u64 = 32 << 20;
const MAX_RATIO: u64 = 200;

/// The most memory that an archive's header may ask for, as a power of two.
const MAX_WINDOW_LOG: u32 = 28;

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
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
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
        self.produced > FREE_BYTES.max(MAX_RATIO * self.tap.bytes_read.load(Relaxed))
    }

    /// The error of a failed `read`, for the user.
    pub(super) fn explain(&self, name: &str, error: io::Error) -> Error {
        match self.codec.map(Codec::name) {
            _ if self.tap.cancelled.load(Relaxed) => Error::Cancelled,
            Some(codec) if self.is_bomb() => Error::Invalid(format!(
                "{name}: the {codec} data expands to over {MAX_RATIO} times its size, the limit \
                 against compression bombs; if it is sound, pipe it through `{codec} -dc`"
            )),
            Some(codec) if !self.tap.failed.load(Relaxed) => Error::Invalid(format!(
                "{name}: the {codec} data is cut off or damaged ({error}); `{codec} -t` tests it"
            )),
            _ => Error::io(format!("cannot read {name}"), error),
        }
    }
}
