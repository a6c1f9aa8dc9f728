//! The flags that say what weights mean.

use crate::model::decimal::Decimal;
use crate::model::weights::{Repeats, WeightIs, Weights};

#[derive(clap::Args)]
#[command(next_help_heading = "Weights")]
pub(in crate::cli) struct WeightingArgs {
    /// What a weight says about its edge; turns weights on [default: length]
    #[arg(long, value_name = "MEANING")]
    weight_is: Option<WeightIs>,

    /// What a second insertion of a present edge does [default: last; best in a plain edge list]
    #[arg(long, value_name = "RULE")]
    repeats: Option<Repeats>,

    /// Raise any shorter length, 0 included, to X
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    min_length: Option<Decimal>,

    /// Round lengths to N decimal places, at most 12 [default: 9]
    #[arg(long, value_name = "N")]
    decimals: Option<u8>,
}

impl WeightingArgs {
    /// `None` if none of the flags was given.
    pub(in crate::cli) fn weights(&self) -> Option<Weights> {
        let Self { weight_is, repeats, min_length, decimals } = *self;
        let weights = Weights { weight_is, repeats, min_length, decimals, is_passive: false };
        (weights != Weights::new())
            .then_some(Weights { is_passive: weight_is.is_none(), ..weights })
    }
}
