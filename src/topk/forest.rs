//! Bounds within a millionth of the harmonic scores in a tree.
//!
//! A tree has one path between two nodes, so two passes give every node's sum of qᵈ over its
//! distances d. And 1/d is, almost, a short sum of such powers.

use std::array::from_fn;

use super::walks::whole_above;
use super::{Bounds, GainContext};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::search::{Row, UNREACHED};

/// How many powers one pair of passes sums.
const LANES: usize = 4;

/// Outweighs the error of the quadrature, which is below 10⁻⁷, and the rounding of sums.
const ROUNDED_UP: f64 = 1.0 + 5e-7;

/// A node, and the arcs to and from the place of its parent.
struct Link {
    node: NodeId,
    parent: u32,
    up: bool,
    down: bool,
}

/// Whether the nodes that `probe` reaches have no more edges than a tree.
pub(super) fn is_likely(arcs: Arcs<'_>, probe: &Row) -> bool {
    let per_edge = if arcs.directed { 1 } else { 2 };
    let entries = || probe.nodes(true).map(|node| arcs.forward.degree(node)).sum::<usize>();
    arcs.forward.entries() < 4 * arcs.slots() && entries() < per_edge * probe.reached() as usize
}

/// Bounds the harmonic scores in each component that is a tree, whatever its directions. Returns
/// the work done.
pub(super) fn bound_scores(
    GainContext { arcs, decay, monitor, .. }: GainContext<'_>,
    bounds: &mut Bounds,
) -> u64 {
    let links = trees(arcs);
    let (mut scores, mut sums) = (vec![0.0; links.len()], Vec::new());
    let terms = powers(links.len());
    for terms in terms.as_chunks::<LANES>().0 {
        monitor.checkpoint();
        let (weights, bases) = (terms.map(|term| term.0), terms.map(|term| term.1));
        // What lies beyond a neighbour, whose own sum leaves out the node itself.
        let through =
            |sum: [f64; LANES]| -> [f64; LANES] { from_fn(|at| bases[at] * (1.0 + sum[at])) };
        let plus = |a: [f64; LANES], b: [f64; LANES], sign: f64| from_fn(|at| a[at] + sign * b[at]);
        sums.clear();
        sums.resize(links.len(), [0.0; LANES]);
        for (at, link) in links.iter().enumerate().rev().filter(|(_, link)| link.down) {
            sums[link.parent as usize] = plus(sums[link.parent as usize], through(sums[at]), 1.0);
        }
        for (at, link) in links.iter().enumerate() {
            if link.up {
                let share = -f64::from(u8::from(link.down));
                let elsewhere = plus(sums[link.parent as usize], through(sums[at]), share);
                sums[at] = plus(sums[at], through(elsewhere), 1.0);
            }
            scores[at] +=
                weights.iter().zip(sums[at]).map(|(weight, sum)| weight * sum).sum::<f64>();
        }
    }
    for (link, score) in links.iter().zip(scores) {
        bounds.lower(link.node, whole_above(score * decay.value_at(1) as f64));
    }
    (arcs.forward.entries() + links.len() * terms.len()) as u64
}

/// The nodes of the components without a cycle, each after its parent.
fn trees(arcs: Arcs<'_>) -> Vec<Link> {
    let (mut links, mut places) = (Vec::<Link>::new(), vec![UNREACHED; arcs.slots()]);
    for root in (0..arcs.slots() as NodeId).filter(|&node| arcs.forward.degree(node) > 0) {
        if places[root as usize] != UNREACHED {
            continue;
        }
        let (first, mut is_tree) = (links.len(), true);
        places[root as usize] = first as u32;
        links.push(Link { node: root, parent: first as u32, up: false, down: false });
        for at in first as u32.. {
            let Some(&Link { node, parent, .. }) = links.get(at as usize) else { break };
            let ways = [(arcs.forward, false), (arcs.backward, true)];
            for (next, is_inward) in ways
                .iter()
                .flat_map(|&(lists, way)| lists.of(node).iter().map(move |&it| (it, way)))
            {
                let place = &mut places[next as usize];
                if *place == UNREACHED {
                    *place = links.len() as u32;
                    links.push(Link { node: next, parent: at, up: false, down: false });
                }
                match &mut links[*place as usize] {
                    child if child.parent == at => {
                        *if is_inward { &mut child.up } else { &mut child.down } = true
                    }
                    _ => is_tree &= *place == parent,
                }
            }
        }
        if !is_tree {
            links.truncate(first);
        }
    }
    links
}

/// Weights w and bases q, such that Σ w·qᵈ lies just above 1/d for each d from 1 to `longest`.
///
/// This is the trapezoidal rule for 1/d = ∫ exp(u − d·eᵘ) du.
fn powers(longest: usize) -> Vec<(f64, f64)> {
    const STEP: f64 = 0.5;
    let rate = |at: usize| 20.0 * (-STEP * at as f64).exp();
    let count =
        (LANES - 1..).step_by(LANES).find(|&at| rate(at) * (longest as f64) < 2e-4).unwrap_or(0);
    let terms = (0..count).map(|at| (STEP * rate(at), (-rate(at)).exp()));
    // The endless others hardly fall with the distance, and are taken not to.
    let others = (STEP * rate(count) / (1.0 - (-STEP).exp()), 1.0);
    terms.chain([others]).map(|(weight, base)| (weight * ROUNDED_UP, base)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_powers_lie_just_above_the_reciprocal() {
        for longest in [1, 50, 100_000, 100_000_000] {
            let terms = powers(longest);
            assert_eq!(terms.len() % LANES, 0);
            let distances = std::iter::successors(Some(1), |d| Some(d + 1 + d / 100));
            for distance in distances.take_while(|&d| d <= longest).map(|d| d as f64) {
                let sum: f64 =
                    terms.iter().map(|(weight, base)| weight * base.powf(distance)).sum();
                assert!((3e-7..1e-6).contains(&(sum * distance - 1.0)), "{distance} of {longest}");
            }
        }
    }
}
