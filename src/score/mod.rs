//! Exact scores: compared as fractions, printed as the nearest double.

mod decay;
mod fraction;
mod harmonic;

pub(crate) use decay::{Decay, FixedScore, ScoreInterval};
pub(crate) use fraction::{Fraction, nearest_ratio};
pub(crate) use harmonic::Harmonic;
