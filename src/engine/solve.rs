//! Hands the engine's plan to the solver, and turns the answers into reports.

use std::sync::Arc;

use hashbrown::HashSet;

use super::plan::{Cause, Show};
use super::reporter::Named;
use super::verify::{Replica, Verifier, verify};
use super::{Engine, OnReport};
use crate::model::answer::Answer;
use crate::model::error::{Error, Result};
use crate::model::monitor::{interrupt, interruptible};
use crate::model::report::Report;
use crate::model::update::{Batch, OwnedUpdate};
use crate::solver::{Cache, Script, Solver};

/// After skipping more changes than this at once, a fresh search beats repairing the old one.
const MOST_SKIPPED_CHANGES: usize = 4096;

/// A stretch of the progress of a longer job.
#[derive(Clone, Debug)]
pub(crate) struct Progress {
    pub(crate) part: std::ops::Range<u64>,
    pub(crate) total: u64,
}

impl Engine {
    /// The ranking, group and tracked scores of the present graph.
    ///
    /// Asking does not count as a look, so it changes no other report.
    ///
    /// # Errors
    /// The work is cancelled, or verification is on and fails.
    pub fn report(&mut self) -> Result<Report> {
        self.solve(&Batch::new(), &mut |_| Ok(()))?;
        self.make_solver();
        let Self { live, goal, plan, solver, running, .. } = self;
        let mut report = Report {
            seq: live.clock.seq,
            time: live.clock.now,
            nodes: live.node_count(),
            edges: live.edge_count(),
            ..Report::default()
        };
        let presence = plan.presence_in(live);
        let expected_backlog = running.expected_backlog;
        let mut script = Script { shows_progress: true, expected_backlog, ..Script::default() };
        script.look(report.nodes, true);
        script.demands.extend(live.present_demand());
        let mut outcome = Ok(());
        let solver = solver.as_mut().expect("the solver has been made");
        let search = || {
            solver.advance(&script, &live.labels, &mut |_, answer| {
                let named = Named { answer, labels: &live.labels, goal, presence: Some(&presence) };
                named.fill(&mut report);
                if running.verify {
                    outcome = verify(
                        named,
                        live.topology.arcs(),
                        live.lengths(),
                        script.total_demand(0),
                        report.seq,
                    );
                }
            })
        };
        let searched = interruptible(search);
        plan.want_next = true;
        if searched.is_none() {
            self.solver = None;
            return Err(Error::Cancelled);
        }
        outcome.map(|()| report)
    }

    /// [`report`](Self::report), if it takes no search.
    pub(crate) fn report_if_known(&mut self) -> Option<Report> {
        let known = self.plan.stamps.is_empty() && self.plan.is_current(&self.live);
        known.then(|| self.report().ok()).flatten()
    }

    /// What the solver knows about the present graph.
    pub(crate) fn cache(&self) -> Option<Cache> {
        self.solver.as_ref().filter(|_| self.plan.script.changes.is_empty())?.cache()
    }

    /// Takes up a cache of the present graph.
    pub(crate) fn restore_cache(&mut self, cache: Cache) {
        self.make_solver().restore(cache);
    }

    fn make_solver(&mut self) -> &mut Solver {
        self.solver.get_or_insert_with(|| {
            let Replica { topology, lengths } = Replica::before(&self.live, &self.plan.script, 0);
            let monitor = Arc::clone(&self.running.monitor);
            Solver::new(topology, lengths, self.goal.clone(), self.running.budget, monitor)
        })
    }

    /// Carries out the plan, whose looks refer to the updates of `batch`.
    pub(super) fn solve(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        let mut outcome = Ok(());
        if !self.plan.stamps.is_empty() || !self.plan.script.changes.is_empty() {
            self.make_solver();
            outcome = self.report_plan(batch, on_report);
            if outcome.is_err() {
                // The solver stopped at some unknown point of the plan.
                (self.solver, self.last_is) = (None, None);
                self.plan.silence();
                self.put_off();
                return outcome;
            }
            self.plan.clear();
        }
        if self.live.release_departed(|_| false) && !self.plan.is_current(&self.live) {
            // An id of the last look may mean another node at the next.
            self.plan.want_next = true;
        }
        outcome
    }

    fn report_plan(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        let (emit, passes_minor) = (self.emit, self.passes_minor);
        let Self { live, goal, plan, solver, running, last, last_is, latest_update, .. } = self;
        let looks = plan.stamps.len() as u64;
        // A last report takes two looks, of which the first is nearly all the work.
        plan.script.shows_progress = looks <= 2 && self.progress.is_none();
        plan.script.expected_backlog = running.expected_backlog;
        let mut verifier = Verifier::new(live, &plan.script);
        let progress = self
            .progress
            .clone()
            .or((looks > 2).then_some(Progress { part: 0..looks, total: looks }));
        self.last_before_finish.take_if(|_| looks > 0);
        let mut outcome = Ok(());
        let solver = solver.as_mut().expect("the solver has been made");
        let mut on_answer = |index: usize, answer: &Answer| {
            if let Some(Progress { part, total }) = &progress {
                running.monitor.progress(
                    part.start + part.end.saturating_sub(part.start) * index as u64 / looks,
                    *total,
                );
            }
            let (look, stamp) = (plan.script.looks[index], &plan.stamps[index]);
            let presence = stamp.presence.as_deref();
            let named = Named { answer, labels: &live.labels, goal, presence };
            if outcome.is_err() || stamp.show == Show::IfChanged && !named.differs_from(last) {
                return;
            }
            if running.verify {
                outcome = verifier.check(named, index, stamp.seq);
            }
            last.is_minor = stamp.show == Show::IfChanged && !named.is_news(emit, last);
            (last.seq, last.time) = (stamp.seq, stamp.time());
            (last.nodes, last.edges) = (look.nodes, stamp.edges);
            last.turnover = (stamp.cause != Cause::Opening).then(|| named.turnover(&last.top));
            last.update = match stamp.cause {
                Cause::Update(index) => Some(OwnedUpdate::new(batch.get(index as usize))),
                Cause::Latest => latest_update.clone(),
                Cause::Opening | Cause::Step | Cause::Boundary => None,
            };
            named.fill(last);
            let shown = stamp.show != Show::Never && !last.is_minor;
            *last_is = (stamp.cause != Cause::Boundary).then_some((stamp.seq, shown));
            if (shown || passes_minor && last.is_minor) && outcome.is_ok() {
                outcome = on_report(last);
            }
            if outcome.is_err() {
                interrupt();
            }
        };
        let searched = interruptible(|| {
            running.monitor.checkpoint();
            solver.advance(&plan.script, &live.labels, &mut on_answer);
        });
        outcome.and(searched.ok_or(Error::Cancelled))
    }

    /// Drops all of the plan that no later report depends on, without searching.
    ///
    /// The last look may yet be reported, and its turnover compares with the look before it.
    pub(super) fn put_off(&mut self) {
        if self.plan.stamps.len() <= 2 {
            return;
        }
        let skipped = self.plan.keep_last_looks(2);
        self.solver.take_if(|solver| {
            let follow = || solver.advance(&skipped, &self.live.labels, &mut |_, _| {});
            skipped.changes.len() > MOST_SKIPPED_CHANGES || interruptible(follow).is_none()
        });
        let changes = self.plan.script.changes.iter();
        let needed: HashSet<_> = changes.flat_map(|edge| [edge.source, edge.target]).collect();
        self.live.release_departed(|id| needed.contains(&id));
        self.plan.want_next = true;
    }
}
