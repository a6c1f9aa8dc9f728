//! Applies admitted updates to the live graph, and plans the looks between them.

use super::plan::{Cause, Show};
use super::{Boundaries, Cadence, Engine, OnReport};
use crate::model::error::Result;
use crate::model::settings::Emit;
use crate::model::time::Time;
use crate::model::update::{Batch, OwnedUpdate};

/// Boundaries have no other limit, since one update can pass any number of them.
const MOST_PLANNED_LOOKS: usize = 1 << 18;

impl Engine {
    /// The next time at which a tick would expire an edge or pass a boundary.
    pub(crate) fn next_event(&mut self) -> Option<Time> {
        let boundary = self.boundaries().zip(self.live.clock.now);
        let boundary = boundary.map(|(boundaries, now)| boundaries.first_after(now));
        boundary.into_iter().chain(self.live.next_expiry()).min()
    }

    /// Applies updates that have been admitted: all of them, even if reporting stops early.
    pub(crate) fn advance(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        self.plan_batch(batch, self.show(), on_report)
    }

    /// Applies updates as one step, with no look between them unless a cadence asks for it.
    pub(crate) fn advance_step(&mut self, batch: &Batch, on_report: OnReport<'_>) -> Result<()> {
        if self.reporting.every.is_some() {
            return self.advance(batch, on_report);
        }
        self.prepare_for(batch)?;
        batch.iter().for_each(|update| self.live.apply(update, &mut self.plan.script));
        self.latest_update = None;
        let show = self.show();
        self.plan.consider(&self.live, Cause::Step, show);
        self.settle(batch, show, on_report)
    }

    /// [`skip`](Self::skip) for updates that have been admitted.
    pub(crate) fn skip_admitted(&mut self, batch: &Batch) -> Result<()> {
        self.plan_batch(batch, Show::Never, &mut |_| Ok(()))
    }

    fn show(&self) -> Show {
        match self.emit {
            Emit::All => Show::Always,
            Emit::Changes | Emit::Leader | Emit::Members => Show::IfChanged,
            Emit::Final => Show::Never,
        }
    }

    fn boundaries(&self) -> Option<Boundaries> {
        Boundaries::new(self.reporting.every, self.reporting.origin, self.live.rules())
    }

    fn prepare_for(&mut self, batch: &Batch) -> Result<()> {
        if !self.plan.has_looked() {
            self.plan.look(&self.live, Cause::Opening, Show::Never);
        }
        self.live.ensure_room(batch.len())
    }

    fn plan_batch(&mut self, batch: &Batch, mut show: Show, on_report: OnReport<'_>) -> Result<()> {
        self.prepare_for(batch)?;
        let stride = match self.reporting.every {
            None => Some(1),
            Some(Cadence::Updates(stride)) => Some(stride),
            Some(Cadence::Time(_)) => None,
        };
        let boundaries = self.boundaries();
        self.plan.reserve(batch.len(), if stride == Some(1) { batch.len() } else { 0 });
        let (mut next_boundary, mut outcome) = (None, Ok(()));
        for (index, update) in batch.iter().enumerate() {
            if let Some((boundaries, now)) = boundaries.zip(self.live.clock.now) {
                let next = next_boundary.get_or_insert_with(|| boundaries.first_after(now));
                while Boundaries::is_reached(*next, update.time) {
                    *next = self.pass_boundary(boundaries, *next, update.time, show);
                    if self.plan.stamps.len() >= MOST_PLANNED_LOOKS
                        && let Err(error) = self.settle(batch, show, on_report)
                    {
                        (show, outcome) = (Show::Never, Err(error));
                    }
                }
            }
            self.live.apply(update, &mut self.plan.script);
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
        outcome.and(self.settle(batch, show, on_report))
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
        self.live.expire_before(boundary, &mut self.plan.script);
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
