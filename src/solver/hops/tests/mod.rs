//! Every answer against the plain reference, and every row and bound against a fresh search.

mod audit;
mod awkward;
mod cache;
mod streams;

use std::sync::Arc;

use super::{Budget, Script, Solver};
use crate::model::answer::{Answer, Goal};
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::settings::{Direction, Objective};
use crate::model::shapes;
use crate::reference;
use crate::search::Width;
use streams::Stream;

const ROOMY: usize = 64 << 20;

#[derive(Clone, Copy, Debug)]
struct Setup {
    batch: usize,
    lookahead: Option<usize>,
    radius: Option<u32>,
    budget: Budget,
    width: Width,
}

impl Setup {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let mut pick = |choices: &[usize]| choices[rng.usize(..choices.len())];
        let lookahead = [None, Some(0), Some(1), Some(4), Some(25)][pick(&[0, 1, 2, 3, 4])];
        let budget = Budget {
            memory: pick(&[0, 30_000, 100_000, ROOMY, ROOMY, ROOMY]),
            threads: pick(&[1, 1, 2, 3]),
        };
        let radius = [None, None, Some(2), Some(3), Some(4)][pick(&[0, 1, 2, 3, 4])];
        let batch = pick(&[1, 7, 40, 1000]);
        let widths = Width::available();
        Self { batch, lookahead, radius, budget, width: widths[rng.usize(..widths.len())] }
    }

    fn plain(batch: usize, lookahead: Option<usize>) -> Self {
        Self {
            batch,
            lookahead,
            radius: None,
            budget: Budget { memory: ROOMY, threads: 1 },
            width: Width::best(),
        }
    }

    fn solver(self, stream: &Stream, goal: &Goal, monitor: &Arc<Monitor>) -> Solver {
        let mut solver =
            Solver::new(stream.topology.clone(), goal.clone(), self.budget, monitor.clone());
        (solver.worker.costs.forced_length, solver.worker.widest) = (self.lookahead, self.width);
        solver.worker.costs.forced_radius = self.radius;
        solver
    }
}

fn random_goal(rng: &mut fastrand::Rng, graph: &Graph) -> Goal {
    Goal {
        top: [0, 1, 3, 10, 40][rng.usize(..5)],
        group: [0, 0, 1, 3, 5][rng.usize(..5)],
        objective: if rng.bool() { Objective::Harmonic } else { Objective::Closeness },
        direction: if rng.bool() { Direction::Out } else { Direction::In },
        normalize: rng.u8(..4) == 0,
        tracked: graph.ids().take(rng.usize(..2)).collect(),
        ..Goal::default()
    }
}

/// What must be reported whenever it changes.
fn outline(answer: &Answer) -> (Vec<u32>, &[u32], &[f64]) {
    (answer.top.iter().map(|&(node, _)| node).collect(), &answer.group.nodes, &answer.tracked)
}

/// Runs `updates` updates. Every `checked`-th is compared with the reference, and audited.
fn check(
    mut stream: Stream,
    goal: &Goal,
    setup: Setup,
    updates: usize,
    checked: usize,
    name: &str,
) -> Arc<Monitor> {
    let monitor = Arc::new(Monitor::new());
    let mut solver = setup.solver(&stream, goal, &monitor);
    let context = format!("{name}, {goal:?}, {setup:?}");
    let (mut last, mut done) = (Answer::default(), 0);
    while done < updates {
        let (mut script, mut truths) = (Script::default(), Vec::new());
        for _ in 0..setup.batch.min(updates - done) {
            stream.update(&mut script);
            script.look(stream.nodes(), done % 3 == 0);
            let truth = || {
                reference::answer(
                    stream.topology.arcs(),
                    None,
                    &stream.labels,
                    stream.nodes(),
                    goal,
                )
            };
            truths.push((done % checked == 0).then(truth));
            done += 1;
        }
        let mut reported = vec![None; truths.len()];
        solver.worker.on_look = (checked == 1).then_some(audit::audit);
        solver.advance(&script, &stream.labels, &mut |look, answer| {
            reported[look] = Some(answer.clone())
        });
        for ((truth, reported), look) in truths.into_iter().zip(reported).zip(&script.looks) {
            assert!(reported.is_some() || !look.wanted, "{context}");
            match (&truth, &reported) {
                (Some(truth), Some(reported)) => assert_eq!(reported, truth, "{context}"),
                (Some(truth), None) => assert_eq!(outline(&last), outline(truth), "{context}"),
                (None, _) => {}
            }
            last = reported.unwrap_or(last);
        }
        if checked > 1 && done % checked.max(setup.batch) == 0 {
            audit::audit(&solver.worker, &stream.labels);
        }
        stream.rename_isolated(goal);
    }
    monitor
}

/// More with `NEARMOST_TEST_SEEDS`.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("NEARMOST_TEST_SEEDS")
        .ok()
        .and_then(|seeds| seeds.parse().ok())
        .unwrap_or(usual)
}

#[test]
fn one_graph_gets_the_reference_answer() {
    let mut rng = fastrand::Rng::with_seed(1);
    let larger = [
        shapes::scale_free(900, 2, 1),
        shapes::roads(30, 1),
        shapes::cycle(400),
        shapes::star(400),
        shapes::pairs(300),
    ];
    let larger = larger.iter().flat_map(|edges| {
        [false, true].map(|directed| ("larger".to_owned(), shapes::graph(edges, directed)))
    });
    for (name, graph) in shapes::gallery().into_iter().chain(larger) {
        for _ in seeds(3) {
            let goal = random_goal(&mut rng, &graph);
            let truth = reference::answer(
                graph.arcs(),
                None,
                &graph.labels,
                graph.node_count() as u64,
                &goal,
            );
            assert_eq!(super::answer(&graph, &goal, &Monitor::new()), truth, "{name}, {goal:?}");
        }
    }
}

