//! Exact scores: compared as fractions, printed as the nearest double.

mod decay;
mod estimate;
mod fraction;
mod gain;
mod harmonic;
mod scoring;
mod terms;
mod totals;

pub(crate) use decay::{Decay, FixedScore, ScoreInterval};
pub(crate) use estimate::{Estimate, rounded};
pub(crate) use fraction::{Fraction, nearest_ratio};
pub(crate) use gain::{Cutoff, DOWN, Falloff, Gain, SLACK, UP};
pub(crate) use harmonic::Harmonic;
pub(crate) use scoring::{Criterion, Scoring};
pub(crate) use terms::Terms;
pub(crate) use totals::{Farness, Totals};
