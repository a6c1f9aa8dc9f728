//! The engine against a plain model of updates, time and reports.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::*;
use crate::model::graph::GraphBuilder;
use crate::model::labels::label_order;
use crate::model::report::{Group, Ranked, Tracked, Turnover};
use crate::model::settings::Direction;
use crate::model::time::{Span, Time};
use crate::model::update::Change;
use crate::{reference, store};

#[derive(Clone, Debug)]
struct Case {
    directed: bool,
    window: Option<i64>,
    reporting: Reporting,
    log: Batch,
}

impl Case {
    fn random(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let cadences = [
            None,
            None,
            Some(Cadence::Updates(7)),
            Some(Cadence::Time(Span::Nanos(5_000_000_000))),
        ];
        let reporting = Reporting {
            top: rng.usize(..5),
            group: rng.usize(..3),
            direction: if rng.bool() { Direction::Out } else { Direction::In },
            normalize: rng.bool(),
            tracked: (0..rng.usize(..3)).map(|node| (3 * node).to_string()).collect(),
            every: cadences[rng.usize(..4)],
            ..Reporting::default()
        };
        let window = [None, Some(4), Some(30)][rng.usize(..3)];
        let (mut log, mut clock) = (Batch::new(), 1000);
        for step in 0..rng.usize(..150) {
            // The labels drift, so that ids are given out again.
            let [u, v] = [(); 2].map(|()| (step / 12 + rng.usize(..8)).to_string());
            clock += [0, 0, 1, 1, 2, 3][rng.usize(..6)] + if rng.u8(..50) == 0 { 60 } else { 0 };
            let time = Time::from_seconds(clock - if rng.u8(..8) == 0 { 6 } else { 0 });
            log.push(match rng.u8(..20) {
                0 => Update::tick(time),
                1 => Update::add_node(&u),
                2 | 3 => Update::remove_node(&u).at(time),
                4..8 => Update::delete(&u, &v),
                8 => Update::insert(&u, &v).never_expiring(),
                _ => Update::insert(&u, &v).at(time),
            });
        }
        Self { directed: rng.bool(), window, reporting, log }
    }

    fn engine(&self, emit: Emit) -> Engine {
        let window = self.window.map(|seconds| crate::model::time::Span::Nanos(nanos(seconds)));
        let live =
            LiveGraph::empty(Rules { directed: Some(self.directed), window, ..Rules::default() });
        let mut running = Running::default();
        (running.budget.threads, running.tolerance.allow_late, running.verify) = (1, true, true);
        Engine::new(live, Reporting { emit: Some(emit), ..self.reporting.clone() }, running)
            .unwrap()
    }

    fn part(&self, range: std::ops::Range<usize>) -> Batch {
        range.map(|index| self.log.get(index)).collect()
    }

    /// Applies the log from `from` on in batches of random length, and finishes.
    fn feed(&self, engine: &mut Engine, mut from: usize, rng: &mut fastrand::Rng) -> Vec<Report> {
        let (mut reports, longest) = (Vec::new(), [1, 5, 200][rng.usize(..3)]);
        while from < self.log.len() {
            let to = self.log.len().min(from + rng.usize(1..=longest));
            engine.apply_batch(&self.part(from..to), |r| reports.push(r.clone())).unwrap();
            if rng.u8(..10) == 0 {
                assert_eq!(engine.report().unwrap().seq(), to as u64);
            }
            from = to;
        }
        engine.finish(|report| reports.push(report.clone())).unwrap();
        reports
    }
}

fn nanos(seconds: i64) -> i128 {
    Time::from_seconds(seconds).as_nanos()
}

/// The contract, one update at a time.
struct Model<'a> {
    case: &'a Case,
    nodes: BTreeSet<&'a str>,
    /// Each edge's greatest insertion time.
    edges: BTreeMap<(&'a str, &'a str), i128>,
    now: Option<Time>,
    looks: Vec<Report>,
}

impl<'a> Model<'a> {
    /// Every state looked at, and last the final state if it is not one of them.
    fn looks(case: &'a Case) -> Vec<Report> {
        let (nodes, edges, looks) = Default::default();
        let mut model = Self { case, nodes, edges, now: None, looks };
        model.look(0, None, None);
        for (seq, update) in (1u64..).zip(case.log.iter()) {
            if let (Some(period), Some(now), Some(time)) =
                (case.reporting.period_nanos(), model.now, update.time)
            {
                for step in now.as_nanos() / period + 1..=time.as_nanos() / period {
                    model.expire(step * period - 1);
                    model.look(seq - 1, Some(Time::from_nanos(step * period)), None);
                }
            }
            model.apply(update);
            let is_due = match case.reporting.every {
                None => true,
                Some(Cadence::Updates(count)) => seq % count == 0,
                Some(Cadence::Time(_)) => false,
            };
            if is_due || seq == case.log.len() as u64 {
                model.look(seq, model.now, Some(update));
            }
        }
        model.looks
    }

