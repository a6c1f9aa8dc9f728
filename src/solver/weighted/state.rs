//! All that is known about one state of the graph.

use crate::group::weighted::Rounds;
use crate::model::answer::{Answer, Goal};
use crate::model::labels::NodeId;
use crate::search::weighted::{LengthChange, Row, RowScratch};
use crate::topk::weighted::{Ranking, View};

pub(super) struct State {
    /// The one that is printed, if any, and the one that gives the group its first member. Often
    /// they are the same.
    pub(super) rankings: Vec<Ranking>,
    pub(super) rounds: Option<Rounds>,
    tracked: Vec<Row>,
    scratch: RowScratch,
}

impl State {
    /// With `memory`, it can follow changes.
    pub(super) fn new(goal: &Goal, memory: Option<usize>, view: View<'_>) -> Self {
        let printed = (goal.top > 0).then(|| (view.scoring.criterion(goal.measure), goal.top));
        let first = Rounds::first_criterion(goal).filter(|&by| printed.is_none_or(|it| it.0 != by));
        let wanted: Vec<_> = printed.into_iter().chain(first.map(|by| (by, 1))).collect();
        let has_group = goal.group > 0 || !goal.keep.is_empty();
        let share = memory.map(|memory| memory / (wanted.len() + usize::from(has_group)).max(1));
        let mut scratch = RowScratch::default();
        let row = |&node: &NodeId| view.joined(Row::default(), &[node], &mut scratch.dijkstra);
        Self {
            rankings: wanted
                .into_iter()
                .map(|(by, places)| Ranking::new(by, places, share))
                .collect(),
            rounds: has_group.then(|| Rounds::new(goal, share)),
            tracked: goal.tracked.iter().map(row).collect(),
            scratch,
        }
    }

    /// Takes in the view's new nodes.
    pub(super) fn grow(&mut self, view: View<'_>) {
        self.rankings.iter_mut().for_each(|ranking| ranking.grow(view));
        self.rounds.iter_mut().for_each(|rounds| rounds.grow(view));
    }

    /// Comes before the network makes a change.
    pub(super) fn prepare(&mut self, change: LengthChange, view: View<'_>) {
        self.rounds.iter_mut().for_each(|rounds| rounds.prepare(change, view));
    }

    /// Comes after it. `waiting` more changes are known to come.
    pub(super) fn follow(&mut self, change: LengthChange, waiting: usize, view: View<'_>) {
        let scratch = &mut self.scratch;
        self.rankings.iter_mut().for_each(|ranking| ranking.follow(change, waiting, view, scratch));
        self.rounds.iter_mut().for_each(|rounds| rounds.follow(change, view, scratch));
        for row in &mut self.tracked {
            row.follow(change, view.network, view.scoring, scratch, view.monitor);
        }
    }

    /// Finds the ranking and the group. `ahead` are the changes known to come.
    pub(super) fn settle(&mut self, goal: &Goal, ahead: &[LengthChange], view: View<'_>) {
        self.rankings.iter_mut().for_each(|it| it.settle(view, ahead, &mut self.scratch));
        if let Some(rounds) = &mut self.rounds {
            let first =
                self.rankings.last_mut().filter(|_| Rounds::first_criterion(goal).is_some());
            rounds.settle(goal, first, view);
        }
    }

    fn tracked_scores(&self, goal: &Goal, view: View<'_>) -> impl Iterator<Item = f64> {
        let score = move |(row, &node): (&Row, &NodeId)| {
            view.scoring.score(goal.measure, &row.totals, || view.terms(&[node]))
        };
        self.tracked.iter().zip(&goal.tracked).map(score)
    }

    /// Whether an answer has other nodes or tracked scores.
    pub(super) fn differs_from(&self, answer: &Answer, goal: &Goal, view: View<'_>) -> bool {
        let top = self.rankings.first().map_or(&[][..], Ranking::top).iter().take(goal.top);
        !top.map(|it| it.0).eq(answer.top.iter().map(|it| it.0))
            || !self.rounds.iter().flat_map(Rounds::members).eq(answer.group.nodes.iter().copied())
            || !self.tracked_scores(goal, view).eq(answer.tracked.iter().copied())
    }

    pub(super) fn write(&self, answer: &mut Answer, goal: &Goal, view: View<'_>) {
        answer.top.clear();
        answer.top.extend(
            self.rankings.iter().take(1).flat_map(|it| it.scores(goal.top, goal.measure, view)),
        );
        answer.tracked.clear();
        answer.tracked.extend(self.tracked_scores(goal, view));
        self.rounds.iter().for_each(|rounds| rounds.write(&mut answer.group, goal, view));
    }
}
