//! What the scores of a run mean, in words.

use crate::engine::{Boundaries, Cadence, Engine, Reporting, Rules};
use crate::model::settings::{Centrality, Direction};
use crate::model::time::{NANOS_PER_SECOND, Span};
use crate::model::weights::WeightIs;
use crate::output::text::grouped;

#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub(super) rules: Rules,
    reporting: Reporting,
}

impl Settings {
    pub(super) fn of(engine: &Engine) -> Self {
        Self { rules: engine.live_graph().rules(), reporting: engine.reporting().clone() }
    }

    pub(super) fn boundaries(&self) -> Option<Boundaries> {
        Boundaries::new(self.reporting.every, self.reporting.origin, self.rules)
    }

    pub(super) fn measure(&self) -> &'static str {
        match (self.reporting.measure, self.reporting.normalize) {
            (Centrality::Harmonic, false) => "Harmonic closeness",
            (Centrality::Harmonic, true) => "Harmonic closeness, normalised",
            (Centrality::Closeness, _) => "Closeness",
            (Centrality::Reach, _) => "Reach",
        }
    }

    /// A name and a value for each setting that a reader needs.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let Self { rules, reporting } = self;
        let window = rules.window.map_or("none, so edges accumulate".into(), as_typed);
        let period = match reporting.every {
            None | Some(Cadence::Updates(1)) => "each update".into(),
            Some(Cadence::Updates(count)) => format!("{} updates", grouped(count)),
            Some(Cadence::Time(period)) => as_typed(period),
        };
        let weights = match rules.weighting.map(|it| it.weight_is) {
            None => "none, so distances count hops",
            Some(WeightIs::Length) => "lengths",
            Some(WeightIs::Strength) => "strengths; an edge's length is 1/weight",
            Some(WeightIs::Count) => "repeats; an edge's length is 1/count",
        };
        let direction = match reporting.direction {
            Direction::Out => "from each node",
            Direction::In => "towards each node",
        };
        let counted = &reporting.counted;
        let facts = [
            ("Measure", Some(self.measure().to_lowercase())),
            ("Window", Some(window)),
            ("Period", Some(period)),
            ("Weights", Some(weights.into())),
            ("Direction", rules.is_directed().then(|| direction.into())),
            ("Cutoff", counted.cutoff.map(|cutoff| cutoff.to_string())),
            ("Candidates", counted.candidates.as_ref().map(|all| grouped(all.len() as u64))),
            ("Targets", counted.targets.as_ref().map(|all| grouped(all.len() as u64))),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

/// In the largest unit that divides it.
fn as_typed(span: Span) -> String {
    let Span::Nanos(nanos) = span else { return span.to_string() };
    let units = [(86_400, "d"), (3600, "h"), (60, "min")]
        .map(|(size, name)| (size * NANOS_PER_SECOND, name));
    let unit = units.into_iter().find(|(size, _)| nanos % size == 0);
    unit.map_or_else(|| span.to_string(), |(size, name)| format!("{}{name}", nanos / size))
}
