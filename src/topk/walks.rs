//! Bounds from counting walks: a node at distance d ends at least one walk of d steps.

use super::reach::Sides;
use super::{Bounds, GainContext};
use crate::model::labels::NodeId;
use crate::score::FixedScore;
use crate::search::{Row, UNREACHED};

/// Longer walks outnumber the nodes on almost every graph.
const LONGEST_WALK: u32 = 10;

/// Searching this many nodes costs about as much as counting one more step.
const FEW: usize = 48;

/// A node whose levels are still being filled.
#[derive(Clone, Copy)]
struct Open {
    node: NodeId,
    /// How many nodes the next level can have.
    left: u32,
    /// In a bipartite graph, how many the level after it can have.
    in_turn: Option<u32>,
    /// The value of the nodes placed.
    fixed: FixedScore,
}

/// Bounds each node's score by filling levels with its walks until its `reach` is used up.
///
/// Stops when few bounds that reach `floor` could still fall. Returns the work done.
pub(super) fn bound_scores(
    GainContext { arcs, decay, monitor, .. }: GainContext<'_>,
    reach: &[u32],
    sides: Option<Sides<'_>>,
    floor: FixedScore,
    bounds: &mut Bounds,
) -> u64 {
    let nodes = 0..arcs.slots() as NodeId;
    let mut walks: Vec<u64> = nodes.clone().map(|node| arcs.forward.degree(node) as u64).collect();
    let mut shorter = vec![1; arcs.slots()];
    let widest = walks.iter().copied().max().unwrap_or(0);
    let start = |node: NodeId| {
        let (reach, fixed) = (reach[node as usize], decay.of(1, 0));
        match sides.and_then(|sides| sides.around(node)) {
            Some([own, other]) => Open { node, left: other, in_turn: Some(own - 1), fixed },
            None => Open { node, left: reach - 1, in_turn: None, fixed },
        }
    };
    let mut open: Vec<_> = nodes.clone().map(start).collect();
    let mut steps = 1;
    loop {
        monitor.checkpoint();
        let (mut kept, mut contending) = (0, 0);
        for at in 0..open.len() {
            let Open { node, left, in_turn, fixed } = open[at];
            let placed = walks[node as usize].min(left.into()) as u32;
            let fixed = fixed + decay.of(placed, steps);
            let (left, in_turn) = match in_turn {
                _ if walks[node as usize] == 0 => (0, None),
                Some(others) => (others, Some(left - placed)),
                None => (left - placed, None),
            };
            let later = in_turn.unwrap_or(0);
            let bound = fixed + decay.of(left, steps + 1) + decay.of(later, steps + 2);
            bounds.lower(node, bound);
            open[kept] = Open { node, left, in_turn, fixed };
            kept += usize::from(left + later > 0);
            contending += usize::from((left + later > 0) & (bound >= floor));
        }
        open.truncate(kept);
        let most = walks.iter().copied().max().unwrap_or(0);
        if contending <= FEW || steps == LONGEST_WALK || most.checked_mul(widest).is_none() {
            return u64::from(steps) * (arcs.forward.entries() + 4 * arcs.slots()) as u64;
        }
        // An undirected walk that turns straight back is no shortest path, so those are left out.
        for (node, shorter) in nodes.clone().zip(&mut shorter) {
            let neighbours = arcs.forward.of(node);
            let onward: u64 = neighbours.iter().map(|&next| walks[next as usize]).sum();
            let ways_out = neighbours.len().saturating_sub(usize::from(steps > 1)) as u64;
            *shorter = if arcs.directed { onward } else { onward - ways_out * *shorter };
        }
        std::mem::swap(&mut walks, &mut shorter);
        steps += 1;
    }
}

/// Bounds each node's gain over `base` by what its walks win while they stay ahead of `base`.
///
/// Returns the work done.
pub(super) fn bound_gains(
    GainContext { arcs, decay, monitor, .. }: GainContext<'_>,
    base: &Row,
    bounds: &mut Bounds,
) -> u64 {
    let longest = (base.sizes().len() as u32).min(2 * LONGEST_WALK);
    // In an undirected graph, walks among unreached nodes never fall behind, and so bound nothing.
    let nodes =
        (0..arcs.slots() as NodeId).filter(|&v| arcs.directed || base.level(v) != UNREACHED);
    let mut by_level = vec![Vec::new(); longest as usize + 2];
    nodes.for_each(|node| by_level[base.level(node).min(longest + 1) as usize].push(node));

    // What the walks from a node win, if it is entered after `steps + 1` steps.
    let (mut later, mut now) = (vec![0.0f32; arcs.slots()], vec![0.0f32; arcs.slots()]);
    by_level[longest as usize + 1].iter().for_each(|&node| later[node as usize] = f32::INFINITY);
    let mut work = 4 * arcs.slots();
    let mut onward = |node: NodeId, later: &[f32]| {
        let neighbours = arcs.forward.of(node);
        work += neighbours.len() + 4;
        let sum: f64 = neighbours.iter().map(|&next| f64::from(later[next as usize])).sum();
        sum * ROUNDED_UP
    };
    for steps in (1..longest).rev() {
        monitor.checkpoint();
        for &node in by_level[steps as usize + 1..].iter().flatten() {
            if arcs.backward.degree(node) > 0 {
                let own = decay.value_at(steps) - decay.value_at(base.level(node));
                now[node as usize] = (own as f64 * ROUNDED_UP + onward(node, &later)) as f32;
            }
        }
        std::mem::swap(&mut later, &mut now);
    }
    for &node in by_level[1..].iter().flatten() {
        let others = onward(node, &later);
        if others < 1e30 {
            let own = decay.value_at(0) - decay.value_at(base.level(node));
            bounds.lower(node, whole_above(others) + FixedScore::from(own));
        }
    }
    work as u64
}

/// Outweighs the rounding of one sum of floats and of its conversion to `f32`.
const ROUNDED_UP: f64 = 1.0 + 1e-6;

/// A whole number no smaller than `value`, which lies from 0 to 2^100. Quicker than `as`.
pub(super) fn whole_above(value: f64) -> FixedScore {
    const SHIFT: u32 = 38;
    match value {
        0.0 => 0,
        ..1e18 => FixedScore::from(value as i64 + 1),
        _ => FixedScore::from((value / (1u64 << SHIFT) as f64) as i64 + 1) << SHIFT,
    }
}
