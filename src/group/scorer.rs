//! A group's score and each member's gain, from level sizes.

use crate::model::answer::{Goal, GroupAnswer};
use crate::model::labels::NodeId;
use crate::model::settings::Objective;
use crate::score::{Fraction, Harmonic};

/// Adds members to an answer one at a time.
pub(crate) struct GroupScorer<'a> {
    answer: &'a mut GroupAnswer,
    goal: &'a Goal,
    nodes: u64,
    sizes: Vec<u32>,
}

impl<'a> GroupScorer<'a> {
    /// Empties `answer`, for a graph of `nodes` nodes.
    pub(crate) fn new(answer: &'a mut GroupAnswer, goal: &'a Goal, nodes: u64) -> Self {
        answer.nodes.clear();
        answer.gains.clear();
        answer.score = 0.0;
        Self { answer, goal, nodes, sizes: Vec::new() }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.answer.nodes.len() >= self.goal.group
    }

    /// `sizes` are the level sizes from all members so far, this one included.
    pub(crate) fn add(&mut self, member: NodeId, sizes: &[u32]) {
        let (gain, score) = if self.goal.objective == Objective::Harmonic && !self.goal.normalize {
            let mut sum = Harmonic::from_level_sizes(sizes);
            let score = sum.nearest();
            (0..).zip(&self.sizes).for_each(|(level, &size)| sum.add(level, -i64::from(size)));
            (sum.nearest(), score)
        } else {
            let score = self.exact(sizes);
            ((&score - &self.exact(&self.sizes)).nearest(), score.nearest())
        };
        self.answer.nodes.push(member);
        self.answer.gains.push(gain);
        self.answer.score = score;
        sizes.clone_into(&mut self.sizes);
    }

    fn exact(&self, sizes: &[u32]) -> Fraction {
        let others = self.nodes.saturating_sub(sizes.first().copied().unwrap_or(0).into());
        match self.goal.objective {
            Objective::Harmonic => Harmonic::from_level_sizes(sizes).exact().over(others),
            Objective::Closeness => {
                let levels = (0..).zip(sizes.iter().map(|&size| u128::from(size))).skip(1);
                let (reached, total) = levels.fold((0, 0), |(r, f), (d, n)| (r + n, f + d * n));
                Fraction::new(reached * reached, u128::from(others) * total)
            }
        }
    }
}
