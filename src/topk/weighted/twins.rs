//! Nodes with the same arcs and demand have the same score, so their labels decide among them.

use hashbrown::HashMap;

use super::View;
use crate::model::labels::NodeId;

/// Only around a node with more arcs than this are twins worth finding.
const HUB: usize = 64;

/// The candidates that have `places` twins with smaller labels, and so cannot be ranked.
pub(super) fn outranked(view: View<'_>, places: usize) -> Vec<NodeId> {
    let (network, mut classes) = (view.network, HashMap::<_, Vec<NodeId>>::new());
    let forward = network.forward();
    let mut arcs_in = vec![0; network.slots()];
    forward.iter().flatten().for_each(|link| arcs_in[link.to as usize] += 1);
    for &node in view.candidates {
        let links = &forward[node as usize];
        if (1..=4).contains(&links.len())
            && links.iter().all(|it| arcs_in[it.to as usize] > HUB.max(places))
        {
            let arcs = [links, &network.backward()[node as usize]]
                .map(|links| links.iter().map(|it| (it.to, it.length)).collect::<Vec<_>>());
            classes.entry((arcs, view.scoring.demand(node))).or_default().push(node);
        }
    }
    let mut found = Vec::new();
    for mut twins in classes.into_values().filter(|twins| twins.len() > places) {
        twins.select_nth_unstable_by(places, |&a, &b| view.labels.order(a, b));
        found.extend_from_slice(&twins[places..]);
    }
    found
}
