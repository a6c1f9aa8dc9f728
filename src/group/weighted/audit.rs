//! Holds every bound of every round against a complete search.

use super::Rounds;
use crate::model::labels::NodeId;
use crate::score::Gain;
use crate::search::weighted::{Dijkstra, Row};
use crate::topk::weighted::View;

impl Rounds {
    pub(crate) fn audit(&self, view: View<'_>) {
        let (members, mut dijkstra): (Vec<_>, _) = (self.members().collect(), Dijkstra::default());
        for (at, round) in self.rounds.iter().enumerate() {
            let base = view.joined(Row::default(), &members[..at], &mut dijkstra);
            let mut nodes = 0..view.network.slots() as NodeId;
            assert!(nodes.all(|node| base.distance(node) == round.base.distance(node)));
            let bounded = view.candidates.iter().filter(|_| !round.bounds.is_empty());
            for &node in bounded.filter(|node| !members[..at].contains(node)) {
                let with = view.joined(base.clone(), &[node], &mut dijkstra);
                let gain = Gain::at_least(self.evaluator.criterion, &base.totals, &with.totals);
                let bound = round.bounds[node as usize];
                assert!(gain <= bound, "{node} adds {gain:?} in round {at}, above {bound:?}");
                let is_covered = view.has_arcs(node) && members.get(at) != Some(&node);
                assert!(!is_covered || bound <= round.ceiling, "{node} is above the ceiling");
            }
        }
    }
}
