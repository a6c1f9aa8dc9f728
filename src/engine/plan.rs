//! Chooses the states to look at, and writes them down as a script for the solver.

use super::live_graph::LiveGraph;
use super::reporter::Presence;
use crate::model::labels::NodeId;
use crate::model::time::Time;
use crate::solver::Script;

/// Why a state is looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    /// A run starts from it.
    Opening,
    /// The update at this place in the batch led to it.
    Update(u32),
    /// The most recent update led to it.
    Latest,
    /// A whole step led to it.
    Step,
    /// The clock is about to pass a boundary.
    Boundary,
}

/// Whether a state that is looked at is reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Show {
    Never,
    IfChanged,
    Always,
}

/// What a report says of a look besides its answer. There is one for each update, so it is kept
/// small.
#[derive(Clone, Debug)]
pub(super) struct Stamp {
    pub(super) seq: u64,
    time: Time,
    is_timed: bool,
    pub(super) edges: u64,
    pub(super) presence: Presence,
    pub(super) cause: Cause,
    pub(super) show: Show,
}

impl Stamp {
    /// The clock, or the boundary.
    pub(super) fn time(&self) -> Option<Time> {
        self.is_timed.then_some(self.time)
    }
}

/// Changes and looks that the live graph has made and the solver has not yet seen.
#[derive(Debug, Default)]
pub(super) struct Plan {
    pub(super) script: Script,
    /// One for each look of the script.
    pub(super) stamps: Vec<Stamp>,
    /// The solver must answer the next look even if it sees no change, since its last answer
    /// may not be the last one reported.
    pub(super) want_next: bool,
    /// The next look is reported even if it shows no change.
    pub(super) show_next: bool,
    tracked: Vec<NodeId>,
    presence: Presence,
    /// The live graph's revision at the last look; `None` before the first.
    looked_at: Option<u64>,
}

impl Plan {
    pub(super) fn new(tracked: Vec<NodeId>) -> Self {
        Self { tracked, ..Self::default() }
    }

    pub(super) fn has_looked(&self) -> bool {
        self.looked_at.is_some()
    }

    /// Supposes a look at some other graph, which the solver has not seen.
    pub(super) fn follow_unknown_look(&mut self) {
        (self.looked_at, self.want_next) = (Some(u64::MAX), true);
    }

    /// Reports none of the looks, which can then outlive their batch.
    pub(super) fn silence(&mut self) {
        for stamp in &mut self.stamps {
            stamp.show = Show::Never;
            if let Cause::Update(_) = stamp.cause {
                stamp.cause = Cause::Latest;
            }
        }
        self.script.looks.iter_mut().for_each(|look| look.wanted = true);
    }

    /// Whether the graph is still the one last looked at.
    pub(super) fn is_current(&self, live: &LiveGraph) -> bool {
        self.looked_at == Some(live.revision())
    }

    /// Growing by steps would copy a long batch's plan several times.
    pub(super) fn reserve(&mut self, changes: usize, looks: usize) {
        self.script.changes.reserve(changes);
        self.script.looks.reserve(looks);
        self.stamps.reserve(looks);
    }

    /// [`consider`](Self::consider) for the state just before a boundary.
    pub(super) fn consider_boundary(&mut self, live: &LiveGraph, boundary: Time, show: Show) {
        let before = self.stamps.len();
        self.consider(live, Cause::Boundary, show);
        self.stamps[before..].iter_mut().for_each(|stamp| stamp.time = boundary);
    }

    /// Looks at the live graph's state, unless that could show nothing new.
    #[inline]
    pub(super) fn consider(&mut self, live: &LiveGraph, cause: Cause, mut show: Show) {
        if show == Show::IfChanged && std::mem::take(&mut self.show_next) {
            show = Show::Always;
        }
        if show == Show::Always || !self.is_current(live) {
            self.look(live, cause, show);
        }
    }

    #[inline]
    pub(super) fn look(&mut self, live: &LiveGraph, cause: Cause, show: Show) {
        let mut wanted = std::mem::take(&mut self.want_next) || show != Show::IfChanged;
        if !self.tracked.is_empty() {
            // To the solver, an absent node and an isolated one both score 0.
            let present = self.tracked.iter().map(|&id| live.is_present(id));
            if self.presence.as_ref().is_none_or(|was| !present.clone().eq(was.iter().copied())) {
                self.presence = Some(present.collect());
                wanted = true;
            }
        }
        self.looked_at = Some(live.revision());
        self.script.look(live.node_count(), wanted);
        self.script.demands.extend(live.present_demand());
        self.stamps.push(Stamp {
            seq: live.clock.seq,
            time: live.clock.now.unwrap_or(Time::from_nanos(0)),
            is_timed: live.clock.now.is_some(),
            edges: live.edge_count(),
            presence: self.presence.clone(),
            cause,
            show,
        });
    }

    /// Forgets all looks but the last `count`, and takes out the changes that precede those.
    pub(super) fn keep_last_looks(&mut self, count: usize) -> Script {
        let dropped = self.stamps.len().saturating_sub(count);
        self.stamps.drain(..dropped);
        self.script.looks.drain(..dropped);
        self.script.demands.drain(..dropped.min(self.script.demands.len()));
        let cut = self.script.looks.first().map_or(self.script.changes.len(), |look| look.after);
        self.script.looks.iter_mut().for_each(|look| look.after -= cut);
        let lengths = self.script.lengths.drain(..cut.min(self.script.lengths.len())).collect();
        Script { changes: self.script.changes.drain(..cut).collect(), lengths, ..Script::default() }
    }

    pub(super) fn keep_no_looks(&mut self) {
        self.script.looks.clear();
        self.script.demands.clear();
        self.stamps.clear();
    }

    /// Whether each tracked node is in the live graph.
    pub(super) fn presence_in(&self, live: &LiveGraph) -> Vec<bool> {
        self.tracked.iter().map(|&id| live.is_present(id)).collect()
    }

    pub(super) fn clear(&mut self) {
        self.script.clear();
        self.stamps.clear();
    }
}
