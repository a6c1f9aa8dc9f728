use proptest::prelude::*;

use super::*;
use crate::measure::{approximate_median, by_label, median, plain, to_decimal};
use crate::model::shapes;

const BOUNDS: [Bound; 4] = [Bound::Auto, Bound::Cut, Bound::Levels, Bound::Layering];

fn check_rankings(name: &str, graph: &Graph) {
    for direction in [Direction::Out, Direction::In] {
        let mut all = plain::by_closeness(graph, graph.arcs().towards(direction), None);
        all.retain(|&(_, score)| score > 0.0);
        for (bound, k) in BOUNDS.into_iter().flat_map(|b| [0, 1, 3, 10, usize::MAX].map(|k| (b, k)))
        {
            let found = top_closeness_ids(graph, k, direction, bound, &Monitor::new());
            if bound == Bound::Layering && graph.is_directed() {
                assert!(found.unwrap_err().to_string().contains("directed"));
            } else {
                assert_eq!(found.unwrap(), all[..k.min(all.len())], "{name}, {bound:?}, k = {k}");
            }
        }
    }
}

fn check_bounds(name: &str, graph: &Graph) {
    let (arcs, monitor) = (graph.arcs(), Monitor::new());
    let distances = plain::distances(arcs);
    let truth: Vec<_> = distances.iter().map(|row| plain::reach_and_farness(row, None)).collect();
    let reaches = Reaches::new(arcs, &monitor);
    let mut bfs = Bfs::default();
    for source in graph.ids() {
        let (reached, farness) = truth[source as usize];
        let reach = reaches.of(source);
        assert!((reach.least..=reach.most).contains(&(reached as u32)), "{name}");

        bfs.run(arcs.forward, source, &monitor);
        let sizes = bfs.level_sizes();
        for level in 0..sizes.len() {
            let found = Closeness::from_level_sizes(&sizes[..=level]);
            let next = sizes.get(level + 1).map_or(0, |&size| size.into());
            let ceiling = reach.ceiling(found, level as u64, next);
            assert!(ceiling >= Closeness { reached: reached as u32, farness }, "{name}");
        }

        let floors = levels::farness_floors(sizes, arcs.directed);
        let component = |node: NodeId| reaches.components.of[node as usize];
        for node in graph.ids().filter(|&node| component(node) == component(source)) {
            let floor = floors[bfs.levels()[node as usize] as usize];
            assert!(floor - arcs.forward.degree(node) as u64 <= truth[node as usize].1, "{name}");
        }
    }
    if !arcs.directed {
        for (ceiling, &(r, f)) in
            layering::ceilings(arcs, &by_label(graph), &monitor).iter().zip(&truth)
        {
            assert!(u64::from(ceiling.reached) == r && ceiling.farness <= f, "{name}");
        }
    }
}

fn check_medians(name: &str, graph: &Graph) {
    let (graph, monitor) = (&graph.largest_component(), &Monitor::new());
    let Some(&(best, _)) = plain::by_closeness(graph, graph.arcs(), None).first() else { return };
    let distances = plain::distances(graph.arcs());
    let farness = |node: NodeId| plain::reach_and_farness(&distances[node as usize], None).1;
    let exact = median(graph, Direction::Out, monitor).unwrap();
    assert_eq!((exact.node(), exact.farness()), (graph.name(best), farness(best)), "{name}");
    if !graph.is_directed() {
        assert_eq!(approximate_median(graph, 1.0, monitor).unwrap(), exact, "{name}");
        let monitor = Monitor::new();
        let rough = approximate_median(graph, 0.05, &monitor).unwrap();
        assert_eq!(rough.farness(), farness(graph.require(rough.node()).unwrap()), "{name}");
        assert!(monitor.searches() as usize <= 1 + graph.node_count().div_ceil(20), "{name}");
    }
}

fn check_weighted_median(name: &str, graph: &Graph) {
    let (graph, monitor) = (&plain::with_lengths(&graph.largest_component()), &Monitor::new());
    for direction in [Direction::Out, Direction::In] {
        let rows = plain::lengths(graph, direction);
        let farness = |&node: &NodeId| rows[node as usize].iter().flatten().sum::<u128>();
        let Some(best) = by_label(graph).into_iter().min_by_key(farness) else { return };
        let found = median(graph, direction, monitor).unwrap();
        let expected = (graph.name(best), to_decimal(graph, farness(&best)));
        assert_eq!((found.node(), found.decimal_farness()), expected, "{name}");
    }
    assert!(approximate_median(graph, 1.0, monitor).is_err());
    assert!(top_closeness(graph, 1, Direction::Out, Bound::Cut, monitor).is_err());
}

#[test]
fn named_shapes_match_brute_force() {
    for (name, graph) in shapes::gallery() {
        check_rankings(&name, &graph);
        check_bounds(&name, &graph);
        check_medians(&name, &graph);
        check_weighted_median(&name, &graph);
    }
}

proptest! {
    #![proptest_config(plain::seeded())]

    #[test]
    fn random_graphs_match_brute_force(graph in plain::any_graph()) {
        check_rankings("random", &graph);
        check_bounds("random", &graph);
        check_medians("random", &graph);
        check_weighted_median("random", &graph);
    }
}

#[test]
fn the_layering_bound_is_exact_on_a_tree() {
    let graph = shapes::graph(&shapes::scale_free(200, 1, 5), false);
    let ceilings = layering::ceilings(graph.arcs(), &by_label(&graph), &Monitor::new());
    let exact = closeness_of(graph.arcs(), &graph.ids().collect::<Vec<_>>(), &Monitor::new());
    assert_eq!(ceilings, exact);
}

#[test]
fn the_tied_leaves_of_a_star_are_not_all_searched() {
    let graph = shapes::graph(&shapes::star(5000), false);
    for bound in BOUNDS {
        let monitor = Monitor::new();
        let top = top_closeness(&graph, 2, Direction::Out, bound, &monitor).unwrap();
        assert_eq!((top[0].node(), top[1].node()), ("0", "1"));
        assert!(monitor.searches() < 10, "{bound:?}");
    }
}

#[test]
fn the_nodes_of_trees_are_not_searched() {
    // In the last case the best nodes lie on a path that holds most of the component.
    for (cycles, path_end, most_searches) in [(0, 299, 4), (4, 299, 60), (1, 700, 90)] {
        let mut edges = shapes::scale_free(300, 1, 1);
        edges.extend(shapes::uniform(300, cycles, 1));
        edges.extend((299..path_end).map(|v| (v, v + 1)).chain([(1000, 1001), (1001, 1002)]));
        let (graph, monitor) = (shapes::graph(&edges, false), Monitor::new());
        check_rankings("trees", &graph);
        top_closeness(&graph, 10, Direction::Out, Bound::Auto, &monitor).unwrap();
        assert!(monitor.searches() <= most_searches, "{}", monitor.searches());
    }
}
