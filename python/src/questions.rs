//! The commands for the other questions.

use std::sync::Arc;
use std::time::Instant;

use nearmost::clicks::{Paths, Step};
use nearmost::diagnostic::diagnose;
use nearmost::reverse::Dominator;
use nearmost::{
    Accuracy, Error, Graph, Monitor, Ranked, Result, clicks, difficulty, layers, prominent, reverse,
};
use serde_json::{Value, json};

use crate::answer::{Answer, ranking};
use crate::settings::{Settings, bad, set, word};

pub fn reverse(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let measure = given.choice("measure")?.unwrap_or_default();
    let mut options = set!(
        reverse::Options::new().measure(measure),
        hops = given.whole("hops"),
        order = given.choice("order"),
        chances = given.whole("chances"),
        memory = given.memory().map(|bytes| bytes.map(|bytes| bytes as u64)),
    );
    options = given.all("include").iter().fold(options, reverse::Options::include);
    options = given.all("exclude").iter().fold(options, reverse::Options::exclude);
    let (graph, node) = (given.graph(monitor)?, given.required("node")?);
    if given.is_on("dominance")? {
        let found = reverse::dominance(&graph, node, monitor)?;
        return Ok(Answer::Record(json!({
            "node": node,
            "measure": "degree",
            "distance": found.as_ref().map(Dominator::distance),
            "dominator": found.as_ref().map(Dominator::node),
        })));
    }
    let region = reverse::region(&graph, node, &options, monitor)?;
    let mut record = json!({ "node": node, "measure": word(&measure), "nodes": region.nodes() });
    if given.text("chances")?.is_some() {
        record["maximal"] = region.is_maximal().into();
    }
    Ok(Answer::Record(record))
}

pub fn layers(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let options = set!(
        layers::Options::new(),
        combine = given.choice("combine"),
        method = given.choice("method"),
        top = given.whole("k"),
    );
    let graphs = read_layers(given, monitor)?;
    let timed = |options: &layers::Options| {
        let (began, graphs) = (Instant::now(), graphs.iter().collect::<Vec<_>>());
        layers::central(&graphs, options, monitor).map(|it| (it, began.elapsed().as_secs_f64()))
    };
    let (central, seconds) = timed(&options)?;
    let mut record = json!({ "nodes": central.nodes() });
    if given.text("k")?.is_some() {
        record["top"] = json!(ranking(central.top()));
    }
    if given.is_on("compare")? {
        // Notes about the exact answer would be taken for notes about the estimate.
        let exact = diagnose(|_| {}, || timed(&options.method(layers::Method::Exact)));
        let (exact, exact_seconds) = exact.map_err(|error| Error::Diagnosed(error.into()))?;
        let [found, truth] = [&central, &exact].map(|it| it.nodes().iter().map(String::as_str));
        let accuracy = Accuracy::new(found, truth);
        record["jaccard"] = accuracy.jaccard().into();
        add_accuracy(&mut record, &accuracy);
        (record["seconds"], record["exact_seconds"]) = (seconds.into(), exact_seconds.into());
    }
    Ok(Answer::Record(record))
}

fn read_layers(given: &Settings, monitor: &Arc<Monitor>) -> Result<Vec<Graph>> {
    let (read, loader) = (given.read()?, given.loader(monitor)?);
    let select: Vec<_> = given.all("select").iter().map(String::as_str).collect();
    if let Some(file) = given.text("file")? {
        let is_evident = || !select.is_empty() || layers::is_multiplex(file, &read);
        if given.flag("multiplex")?.unwrap_or_else(is_evident) {
            return layers::read_multiplex(file, &select, &read, monitor);
        }
    }
    if !select.is_empty() || given.is_on("multiplex")? {
        return Err(Error::Invalid("select= and multiplex= are for one multiplex file".into()));
    }
    given.all("layer").iter().map(|layer| Ok(loader.load(layer)?.into_graph())).collect()
}

