use super::*;
use crate::model::shapes;
use crate::search::Bfs;

#[test]
fn a_repaired_row_equals_a_fresh_search() {
    let (mut rng, mut scratch) = (fastrand::Rng::with_seed(1), RepairScratch::default());
    for (name, graph) in shapes::gallery().into_iter().filter(|(_, g)| g.node_count() > 2) {
        let (mut topology, mut bfs) = (graph.topology, Bfs::default());
        let slots = topology.slots() as NodeId;
        let sources = [rng.u32(..slots), rng.u32(..slots)];
        let mut row = Row::from_source(topology.arcs(), sources[0], &mut scratch);
        row.add_sources(topology.arcs(), &sources[1..], &mut scratch);
        for _ in 0..300 {
            let (u, v) = (rng.u32(..slots), rng.u32(..slots));
            let (before, old) = (row.clone(), rng.choice(topology.arcs().forward.of(u)).copied());
            let changed = match old.filter(|_| rng.bool()) {
                Some(v) => topology.delete(u, v) && row.delete(topology.arcs(), u, v, &mut scratch),
                None => topology.insert(u, v) && row.insert(topology.arcs(), u, v, &mut scratch),
            };
            bfs.run_within(topology.arcs().forward, &sources, UNREACHED, &Monitor::new());
            assert_eq!((row.levels(), row.sizes()), (bfs.levels(), bfs.level_sizes()), "{name}");
            assert_eq!(changed, row != before, "{name}");
        }
    }
}
