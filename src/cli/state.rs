//! `nearmost state info|verify|export`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::{Value, json};

use super::view_args::OutputArgs;
use crate::engine::{LiveGraph, NEVER};
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::labels::{NodeId, label_order};
use crate::model::time::{Span, Time};
use crate::model::update::Update;
use crate::model::weights::WeightIs;
use crate::output::{stdout, write_failed, write_record};
use crate::store::{self, Directory, State};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print how far a state has come, and its settings
    Info(Args),
    /// Check every file of a state, then print as info does
    Verify(Args),
    /// Print a state's graph as an update log
    Export {
        /// The state directory
        #[arg(value_name = "DIR")]
        path: PathBuf,
    },
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// The state directory
    #[arg(value_name = "DIR")]
    path: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
}

impl Command {
    pub(super) fn run(self) -> Result<()> {
        let (Args { path, output }, verify) = match self {
            Self::Info(args) => (args, false),
            Self::Verify(args) => (args, true),
            Self::Export { path } => {
                let live = store::read(&path)?.into_live_graph();
                return export(&live, BufWriter::new(stdout())).map_err(write_failed);
            }
        };
        write_record(stdout(), output.style(), &state_info(path, verify)?)
    }
}

/// What `state info` prints, or with `verify` what `state verify` does.
pub fn state_info(path: PathBuf, verify: bool) -> Result<Value> {
    if verify { store::verify(&Directory(path)) } else { store::read(&path) }.map(describe)
}

fn describe(state: State) -> Value {
    fn flag(value: impl ValueEnum) -> Option<String> {
        Some(value.to_possible_value()?.get_name().to_owned())
    }
    fn seconds(time: Time) -> Option<serde_json::Number> {
        time.to_string().parse().ok()
    }
    let (rules, reporting) = (state.rules(), state.reporting().clone());
    let (format, logs) = (state.format(), state.sources().logs.len());
    let weight = state.sources().weight_column.clone();
    let live = state.into_live_graph();
    let mut info = json!({ "format": format,
            "seq": live.clock.seq,
            "offset": live.clock.offsets.first(),
            "nodes": live.node_count(),
            "edges": live.edge_count(),
            "time": live.clock.now.and_then(seconds),
            "logs": logs,
            "directed": rules.is_directed(),
            "window": rules.window_nanos().map(Time::from_nanos).and_then(seconds),
            "time_unit": rules.unit.and_then(flag),
            "top": reporting.top,
            "group": reporting.group,
            "group_objective": flag(reporting.objective),
            "direction": flag(reporting.direction),
            "normalize": reporting.normalize,
            "track": reporting.tracked,
            "emit": flag(reporting.emit()),
            "every": reporting.every.map(|every| every.to_string()),
            "origin": reporting.origin.and_then(|origin| seconds(rules.time(origin))),
            "offsets": live.clock.offsets.0,
    });
    let number = |number: Decimal| Value::from(number.to_f64());
    if let Some(weighting) = rules.weighting {
        info["weight"] = weight.into();
        info["weight_is"] = flag(weighting.weight_is).into();
        info["repeats"] = flag(weighting.repeats).into();
        info["min_length"] = number(weighting.min_length);
        info["decimals"] = weighting.decimals.into();
    }
    if let Some(window @ Span::Months(_)) = rules.window {
        info["window"] = window.to_string().into();
    }
    if format > 1 {
        info["timezone"] = rules.zone.to_string().into();
        info["measure"] = flag(reporting.measure).into();
        info["cutoff"] = reporting.counted.cutoff.map(number).into();
        info["candidates"] = reporting.counted.candidates.map(|nodes| nodes.len()).into();
        info["targets"] = reporting.counted.targets.map(|nodes| nodes.len()).into();
    }
    info
}

/// Writes isolated nodes, edges in time order and the clock, the same way for the same graph.
fn export(live: &LiveGraph, mut out: impl Write) -> io::Result<()> {
    let (rules, labels) = (live.rules(), &live.labels);
    write!(out, "# the graph at seq {}, to be read with", live.clock.seq)?;
    write!(out, " --{}directed", if rules.is_directed() { "" } else { "un" })?;
    if let Some(window) = rules.window {
        write!(out, " --window {}", window.in_unit(rules.unit))?;
    }
    rules.zone.name().iter().try_for_each(|zone| write!(out, " --timezone {zone}"))?;
    if let Some(mut weighting) = rules.weighting {
        // A count is written as the strength that it has reached.
        if weighting.weight_is == WeightIs::Count {
            weighting.weight_is = WeightIs::Strength;
        }
        weighting.settings().iter().try_for_each(|setting| write!(out, " {setting}"))?;
    }
    writeln!(out)?;

    let mut nodes: Vec<NodeId> =
        (0..labels.slots() as NodeId).filter(|&id| live.is_present(id)).collect();
    nodes.sort_by(|&a, &b| label_order(labels.name(a), labels.name(b)));
    let mut places = vec![0u32; labels.slots()];
    for (place, &id) in (0..).zip(&nodes) {
        places[id as usize] = place;
        if live.topology.is_isolated(id) {
            writeln!(out, "{}", Update::add_node(labels.name(id)))?;
        }
    }

    let mut insertions = Vec::new();
    for (u, v) in live.topology.edges() {
        let (a, b) = (places[u as usize], places[v as usize]);
        let (ends, before) =
            (if rules.is_directed() || a < b { (a, b) } else { (b, a) }, insertions.len());
        let repeat = |(time, weight)| ((time != NEVER).then_some(time), ends, Some(weight));
        insertions.extend(live.repeats((u, v)).map(repeat));
        if insertions.len() == before {
            insertions.push((live.last_seen(u, v), ends, live.weight((u, v))));
        }
    }
    insertions.sort_unstable();
    let name = |place: u32| labels.name(nodes[place as usize]);
    for (seen, (u, v), weight) in insertions {
        let update = Update { weight, ..Update::insert(name(u), name(v)) };
        match seen {
            Some(time) => writeln!(out, "{}", update.at(time))?,
            None if rules.window.is_some() => writeln!(out, "{}", update.never_expiring())?,
            None => writeln!(out, "{update}")?,
        }
    }
    if let Some(now) = live.clock.now {
        writeln!(out, "{}", Update::tick(now))?;
    }
    out.flush()
}
