//! Which scores to compute, and how.

use crate::measure::require_hops;
use crate::model::answer::Goal;
use crate::model::counted::Counted;
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, Lengths};
use crate::model::settings::Direction;
use crate::search::Device;

/// A score that follows from a node's distances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Measure {
    /// The sum of 1/distance to the other nodes
    #[default]
    Harmonic,
    /// (r/(n-1))·(r/f), for r other nodes reached at total distance f
    Closeness,
    /// The distance to the farthest node; the smallest is the most central
    Eccentricity,
    /// The number of nodes reached, or their demand, with the node itself
    Reach,
}

#[derive(Clone, Copy, Debug)]
enum Sampling {
    Count(usize),
    Epsilon(f64),
}

/// The settings of [`scores`](super::scores). By default every node gets its exact score.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ScoreOptions {
    pub(crate) measure: Measure,
    pub(crate) direction: Direction,
    pub(crate) counted: Counted,
    /// Whether a warning is an error.
    pub(crate) strict: bool,
    pub(crate) normalize: bool,
    pub(crate) nodes: Option<Vec<String>>,
    sampling: Option<Sampling>,
    pub(super) seed: u64,
    pub(super) device: Device,
}

impl ScoreOptions {
    /// Exact scores of this measure.
    pub fn new(measure: Measure) -> Self {
        Self { measure, ..Self::default() }
    }

    /// Which way distances run in a directed graph.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Treats nodes further away than `distance` as unreachable: in hops, or in the unit of the
    /// lengths. [`counted`](Self::counted) takes any decimal.
    pub fn cutoff(self, distance: u32) -> Self {
        Self { counted: self.counted.cutoff(u64::from(distance).into()), ..self }
    }

    /// Sets a cutoff, the only nodes to score, or the only nodes that count when reached. A listed
    /// node that the graph lacks gets a warning.
    pub fn counted(self, counted: Counted) -> Self {
        Self { counted: counted.or(&self.counted), ..self }
    }

    /// Divides harmonic scores by the number of other nodes, or by their demand.
    pub fn normalize(self, normalize: bool) -> Self {
        Self { normalize, ..self }
    }

    /// Scores only these nodes. Distances still run through the whole graph.
    pub fn nodes(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { nodes: Some(labels.into_iter().map(Into::into).collect()), ..self }
    }

    /// Estimates every score from the distances to `count` random nodes, at least 2. That needs
    /// a graph without weights, and no targets.
    pub fn samples(self, count: usize) -> Self {
        Self { sampling: Some(Sampling::Count(count)), ..self }
    }

