//! Finds the winner of a round by lazy evaluation: only the greatest bound is worked out anew.
//!
//! A search from a node enters only the nodes that it brings nearer than the base. If that is many,
//! sixteen neighbours share a search of the rounded graph, which gives bounds that are nearly tight.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::round::Round;
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Criterion, DOWN, Falloff, Gain, Terms, Totals, UP};
use crate::search::Vectors;
use crate::search::weighted::{
    Dijkstra, LANES, Lanes, Limits, Rounded, Row, Word, gather, quotient,
};
use crate::topk::weighted::View;

/// One search may take a step for so many nodes and arcs of the graph before it joins a batch.
const SIZE_PER_STEP: u64 = 64;

/// A node, and the totals of the group with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) node: NodeId,
    pub(super) totals: Totals,
}

/// The reusable memory of rounds.
pub(super) struct Evaluator {
    pub(super) criterion: Criterion,
    pub(super) dijkstra: Dijkstra,
    /// The present graph, from its first use on.
    pub(super) rounded: Option<Rounded>,
    /// For each thread, the sources that wait for a search, and its memory.
    batches: Vec<(Vec<NodeId>, Lanes<u32>)>,
    /// The base in the unit of `rounded`, rounded up; empty until a batch of this round needs it.
    limits: Vec<u32>,
    /// By node, whether its bound has been worked out in this round or waits in a batch.
    is_fresh: Vec<bool>,
}

#[derive(PartialEq)]
struct Queued {
    bound: Gain,
    node: NodeId,
    is_fresh: bool,
}

impl Eq for Queued {}

impl Ord for Queued {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.order(&other.bound)
    }
}

impl PartialOrd for Queued {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Evaluator {
    pub(super) fn new(criterion: Criterion) -> Self {
        let (dijkstra, batches, limits, is_fresh) = Default::default();
        Self { criterion, dijkstra, rounded: None, batches, limits, is_fresh }
    }

    /// The best node to add to the base, and the one with the smaller label of equals.
    /// `incumbent` is a candidate whose totals are known.
    pub(super) fn best(
        &mut self,
        round: &mut Round,
        incumbent: Option<Choice>,
        view: View<'_>,
    ) -> Option<Choice> {
        let mut best = incumbent.filter(|it| self.reaches_a_target(it.node, view));
        let (criterion, base) = (self.criterion, round.base.totals);
        let floor_of = |it: Choice| Gain::at_least(criterion, &base, &it.totals);
        let mut floor = best.map_or(Gain::LEAST, floor_of);
        if best.is_some_and(|it| round.winner == Some(it.node)) && round.ceiling < floor {
            taken("round stands");
            return best;
        }
        let mut heap = BinaryHeap::from(queue(round, floor, best.map(|it| it.node), view));
        self.limits.clear();
        self.is_fresh.clear();
        self.is_fresh.resize(view.network.slots(), false);
        self.batches.resize_with(view.threads, || (Vec::new(), Lanes::new(Vectors::best())));
        let mut best_terms = None;
        loop {
            let next = heap.peek().filter(|it| it.bound >= floor).map(|it| (it.node, it.is_fresh));
            let free = self.batches.iter().position(|batch| batch.0.len() < LANES);
            match (next, free) {
                (Some((node, false)), Some(free)) => {
                    heap.pop();
                    if !self.is_fresh[node as usize] {
                        self.start(node, free, floor, round, view, &mut heap);
                    }
                }
                _ if !self.batches[0].0.is_empty() => self.search_batches(round, view, &mut heap),
                (Some((node, _)), _) => {
                    heap.pop();
                    let Some(choice) = self.exactly(node, &round.base, view) else { continue };
                    let is_better = best.is_none_or(|best| {
                        let order = self.compare(choice, best, &mut best_terms, &round.base, view);
                        order.then_with(|| view.labels.order(best.node, node)).is_gt()
                    });
                    if is_better {
                        (best, floor, best_terms) = (Some(choice), floor_of(choice), None);
                    }
                }
                (None, _) => break,
            }
        }
        let winner = best.map(|it| it.node);
        let others = view.candidates.iter().filter(|&&it| Some(it) != winner);
        round.ceiling = Gain::NONE;
        for &node in others {
            if round.bounds[node as usize] > round.ceiling && can_join(node, round, view) {
                round.ceiling = round.bounds[node as usize];
            }
        }
        view.monitor.count(0, view.candidates.len() as u64 / 4);
        best
    }

