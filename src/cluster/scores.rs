//! Exact scores, divided by source.

use std::time::Instant;

use xxhash_rust::xxh3::Xxh3Default;

use super::dataflow::{self, Inbox};
use super::net::{Seat, Terms};
use super::worker::{MOST_WAITING, Worker};
use super::{decode, encode, spawn};
use crate::measure::ScoreOptions;
use crate::measure::scores::{Ranking, Scorer, Task, Value};
use crate::model::answer::Demands;
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::runtime::Host;
use crate::search::{UNREACHED, clustered};
use crate::store::fingerprint;

/// The sources of the widest search. It is fixed, since machines differ in their vectors.
const LANES: usize = 512;
/// Clusters are sets of nearby sources. More would even out the work better, but every process
/// pays up to a search to form each.
const CLUSTERS_PER_PROCESS: usize = 16;
const VALUES_PER_PIECE: usize = 1024;

/// Every node with its score, most central first, on process 0. The others get `None`.
pub(crate) fn scores(
    seat: Seat,
    graph: &Graph,
    options: &ScoreOptions,
    threads: usize,
    host: &'static dyn Host,
) -> Result<Option<Ranking>> {
    let task = Task::new(graph, options)?;
    let sources = &task.sources;
    let cluster_size = sources.len() / (CLUSTERS_PER_PROCESS * seat.processes());
    // The values of the largest cluster fill a quarter of what may wait for its turn.
    let largest = MOST_WAITING / 4 / (size_of::<Value>() + Value::most_bytes(graph.node_count()));
    let cluster_size = cluster_size.clamp(1, largest).next_multiple_of(LANES);
    // Sources that lie close together share the work of a search, so they share a segment.
    let radius = task.most_hops().unwrap_or(UNREACHED);
    let queue = clustered(task.arcs(), sources, cluster_size, radius, host.monitor());
    let (process, fixed_length) = (seat.options.process, seat.options.segment);
    let terms = terms(&seat, &task, &queue);
    let (links, peers) = seat.connect(terms)?;
    let peers = &*Box::leak(Box::new(peers));
    peers.watch(move |outcome| {
        peers.leave(&outcome);
        host.exit(outcome)
    })?;

    let (port, inbox) = dataflow::start(links, 0)?;
    let total = queue.len();
    let collector = spawn("collector", move || {
        collect(inbox, total, host.monitor()).unwrap_or_else(|error| host.exit(Err(error)))
    })?;
    let mut worker = Worker::new(port, fixed_length);
    let length = (LANES * threads).next_multiple_of(cluster_size) as u64;
    // The progress of the searches would be that of one segment.
    let searches = Monitor::new();
    let scorer = task.scorer(&searches);
    let count_searches = || host.monitor().count(searches.searches(), searches.edges_scanned());
    search(&mut worker, &scorer, &queue, length)?;
    worker.retire(host)?;
    if process != 0 {
        count_searches();
        return Ok(None);
    }

    let found = collector.join().ok().filter(|found| found.len() == total);
    let found = found.ok_or_else(dataflow::stopped)?;
    let mut places = vec![0; graph.node_count()];
    (0u32..).zip(&queue).for_each(|(place, &node)| places[node as usize] = place);
    let values: Vec<_> =
        sources.iter().map(|&node| found[places[node as usize] as usize].clone()).collect();
    let ranking = scorer.order(&values);
    count_searches();
    Ok(Some(ranking))
}

fn search(worker: &mut Worker, scorer: &Scorer<'_>, queue: &[NodeId], length: u64) -> Result<()> {
    loop {
        let range = worker.claim(length)?.range;
        let [start, end] = [range.start, range.end].map(|at| at.min(queue.len() as u64) as usize);
        if start == end {
            return Ok(());
        }
        let began = Instant::now();
        let values = scorer.values(&queue[start..end]);
        worker.cost.work = began.elapsed();
        for values in values.chunks(VALUES_PER_PIECE) {
            let mut piece = Vec::new();
            encode(&mut piece, &values);
            worker.deliver(piece)?;
        }
    }
}

fn collect(inbox: Inbox, total: usize, monitor: &Monitor) -> Result<Vec<Value>> {
    let mut found = Vec::new();
    inbox.drain(|mut piece| {
        found.extend(decode::<Vec<Value>>(&mut piece)?);
        monitor.progress(found.len() as u64, total as u64);
        Ok(())
    })?;
    Ok(found)
}

/// The graph is compared as it was read, so it may come from stdin or a state directory.
fn terms(seat: &Seat, task: &Task<'_>, queue: &[NodeId]) -> Terms {
    let Task { graph, options, goal, .. } = task;
    let mut terms = seat.terms("scores");
    terms.add("--measure", format!("{:?}", options.measure).to_lowercase());
    terms.add("--direction", format!("{:?}", options.direction).to_lowercase());
    terms.add(
        "--cutoff",
        options.counted.cutoff.map_or("none".to_owned(), |cutoff| cutoff.to_string()),
    );
    terms.add("--normalize", options.normalize);
    terms.add("--directed", graph.is_directed());
    let (nodes, edges, hash) = (graph.node_count(), graph.edge_count(), fingerprint(graph));
    terms.add("the graph", format_args!("{nodes} nodes, {edges} edges, hash {hash:016x}"));
    let targets = goal.demands.as_ref().map(|Demands { decimals, of }| {
        let mut targets = of.clone();
        targets.sort_unstable_by(|a, b| graph.labels.order(a.0, b.0));
        let demand = |units| Decimal::new(units, -i16::from(*decimals));
        let each =
            targets.iter().map(|&(node, units)| format!("{} {}", graph.name(node), demand(units)));
        format!("{} in units of {}", summary(each), demand(1))
    });
    terms.add("--targets", targets.unwrap_or("none".to_owned()));
    let sources = summary(queue.iter().map(|&node| graph.name(node)));
    terms.add("--nodes, --candidates, or the order of the graph's edges", sources);
    terms
}

/// The length and a hash of a list with an item for each of some nodes.
fn summary(items: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    let (count, mut hasher) = (items.len(), Xxh3Default::new());
    for item in items {
        hasher.update(&(item.as_ref().len() as u32).to_le_bytes());
        hasher.update(item.as_ref().as_bytes());
    }
    format!("{count} nodes, hash {:016x}", hasher.digest())
}
