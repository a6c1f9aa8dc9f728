use proptest::prelude::*;

use super::*;
use crate::model::shapes;

/// Every shortest path between two nodes, by trying all walks of rising length.
fn shortest_paths(graph: &Graph, start: NodeId, goal: NodeId) -> Vec<Vec<NodeId>> {
    let mut walks = vec![vec![start]];
    while !walks.is_empty() && !walks.iter().any(|walk| walk.ends_with(&[goal])) {
        let longer = |walk: &Vec<NodeId>| {
            let onward = graph.arcs().forward.of(walk[walk.len() - 1]).iter();
            onward.filter(|v| !walk.contains(v)).map(|&v| [&walk[..], &[v]].concat()).collect()
        };
        walks = walks.iter().flat_map::<Vec<_>, _>(longer).collect();
    }
    walks.retain(|walk| walk.ends_with(&[goal]));
    walks
}

proptest! {
    #[test]
    fn every_measure_matches_a_list_of_the_paths(
        edges in prop::collection::vec((0..10u32, 0..10u32), 0..22),
        directed: bool,
    ) {
        let (graph, monitor) = (shapes::graph(&edges, directed), Monitor::new());
        let from = |u| graph.ids().map(|v| shortest_paths(&graph, u, v)).collect::<Vec<_>>();
        let all: Vec<_> = graph.ids().map(from).collect();
        let most = all.iter().flatten().map(Vec::len).max().unwrap_or(0) as f64;
        let distance = |u: usize, v: usize| all[u][v].first().map(|path| path.len() as u32 - 1);
        let count = |test: &dyn Fn(usize) -> bool| (0..all.len()).filter(|&w| test(w)).count();

        let mut rater = Rater::new(&graph, &Options::new(), &monitor).unwrap();
        for (u, v) in (0..all.len().pow(2)).map(|at| (at / all.len(), at % all.len())) {
            let (rating, paths) = (rater.rating(u as NodeId, v as NodeId, &monitor), &all[u][v]);
            let is_inner = |w| w != u && w != v && paths.iter().any(|it| it.contains(&(w as _)));
            assert_eq!(rating.goal_indegree(), count(&|w| distance(w, v) == Some(1)));
            assert_eq!(rating.start_outdegree(), count(&|w| distance(u, w) == Some(1)));
            assert_eq!(rating.goal_neighborhood(), count(&|w| matches!(distance(w, v), Some(..=2))));
            assert_eq!(rating.start_neighborhood(), count(&|w| matches!(distance(u, w), Some(..=2))));
            assert_eq!(rating.distance(), distance(u, v));
            assert_eq!(rating.shortest_paths(), paths.len().to_string());
            assert_eq!(rating.inner_nodes(), count(&is_inner));

            let Some(d) = distance(u, v).map(f64::from) else {
                assert_eq!((rating.dsp(), rating.dusp()), (None, None));
                continue;
            };
            let (sigma, psi) = (paths.len() as f64, count(&is_inner) as f64);
            let dsp = if d == 0.0 { 0.0 } else { d + 1.5 * (1.0 - sigma.log(most.max(2.0))) };
            let dusp = if d < 2.0 { d } else { d + 1.75 * (1.0 - psi.log(d * sigma)) };
            assert!((rating.dsp().unwrap() - dsp).abs() < 1e-12);
            assert!((rating.dusp().unwrap() - dusp).abs() < 1e-12);
        }
    }
}

#[test]
fn more_paths_than_a_double_holds_are_counted_exactly() {
    // Each diamond doubles the paths, and a plain tail of the same length has only one.
    let diamond = |at: u32| [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(u, v)| (3 * at + u, 3 * at + v));
    let mut edges: Vec<_> = (0..1100).flat_map(diamond).chain([(0, 5000)]).collect();
    edges.extend((5000..7199).map(|v| (v, v + 1)));
    let (graph, monitor) = (shapes::graph(&edges, true), Monitor::new());
    let mut rater = Rater::new(&graph, &Options::new(), &monitor).unwrap();
    let mut rate = |goal| rater.rate("0", goal, &monitor).unwrap();

    let (all, half, tail) = (rate("3300"), rate("1650"), rate("7199"));
    assert_eq!(all.shortest_paths(), (BigUint::from(1u32) << 1100u32).to_string());
    assert!((all.dsp().unwrap() - 2200.0).abs() < 1e-9);
    assert!((half.dsp().unwrap() - 1100.75).abs() < 1e-9);
    assert_eq!((tail.shortest_paths().as_str(), tail.dsp()), ("1", Some(2201.5)));
}

#[test]
fn one_sample_finds_the_corners_of_a_grid() {
    let (graph, monitor) = (shapes::graph(&shapes::grid(9, 7), false), Monitor::new());
    let exact = Rater::new(&graph, &Options::new(), &monitor).unwrap();
    let sampled = Rater::new(&graph, &Options::new().samples(NonZeroUsize::MIN), &monitor).unwrap();
    assert_eq!((exact.samples(), sampled.samples()), (None, Some(1)));
    assert_eq!([exact.log_most_paths, sampled.log_most_paths], [3003f64.ln(); 2]);
}
