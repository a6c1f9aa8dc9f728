//! Exact scores, divided by source.

use std::time::Instant;

use xxhash_rust::xxh3::Xxh3Default;

use super::dataflow::{self, Inbox};
use super::net::{Seat, Terms};
use super::worker::{MOST_WAITING, Worker};
use super::{decode, encode, spawn};
use crate::measure::ScoreOptions;
use crate::measure::scores::{Ranking, Value, order, sources, values};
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
    let sources = sources(graph, options)?;
    let cluster_size = sources.len() / (CLUSTERS_PER_PROCESS * seat.processes());
    // The values of the largest cluster fill a quarter of what may wait for its turn.
    let largest = MOST_WAITING / 4 / (size_of::<Value>() + Value::most_bytes(graph.node_count()));
    let cluster_size = cluster_size.clamp(1, largest).next_multiple_of(LANES);
    // Sources that lie close together share the work of a search, so they share a segment.
    let (arcs, radius) = (graph.arcs().towards(options.direction), options.cutoff);
    let queue =
        clustered(arcs, &sources, cluster_size, radius.unwrap_or(UNREACHED), host.monitor());
    let (process, fixed_length) = (seat.options.process, seat.options.segment);
    let terms = terms(&seat, graph, options, &queue);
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
    search(&mut worker, graph, &queue, length, options, host.monitor())?;
    worker.retire(host)?;
    if process != 0 {
        return Ok(None);
    }

    let found = collector.join().ok().filter(|found| found.len() == total);
    let found = found.ok_or_else(dataflow::stopped)?;
    let mut places = vec![0; graph.node_count()];
    (0u32..).zip(&queue).for_each(|(place, &node)| places[node as usize] = place);
    let values: Vec<_> =
        sources.iter().map(|&node| found[places[node as usize] as usize].clone()).collect();
    Ok(Some(order(graph, &sources, &values, options, host.monitor())))
}

fn search(
    worker: &mut Worker,
    graph: &Graph,
    queue: &[NodeId],
    length: u64,
    options: &ScoreOptions,
    monitor: &Monitor,
) -> Result<()> {
    loop {
        let range = worker.claim(length)?.range;
        let [start, end] = [range.start, range.end].map(|at| at.min(queue.len() as u64) as usize);
        if start == end {
            return Ok(());
        }
        // Its progress would be that of one segment.
        let (searches, began) = (Monitor::new(), Instant::now());
        let values = values(graph.arcs(), &queue[start..end], options, &searches);
        worker.cost.work = began.elapsed();
        monitor.count(searches.searches(), searches.edges_scanned());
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
fn terms(seat: &Seat, graph: &Graph, options: &ScoreOptions, queue: &[NodeId]) -> Terms {
    let mut terms = seat.terms("scores");
    terms.add("--measure", format!("{:?}", options.measure).to_lowercase());
    terms.add("--direction", format!("{:?}", options.direction).to_lowercase());
    terms.add("--cutoff", options.cutoff.map_or("none".to_owned(), |cutoff| cutoff.to_string()));
    terms.add("--normalize", options.normalize);
    terms.add("--directed", graph.is_directed());
    let (nodes, edges, hash) = (graph.node_count(), graph.edge_count(), fingerprint(graph));
    terms.add("the graph", format_args!("{nodes} nodes, {edges} edges, hash {hash:016x}"));
    let mut hasher = Xxh3Default::new();
    for label in queue.iter().map(|&node| graph.name(node)) {
        hasher.update(&(label.len() as u32).to_le_bytes());
        hasher.update(label.as_bytes());
    }
    let (count, hash) = (queue.len(), hasher.digest());
    terms.add(
        "--nodes, or the order of the graph's edges",
        format_args!("{count} nodes, hash {hash:016x}"),
    );
    terms
}
