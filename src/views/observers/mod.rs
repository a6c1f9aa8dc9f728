//! Passes what a run does to the views that are switched on.

mod endpoint;
mod page_file;
mod screen;
mod stderr;
mod terminal;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use prometheus_client::metrics::histogram::Histogram;

pub(crate) use crate::views::live::{Counters, Size};

use crate::model::threads::{lock, spawn};

use crate::model::error::Result;
use crate::model::report::Report;
use crate::output::{Format, ReportWriter, Style};
use crate::views::live::Live;
use crate::views::metrics;
use page_file::PageFile;
use screen::Screen;

/// How often the live views catch up with the run.
const REFRESH: Duration = Duration::from_millis(100);

/// Which views to start.
#[derive(Debug, Default)]
pub(crate) struct Views {
    /// Names the input in titles.
    pub(crate) source: String,
    /// Whether the input may have no end.
    pub(crate) live_input: bool,
    pub(crate) dashboard: bool,
    pub(crate) page: Option<PathBuf>,
    pub(crate) metrics: Option<SocketAddr>,
}

/// The views of one run. The default has none.
///
/// A live view works on its own thread from a copy of the state, so none can hold up the engine.
#[derive(Default)]
pub(crate) struct Observers {
    live: Option<Arc<Mutex<Live>>>,
    /// Set now and then, so that the live views move on during a long batch.
    stale: Arc<AtomicBool>,
    needs_history: bool,
    latencies: Option<Histogram>,
    page: Option<Mutex<PageFile>>,
    screen: Option<Screen>,
}

impl Observers {
    pub(crate) fn start(views: Views) -> Result<Self> {
        let Views { source, live_input, dashboard, page, metrics } = views;
        let live = Arc::<Mutex<Live>>::default();
        let page = page.map(|path| PageFile::new(path, &source).map(Mutex::new)).transpose()?;
        let screen = dashboard.then(|| Screen::open(&source, Arc::clone(&live))).transpose()?;
        let latencies = metrics.map(|address| serve_metrics(address, &live)).transpose()?;
        let live = (screen.is_some() || latencies.is_some()).then_some(live);
        let stale = Arc::<AtomicBool>::default();
        if live.is_some() {
            set_regularly(&stale)?;
        }
        // Metrics alone do not make a finite replay rank states that it could pass over.
        let needs_history = page.is_some() || dashboard || (metrics.is_some() && live_input);
        Ok(Self { live, stale, needs_history, latencies, page, screen })
    }

    /// Takes each report, in order.
    #[inline]
    pub(crate) fn report(&self, report: &Report) {
        if let Some(page) = &self.page {
            lock(page).record(report);
        }
        if let Some(screen) = &self.screen {
            screen.record(report);
        }
        if let Some(live) = &self.live
            && self.stale.load(Relaxed)
        {
            self.stale.store(false, Relaxed);
            lock(live).advance(report.clone());
        }
    }

    /// Takes the totals after a batch. `latest` gives the newest state whose ranking is known.
    pub(crate) fn progress(&self, counters: Counters, size: Size, latest: impl FnOnce() -> Report) {
        let Some(live) = &self.live else { return };
        let latest = Arc::new(latest());
        let mut live = lock(live);
        (live.counters, live.size) = (counters, Some(size));
        if latest.seq() >= live.report.seq() {
            live.report = Arc::clone(&latest);
            drop(live);
            if let Some(screen) = &self.screen {
                screen.refresh(&latest);
            }
        }
    }

    /// Takes the time from reading a batch to flushing its reports.
    pub(crate) fn latency(&self, latency: Duration) {
        if let Some(live) = &self.live {
            lock(live).latency = Some(latency);
        }
        if let Some(latencies) = &self.latencies {
            latencies.observe(latency.as_secs_f64());
        }
    }

    /// Notes that a checkpoint was just written.
    pub(crate) fn checkpointed(&self) {
        if let Some(live) = &self.live {
            lock(live).checkpoint = Some(Instant::now());
        }
    }

    /// Whether reports must not be printed, because a view has the terminal.
    pub(crate) fn hides_stdout(&self) -> bool {
        self.screen.as_ref().is_some_and(Screen::covers_stdout)
    }

    /// Whether a view needs every change, even if only the last state is printed.
    pub(crate) fn needs_history(&self) -> bool {
        self.needs_history
    }

    /// Ends the views. If the input was `completed`, the dashboard stays until the user quits.
    pub(crate) fn finish(&self, completed: bool) -> Result<()> {
        let written = self.page.as_ref().map_or(Ok(()), |page| lock(page).write(completed));
        if let (Some(screen), Some(live)) = (&self.screen, &self.live) {
            if completed && written.is_ok() {
                screen.wait_for_quit();
            }
            screen.close();
            if screen.covers_stdout() {
                let style = Style::from(Format::Table);
                let mut writer = ReportWriter::new(crate::output::stdout(), style);
                writer.write(&lock(live).report)?;
                writer.flush()?;
            }
        }
        written
    }
}

fn set_regularly(flag: &Arc<AtomicBool>) -> Result<()> {
    let flag = Arc::downgrade(flag);
    let set = move || {
        while let Some(flag) = flag.upgrade() {
            flag.store(true, Relaxed);
            std::thread::sleep(REFRESH);
        }
    };
    spawn("refresh", set).map(drop)
}

fn serve_metrics(address: SocketAddr, live: &Arc<Mutex<Live>>) -> Result<Histogram> {
    let latencies = metrics::latency_histogram();
    let (live, shared) = (Arc::clone(live), latencies.clone());
    let bound = endpoint::serve(address, move |dialect| {
        let now = lock(&live).clone();
        metrics::exposition(now, shared.clone(), dialect)
    })?;
    tracing::warn!("metrics are at http://{bound}/metrics");
    Ok(latencies)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::samples;

    #[test]
    fn live_views_move_on_within_a_batch_and_never_back() {
        let live = Arc::<Mutex<Live>>::default();
        let observers = Observers { live: Some(Arc::clone(&live)), ..Observers::default() };
        let shown = || {
            let live = lock(&live);
            (live.counters.updates, live.report.seq())
        };
        let end_batch = |updates, seq, ranked| {
            let counters = Counters { updates, ..Counters::default() };
            let size = Size { seq, ..Size::default() };
            observers.progress(counters, size, || samples::ranking(ranked, &[]));
        };
        end_batch(0, 100, 100);
        observers.stale.store(true, Relaxed);
        observers.report(&samples::ranking(107, &[]));
        observers.report(&samples::ranking(108, &[]));
        assert_eq!(shown(), (7, 107));
        end_batch(10, 110, 110);
        end_batch(11, 111, 108);
        assert_eq!(shown(), (11, 110));
    }
}
