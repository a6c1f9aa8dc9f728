//! Divides a long script among threads.
//!
//! An answer depends only on the graph at its look, so each thread can follow its own segment of
//! the script on its own copy of the graph. A thread that finishes early takes over half of the
//! longest segment left.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Budget;
use crate::model::answer::{Answer, Goal};

/// How many looks a thread takes from its segment at a time.
const CLAIM: usize = 64;

/// Follows the script of a task on its own copy of the graph.
pub(super) trait Follower<Task>: Send {
    /// One at the same place that knows only the graph.
    fn fork(&self) -> Self;

    /// Makes room for the task's nodes, and keeps to a budget.
    fn fit(&mut self, task: Task, budget: Budget);

    /// Moves to a look, forwards or backwards, and will report the next that it answers.
    fn jump_to(&mut self, task: Task, look: usize);

    /// Answers these looks. Those before `end` are likely to follow.
    fn run(
        &mut self,
        task: Task,
        looks: Range<usize>,
        end: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    );
}

/// How many answers may wait for their turn.
pub(super) fn most_buffered(goal: &Goal, budget: Budget) -> usize {
    let entries = goal.top.saturating_add(goal.group).saturating_add(goal.tracked.len());
    (budget.memory / 8 / entries.saturating_add(12).saturating_mul(16)).max(256)
}

struct Segments {
    left: Mutex<Vec<Range<usize>>>,
    /// Fewer looks than this do not repay starting from nothing.
    shortest: usize,
}

impl Segments {
    /// The next looks for a thread, and where its segment ends.
    fn claim(&self, thread: usize) -> Option<(Range<usize>, usize)> {
        let mut left = self.left.lock().unwrap_or_else(PoisonError::into_inner);
        if left[thread].is_empty() {
            let longest = left.iter_mut().max_by_key(|segment| segment.len())?;
            let taken =
                longest.len().checked_sub(self.shortest).filter(|&more| more >= self.shortest)? / 2;
            longest.end -= taken;
            let start = longest.end;
            left[thread] = start..start + taken;
        }
        let own = &mut left[thread];
        let claimed = own.start..own.end.min(own.start + CLAIM);
        own.start = claimed.end;
        (!claimed.is_empty()).then_some((claimed, own.end))
    }
}

/// Answers `looks` on `budget.threads` threads, and leaves `leader` at the last of them.
pub(super) fn run<Task: Copy + Sync, Worker: Follower<Task>>(
    leader: &mut Worker,
    task: Task,
    looks: Range<usize>,
    shortest: usize,
    budget: Budget,
    on_answer: &mut dyn FnMut(usize, &Answer),
) {
    let threads = budget.threads;
    let cut = |part: usize| looks.start + looks.len() * part / threads;
    let left = Mutex::new((0..threads).map(|part| cut(part)..cut(part + 1)).collect());
    let segments = Segments { left, shortest };
    let share = Budget { memory: budget.memory / threads, threads: 1 };

    let mut others: Vec<_> = (1..threads).map(|_| leader.fork()).collect();
    let mut workers: Vec<_> = std::iter::once(&mut *leader).chain(&mut others).collect();
    let follow = |(thread, worker): (usize, &mut &mut Worker)| {
        worker.fit(task, share);
        let (mut next, mut answers) = ((thread == 0).then_some(looks.start), Vec::new());
        while let Some((claimed, end)) = segments.claim(thread) {
            if next.replace(claimed.end) != Some(claimed.start) {
                worker.jump_to(task, claimed.start);
            }
            let mut keep = |look, answer: &Answer| answers.push((look, answer.clone()));
            worker.run(task, claimed, end, &mut keep);
        }
        (next, answers)
    };
    let results: Vec<_> = workers.par_iter_mut().enumerate().with_max_len(1).map(follow).collect();

    let last = results.iter().position(|(next, _)| *next == Some(looks.end));
    let mut answers: Vec<_> = results.into_iter().flat_map(|(_, answers)| answers).collect();
    answers.sort_by_key(|&(look, _)| look);
    answers.iter().for_each(|(look, answer)| on_answer(*look, answer));
    match last {
        Some(0) => {}
        Some(thread) => std::mem::swap(leader, &mut others[thread - 1]),
        // Whoever answered the last look has since gone back to help.
        None => leader.jump_to(task, looks.end - 1),
    }
}
