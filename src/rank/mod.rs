//! One report for one graph: its ranking, its most central group and the scores of named nodes.
//!
//! ```
//! use nearmost::rank::{self, Options};
//! use nearmost::{Graph, Monitor};
//!
//! let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d")]);
//! let report = rank::rank(&graph, &Options::new().top(1).group(2), &Monitor::new())?;
//! assert_eq!((report.top()[0].node(), report.top()[0].score()), ("b", 2.5));
//! assert_eq!(report.group().unwrap().nodes(), ["b", "c"]);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod options;
mod service;

pub use options::Options;

pub use crate::model::service::{Assignment, Service};

use crate::engine::{Named, Reporting, verify};
use crate::measure::{self, Bound};
use crate::model::answer::{Answer, Goal};
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::{Report, Tracked};
use crate::model::settings::Centrality;
use crate::{group, solver};

/// Answers as an [`Engine`](crate::Engine) would for this graph, and keeps nothing for updates.
///
/// # Errors
/// A member of the group is not in the graph, a list is empty or has a bad demand, the work is
/// cancelled, or verification is on and fails.
pub fn rank(graph: &Graph, options: &Options, monitor: &Monitor) -> Result<Report> {
    let (labels, reporting) = (&graph.labels, options.choices.over(&Reporting::default()));
    let scored = members(graph, &options.score_group, "score_group")?;
    let decimals = graph.lengths().map(|lengths| lengths.decimals());
    let mut goal = reporting.goal(decimals, |label| labels.find(label))?;
    goal.keep = members(graph, &options.keep, "keep")?;
    goal.group = if scored.is_empty() { goal.group } else { scored.len() };

    if options.assignments && goal.group + goal.keep.len() == 0 {
        let problem = message!(
            setting("assignments"),
            " needs a group; give ",
            setting("group"),
            " or ",
            setting("score_group")
        );
        return Err(Kind::BadSetting.error(problem));
    }
    reporting.warn_of_absent(
        |label| labels.find(label).is_some(),
        || graph.nodes(),
        options.strict,
    )?;
    let is_harmonic =
        Reporting { group: goal.group + goal.keep.len(), ..reporting.clone() }.is_harmonic();
    graph
        .weights
        .iter()
        .filter(|_| is_harmonic)
        .try_for_each(|it| it.warn_if_raised(options.strict))?;

    let answer = monitor.cancellable(|| answer(graph, &goal, &scored, options, monitor))?;
    let (nodes, edges) = (graph.node_count() as u64, graph.edge_count() as u64);
    let mut report = Report { nodes, edges, ..Report::default() };
    Named { answer: &answer, labels, goal: &goal, presence: None }.fill(&mut report);
    if report.group.is_some() && (options.assignments || goal.demands.is_some()) {
        let service = || {
            Ok(service::service(graph, &answer.group.nodes, &goal, options.assignments, monitor))
        };
        report.service = Some(Box::new(monitor.cancellable(service)?));
    }
    let mut scores = answer.tracked.iter().copied();
    let tracked = reporting.tracked.into_iter().map(|node| {
        let score = labels.find(&node).and_then(|_| scores.next());
        Tracked { node, score }
    });
    Ok(Report { tracked: tracked.collect(), ..report })
}

fn answer(
    graph: &Graph,
    goal: &Goal,
    scored: &[NodeId],
    options: &Options,
    monitor: &Monitor,
) -> Result<Answer> {
    let mut greedy = goal.clone();
    if options.refine || !scored.is_empty() {
        (greedy.group, greedy.keep) = (0, Vec::new());
    }
    // Classic closeness in plain hops has bounds of its own.
    let group = Goal { top: 0, tracked: Vec::new(), ..greedy.clone() };
    let is_classic = goal.measure == Centrality::Closeness && group.is_in_plain_hops(graph);
    let mut answer = if is_classic {
        let tracked =
            measure::closeness_of(graph.arcs().towards(goal.direction), &goal.tracked, monitor);
        Answer {
            top: measure::top_closeness_ids(
                graph,
                goal.top,
                goal.direction,
                options.bound,
                monitor,
            )?,
            tracked: tracked.iter().map(|closeness| closeness.score(graph.node_count())).collect(),
            ..solver::answer(graph, &group, monitor)
        }
    } else {
        if options.bound != Bound::Auto {
            let closeness = setting("measure").to("closeness");
            note!(
                Kind::Ignored,
                setting("bound"),
                " is for ",
                closeness,
                " in plain hops; this ranking picks its own"
            );
        }
        solver::answer(graph, &greedy, monitor)
    };
    if options.verify {
        let found = Named { answer: &answer, labels: &graph.labels, goal: &greedy, presence: None };
        verify(found, graph.arcs(), graph.lengths(), goal.total_demand(graph.node_count()), 0)?;
    }
    if !scored.is_empty() {
        answer.group = group::scored(graph, scored, goal, monitor);
    } else if options.refine {
        answer.group = group::refined(graph, goal, monitor);
    }
    Ok(answer)
}

fn members(graph: &Graph, labels: &[String], name: &'static str) -> Result<Vec<NodeId>> {
    let mut members = Vec::new();
    for label in labels {
        let id = graph.require(label)?;
        if members.contains(&id) {
            return Err(Kind::BadSetting.error(message!(setting(name), " names {label:?} twice")));
        }
        members.push(id);
    }
    Ok(members)
}
