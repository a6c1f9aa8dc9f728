//! Sessions on a fake disk that fails, loses power and decays.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::checkpointer::Checkpointer;
use super::{Options, ReportSink, Session, Supervisor};
use crate::engine::{Cadence, Engine};
use crate::model::error::{Error, Result};
use crate::model::report::Report;
use crate::model::settings::Emit;
use crate::model::threads::lock;
use crate::model::time::Time;
use crate::model::update::{Batch, Update};
use crate::model::weights::{Repeats, WeightIs, Weights};
use crate::store::fake::{FakeDisk, Fault};

const FAULTS: [Fault; 3] = [Fault::Error, Fault::Kill, Fault::PowerLoss];
const UPDATES: u64 = 22;

/// Reports count as seen when they are made, and as delivered only when they are flushed.
struct Listener {
    disk: FakeDisk,
    /// That of the state: format 2 has weights that are summed.
    format: u32,
    seen: Mutex<Vec<Report>>,
    delivered: Mutex<Vec<Report>>,
}

impl Listener {
    fn new(disk: &FakeDisk, format: u32) -> Self {
        Self { disk: disk.clone(), format, seen: Mutex::default(), delivered: Mutex::default() }
    }
}

impl ReportSink for &Listener {
    fn report(&mut self, report: &Report) -> Result<()> {
        lock(&self.seen).push(report.clone());
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.disk.operate().map_err(|error| Error::io("cannot print", error))?;
        lock(&self.delivered).clone_from(&lock(&self.seen));
        Ok(())
    }
}

impl Supervisor for Listener {
    /// In turn, batches are slow enough to note each report as printed, and quick.
    fn flush_interval(&self) -> Duration {
        let seq = lock(&self.seen).last().map_or(0, Report::seq);
        if seq % 6 < 2 { Duration::ZERO } else { Duration::from_secs(3600) }
    }
}

fn batches() -> Vec<Batch> {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut label = || ["a", "b", "c", "d", "e", "f", "g"][rng.usize(..7)];
    let update = |seq| match seq % 7 {
        5 => Update::delete(label(), label()),
        6 => Update::remove_node(label()),
        _ => Update::insert(label(), label())
            .at(Time::from_seconds(seq))
            .with_weight((seq as u64 % 4 + 1).into()),
    };
    let updates: Vec<_> = (0..UPDATES as i64).map(update).collect();
    updates.chunks(3).map(|chunk| chunk.iter().copied().collect()).collect()
}

fn open(listener: &Listener) -> Result<Session<'_>> {
    let mut engine = Engine::builder().window(Duration::from_secs(12)).top(3).group(2);
    if listener.format == 2 {
        engine = engine.weights(Weights::new().weight_is(WeightIs::Strength).repeats(Repeats::Sum));
    }
    let options = Options {
        disk: Some(Arc::new(listener.disk.clone())),
        checkpoint_every: Some(Cadence::Updates(9)),
        ..Options::new(engine.emit(Emit::All).memory(1 << 20).threads(1)).from_start(true)
    };
    options.prepare()?.open(Box::new(listener), listener, false)
}

fn wait_for_snapshot(session: &Session<'_>) -> Result<()> {
    session.with_core(|core| core.with_checkpointer(|it, _| Checkpointer::wait(it)))
}

/// Snapshots are waited for, so that operations come in one order.
fn feed(session: &Session<'_>) -> Result<()> {
    for batch in batches() {
        session.apply(&batch)?;
        wait_for_snapshot(session)?;
    }
    session.finish()
}

/// As the program does, it tries to close after a failure too.
fn run(listener: &Listener) -> Result<()> {
    let session = open(listener)?;
    feed(&session).and(session.close())
}

/// What may not change when a report is repeated.
fn by_seq(reports: &[Report]) -> BTreeMap<u64, Report> {
    let lasting = |report: &Report| Report { update: None, turnover: None, ..report.clone() };
    reports.iter().map(|report| (report.seq, lasting(report))).collect()
}

