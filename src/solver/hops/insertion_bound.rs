//! Raises bounds by the most that a new edge can add to each gain.
//!
//! The edge shortens only paths from the *sources*, which it brought closer to its head, to the
//! *destinations*, which it brought closer to its tail. A source t steps before the tail now
//! reaches a destination l steps after the head in t + 1 + l, and did before in t plus the
//! destination's detour. So its rise depends on t alone, and falls as t grows.

use std::cell::Cell;

use super::affected_set::{AffectedSet, Member};
use crate::model::labels::NodeId;
use crate::score::{Decay, FixedScore};
use crate::search::{Row, UNREACHED};
use crate::topk::{GraphView, TopK};

/// A rise up to this share of the threshold is given to all nodes, which spares finding those it is
/// for.
const TOLERANCE_OF_SCORES: f64 = 0.0005;
const TOLERANCE_OF_GAINS: f64 = 0.0002;

/// How many terms may be summed to give each level of sources its own rise.
const MOST_TERMS: usize = if cfg!(test) { 1 << 10 } else { 1 << 20 };

#[derive(Clone, Debug, Default)]
pub(super) struct InsertionBound {
    after_head: AffectedSet,
    before_tail: AffectedSet,
    /// The destinations that matter in one round, as their new and their otherwise best distance.
    destinations: Vec<Destination>,
    pub(super) work: u64,
}

#[derive(Clone, Copy, Debug)]
struct Destination {
    from_tail: u32,
    detour: u32,
    from_members: u32,
}

fn anywhere(_: NodeId, _: u32) -> bool {
    true
}

fn tolerance(top_k: &TopK) -> FixedScore {
    let Some(last) = top_k.exact_set.winners().last() else { return 0 };
    // The deeper the graph, the more nodes lie just below the threshold.
    let share = match top_k.base {
        Some(_) => TOLERANCE_OF_GAINS,
        None => TOLERANCE_OF_SCORES / (last.sizes().len() / 32).clamp(1, 8) as f64,
    };
    top_k.decay.share(last.value.upper - top_k.base_score, share)
}

/// A sum of `terms` terms for each level would take quadratic time on a path. Distant levels
/// therefore share the rise of one that is up to a sixteenth nearer.
fn shared_when_far(terms: usize, rise: impl Fn(u32) -> FixedScore) -> impl Fn(u32) -> FixedScore {
    let last = Cell::new((UNREACHED, 0));
    move |mut steps| {
        if steps as usize * terms > MOST_TERMS {
            steps -= steps % (1 << steps.ilog2().saturating_sub(4));
        }
        if last.get().0 != steps {
            last.set((steps, rise(steps)));
        }
        last.get().1
    }
}

/// Gives each source its rise, and everyone the rise of the sources not yet found.
fn raise(
    top_k: &mut TopK,
    sources: &AffectedSet,
    view: GraphView<'_>,
    rise: impl Fn(u32) -> FixedScore,
) {
    let beyond = if sources.is_closed() { 0 } else { rise(sources.level() + 1) };
    top_k.bounds.shift_all(beyond);
    for same_level in sources.members().chunk_by(|a, b| a.level == b.level) {
        let more = rise(same_level[0].level) - beyond;
        if more <= 0 {
            break;
        }
        top_k.bounds.raise_each(same_level.iter().map(|source| source.node), more, view.labels);
    }
}

/// How many sources such a rise would take over the threshold.
fn count_above_threshold(
    top_k: &TopK,
    sources: &AffectedSet,
    rise: impl Fn(u32) -> FixedScore,
) -> usize {
    let (threshold, bounds) = (top_k.threshold().gain, &top_k.bounds);
    let in_level = |same_level: &[Member]| {
        let from = threshold - rise(same_level[0].level);
        same_level.iter().filter(|m| bounds.of(m.node) >= from && !bounds.is_exempt(m.node)).count()
    };
    sources.members().chunk_by(|a, b| a.level == b.level).map(in_level).sum()
}

/// What the destinations add to the score of a source, in a selection with no members.
struct Profile {
    decay: Decay,
    /// For each distance from the tail, the destinations now there less those that were.
    net: Vec<i64>,
    /// What is known if some destinations have not been found.
    rest: Option<Rest>,
}

struct Rest {
    nodes: u32,
    slots: u32,
    /// Their least distance from the head.
    level: u32,
    detour: u32,
    head_score: FixedScore,
}

impl Profile {
    fn new(destinations: &mut AffectedSet, detour: u32, top_k: &TopK, slots: usize) -> Self {
        destinations.measure_detours(detour);
        let mut net = Vec::new();
        for &Member { level, detour, .. } in
            destinations.members().iter().filter(|m| m.detour > m.level + 1)
        {
            let last = if detour == UNREACHED { level + 1 } else { detour };
            net.resize(net.len().max(last as usize + 1), 0);
            net[level as usize + 1] += 1;
            net[last as usize] -= i64::from(detour != UNREACHED);
        }
        let rest = (!destinations.is_closed()).then(|| Rest {
            nodes: (slots - destinations.members().len()) as u32,
            slots: slots as u32,
            level: destinations.level() + 1,
            detour,
            head_score: top_k.bound_of(destinations.members()[0].node),
        });
        Self { decay: top_k.decay, net, rest }
    }

    fn rises(&self) -> impl Fn(u32) -> FixedScore {
        shared_when_far(self.net.len(), |steps| self.rise(steps))
    }

