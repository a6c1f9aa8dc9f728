//! `nearmost layers`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::{add_accuracy, ranking};
use crate::cli::Context;
use crate::cli::graph_args::LoadArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::one_from_stdin;
use crate::model::accuracy::Accuracy;
use crate::model::diagnostic::{Kind, with_notes};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::output::{stdout, write_record};
use crate::questions::layers::{self, Central, Combine, Method, Options};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// A graph for each layer, or one multiplex list whose lines are `layer u v [weight]`
    #[arg(value_name = "LAYER", required = true)]
    files: Vec<PathBuf>,
    /// Which edges the combined graph has
    #[arg(long, value_enum, default_value_t)]
    combine: Combine,
    /// How central nodes are found; all but exact are estimates
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Also rank the best N nodes (exact and cc2)
    #[arg(short = 'k', long, value_name = "N")]
    top: Option<usize>,
    /// Also run the exact method, and give accuracy and time against it
    #[arg(long)]
    compare: bool,
    /// Use only these layers of a multiplex list
    #[arg(long, value_name = "LAYER,...", value_delimiter = ',')]
    select: Vec<String>,
    /// The file is a multiplex list [default: if it is the only one and has 3 or 4 columns]
    #[arg(long)]
    multiplex: bool,
    /// The file is one layer
    #[arg(long, conflicts_with_all = ["multiplex", "select"])]
    no_multiplex: bool,
    #[command(flatten)]
    load: LoadArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        super::refuse_weights(&self.load, "layers")?;
        let options = Options::new().combine(self.combine).method(self.method);
        let options = options.top(self.top.unwrap_or(0));
        options.check()?;
        let layers = self.read(context)?;
        let timed = |options: &Options| -> Result<_> {
            let began = Instant::now();
            let central = layers::central(&layers, options, context.monitor())?;
            Ok((central, began.elapsed().as_secs_f64()))
        };
        let (central, seconds) = timed(&options)?;

        let mut record = json!({ "nodes": central.nodes() });
        if self.top.is_some() {
            record["top"] = ranking(central.top());
        }
        if self.compare {
            let (exact, exact_seconds) = match self.method {
                Method::Exact => (central.clone(), seconds),
                // Notes about the exact answer would be taken for notes about the estimate.
                _ => with_notes(|_| {}, || timed(&options.method(Method::Exact)))?,
            };
            let accuracy = Accuracy::new(labels(&central), labels(&exact));
            record["jaccard"] = accuracy.jaccard().into();
            add_accuracy(&mut record, accuracy);
            record["seconds"] = seconds.into();
            record["exact_seconds"] = exact_seconds.into();
        }
        write_record(stdout(), self.output.style(), &record)
    }

    fn read(&self, context: &Context) -> Result<Vec<&'static Graph>> {
        one_from_stdin(&self.files)?;
        let refuse = |problem: &str| Err(Kind::BadSetting.error(problem));
        if self.load.largest_component {
            return refuse("layers need not be connected; drop --largest-component");
        }
        let options = self.load.read.options();
        let is_multiplex = match &self.files[..] {
            _ if self.multiplex || !self.select.is_empty() => true,
            [file] => !self.no_multiplex && layers::is_multiplex(file, &options),
            _ => false,
        };
        match &self.files[..] {
            files if !is_multiplex => files.iter().map(|it| self.load.load(it, context)).collect(),
            [_] if self.load.describes_a_log() || options.columns.is_some() => {
                refuse("a multiplex list has fixed columns and no times; give a file a layer")
            }
            [file] => {
                let select: Vec<_> = self.select.iter().map(String::as_str).collect();
                let layers = layers::read_multiplex(file, &select, &options, context.monitor())?;
                Ok(layers.leak().iter().collect())
            }
            _ => refuse("--select and --multiplex are for one file; name only the layers to use"),
        }
    }
}

fn labels(central: &Central) -> impl Iterator<Item = &str> {
    central.nodes().iter().map(String::as_str)
}
