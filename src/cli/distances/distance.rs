//! `nearmost distance`.

use super::number::Number;
use super::pairs::PairArgs;
use crate::cli::Context;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::measure::{LandmarkOptions, Landmarks, PathFinder, Processing, Selection, Shortening};
use crate::model::error::Result;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::output::{RowWriter, stdout};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Also print the nodes of a path of that length
    #[arg(long = "path", id = "with_path")]
    with_path: bool,
    /// Follow edges forwards, or backwards
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    pairs: PairArgs,
    #[command(flatten)]
    estimates: LandmarkArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Estimates")]
struct LandmarkArgs {
    /// Estimate from N landmarks, with a lower and an upper bound
    #[arg(long, value_name = "N")]
    landmarks: Option<usize>,
    /// The order in which nodes are considered as landmarks
    #[arg(long, value_enum, default_value_t, requires = "landmarks")]
    selection: Selection,
    /// How landmarks are taken from that order
    #[arg(long, value_enum, default_value_t, requires = "landmarks")]
    processing: Processing,
    /// The most steps that central-neighbor climbs
    #[arg(long, value_name = "H", default_value_t = 3, requires = "landmarks")]
    hops: u32,
    /// What is done to the path through the best landmark
    #[arg(long, value_enum, default_value_t, requires = "landmarks")]
    shortening: Shortening,
    /// The seed of the random and sampled selections
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
}

impl LandmarkArgs {
    fn options(&self) -> Option<LandmarkOptions> {
        let options = LandmarkOptions::new(self.landmarks?).selection(self.selection);
        Some(
            options
                .processing(self.processing)
                .hops(self.hops)
                .shortening(self.shortening)
                .seed(self.seed),
        )
    }
}

/// A field is left out if it was not asked for, and `null` if there is no path.
#[derive(Default, serde::Serialize)]
struct Row<'a> {
    source: &'a str,
    target: &'a str,
    distance: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower: Option<Option<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper: Option<Option<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Option<Vec<&'a str>>>,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        self.pairs.check(&self.graph.path)?;
        let (graph, monitor) = (self.graph.load(context)?, context.monitor());
        let pairs = self.pairs.open(graph, &self.graph)?;
        let options = self.estimates.options();
        let mut landmarks = options.map(|o| Landmarks::new(graph, &o, monitor)).transpose()?;
        let mut finder = PathFinder::new(graph);
        context.clear_progress();

        let mut columns = vec!["source", "target", "distance"];
        columns.extend(landmarks.iter().flat_map(|_| ["lower", "upper"]));
        columns.extend(self.with_path.then_some("path"));
        let rows = RowWriter::new(stdout(), self.output.style()).with_columns(&columns);
        let backwards = self.direction == Direction::In;
        pairs.answer(rows, |source, target| {
            let (from, to) = if backwards { (target, source) } else { (source, target) };
            let mut row = match &mut landmarks {
                Some(landmarks) => self.estimated(landmarks, from, to, monitor)?,
                None => self.exact(&mut finder, from, to, monitor)?,
            };
            if let Some(Some(path)) = row.path.as_mut().filter(|_| backwards) {
                path.reverse();
            }
            Ok(Row { source, target, ..row })
        })
    }

    fn exact<'g>(
        &self,
        finder: &mut PathFinder<'g>,
        from: &str,
        to: &str,
        monitor: &Monitor,
    ) -> Result<Row<'g>> {
        let (distance, path) = if self.with_path {
            let (distance, path) = finder.distance_and_path(from, to, monitor)?.unzip();
            (distance, Some(path))
        } else {
            (finder.decimal_distance(from, to, monitor)?, None)
        };
        let distance = distance.map(|distance| Number::new(distance, self.output.style()));
        Ok(Row { distance, path, ..Row::default() })
    }

    fn estimated<'g>(
        &self,
        landmarks: &mut Landmarks<'g>,
        from: &str,
        to: &str,
        monitor: &Monitor,
    ) -> Result<Row<'g>> {
        let (estimate, path) = if self.with_path {
            let (estimate, path) = landmarks.path(from, to, monitor)?.unzip();
            (estimate, Some(path))
        } else {
            (landmarks.estimate(from, to, monitor)?, None)
        };
        let (lower, upper) = estimate.map(|found| (found.lower(), found.upper())).unzip();
        let distance = upper.map(|hops| Number::new(u64::from(hops).into(), self.output.style()));
        Ok(Row { distance, lower: Some(lower), upper: Some(upper), path, ..Row::default() })
    }
}
