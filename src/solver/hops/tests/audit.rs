//! An unsound bound can go a long time without showing in an answer, so each is checked itself.

use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::search::{Bfs, Row, UNREACHED};
use crate::solver::hops::worker::Worker;
use crate::topk::{Threshold, TopK};

pub(super) fn audit(worker: &Worker, labels: &Labels) {
    let (arcs, mut bfs) = (worker.topology.arcs(), Bfs::default());
    let mut search = |sources: &[NodeId], row: Option<&Row>| {
        bfs.run_within(arcs.forward, sources, UNREACHED, &Monitor::new());
        if let Some(row) = row {
            assert_eq!((row.levels(), row.sizes()), (bfs.levels(), bfs.level_sizes()));
        }
        bfs.level_sizes().to_vec()
    };
    for dynamic in worker.dynamics() {
        let TopK { decay, members, base, base_score, bounds, exact_set } = &dynamic.top_k;
        assert_eq!(decay.interval(&search(members, base.as_ref())).upper, *base_score);
        for node in (0..arcs.slots() as NodeId).filter(|&node| arcs.forward.degree(node) > 0) {
            let entry = exact_set.entries.iter().find(|entry| entry.node == node);
            assert_eq!(bounds.is_exempt(node), entry.is_some() || members.contains(&node));
            let sizes =
                search(&[&members[..], &[node]].concat(), entry.and_then(|entry| entry.row()));
            let value = decay.interval(&sizes);
            if let Some(entry) = entry {
                assert_eq!((entry.value, entry.sizes()), (value, &sizes[..]));
            } else if !members.contains(&node) {
                let (gain, bound) = (value.upper - base_score, bounds.of(node));
                assert!(
                    bound >= gain,
                    "node {node} beside {members:?} gains {gain}, above {bound}"
                );
                assert!(
                    bounds.may_reach(Threshold::at(bound), labels),
                    "node {node} is above the ceiling"
                );
                assert!(bounds.lists(node, labels), "node {node} is missing from the front");
            }
        }
    }
}
