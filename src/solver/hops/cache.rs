//! What a solver can save so that it resumes without a search.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::dynamic::DynamicTopK;
use super::worker::Worker;
use crate::model::answer::Goal;
use crate::model::labels::NodeId;
use crate::model::settings::{Direction, Objective};
use crate::score::{Decay, FixedScore};
use crate::search::Row;
use crate::topk::{Bounds, Entry, Levels, TopK, UNBOUNDED};

/// These keep a cache within some 150 bytes a node. What is left out is searched again.
const MOST_RANKED_ROWS: usize = 64;
const MOST_ROUNDS: usize = 16;

/// The levels and bounds of the ranking and of the group's rounds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Cache {
    inwards: bool,
    by_closeness: bool,
    ranking: Option<Saved>,
    closest: Option<Saved>,
    rounds: Vec<Saved>,
    /// What searches cost on this graph.
    rates: (f64, f64),
}

impl Cache {
    /// Changes whenever the layout or meaning does. A cache of another version is discarded.
    pub(crate) const VERSION: u32 = 2;

    pub(super) fn of(worker: &Worker, goal: &Goal) -> Self {
        let slots = worker.topology.slots();
        let winner_only = |dynamic| Saved::of(dynamic, 1, slots);
        Self {
            inwards: goal.direction == Direction::In,
            by_closeness: goal.objective == Objective::Closeness,
            ranking: worker.ranking.as_ref().map(|w| Saved::of(w, MOST_RANKED_ROWS, slots)),
            closest: worker.closest.as_ref().map(winner_only),
            rounds: worker.rounds.present().iter().take(MOST_ROUNDS).map(winner_only).collect(),
            rates: (worker.costs.ranking_rate, worker.costs.answer_rate),
        }
    }

    /// Gives a new worker the parts of the cache that serve its goal.
    pub(super) fn restore(self, worker: &mut Worker, goal: &Goal) {
        if self.inwards != (goal.direction == Direction::In) {
            return;
        }
        let (slots, decay) = (worker.topology.slots(), Decay::new(goal.objective));
        let ranking = self.ranking.zip(goal.ranking_places());
        worker.ranking = ranking.and_then(|(saved, k)| saved.dynamic(Decay::HARMONIC, k, slots));
        if goal.group > 0 && self.by_closeness == (goal.objective == Objective::Closeness) {
            worker.closest = self.closest.and_then(|saved| saved.dynamic(decay, 1, slots));
            let rounds = self.rounds.into_iter().take(goal.group - 1);
            worker.rounds.dynamics = rounds.filter_map(|s| s.dynamic(decay, 1, slots)).collect();
        }
        if !worker.knows_nothing() {
            (worker.costs.ranking_rate, worker.costs.answer_rate) = self.rates;
        }
    }
}

/// The saved form of one [`TopK`].
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Saved {
    members: Vec<NodeId>,
    base: Option<ByteBuf>,
    rows: Vec<(NodeId, ByteBuf)>,
    /// For each node, rounded up.
    bounds: Vec<f32>,
    /// The bounds that rounding would lift over the threshold, as it does in a mass tie.
    exact: Vec<(NodeId, FixedScore)>,
    cost_to_make: u64,
}

impl Saved {
    fn of(dynamic: &DynamicTopK, most_rows: usize, slots: usize) -> Self {
        let TopK { members, base, base_score, bounds, exact_set, .. } = &dynamic.top_k;
        let (threshold, mut exact) = (dynamic.top_k.threshold().gain, Vec::new());
        let mut round_up = |node: NodeId, bound: FixedScore| {
            let rounded = (bound as f32).next_up();
            if bound <= threshold && whole(rounded) >= threshold {
                exact.push((node, bound));
            }
            rounded
        };
        let mut bounds: Vec<_> = (0..slots as NodeId)
            .map(|node| if bounds.is_exempt(node) { 0.0 } else { round_up(node, bounds.of(node)) })
            .collect();
        for Entry { node, value, .. } in &exact_set.entries {
            bounds[*node as usize] = round_up(*node, value.upper - base_score);
        }
        let rows =
            exact_set.entries.iter().filter_map(|entry| Some((entry.node, pack(entry.row()?))));
        Self {
            members: members.clone(),
            base: base.as_ref().map(pack),
            rows: rows.take(most_rows).collect(),
            bounds,
            exact,
            cost_to_make: dynamic.cost_to_make,
        }
    }

    /// `None` unless it fits a graph with this many ids, of which the last may be new.
    fn dynamic(self, decay: Decay, places: usize, slots: usize) -> Option<DynamicTopK> {
        let known = Some(self.bounds.len()).filter(|known| (1..=slots).contains(known))?;
        let mut exempt = self.members.iter().chain(self.rows.iter().map(|(node, _)| node));
        exempt.all(|&node| (node as usize) < known).then_some(())?;
        let mut bounds: Vec<_> = self.bounds.into_iter().map(whole).collect();
        for (node, bound) in self.exact {
            *bounds.get_mut(node as usize)? = bound;
        }

        let mut dynamic = DynamicTopK::new(TopK::new(decay, places, 0));
        let top_k = &mut dynamic.top_k;
        top_k.bounds = Bounds::new(bounds);
        if let Some(base) = self.base {
            let row = top_k.base.insert(unpack(&base, known)?);
            top_k.base_score = decay.interval(row.sizes()).upper;
        }
        self.members.iter().for_each(|&member| top_k.bounds.exempt(member));
        top_k.members = self.members;
        for (node, row) in self.rows.iter().take(places.saturating_add(top_k.exact_set.spares)) {
            let row = unpack(row, known)?;
            let value = decay.interval(row.sizes());
            top_k.bounds.exempt(*node);
            top_k.exact_set.entries.push(Entry { node: *node, value, levels: Levels::Cached(row) });
        }
        dynamic.cost_to_make = self.cost_to_make;
        dynamic.grow(slots);
        Some(dynamic)
    }
}

fn whole(bound: f32) -> FixedScore {
    (bound.ceil() as FixedScore).clamp(-UNBOUNDED, UNBOUNDED)
}

/// Each level plus one, so that unreached is 0: in a byte if all fit, and else in four.
fn pack(row: &Row) -> ByteBuf {
    let levels = row.levels().iter().map(|level| level.wrapping_add(1));
    ByteBuf::from(match u8::try_from(row.sizes().len()) {
        Ok(_) => levels.map(|level| level as u8).collect::<Vec<_>>(),
        Err(_) => levels.flat_map(u32::to_le_bytes).collect(),
    })
}

fn unpack(bytes: &[u8], slots: usize) -> Option<Row> {
    let levels: Vec<_> = match bytes.len() == slots {
        true => bytes.iter().map(|&level| u32::from(level).wrapping_sub(1)).collect(),
        false => {
            bytes.as_chunks().0.iter().map(|&b| u32::from_le_bytes(b).wrapping_sub(1)).collect()
        }
    };
    (levels.len() == slots).then(|| Row::from_levels(levels))?
}
