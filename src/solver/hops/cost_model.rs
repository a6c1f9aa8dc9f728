//! Chooses between lookaheads and live upkeep, and how long lookaheads and outer lookaheads are,
//! from the work they take.
//!
//! Work is counted, not timed, so a run makes the same choices each time. No choice changes an
//! answer.

use super::lookahead::Lookahead;
use super::outer_lookahead::OuterLookahead;

/// A search of a small graph costs at least this much, whatever its size.
const LEAST_SEARCH: f64 = 4_000.0;

const SHORTEST_LOOKAHEAD: usize = 8;

/// Below this work for each node and edge, a search of all nodes costs little more than one of
/// the best few, and an outer lookahead cannot pay.
const LEAST_OUTER_RATE: f64 = 40.0;

/// About the work of one change under a radius bound, whatever the size of the graph.
const RADIUS_BOUND_CHANGE: f64 = 1500.0;

/// The work of live changes is averaged over at least so many.
const AVERAGED_CHANGES: usize = 128;

/// A radius bound closes once it has lately cost so many searches more than live upkeep did.
const MOST_RADIUS_BOUND_DEBT: f64 = 3.0;

/// How many searches' worth of live work comes before a radius bound is tried.
const LEAST_RADIUS_BOUND_WAIT: f64 = 4.0;

/// Above this work for each node and edge, the first lookahead is shorter.
const COSTLY_RATE: f64 = 400.0;

/// How many lookaheads the first outer lookahead has.
const LOOKAHEADS_IN_FIRST_OUTER: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct CostModel {
    /// The work of answering from nothing, for each node and edge: the ranking, and everything.
    pub(super) ranking_rate: f64,
    pub(super) answer_rate: f64,
    /// The work of one change of the ranking when it is live, as a share of a search.
    live_share: f64,
    /// 0 until the first lookahead.
    length: usize,
    pub(super) margin: f64,
    /// 0 until the first outer lookahead.
    outer_length: usize,
    /// Changes left before a lookahead is tried again, and how many the next pause has.
    pause: usize,
    next_pause: usize,
    /// Live work since a radius bound was last tried, and how many searches' worth is needed again.
    live_work: u64,
    radius_bound_wait: f64,
    share_before_radius_bound: f64,
    /// By how many searches' worth the radius bound has lately cost more than that.
    radius_bound_debt: f64,
    /// While it is open, the changes that its work is averaged over.
    radius_bound_age: Option<usize>,
    /// Tests fix the radius, and try a radius bound at every chance.
    pub(super) forced_radius: Option<u32>,
    /// Tests fix the length. 0 forbids lookaheads.
    pub(super) forced_length: Option<usize>,
}

impl Default for CostModel {
    fn default() -> Self {
        Self {
            ranking_rate: 8.0,
            answer_rate: 8.0,
            live_share: 0.02,
            length: 0,
            margin: 0.02,
            outer_length: 0,
            pause: 0,
            next_pause: 0,
            live_work: 0,
            radius_bound_wait: LEAST_RADIUS_BOUND_WAIT,
            share_before_radius_bound: 0.0,
            radius_bound_debt: 0.0,
            radius_bound_age: None,
            forced_radius: None,
            forced_length: None,
        }
    }
}

impl CostModel {
    /// Notes the work of answering from nothing on a graph of `size` nodes and edges.
    pub(super) fn note_answer(&mut self, ranking: u64, everything: u64, size: usize) {
        let rate = |work: u64| (work as f64 / (size + 1) as f64).max(4.0);
        (self.ranking_rate, self.answer_rate) = (rate(ranking), rate(everything));
    }

    fn search_cost(&self, size: usize) -> f64 {
        self.ranking_rate * size as f64 + LEAST_SEARCH
    }

    /// The work of answering from nothing.
    #[inline]
    pub(super) fn answer_cost(&self, size: usize) -> u64 {
        (self.answer_rate * size as f64 + 4.0 * LEAST_SEARCH) as u64
    }

    /// The most work that a lookahead's search may take.
    pub(super) fn search_limit(&self, size: usize) -> u64 {
        (6.0 * self.search_cost(size)) as u64
    }

