use super::*;
use crate::model::shapes;
use crate::search::{Bfs, Clusters};

#[test]
fn each_lane_has_the_levels_of_a_plain_search() {
    let (monitor, mut kernel, mut bfs) = (Monitor::new(), PatternBfs::default(), Bfs::default());
    let (mut rng, mut done, mut given_up) = (fastrand::Rng::with_seed(1), 0, 0);
    for (name, graph) in shapes::gallery() {
        let (arcs, mut nodes) = (graph.arcs(), Vec::from_iter(graph.ids()));
        rng.shuffle(&mut nodes);
        let members = nodes.split_off(nodes.len().saturating_sub(2));
        bfs.run_within(arcs.forward, &members, UNREACHED, &monitor);
        let member_levels = bfs.levels().to_vec();
        let clusters = Clusters::new(arcs, &nodes, &nodes, rng.usize(1..200), 120, &monitor);
        for (cluster, has_caps) in clusters.iter().take(4).flat_map(|it| [(it, false), (it, true)])
        {
            let lanes: Vec<_> = cluster.chunks(rng.usize(1..4)).collect();
            let caps = has_caps.then_some(&member_levels[..]);
            if !kernel.search(arcs, &lanes, caps, &monitor) {
                assert!(arcs.directed, "{name}");
                given_up += 1;
                continue;
            }
            done += 1;
            for (lane, sources) in lanes.iter().enumerate() {
                bfs.run_within(arcs.forward, sources, UNREACHED, &monitor);
                let mut sizes = Vec::new();
                for node in graph.ids() {
                    let cap = caps.map_or(UNREACHED, |caps| caps[node as usize]);
                    let own = bfs.levels()[node as usize];
                    if kernel.nodes().contains(&node) {
                        sizes.resize(sizes.len().max(own.min(cap) as usize + 1), 0);
                        sizes[own.min(cap) as usize] += 1;
                    } else {
                        assert!(own >= cap, "{name}");
                    }
                }
                assert_eq!(kernel.sizes(lane), sizes, "{name}");
            }
        }
    }
    assert!(done > 100 && given_up > 10, "{done} done, {given_up} given up");
}
