//! Borrows the controlling terminal, which is there even when stdin and stdout are pipes.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read};

use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::execute;
use ratatui::crossterm::terminal::{Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use rustix::fs::{Mode, OFlags};
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

use super::stderr::HeldStderr;

const DEVICE: &str = "/dev/tty";

/// The terminal on its alternate screen, with keys unbuffered. Dropping it puts all back.
pub(super) struct Terminal {
    canvas: ratatui::Terminal<CrosstermBackend<BufWriter<File>>>,
    keyboard: File,
    usual_modes: Termios,
    /// Dropped after the screen is restored, so that its lines stay visible.
    stderr: Option<HeldStderr>,
}

impl Terminal {
    pub(super) fn borrow() -> io::Result<Self> {
        let display = File::options().write(true).open(DEVICE)?;
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let keyboard = File::from(rustix::fs::open(DEVICE, flags, Mode::empty())?);
        let mut terminal = Self {
            canvas: ratatui::Terminal::new(CrosstermBackend::new(BufWriter::new(display)))?,
            usual_modes: termios::tcgetattr(&keyboard)?,
            keyboard,
            stderr: io::stderr().is_terminal().then(HeldStderr::start).transpose()?,
        };
        // Not raw mode: Ctrl-C and Ctrl-Z must still reach every process of the pipeline.
        let mut modes = terminal.usual_modes.clone();
        modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        termios::tcsetattr(&terminal.keyboard, OptionalActions::Now, &modes)?;
        execute!(terminal.canvas.backend_mut(), EnterAlternateScreen, Clear(ClearType::All))?;
        Ok(terminal)
    }

    /// What was typed since the last call.
    pub(super) fn typed(&mut self) -> Vec<u8> {
        let mut bytes = [0; 256];
        let count = self.keyboard.read(&mut bytes).unwrap_or(0);
        bytes[..count].to_vec()
    }

    /// The last lines written to stderr.
    pub(super) fn notes(&self, count: usize) -> Vec<String> {
        self.stderr.as_ref().map_or_else(Vec::new, |stderr| stderr.last_lines(count))
    }

    pub(super) fn draw(&mut self, paint: impl FnOnce(&mut ratatui::Frame)) -> io::Result<()> {
        self.canvas.draw(paint).map(drop)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = execute!(self.canvas.backend_mut(), LeaveAlternateScreen);
        let _ = self.canvas.show_cursor();
        let _ = termios::tcsetattr(&self.keyboard, OptionalActions::Now, &self.usual_modes);
    }
}