    /// Notes the live work on the ranking since the last call, over so many changes.
    pub(super) fn note_live(&mut self, work: u64, changes: usize, size: usize) {
        let share = work as f64 / self.search_cost(size);
        self.radius_bound_age.iter_mut().for_each(|age| *age += changes);
        // A radius bound takes its work in rare large searches.
        let span = AVERAGED_CHANGES + self.radius_bound_age.unwrap_or(0);
        self.live_share += (share - self.live_share * changes.min(span) as f64) / span as f64;
        let debt = self.radius_bound_debt + share - self.share_before_radius_bound * changes as f64;
        self.radius_bound_debt = debt.max(0.0);
        self.pause = self.pause.saturating_sub(changes);
        self.live_work += work;
    }

    /// Whether to try a radius bound now. Each try waits longer than the last. After an answer from
    /// nothing, `first_backlog` is the number of changes that a lookahead could cover instead.
    #[inline]
    pub(super) fn tries_radius_bound(&mut self, first_backlog: Option<usize>, size: usize) -> bool {
        (self.share_before_radius_bound, self.radius_bound_debt) = (self.live_share, 0.0);
        let is_due = self.live_work as f64 > self.radius_bound_wait * self.search_cost(size);
        if is_due {
            (self.live_work, self.radius_bound_wait) = (0, 2.0 * self.radius_bound_wait);
        }
        let is_short = |backlog| RADIUS_BOUND_CHANGE * (backlog as f64) < self.search_cost(size);
        is_due || first_backlog.is_some_and(is_short) || self.forced_radius.is_some()
    }

    pub(super) fn note_radius_bound_opened(&mut self, size: usize) {
        self.live_share = self.live_share.min(RADIUS_BOUND_CHANGE / self.search_cost(size));
        // This guess has the weight of one search, so that a single new row does not overturn it.
        self.radius_bound_age = Some((self.search_cost(size) / RADIUS_BOUND_CHANGE) as usize);
    }

    /// Whether live work has become costlier since the radius bound opened.
    pub(super) fn radius_bound_costs_more(&self) -> bool {
        self.radius_bound_debt > MOST_RADIUS_BOUND_DEBT && self.forced_radius.is_none()
    }

    /// Notes that a radius bound closed. Unless it was a loss, the next may come soon.
    pub(super) fn note_radius_bound_closed(&mut self) {
        (self.live_work, self.radius_bound_age) = (0, None);
        if 2.0 * self.live_share < self.share_before_radius_bound {
            self.radius_bound_wait = (self.radius_bound_wait / 2.0).max(LEAST_RADIUS_BOUND_WAIT);
        }
        self.live_share = self.share_before_radius_bound;
    }

    fn uses_outer(&self) -> bool {
        self.ranking_rate >= LEAST_OUTER_RATE
    }

    fn length(&self, size: usize) -> usize {
        if self.length > 0 || self.forced_length.is_some() {
            return self.forced_length.unwrap_or(self.length);
        }
        // The costlier a search is, the more nodes lie close to the threshold, and rise past it
        // sooner.
        let first = (128 + size / 32) as f64 * (COSTLY_RATE / self.ranking_rate).sqrt().min(1.0);
        (first as usize / if self.uses_outer() { LOOKAHEADS_IN_FIRST_OUTER } else { 1 }).max(1)
    }

    /// How many changes one search of all nodes pays for.
    fn stride(&self, size: usize) -> usize {
        match (self.uses_outer(), self.outer_length) {
            (false, _) => self.length(size),
            (true, 0) => LOOKAHEADS_IN_FIRST_OUTER * self.length(size),
            (true, length) => length.max(self.length(size)),
        }
    }

    /// How many of the `waiting` changes an outer lookahead should cover, if one pays.
    pub(super) fn outer_length(&self, waiting: usize, size: usize) -> Option<usize> {
        let length = match self.forced_length {
            Some(lookahead) => (lookahead * 5 / 2).min(waiting),
            None => in_equal_parts(waiting, self.stride(size)),
        };
        (self.lookahead_length(length, size) < length).then_some(length)
    }

    /// Notes an outer lookahead whose search was given up.
    pub(super) fn note_outer_refused(&mut self, length: usize) {
        self.outer_length = (length / 4).max(1);
        self.length = self.length.min(self.outer_length);
    }