    fn rise(&self, steps: u32) -> FixedScore {
        let decay = self.decay;
        let found: FixedScore =
            (steps..).zip(&self.net).map(|(level, &net)| decay.of(net, level)).sum();
        let Some(Rest { nodes, slots, level, detour, head_score }) = self.rest else {
            return found;
        };
        let (new, old) = (steps + 1, steps.saturating_add(detour));
        let by_count =
            found + decay.of(nodes, new + level) - decay.of(nodes, old.saturating_add(level));
        let by_score = decay.shifted_difference(head_score, slots, new, old);
        by_score.map_or(by_count, |by_score| by_score.min(by_count))
    }
}

impl InsertionBound {
    /// Raises the bounds of selections that have no members, for an edge that `view` has just
    /// gained.
    pub(super) fn raise_scores(
        &mut self,
        top_ks: &mut [&mut TopK],
        view: GraphView<'_>,
        tail: NodeId,
        head: NodeId,
        probe_cost: u64,
    ) {
        let (forward, backward) = (view.arcs, view.arcs.reversed());
        let Self { after_head, before_tail, .. } = self;
        after_head.start(forward, tail, head);
        before_tail.start(backward, head, tail);
        // One side is usually small, and it is not known which.
        while !after_head.is_closed() && !before_tail.is_closed() {
            if after_head.work_after_step(forward) <= before_tail.work_after_step(backward) {
                after_head.step(forward, anywhere);
            } else {
                before_tail.step(backward, anywhere);
            }
        }
        let (mut destinations, mut sources) = (after_head, before_tail);
        if !forward.directed && !destinations.is_closed() {
            std::mem::swap(&mut destinations, &mut sources);
        }
        let slots = forward.slots();
        for top_k in top_ks {
            let detour =
                |a: &AffectedSet, b: &AffectedSet| a.detour(forward).min(b.detour(backward));
            let mut profile =
                Profile::new(destinations, detour(destinations, sources), top_k, slots);
            let (tolerance, level) = (tolerance(top_k), sources.level());
            while !sources.is_closed() && profile.rise(sources.level() + 1) > tolerance {
                sources.grow(backward);
            }
            // The rise of the small side is loose while the other is open, and may cost searches.
            let (small, large, towards) = if forward.directed {
                (&mut *sources, &mut *destinations, forward)
            } else {
                (&mut *destinations, &mut *sources, backward)
            };
            while !large.is_closed() {
                let known =
                    if forward.directed { detour(large, small) } else { detour(small, large) };
                let loose = Profile::new(large, known, top_k, slots);
                let searches = count_above_threshold(top_k, small, loose.rises()) as u64;
                let step = large.work_after_step(towards) as u64 - large.work();
                if searches * probe_cost <= step {
                    break;
                }
                large.grow(towards);
            }
            let detour = detour(destinations, sources);
            if sources.level() > level || forward.directed {
                profile = Profile::new(destinations, detour, top_k, slots);
            }
            if !forward.directed {
                // Both profiles rest on the bounds from before the edge.
                let other_way = Profile::new(sources, detour, top_k, slots);
                raise(top_k, destinations, view, other_way.rises());
            }
            raise(top_k, sources, view, profile.rises());
        }
        self.count(view);
    }

    /// Raises the bounds of a group's later rounds, for one direction of a new edge. Their rows
    /// must have been repaired.
    pub(super) fn raise_gains(
        &mut self,
        top_ks: &mut [&mut TopK],
        view: GraphView<'_>,
        tail: NodeId,
        head: NodeId,
    ) {
        // A source must be ahead of the members at both ends.
        let radius = |base: &Row| base.level(tail).min(base.level(head).saturating_sub(1));
        let bases = top_ks.iter().filter_map(|top_k| top_k.base.as_ref());
        let bases: Vec<_> = bases.filter(|base| radius(base) > 0).collect();
        if bases.is_empty() {
            return;
        }
        let (forward, backward) = (view.arcs, view.arcs.reversed());
        let Self { after_head, before_tail, destinations, work } = self;
        after_head.start(forward, tail, head);
        before_tail.start(backward, head, tail);
        while !after_head.is_closed() {
            after_head
                .step(forward, |node, level| bases.iter().any(|base| level + 1 < base.level(node)));
        }
        after_head.measure_detours(after_head.detour(forward));
        for top_k in top_ks {
            let Some(base) = top_k.base.as_ref().filter(|base| radius(base) > 0) else {
                continue;
            };
            let (radius, decay) = (radius(base), top_k.decay);
            destinations.clear();
            for &Member { node, level, detour, .. } in after_head.members() {
                let destination =
                    Destination { from_tail: level + 1, detour, from_members: base.level(node) };
                destinations.extend(
                    (destination.from_tail < detour.min(destination.from_members))
                        .then_some(destination),
                );
            }
            let rise = |steps: u32| -> FixedScore {
                let gain = |destination: &Destination| {
                    let before =
                        destination.from_members.min(steps.saturating_add(destination.detour));
                    FixedScore::from(
                        (decay.value_at(steps + destination.from_tail) - decay.value_at(before))
                            .max(0),
                    )
                };
                if steps < radius { destinations.iter().map(gain).sum() } else { 0 }
            };
            let (tolerance, rise) = (tolerance(top_k), shared_when_far(destinations.len(), rise));
            while !before_tail.is_closed() && rise(before_tail.level() + 1) > tolerance {
                before_tail.step(backward, anywhere);
            }
            raise(top_k, before_tail, view, rise);
            let levels = before_tail.level().min(radius) as usize + 1;
            *work += (after_head.members().len()
                + destinations.len() * levels
                + before_tail.members().len()) as u64;
        }
        self.count(view);
    }

    fn count(&mut self, view: GraphView<'_>) {
        let work = self.after_head.work() + self.before_tail.work();
        self.work += work;
        view.monitor.count(0, work);
    }
}
