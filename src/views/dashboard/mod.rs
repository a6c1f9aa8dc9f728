//! The live terminal view: what it shows and how it answers keys. It does no I/O.

mod layout;
mod panels;
mod trend;

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::time::Duration;

pub(crate) use trend::Trend;

use crate::views::live::Live;

/// How many of the last lines of stderr are shown.
pub(crate) const NOTE_LINES: usize = 2;

const RATE_WINDOW: Duration = Duration::from_secs(3);

/// Everything known about a run at one moment.
#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) live: Live,
    pub(crate) trend: Trend,
    pub(crate) elapsed: Duration,
    pub(crate) checkpoint_age: Option<Duration>,
    /// Whether the input has ended.
    pub(crate) finished: bool,
    pub(crate) notes: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Dashboard {
    source: String,
    shown: Reading,
    /// Updates a second.
    rate: f64,
    /// Recent readings of the elapsed time and the number of updates.
    totals: VecDeque<(Duration, u64)>,
    ended_after: Option<Duration>,
    paused: bool,
    /// Ranks scrolled off the top.
    scroll: usize,
}

impl Dashboard {
    pub(crate) fn new(source: &str) -> Self {
        Self { source: source.to_owned(), ..Self::default() }
    }

    /// Shows a new reading, unless the view is paused.
    pub(crate) fn update(&mut self, reading: Reading) {
        let (now, updates) = (reading.elapsed, reading.live.counters.updates);
        self.totals.push_back((now, updates));
        while self.totals.front().is_some_and(|&(then, _)| now - then > RATE_WINDOW) {
            self.totals.pop_front();
        }
        if reading.finished {
            self.ended_after.get_or_insert(now);
        }
        if self.paused {
            return;
        }
        let (then, before) = self.totals[0];
        let (span, count) =
            self.ended_after.map_or((now - then, updates - before), |whole| (whole, updates));
        self.rate = if span.is_zero() { 0.0 } else { count as f64 / span.as_secs_f64() };
        self.shown = reading;
    }

    /// Acts on typed bytes. Breaks if the user quits.
    pub(crate) fn press(&mut self, mut typed: &[u8]) -> ControlFlow<()> {
        while !typed.is_empty() {
            let length = match typed {
                [0x1b, b'[' | b'O', rest @ ..] => {
                    rest.iter().position(|&byte| byte >= b'@').map_or(typed.len(), |end| end + 3)
                }
                _ => 1,
            };
            let (key, rest) = typed.split_at(length);
            match key {
                b"q" | b"Q" => return ControlFlow::Break(()),
                b" " | b"p" => self.paused = !self.paused,
                b"k" | [0x1b, _, b'A'] => self.scroll = self.scroll.saturating_sub(1),
                b"j" | [0x1b, _, b'B'] => self.scroll += 1,
                b"\x1b[5~" => self.scroll = self.scroll.saturating_sub(10),
                b"\x1b[6~" => self.scroll += 10,
                _ => {}
            }
            typed = rest;
        }
        ControlFlow::Continue(())
    }
}
