//! The weight of each edge, with its repeats combined, and the length that it gives.

use hashbrown::HashMap;

use super::{Edge, Graph, Length, Lengths};
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, message, setting, warn};
use crate::model::error::Result;
use crate::model::labels::NodeId;
use crate::model::weights::{Repeats, Weighting, Weights};

#[derive(Clone, Debug)]
pub(crate) struct EdgeWeights {
    pub(crate) weighting: Weighting,
    /// Whether some length has been raised to the least.
    pub(crate) has_raised: bool,
    pub(super) lengths: Lengths,
    /// The weights that differ from their lengths. Most real lengths need no second entry.
    others: HashMap<Edge, Decimal>,
}

impl EdgeWeights {
    pub(crate) fn new(weighting: Weighting, directed: bool) -> Self {
        let lengths = Lengths::new(weighting.decimals, directed);
        Self { weighting, has_raised: false, lengths, others: HashMap::new() }
    }

    pub(crate) fn lengths(&self) -> &Lengths {
        &self.lengths
    }

    /// Warns if raised lengths may decide a harmonic score.
    pub(crate) fn warn_if_raised(&self, strict: bool) -> Result<()> {
        if !self.has_raised {
            return Ok(());
        }
        let problem = message!(
            setting("min_length").to(self.weighting.min_length),
            " raised some lengths, and under a harmonic score those near pairs can decide the ranking; ",
            setting("measure").to("closeness"),
            " and ",
            setting("measure").to("reach"),
            " hardly depend on them"
        );
        warn(Kind::Suspicious, strict, problem)
    }

    /// `None` if the edge is absent.
    #[inline]
    pub(crate) fn weight(&self, edge: Edge) -> Option<Decimal> {
        let length = self.lengths.get(edge)?;
        Some(self.others.get(&edge).copied().unwrap_or_else(|| self.lengths.to_decimal(length)))
    }

    /// Gives the length that the edge had before.
    #[inline]
    pub(crate) fn set(&mut self, edge: Edge, weight: Decimal, length: Length) -> Option<Length> {
        let decimals = self.weighting.decimals;
        let is_whole = -i32::from(weight.exponent()) <= decimals.into();
        if is_whole && weight.whole_units(decimals) == Some(length) {
            self.others.remove(&edge);
        } else {
            self.others.insert(edge, weight);
        }
        self.lengths.set(edge.0, edge.1, length)
    }

    #[inline]
    pub(crate) fn remove(&mut self, edge: Edge) -> Option<Length> {
        self.others.remove(&edge);
        self.lengths.remove(edge.0, edge.1)
    }

    /// The edges between the nodes that have a new id. Those must keep the order of the old.
    pub(super) fn renumbered(&self, new_ids: &[Option<NodeId>], directed: bool) -> Self {
        let mut kept = Self { has_raised: self.has_raised, ..Self::new(self.weighting, directed) };
        for ((u, v), length) in self.lengths.iter() {
            if let Some(edge) = new_ids[u as usize].zip(new_ids[v as usize]) {
                kept.lengths.set(edge.0, edge.1, length);
                kept.others.extend(self.others.get(&(u, v)).map(|&weight| (edge, weight)));
            }
        }
        kept
    }
}

impl Graph {
    /// The weighting of updates to this graph. Its lengths stay, so only the rule for repeats is open.
    pub(crate) fn weighting_for_updates(
        &self,
        given: Option<Weights>,
    ) -> Result<Option<Weighting>> {
        let refuse = |has| Err(Kind::BadSetting.error(message!("the starting graph has ", has)));
        match (self.weights.as_ref().map(|held| held.weighting), given) {
            (None, None) => Ok(None),
            (None, Some(_)) => refuse(message!("no weights; load it with ", setting("weighted"))),
            (Some(held), given) => {
                let given = given.unwrap_or_default();
                match (Weights { repeats: None, ..given }).contradiction(held) {
                    Some(held) => refuse(held.into()),
                    None => held.with_repeats(given.repeats).resolve(Repeats::Last).map(Some),
                }
            }
        }
    }
}
