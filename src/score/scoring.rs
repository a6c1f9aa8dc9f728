//! Who counts and within what distance, and how [`Totals`] are ordered and printed.

use std::cmp::Ordering;

use super::{Estimate, Fraction, Terms, Totals, nearest_ratio, rounded};
use crate::model::answer::{Centrality, Demand, Goal};
use crate::model::graph::{Length, Lengths};
use crate::model::labels::NodeId;
use crate::model::settings::Objective;

/// What nodes or groups are ordered by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Criterion {
    Harmonic,
    /// The harmonic score over the demand of all other nodes, which targets make differ.
    HarmonicShare,
    Closeness,
    Reach,
    /// The most reach, and then the least farness.
    Coverage,
}

impl From<Objective> for Criterion {
    fn from(objective: Objective) -> Self {
        match objective {
            Objective::Harmonic => Self::Harmonic,
            Objective::Closeness => Self::Coverage,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scoring {
    /// The greatest distance that counts.
    pub(crate) cutoff: Option<Length>,
    /// The demand of all nodes that are present.
    pub(crate) total: Demand,
    /// By id, up to the last target.
    demands: Option<Vec<Demand>>,
    /// The units in a length of 1, and in a demand of 1.
    per_length: u128,
    per_demand: u128,
    normalize: bool,
}

impl Scoring {
    /// By the goal's `cutoff`, `demands` and `normalize`, for a graph of `nodes` nodes.
    pub(crate) fn new(goal: &Goal, lengths: Option<&Lengths>, nodes: usize) -> Self {
        let power = |decimals: Option<u8>| 10u128.pow(decimals.unwrap_or(0).into());
        let demands = goal.demands.as_ref().map(|demands| {
            let slots = demands.of.iter().map(|&(id, _)| id as usize + 1).max();
            let mut each = vec![0; slots.unwrap_or(0)];
            demands.of.iter().for_each(|&(id, demand)| each[id as usize] = demand);
            each
        });
        Self {
            cutoff: goal.cutoff,
            total: goal.total_demand(nodes),
            demands,
            per_length: power(lengths.map(Lengths::decimals)),
            per_demand: power(goal.demands.as_ref().map(|demands| demands.decimals)),
            normalize: goal.normalize,
        }
    }

    pub(crate) fn has_targets(&self) -> bool {
        self.demands.is_some()
    }

    #[inline(always)]
    pub(crate) fn demand(&self, node: NodeId) -> Demand {
        self.demands.as_ref().map_or(1, |each| each.get(node as usize).copied().unwrap_or(0))
    }

    /// The demand, rounded.
    #[inline(always)]
    pub(crate) fn rough_demand(&self, node: NodeId) -> f64 {
        if self.has_targets() { rounded(self.demand(node)) } else { 1.0 }
    }

    /// What gives the order of the printed scores of single nodes.
    pub(crate) fn criterion(&self, measure: Centrality) -> Criterion {
        match measure {
            Centrality::Harmonic if self.normalize && self.has_targets() => {
                Criterion::HarmonicShare
            }
            Centrality::Harmonic => Criterion::Harmonic,
            Centrality::Closeness => Criterion::Closeness,
            Centrality::Reach => Criterion::Reach,
        }
    }

    /// The exact order of `a` and `b`, unless that takes the terms of their harmonic sums.
    #[inline]
    pub(crate) fn compare(&self, by: Criterion, a: &Totals, b: &Totals) -> Option<Ordering> {
        let closeness = |totals| self.closeness(totals);
        match by {
            Criterion::Harmonic | Criterion::HarmonicShare if a.others == 0 || b.others == 0 => {
                Some(a.others.cmp(&b.others))
            }
            Criterion::Harmonic => (a.harmonic - b.harmonic).sign(),
            Criterion::HarmonicShare => (self.harmonic(a) - self.harmonic(b)).sign(),
            Criterion::Closeness if (a.own, a.others) == (b.own, b.others) => {
                Some(b.farness.cmp(&a.farness))
            }
            Criterion::Closeness => Some((&closeness(a) - &closeness(b)).sign()),
            Criterion::Reach => Some(a.reach().cmp(&b.reach())),
            Criterion::Coverage => Some((a.reach(), b.farness).cmp(&(b.reach(), a.farness))),
        }
    }

    /// The order that [`compare`](Self::compare) left open. `difference` gives the terms of `a`
    /// less those of `b`, and `terms` those of `b`.
    pub(crate) fn compare_terms(
        &self,
        by: Criterion,
        (a, b): (&Totals, &Totals),
        difference: Terms,
        terms: impl FnOnce() -> Terms,
    ) -> Ordering {
        if by == Criterion::Harmonic || a.own == b.own {
            return difference.sign();
        }
        let of_b = terms();
        let of_a = &difference - &(&Terms::default() - &of_b);
        (&self.exact_harmonic(a, of_a) - &self.exact_harmonic(b, of_b)).sign()
    }

    /// The double nearest to a score, in the user's units. Only a near tie calls `terms`.
    pub(crate) fn score(
        &self,
        measure: Centrality,
        totals: &Totals,
        terms: impl FnOnce() -> Terms,
    ) -> f64 {
        match measure {
            Centrality::Harmonic => (self.harmonic(totals).nearest())
                .unwrap_or_else(|| self.exact_harmonic(totals, terms()).nearest()),
            Centrality::Closeness => self.closeness(totals).nearest(),
            Centrality::Reach => nearest_ratio(totals.reach(), self.per_demand),
        }
    }

    /// The double nearest to the score of a group `after` a member came, less that `before`.
    pub(crate) fn gain(
        &self,
        objective: Objective,
        [before, after]: [&Totals; 2],
        terms: impl FnOnce() -> [Terms; 2],
    ) -> f64 {
        let measure = match objective {
            Objective::Harmonic => Centrality::Harmonic,
            Objective::Closeness => Centrality::Closeness,
        };
        Self::change(measure, [(self, before), (self, after)], terms)
    }

    /// The double nearest to the second score less the first. Both are in the same units.
    pub(crate) fn change(
        measure: Centrality,
        [(was, before), (now, after)]: [(&Self, &Totals); 2],
        terms: impl FnOnce() -> [Terms; 2],
    ) -> f64 {
        match measure {
            Centrality::Closeness => (&now.closeness(after) - &was.closeness(before)).nearest(),
            Centrality::Reach => {
                let reach = |totals: &Totals| Fraction::new(totals.reach(), now.per_demand);
                (&reach(after) - &reach(before)).nearest()
            }
            Centrality::Harmonic => {
                (now.harmonic(after) - was.harmonic(before)).nearest().unwrap_or_else(|| {
                    let [old, new] = terms();
                    if was.divisor(before) == now.divisor(after) {
                        return now.exact_harmonic(after, &new - &old).nearest();
                    }
                    (&now.exact_harmonic(after, new) - &was.exact_harmonic(before, old)).nearest()
                })
            }
        }
    }

    /// The demand outside a node or group that has `own` itself.
    #[inline]
    pub(crate) fn outside(&self, own: Demand) -> Demand {
        self.total.saturating_sub(own)
    }

    fn divisor(&self, totals: &Totals) -> u128 {
        if self.normalize { self.outside(totals.own) } else { self.per_demand }
    }

    fn harmonic(&self, totals: &Totals) -> Estimate {
        totals.harmonic.scaled(self.per_length, self.divisor(totals))
    }

    fn exact_harmonic(&self, totals: &Totals, terms: Terms) -> Fraction {
        terms.sum().scaled(self.per_length, self.divisor(totals))
    }

    fn closeness(&self, &Totals { own, others, farness, .. }: &Totals) -> Fraction {
        let share = Fraction::new(others, self.outside(own));
        share.scaled(others, farness.exact()).scaled(self.per_length, 1)
    }
}