    fn apply(&mut self, update: Update<'a>) {
        let edge = |u, v| if self.case.directed || u < v { (u, v) } else { (v, u) };
        match update.change {
            Change::Insert(u, v) => {
                self.nodes.extend([u, v]);
                let time = update.time.map_or(i128::MAX, Time::as_nanos);
                if u != v {
                    let seen = self.edges.entry(edge(u, v)).or_insert(time);
                    *seen = time.max(*seen);
                }
            }
            Change::Delete(u, v) => drop(self.edges.remove(&edge(u, v))),
            Change::AddNode(node) => drop(self.nodes.insert(node)),
            Change::RemoveNode(node) => {
                self.nodes.remove(node);
                self.edges.retain(|&(u, v), _| u != node && v != node);
            }
            Change::Tick => {}
        }
        self.now = self.now.max(update.time);
        self.expire(self.now.map_or(0, Time::as_nanos));
    }

    fn expire(&mut self, now: i128) {
        if let Some(window) = self.case.window {
            self.edges.retain(|_, seen| now - nanos(window) < *seen);
            self.nodes = self.edges.keys().flat_map(|&(u, v)| [u, v]).collect();
        }
    }

    fn look(&mut self, seq: u64, time: Option<Time>, update: Option<Update<'_>>) {
        let Reporting { tracked, group, .. } = &self.case.reporting;
        let mut builder = GraphBuilder::new();
        self.edges.keys().for_each(|(u, v)| builder.add_edge(u, v));
        let goal =
            self.case.reporting.goal(None, |label| Some(builder.labels.intern(label))).unwrap();
        let graph = builder.build(self.case.directed);
        let nodes = self.nodes.len() as u64;
        let found = reference::answer(graph.arcs(), None, &graph.labels, nodes, &goal);

        let name = |&id: &u32| graph.name(id).to_owned();
        let top: Vec<_> =
            found.top.iter().map(|(id, s)| Ranked { node: name(id), score: *s }).collect();
        let only_in = |these: &[Ranked], those: &[Ranked]| {
            let mut labels: Vec<_> = these.iter().map(|ranked| ranked.node.clone()).collect();
            labels.retain(|label| those.iter().all(|ranked| ranked.node != *label));
            labels.sort_by(|a, b| label_order(a, b));
            labels
        };
        let turnover = self.looks.last().map(|last| Turnover {
            entered: only_in(&top, &last.top),
            left: only_in(&last.top, &top),
        });
        let tracked = tracked.iter().zip(found.tracked).map(|(node, score)| Tracked {
            node: node.clone(),
            score: self.nodes.contains(node.as_str()).then_some(score),
        });
        let members = found.group.nodes.iter().map(name).collect();
        let chosen = Group { nodes: members, gains: found.group.gains, score: found.group.score };
        self.looks.push(Report {
            seq,
            time,
            nodes,
            edges: self.edges.len() as u64,
            update: update.map(OwnedUpdate::new),
            tracked: tracked.collect(),
            top,
            turnover,
            service: None,
            is_minor: false,
            group: (*group > 0).then_some(chosen),
        });
    }
}

const EMITS: [Emit; 5] = [Emit::All, Emit::Changes, Emit::Final, Emit::Leader, Emit::Members];

fn emitted(looks: &[Report], emit: Emit) -> Vec<Report> {
    let order = |report: &Report| {
        let top: Vec<_> = report.top.iter().map(|ranked| ranked.node.clone()).collect();
        (top, report.group.clone().map(|group| group.nodes), report.tracked.clone())
    };
    let leader = |report: &Report| order(report).0.into_iter().next();
    let members = |report: &Report| {
        let (top, group, _) = order(report);
        [top, group.unwrap_or_default()].map(BTreeSet::from_iter)
    };
    let is_shown = |&at: &usize| match emit {
        _ if at + 1 == looks.len() => true,
        Emit::All => true,
        Emit::Changes => at == 0 || order(&looks[at]) != order(&looks[at - 1]),
        Emit::Leader => at == 0 || leader(&looks[at]) != leader(&looks[at - 1]),
        Emit::Members => at == 0 || members(&looks[at]) != members(&looks[at - 1]),
        Emit::Final => false,
    };
    (0..looks.len()).filter(is_shown).map(|at| looks[at].clone()).collect()
}

#[track_caller]
fn assert_same(found: &[Report], expected: &[Report], seed: u64, emit: Emit) {
    for (found, expected) in found.iter().zip(expected) {
        let [a, b] = [found, expected].map(|report| Report { update: None, ..report.clone() });
        assert_eq!((a, found.update()), (b, expected.update()), "seed {seed}, {emit:?}");
    }
    assert_eq!(found.len(), expected.len(), "seed {seed}, {emit:?}");
}

#[test]
fn reports_follow_the_model_however_updates_are_batched() {
    for seed in 0..400 {
        let (case, mut rng) = (Case::random(seed), fastrand::Rng::with_seed(seed));
        let looks = Model::looks(&case);
        for emit in EMITS {
            let (mut engine, mut reports) = (case.engine(emit), Vec::new());
            engine.start(|report| reports.push(report.clone())).unwrap();
            reports.extend(case.feed(&mut engine, 0, &mut rng));
            assert_same(&reports, &emitted(&looks, emit), seed, emit);
        }
    }
}

