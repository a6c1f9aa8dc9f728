//! What the live views know about a run.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::model::report::Report;

/// Totals since the process started.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Counters {
    pub(crate) updates: u64,
    pub(crate) ignored: u64,
    pub(crate) bad_lines: u64,
    /// Batches that are read and wait for the engine.
    pub(crate) queued: u64,
    pub(crate) searches: u64,
    pub(crate) edges_scanned: u64,
}

/// The present graph, which can be ahead of the last state looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub(crate) seq: u64,
    pub(crate) nodes: u64,
    pub(crate) edges: u64,
}

/// A run as it last showed itself. Cheap to copy, so no view holds a lock while it works.
#[derive(Clone, Debug, Default)]
pub(crate) struct Live {
    pub(crate) counters: Counters,
    /// `None` while the run is starting.
    pub(crate) size: Option<Size>,
    pub(crate) report: Arc<Report>,
    /// Whether the report shows the graph just before its time.
    pub(crate) ends_a_period: bool,
    pub(crate) latency: Option<Duration>,
    pub(crate) checkpoint: Option<Instant>,
}

impl Live {
    /// Moves on to a report from the middle of a batch, whose totals are not known yet.
    pub(crate) fn advance(&mut self, report: &Report) {
        let seq = report.seq();
        self.counters.updates += self.size.map_or(0, |size| seq.saturating_sub(size.seq));
        self.size = Some(Size { seq, nodes: report.nodes(), edges: report.edges() });
        self.ends_a_period = report.ends_a_period();
        self.report = Arc::new(report.without_cause());
    }

    pub(crate) fn shown(&self) -> (Arc<Report>, bool) {
        (Arc::clone(&self.report), self.ends_a_period)
    }
}
