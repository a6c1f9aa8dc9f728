//! The greedy group for any goal, along edges with lengths, and while those change.
//!
//! A node adds no more to a group than to a part of it, so each round starts from the bounds of the
//! one before, and the second from those of a ranking. If the graph may change, every round keeps
//! its bounds, and each change raises those that it must.

#[cfg(test)]
mod audit;
mod lazy;
mod round;

use crate::model::answer::{Goal, GroupAnswer};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Criterion, Falloff, Gain, Totals};
use crate::search::weighted::{LengthChange, Row, RowScratch, Shortcuts, Word};
use crate::topk::weighted::{Ranking, View};
use lazy::{Choice, Evaluator};
use round::{Round, Shortcut};

pub(crate) struct Rounds {
    /// Each has one more member in its base than the one before; the first has none.
    rounds: Vec<Round>,
    /// The last of the rounds that were not kept, since `rounds` had no room for them.
    last: Option<Round>,
    /// Bytes for `rounds`; `None` if the graph will not change.
    memory: Option<usize>,
    /// As of the last look.
    members: Vec<Choice>,
    /// How many of the view's candidates have bounds.
    candidates: usize,
    evaluator: Evaluator,
    shortcuts: Shortcuts<Length>,
    /// What [`prepare`](Self::prepare) has found.
    pending: Vec<Shortcut>,
}

impl Rounds {
    /// With `memory`, they can follow changes.
    pub(crate) fn new(goal: &Goal, memory: Option<usize>) -> Self {
        Self {
            rounds: vec![Round::new(Row::default())],
            last: None,
            memory,
            members: Vec::new(),
            candidates: 0,
            evaluator: Evaluator::new(goal.objective.into()),
            shortcuts: Shortcuts::default(),
            pending: Vec::new(),
        }
    }

