//! `nearmost rank`

use std::io;

use super::graph_args::GraphArgs;
use super::ranking_args::RankingArgs;
use super::view_args::OutputArgs;
use super::{Context, values};
use crate::engine::{self, Named, Reporting};
use crate::measure::{self, Bound, Closeness};
use crate::model::answer::{Answer, Goal};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::{Report, Tracked};
use crate::output::ReportWriter;
use crate::search::Bfs;
use crate::{group, solver};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Measure {
    /// The sum of 1/distance to the nodes reached
    Harmonic,
    /// The inverse of the mean distance, scaled by the share of nodes reached
    Closeness,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// What nodes are ranked by
    #[arg(long, default_value = "harmonic")]
    measure: Measure,
    /// How --measure closeness spares searches; the ranking is the same
    #[arg(long, default_value = "auto")]
    bound: Bound,
    /// Improve the greedy group by swaps until none helps
    #[arg(long, requires = "group", conflicts_with = "verify")]
    refine: bool,
    /// Score the group of these nodes instead of finding one
    #[arg(long, value_name = "NODE,...", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["group", "refine", "verify"])]
    score_group: Vec<String>,
    // One ranking keeps no caches, but a script may pass all three commands the same flags.
    #[arg(long, hide = true, value_parser = values::size)]
    memory: Option<usize>,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    ranking: RankingArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let loaded = self.graph.load.load_with_history(&self.graph.path, context)?;
        let (graph, labels) = (&loaded.graph, &loaded.graph.labels);
        let mut reporting = Reporting::default();
        self.ranking.apply_to(&mut reporting);
        let members = named_group(graph, &self.score_group)?;
        let tracked = reporting.tracked.iter().filter_map(|label| labels.find(label));
        let mut goal = reporting.goal(tracked.collect());
        goal.group = goal.group.max(members.len());

        let answer = self.answer(graph, &goal, &members, context.monitor())?;
        let mut report = Report {
            seq: loaded.seq,
            time: loaded.time,
            nodes: graph.node_count() as u64,
            edges: graph.edge_count() as u64,
            ..Report::default()
        };
        Named { answer: &answer, labels, goal: &goal, presence: None }.fill(&mut report);
        let mut scores = answer.tracked.iter().copied();
        let tracked = reporting.tracked.into_iter().map(|node| {
            let score = labels.find(&node).and_then(|_| scores.next());
            Tracked { node, score }
        });
        report.tracked = tracked.collect();

        context.clear_progress();
        let mut writer = ReportWriter::new(io::stdout(), self.output.style());
        writer.write(&report)?;
        writer.flush()
    }

    fn answer(
        &self,
        graph: &Graph,
        goal: &Goal,
        members: &[NodeId],
        monitor: &Monitor,
    ) -> Result<Answer> {
        let mut harmonic = goal.clone();
        if self.measure == Measure::Closeness {
            (harmonic.top, harmonic.tracked) = (0, Vec::new());
        } else if self.bound != Bound::Auto {
            tracing::warn!("--bound is for --measure closeness; harmonic ranking picks its own");
        }
        if self.refine || !members.is_empty() {
            harmonic.group = 0;
        }
        let mut answer = solver::answer(graph, &harmonic, monitor);
        if self.ranking.verify {
            let labels = &graph.labels;
            let found = Named { answer: &answer, labels, goal: &harmonic, presence: None };
            engine::verify(found, graph.arcs(), graph.node_count() as u64, 0)?;
        }

        if self.refine {
            answer.group = group::refined(graph, goal, monitor);
        } else if !members.is_empty() {
            answer.group = group::scored(graph, members, goal);
        }
        if self.measure == Measure::Closeness {
            answer.top =
                measure::top_closeness_ids(graph, goal.top, goal.direction, self.bound, monitor)?;
            let tracked = plain_closeness(graph, goal, goal.tracked.iter().copied(), monitor);
            answer.tracked = tracked.iter().map(|c| c.1.score(graph.node_count())).collect();
            if self.ranking.verify && answer.top != plain_closeness_ranking(graph, goal) {
                return Err(Error::Failed(
                    "verification failed, which is a bug in nearmost".into(),
                ));
            }
        }
        Ok(answer)
    }
}

/// The nodes of `--score-group`. A value that is a label by itself is not split at its commas.
fn named_group(graph: &Graph, values: &[String]) -> Result<Vec<NodeId>> {
    let mut members = Vec::new();
    for value in values {
        let is_label = graph.labels.find(value).is_some();
        for label in value.split(|c| c == ',' && !is_label) {
            let id = graph.require(label.trim())?;
            if members.contains(&id) {
                return Err(Error::Invalid(format!("--score-group names {label:?} twice")));
            }
            members.push(id);
        }
    }
    Ok(members)
}

/// One complete search for each node.
fn plain_closeness(
    graph: &Graph,
    goal: &Goal,
    nodes: impl Iterator<Item = NodeId>,
    monitor: &Monitor,
) -> Vec<(NodeId, Closeness)> {
    let (arcs, mut bfs) = (graph.arcs().towards(goal.direction), Bfs::default());
    let search = |node| {
        bfs.run(arcs.forward, node, monitor);
        (node, Closeness::from_level_sizes(bfs.level_sizes()))
    };
    nodes.map(search).collect()
}

fn plain_closeness_ranking(graph: &Graph, goal: &Goal) -> Vec<(NodeId, f64)> {
    let mut all = plain_closeness(graph, goal, graph.ids(), &Monitor::new());
    all.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| graph.labels.order(a.0, b.0)));
    let scores = all.into_iter().map(|(node, value)| (node, value.score(graph.node_count())));
    scores.filter(|&(_, score)| score > 0.0).take(goal.top).collect()
}