fn add_accuracy(record: &mut Value, accuracy: &Accuracy) {
    record["precision"] = accuracy.precision().into();
    record["recall"] = accuracy.recall().into();
    record["f1"] = accuracy.f1().into();
}

pub fn prominent(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let options = set!(
        prominent::Options::new(),
        method = given.choice("method"),
        top = given.whole("k"),
        jump = given.parsed("jump"),
        alpha = given.parsed("alpha"),
        steps = given.whole("steps"),
        seed = given.whole("seed"),
    );
    let graph = given.graph(monitor)?;
    let truth = match given.text("truth_file")? {
        Some(path) => Some(prominent::read_truth(&graph, path, &given.read()?)?),
        None => given.nodes("truth")?,
    };
    let top = prominent::rank(&graph, &options, monitor)?;
    let mut record = json!({ "top": ranking(&top) });
    if let Some(truth) = &truth {
        let truth = truth.iter().map(String::as_str);
        add_accuracy(&mut record, &Accuracy::new(top.iter().map(Ranked::node), truth));
    }
    Ok(Answer::Record(record))
}

fn difficulty_options(given: &Settings) -> Result<difficulty::Options> {
    Ok(set!(
        difficulty::Options::new(),
        alpha = given.parsed("alpha"),
        beta = given.parsed("beta"),
        samples = given.whole("samples"),
        seed = given.whole("seed"),
    ))
}

pub fn difficulty(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let (options, graph) = (difficulty_options(given)?, given.graph(monitor)?);
    let mut rater = difficulty::Rater::new(&graph, &options, monitor)?;
    let row = |(source, target): (&str, &str)| {
        let rating = rater.rate(source, target, monitor)?;
        Ok(json!({
            "source": source,
            "target": target,
            "distance": rating.distance(),
            "goal_indegree": rating.goal_indegree(),
            "start_outdegree": rating.start_outdegree(),
            "goal_neighborhood": rating.goal_neighborhood(),
            "start_neighborhood": rating.start_neighborhood(),
            "dsp": rating.dsp(),
            "dusp": rating.dusp(),
            "shortest_paths": rating.shortest_paths(),
            "inner_nodes": rating.inner_nodes(),
        }))
    };
    given.pairs().map(row).collect::<Result<_>>().map(Answer::Record)
}

pub fn clicks(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let (least, most) = (given.whole("min_clicks")?, given.whole("max_clicks")?);
    let size = |text: &String| text.parse::<usize>().map_err(|error| bad("sizes", text, error));
    let sizes = given.list("sizes")?.map(|all| all.iter().map(size).collect::<Result<Vec<_>>>());
    let options = set!(
        clicks::Options::new().difficulty(difficulty_options(given)?),
        with_failed = given.flag("with_failed"),
        top = given.whole("k"),
        compare_top = given.whole("compare_top"),
        threshold = given.whole("threshold"),
        sizes = sizes.transpose(),
        levels = given.whole("levels"),
        direction = given.choice("direction"),
    );
    let options = options.clicks(least.unwrap_or(0)..=most.unwrap_or(usize::MAX));
    let graph = given.graph(monitor)?;
    let paths = match given.list("files")? {
        Some(files) => {
            let separator = given.parsed("separator")?.unwrap_or(';');
            Paths::read(&graph, files, separator, &given.read()?, monitor)?
        }
        None => listed_paths(&graph, given)?,
    };
    Ok(Answer::Record(json!(clicks::analyze(&paths, &options, monitor)?)))
}

/// An empty label ends each path in `steps`. In `goals` it stands for a path that was finished.
fn listed_paths(graph: &Graph, given: &Settings) -> Result<Paths> {
    let mut paths = Paths::new(graph);
    for (labels, goal) in given.all("steps").split(String::is_empty).zip(given.all("goals")) {
        let steps = labels.iter().map(|it| if it == "<" { Step::Back } else { Step::To(it) });
        if goal.is_empty() { paths.add_finished(steps) } else { paths.add_failed(steps, goal) }?;
    }
    Ok(paths)
}
