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

mod builder;
mod gate;
mod live_graph;
mod plan;
mod reporter;
mod solve;
mod verify;
mod window;

#[cfg(test)]
mod tests;

pub use builder::EngineBuilder;
pub(crate) use builder::{Cadence, Reporting, Running};
pub(crate) use gate::{Gate, Refusal, Tolerance};
pub(crate) use live_graph::{Clock, LiveGraph, Rules};
pub(crate) use reporter::Named;
pub(crate) use verify::verify;

use self::plan::{Boundaries, Cause, Plan, Show};
use crate::model::answer::Goal;
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::MAX_LABEL_BYTES;
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::time::{Time, TimeUnit};
use crate::model::update::{Batch, Change, OwnedUpdate, Update};
use crate::solver::Solver;

/// Boundaries have no other limit, since one update can pass any number of them.
const MOST_PLANNED_LOOKS: usize = 1 << 18;

/// Takes each report, in order.
pub(crate) type OnReport<'a> = &'a mut dyn FnMut(&Report);

/// Keeps the ranking, the group and tracked scores of a changing graph exact.
///
/// A report depends only on the graph that it describes, so batching never changes one.
/// Large batches are much faster than single updates.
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
}

impl Engine {
    /// Starts to set up an engine.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// Reports the state that a run starts from, unless only the final state is wanted.
    ///
    /// # Errors
    /// Verification is on and fails.
    pub fn start(&mut self, mut on_report: impl FnMut(&Report)) -> Result<()> {
        self.plan.keep_no_looks();
        if self.emit == Emit::Final {
            self.plan.look(&self.live, Cause::Opening, Show::Never);
            return Ok(());
        }
        self.plan.look(&self.live, Cause::Opening, Show::Always);
        // A run that starts between two looks cannot tell what the earlier one showed.
        self.plan.show_next = self.seq() > 0 && !self.looks_after_each_update();
        self.solve(&Batch::new(), &mut on_report)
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
    /// An update whose offset has been seen is skipped.
    ///
    /// # Errors
    /// An update is late, lacks the time that a window needs, or has an empty or overlong label.
    /// Those before it have then been applied and reported. Or verification is on and fails.
    pub fn apply_batch(&mut self, batch: &Batch, mut on_report: impl FnMut(&Report)) -> Result<()> {
        let (admitted, refusal) = self.screen(batch);
        self.advance(admitted.as_ref().unwrap_or(batch), &mut on_report)?;
        refusal
    }

    /// Applies updates without searching or reporting.
    ///
    /// Later reports are the ones that would have followed [`apply_batch`](Self::apply_batch).
    ///
    /// # Errors
    /// As for [`apply_batch`](Self::apply_batch).
    pub fn skip(&mut self, batch: &Batch) -> Result<()> {
        let (admitted, refusal) = self.screen(batch);
        self.skip_admitted(admitted.as_ref().unwrap_or(batch))?;
        refusal
    }

    /// Reports the last state, unless it has just been reported. Call it at the end of the input.
    ///
    /// # Errors
    /// Verification is on and fails.
    pub fn finish(&mut self, mut on_report: impl FnMut(&Report)) -> Result<()> {
        let seq = self.seq();
        self.solve(&Batch::new(), &mut on_report)?;
        if self.last_is.is_none_or(|(last, _)| last != seq) {
            let cause = if self.plan.has_looked() { Cause::Latest } else { Cause::Opening };
            self.plan.look(&self.live, cause, Show::Never);
            self.solve(&Batch::new(), &mut on_report)?;
        }
        if self.last_is.replace((seq, true)) != Some((seq, true)) {
            on_report(&self.last);
        }
        Ok(())
    }

    /// How many updates have been applied.
    pub fn seq(&self) -> u64 {
        self.live.clock.seq
    }

    /// A copy of the present graph.
    pub fn graph(&self) -> Graph {
        self.live.to_graph()
    }

    pub(crate) fn new(mut live: LiveGraph, reporting: Reporting, running: Running) -> Self {
        let tracked = reporting.tracked.iter().map(|label| live.reserve(label));
        let goal = reporting.goal(tracked.collect());
        Self {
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
        }
    }

    pub(crate) fn live_graph(&self) -> &LiveGraph {
        &self.live
    }

    pub(crate) fn reporting(&self) -> &Reporting {
        &self.reporting
    }

    /// After [`finish`](Self::finish), the report of the last state.
    pub(crate) fn last_report(&self) -> &Report {
        &self.last
    }

    /// Reports otherwise than the settings say, without changing what is remembered.
    /// Gives what it reported until now.
    pub(crate) fn override_emit(&mut self, emit: Emit) -> Emit {
        std::mem::replace(&mut self.emit, emit)
    }

    /// Decides which further updates may be applied.
    pub(crate) fn gate(&self) -> Gate {
        Gate::new(&self.live, self.reporting.period(), self.running.tolerance)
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

    /// The next time at which a tick would expire an edge or pass a boundary.
    pub(crate) fn next_event(&mut self) -> Option<Time> {
        let boundary = self.boundaries().zip(self.live.clock.now);
        let boundary = boundary.map(|(boundaries, now)| boundaries.first_after(now));
        boundary.into_iter().chain(self.live.next_expiry()).min()
    }

    /// Applies updates that have passed the [`gate`](Self::gate).
    pub(crate) fn advance(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        let show = self.show();
        self.plan_batch(batch, show, on_report)?;
        self.settle(batch, show, on_report)
    }

    /// Applies updates as one step, with no look between them unless a cadence asks for it.
    pub(crate) fn advance_step(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        if self.reporting.every.is_some() {
            return self.advance(batch, on_report);
        }
        self.prepare_for(batch)?;
        batch.iter().for_each(|update| self.live.apply(update, &mut self.plan.script.changes));
        self.latest_update = None;
        let show = self.show();
        self.plan.consider(&self.live, Cause::Step, show);
        self.settle(batch, show, on_report)
    }

    /// [`skip`](Self::skip) for updates that have passed the [`gate`](Self::gate).
    pub(crate) fn skip_admitted(&mut self, batch: &Batch) -> Result<()> {
        self.plan_batch(batch, Show::Never, &mut |_| {})?;
        self.put_off();
        Ok(())
    }

    fn show(&self) -> Show {
        match self.emit {
            Emit::All => Show::Always,
            Emit::Changes => Show::IfChanged,
            Emit::Final => Show::Never,
        }
    }

    fn looks_after_each_update(&self) -> bool {
        matches!(self.reporting.every, None | Some(Cadence::Updates(1)))
    }

    fn boundaries(&self) -> Option<Boundaries> {
        Boundaries::new(&self.reporting, self.live.rules().unit)
    }

    /// The updates to apply, if they are not the whole batch, and the error that ends them.
    fn screen(&self, batch: &Batch) -> (Option<Batch>, Result<()>) {
        let mut gate = self.gate();
        let mut admitted: Option<Batch> = None;
        for (index, update) in batch.iter().enumerate() {
            let problem = match has_sound_labels(update).then(|| gate.pass(&update)) {
                Some(Ok(())) => {
                    admitted.iter_mut().for_each(|admitted| admitted.push(update));
                    continue;
                }
                Some(Err(Refusal::Redelivered)) => None,
                Some(Err(refusal)) => Some(refusal.to_string()),
                None => Some(format!("a label must have 1 to {MAX_LABEL_BYTES} bytes")),
            };
            admitted.get_or_insert_with(|| batch.iter().take(index).collect());
            if let Some(problem) = problem {
                let place = index + 1;
                let message = format!("update {place} of the batch is refused: {problem}");
                return (admitted, Err(Error::Invalid(message)));
            }
        }
        (admitted, Ok(()))
    }

    fn prepare_for(&mut self, batch: &Batch) -> Result<()> {
        if !self.plan.has_looked() {
            self.plan.look(&self.live, Cause::Opening, Show::Never);
        }
        self.live.ensure_room(batch.len())
    }

    fn plan_batch(&mut self, batch: &Batch, show: Show, on_report: OnReport<'_>) -> Result<()> {
        self.prepare_for(batch)?;
        let stride = match self.reporting.every {
            None => Some(1),
            Some(Cadence::Updates(stride)) => Some(stride),
            Some(Cadence::Time(_)) => None,
        };
        let boundaries = self.boundaries();
        self.plan.reserve(batch.len(), if stride == Some(1) { batch.len() } else { 0 });
        let mut next_boundary = None;
        for (index, update) in batch.iter().enumerate() {
            if let Some((boundaries, now)) = boundaries.zip(self.live.clock.now) {
                let next = next_boundary.get_or_insert_with(|| boundaries.first_after(now));
                while update.time >= Some(*next) && next.as_nanos() < i128::MAX {
                    *next = self.pass_boundary(boundaries, *next, update.time, show);
                    if self.plan.stamps.len() >= MOST_PLANNED_LOOKS {
                        self.settle(batch, show, on_report)?;
                    }
                }
            }
            self.live.apply(update, &mut self.plan.script.changes);
            if stride.is_some_and(|stride| stride == 1 || self.seq().is_multiple_of(stride)) {
                // A look that is put off outlives the batch.
                let cause =
                    if show == Show::Never { Cause::Latest } else { Cause::Update(index as u32) };
                self.plan.consider(&self.live, cause, show);
            }
        }
        if let Some(last) = batch.len().checked_sub(1) {
            self.latest_update = Some(OwnedUpdate::new(batch.get(last)));
        }
        Ok(())
    }

    /// Looks at the state just before a boundary, on the way to `goal`. Gives the next one to
    /// visit.
    fn pass_boundary(
        &mut self,
        boundaries: Boundaries,
        boundary: Time,
        goal: Option<Time>,
        show: Show,
    ) -> Time {
        self.live.expire_before(boundary, &mut self.plan.script.changes);
        self.plan.consider_boundary(&self.live, boundary, show);
        // Until the next expiry or update, all boundaries show the same graph.
        let quiet_until = match show {
            Show::Always => None,
            _ => goal.into_iter().chain(self.live.next_expiry()).min(),
        };
        boundaries.first_after(quiet_until.unwrap_or(boundary))
    }

    fn settle(&mut self, batch: &Batch, show: Show, on_report: OnReport<'_>) -> Result<()> {
        if show == Show::Never {
            self.put_off();
            return Ok(());
        }
        self.solve(batch, on_report)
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

fn has_sound_labels(update: Update<'_>) -> bool {
    let sound = |label: &str| (1..=MAX_LABEL_BYTES).contains(&label.len());
    match update.change {
        Change::Insert(u, v) | Change::Delete(u, v) => sound(u) && sound(v),
        Change::AddNode(node) | Change::RemoveNode(node) => sound(node),
        Change::Tick => true,
    }
}
