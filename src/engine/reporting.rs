//! What is reported and when, as a caller chooses it and as a state remembers it.

use crate::model::counted::Counted;
use crate::model::diagnostic::{Kind, note, setting};
use crate::model::settings::{Centrality, Direction, Emit, Objective};
use crate::model::time::{Moment, Span};

/// Which states are looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cadence {
    /// Those whose `seq` is a multiple of this.
    Updates(u64),
    /// Those just before each boundary, this far apart. The span has a unit.
    Time(Span),
}

impl Cadence {
    pub(crate) fn period(self) -> Option<Span> {
        if let Self::Time(period) = self { Some(period) } else { None }
    }

    /// For months, as short as they can be.
    pub(crate) fn period_nanos(self) -> Option<i128> {
        self.period().map(|period| period.nanos(Default::default()))
    }

    pub(crate) fn is_sound(self) -> bool {
        self != Self::Updates(0) && self.period().is_none_or(|it| it.has_unit() && it.is_positive())
    }

    /// Tells what boundaries show where no edge expires.
    pub(crate) fn note_if_accumulating(self, window: Option<Span>) {
        if self.period().is_some() && window.is_none() {
            note!(
                Kind::Status,
                "periods accumulate: each look shows all edges so far; ",
                setting("window"),
                " as long as ",
                setting("every"),
                " shows each period alone"
            );
        }
    }
}

impl std::fmt::Display for Cadence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Updates(count) => count.fmt(f),
            Self::Time(period) => period.fmt(f),
        }
    }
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

    /// The least time between boundaries.
    pub(crate) fn period_nanos(&self) -> Option<i128> {
        self.every?.period_nanos()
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
