//! Navigation paths, matched against their graph.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::diagnostic::Kind;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;

/// One move of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step<'a> {
    /// To the node with this label. A path's first step names its start.
    To(&'a str),
    /// Back to the node that the current one was reached from.
    Back,
}

/// The arrival at a node of the graph, other than by a back-click.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub(super) node: NodeId,
    /// The earlier visit that an edge led here from, if any.
    pub(super) from: Option<usize>,
}

/// One path: someone's attempt at a task.
#[derive(Clone, Debug)]
pub(super) struct Attempt {
    pub(super) visits: Range<usize>,
    pub(super) start: Option<NodeId>,
    pub(super) goal: Option<NodeId>,
    /// Back-clicks included.
    pub(super) clicks: usize,
    pub(super) back_clicks: usize,
    pub(super) is_finished: bool,
    /// Whether the graph has all its nodes and steps.
    pub(super) fits_graph: bool,
}

/// Paths through one graph. Unknown nodes and steps that are not edges are accepted and counted.
#[derive(Clone, Debug)]
pub struct Paths {
    /// Its ids are in label order.
    pub(super) graph: Graph,
    pub(super) is_weighted: bool,
    pub(super) visits: Vec<Visit>,
    pub(super) attempts: Vec<Attempt>,
    /// How often each unknown label was visited. One that was only ever a goal has 0.
    pub(super) unknown: BTreeMap<String, u64>,
    pub(super) steps_without_edge: u64,
    pub(super) first_without_edge: Option<(NodeId, NodeId)>,
}

impl Paths {
    /// No paths yet. It keeps a copy of the graph.
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.in_label_order(),
            is_weighted: graph.lengths().is_some(),
            visits: Vec::new(),
            attempts: Vec::new(),
            unknown: BTreeMap::new(),
            steps_without_edge: 0,
            first_without_edge: None,
        }
    }

    /// Adds a path that ended at its goal.
    ///
    /// # Errors
    /// If it has no step, or goes back from its start. Nothing is added then.
    pub fn add_finished<'a>(&mut self, steps: impl IntoIterator<Item = Step<'a>>) -> Result<()> {
        self.add(&Vec::from_iter(steps), None)
    }

    /// Adds a path that was given up on the way to `goal`.
    ///
    /// # Errors
    /// If it has no step, or goes back from its start. Nothing is added then.
    pub fn add_failed<'a>(
        &mut self,
        steps: impl IntoIterator<Item = Step<'a>>,
        goal: &str,
    ) -> Result<()> {
        self.add(&Vec::from_iter(steps), Some(goal))
    }

    fn add(&mut self, steps: &[Step<'_>], missed_goal: Option<&str>) -> Result<()> {
        let last = last_node(steps)?;
        let first_visit = self.visits.len();
        let mut fits_graph = true;
        // The visits that back-clicks would return through; `None` is one to an unknown node.
        let mut trail: Vec<Option<usize>> = Vec::new();
        for step in steps {
            let Step::To(label) = *step else {
                trail.pop();
                continue;
            };
            let Some(node) = self.find(label, 1) else {
                fits_graph = false;
                trail.push(None);
                continue;
            };
            let mut from = trail.last().copied().flatten();
            if let Some(previous) = from.map(|visit| self.visits[visit].node)
                && !self.graph.topology.contains(previous, node)
            {
                self.steps_without_edge += 1;
                self.first_without_edge.get_or_insert((previous, node));
                (from, fits_graph) = (None, false);
            }
            trail.push(Some(self.visits.len()));
            self.visits.push(Visit { node, from });
        }
        let goal = self.find(missed_goal.unwrap_or(last), 0);
        self.attempts.push(Attempt {
            visits: first_visit..self.visits.len(),
            start: trail[0].map(|visit| self.visits[visit].node),
            goal,
            clicks: steps.len() - 1,
            back_clicks: steps.iter().filter(|&&step| step == Step::Back).count(),
            is_finished: missed_goal.is_none(),
            fits_graph,
        });
        Ok(())
    }

    fn find(&mut self, label: &str, visits: u64) -> Option<NodeId> {
        let node = self.graph.labels.find(label);
        if node.is_none() {
            *self.unknown.entry(label.to_owned()).or_default() += visits;
        }
        node
    }
}

/// Where the steps end.
pub(super) fn last_node<'a>(steps: &[Step<'a>]) -> Result<&'a str> {
    let mut trail = Vec::new();
    for step in steps {
        match *step {
            Step::To(label) => trail.push(label),
            Step::Back if trail.len() > 1 => drop(trail.pop()),
            Step::Back => {
                let problem = "a back-click has no node to go back to; remove it";
                return Err(Kind::BadInput.error(problem));
            }
        }
    }
    trail.pop().ok_or_else(|| Kind::BadInput.error("a path needs a node to start from"))
}