fn unbroken(format: u32) -> BTreeMap<u64, Report> {
    let listener = Listener::new(&FakeDisk::default(), format);
    run(&listener).unwrap();
    let reports = by_seq(&lock(&listener.delivered));
    assert_eq!(reports.len() as u64, UPDATES + 1);
    reports
}

/// Resumes to the end, and checks that the runs together lost no update and no report.
fn assert_nothing_is_lost(
    disk: &FakeDisk,
    earlier: &[&Listener],
    expected: &BTreeMap<u64, Report>,
) {
    let listener = Listener::new(disk, earlier[0].format);
    let session = open(&listener).unwrap();
    let reported = earlier.iter().filter_map(|run| Some(lock(&run.seen).last()?.seq)).max();
    assert!(Some(session.seq()) >= reported, "a reported update is lost");
    feed(&session).and_then(|()| session.close()).unwrap();

    let mut delivered = BTreeMap::new();
    for run in earlier.iter().chain([&&listener]) {
        assert!(by_seq(&lock(&run.seen)).iter().all(|(seq, report)| *report == expected[seq]));
        delivered.extend(by_seq(&lock(&run.delivered)));
    }
    assert!(delivered.keys().eq(expected.keys()), "a report is missed: {:?}", delivered.keys());
    crate::store::verify(disk).unwrap();
}

#[test]
fn a_fault_at_any_operation_of_a_run_and_of_its_recovery_loses_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (format, fault) in [1, 2].into_iter().flat_map(|format| FAULTS.map(|fault| (format, fault)))
    {
        let expected = unbroken(format);
        for operation in 0.. {
            let first = Listener::new(&FakeDisk::default().failing_at(operation, fault), format);
            let outcome = run(&first);
            if !first.disk.met_its_fault() {
                assert!(operation > 80, "{operation}");
                break;
            }
            assert!(outcome.is_err(), "{fault:?} at {operation} went unnoticed");
            let found = first.disk.after_restart(&mut rng);

            for later in 0.. {
                let second =
                    Listener::new(&found.failing_at(later, FAULTS[rng.usize(..3)]), format);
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
    let format = 1;
    let expected = unbroken(format);
    let listener = Listener::new(&FakeDisk::default(), format);
    let session = open(&listener).unwrap();
    for batch in batches().into_iter().take(2) {
        let begin =
            |it: &mut Checkpointer, engine: &Engine| it.store.begin_snapshot(engine).map(drop);
        session.with_core(|core| core.with_checkpointer(begin)).unwrap();
        session.apply(&batch).unwrap();
    }
    assert_nothing_is_lost(&FakeDisk::holding(&listener.disk.files()), &[&listener], &expected);
}

#[test]
fn a_slow_batch_is_repeated_only_from_its_last_note() {
    let format = 1;
    let first = Listener::new(&FakeDisk::default(), format);
    let batch = batches()[..2].iter().flat_map(Batch::iter).collect();
    open(&first).unwrap().apply(&batch).unwrap();
    let second = Listener::new(&FakeDisk::holding(&first.disk.files()), format);
    open(&second).unwrap();
    assert!(lock(&second.seen).iter().map(Report::seq).eq(2..=6));
}

#[test]
fn damage_anywhere_gives_a_true_state_or_a_refusal_that_changes_nothing() {
    (1..=2).for_each(damage_everywhere);
}

fn damage_everywhere(format: u32) {
    let expected = unbroken(format);
    let listener = Listener::new(&FakeDisk::default(), format);
    feed(&open(&listener).unwrap()).unwrap();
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
                let listener = Listener::new(&FakeDisk::holding(&files), format);
                let is_noticed = crate::store::verify(&listener.disk).is_err();
                assert!(is_noticed || name == newest_journal, "verify passed {name}");
                match open(&listener).and_then(|session| wait_for_snapshot(&session)) {
                    Ok(()) => {
                        let reports = by_seq(&lock(&listener.seen));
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
