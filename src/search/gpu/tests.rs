//! These run the real shaders, so they need an adapter. `.ci/features` installs a software one.

use super::*;
use crate::model::graph::Graph;
use crate::model::shapes;
use crate::search::{Device, UNREACHED};

#[track_caller]
fn check(name: &str, graph: &Graph, sources: &[NodeId], cutoff: Option<u32>) {
    let (monitor, mut search) = (Monitor::new(), Bfs::default());
    for arcs in [graph.arcs(), graph.arcs().reversed()]
        .into_iter()
        .take(1 + usize::from(graph.is_directed()))
    {
        let on_gpu = || {
            Ok(Device::Gpu
                .map_level_sizes(arcs, sources, cutoff, &monitor, |_, sizes| sizes.to_vec()))
        };
        for (&source, found) in sources.iter().zip(monitor.cancellable(on_gpu).unwrap()) {
            search.run_within(
                arcs.forward,
                &[source],
                cutoff.unwrap_or(UNREACHED),
                &Monitor::new(),
            );
            assert_eq!(found, search.level_sizes(), "{name} from {source}");
        }
    }
}

fn check_all(name: &str, graph: &Graph, cutoff: Option<u32>) {
    check(name, graph, &graph.ids().collect::<Vec<_>>(), cutoff);
}

#[test]
#[ignore = "needs a graphics adapter"]
fn named_shapes_match_single_searches() {
    for (name, graph) in shapes::gallery() {
        [None, Some(0), Some(2)].into_iter().for_each(|cutoff| check_all(&name, &graph, cutoff));
    }
}

#[test]
#[ignore = "needs a graphics adapter"]
fn seeded_graphs_of_several_tiles_match() {
    for seed in 0..5 {
        let directed = seed % 2 == 1;
        check_all(
            "uniform",
            &shapes::graph(&shapes::uniform(300 << seed, 400 << seed, seed), directed),
            Some(6),
        );
        check_all(
            "scale-free",
            &shapes::graph(&shapes::scale_free(600 + 300 * seed as u32, 4, seed), directed),
            None,
        );
    }
    check_all("roads", &shapes::graph(&shapes::roads(25, 1), false), None);
}

#[test]
#[ignore = "needs a graphics adapter"]
fn hubs_are_merged_in_layers_and_deep_graphs_take_fewer_sources_at_once() {
    let star = shapes::graph(&shapes::star(70_000), false);
    assert_eq!(in_arcs::InArcs::new(star.arcs().backward).layers.len(), 2);
    check("star", &star, &star.ids().step_by(200).collect::<Vec<_>>(), None);
    check_all("path", &shapes::graph(&shapes::path(1400), false), None);
}

#[test]
#[ignore = "needs a graphics adapter"]
fn a_lost_device_is_a_fault_and_leaves_the_sources_for_the_cpu() {
    let (gpu, graph) = (Gpu::open().unwrap(), shapes::graph(&shapes::path(1400), false));
    let (mut sources, mut passed): (Vec<_>, _) = (graph.ids().collect(), 0);
    let outcome =
        gpu.search(graph.arcs(), &mut sources, UNREACHED, &Monitor::new(), &mut |batches| {
            passed += batches.iter().map(|batch| batch.sources.len()).sum::<usize>();
            gpu.device.destroy();
        });
    assert!(
        outcome.is_err() && passed > 0 && passed + sources.len() == 1400,
        "{outcome:?} {passed}"
    );
}

#[test]
#[ignore = "needs a graphics adapter"]
fn progress_is_told_and_cancels() {
    use crate::measure::{ScoreOptions, scores};
    let graph = shapes::graph(&shapes::path(1400), false);
    let monitor = std::sync::Arc::new_cyclic(|own: &std::sync::Weak<Monitor>| {
        let own = own.clone();
        Monitor::with_progress(move |_, _| own.upgrade().unwrap().cancel())
    });
    let outcome = scores(&graph, &ScoreOptions::default().device(Device::Gpu), &monitor);
    assert!(matches!(outcome, Err(crate::Error::Cancelled)) && monitor.searches() < 1400);
}

#[test]
fn only_much_work_pays() {
    let (graph, monitor) = (shapes::graph(&shapes::star(40_000), false), Monitor::new());
    let all: Vec<_> = graph.ids().collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let pays =
        |graph: &Graph, sources| pool.install(|| pays(graph.arcs(), sources, UNREACHED, &monitor));
    assert!(pays(&graph, &all) && !pays(&graph, &all[..1000]));
    assert!(!pays(&shapes::graph(&shapes::path(40_000), false), &all[..39_000]));
}
