//! A solver that takes up another's cache, whatever either was asked.

use super::*;

fn look(solver: &mut Solver, stream: &Stream, mut script: Script) -> Answer {
    let mut last = Answer::default();
    script.look(stream.nodes(), true);
    solver.advance(&script, &stream.labels, &mut |_, answer| last = answer.clone());
    last
}

#[test]
fn a_cache_is_sound_for_any_goal_and_after_unseen_changes() {
    for seed in seeds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges = match seed % 30 {
            0 => shapes::cycle(520),
            1..8 => shapes::star(40),
            8..18 => shapes::roads(7, seed),
            _ => shapes::scale_free(70, 2, seed),
        };
        let graph = shapes::graph(&edges, rng.bool());
        let goals = [(); 2].map(|()| random_goal(&mut rng, &graph));
        let (mut stream, monitor) = (Stream::new(graph, seed), Arc::default());
        let mut solver = Setup::random(&mut rng).solver(&stream, &goals[0], &monitor);
        for step in 0..6 {
            let goal = &goals[usize::from(step > 3)];
            if step % 2 == 0 && step > 0 {
                let cache = solver.cache();
                solver = Setup::random(&mut rng).solver(&stream, goal, &monitor);
                solver.restore(cache);
                audit::audit(&solver.worker, &stream.labels);
            }
            let mut script = Script::default();
            (0..rng.usize(..6)).for_each(|_| stream.update(&mut script));
            if step % 2 == 1 && rng.bool() {
                solver.advance(&script, &stream.labels, &mut |_, _| {});
                continue;
            }
            let (arcs, nodes) = (stream.topology.arcs(), stream.nodes());
            let truth = reference::answer(arcs, None, &stream.labels, nodes, goal);
            assert_eq!(look(&mut solver, &stream, script), truth, "seed {seed}, step {step}");
            audit::audit(&solver.worker, &stream.labels);
        }
    }
}
