//! The rounds of the greedy group after the first.
//!
//! A round depends only on the set of earlier winners. Members often just swap places, so a round
//! that is not needed now is kept up until that has cost as much as making it again.

use super::dynamic::DynamicTopK;
use crate::model::labels::NodeId;
use crate::topk::{GraphView, Searcher, TopK};

#[derive(Clone, Debug, Default)]
pub(super) struct Rounds {
    /// The first `winners.len()` are the present rounds, in order.
    pub(super) dynamics: Vec<DynamicTopK>,
    /// The winner of the round before each present one.
    winners: Vec<NodeId>,
}

impl Rounds {
    pub(super) fn present(&self) -> &[DynamicTopK] {
        &self.dynamics[..self.winners.len()]
    }

    pub(super) fn clear(&mut self) {
        self.dynamics.clear();
        self.winners.clear();
    }

    /// Makes the round at `place` the one that follows the settled round before it, and returns
    /// it. `None` if that one had no winner. At most `most` rounds are kept.
    #[inline]
    pub(super) fn arrange(
        &mut self,
        place: usize,
        first: &TopK,
        most: usize,
        view: GraphView<'_>,
        searcher: &mut Searcher,
    ) -> Option<&mut DynamicTopK> {
        let previous = place.checked_sub(1).map_or(first, |before| &self.dynamics[before].top_k);
        let winner = previous.winner().map(|winner| winner.node);
        if self.winners.get(place).copied() != winner {
            self.winners.truncate(place);
            let winner = winner?;
            let mut members = previous.members.clone();
            members.insert(members.partition_point(|&member| member < winner), winner);
            // A member that has lost all its edges is as good as gone.
            let serves = |dynamic: &DynamicTopK| {
                let present =
                    dynamic.top_k.members.iter().filter(|&&member| !view.arcs.is_isolated(member));
                present.eq(&members)
            };
            let at = match self.dynamics[place..].iter().position(serves) {
                Some(at) => {
                    self.dynamics[place + at].top_k.shed_isolated(view.arcs);
                    place + at
                }
                None => {
                    let made = DynamicTopK::new(previous.next_round(view, searcher)?);
                    while self.dynamics.len() >= most.max(place + 1) {
                        let idlest = (place..self.dynamics.len())
                            .max_by_key(|&at| self.dynamics[at].cost_while_idle);
                        self.dynamics.swap_remove(idlest.unwrap_or(place));
                    }
                    self.dynamics.push(made);
                    self.dynamics.len() - 1
                }
            };
            self.dynamics.swap(place, at);
            self.winners.push(winner);
        }
        let (earlier, later) = self.dynamics.split_at_mut_checked(place)?;
        let dynamic = winner.and(later.first_mut())?;
        dynamic.cost_while_idle = 0;
        if std::mem::take(&mut dynamic.was_split) {
            let previous = earlier.last().map_or(first, |before| &before.top_k);
            dynamic.top_k.inherit_bounds(previous, view.arcs);
        }
        Some(dynamic)
    }

    /// Ends the present rounds before `place`, and drops idle ones that no longer pay.
    pub(super) fn finish(&mut self, place: usize) {
        self.winners.truncate(place);
        let outlived = |dynamic: &mut DynamicTopK| dynamic.cost_while_idle > dynamic.cost_to_make;
        self.dynamics.extract_if(self.winners.len().., outlived).for_each(drop);
    }
}
