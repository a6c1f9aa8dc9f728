//! Reads an answer off settled top-k selections.

use crate::group::{self, GroupScorer};
use crate::model::answer::{Answer, Goal};
use crate::score::Harmonic;
use crate::search::Row;
use crate::topk::{GraphView, Searcher, TopK};

/// The top-k selections that answer a goal in one state.
pub(super) struct Winners<'a, Rounds> {
    pub(super) goal: &'a Goal,
    pub(super) ranking: Option<&'a TopK>,
    /// The group's first rounds, in order.
    pub(super) rounds: Rounds,
}

impl<'a, Rounds: Iterator<Item = &'a TopK>> Winners<'a, Rounds> {
    /// Whether the ranking and the rounds at hand have other winners than `answer`.
    #[inline]
    pub(super) fn differs_from(self, answer: &Answer) -> bool {
        let winners = self.ranking.map_or(&[][..], |ranking| ranking.exact_set.winners());
        let top = winners.iter().take(self.goal.top).map(|entry| entry.node);
        let group = self.rounds.filter_map(TopK::winner).map(|entry| entry.node);
        !top.eq(answer.top.iter().map(|&(node, _)| node))
            || !group.eq(answer.group.nodes.iter().copied())
    }

    /// The rounds that are not at hand are searched from the last that is.
    pub(super) fn write(
        self,
        answer: &mut Answer,
        tracked: &[Row],
        nodes: u64,
        view: GraphView<'_>,
        searcher: &mut Searcher,
    ) {
        let Self { goal, ranking, rounds } = self;
        let score =
            |sizes: &[u32]| Harmonic::from_level_sizes(sizes).nearest_over(goal.divisor(nodes));
        let winners = ranking.iter().flat_map(|ranking| ranking.exact_set.winners()).take(goal.top);
        answer.top.clear();
        answer.top.extend(winners.map(|entry| (entry.node, score(entry.sizes()))));
        answer.tracked.clear();
        answer.tracked.extend(tracked.iter().map(|row| score(row.sizes())));

        let (mut scorer, mut rounds) =
            (GroupScorer::new(&mut answer.group, goal, nodes), rounds.peekable());
        while let Some(round) = rounds.next() {
            if rounds.peek().is_none() {
                group::choose_from(round, &mut scorer, view, searcher);
            } else if let Some(winner) = round.winner() {
                scorer.add(winner.node, winner.sizes());
            }
        }
    }
}
