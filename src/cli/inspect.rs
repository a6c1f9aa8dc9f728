//! `nearmost inspect`

use serde_json::{Map, Value, json};

use super::Context;
use super::graph_args::GraphArgs;
use super::view_args::OutputArgs;
use crate::load::Inspection;
use crate::model::error::Result;
use crate::model::time::Time;
use crate::output::{Format, write_record};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let found = self.graph.load.loader(context).inspect(&self.graph.path)?;
        context.clear_progress();
        let column = |(role, key): (&str, &str)| {
            (role.to_owned(), key.parse::<u64>().map_or(key.into(), Value::from))
        };
        let mut record = json!({
            "format": found.format().map_or("state".to_owned(), |format| format.to_string()),
            "directed": found.graph().is_directed(),
            "columns": found.columns().map(column).collect::<Map<_, _>>(),
            "nodes": found.graph().node_count(),
            "edges": found.graph().edge_count(),
            "components": found.components(),
            "warnings": texts(found.warnings()),
        });
        if let (Format::Table, Some(fields)) = (self.output.style().format, record.as_object_mut())
        {
            add_details(fields, &found);
        }
        write_record(std::io::stdout(), self.output.style(), &record)
    }
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

/// What a person needs in order to check the reading. The warnings stand above it, on stderr.
fn add_details(fields: &mut Map<String, Value>, found: &Inspection) {
    fields.insert("warnings".into(), found.warnings().len().into());
    if let Some((first, last)) = found.time_range() {
        fields.insert("times".into(), format!("{} to {}", shown(first), shown(last)).into());
    }
    fields.insert("flags".into(), texts(found.settings()).join(" ").into());
    let rows = found.first_updates().iter().map(|update| json!({ "as read": update }));
    fields.insert("first rows".into(), rows.collect());
    fields.retain(|_, value| *value != json!({}) && *value != json!([]));
}

/// With its date, unless it is so small that it must count from something else.
fn shown(time: Time) -> String {
    let date = jiff::Timestamp::from_nanosecond(time.as_nanos()).ok();
    date.filter(|date| date.as_second().abs() >= 100_000_000)
        .map_or(time.to_string(), |date| format!("{time} ({date})"))
}
