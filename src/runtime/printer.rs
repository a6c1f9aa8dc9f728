//! Where reports and counts go: stdout, the views and `--stats`.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use serde_json::json;

use super::Host;
use super::latency::Latencies;
use crate::engine::Engine;
use crate::model::error::Result;
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::threads::lock;
use crate::output::{Format, ReportWriter, Stdout, Style, stdout};
use crate::session::Counts;
use crate::views::observers::{Counters, Observers};

#[derive(Default)]
struct Statistics {
    counts: Counts,
    queued: u64,
    latencies: Latencies,
}

pub(super) struct Printer {
    pub(super) observers: Observers,
    /// A write blocks while the reader is slow, which in turn stops the reading of input.
    writer: Mutex<ReportWriter<Stdout>>,
    statistics: Mutex<Statistics>,
    /// Reports go to the views alone, until the last is printed.
    withholding: AtomicBool,
}

impl Printer {
    /// `continues` says that an earlier run has printed the header.
    pub(super) fn new(
        style: Style,
        continues: bool,
        keeps_state: bool,
        observers: Observers,
    ) -> Self {
        let out = stdout();
        let continues = continues || keeps_state && out.appends && style.format == Format::Csv;
        let writer = Mutex::new(ReportWriter::new(out, style).continuing(continues));
        Self {
            observers,
            writer,
            statistics: Mutex::default(),
            withholding: AtomicBool::new(false),
        }
    }

    /// Prints what `emit` asks for from now on. Tells whether the views need every change.
    pub(super) fn begin(&self, emit: Emit) -> bool {
        let needs_history = self.observers.needs_history();
        self.withholding.store(needs_history && emit == Emit::Final, Relaxed);
        needs_history
    }

    /// Takes the engine that the run starts with. Its time zone may be one that a state remembers.
    pub(super) fn opened(&self, engine: &Engine) {
        lock(&self.writer).style.zone = engine.live_graph().rules().zone;
        self.observers.opened(engine);
    }

    /// Whether a progress bar would have the terminal to itself.
    pub(super) fn leaves_room_for_progress(&self, emit: Emit) -> bool {
        !self.observers.hides_stdout() && (emit == Emit::Final || !io::stdout().is_terminal())
    }

    pub(super) fn report(&self, report: &Report) -> Result<()> {
        self.observers.report(report);
        if self.withholding.load(Relaxed) || report.is_minor { Ok(()) } else { self.print(report) }
    }

    fn print(&self, report: &Report) -> Result<()> {
        self.observers.printed(report);
        if self.observers.hides_stdout() { Ok(()) } else { lock(&self.writer).write(report) }
    }

    pub(super) fn flush(&self) -> Result<()> {
        self.observers.flush();
        lock(&self.writer).flush()
    }

    pub(super) fn print_withheld(&self, engine: &Engine) -> Result<()> {
        if self.withholding.swap(false, Relaxed) {
            self.print(engine.last_report())?;
        }
        self.flush()
    }

    /// Notes how long a batch took from being read to being answered, and how many wait behind it.
    pub(super) fn answered(&self, latency: Duration, updates: u64, queued: u64) {
        self.observers.latency(latency);
        let mut statistics = lock(&self.statistics);
        statistics.latencies.record(latency, updates);
        statistics.queued = queued;
    }

    pub(super) fn publish(&self, engine: &mut Engine, counts: Counts, searches: &Monitor) {
        let queued = {
            let mut statistics = lock(&self.statistics);
            statistics.counts = counts;
            statistics.queued
        };
        let counters = Counters {
            updates: counts.updates,
            ignored: counts.ignored,
            bad_lines: counts.bad_lines,
            queued,
            searches: searches.searches(),
            edges_scanned: searches.edges_scanned(),
        };
        self.observers.progress(counters, engine);
    }

    pub(super) fn write_stats(&self, host: &dyn Host) {
        let Statistics { counts, latencies, .. } = &*lock(&self.statistics);
        let Counts { updates, ignored, bad_lines, redelivered, snapshots } = *counts;
        host.stat("updates", updates.into());
        host.stat("ignored", ignored.into());
        host.stat("bad_lines", bad_lines.into());
        host.stat("redelivered", redelivered.into());
        host.stat("snapshots", snapshots.into());
        let seconds = |share| Some(latencies.quantile(share)?.as_nanos() as f64 / 1e9);
        let (median, p99, max) = (seconds(0.5), seconds(0.99), seconds(1.0));
        host.stat("latency_seconds", json!({ "median": median, "p99": p99, "max": max }));
    }
}