    /// Samples 1 + ln(2n)/ε² nodes.
    ///
    /// With probability at least 1 − 1/n, every harmonic score or reach is then within ε·(n−1) of the
    /// truth. For closeness, so is each r, and each f is within that times the greatest distance.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { sampling: Some(Sampling::Epsilon(epsilon)), ..self }
    }

    /// Where the searches run. A GPU serves exact scores without weights or targets.
    pub fn device(self, device: Device) -> Self {
        Self { device, ..self }
    }

    /// Makes an error of each warning.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// The seed of the sample.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let sample = self.sampling.map(|_| "a sample".into());
        self.device.check(
            sample.or(self.counted.targets.as_ref().map(|_| message!(setting("targets")))),
        )?;
        let eccentricity = self.measure == Measure::Eccentricity;
        let problem = match self.sampling {
            Some(_) if eccentricity => message!(
                "a sample cannot tell how far a node's farthest is; leave out ",
                setting("samples"),
                " and ",
                setting("epsilon"),
                ", or see `extremes ",
                setting("sample_rate"),
                "`"
            ),
            Some(Sampling::Count(..2)) => message!(
                setting("samples"),
                " must be at least 2, since a node is no sample of its own distances"
            ),
            Some(Sampling::Epsilon(epsilon)) if !(epsilon > 0.0 && epsilon <= 1.0) => {
                message!(setting("epsilon"), " must be above 0 and at most 1")
            }
            Some(_) if self.counted.targets.is_some() => message!(
                "a sample stands for all nodes; leave out ",
                setting("targets"),
                ", or score them exactly"
            ),
            _ if eccentricity && self.counted.cutoff.is_some() => {
                message!("eccentricity needs complete searches; leave out ", setting("cutoff"))
            }
            _ if self.normalize && self.measure != Measure::Harmonic => message!(
                setting("normalize"),
                " divides harmonic scores only; leave it out for this measure"
            ),
            _ => return Ok(()),
        };
        Err(Kind::BadSetting.error(problem))
    }

    /// The cutoff and the lists in the graph's terms, if the options fit it.
    pub(super) fn goal(&self, graph: &Graph) -> Result<Goal> {
        self.check()?;
        self.device.check(graph.lengths().map(|_| "weights".into()))?;
        if let Some(sampling) = self.sampling {
            let is_count = matches!(sampling, Sampling::Count(_));
            require_hops(graph, if is_count { setting("samples") } else { setting("epsilon") })?;
        }
        let goal = Goal { normalize: self.normalize, direction: self.direction, ..Goal::default() };
        let find = |label: &str| graph.labels.find(label);
        let goal = self.counted.narrow(goal, graph.lengths().map(Lengths::decimals), find)?;
        self.counted.warn_of_absent(
            |label| find(label).is_some(),
            || graph.nodes(),
            self.strict,
        )?;
        let weights = graph.weights.as_ref().filter(|_| self.measure == Measure::Harmonic);
        weights.map_or(Ok(()), |weights| weights.warn_if_raised(self.strict))?;
        Ok(goal)
    }

    pub(super) fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    /// The cutoff for a graph without weights.
    pub(super) fn cutoff_in_hops(&self) -> Option<u32> {
        self.counted.cutoff?.whole_units(0)?.try_into().ok()
    }

    /// The size of the sample, or `None` where exact scores take no more searches.
    pub(crate) fn samples_in(&self, graph: &Graph) -> Option<usize> {
        let count = match self.sampling? {
            Sampling::Count(count) => count,
            Sampling::Epsilon(epsilon) => (1.0 + spread(graph) / epsilon.powi(2)).ceil() as usize,
        };
        let listed = [self.nodes.as_deref(), self.counted.candidates.as_deref()];
        let scored =
            listed.into_iter().flatten().map(<[_]>::len).fold(graph.node_count(), usize::min);
        (count < scored).then_some(count)
    }

    /// The ε that the sample guarantees, if one is taken.
    pub(crate) fn epsilon_in(&self, graph: &Graph) -> Option<f64> {
        self.samples_in(graph).map(|count| (spread(graph) / (count - 1) as f64).sqrt())
    }

    /// Tells what the sample guarantees, if one was asked for.
    pub(super) fn note_sample(&self, graph: &Graph) {
        let Some((count, epsilon)) = self.samples_in(graph).zip(self.epsilon_in(graph)) else {
            if self.sampling.is_some() {
                note!(
                    Kind::Ignored,
                    "the scores are exact: that takes no more searches than the sample"
                );
            }
            return;
        };
        let (nodes, share) = (graph.node_count(), (epsilon * 1e4).ceil() / 1e4);
        let guarantee = match self.measure {
            Measure::Harmonic if self.normalize => format!("every score is within {share}"),
            Measure::Harmonic | Measure::Reach => {
                format!("every score is within {}", (epsilon * nodes as f64).ceil())
            }
            _ => format!(
                "every node's share of the others reached is within {share}, and its total \
                 distance over n-1 within {share} times the greatest distance,"
            ),
        };
        note!(
            Kind::Estimate,
            "estimated from {count} sampled nodes: with probability at least 1 - 1/{nodes}, \
             {guarantee} of the truth"
        );
    }

    pub(super) fn divisor(&self, nodes: usize) -> u64 {
        if self.normalize { nodes.saturating_sub(1) as u64 } else { 1 }
    }
}

/// The kε² at which Hoeffding's 2·exp(−2kε²), over two sums for each of n nodes, comes to 1/n.
fn spread(graph: &Graph) -> f64 {
    (2.0 * graph.node_count() as f64).ln()
}
