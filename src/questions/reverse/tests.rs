use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::model::shapes;

const MEASURES: [Measure; 3] = [Measure::Degree, Measure::Closeness, Measure::Eccentricity];
const ORDERS: [Order; 3] = [Order::OnePhase, Order::TwoPhase, Order::Degree];

/// Whether the members are connected and none beats `query`, worked out from nothing.
fn dominates(graph: &Graph, members: &BTreeSet<&str>, query: &str, measure: Measure) -> bool {
    let inside =
        Graph::induced(&graph.labels, &graph.topology, |v| members.contains(graph.name(v)));
    let mut bfs = Bfs::default();
    let mut cost = |node| {
        bfs.run(inside.arcs().forward, node, &Monitor::new());
        let distances = bfs.levels().iter().map(|&level| i64::from(level));
        match measure {
            Measure::Degree => -(distances.filter(|&d| d == 1).count() as i64),
            Measure::Closeness => distances.sum(),
            Measure::Eccentricity => distances.max().unwrap(),
        }
    };
    let own = cost(inside.require(query).unwrap());
    inside.require_connected("").is_ok() && inside.ids().all(|node| cost(node) >= own)
}

fn check(graph: &Graph, query: &str, options: &Options, found: &Region) {
    let members: BTreeSet<_> = found.nodes().into_iter().collect();
    assert!(dominates(graph, &members, query, options.measure), "{query} {options:?}");
    assert!(options.include.iter().all(|node| members.contains(node.as_str())));
    assert!(found.is_maximal() || options.chances.is_some());

    let mut bfs = Bfs::default();
    bfs.run(graph.arcs().forward, graph.require(query).unwrap(), &Monitor::new());
    for node in graph.ids() {
        let (name, level) = (graph.name(node), bfs.levels()[node as usize]);
        let is_allowed = options.hops.is_none_or(|hops| level <= hops)
            && !options.exclude.iter().any(|excluded| excluded == name);
        let touches =
            graph.arcs().forward.of(node).iter().any(|&v| members.contains(graph.name(v)));
        if members.contains(name) {
            assert!(is_allowed, "{name} is not allowed");
        } else if is_allowed && touches {
            let larger = members.iter().copied().chain([name]).collect();
            let fits = dominates(graph, &larger, query, options.measure);
            assert!(level > 1 && !(fits && found.is_maximal()), "{name} fits: {options:?}");
        }
    }
}

fn members(graph: &Graph, query: &str, options: &Options) -> String {
    region(graph, query, options, &Monitor::new()).unwrap().nodes().join(" ")
}

#[test]
fn regions_of_named_shapes_are_dominated_and_maximal() {
    for (_, graph) in shapes::gallery().iter().filter(|(_, graph)| !graph.is_directed()) {
        for (at, query) in graph.nodes().step_by(37).take(3).enumerate() {
            for measure in MEASURES {
                let options = Options::new().measure(measure).order(ORDERS[at]);
                let found = region(graph, query, &options, &Monitor::new()).unwrap();
                check(graph, query, &options, &found);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn any_answer_meets_its_constraints(
        edges in prop::collection::vec((0..24u32, 0..24u32), 0..60),
        (measure, order, chances) in (0..3usize, 0..3usize, 0..3u32),
        hops in prop::option::of(0..5u32),
        include in prop::collection::vec(1..12u32, 0..2),
        exclude in prop::collection::vec(12..24u32, 0..3),
    ) {
        let all_nodes = (0..24).map(|v| (v, v));
        let graph = shapes::graph(&all_nodes.chain(edges).collect::<Vec<_>>(), false);
        let labels = |nodes: &[u32]| nodes.iter().map(u32::to_string).collect();
        let options = Options {
            chances: NonZeroU32::new(chances),
            include: labels(&include),
            exclude: labels(&exclude),
            hops,
            ..Options::new().measure(MEASURES[measure]).order(ORDERS[order])
        };
        match region(&graph, "0", &options, &Monitor::new()) {
            Ok(found) => {
                check(&graph, "0", &options, &found);
                assert_eq!(members(&graph.in_label_order(), "0", &options), found.nodes().join(" "));
            }
            Err(error) => assert!(!include.is_empty() && error.to_string().contains("was found")),
        }
    }
}

#[test]
fn a_rejected_node_gets_in_later_unless_its_chances_are_spent() {
    // Node 5 of a path can only grow to the left as far as it has grown to the right.
    let mut edges = shapes::path(11);
    edges.extend([(4, 20), (4, 21), (4, 22)]);
    let graph = shapes::graph(&edges, false);
    let patient = region(&graph, "5", &Options::new(), &Monitor::new()).unwrap();
    let options = Options::new().chances(NonZeroU32::MIN);
    let hasty = region(&graph, "5", &options, &Monitor::new()).unwrap();
    assert!(hasty.nodes().len() < patient.nodes().len() && hasty.tests() < patient.tests());
    assert!(patient.is_maximal() && !hasty.is_maximal());
}

#[test]
fn the_order_decides_who_gets_the_last_place() {
    // Node 1 has room for one more neighbour: 3, which has many, or 4, which has none.
    let graph = shapes::graph(&[(0, 1), (0, 2), (1, 3), (1, 4), (3, 5), (3, 6)], false);
    let by_degree = Options::new().measure(Measure::Degree);
    assert_eq!(members(&graph, "0", &by_degree.clone().order(Order::OnePhase)), "0 1 2 3 5");
    assert_eq!(members(&graph, "0", &by_degree.clone().order(Order::Degree)), "0 1 2 4");
    assert_eq!(members(&graph, "0", &by_degree), "0 1 2 4");
    assert_eq!(members(&graph, "0", &by_degree.include("6")), "0 1 2 3 6");
}

#[test]
fn a_region_past_its_memory_is_refused() {
    let star = shapes::graph(&shapes::star(11), false);
    assert_eq!(
        region(&star, "0", &Options::new().memory(242), &Monitor::new()).unwrap().tests(),
        0
    );
    let error = region(&star, "0", &Options::new().memory(241), &Monitor::new()).unwrap_err();
    assert!(error.to_string().contains("10 nodes"), "{error}");
}

#[test]
fn dominance_finds_the_nearest_greater_degree() {
    let graph = shapes::graph(&[(0, 1), (1, 2), (2, 3), (3, 4), (3, 5), (7, 8)], false);
    let nearest = |node| {
        let found = dominance(&graph, node, &Monitor::new()).unwrap();
        found.map(|it| (it.node().to_owned(), it.distance()))
    };
    assert_eq!(nearest("0"), Some(("1".to_owned(), 1)));
    assert_eq!(nearest("1"), Some(("3".to_owned(), 2)));
    assert_eq!((nearest("3"), nearest("7")), (None, None));
}