#[test]
fn named_shapes_stay_exact_under_changes() {
    for seed in seeds(1) {
        let mut rng = fastrand::Rng::with_seed(seed);
        for (name, graph) in shapes::gallery() {
            let (goal, setup) = (random_goal(&mut rng, &graph), Setup::random(&mut rng));
            let updates = if graph.node_count() > 200 { 12 } else { 60 };
            check(
                Stream::new(graph, rng.u64(..)),
                &goal,
                setup,
                updates,
                1,
                &format!("{name}, seed {seed}"),
            );
        }
    }
}

#[test]
fn small_random_streams_stay_exact() {
    for seed in seeds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let nodes = rng.u32(2..40);
        let graph = shapes::graph(
            &shapes::uniform(nodes, rng.usize(..2 * nodes as usize), seed),
            rng.bool(),
        );
        let (goal, setup) = (random_goal(&mut rng, &graph), Setup::random(&mut rng));
        check(Stream::new(graph, seed), &goal, setup, 80, 1, &format!("seed {seed}"));
    }
}

#[test]
fn larger_streams_stay_exact_and_search_few_nodes() {
    const UPDATES: usize = 600;
    for seed in seeds(8) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges =
            if seed % 4 == 3 { shapes::roads(26, seed) } else { shapes::scale_free(700, 3, seed) };
        let graph = shapes::graph(&edges, seed % 4 == 1);
        let nodes = graph.node_count();
        let goal = Goal {
            top: 5,
            group: if seed % 8 < 4 { 0 } else { 3 },
            ..random_goal(&mut rng, &graph)
        };
        let setup = if seed % 3 == 0 { Setup::plain(1, None) } else { Setup::plain(300, None) };
        let setup = Setup { radius: (seed % 12 == 6).then_some(4), ..setup };
        let monitor =
            check(Stream::new(graph, seed), &goal, setup, UPDATES, 100, &format!("seed {seed}"));
        let share = monitor.searches() as f64 / (UPDATES * nodes) as f64;
        let most = if seed % 4 == 3 { 0.3 } else { 0.1 };
        assert!(share < most, "seed {seed} searched {share} of the nodes for each update");
    }
}

#[test]
fn one_ranking_searches_few_nodes() {
    let (graph, monitor) = (shapes::graph(&shapes::scale_free(5000, 3, 1), false), Monitor::new());
    super::answer(&graph, &Goal { top: 10, ..Goal::default() }, &monitor);
    assert!(monitor.searches() < 500, "{monitor:?}");
}

#[test]
fn mass_ties_need_no_search_of_every_node() {
    for edges in [shapes::star(1500), shapes::pairs(750)] {
        for (group, objective) in
            [(0, Objective::Harmonic), (3, Objective::Harmonic), (3, Objective::Closeness)]
        {
            let goal = Goal { top: 10, group, objective, ..Goal::default() };
            let searches = |updates| {
                let stream = Stream::shrinking(shapes::graph(&edges, false));
                check(stream, &goal, Setup::plain(1, None), updates, 200, "ties").searches()
            };
            let for_each_update = (searches(201) - searches(1)) / 200;
            assert!(for_each_update < 30, "{for_each_update} searches, {goal:?}");
        }
    }
}

#[test]
fn mass_ties_stay_exact_under_changes() {
    for seed in seeds(24) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges = if rng.bool() { shapes::star(60) } else { shapes::pairs(50) };
        let graph = shapes::graph(&edges, rng.bool());
        let (goal, setup) = (random_goal(&mut rng, &graph), Setup::random(&mut rng));
        let stream = if rng.bool() { Stream::shrinking(graph) } else { Stream::new(graph, seed) };
        check(stream, &goal, setup, 60, 1, &format!("seed {seed}"));
    }
}

#[test]
fn a_restored_cache_spares_the_search_and_changes_no_answer() {
    let mut stream = Stream::new(shapes::graph(&shapes::roads(30, 2), false), 2);
    let (goal, setup) = (Goal { top: 5, ..Goal::default() }, Setup::plain(1, None));
    let look = |solver: &mut Solver, stream: &Stream, mut script: Script| {
        let mut last = Answer::default();
        script.look(stream.nodes(), true);
        solver.advance(&script, &stream.labels, &mut |_, answer| last = answer.clone());
        last
    };
    let (first, second) = (Arc::new(Monitor::new()), Arc::new(Monitor::new()));
    let (mut saved, mut script) = (setup.solver(&stream, &goal, &first), Script::default());
    look(&mut saved, &stream, Script::default());
    let from_nothing = first.searches();
    (0..20).for_each(|_| stream.update(&mut script));
    let winners_of = look(&mut saved, &stream, script);

    let mut restored = setup.solver(&stream, &goal, &second);
    restored.restore(saved.cache());
    assert_eq!(look(&mut restored, &stream, Script::default()), winners_of);
    audit::audit(&restored.worker, &stream.labels);
    assert!(2 * second.searches() < from_nothing, "{second:?} against {from_nothing}");
}
