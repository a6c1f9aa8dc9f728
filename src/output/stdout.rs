//! Standard output, as shells and supervisors leave it.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{FileType, OFlags, SeekFrom};
use rustix::io::Errno;

/// Unbuffered. It waits for a reader even if another process has made the descriptor non-blocking.
pub(crate) struct Stdout {
    /// Whether it adds to a file that already has text.
    pub(crate) appends: bool,
    /// Whether that text ends in mid-line, as after a crash.
    owes_line_end: bool,
}

pub(crate) fn stdout() -> Stdout {
    let length = length_before().filter(|&length| length > 0);
    let last_byte = |length| {
        // The descriptor itself is usually open for writing only.
        let mut byte = [0];
        File::open("/dev/stdout").ok()?.read_exact_at(&mut byte, length - 1).ok().map(|()| byte[0])
    };
    Stdout {
        appends: length.is_some(),
        owes_line_end: length.and_then(last_byte).is_some_and(|it| it != b'\n'),
    }
}

/// How many bytes of a regular file precede the next write.
fn length_before() -> Option<u64> {
    let out = io::stdout();
    let file = rustix::fs::fstat(&out).ok()?;
    (FileType::from_raw_mode(file.st_mode) == FileType::RegularFile).then_some(())?;
    match rustix::fs::fcntl_getfl(&out).ok()?.contains(OFlags::APPEND) {
        true => Some(file.st_size as u64),
        false => rustix::fs::seek(&out, SeekFrom::Current(0)).ok(),
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !bytes.is_empty() && std::mem::take(&mut self.owes_line_end) {
            self.write_all(b"\n")?;
        }
        let out = io::stdout();
        loop {
            match rustix::io::write(&out, bytes) {
                Err(Errno::AGAIN) => poll(&mut [PollFd::new(&out, PollFlags::OUT)], None)?,
                written => return Ok(written?),
            };
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
