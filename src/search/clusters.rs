//! Puts sources that lie close together in one batch, so that their searches share frontiers.

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

/// Orders distinct `sources` so that each run of `size` is a ball around the first one left.
pub(crate) fn clustered(arcs: Arcs<'_>, sources: &[NodeId], size: usize) -> Vec<NodeId> {
    if sources.len() <= size {
        return sources.to_vec();
    }
    let mut waiting = vec![false; arcs.slots()];
    sources.iter().for_each(|&source| waiting[source as usize] = true);
    let mut last_ball = vec![u32::MAX; arcs.slots()];
    // Both lists are written first and lengthened after, which needs no branch but a spare place.
    let (mut order, mut queue) = (vec![0; sources.len() + 1], vec![0; arcs.slots() + 1]);
    let mut placed = 0;
    for &seed in sources {
        if !waiting[seed as usize] {
            continue;
        }
        let ball = (placed / size) as u32;
        let full = (ball as usize + 1).saturating_mul(size).min(sources.len());
        (last_ball[seed as usize], queue[0]) = (ball, seed);
        let (mut head, mut len) = (0, 1);
        while head < len && placed < full {
            let node = queue[head];
            head += 1;
            order[placed] = node;
            placed += usize::from(std::mem::take(&mut waiting[node as usize]));
            let mut offer = |&next: &NodeId| {
                queue[len] = next;
                len += usize::from(std::mem::replace(&mut last_ball[next as usize], ball) != ball);
            };
            arcs.forward.of(node).iter().for_each(&mut offer);
            if arcs.directed {
                arcs.backward.of(node).iter().for_each(offer);
            }
        }
    }
    order.truncate(placed);
    order
}
