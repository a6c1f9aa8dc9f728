//! Sessions on a fake disk that fails, loses power and decays.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::feed::Delivery;
use super::session::{ReportSink, Session};
use super::{Setup, StateOptions};
use crate::engine::{Cadence, Tolerance};
use crate::formats::ReadOptions;
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::time::{Span, Time};
use crate::model::update::{Batch, Update};
use crate::solver::Budget;
use crate::store::fake::{FakeDisk, Fault};

const FAULTS: [Fault; 3] = [Fault::Error, Fault::Kill, Fault::PowerLoss];
const UPDATES: u64 = 22;

/// Reports count as seen when they are made, and as delivered only when they are flushed.
struct Listener {
    disk: FakeDisk,
    seen: RefCell<Vec<Report>>,
    delivered: RefCell<Vec<Report>>,
}

impl Listener {
    fn new(disk: &FakeDisk) -> Self {
        Self { disk: disk.clone(), seen: RefCell::default(), delivered: RefCell::default() }
    }
}

impl ReportSink for Listener {
    fn wishes(&self, emit: Emit) -> Emit {
        emit
    }

    fn report(&self, report: &Report) {
        self.seen.borrow_mut().push(report.clone());
    }

    fn flush(&self) -> Result<()> {
        self.disk.operate().map_err(|error| Error::io("cannot print", error))?;
        self.delivered.replace(self.seen.borrow().clone());
        Ok(())
    }

    fn checkpointed(&self) {}

    /// In turn, batches are slow enough to note each report as printed, and quick.
    fn patience(&self) -> Duration {
        let seq = self.seen.borrow().last().map_or(0, Report::seq);
        if seq % 6 < 2 { Duration::ZERO } else { Duration::from_secs(3600) }
    }
}

fn batches() -> Vec<Batch> {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut label = || ["a", "b", "c", "d", "e", "f", "g"][rng.usize(..7)];
    let update = |seq| match seq % 7 {
        5 => Update::delete(label(), label()),
        6 => Update::remove_node(label()),
        _ => Update::insert(label(), label()).at(Time::from_seconds(seq)),
    };
    let updates: Vec<_> = (0..UPDATES as i64).map(update).collect();
    updates.chunks(3).map(|chunk| chunk.iter().copied().collect()).collect()
}

fn open(listener: &Listener) -> Result<Session> {
    let setup = Setup {
        graph: None,
        read: ReadOptions::new(),
        window: Some(Span::Nanos(12_000_000_000)),
        wall_clock: false,
        choose: Box::new(|reporting| (reporting.top, reporting.group) = (3, 2)),
        budget: Budget { memory: 1 << 20, threads: 1 },
        verify: false,
        tolerance: Tolerance::default(),
        state_options: Some(StateOptions {
            disk: Arc::new(listener.disk.clone()),
            sync: true,
            from_start: true,
            append: false,
            checkpoint_every: Some(Cadence::Updates(9)),
        }),
    };
    setup.prepare()?.open(Emit::All, None, Arc::default(), listener)
}

/// Snapshots are waited for, so that operations come in one order.
fn feed(session: &mut Session, listener: &Listener) -> Result<()> {
    for batch in batches() {
        session.accept("input", &Delivery { batch, ..Delivery::default() }, None, listener)?;
        session.wait_for_snapshot()?;
    }
    session.finish(listener)
}

/// As the program does, it tries to close after a failure too.
fn run(listener: &Listener) -> Result<()> {
    let mut session = open(listener)?;
    let fed = feed(&mut session, listener);
    fed.and(session.close(listener))
}

/// What may not change when a report is repeated.
fn by_seq(reports: &[Report]) -> BTreeMap<u64, Report> {
    let lasting = |report: &Report| Report { update: None, turnover: None, ..report.clone() };
    reports.iter().map(|report| (report.seq, lasting(report))).collect()
}

fn unbroken() -> BTreeMap<u64, Report> {
    let listener = Listener::new(&FakeDisk::default());
    run(&listener).unwrap();
    let reports = by_seq(&listener.delivered.take());
    assert_eq!(reports.len() as u64, UPDATES + 1);
    reports
}

/// Resumes to the end, and checks that the runs together lost no update and no report.
fn assert_nothing_is_lost(
    disk: &FakeDisk,
    earlier: &[&Listener],
    expected: &BTreeMap<u64, Report>,
) {
    let listener = Listener::new(disk);
    let mut session = open(&listener).unwrap();
    let reported = earlier.iter().filter_map(|run| Some(run.seen.borrow().last()?.seq)).max();
    assert!(Some(session.engine.seq()) >= reported, "a reported update is lost");
    feed(&mut session, &listener).and_then(|()| session.close(&listener)).unwrap();

    let mut delivered = BTreeMap::new();
    for run in earlier.iter().chain([&&listener]) {
        assert!(by_seq(&run.seen.borrow()).iter().all(|(seq, report)| *report == expected[seq]));
        delivered.extend(by_seq(&run.delivered.borrow()));
    }
    assert!(delivered.keys().eq(expected.keys()), "a report is missed: {:?}", delivered.keys());
    crate::store::verify(disk).unwrap();
}

