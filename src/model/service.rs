//! How well a group serves its targets.

use super::decimal::Decimal;

/// The demand that a group reaches, and from how far.
#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    pub(crate) served: Decimal,
    pub(crate) unserved: Decimal,
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<Decimal>,
    pub(crate) assignments: Vec<Assignment>,
}

impl Service {
    /// The demand that the group reaches, its members' own included.
    pub fn served(&self) -> Decimal {
        self.served
    }

    /// The demand of the graph's other targets.
    pub fn unserved(&self) -> Decimal {
        self.unserved
    }

    /// The mean distance of the demand that is served, if any is.
    pub fn mean_distance(&self) -> Option<f64> {
        self.mean_distance
    }

    /// The distance to the farthest target that is served.
    pub fn max_distance(&self) -> Option<Decimal> {
        self.max_distance
    }

    /// Each target in label order, if [asked for](crate::rank::Options::assignments).
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }
}

/// A target, and the member that is nearest to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub(crate) node: String,
    pub(crate) nearest: Option<(String, Decimal)>,
    pub(crate) demand: Decimal,
}

impl Assignment {
    /// The target's label.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// The nearest member, the earlier one in a tie, unless none reaches the target.
    pub fn member(&self) -> Option<&str> {
        self.nearest.as_ref().map(|(member, _)| member.as_str())
    }

    /// The distance from that member.
    pub fn distance(&self) -> Option<Decimal> {
        self.nearest.as_ref().map(|&(_, distance)| distance)
    }

    /// The target's demand.
    pub fn demand(&self) -> Decimal {
        self.demand
    }
}
