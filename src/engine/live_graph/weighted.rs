//! Insertions and expiries in a graph with weights.

use super::repeats::{Insertions, NEVER};
use super::{Finding, LiveGraph};
use crate::model::decimal::Decimal;
use crate::model::graph::{Edge, Length};
use crate::model::time::Time;
use crate::model::update::Update;
use crate::model::weights::{Repeats, WeightIs, Weighting};
use crate::solver::{EdgeChange, Script};

impl LiveGraph {
    /// The weight of a present edge, if the graph has weights.
    pub(crate) fn weight(&self, (u, v): Edge) -> Option<Decimal> {
        self.weights.as_ref()?.weight(self.edge(u, v))
    }

    /// The insertions behind an edge's weight, if they expire one by one.
    pub(crate) fn repeats(&self, (u, v): Edge) -> impl Iterator<Item = (Time, Decimal)> {
        self.repeats.get(&self.edge(u, v)).into_iter().flat_map(Insertions::iter)
    }

    /// Takes up what [`repeats`](Self::repeats) gave. `None` if that is not the edge's weight.
    pub(crate) fn restore_repeats(&mut self, edge: Edge, all: &[(Time, Decimal)]) -> Option<()> {
        let (weighting, mut total) = (self.rules.weighting?, None);
        let mut insertions = Insertions::default();
        for &(time, weight) in all {
            weighting.length(weight).ok()?;
            total = Some(combined(weighting, total, weight, Some(&insertions))?);
            insertions.add(time, weight, weighting);
        }
        let oldest = insertions.oldest();
        (oldest.is_some() && oldest == self.window.last_seen(edge)).then_some(())?;
        self.repeats.insert(edge, insertions);
        (total == self.weight(edge)).then_some(())
    }

    /// Tells whether the insertion changed a weight.
    pub(super) fn insert_weighted(
        &mut self,
        [source, target]: [&str; 2],
        update: Update<'_>,
        weighting: Weighting,
        script: &mut Script,
    ) -> bool {
        if self.has_expired(update) {
            return false;
        }
        let weight = weighting.weight_of(update.weight).ok().flatten();
        let Some(weight) = weight.filter(|_| source != target) else {
            if self.lifetime.is_none() {
                self.enter(source);
                self.enter(target);
            }
            let ends = self.labels.find(source).zip(self.labels.find(target));
            return weighting.repeats == Repeats::Last
                && ends.is_some_and(|(u, v)| self.unlink(u, v, script));
        };
        let (u, v) = (self.enter(source), self.enter(target));
        let edge = self.edge(u, v);
        let held = self.weight(edge);
        let total = combined(weighting, held, weight, self.repeats.get(&edge));
        let Some((total, length)) = total.and_then(|total| Some((total, self.length(total)?)))
        else {
            self.findings.add(self.clock.seq, || Finding::Unsummable);
            return false;
        };
        if weighting.weight_is != WeightIs::Count && held.is_some_and(|held| held != weight) {
            self.findings.add(self.clock.seq, || Finding::Repeat(weighting.repeats));
        }
        self.set_weight(edge, total, length, script);
        if self.lifetime.is_some() {
            let time = update.time.filter(|_| !update.never_expires);
            self.time_insertion(edge, time, weight, held, weighting);
        }
        held != Some(total)
    }

    /// Lets an insertion expire. The edge had the weight `held` before it.
    fn time_insertion(
        &mut self,
        edge: Edge,
        time: Option<Time>,
        weight: Decimal,
        held: Option<Decimal>,
        weighting: Weighting,
    ) {
        if weighting.repeats == Repeats::Last {
            return match time {
                None => self.window.forget(edge),
                Some(time) if held.is_none() => self.window.add(edge, time),
                Some(time) => _ = self.window.refresh(edge, time),
            };
        }
        let insertions = self.repeats.entry(edge).or_insert_with(|| {
            let mut lasting = Insertions::default();
            held.into_iter().for_each(|held| lasting.add(NEVER, held, weighting));
            lasting
        });
        insertions.add(time.unwrap_or(NEVER), weight, weighting);
        self.time_oldest(edge);
    }

    /// Makes the window come back to an edge when the oldest of its insertions expires.
    fn time_oldest(&mut self, edge: Edge) {
        match (self.repeats[&edge].oldest(), self.window.last_seen(edge)) {
            (None, _) => {
                self.repeats.remove(&edge);
                self.window.forget(edge);
            }
            (Some(oldest), Some(timed)) if timed <= oldest => {
                self.window.refresh(edge, oldest);
            }
            (Some(oldest), _) => self.window.add(edge, oldest),
        }
    }

    /// Drops an edge's insertions before `limit`, and tells whether any is left.
    pub(super) fn outlives(&mut self, edge: Edge, limit: Time, script: &mut Script) -> bool {
        let Some((weighting, held)) = self.rules.weighting.zip(self.weight(edge)) else {
            return false;
        };
        let insertions = self.repeats.get_mut(&edge);
        let Some(rest) = insertions.and_then(|all| all.expire(limit, held, weighting.repeats))
        else {
            return false;
        };
        let length = self.length(rest).expect("it lies between two weights that had a length");
        self.set_weight(edge, rest, length, script);
        self.time_oldest(edge);
        true
    }

    fn length(&mut self, weight: Decimal) -> Option<Length> {
        let weights = self.weights.as_mut()?;
        let rounded = weights.weighting.length(weight).ok()?;
        if rounded.is_raised {
            weights.has_raised = true;
        } else if rounded.is_coarse {
            self.findings.add(self.clock.seq, || Finding::CoarseSum);
        }
        Some(rounded.length)
    }

    fn set_weight(&mut self, edge: Edge, weight: Decimal, length: Length, script: &mut Script) {
        let weights = self.weights.as_mut().expect("the graph has weights");
        let change = |inserted| EdgeChange { source: edge.0, target: edge.1, inserted };
        match weights.set(edge, weight, length) {
            Some(before) if before == length => return,
            Some(before) => {
                script.changes.push(change(false));
                script.lengths.push(before);
            }
            None => self.topology.insert_absent(edge.0, edge.1),
        }
        script.changes.push(change(true));
        script.lengths.push(length);
        self.revision += 1;
    }
}

/// The weight of an edge after an insertion. `None` if a sum has too many digits.
fn combined(
    weighting: Weighting,
    held: Option<Decimal>,
    weight: Decimal,
    insertions: Option<&Insertions>,
) -> Option<Decimal> {
    let total = held.map_or(Some(weight), |held| weighting.combine(held, weight))?;
    let fits = |all: &Insertions| weighting.repeats != Repeats::Sum || all.can_sum(total, weight);
    insertions.is_none_or(fits).then_some(total)
}
