//! Who can be chosen, who counts when reached, and within what distance.

use std::sync::Arc;

use super::decimal::Decimal;

/// Narrows a question to some nodes or a distance. By default all nodes count, however far.
///
/// ```
/// use nearmost::rank::{self, Options};
/// use nearmost::{Centrality, Counted, Graph, Monitor};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d")]);
/// let counted = Counted::new().cutoff(1.into()).targets([("a", 5.into()), ("d", 70.into())]);
/// let options = Options::new().measure(Centrality::Reach).counted(counted);
/// let report = rank::rank(&graph, &options, &Monitor::new())?;
/// assert_eq!((report.top()[0].node(), report.top()[0].score()), ("c", 70.0));
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Counted {
    pub(crate) cutoff: Option<Decimal>,
    pub(crate) candidates: Option<Arc<[String]>>,
    pub(crate) targets: Option<Arc<[(String, Decimal)]>>,
}

impl Counted {
    /// All nodes count.
    pub fn new() -> Self {
        Self::default()
    }

    /// A node further than this counts as unreached: in hops, or in the unit of the lengths.
    pub fn cutoff(self, distance: Decimal) -> Self {
        Self { cutoff: Some(distance), ..self }
    }

    /// Only these nodes can be ranked or chosen.
    pub fn candidates<S: Into<String>>(self, nodes: impl IntoIterator<Item = S>) -> Self {
        Self { candidates: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Only these nodes count when reached, each as much as its demand, which is above 0. Paths may
    /// pass through any node.
    pub fn targets<S: Into<String>>(self, nodes: impl IntoIterator<Item = (S, Decimal)>) -> Self {
        let targets = nodes.into_iter().map(|(node, demand)| (node.into(), demand));
        Self { targets: Some(targets.collect()), ..self }
    }

    /// The labels of both lists.
    pub(crate) fn listed(&self) -> impl Iterator<Item = &str> {
        let targets = self.targets.iter().flat_map(|all| all.iter().map(|(label, _)| label));
        self.candidates.iter().flat_map(|all| all.iter()).chain(targets).map(String::as_str)
    }

    /// These choices, and those of `earlier` for what they leave open.
    pub(crate) fn or(&self, earlier: &Self) -> Self {
        let (new, old) = (self.clone(), earlier.clone());
        Self {
            cutoff: new.cutoff.or(old.cutoff),
            candidates: new.candidates.or(old.candidates),
            targets: new.targets.or(old.targets),
        }
    }
}
