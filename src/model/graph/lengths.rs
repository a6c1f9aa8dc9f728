//! The length of each edge of a weighted graph.

use hashbrown::HashMap;

use crate::model::decimal::Decimal;
use crate::model::labels::NodeId;
use crate::model::weights::Length;

/// An undirected edge has its smaller id first.
pub(crate) type Edge = (NodeId, NodeId);

/// Has an entry for each edge of a topology. Searches lay lengths out in their own way.
#[derive(Clone, Debug)]
pub(crate) struct Lengths {
    decimals: u8,
    directed: bool,
    of: HashMap<Edge, Length>,
}

impl Lengths {
    pub(crate) fn new(decimals: u8, directed: bool) -> Self {
        Self { decimals, directed, of: HashMap::new() }
    }

    pub(crate) fn decimals(&self) -> u8 {
        self.decimals
    }

    /// A distance in the unit that the user's lengths have.
    pub(crate) fn to_decimal(&self, distance: Length) -> Decimal {
        Decimal::new(distance, -i16::from(self.decimals))
    }

    /// The length of an edge that is present.
    #[inline]
    pub(crate) fn of(&self, source: NodeId, target: NodeId) -> Length {
        self.of[&self.edge(source, target)]
    }

    #[inline]
    pub(super) fn get(&self, edge: Edge) -> Option<Length> {
        self.of.get(&edge).copied()
    }

    /// Gives the length that the edge had before.
    #[inline]
    pub(crate) fn set(&mut self, source: NodeId, target: NodeId, length: Length) -> Option<Length> {
        self.of.insert(self.edge(source, target), length)
    }

    #[inline]
    pub(crate) fn remove(&mut self, source: NodeId, target: NodeId) -> Option<Length> {
        self.of.remove(&self.edge(source, target))
    }

    /// Each edge once, in an order that differs between runs.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Edge, Length)> + Clone {
        self.of.iter().map(|(&edge, &length)| (edge, length))
    }

    #[inline]
    fn edge(&self, u: NodeId, v: NodeId) -> Edge {
        if self.directed || u < v { (u, v) } else { (v, u) }
    }
}