#[test]
fn a_fault_at_any_operation_of_a_run_and_of_its_recovery_loses_nothing() {
    let (expected, mut rng) = (unbroken(), fastrand::Rng::with_seed(1));
    for fault in FAULTS {
        for operation in 0.. {
            let first = Listener::new(&FakeDisk::default().failing_at(operation, fault));
            let outcome = run(&first);
            if !first.disk.met_its_fault() {
                assert!(operation > 80, "{operation}");
                break;
            }
            assert!(outcome.is_err(), "{fault:?} at {operation} went unnoticed");
            let found = first.disk.after_restart(&mut rng);

            for later in 0.. {
                let second = Listener::new(&found.failing_at(later, FAULTS[rng.usize(..3)]));
                let has_recovered = open(&second).is_ok();
                let found = second.disk.after_restart(&mut rng);
                println!("{fault:?} at {operation}, then a fault at {later}");
                assert_nothing_is_lost(&found, &[&first, &second], &expected);
                if has_recovered {
                    break;
                }
            }
        }
    }
}

#[test]
fn updates_recorded_while_a_snapshot_is_unwritten_survive() {
    let expected = unbroken();
    let listener = Listener::new(&FakeDisk::default());
    let mut session = open(&listener).unwrap();
    for batch in batches().into_iter().take(2) {
        let store = &mut session.checkpointer.as_mut().unwrap().store;
        drop(store.begin_snapshot(&session.engine).unwrap());
        session
            .accept("input", &Delivery { batch, ..Delivery::default() }, None, &listener)
            .unwrap();
    }
    assert_nothing_is_lost(&FakeDisk::holding(&listener.disk.files()), &[&listener], &expected);
}

#[test]
fn a_slow_batch_is_repeated_only_from_its_last_note() {
    let first = Listener::new(&FakeDisk::default());
    let batch = batches()[..2].iter().flat_map(Batch::iter).collect();
    let delivery = Delivery { batch, ..Delivery::default() };
    open(&first).unwrap().accept("input", &delivery, None, &first).unwrap();
    let second = Listener::new(&FakeDisk::holding(&first.disk.files()));
    open(&second).unwrap();
    assert!(second.seen.take().iter().map(Report::seq).eq(2..=6));
}

#[test]
fn damage_anywhere_gives_a_true_state_or_a_refusal_that_changes_nothing() {
    let expected = unbroken();
    let listener = Listener::new(&FakeDisk::default());
    feed(&mut open(&listener).unwrap(), &listener).unwrap();
    let files = listener.disk.files();
    let (newest_journal, newest_snapshot) = ("journal-0000000002", "snapshot-0000000002");
    let names =
        ["journal-0000000001", newest_journal, "lock", "snapshot-0000000001", newest_snapshot];
    assert!(files.keys().eq(names), "{:?}", files.keys());

    // Without the newest snapshot, the older files are needed too.
    let mut without_newest = files.clone();
    without_newest.remove(newest_snapshot);
    let (mut whole, mut shorter, mut refused) = (0, 0, 0);
    for files in [files, without_newest] {
        for (name, bytes) in &files {
            let flipped = (0..bytes.len()).map(|at| {
                let mut bytes = bytes.clone();
                bytes[at] ^= 1 << (at % 8);
                bytes
            });
            for damaged in flipped.chain((0..bytes.len()).map(|length| bytes[..length].to_vec())) {
                let is_cut = damaged.len() < bytes.len();
                let mut files = files.clone();
                files.insert(name.clone(), damaged);
                let listener = Listener::new(&FakeDisk::holding(&files));
                let is_noticed = crate::store::verify(&listener.disk).is_err();
                assert!(is_noticed || name == newest_journal, "verify passed {name}");
                match open(&listener).and_then(|mut session| session.wait_for_snapshot()) {
                    Ok(()) => {
                        let reports = by_seq(&listener.seen.take());
                        assert!(reports.iter().all(|(seq, report)| *report == expected[seq]));
                        let seq = *reports.keys().last().unwrap();
                        // Only a cut, or damage to the very last frame, passes for a torn tail.
                        let may_be_torn = name == newest_journal && (is_cut || seq == UPDATES - 1);
                        assert!(seq == UPDATES || may_be_torn, "{name} gave seq {seq}");
                        *(if seq == UPDATES { &mut whole } else { &mut shorter }) += 1;
                    }
                    Err(error) => {
                        assert!(
                            error.is_bad_input() && error.to_string().contains(name),
                            "{error}"
                        );
                        assert_eq!(listener.disk.files(), files);
                        refused += 1;
                    }
                }
            }
        }
    }
    assert!(whole > 500 && shorter > 50 && refused > 500, "{whole} {shorter} {refused}");
}