    /// The exact order of two choices. `terms_of_b` keeps what a tie makes it work out.
    pub(super) fn compare(
        &mut self,
        a: Choice,
        b: Choice,
        terms_of_b: &mut Option<Terms>,
        base: &Row,
        view: View<'_>,
    ) -> Ordering {
        view.scoring.compare(self.criterion, &a.totals, &b.totals).unwrap_or_else(|| {
            taken("gains tie");
            let of_b = terms_of_b.get_or_insert_with(|| self.terms(b.node, base, view));
            (&self.terms(a.node, base, view) - of_b).sign()
        })
    }

    /// What a node adds to the harmonic sum of the base.
    fn terms(&mut self, node: NodeId, base: &Row, view: View<'_>) -> Terms {
        base.search_from(&[node], view.network, view.scoring, &mut self.dijkstra, view.monitor);
        let mut terms = Terms::default();
        for settled in self.dijkstra.settled() {
            let (old, demand) = (base.distance(settled.node), view.scoring.demand(settled.node));
            terms.add(settled.distance, demand);
            if old < Length::UNREACHED {
                terms.remove(old, demand);
            }
        }
        terms.merged()
    }

    fn reaches_a_target(&mut self, node: NodeId, view: View<'_>) -> bool {
        let (lists, dijkstra) = (view.network.forward(), &mut self.dijkstra);
        dijkstra.start(lists, [(node, 0)], view.scoring.cutoff);
        std::iter::from_fn(|| dijkstra.step(lists))
            .skip(1)
            .any(|it| view.scoring.demand(it.node) > 0)
    }

    /// `None` for a node that cannot be chosen.
    fn exactly(&mut self, node: NodeId, base: &Row, view: View<'_>) -> Option<Choice> {
        self.reaches_a_target(node, view).then(|| {
            base.search_from(&[node], view.network, view.scoring, &mut self.dijkstra, view.monitor);
            Choice { node, totals: base.totals_with(self.dijkstra.settled(), view.scoring) }
        })
    }

    /// Bounds a node anew, or puts it in a batch with its neighbours that reach `floor`.
    fn start(
        &mut self,
        node: NodeId,
        batch: usize,
        floor: Gain,
        round: &mut Round,
        view: View<'_>,
        heap: &mut BinaryHeap<Queued>,
    ) {
        let most_steps = (view.network.size() as u64 / SIZE_PER_STEP).max(64);
        if let Some(bound) = self.alone(node, &round.base, most_steps, view) {
            self.is_fresh[node as usize] = true;
            return store(node, bound, round, heap);
        }
        let take = |it: NodeId| {
            round.bounds[it as usize] >= floor
                && can_join(it, round, view)
                && !std::mem::replace(&mut self.is_fresh[it as usize], true)
        };
        gather(view.network.forward(), node, &mut self.batches[batch].0, &mut self.dijkstra, take);
    }

    /// A node's gain, rounded up, unless the search takes more steps.
    fn alone(&mut self, node: NodeId, base: &Row, most_steps: u64, view: View<'_>) -> Option<Gain> {
        let (lists, dijkstra) = (view.network.forward(), &mut self.dijkstra);
        let (falloff, start) = (Falloff::from(self.criterion), dijkstra.steps);
        let is_nearer = |node, distance| distance < base.distance(node);
        let mut gain = Gain::ZERO;
        dijkstra.start(lists, [(node, 0)], view.scoring.cutoff);
        while let Some(next) = dijkstra.settle(lists, is_nearer) {
            if dijkstra.steps - start > most_steps {
                break;
            }
            dijkstra.expand(lists, is_nearer);
            let (old, demand) =
                (base.rough_distance(next.node), view.scoring.rough_demand(next.node));
            gain += match next.distance {
                0 => falloff.as_member(old),
                new => falloff.between(new.to_f64(), old),
            } * demand;
        }
        view.monitor.count(1, dijkstra.steps - start + 4);
        (dijkstra.steps - start <= most_steps).then_some(gain)
    }

