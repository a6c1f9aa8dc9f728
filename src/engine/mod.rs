//! Updates in, exact reports out: synchronous, deterministic and without I/O.
//!
//! ```
//! use nearmost::{Engine, Update};
//!
//! let mut engine = Engine::builder().top(1).build()?;
//! engine.apply(Update::insert("a", "b"))?;
//! engine.apply(Update::insert("b", "c"))?;
//! let report = engine.report()?;
//! assert_eq!((report.top()[0].node(), report.top()[0].score()), ("b", 2.0));
//! # Ok::<(), nearmost::Error>(())
//! ```

mod admission;
mod advance;
mod boundaries;
mod builder;
mod goal;
mod live_graph;
mod node_score;
mod plan;
mod reporter;
mod reporting;
mod solve;
mod verify;

#[cfg(test)]
mod tests;

pub(crate) use admission::{Admission, Refusal, Tolerance};
pub(crate) use boundaries::Boundaries;
pub use builder::EngineBuilder;
pub(crate) use builder::Running;
pub(crate) use goal::warn_of_absent;
pub(crate) use live_graph::{Clock, Finding, LiveGraph, NEVER, Rules};
pub(crate) use node_score::node_score;
pub(crate) use reporter::Named;
pub(crate) use reporting::{Cadence, Choices, Reporting};
pub(crate) use solve::Progress;
pub(crate) use verify::verify;

use self::plan::{Cause, Plan, Show};
use crate::model::answer::Goal;
use crate::model::diagnostic::{Message, message};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::time::TimeUnit;
use crate::model::update::{Batch, OwnedUpdate, Update};
use crate::solver::Solver;

/// Takes each report, in order. An error stops the search for the others.
pub(crate) type OnReport<'a> = &'a mut dyn FnMut(&Report) -> Result<()>;

/// Keeps the ranking, the group and tracked scores of a changing graph exact.
///
/// A report depends only on the graph that it describes, so batching never changes one.
/// Large batches are much faster than single updates.
///
/// A call that its [monitor](EngineBuilder::monitor) cancels leaves the engine usable. The whole
/// batch has then been applied, and its remaining reports are dropped as by [`skip`](Self::skip).
pub struct Engine {
    live: LiveGraph,
    reporting: Reporting,
    running: Running,
    goal: Goal,
    emit: Emit,
    plan: Plan,
    /// Has seen all changes but those of the plan. Made when first needed.
    solver: Option<Solver>,
    latest_update: Option<OwnedUpdate>,
    /// The last look that was reported or showed a change.
    last: Report,
    /// The `seq` that `last` ends, unless it shows a boundary, and whether it was reported.
    last_is: Option<(u64, bool)>,
    /// What `last` was before [`finish`](Self::finish) added a look of its own.
    last_before_finish: Option<Report>,
    /// Whether `last` comes from an earlier run, which this one continues between two looks.
    continues_looks: bool,
    has_warned_of_raising: bool,
    /// The `seq` of an opening report that was no look.
    pub(crate) opening_seq: Option<u64>,
    /// Whether changes that `emit` passes over are reported too, marked as minor.
    pub(crate) passes_minor: bool,
    /// The part of a longer job that the next batch is.
    pub(crate) progress: Option<Progress>,
}

impl Engine {
    /// Starts to set up an engine.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// Reports the state that a run starts from, unless only the final state is wanted.
    ///
    /// # Errors
    /// The work is cancelled, or verification is on and fails.
    pub fn start(&mut self, mut on_report: impl FnMut(&Report)) -> Result<()> {
        if std::mem::take(&mut self.continues_looks) {
            if self.emit != Emit::Final {
                on_report(&self.report()?);
                self.opening_seq = Some(self.seq());
            }
            return Ok(());
        }
        self.plan.keep_no_looks();
        if self.emit == Emit::Final {
            self.plan.look(&self.live, Cause::Opening, Show::Never);
            return Ok(());
        }
        self.plan.look(&self.live, Cause::Opening, Show::Always);
        // A run that starts between two looks cannot tell what the earlier one showed.
        self.plan.show_next = self.seq() > 0 && !self.reporting.looks_after_each_update();
        self.solve(&Batch::new(), &mut infallible(on_report))
    }

