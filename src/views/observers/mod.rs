//! Passes what a run does to the views that are switched on.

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

pub(crate) use crate::views::live::Counters;

use crate::model::threads::{lock, spawn};

use crate::engine::Engine;
use crate::model::error::Result;
use crate::model::report::Report;
use crate::model::update::Batch;
use crate::output::{Format, ReportWriter, Style};
use crate::views::live::{Live, Size};
use crate::views::metrics;
use crate::views::page::History;
use crate::views::service::{Listen, Metrics, Service};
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
    pub(crate) listen: Option<Listen>,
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
    history: Option<Arc<Mutex<History>>>,
    page: Option<PageFile>,
    service: Option<Arc<Service>>,
    screen: Option<Screen>,
}

impl Observers {
    pub(crate) fn start(views: Views) -> Result<Self> {
        let Views { source, live_input, dashboard, page, metrics, listen } = views;
        let live = Arc::<Mutex<Live>>::default();
        let history = (page.is_some() || listen.is_some())
            .then(|| Arc::new(Mutex::new(History::of(&source))));
        let page = page.map(PageFile::new).transpose()?;
        let screen = dashboard.then(|| Screen::open(&source, Arc::clone(&live))).transpose()?;
        let scraped = (metrics.is_some() || listen.is_some())
            .then(|| Metrics { live: Arc::clone(&live), latencies: metrics::latency_histogram() });
        scraped.as_ref().zip(metrics).map(|(it, address)| it.serve(address)).transpose()?;
        let service = listen.zip(scraped.clone()).zip(history.clone());
        let service = service
            .map(|((listen, metrics), history)| Service::start(listen, metrics, history))
            .transpose()?;
        let latencies = scraped.map(|it| it.latencies);
        let live = (screen.is_some() || latencies.is_some()).then_some(live);
        let stale = Arc::<AtomicBool>::default();
        if live.is_some() {
            set_regularly(&stale)?;
        }
        // Metrics alone do not make a finite replay rank states that it could pass over.
        let needs_history = history.is_some() || dashboard || (metrics.is_some() && live_input);
        Ok(Self { live, stale, needs_history, latencies, history, page, service, screen })
    }

    /// Takes the engine that the run starts with.
    pub(crate) fn opened(&self, engine: &Engine) {
        self.history.iter().for_each(|history| lock(history).describe(engine));
        self.service.iter().for_each(|service| service.opened(engine));
    }

    /// Takes the updates that the engine is about to apply.
    pub(crate) fn recorded(&self, engine: &Engine, batch: &Batch) {
        // The first updates can settle the direction and the unit of time.
        self.history.iter().for_each(|history| lock(history).describe(engine));
        self.service.iter().for_each(|service| service.recorded(engine, batch));
    }

    /// Takes each report that is printed.
    pub(crate) fn printed(&self, report: &Report) {
        self.service.iter().for_each(|service| service.printed(report));
    }

    pub(crate) fn flush(&self) {
        self.service.iter().for_each(|service| service.flush());
    }

    /// Takes each report, in order.
    #[inline]
    pub(crate) fn report(&self, report: &Report) {
        if let Some(history) = &self.history {
            lock(history).record(report);
        }
        if let Some(screen) = &self.screen {
            screen.record(report);
        }
        // Whoever has seen a report printed must not be served an older state.
        if let Some(live) = &self.live
            && (self.stale.load(Relaxed) || self.service.is_some())
        {
            self.stale.store(false, Relaxed);
            lock(live).advance(report);
        }
    }

    /// Takes the totals after a batch.
    pub(crate) fn progress(&self, counters: Counters, engine: &mut Engine) {
        if self.live.is_none() {
            return;
        }
        let graph = engine.live_graph();
        let size = Size { seq: engine.seq(), nodes: graph.node_count(), edges: graph.edge_count() };
        // Only the service is worth a search between two looks.
        let latest = match self.service {
            Some(_) => engine.report().ok(),
            None => engine.report_if_known().or_else(|| Some(engine.last_report().clone())),
        };
        latest.into_iter().for_each(|latest| self.show(counters, size, latest));
    }

    fn show(&self, counters: Counters, size: Size, latest: Report) {
        let Some(live) = &self.live else { return };
        let latest = Arc::new(latest);
        let mut live = lock(live);
        (live.counters, live.size) = (counters, Some(size));
        if latest.seq() >= live.report.seq() {
            (live.report, live.ends_a_period) = (Arc::clone(&latest), false);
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
        self.service.iter().for_each(|service| service.close());
        let page = self.page.as_ref().zip(self.history.as_ref());
        let written =
            page.map_or(Ok(()), |(page, history)| page.write(lock(history).clone(), completed));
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
            observers.show(counters, size, samples::ranking(ranked, &[]));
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
