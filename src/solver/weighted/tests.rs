//! The solver against the plain reference, with an audit of every bound at every look.

use fastrand::Rng;

use super::*;
use crate::model::answer::Centrality;
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::TAKEN;
use crate::model::settings::Objective;
use crate::model::shapes;
use crate::search::weighted::tests::{DRAWS, gallery, median_length, random_goal};
use crate::solver::EdgeChange;
use crate::{group, reference};

/// Multiplies the number of seeds, for a longer run by hand.
fn effort() -> u64 {
    std::env::var("NEARMOST_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

fn plain(graph: &Graph, goal: &Goal) -> Answer {
    let total = goal.total_demand(graph.node_count());
    reference::answer(graph.arcs(), graph.lengths(), &graph.labels, total, goal)
}

fn assert_taken(paths: &[&str]) {
    TAKEN
        .with_borrow(|taken| paths.iter().for_each(|path| assert!(taken.contains(path), "{path}")));
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Lengths from `DRAWS`, or hops.
fn random_graph(rng: &mut Rng, nodes: u32) -> (Graph, Option<usize>) {
    let edges = match rng.u8(..5) {
        0 => shapes::roads(nodes.isqrt(), rng.u64(..)),
        1 => shapes::grid(nodes.isqrt(), nodes.isqrt()),
        2 => shapes::uniform(nodes, rng.usize(1..4) * nodes as usize * 3 / 4, rng.u64(..)),
        _ => shapes::scale_free(nodes, rng.u32(1..4), rng.u64(..)),
    };
    let directed = rng.u8(..3) == 0;
    let back = edges.iter().filter(|_| directed && rng.u8(..4) > 0).map(|&(u, v)| (v, u));
    let edges: Vec<_> = back.chain(edges.iter().copied()).collect();
    let graph = shapes::graph(&edges, directed);
    match Some(rng.usize(..DRAWS.len() + 1)).filter(|&draw| draw < DRAWS.len()) {
        Some(draw) => (graph.with_lengths(3, |_, _| DRAWS[draw](rng)), Some(draw)),
        None => (graph, None),
    }
}

#[test]
fn named_shapes_get_the_plain_answer() {
    for seed in 0..effort() {
        let rng = &mut Rng::with_seed(seed);
        for (name, graph) in gallery(rng) {
            let goal = random_goal(rng, graph.node_count(), median_length(&graph));
            let found = on_threads(rng.usize(1..4), || answer(&graph, &goal, &Monitor::new()));
            assert_eq!(found, plain(&graph, &goal), "{name}, seed {seed}: {goal:?}");
        }
    }
}

#[test]
fn shallow_graphs_in_hops_get_the_plain_answer() {
    let rng = &mut Rng::with_seed(1);
    let mut suited = 0;
    for (name, graph) in (0..effort()).flat_map(|_| shapes::gallery()) {
        let any = random_goal(rng, graph.node_count(), 1);
        let goal = Goal { demands: None, group: any.group.min(2), ..any };
        suited += usize::from(shallow::suits(&graph, &goal, &Monitor::new()));
        assert_eq!(
            answer(&graph, &goal, &Monitor::new()),
            plain(&graph, &goal),
            "{name}: {goal:?}"
        );
    }
    assert!(suited >= 10, "{suited}");
}

#[test]
fn walks_rule_out_most_nodes_under_a_short_cutoff() {
    let graph = shapes::graph(&shapes::scale_free(1200, 3, 1), false);
    for (measure, objective) in [
        (Centrality::Harmonic, Objective::Harmonic),
        (Centrality::Closeness, Objective::Harmonic),
        (Centrality::Reach, Objective::Closeness),
    ] {
        let group = usize::from(objective == Objective::Closeness);
        let goal = Goal { top: 10, cutoff: Some(2), measure, objective, group, ..Goal::default() };
        let monitor = Monitor::new();
        assert_eq!(answer(&graph, &goal, &monitor), plain(&graph, &goal), "{goal:?}");
        assert!(monitor.searches() < 800, "{monitor:?}");
    }
}

#[test]
fn twins_share_a_search() {
    let clients =
        (2..300).flat_map(|client| [(client, 0), (client, 1)]).filter(|it| it.0 % 3 != it.1);
    for (edges, directed) in [(shapes::star(300), false), (clients.collect(), true)] {
        let graph = shapes::graph(&edges, directed).with_lengths(0, |_, _| 7);
        let (goal, monitor) = (Goal { top: 5, ..Goal::default() }, Monitor::new());
        assert_eq!(answer(&graph, &goal, &monitor), plain(&graph, &goal));
        assert!(monitor.searches() < 100, "{monitor:?}");
    }
}

#[test]
fn no_swap_improves_a_refined_group() {
    on_threads(1, || {
        for seed in 0..30 * effort() {
            let rng = &mut Rng::with_seed(seed);
            let graph = random_graph(rng, 50).0;
            let any = random_goal(rng, graph.node_count(), median_length(&graph));
            let goal = Goal { top: 0, group: 3, tracked: Vec::new(), normalize: false, ..any };
            let refined = group::refined(&graph, &goal, &Monitor::new());
            let of = |keep: &[NodeId], group| {
                plain(&graph, &Goal { keep: keep.to_vec(), group, ..goal.clone() }).group
            };
            assert_eq!(refined, of(&refined.nodes, 0), "seed {seed}");
            assert!(refined.nodes.starts_with(&goal.keep));
            assert_eq!(refined.nodes.len(), of(&goal.keep, 3).nodes.len());
            for at in goal.keep.len()..refined.nodes.len() {
                let best = of(&[&refined.nodes[..at], &refined.nodes[at + 1..]].concat(), 1);
                let rank = |nodes: &[NodeId]| {
                    View::with(&graph, &goal, &Monitor::new(), |view| {
                        let totals =
                            view.joined(Default::default(), nodes, &mut Default::default()).totals;
                        (totals.reach(), totals.farness)
                    })
                };
                match goal.objective {
                    Objective::Harmonic => assert_eq!(best.score, refined.score, "seed {seed}"),
                    Objective::Closeness => {
                        assert_eq!(rank(&best.nodes), rank(&refined.nodes), "seed {seed}")
                    }
                }
            }
        }
        assert_taken(&["swap"]);
    });
}

/// Random changes to a graph, and the plain answer at each look.
struct Stream {
    graph: Graph,
    lengths: Option<Lengths>,
    draw: Option<usize>,
    rng: Rng,
}

impl Stream {
    fn change(&mut self, script: &mut Script, source: NodeId, target: NodeId, inserted: bool) {
        let change = EdgeChange { source, target, inserted };
        change.apply(&mut self.graph.topology);
        script.changes.push(change);
        if let (Some(lengths), Some(draw)) = (&mut self.lengths, self.draw) {
            if inserted {
                lengths.set(source, target, DRAWS[draw](&mut self.rng));
            }
            script.lengths.push(lengths.of(source, target));
        }
    }

    /// An edge goes, gets another length, or comes: to a node nearby, to any node, or to a new one.
    fn update(&mut self, script: &mut Script) {
        let nodes = self.graph.node_count() as NodeId;
        let (mut node, roll) = (self.rng.u32(..nodes), self.rng.u8(..20));
        let mut step = |node| self.rng.choice(self.graph.arcs().forward.of(node)).copied();
        let next = step(node);
        let beyond = next.and_then(step);
        let mut other = match roll {
            ..12 => next,
            12..16 => beyond,
            16..19 => None,
            _ => Some(self.graph.labels.intern(&format!("new {nodes}"))),
        }
        .unwrap_or_else(|| self.rng.u32(..nodes));
        self.graph.topology.grow(self.graph.labels.slots());
        if roll >= 12 && self.rng.bool() {
            std::mem::swap(&mut node, &mut other);
        }
        if self.graph.topology.contains(node, other) {
            self.change(script, node, other, false);
        }
        if roll >= 6 && node != other {
            self.change(script, node, other, true);
        }
    }

    fn look(&self, script: &mut Script, goal: &Goal, wanted: bool) -> Answer {
        let (graph, nodes) = (&self.graph, self.graph.node_count());
        script.look(nodes as u64, wanted);
        let total = goal.total_demand(nodes);
        script.demands.extend(goal.demands.as_ref().map(|_| total));
        reference::answer(graph.arcs(), self.lengths.as_ref(), &graph.labels, total, goal)
    }
}

fn audit(state: &State, _: &Goal, view: View<'_>) {
    state.rankings.iter().for_each(|ranking| ranking.audit(view));
    state.rounds.iter().for_each(|rounds| rounds.audit(view));
}

/// Follows scripts of `sizes` looks each, with up to `gap` updates before a look.
fn follow(
    seed: u64,
    nodes: u32,
    sizes: &[usize],
    gap: usize,
    budget: Budget,
    adjust: impl Fn(Goal, Length) -> Goal,
) {
    let mut rng = Rng::with_seed(seed);
    let (graph, draw) = random_graph(&mut rng, nodes);
    let length = median_length(&graph);
    let goal = adjust(random_goal(&mut rng, graph.node_count(), length), length);
    let mut solver =
        Solver::new(&graph.topology, graph.lengths(), goal.clone(), budget, Arc::default());
    solver.worker.on_look = Some(audit);
    let mut stream = Stream { lengths: graph.lengths().cloned(), graph, draw, rng };
    let mut last: Option<Answer> = None;
    for &size in sizes {
        let (mut script, mut expected) = (Script::default(), Vec::new());
        for _ in 0..size {
            (0..stream.rng.usize(1..=gap)).for_each(|_| stream.update(&mut script));
            let wanted = stream.rng.bool();
            expected.push(stream.look(&mut script, &goal, wanted));
        }
        let mut found = vec![None; size];
        solver.advance(&script, &stream.graph.labels, &mut |look, answer| {
            found[look] = Some(answer.clone())
        });
        for ((found, expected), look) in found.into_iter().zip(expected).zip(&script.looks) {
            let shown = |it: &Answer| {
                (
                    it.top.iter().map(|it| it.0).collect::<Vec<_>>(),
                    it.group.nodes.clone(),
                    it.tracked.clone(),
                )
            };
            match found {
                Some(found) => assert_eq!(found, expected, "seed {seed}: {goal:?}"),
                None => assert!(!look.wanted && last.as_ref().map(shown) == Some(shown(&expected))),
            }
            last = Some(expected);
        }
    }
}

const AMPLE: Budget = Budget { memory: 1 << 28, threads: 1 };

fn ranking_alone(goal: Goal, _: Length) -> Goal {
    Goal { top: 1 + goal.top % 4, group: 0, keep: Vec::new(), ..goal }
}

#[test]
fn a_ranking_follows_single_updates_under_each_setting() {
    for seed in 0..24 * effort() {
        let measure =
            [Centrality::Harmonic, Centrality::Closeness, Centrality::Reach][seed as usize % 3];
        follow(seed, [24, 80][seed as usize / 6 % 2], &[1; 20], 2, AMPLE, |goal, length| {
            let cutoff = (seed % 2 == 0).then_some(length * Length::from(2 + seed % 7));
            Goal { measure, cutoff, ..ranking_alone(goal, length) }
        });
    }
    assert_taken(&["ball and tail", "ball given up", "closed ball", "closed ball entered"]);
    assert_taken(&[
        "ball charged",
        "ball dropped",
        "tails charged",
        "lasting pivots",
        "contender with a row",
    ]);
}

#[test]
fn a_group_follows_single_updates_under_each_setting() {
    for seed in 0..16 * effort() {
        follow(seed, [16, 60][seed as usize % 2], &[1; 15], 2, AMPLE, |goal, _| Goal {
            group: 2 + goal.group % 3,
            ..goal
        });
    }
    assert_taken(&["round charged", "losses charged", "member replaced", "round stands"]);
    assert_taken(&["gains in lanes", "gains tie"]);
}

#[test]
fn a_backlog_is_looked_ahead_to() {
    (0..4 * effort()).for_each(|seed| follow(seed, 40, &[200], 2, AMPLE, ranking_alone));
    assert_taken(&["lookahead"]);
}

#[test]
fn little_memory_and_long_gaps_change_no_answer() {
    for seed in 0..16 * effort() {
        let budget = Budget { memory: [0, 12_000, 300_000][seed as usize % 3], ..AMPLE };
        follow(seed, 60, &[1, 8, 1, 1, 4], [2, 2, 2, 80][seed as usize % 4], budget, |goal, _| {
            goal
        });
    }
    assert_taken(&["spare pivots", "contenders without rows", "changes skipped"]);
}

#[test]
fn threads_share_a_script() {
    for seed in 0..3 * effort() {
        on_threads(3, || {
            follow(seed, 20, &[200, 1], 2, Budget { threads: 3, ..AMPLE }, |goal, _| goal)
        });
    }
}

#[test]
fn a_cancelled_search_stops() {
    let graph =
        shapes::graph(&shapes::grid(30, 30), false).with_lengths(0, |u, v| (u + v + 1).into());
    let monitor = Arc::new_cyclic(|monitor: &std::sync::Weak<Monitor>| {
        let monitor = monitor.clone();
        Monitor::with_progress(move |_, _| monitor.upgrade().unwrap().cancel())
    });
    assert!(crate::topk::harmonic(&graph, 3, Default::default(), &monitor).is_empty());
    monitor.resume();
    assert!(
        group::greedy(&graph, 3, Objective::Harmonic, Default::default(), &monitor)
            .nodes()
            .is_empty()
    );
}
