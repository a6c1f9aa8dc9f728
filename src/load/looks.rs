//! Shows a log's graph at each boundary, or after every so many updates, as it is loaded.

use crate::engine::{Boundaries, Cadence, LiveGraph};
use crate::model::diagnostic::{Kind, note, setting};
use crate::model::error::Result;
use crate::model::time::{Moment, Time};
use crate::model::update::Update;
use crate::solver::Script;

/// Takes the graph, and the boundary that it stands before if there is one.
type OnLook<'a> = &'a mut dyn FnMut(&LiveGraph, Option<Time>) -> Result<()>;

pub(crate) struct Looks<'a> {
    pub(super) every: Cadence,
    origin: Option<Moment>,
    on_look: OnLook<'a>,
    next: Option<(Boundaries, Time)>,
    /// The `seq` of the last look.
    shown: u64,
}

impl<'a> Looks<'a> {
    pub(crate) fn new(every: Cadence, origin: Option<Moment>, on_look: OnLook<'a>) -> Self {
        Self { every, origin, on_look, next: None, shown: 0 }
    }

    pub(super) fn apply(
        &mut self,
        update: Update<'_>,
        live: &mut LiveGraph,
        script: &mut Script,
    ) -> Result<()> {
        self.pass_boundaries(live, update.time, script)?;
        live.apply(update, script);
        match self.every {
            Cadence::Updates(count) if live.clock.seq.is_multiple_of(count) => {
                self.look(live, None)
            }
            _ => Ok(()),
        }
    }

    /// Passes the boundaries up to `end`, and tells of any updates that no look has shown.
    pub(super) fn finish(mut self, live: &mut LiveGraph, end: Option<Time>) -> Result<()> {
        self.pass_boundaries(live, end, &mut Script::default())?;
        let (left, every) = (live.clock.seq - self.shown, setting("every"));
        match self.next {
            _ if left == 0 => {}
            Some((_, next)) => {
                let date = live.rules().zone.format(next).unwrap_or_else(|| next.to_string());
                note!(
                    Kind::Ignored,
                    "the last period is not over, so its {left} updates are in no row; ",
                    setting("before").to(date),
                    " ends it"
                );
            }
            None if self.every.period().is_some() => {
                note!(Kind::Ignored, "no update had a time, so ", every, " reached no boundary");
            }
            None => note!(
                Kind::Ignored,
                "the last {left} updates are fewer than ",
                every,
                ", so they are in no row"
            ),
        }
        Ok(())
    }

    fn pass_boundaries(
        &mut self,
        live: &mut LiveGraph,
        time: Option<Time>,
        script: &mut Script,
    ) -> Result<()> {
        if self.next.is_none()
            && let Some(now) = live.clock.now
        {
            let boundaries = Boundaries::new(Some(self.every), self.origin, live.rules());
            self.next = boundaries.map(|boundaries| (boundaries, boundaries.first_after(now)));
        }
        while let Some((boundaries, next)) =
            self.next.filter(|it| Boundaries::is_reached(it.1, time))
        {
            live.expire_before(next, script);
            self.look(live, Some(next))?;
            self.next = Some((boundaries, boundaries.first_after(next)));
        }
        Ok(())
    }

    fn look(&mut self, live: &LiveGraph, boundary: Option<Time>) -> Result<()> {
        self.shown = live.clock.seq;
        (self.on_look)(live, boundary)
    }
}
