//! `nearmost extremes`.

use serde_json::{Map, Value};

use super::number::Number;
use crate::cli::Context;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::measure::{Extreme, ExtremesOptions, Strategy, extremes};
use crate::model::error::Result;
use crate::model::settings::Direction;
use crate::output::{stdout, write_record};
use crate::search::Device;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Find just this, and stop as soon as it is certain
    #[arg(long, value_enum, value_name = "ANSWER")]
    only: Option<Extreme>,
    /// Also count the nodes of each eccentricity
    #[arg(long)]
    distribution: bool,
    /// Estimate the distribution between its two ends from this share of the nodes
    #[arg(long, value_name = "Q")]
    sample_rate: Option<f64>,
    /// The seed of the sample
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// Which node is searched next; the answer is the same
    #[arg(long, value_enum, default_value_t)]
    strategy: Strategy,
    /// Measure distances from each node, or to it
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    /// Where complete searches in hops run; the answer is the same
    #[arg(long, value_enum, default_value_t)]
    device: Device,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diameter: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    center: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    periphery: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distribution: Option<Map<String, Value>>,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let mut options = ExtremesOptions::new()
            .distribution(self.distribution)
            .strategy(self.strategy)
            .direction(self.direction)
            .device(self.device)
            .seed(self.seed);
        self.device.open_ahead();
        if let Some(extreme) = self.only {
            options = options.only(extreme);
        }
        if let Some(rate) = self.sample_rate {
            options = options.sample_rate(rate);
        }
        let found = extremes(self.graph.load(context)?, &options, context.monitor())?;
        context.clear_progress();
        let number = |distance| Number::new(distance, self.output.style());
        let record = Record {
            radius: found.decimal_radius().map(number),
            diameter: found.decimal_diameter().map(number),
            center: found.center(),
            periphery: found.periphery(),
            distribution: found.decimal_distribution().map(|counts| {
                counts.iter().map(|(at, &count)| (at.to_string(), count.into())).collect()
            }),
        };
        write_record(stdout(), self.output.style(), &record)
    }
}
