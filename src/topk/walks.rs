//! Bounds from counting walks: a node at distance d ends at least one walk of d steps.

use super::{Bounds, GainContext};
use crate::model::labels::NodeId;
use crate::score::FixedScore;
use crate::search::{Row, UNREACHED};

/// Longer walks outnumber the nodes on almost every graph.
const LONGEST_WALK: u32 = 10;

/// Searching this many nodes costs about as much as counting one more step.
const FEW: usize = 48;

/// Bounds each node's score by filling levels with its walks until its `reach` is used up.
///
/// Stops when few bounds that reach `floor` could still fall. Returns the work done.
pub(super) fn bound_scores(
    GainContext { arcs, decay, monitor, .. }: GainContext<'_>,
    reach: &[u32],
    floor: FixedScore,
    bounds: &mut Bounds,
) -> u64 {
    let nodes = 0..arcs.slots() as NodeId;
    let mut walks: Vec<u64> = nodes.clone().map(|node| arcs.forward.degree(node) as u64).collect();
    let mut shorter = vec![1; arcs.slots()];
    let widest = walks.iter().copied().max().unwrap_or(0);
    // Nodes still to be placed, and the value of those placed.
    let mut open: Vec<(NodeId, u32, FixedScore)> =
        nodes.clone().map(|node| (node, reach[node as usize] - 1, decay.of(1, 0))).collect();
    let mut steps = 1;
    loop {
        monitor.checkpoint();
        let (mut kept, mut contending) = (0, 0);
        for at in 0..open.len() {
            let (node, left, fixed) = open[at];
            let placed = walks[node as usize].min(left.into()) as u32;
            let left = if placed == 0 { 0 } else { left - placed };
            let fixed = fixed + decay.of(placed, steps);
            let bound = fixed + decay.of(left, steps + 1);
            bounds.lower(node, bound);
            open[kept] = (node, left, fixed);
            kept += usize::from(left > 0);
            contending += usize::from((left > 0) & (bound >= floor));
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
fn whole_above(value: f64) -> FixedScore {
    const SHIFT: u32 = 38;
    match value {
        0.0 => 0,
        ..1e18 => FixedScore::from(value as i64 + 1),
        _ => FixedScore::from((value / (1u64 << SHIFT) as f64) as i64 + 1) << SHIFT,
    }
}
