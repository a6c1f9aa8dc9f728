//! User-defined centrality, beside the measures that see only the graph.

use serde::Serialize;

use super::correlation::pearson;
use super::{Options, Scored, usable_sizes};
use crate::measure::{Closeness, betweenness, closeness_of};
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::questions::prominent::{self, Method, best};
use crate::search::{Bfs, UNREACHED};

/// How far a measure agrees with the `k` most clicked nodes.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Agreement {
    measure: &'static str,
    k: usize,
    precision: Option<f64>,
    correlation: Option<f64>,
}

/// The subgraph centrality of the best `size` nodes by each measure.
#[derive(Clone, Debug, Serialize)]
pub(super) struct GroupScores {
    size: usize,
    #[serde(flatten)]
    scores: serde_json::Map<String, serde_json::Value>,
}

/// Every node's scores.
pub(super) struct Centralities<'a> {
    graph: &'a Graph,
    user: Vec<f64>,
    structural: [(&'static str, Vec<f64>); 5],
}

impl<'a> Centralities<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        clicks: &[u64],
        options: &Options,
        monitor: &Monitor,
    ) -> Self {
        let total = clicks.iter().sum::<u64>().max(1) as f64;
        let by =
            |method| prominent::scores(graph, &prominent::Options::new().method(method), monitor);
        let sources = options.difficulty.sources(graph);
        let structural = [
            ("indegree", by(Method::Degree)),
            ("closeness", closeness(graph.arcs().towards(options.direction), &sources, monitor)),
            ("pagerank", by(Method::PageRank)),
            ("hits", by(Method::Hits)),
            ("betweenness", betweenness(graph.arcs(), &sources, monitor)),
        ];
        Self { graph, user: clicks.iter().map(|&count| count as f64 / total).collect(), structural }
    }

    pub(super) fn most_clicked(&self, top: usize) -> Vec<Scored> {
        let scored =
            |v| Scored { node: self.graph.name(v).to_owned(), score: self.user[v as usize] };
        best(&self.user, top).into_iter().map(scored).collect()
    }

    pub(super) fn agreement(&self, k: usize) -> Vec<Agreement> {
        let mut truth = best(&self.user, k);
        truth.sort_unstable();
        let k = truth.len();
        let judge = |(measure, scores): &(&'static str, Vec<f64>)| {
            let shared = best(scores, k).iter().filter(|v| truth.binary_search(v).is_ok()).count();
            let point = |&v: &NodeId| (self.user[v as usize], scores[v as usize]);
            Agreement {
                measure,
                k,
                precision: (k > 0).then(|| shared as f64 / k as f64),
                correlation: pearson(&truth.iter().map(point).collect::<Vec<_>>()),
            }
        };
        self.structural.iter().map(judge).collect()
    }

    pub(super) fn of_top_groups(&self, options: &Options, monitor: &Monitor) -> Vec<GroupScores> {
        let arcs = self.graph.arcs().towards(options.direction);
        let others = self.structural.iter().map(|(measure, scores)| (*measure, scores));
        let measures = [("user", &self.user)].into_iter().chain(others);
        let at_size = |size| {
            let score = |(measure, scores): (&str, &Vec<f64>)| {
                (measure.to_owned(), subgraph_centrality(arcs, &best(scores, size), monitor).into())
            };
            GroupScores { size, scores: measures.clone().map(score).collect() }
        };
        let clicked = self.user.iter().filter(|&&share| share > 0.0).count();
        usable_sizes(options.sizes.iter().copied(), clicked).into_iter().map(at_size).collect()
    }
}

/// The closeness of distinct nodes when they are merged into one.
pub(super) fn subgraph_centrality(arcs: Arcs<'_>, nodes: &[NodeId], monitor: &Monitor) -> f64 {
    let mut bfs = Bfs::default();
    bfs.run_within(arcs.forward, nodes, UNREACHED, monitor);
    Closeness::from_level_sizes(bfs.level_sizes()).score(arcs.slots() + 1 - nodes.len())
}

/// Each node's closeness to `targets`: exact if they are all the nodes, and else an estimate.
fn closeness(arcs: Arcs<'_>, targets: &[NodeId], monitor: &Monitor) -> Vec<f64> {
    let n = arcs.slots();
    if targets.len() == n {
        return closeness_of(arcs, targets, monitor).iter().map(|it| it.score(n)).collect();
    }
    let (mut sums, mut bfs) = (vec![Closeness::default(); n], Bfs::default());
    let mut is_target = vec![false; n];
    for (done, &target) in (1..).zip(targets) {
        is_target[target as usize] = true;
        bfs.run(arcs.backward, target, monitor);
        for &v in &bfs.order()[1..] {
            sums[v as usize].reached += 1;
            sums[v as usize].farness += u64::from(bfs.levels()[v as usize]);
        }
        monitor.progress(done, targets.len() as u64);
    }
    let with_sample =
        |(sum, is_in): (Closeness, bool)| sum.score(targets.len() + usize::from(!is_in));
    sums.into_iter().zip(is_target).map(with_sample).collect()
}