#[test]
fn skipping_ahead_changes_no_later_report() {
    for seed in 0..400 {
        let (case, mut rng) = (Case::random(seed), fastrand::Rng::with_seed(seed));
        let emit = EMITS[rng.usize(..EMITS.len())];
        let Some(last) = case.log.len().checked_sub(1) else { continue };
        let cut = rng.usize(..=last);
        let solved = rng.usize(..=cut);
        let [mut unbroken, mut skipping] = [(); 2].map(|()| case.engine(emit));
        unbroken.apply_batch(&case.part(0..cut), |_| {}).unwrap();
        skipping.apply_batch(&case.part(0..solved), |_| {}).unwrap();
        skipping.skip(&case.part(solved..(solved + cut) / 2)).unwrap();
        skipping.skip(&case.part((solved + cut) / 2..cut)).unwrap();
        let expected = case.feed(&mut unbroken, cut, &mut rng);
        assert_same(&case.feed(&mut skipping, cut, &mut rng), &expected, seed, emit);
    }
}

#[test]
fn a_restored_engine_goes_on_as_the_saved_one_would() {
    for seed in 0..400 {
        let (case, mut rng) = (Case::random(seed), fastrand::Rng::with_seed(seed));
        let cut = rng.usize(..=case.log.len());
        let (mut engine, mut bytes) = (case.engine(Emit::All), Vec::new());
        engine.apply_batch(&case.part(0..cut), |_| {}).unwrap();
        store::save(&engine, &mut bytes).unwrap();
        let builder = Engine::builder().threads(1).allow_late(true).verify(true);
        let mut restored = store::restore_with(bytes.as_slice(), builder).unwrap();
        assert_eq!(restored.report().unwrap(), engine.report().unwrap(), "seed {seed}");
        if cut < case.log.len() {
            // The first turnover compares with the restored state, not with the look before it.
            let [mut found, mut expected] =
                [&mut restored, &mut engine].map(|engine| case.feed(engine, cut, &mut rng));
            (found[0].turnover, expected[0].turnover) = (None, None);
            assert_same(&found, &expected, seed, Emit::All);
        }
    }
}

#[test]
fn ever_new_labels_under_a_window_reuse_their_slots() {
    for emit in [Emit::Changes, Emit::Final] {
        let builder = Engine::builder().window(Duration::from_secs(20)).emit(emit).threads(1);
        let mut engine = builder.top(2).build().unwrap();
        for round in 0..200 {
            let mut batch = Batch::new();
            for second in round * 100..(round + 1) * 100 {
                let [u, v] = [second, second + 1].map(|n| format!("node-{n}"));
                batch.push(Update::insert(&u, &v).at(Time::from_seconds(second)));
            }
            engine.apply_batch(&batch, |_| {}).unwrap();
        }
        assert!(engine.live.labels.slots() < 130, "{}", engine.live.labels.slots());
    }
}

#[test]
fn a_refused_update_ends_the_batch_after_those_before_it() {
    let mut engine = Engine::builder().window(Duration::from_secs(10)).build().unwrap();
    let at = |u, v, second| Update::insert(u, v).at(Time::from_seconds(second));
    let batch = Batch::from_iter([
        at("a", "b", 100).with_offset(5),
        at("x", "y", 100).with_offset(5),
        at("b", "c", 91),
        at("c", "d", 90),
        at("d", "e", 100),
    ]);
    let error = engine.apply_batch(&batch, |_| {}).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("update 4"), "{error}");
    assert_eq!((engine.seq(), engine.graph().edge_count()), (2, 2));
    assert!(engine.apply(Update::insert("p", "q")).is_err());
    assert!(engine.apply(at("", "q", 100)).is_err());
    assert!(Engine::builder().every_updates(0).build().is_err());
}

#[test]
fn quiet_boundaries_cost_nothing_unless_all_are_wanted() {
    let builder = Engine::builder().every_period(Duration::from_nanos(1)).emit(Emit::Changes);
    let mut engine = builder.window(Duration::from_secs(1000)).build().unwrap();
    engine.apply(Update::insert("a", "b").at(Time::from_seconds(0))).unwrap();
    let reports = engine.apply(Update::tick(Time::from_seconds(1 << 30))).unwrap();
    let seen: Vec<_> = reports.iter().map(|r| (r.time().unwrap().as_nanos(), r.edges())).collect();
    assert_eq!(seen, [(1, 1), (nanos(1000) + 1, 0)]);
}

#[test]
fn verification_catches_a_wrong_answer() {
    let graph = Graph::undirected([("a", "b"), ("b", "c")]);
    let goal = Reporting::default().goal(None, |_| None).unwrap();
    let mut answer = reference::answer(graph.arcs(), None, &graph.labels, 3_u64, &goal);
    answer.top[1].1 = answer.top[1].1.next_up();
    let found = Named { answer: &answer, labels: &graph.labels, goal: &goal, presence: None };
    assert!(verify(found, graph.arcs(), None, 3, 9).unwrap_err().to_string().contains("seq 9"));
}
