//! The commands about rankings and distances.

use std::sync::Arc;

use nearmost::load::Loaded;
use nearmost::measure::{
    self, ExtremesOptions, LandmarkOptions, Landmarks, Measure, PathFinder, ScoreOptions,
};
use nearmost::panel::Panel;
use nearmost::{Direction, Error, Moment, Monitor, Result, rank};
use pyo3::prelude::*;
use serde_json::{Map, Value, json};

use crate::answer::{Answer, Report, Rows, number};
use crate::call::Caller;
use crate::settings::{Every, Settings, set};
use crate::{engine, questions};

/// Runs the command of that name.
#[pyfunction]
pub fn run(py: Python<'_>, command: String, settings: Settings) -> PyResult<Py<PyAny>> {
    let caller = Caller::new(py, &settings)?;
    let monitor = Arc::clone(&caller.monitor);
    let work = move || {
        let command = match command.as_str() {
            "rank" => rank,
            "scores" => scores,
            "panel" => panel,
            "replay" => engine::replay,
            "median" => median,
            "extremes" => extremes,
            "distance" => distance,
            "inspect" => inspect,
            "state" => state,
            "reverse" => questions::reverse,
            "layers" => questions::layers,
            "prominent" => questions::prominent,
            "difficulty" => questions::difficulty,
            "clicks" => questions::clicks,
            _ => return Err(Error::Failed(format!("there is no command {command}"))),
        };
        command(&settings, &monitor)
    };
    caller.wait_for(py, work)?.into_python(py)
}

/// The graph, and if `apply` is given the graph after that log.
fn before_and_after(given: &Settings, monitor: &Arc<Monitor>) -> Result<(Loaded, Option<Loaded>)> {
    let loader = given.loader(monitor)?;
    let before = loader.load(given.required("graph")?)?;
    let after = given.text("apply")?.map(|log| loader.apply(&before, log)).transpose()?;
    Ok((before, after))
}

fn rank(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let options = set!(
        given.all("track").iter().fold(rank::Options::new(), rank::Options::track),
        top = given.top(),
        measure = given.choice("measure"),
        group = given.whole("group"),
        objective = given.choice("group_objective"),
        direction = given.choice("direction"),
        normalize = given.flag("normalize"),
        counted = given.counted().map(Some),
        refine = given.flag("refine"),
        keep = given.list("keep"),
        score_group = given.list("score_group"),
        assignments = given.flag("assignments"),
        strict = given.flag("strict"),
        bound = given.choice("bound"),
        verify = given.flag("verify"),
    );
    let (before, after) = before_and_after(given, monitor)?;
    let report = |loaded: Loaded| {
        Ok(Report::at(rank::rank(loaded.graph(), &options, monitor)?, loaded.seq(), loaded.time()))
    };
    [before].into_iter().chain(after).map(report).collect::<Result<_>>().map(Answer::Reports)
}

fn score_options(given: &Settings) -> Result<ScoreOptions> {
    Ok(set!(
        ScoreOptions::new(given.choice("measure")?.unwrap_or_default()).counted(given.counted()?),
        direction = given.choice("direction"),
        normalize = given.flag("normalize"),
        nodes = given.nodes("nodes"),
        samples = given.whole("samples"),
        epsilon = given.parsed("epsilon"),
        device = given.choice("device"),
        seed = given.whole("seed"),
        strict = given.flag("strict"),
    ))
}

fn scores(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let options = score_options(given)?;
    let (before, after) = before_and_after(given, monitor)?;
    let graph = before.graph();
    if let Some(after) = after {
        let changes = measure::score_changes(graph, after.graph(), &options, monitor)?;
        let rows =
            changes.iter().map(|it| json!([it.node(), it.before(), it.after(), it.change()]));
        Ok(Answer::Record(rows.collect()))
    } else if given.choice("measure")? == Some(Measure::Eccentricity) {
        let all = measure::eccentricities(graph, &options, monitor)?;
        let (labels, values): (Vec<_>, Vec<_>) =
            all.into_iter().map(|(node, exact)| (node, number(exact))).unzip();
        Ok(Answer::Record(json!([labels, values])))
    } else {
        measure::scores(graph, &options, monitor).map(Answer::Scores)
    }
}