    /// The criterion of the ranking that the first member is the best of, if one is needed.
    pub(crate) fn first_criterion(goal: &Goal) -> Option<Criterion> {
        (goal.group > 0 && goal.keep.is_empty()).then(|| goal.objective.into())
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = NodeId> {
        self.members.iter().map(|choice| choice.node)
    }

    fn falloff(&self) -> Falloff {
        self.evaluator.criterion.into()
    }

    /// Takes in the view's new nodes.
    pub(crate) fn grow(&mut self, view: View<'_>) {
        let (slots, falloff) = (view.network.slots(), self.falloff());
        for round in self.rounds.iter_mut().filter(|round| !round.bounds.is_empty()) {
            round.bounds.resize(slots, Gain::NONE);
            for &node in &view.candidates[self.candidates..] {
                round.bounds[node as usize] = isolated(node, falloff, view);
            }
        }
        self.candidates = view.candidates.len();
        self.evaluator.rounded = None;
    }

    /// Comes before the network makes a change.
    pub(crate) fn prepare(&mut self, change: LengthChange, view: View<'_>) {
        self.pending.clear();
        // Later rounds have nearer bases, so what concerns them concerns this one.
        let first = self.rounds.iter().find(|round| !round.bounds.is_empty());
        let Some(Round { base, .. }) = first.filter(|_| change.new < change.old) else { return };
        let (network, length, monitor) = (view.network, change.new, view.monitor);
        let unreached = Length::limit(view.scoring.cutoff);
        for arc in network.arcs_of(change) {
            let (from, to) = (arc.source, arc.target);
            let radius = base.distance(to).min(base.distance(from) + length).min(unreached);
            let within = |_, distance| distance < radius;
            let (mut sources, _) = self.shortcuts.nearer(
                network.backward(),
                arc.reversed(),
                within,
                u64::MAX,
                monitor,
            );
            sources.retain(|it| {
                first.is_some_and(|round| round.bounds[it.node as usize] > Gain::NONE)
            });
            if !sources.is_empty() {
                let is_nearer = |node, distance| distance < base.distance(node).min(unreached);
                let (targets, _) =
                    self.shortcuts.nearer(network.forward(), arc, is_nearer, u64::MAX, monitor);
                self.pending.push(Shortcut { end: to, length: length.to_f64(), sources, targets });
            }
        }
    }

    /// Comes after the network has made the change.
    pub(crate) fn follow(
        &mut self,
        change: LengthChange,
        view: View<'_>,
        scratch: &mut RowScratch,
    ) {
        let falloff = self.falloff();
        if let Some(rounded) = &mut self.evaluator.rounded {
            rounded.batches.apply(rounded.change(change));
        }
        for round in &mut self.rounds {
            round.base.follow(change, view.network, view.scoring, scratch, view.monitor);
            if round.bounds.is_empty() {
                continue;
            }
            if !scratch.moved.is_empty() {
                round.charge_losses(&scratch.moved, falloff, view, &mut scratch.dijkstra);
            }
            self.pending.iter().for_each(|shortcut| round.charge(shortcut, falloff, view));
            if change.old == Length::UNREACHED {
                // The ceiling leaves out a node without arcs.
                view.network.arcs_of(change).for_each(|arc| round.raise(arc.source, Gain::ZERO));
            }
        }
    }

    /// Chooses the members for the view. `first` has been settled by the
    /// [`first_criterion`](Self::first_criterion).
    pub(crate) fn settle(&mut self, goal: &Goal, mut first: Option<&mut Ranking>, view: View<'_>) {
        let bytes = (size_of::<Length>() + size_of::<Gain>()) * view.network.slots();
        let most_kept = self.memory.map_or(0, |memory| memory / bytes.max(1)).max(1);
        self.keep_rounds(most_kept);
        let size = goal.keep.len().saturating_add(goal.group);
        // Whether each base is the one before it with that round's winner.
        let mut is_joined = true;
        (self.last, self.candidates) = (None, view.candidates.len());
        self.members.clear();
        for at in 0..size {
            let winner = if at < goal.keep.len() {
                Some(goal.keep[at])
            } else if let Some(first) = first.as_ref().filter(|_| at == 0) {
                first.top().first().map(|&(node, _)| node)
            } else {
                self.search(at, is_joined, first.as_deref_mut(), view)
            };
            let Some(node) = winner else { break };
            let dijkstra = &mut self.evaluator.dijkstra;
            let totals = if at + 1 >= most_kept {
                let last = self.last.get_or_insert_with(|| self.rounds[at].clone());
                last.base = view.joined(std::mem::take(&mut last.base), &[node], dijkstra);
                last.base.totals
            } else {
                if self.rounds[at].winner.replace(node) != Some(node) || !is_joined {
                    let base = view.joined(self.rounds[at].base.clone(), &[node], dijkstra);
                    match self.rounds.get_mut(at + 1) {
                        Some(next) => is_joined = !next.rebase(base, &mut self.evaluator, view),
                        None => self.rounds.push(Round::new(base)),
                    }
                }
                self.rounds[at + 1].base.totals
            };
            self.members.push(Choice { node, totals });
            view.progress.inspect(|it| it.progress(at as u64 + 1, size as u64));
        }
        self.keep_rounds(self.members.len() + 1);
        self.last.take_if(|_| self.memory.is_some());
    }

    fn keep_rounds(&mut self, count: usize) {
        self.rounds.truncate(count);
        self.rounds.last_mut().into_iter().for_each(|round| round.winner = None);
    }

    /// The winner of a round.
    fn search(
        &mut self,
        at: usize,
        is_joined: bool,
        first: Option<&mut Ranking>,
        view: View<'_>,
    ) -> Option<NodeId> {
        if self.last.as_ref().unwrap_or_else(|| &self.rounds[at]).bounds.is_empty() {
            let before = self.rounds[..at.min(self.rounds.len())].last();
            let bounds = before.map(|round| round.bounds.clone()).filter(|it| !it.is_empty());
            let bounds = bounds.unwrap_or_else(|| self.first_bounds(first, view));
            self.last.as_mut().unwrap_or_else(|| &mut self.rounds[at]).bounds = bounds;
        }
        let next = self.rounds.get(at + 1).filter(|_| is_joined).map(|next| next.base.totals);
        let round = self.last.as_mut().unwrap_or_else(|| &mut self.rounds[at]);
        let incumbent = round.winner.zip(next).map(|(node, totals)| Choice { node, totals });
        self.evaluator.best(round, incumbent, view).map(|choice| choice.node)
    }

    fn first_bounds(&mut self, mut first: Option<&mut Ranking>, view: View<'_>) -> Vec<Gain> {
        let scores = first.as_ref().and_then(|first| first.bounds());
        if let Some(rounded) = first.as_mut().and_then(|first| first.take_rounded()) {
            self.evaluator.rounded = Some(rounded);
        }
        let mut bounds = vec![Gain::NONE; view.network.slots()];
        for &node in view.candidates {
            bounds[node as usize] = match scores.as_ref().map(|scores| scores[node as usize]) {
                Some(Gain::NONE) => isolated(node, self.falloff(), view),
                score => score.unwrap_or(Gain::UNBOUNDED),
            };
        }
        bounds
    }

    /// Replaces each member but the kept ones in turn by the best node for its place, until none
    /// gives way. A newcomer goes last. Each swap raises the objective, so the loop ends.
    ///
    /// For a graph that will not change, once the rounds are settled.
    pub(crate) fn refine(&mut self, goal: &Goal, view: View<'_>) {
        let mut members: Vec<_> = self.members().collect();
        let Some(mut round) = self.last.take().filter(|round| !round.bounds.is_empty()) else {
            return;
        };
        let (kept, evaluator) = (goal.keep.len(), &mut self.evaluator);
        let (mut at, mut held, mut totals) = (kept, 0, round.base.totals);
        while kept + held < members.len() {
            at = if at < members.len() { at } else { kept };
            let present = Choice { node: members.remove(at), totals };
            round.rebase(
                view.joined(Row::default(), &members, &mut evaluator.dijkstra),
                evaluator,
                view,
            );
            let best = evaluator.best(&mut round, Some(present), view).filter(|&best| {
                best.node != present.node
                    && evaluator.compare(best, present, &mut None, &round.base, view).is_gt()
            });
            if let Some(best) = best {
                taken("swap");
                members.push(best.node);
                (totals, held) = (best.totals, 0);
            } else {
                members.insert(at, present.node);
                (at, held) = (at + 1, held + 1);
            }
        }
        self.settle(&Goal { keep: members, group: 0, ..Goal::default() }, None, view);
    }

    /// The members as of the last look, with the doubles nearest to their gains.
    pub(crate) fn write(&self, answer: &mut GroupAnswer, goal: &Goal, view: View<'_>) {
        let GroupAnswer { nodes, gains, score } = answer;
        nodes.clear();
        nodes.extend(self.members());
        gains.clear();
        let mut before = Totals::default();
        for (at, Choice { totals, .. }) in self.members.iter().enumerate() {
            let terms = || [at, at + 1].map(|count| view.terms(&nodes[..count]));
            gains.push(view.scoring.gain(goal.objective, [&before, totals], terms));
            before = *totals;
        }
        *score = view.scoring.score(goal.objective.into(), &before, || view.terms(nodes));
    }
}

/// Bounds the gain of a node that reaches no target.
fn isolated(node: NodeId, falloff: Falloff, view: View<'_>) -> Gain {
    falloff.as_member(f64::INFINITY) * view.scoring.rough_demand(node)
}

/// The group of a graph that will not change, and with `refines` the one that swaps lead to.
pub(crate) fn answer(goal: &Goal, refines: bool, view: View<'_>) -> GroupAnswer {
    let mut first = Rounds::first_criterion(goal).map(|by| Ranking::new(by, 1, None));
    first.iter_mut().for_each(|first| first.settle(view, &[], &mut RowScratch::default()));
    let (mut rounds, mut answer) = (Rounds::new(goal, None), GroupAnswer::default());
    rounds.settle(goal, first.as_mut(), view);
    if refines {
        rounds.refine(goal, view);
    }
    rounds.write(&mut answer, goal, view);
    answer
}