    fn search_batches(&mut self, round: &mut Round, view: View<'_>, heap: &mut BinaryHeap<Queued>) {
        if let [node] = self.batches[0].0[..] {
            let bound = self.alone(node, &round.base, u64::MAX, view).unwrap_or(Gain::UNBOUNDED);
            self.batches[0].0.clear();
            return store(node, bound, round, heap);
        }
        let (scoring, falloff) = (view.scoring, self.criterion.into());
        let new = || Rounded::new(view.network, scoring.cutoff, &mut self.dijkstra);
        let rounded = &*self.rounded.get_or_insert_with(new);
        if self.limits.is_empty() {
            let unreached = u32::limit(scoring.cutoff.map(|cutoff| cutoff / rounded.unit));
            let limit = |node| match round.base.distance(node) {
                Length::UNREACHED => unreached,
                0 => 0,
                distance => u32::limit(Some(quotient(distance - 1, rounded.unit))),
            };
            self.limits.extend((0..view.network.slots() as NodeId).map(limit));
            view.monitor.count(0, self.limits.len() as u64);
        }
        taken("gains in lanes");
        let count = self.batches.iter().take_while(|batch| !batch.0.is_empty()).count();
        let found = view.map(&mut self.batches[..count], |(sources, lanes)| {
            rounded.batches.search(lanes, sources, Limits::Each(&self.limits), view.monitor);
            gains(lanes, sources, rounded.unit.to_f64(), &round.base, falloff, view)
        });
        for (batch, gains) in self.batches.iter_mut().zip(found) {
            batch.0.drain(..).zip(gains).for_each(|(node, bound)| store(node, bound, round, heap));
        }
    }
}

#[inline(always)]
fn can_join(node: NodeId, round: &Round, view: View<'_>) -> bool {
    view.has_arcs(node) && round.base.distance(node) > 0
}

fn queue(round: &Round, floor: Gain, except: Option<NodeId>, view: View<'_>) -> Vec<Queued> {
    let all = view.candidates.iter().map(|&node| Queued {
        bound: round.bounds[node as usize],
        node,
        is_fresh: false,
    });
    all.filter(|it| it.bound >= floor && Some(it.node) != except && can_join(it.node, round, view))
        .collect()
}

fn store(node: NodeId, bound: Gain, round: &mut Round, heap: &mut BinaryHeap<Queued>) {
    let bound = bound.min(round.bounds[node as usize]);
    round.bounds[node as usize] = bound;
    heap.push(Queued { bound, node, is_fresh: true });
}

/// Bounds the gain of each source of a batch, whose distances are in `unit`.
fn gains(
    lanes: &mut Lanes<u32>,
    sources: &[NodeId],
    unit: f64,
    base: &Row,
    falloff: Falloff,
    view: View<'_>,
) -> [Gain; LANES] {
    for (lane, &source) in sources.iter().enumerate() {
        lanes.blocks[source as usize].0[lane] = u32::UNREACHED;
    }
    let (mut reach, mut value) = ([0.0; LANES], [0.0; LANES]);
    lanes.vectors.run(
        #[inline(always)]
        || {
            for &node in &lanes.reached {
                let (old, demand) = (base.rough_distance(node), view.scoring.rough_demand(node));
                let distances = lanes.blocks[node as usize].0;
                let if_reached = |lane: usize, term: f64| {
                    if distances[lane] < u32::UNREACHED { term } else { 0.0 }
                };
                if demand == 0.0 {
                } else if falloff == Falloff::Inverse {
                    let (scale, lost) = (demand * UP / unit, demand * DOWN / old);
                    for lane in 0..LANES {
                        let inverse = f64::from(1.0 / distances[lane] as i32 as f32);
                        value[lane] += if_reached(lane, inverse * scale - lost);
                    }
                } else {
                    let (at_zero, slope) =
                        (falloff.between(0.0, old) * demand, demand * DOWN * unit);
                    for lane in 0..LANES {
                        reach[lane] += if_reached(lane, at_zero.reach);
                        value[lane] +=
                            if_reached(lane, at_zero.value - slope * distances[lane].to_f64());
                    }
                }
            }
        },
    );
    view.monitor.count(0, lanes.reached.len() as u64);
    let mut gains = std::array::from_fn(|lane| Gain { reach: reach[lane], value: value[lane] });
    for (gain, &source) in gains.iter_mut().zip(sources) {
        *gain += falloff.as_member(base.rough_distance(source)) * view.scoring.rough_demand(source);
    }
    gains
}
