//! Holds every bound of a ranking against a complete search.

use super::{Ranking, View};
use crate::score::{Gain, Totals};
use crate::search::weighted::{Dijkstra, Row};

impl Ranking {
    pub(crate) fn audit(&self, view: View<'_>) {
        let (Some(bounds), mut dijkstra) = (self.bounds(), Dijkstra::default()) else { return };
        for &node in view.candidates {
            let Row { totals, .. } = view.joined(Row::default(), &[node], &mut dijkstra);
            if totals.others > 0 {
                let score = Gain::at_least(self.criterion, &Totals::default(), &totals);
                let bound = bounds[node as usize];
                assert!(score <= bound, "{node} scores {score:?}, above {bound:?}");
            }
        }
    }
}
