//! Where reports and counts go: stdout, the views, the progress bar and `--stats`.

use std::io::{self, IsTerminal, Stdout};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use serde_json::json;

use super::latency::Latencies;
use super::observers::{Counters, Observers, Size};
use super::session::{Counts, Session};
use super::{Host, lock};
use crate::model::error::Result;
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::output::{ReportWriter, Style};

/// The part of all input bytes that a batch stands for.
pub(super) struct Stretch {
    pub(super) seqs: Range<u64>,
    pub(super) bytes: Range<u64>,
    pub(super) total: u64,
}

struct Printer {
    /// A write blocks while the reader is slow, which in turn stops the reading of input.
    writer: ReportWriter<Stdout>,
    stretch: Option<Stretch>,
}

#[derive(Default)]
struct Tally {
    counts: Counts,
    queued: u64,
    latencies: Latencies,
}

pub(super) struct Outlet {
    pub(super) observers: Observers,
    printer: Mutex<Printer>,
    tally: Mutex<Tally>,
    /// Reports go to the views alone, until the last is printed.
    withholding: AtomicBool,
}

impl Outlet {
    pub(super) fn new(style: Style, continues: bool, observers: Observers) -> Self {
        let writer = ReportWriter::new(io::stdout(), style).continuing(continues);
        let printer = Printer { writer, stretch: None };
        Self {
            observers,
            printer: Mutex::new(printer),
            tally: Mutex::default(),
            withholding: AtomicBool::new(false),
        }
    }

    /// What the engine must report so that `emit` is printed and the views have what they need.
    pub(super) fn emit_for(&self, emit: Emit) -> Emit {
        let withholding = emit == Emit::Final && self.observers.needs_history();
        self.withholding.store(withholding, Relaxed);
        if withholding { Emit::Changes } else { emit }
    }

    /// Whether a progress bar would have the terminal to itself.
    pub(super) fn leaves_room_for_progress(&self, emit: Emit) -> bool {
        !self.observers.hides_stdout() && (emit == Emit::Final || !io::stdout().is_terminal())
    }

    /// Lets the reports of the next batch move the progress bar.
    pub(super) fn expect(&self, stretch: Stretch) {
        lock(&self.printer).stretch = Some(stretch);
    }

    pub(super) fn report(&self, report: &Report, monitor: &Monitor) -> Result<()> {
        self.observers.report(report);
        let mut printer = lock(&self.printer);
        if let Some(Stretch { seqs, bytes, total }) = &printer.stretch
            && seqs.contains(&report.seq)
        {
            let share = (report.seq - seqs.start) as f64 / (seqs.end - seqs.start) as f64;
            let part = bytes.end.saturating_sub(bytes.start) as f64 * share;
            monitor.progress(bytes.start + part as u64, *total);
        }
        if self.withholding.load(Relaxed) || self.observers.hides_stdout() {
            return Ok(());
        }
        printer.writer.write(report)
    }

    pub(super) fn flush(&self) -> Result<()> {
        lock(&self.printer).writer.flush()
    }

    pub(super) fn print_withheld(&self, session: &Session) -> Result<()> {
        if self.withholding.swap(false, Relaxed) && !self.observers.hides_stdout() {
            lock(&self.printer).writer.write(session.engine.last_report())?;
        }
        self.flush()
    }

    /// Flushes whole reports, and lets no other be printed.
    pub(super) fn seal(&self) -> Result<()> {
        let mut printer = lock(&self.printer);
        let flushed = printer.writer.flush();
        std::mem::forget(printer);
        flushed
    }

    /// Notes how long a batch took from being read to being answered, and how many wait behind it.
    pub(super) fn answered(&self, latency: Duration, updates: u64, queued: u64) {
        self.observers.latency(latency);
        let mut tally = lock(&self.tally);
        tally.latencies.record(latency, updates);
        tally.queued = queued;
    }

    pub(super) fn publish(&self, session: &mut Session, searches: &Monitor) {
        let counts = session.counts();
        let queued = {
            let mut tally = lock(&self.tally);
            tally.counts = counts;
            tally.queued
        };
        let counters = Counters {
            updates: counts.updates,
            ignored: counts.ignored,
            bad_lines: counts.bad_lines,
            queued,
            searches: searches.searches(),
            edges_scanned: searches.edges_scanned(),
        };
        let engine = &mut session.engine;
        let live = engine.live_graph();
        let size = Size { seq: engine.seq(), nodes: live.node_count(), edges: live.edge_count() };
        self.observers.progress(counters, size, || {
            engine.report_if_known().unwrap_or_else(|| engine.last_report().clone())
        });
    }

    pub(super) fn write_stats(&self, host: &dyn Host) {
        let Tally { counts, latencies, .. } = &*lock(&self.tally);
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
