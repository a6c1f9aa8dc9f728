//! What is reported and when, as a caller chooses it and as a state remembers it.

use crate::model::counted::Counted;
use crate::model::settings::{Centrality, Direction, Emit, Objective};
use crate::model::time::Moment;

/// Which states are looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cadence {
    /// Those whose `seq` is a multiple of this.
    Updates(u64),
    /// Those just before each boundary, this many nanoseconds apart.
    Time(i128),
}

/// All of it may change between two runs on one state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reporting {
    pub(crate) top: usize,
    pub(crate) group: usize,
    pub(crate) measure: Centrality,
    pub(crate) objective: Objective,
    pub(crate) direction: Direction,
    pub(crate) normalize: bool,
    pub(crate) counted: Counted,
    pub(crate) tracked: Vec<String>,
    /// `None` leaves it to the cadence.
    pub(crate) emit: Option<Emit>,
    /// `None` looks after each update, or after each whole step.
    pub(crate) every: Option<Cadence>,
    pub(crate) origin: Option<Moment>,
}

impl Default for Reporting {
    fn default() -> Self {
        Self {
            top: 10,
            group: 0,
            measure: Centrality::default(),
            objective: Objective::default(),
            direction: Direction::default(),
            normalize: false,
            counted: Counted::default(),
            tracked: Vec::new(),
            emit: None,
            every: None,
            origin: None,
        }
    }
}

impl Reporting {
    pub(crate) fn emit(&self) -> Emit {
        self.emit.unwrap_or(if self.every.is_some() { Emit::All } else { Emit::Changes })
    }

    /// The time between boundaries, in nanoseconds.
    pub(crate) fn period(&self) -> Option<i128> {
        match self.every {
            Some(Cadence::Time(period)) => Some(period),
            _ => None,
        }
    }

    pub(crate) fn looks_after_each_update(&self) -> bool {
        matches!(self.every, None | Some(Cadence::Updates(1)))
    }

    /// Whether any score that is reported sums 1/distance.
    pub(crate) fn is_harmonic(&self) -> bool {
        let scores_nodes = self.top > 0 || !self.tracked.is_empty();
        scores_nodes && self.measure == Centrality::Harmonic
            || self.group > 0 && self.objective == Objective::Harmonic
    }
}

/// The parts of a [`Reporting`] that a caller has given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub(crate) top: Option<usize>,
    pub(crate) group: Option<usize>,
    pub(crate) measure: Option<Centrality>,
    pub(crate) objective: Option<Objective>,
    pub(crate) direction: Option<Direction>,
    pub(crate) normalize: Option<bool>,
    pub(crate) counted: Counted,
    pub(crate) tracked: Option<Vec<String>>,
    pub(crate) emit: Option<Emit>,
    pub(crate) every: Option<Cadence>,
    pub(crate) origin: Option<Moment>,
}

impl Choices {
    /// Puts them in place of defaults or remembered settings.
    pub(crate) fn over(&self, earlier: &Reporting) -> Reporting {
        Reporting {
            top: self.top.unwrap_or(earlier.top),
            group: self.group.unwrap_or(earlier.group),
            measure: self.measure.unwrap_or(earlier.measure),
            objective: self.objective.unwrap_or(earlier.objective),
            direction: self.direction.unwrap_or(earlier.direction),
            normalize: self.normalize.unwrap_or(earlier.normalize),
            counted: self.counted.or(&earlier.counted),
            tracked: self.tracked.as_ref().unwrap_or(&earlier.tracked).clone(),
            emit: self.emit.or(earlier.emit),
            every: self.every.or(earlier.every),
            origin: self.origin.or(earlier.origin),
        }
    }
}