    /// Applies one update and returns the reports that it causes.
    ///
    /// # Errors
    /// As for [`apply_batch`](Self::apply_batch).
    pub fn apply(&mut self, update: Update<'_>) -> Result<Vec<Report>> {
        let mut reports = Vec::new();
        self.apply_batch(&Batch::from_iter([update]), |report| reports.push(report.clone()))?;
        Ok(reports)
    }

    /// Applies updates in order and passes on the reports that they cause.
    ///
    /// An update whose offset has been seen in its partition is skipped.
    ///
    /// # Errors
    /// An update is late, lacks the time that a window needs, or has a bad label or weight.
    /// Those before it have then been applied and reported. Or the work is cancelled, or
    /// verification is on and fails.
    pub fn apply_batch(&mut self, batch: &Batch, on_report: impl FnMut(&Report)) -> Result<()> {
        self.with_admitted(batch, |engine, batch| engine.advance(batch, &mut infallible(on_report)))
    }

    /// Applies updates without searching or reporting.
    ///
    /// Later reports are the ones that would have followed [`apply_batch`](Self::apply_batch).
    ///
    /// # Errors
    /// As for [`apply_batch`](Self::apply_batch).
    pub fn skip(&mut self, batch: &Batch) -> Result<()> {
        self.with_admitted(batch, Self::skip_admitted)
    }

    /// Reports the last state, unless it has just been reported. Call it at the end of the input.
    ///
    /// # Errors
    /// The work is cancelled, or verification is on and fails.
    pub fn finish(&mut self, mut on_report: impl FnMut(&Report)) -> Result<()> {
        let seq = self.seq();
        if self.opening_seq == Some(seq) {
            return Ok(());
        }
        self.solve(&Batch::new(), &mut infallible(&mut on_report))?;
        if self.last_is.is_none_or(|(last, _)| last != seq) {
            let cause = if self.plan.has_looked() { Cause::Latest } else { Cause::Opening };
            let before = self.last_look().cloned();
            self.plan.look(&self.live, cause, Show::Never);
            self.solve(&Batch::new(), &mut |_| Ok(()))?;
            self.last_before_finish = before;
        }
        if self.last_is.replace((seq, true)) != Some((seq, true)) {
            self.last.is_minor = false;
            on_report(&self.last);
        }
        Ok(())
    }

    /// The score of any node in the present graph, by one search. `None` if it is absent.
    ///
    /// # Errors
    /// The work is cancelled.
    pub fn score(&self, node: &str) -> Result<Option<f64>> {
        node_score(&self.live, &self.goal, node, &self.running.monitor)
    }

    /// How many updates have been applied.
    pub fn seq(&self) -> u64 {
        self.live.clock.seq
    }

    /// A copy of the present graph.
    pub fn graph(&self) -> Graph {
        self.live.to_graph()
    }

    pub(crate) fn new(mut live: LiveGraph, reporting: Reporting, running: Running) -> Result<Self> {
        let decimals = live.lengths().map(|lengths| lengths.decimals());
        let goal = reporting.goal(decimals, |label| Some(live.reserve(label)))?;
        goal.demands.iter().for_each(|demands| live.set_demands(demands.of.iter().copied()));
        Ok(Self {
            plan: Plan::new(goal.tracked.clone()),
            emit: reporting.emit(),
            live,
            reporting,
            running,
            goal,
            solver: None,
            latest_update: None,
            last: Report::default(),
            last_is: None,
            last_before_finish: None,
            continues_looks: false,
            has_warned_of_raising: false,
            opening_seq: None,
            passes_minor: false,
            progress: None,
        })
    }

    pub(crate) fn live_graph(&self) -> &LiveGraph {
        &self.live
    }