    /// Notes an outer lookahead that closed before the change at `next`.
    pub(super) fn note_outer(&mut self, outer: &OuterLookahead, next: usize, size: usize) {
        self.note_search(outer.search_work, size);
        let lasted = next - outer.changes.start;
        let balance = 1.25 * outer.search_work as f64 / outer.inner_work.max(1) as f64;
        let better = (lasted as f64 * balance.sqrt().clamp(0.5, 3.0)) as usize;
        // An outer lookahead that the backlog cut short says little about a longer one.
        let was_full = 2 * outer.changes.len() >= self.outer_length;
        if better > self.outer_length || was_full {
            self.outer_length = better.max(1);
        }
    }

    /// Notes a search of all nodes.
    pub(super) fn note_search(&mut self, work: u64, size: usize) {
        let rate = (work as f64 / (size + 1) as f64).max(4.0);
        self.answer_rate += rate - self.ranking_rate;
        self.ranking_rate = rate;
    }

    /// Whether answering from nothing is cheaper than following so many changes.
    pub(super) fn restart_is_cheaper(&self, changes: usize, size: usize) -> bool {
        changes > 64 && changes > self.stride(size) / 2
    }

    /// How many changes repay a thread that has to start from nothing.
    pub(super) fn changes_for_a_thread(&self, size: usize, has_rounds: bool) -> usize {
        let for_ranking = self.stride(size).min(64 + size / 64).max(256);
        // No lookahead covers the later rounds of a group, so their changes are far costlier.
        let most = if has_rounds { (size / 512).max(4096) } else { usize::MAX };
        self.forced_length.map_or(for_ranking.min(most), |length| length + 1)
    }

    /// Whether a search for so many waiting changes is cheaper than following them live.
    #[inline]
    pub(super) fn pays_to_look_ahead(&mut self, waiting: usize, size: usize) -> bool {
        if let Some(length) = self.forced_length {
            return length > 0;
        }
        let paying = (1.5 / self.live_share.max(1e-9)) as usize + SHORTEST_LOOKAHEAD;
        if self.pause > 0 || waiting < paying {
            return false;
        }
        self.length = self.length(size);
        if self.stride(size) < paying {
            // The searches that can be afforded do not pay. That may change, so try again later.
            *if self.uses_outer() { &mut self.outer_length } else { &mut self.length } = paying;
            self.next_pause = (2 * self.next_pause).max(2 * paying);
            self.pause = self.next_pause;
        }
        self.pause == 0
    }

    /// How many of the `waiting` changes a lookahead should cover.
    pub(super) fn lookahead_length(&self, waiting: usize, size: usize) -> usize {
        in_equal_parts(waiting, self.length(size))
    }

    /// Notes a lookahead whose search was given up.
    pub(super) fn note_lookahead_refused(&mut self, length: usize) {
        self.length = (length / 4).max(1);
    }

    /// Notes a lookahead that closed before the change at `next`.
    pub(super) fn note_lookahead(&mut self, lookahead: &Lookahead, next: usize, size: usize) {
        let (planned, lasted) = (lookahead.changes.len(), next - lookahead.changes.start);
        let (search, rows) = (lookahead.search_work as f64, lookahead.row_work as f64);
        self.margin = (0.5 * self.margin + lookahead.fall()).clamp(0.005, 0.25);
        if lasted < planned {
            self.length = (planned / 4).max(lasted / 2).max(1);
            return;
        }
        if (search + rows) / (lasted as f64) < self.live_share * self.search_cost(size) {
            self.next_pause = 0;
        }
        // In an outer lookahead a lookahead's search is cheap, and too long a lookahead soon costs
        // more.
        let most_growth = if self.uses_outer() { 2.0 } else { 4.0 };
        // The work on rows grows about with the square of the length, and is best as large as
        // that of the opening search.
        let better = (lasted as f64
            * (lookahead.opening_work as f64 / rows.max(1.0)).sqrt().clamp(0.5, most_growth))
            as usize;
        if better > self.length || 2 * lasted >= self.length {
            self.length = better.max(1);
        }
    }
}

/// About `length`, such that no short part is left of `waiting` at the end.
fn in_equal_parts(waiting: usize, length: usize) -> usize {
    waiting.div_ceil((waiting + length / 2).max(length) / length)
}
