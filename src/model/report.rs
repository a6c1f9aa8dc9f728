//! What the engine says about one state of the graph.

use crate::model::service::Service;
use crate::model::time::Time;
use crate::model::update::{OwnedUpdate, Update};

/// A node and its score.
#[derive(Clone, Debug, PartialEq)]
pub struct Ranked {
    pub(crate) node: String,
    pub(crate) score: f64,
}

impl Ranked {
    /// The node's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// The double nearest to the node's score.
    pub fn score(&self) -> f64 {
        self.score
    }
}

/// A node that is reported whatever its rank.
#[derive(Clone, Debug, PartialEq)]
pub struct Tracked {
    pub(crate) node: String,
    pub(crate) score: Option<f64>,
}

impl Tracked {
    /// The node's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// Its score, or `None` while it is not in the graph.
    pub fn score(&self) -> Option<f64> {
        self.score
    }
}

/// A set of nodes that is together close to the others.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub(crate) nodes: Vec<String>,
    pub(crate) gains: Vec<f64>,
    pub(crate) score: f64,
}

impl Group {
    /// The members in the order chosen.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// What each member added to the score of those before it. A gain can be negative.
    pub fn gains(&self) -> &[f64] {
        &self.gains
    }

    /// The score of the whole group.
    pub fn score(&self) -> f64 {
        self.score
    }
}

/// How the ranking's members differ from those of the previous state looked at.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Turnover {
    pub(crate) entered: Vec<String>,
    pub(crate) left: Vec<String>,
}

/// The ranking, group and tracked scores of one state of the graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub(crate) seq: u64,
    pub(crate) time: Option<Time>,
    pub(crate) nodes: u64,
    pub(crate) edges: u64,
    pub(crate) update: Option<OwnedUpdate>,
    pub(crate) top: Vec<Ranked>,
    /// `None` where there is no previous state to compare with.
    pub(crate) turnover: Option<Turnover>,
    pub(crate) group: Option<Group>,
    pub(crate) service: Option<Box<Service>>,
    pub(crate) tracked: Vec<Tracked>,
    /// The order changed, but not the leader or the members that are watched. Only views get it.
    pub(crate) is_minor: bool,
}

impl Report {
    /// Whether it shows the graph just before its time, as at a boundary, and not at that time.
    pub(crate) fn ends_a_period(&self) -> bool {
        self.update.is_none() && self.turnover.is_some()
    }

    /// A copy that describes the state alone, and not what led to it.
    pub(crate) fn without_cause(&self) -> Self {
        Self { update: None, turnover: None, is_minor: false, ..self.clone() }
    }

    /// How many updates led to this state.
    pub fn seq(&self) -> u64 {
        self.seq
    }

    /// The clock, if the updates carry times.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    /// The number of nodes.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The number of edges.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// The update that led to this state, if the report follows one.
    pub fn update(&self) -> Option<Update<'_>> {
        self.update.as_ref().map(OwnedUpdate::get)
    }

    /// The best nodes whose score is above 0, best first.
    pub fn top(&self) -> &[Ranked] {
        &self.top
    }

    /// The nodes that joined the ranking since the previous state looked at, in label order.
    pub fn entered(&self) -> &[String] {
        self.turnover.as_ref().map_or(&[], |turnover| &turnover.entered)
    }

    /// The nodes that dropped out of it, in label order.
    pub fn left(&self) -> &[String] {
        self.turnover.as_ref().map_or(&[], |turnover| &turnover.left)
    }

    /// The most central group, if one was asked for.
    pub fn group(&self) -> Option<&Group> {
        self.group.as_ref()
    }

    /// How well the group serves, if [`rank`](crate::rank::rank) had targets or was asked for
    /// assignments.
    pub fn service(&self) -> Option<&Service> {
        self.service.as_deref()
    }

    /// The tracked nodes, in the order asked for.
    pub fn tracked(&self) -> &[Tracked] {
        &self.tracked
    }
}