    pub(crate) fn goal(&self) -> &Goal {
        &self.goal
    }

    pub(crate) fn reporting(&self) -> &Reporting {
        &self.reporting
    }

    /// After [`finish`](Self::finish), the report of the last state.
    pub(crate) fn last_report(&self) -> &Report {
        &self.last
    }

    /// The look that the next will be compared with, if it may show an earlier graph and is known.
    pub(crate) fn last_look(&self) -> Option<&Report> {
        let is_known = self.plan.has_looked() && self.plan.stamps.is_empty();
        (is_known && !self.reporting.looks_after_each_update())
            .then(|| self.last_before_finish.as_ref().unwrap_or(&self.last))
    }

    /// Takes up the [`last_look`](Self::last_look) of an earlier run with the same settings.
    pub(crate) fn continue_after(&mut self, look: Report) {
        (self.last, self.continues_looks) = (look, true);
        self.plan.follow_unknown_look();
    }

    /// Reports otherwise than the settings say, without changing what is remembered.
    /// Gives what it reported until now.
    pub(crate) fn override_emit(&mut self, emit: Emit) -> Emit {
        std::mem::replace(&mut self.emit, emit)
    }

    /// Decides which further updates may be applied.
    pub(crate) fn admission(&self) -> Admission {
        let period = self.reporting.period_nanos();
        let mut admission = Admission::new(&self.live, period, self.running.tolerance);
        admission.reported_period = period.filter(|_| self.emit == Emit::All);
        admission
    }

    pub(crate) fn learn_unit(&mut self, unit: Option<TimeUnit>) {
        self.live.learn_unit(unit);
    }

    /// Takes up the direction that an input declares, and tells whether the graph now has it.
    pub(crate) fn learn_directed(&mut self, directed: bool) -> bool {
        if directed == self.live.rules().is_directed() {
            return self.live.learn_directed(directed);
        }
        let learned = self.live.learn_directed(directed);
        if learned {
            self.solver = None;
        }
        learned
    }

    /// Gives the notes and warnings about the updates so far. `place(seq)` names an update.
    pub(crate) fn tell_findings(
        &mut self,
        strict: bool,
        place: impl Fn(u64) -> Message,
    ) -> Result<()> {
        for (seq, finding) in self.live.findings.take() {
            finding.tell(place(seq), self.running.tolerance.gaps, strict)?;
        }
        match &self.live.weights {
            Some(weights) if weights.has_raised && self.reporting.is_harmonic() => {
                let has_warned = std::mem::replace(&mut self.has_warned_of_raising, true);
                if has_warned { Ok(()) } else { weights.warn_if_raised(strict) }
            }
            _ => Ok(()),
        }
    }

    /// Forgets the findings about updates that an earlier run has had.
    pub(crate) fn forget_findings(&mut self) {
        self.live.findings = Default::default();
    }

    /// Has `apply` take the updates before the first that is refused, and then fails for that one.
    fn with_admitted(
        &mut self,
        batch: &Batch,
        apply: impl FnOnce(&mut Self, &Batch) -> Result<()>,
    ) -> Result<()> {
        let (admitted, refusal) =
            self.admission().admit(batch, |_, index, verdict| match verdict {
                Ok(()) | Err(Refusal::Redelivered) => Ok(true),
                Err(refusal) => {
                    let place = index + 1;
                    Err(refusal
                        .kind()
                        .error(message!("update {place} of the batch is refused: ", refusal)))
                }
            });
        apply(self, &admitted)?;
        self.tell_findings(false, |seq| message!("update {seq}")).and(refusal)
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine")
            .field("seq", &self.seq())
            .field("nodes", &self.live.node_count())
            .field("edges", &self.live.edge_count())
            .finish_non_exhaustive()
    }
}

fn infallible(mut on_report: impl FnMut(&Report)) -> impl FnMut(&Report) -> Result<()> {
    move |report| {
        on_report(report);
        Ok(())
    }
}