fn panel(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let panel = match given.every()? {
        Some(Every::Updates(count)) => Panel::every_updates(count),
        Some(Every::Span(period)) => Panel::every_span(period),
        None => return Err(Error::Invalid("a panel needs every=, such as every='1d'".into())),
    };
    let panel = set!(panel, origin = given.parsed::<Moment>("origin"));
    let panel = panel.scores(score_options(given)?).loader(given.loader(monitor)?);
    let mut rows = Box::<Rows>::default();
    panel.run(given.required("log")?, |look| {
        rows.add_look(look);
        Ok(())
    })?;
    Ok(Answer::Rows(rows))
}

fn direction(given: &Settings) -> Result<Direction> {
    Ok(given.choice("direction")?.unwrap_or_default())
}

fn median(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let (share, direction) = (given.parsed("share")?, direction(given)?);
    let found = match given.is_on("approximate")? {
        true => measure::approximate_median(&given.graph(monitor)?, share.unwrap_or(0.05), monitor),
        false => measure::median(&given.graph(monitor)?, direction, monitor),
    }?;
    Ok(Answer::Record(json!({ "node": found.node(), "farness": number(found.decimal_farness()) })))
}

fn extremes(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let options = set!(
        ExtremesOptions::new().direction(direction(given)?),
        only = given.choice("only"),
        distribution = given.flag("distribution"),
        sample_rate = given.parsed("sample_rate"),
        strategy = given.choice("strategy"),
        device = given.choice("device"),
        seed = given.whole("seed"),
    );
    let found = measure::extremes(&given.graph(monitor)?, &options, monitor)?;
    let counts = found.decimal_distribution().map(|counts| {
        counts.iter().map(|(&at, count)| json!([number(at), count])).collect::<Value>()
    });
    let fields = [
        ("radius", found.decimal_radius().map(number)),
        ("diameter", found.decimal_diameter().map(number)),
        ("center", found.center().map(Value::from)),
        ("periphery", found.periphery().map(Value::from)),
        ("distribution", counts),
    ];
    Ok(Answer::Record(fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()))
}

fn distance(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let (with_path, backwards) = (given.is_on("path")?, direction(given)? == Direction::In);
    let options = match given.whole("landmarks")? {
        None => None,
        Some(count) => Some(set!(
            LandmarkOptions::new(count),
            selection = given.choice("selection"),
            processing = given.choice("processing"),
            hops = given.whole("hops"),
            shortening = given.choice("shortening"),
            seed = given.whole("seed"),
        )),
    };
    let graph = given.graph(monitor)?;
    let mut landmarks = options.map(|it| Landmarks::new(&graph, &it, monitor)).transpose()?;
    let mut finder = PathFinder::new(&graph);
    let row = |(source, target): (&str, &str)| {
        let (from, to) = if backwards { (target, source) } else { (source, target) };
        let mut row = json!({ "source": source, "target": target });
        let mut path;
        if let Some(landmarks) = &mut landmarks {
            let estimate;
            (estimate, path) = match with_path {
                true => landmarks.path(from, to, monitor)?.unzip(),
                false => (landmarks.estimate(from, to, monitor)?, None),
            };
            let (lower, upper) = estimate.map(|found| (found.lower(), found.upper())).unzip();
            (row["distance"], row["lower"], row["upper"]) =
                (upper.into(), lower.into(), upper.into());
        } else {
            let distance;
            (distance, path) = match with_path {
                true => finder.distance_and_path(from, to, monitor)?.unzip(),
                false => (finder.decimal_distance(from, to, monitor)?, None),
            };
            row["distance"] = distance.map(number).into();
        }
        if with_path {
            path.iter_mut().filter(|_| backwards).for_each(|path| path.reverse());
            row["path"] = path.into();
        }
        Ok(row)
    };
    given.pairs().map(row).collect::<Result<_>>().map(Answer::Record)
}

fn inspect(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let found = given.loader(monitor)?.inspect(given.required("graph")?)?;
    let column = |(role, key): (&str, &str)| {
        (role.to_owned(), key.parse::<u64>().map_or(key.into(), Value::from))
    };
    Ok(Answer::Record(json!({
        "format": found.format().map(|format| format.to_string()),
        "directed": found.graph().is_directed(),
        "columns": found.columns().map(column).collect::<Map<_, _>>(),
        "nodes": found.graph().node_count(),
        "edges": found.graph().edge_count(),
        "components": found.components(),
    })))
}

fn state(given: &Settings, _: &Arc<Monitor>) -> Result<Answer> {
    nearmost::cli::state_info(given.required("state")?.into(), given.is_on("verify")?)
        .map(Answer::Record)
}
