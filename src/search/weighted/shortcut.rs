//! What an arc that becomes shorter can add to each node's score.
//!
//! Let the arc run from a to b. Its *sources* are the nodes that it brings nearer to b, and its
//! *targets* those that it brings nearer to a. Only a distance from a source to a target falls.

use super::{Dijkstra, Distance, LengthChange, Lists};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::{Cutoff, Falloff, Gain};

const OLD_STEPS_FOR_A_NEW: u64 = 6;

/// A source with its distance to b, or a target with its distance from a.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearer {
    pub(crate) node: NodeId,
    pub(crate) new: f64,
    /// No less than it was, and infinite if nothing is known.
    pub(crate) old: f64,
}

/// Finds sources and targets, in the graph as it is before the change.
#[derive(Clone, Debug)]
pub(crate) struct Shortcuts<W: Distance> {
    new: Dijkstra<W>,
    old: Dijkstra<W>,
}

impl<W: Distance> Default for Shortcuts<W> {
    fn default() -> Self {
        Self { new: Dijkstra::default(), old: Dijkstra::default() }
    }
}

impl<W: Distance> Shortcuts<W> {
    /// The nodes that the arc of `change` brings nearer to its source, nearest first, as far as
    /// `admit` lets searches enter them. It may list others too. After `most_steps` it stops, and
    /// gives the distance below which the list is whole; else `UNREACHED`.
    ///
    /// Any path bounds an old distance, so the search for those gets only a share of the work.
    #[inline]
    pub(crate) fn nearer(
        &mut self,
        lists: &Lists<W>,
        LengthChange { source, target, old: old_length, new: length }: LengthChange<W>,
        admit: impl Fn(NodeId, W) -> bool,
        most_steps: u64,
        monitor: &Monitor,
    ) -> (Vec<Nearer>, W) {
        let (Self { new, old }, mut found) = (self, Vec::<Nearer>::new());
        let (new_start, old_start) = (new.steps, old.steps);
        let upper = |distance: W| if distance < W::FAR { distance.to_f64() } else { f64::INFINITY };
        new.start(lists, admit(target, length).then_some((target, length)), None);
        old.start(lists, [(source, W::ZERO)], None);
        while new.steps - new_start < most_steps
            && let Some(next) = new.settle(lists, &admit)
        {
            let most = old_start + OLD_STEPS_FOR_A_NEW * (new.steps - new_start + 4);
            while old.steps < most
                && old.distance(next.node).is_none()
                && old.settle(lists, &admit).is_some()
            {
                old.expand(lists, &admit);
            }
            let by_parent = |at: usize| found[at].old + (upper(next.distance) - found[at].new);
            let searched = old.distance(next.node).filter(|&was| was < W::FAR);
            let was = next.parent().map_or(upper(old_length), by_parent);
            let was = searched.map_or(was, |searched| was.min(searched.to_f64()));
            found.push(Nearer { node: next.node, new: next.distance.to_f64(), old: was });
            if searched.is_none_or(|was| was > next.distance) {
                new.expand(lists, &admit);
            }
        }
        found.retain_mut(|it| {
            let Some(was) = old.distance(it.node).filter(|&was| was < W::FAR) else { return true };
            it.old = it.old.min(was.to_f64());
            new.distance(it.node) < Some(was)
        });
        monitor.count(2, new.steps - new_start + old.steps - old_start);
        (found, new.radius())
    }
}

/// A target that counts only for a source that it comes nearer to than `limit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub(crate) nearer: Nearer,
    pub(crate) demand: f64,
    pub(crate) limit: f64,
}

/// The targets of one arc, nearest first, and how they count.
pub(crate) struct Charge<'a> {
    pub(crate) length: f64,
    pub(crate) targets: &'a [Target],
    pub(crate) falloff: Falloff,
    pub(crate) cutoff: Cutoff,
}

impl Charge<'_> {
    /// Calls `raise` with a bound on what each source gains within its `radius`, unless that is
    /// nothing. Sources at about the same distance share one sum.
    #[inline]
    pub(crate) fn each(
        &self,
        sources: &[Nearer],
        radius: impl Fn(NodeId) -> f64,
        mut raise: impl FnMut(NodeId, Gain),
    ) {
        let mut done = 0;
        while done < sources.len() {
            let run = &sources[done..sources.len().min(done + 1 + done / 6)];
            let radius = run.iter().map(|source| radius(source.node)).fold(0.0, f64::max);
            let gain = self.of(run, radius);
            if gain > Gain::ZERO {
                run.iter().for_each(|source| raise(source.node, gain));
            }
            done += run.len();
        }
    }

    /// A target's gain falls with the source's distance, unless it enters the cutoff.
    fn of(&self, run: &[Nearer], radius: f64) -> Gain {
        let [nearest, farthest] = [run[0], run[run.len() - 1]].map(|it| it.new - self.length);
        let saving = run.iter().map(|source| source.old - source.new).fold(0.0, f64::max);
        let mut sum = Gain::ZERO;
        for &Target { nearer, demand, limit } in self.targets {
            let (new, limit) = (nearest + nearer.new, limit.min(radius));
            if new >= radius || new > self.cutoff.perhaps {
                break;
            } else if new <= limit {
                let old = nearer.old.min(nearer.new + saving);
                let was_within = (farthest + old).min(limit) <= self.cutoff.surely;
                let old = if was_within { (nearest + old).min(limit) } else { f64::INFINITY };
                sum += self.falloff.between(new, old) * demand;
            }
        }
        sum
    }
}
