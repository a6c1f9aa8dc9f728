//! The score of every node at each boundary of a log: a panel, in the social scientist's sense.
//!
//! ```
//! use nearmost::load::Loader;
//! use nearmost::panel::Panel;
//! use nearmost::{Span, Time};
//!
//! let day: Span = "1d".parse().unwrap();
//! let mut rows = Vec::new();
//! Panel::every_span(day).loader(Loader::new().window(day)).run("fixtures/contacts.log", |look| {
//!     Ok(rows.extend(look.rows().map(|(node, score)| (look.time(), node.to_owned(), score))))
//! })?;
//! assert_eq!(rows[0], (Some(Time::from_seconds(1_704_153_600)), "ann".into(), Some(1.5)));
//! # Ok::<(), nearmost::Error>(())
//! ```

use std::path::Path;

use hashbrown::HashSet;

use crate::engine::{Cadence, LiveGraph};
use crate::load::{Loaded, Loader, Looks};
use crate::measure::ScoreOptions;
use crate::measure::scores::in_label_order;
use crate::model::diagnostic::{Kind, message, setting, with_notes};
use crate::model::error::Result;
use crate::model::labels::label_order;
use crate::model::time::{Moment, Span, Time};
use crate::model::update::Batch;

/// Which graphs of a log are scored, and how. By default every node gets its harmonic closeness.
#[derive(Clone, Debug)]
#[must_use]
pub struct Panel {
    every: Cadence,
    origin: Option<Moment>,
    loader: Loader,
    scores: ScoreOptions,
}

/// The scores of one graph of a log.
#[derive(Clone, Debug, Default)]
pub struct Look {
    seq: u64,
    time: Option<Time>,
    start: Option<Time>,
    nodes: u64,
    rows: Vec<(String, Option<f64>)>,
}

impl Look {
    /// How many updates led to the graph.
    pub fn seq(&self) -> u64 {
        self.seq
    }

    /// The boundary, or else the clock.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    /// Where the window starts, if there is one.
    pub fn start(&self) -> Option<Time> {
        self.start
    }

    /// The number of nodes.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// Nodes in label order with their scores. A [listed](ScoreOptions::nodes) node that is absent
    /// has none.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&str, Option<f64>)> {
        self.rows.iter().map(|(node, score)| (node.as_str(), *score))
    }
}

impl Panel {
    /// Looks at the graph just before each boundary in time that the log reaches.
    pub fn every_span(period: Span) -> Self {
        Self::new(Cadence::Time(period))
    }

    /// Looks at the graph after each `count` updates.
    pub fn every_updates(count: u64) -> Self {
        Self::new(Cadence::Updates(count))
    }

    pub(crate) fn new(every: Cadence) -> Self {
        Self { every, origin: None, loader: Loader::new(), scores: ScoreOptions::default() }
    }

    /// Where boundaries count from: by default a Monday at 00:00, and for months a 1 January.
    pub fn origin(self, origin: impl Into<Moment>) -> Self {
        Self { origin: Some(origin.into()), ..self }
    }

    /// How the log is read, with its window, weights, end and monitor.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// The measure, and who counts.
    pub fn scores(self, scores: ScoreOptions) -> Self {
        Self { scores, ..self }
    }

    /// Reads a log, or stdin for `-`, and passes on each look in order.
    ///
    /// # Errors
    /// As for [`Loader::load`] and [`scores`](crate::measure::scores()), or `on_look` fails.
    pub fn run(
        &self,
        log: impl AsRef<Path>,
        on_look: impl FnMut(&Look) -> Result<()>,
    ) -> Result<()> {
        let log = log.as_ref();
        if log.is_dir() {
            return Err(Kind::BadInput.error(message!(
                log,
                " keeps only its latest graph; give ",
                setting("every"),
                " the log"
            )));
        }
        self.each_look(on_look, |loader, looks| {
            loader.finishing(|| loader.load_file(log, Some(looks)))
        })
    }

    /// [`run`](Self::run) for updates in memory.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_updates(
        &self,
        updates: &Batch,
        on_look: impl FnMut(&Look) -> Result<()>,
    ) -> Result<()> {
        self.each_look(on_look, |loader, looks| loader.load_batch(updates, Some(looks)))
    }

    fn each_look(
        &self,
        mut on_look: impl FnMut(&Look) -> Result<()>,
        load: impl for<'a> FnOnce(&'a Loader, Looks<'a>) -> Result<Loaded>,
    ) -> Result<()> {
        self.scores.check()?;
        if !self.every.is_sound() {
            return Err(Kind::BadSetting.error(message!(
                setting("every"),
                " must be above zero, and a period needs a unit"
            )));
        }
        self.every.note_if_accumulating(self.loader.window);
        let mut listed = self.scores.nodes.clone();
        if let Some(listed) = &mut listed {
            listed.sort_by(|a, b| label_order(a, b));
            listed.dedup();
        }
        let counted = &self.scores.counted;
        let mut unseen: HashSet<&str> =
            listed.iter().flatten().map(String::as_str).chain(counted.listed()).collect();
        let (mut look, mut scored) = (Look::default(), None);
        let mut on_graph = |live: &LiveGraph, boundary: Option<Time>| {
            if scored.replace(live.revision()) != Some(live.revision()) {
                unseen.retain(|label| live.find(label).is_none());
                self.score(live, listed.as_deref(), &mut look)?;
            }
            (look.seq, look.time) = (live.clock.seq, boundary.or(live.clock.now));
            look.start = look.time.and_then(|end| live.window_start(end));
            self.loader.monitor.checkpoint();
            on_look(&look)
        };
        let loader = Loader { largest_component: false, ..self.loader.clone() };
        let last = load(&loader, Looks::new(self.every, self.origin, &mut on_graph))?.graph;
        let (has, nodes) = (|label: &str| !unseen.contains(label), || last.nodes());
        let strict = self.scores.strict || loader.read.strict;
        counted.warn_of_absent(has, nodes, strict)?;
        crate::engine::warn_of_absent("nodes", listed.iter().flatten(), has, nodes, strict)
    }

    fn score(&self, live: &LiveGraph, listed: Option<&[String]>, look: &mut Look) -> Result<()> {
        let mut graph = live.to_graph();
        if self.loader.largest_component {
            graph = graph.largest_component();
        }
        let mut options = self.scores.clone();
        options.strict = false;
        options
            .nodes
            .iter_mut()
            .for_each(|all| all.retain(|node| graph.labels.find(node).is_some()));
        // Nodes may be absent from one graph, and the notes would be the same for each.
        let scores = with_notes(|_| {}, || in_label_order(&graph, &options, &self.loader.monitor))?;
        let mut scores = scores.into_iter().map(|it| (it.node, Some(it.score))).peekable();
        look.nodes = graph.node_count() as u64;
        look.rows = match listed {
            None => scores.collect(),
            Some(listed) => {
                let row = |node: &String| {
                    scores.next_if(|it| it.0 == *node).unwrap_or_else(|| (node.clone(), None))
                };
                listed.iter().map(row).collect()
            }
        };
        Ok(())
    }
}
