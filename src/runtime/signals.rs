//! The threads that act on signals and on the passing of time.

use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::{Host, Run};
use crate::model::error::{Error, Result};
use crate::model::settings::Emit;

/// How long an interrupt waits for the batch in hand. With a state, that batch is already safe.
const BATCH_GRACE: Duration = Duration::from_secs(2);
/// How long it then waits for a reader of the output.
const OUTPUT_GRACE: Duration = Duration::from_millis(500);

/// From now on, signals wait for [`attend`].
pub(super) fn catch_signals(host: &dyn Host) -> Result<Signals> {
    // Catching SIGXFSZ turns a limit on file size into an error of the write.
    let signals = Signals::new([SIGINT, SIGTERM, SIGUSR1, SIGXFSZ])
        .map_err(|error| Error::io("cannot handle signals", error))?;
    host.exit_on_signal(false);
    Ok(signals)
}

pub(crate) fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<thread::JoinHandle<T>> {
    let spawned = thread::Builder::new().name(name.to_owned()).spawn(work);
    spawned.map_err(|error| Error::io("cannot start a thread", error))
}

pub(super) fn join<T>(thread: thread::JoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub(super) fn attend(run: &'static Run, mut signals: Signals) -> Result<()> {
    let listen = move || {
        for signal in signals.forever() {
            match signal {
                SIGINT | SIGTERM => interrupt(run, signal),
                SIGUSR1 => ask_for_snapshot(run),
                _ => {}
            }
        }
    };
    spawn("signals", listen).map(drop)
}

/// Ticks the wall clock and takes timed snapshots, for as long as the process lives.
pub(super) fn keep_time(run: &'static Run) -> Result<()> {
    let keep = move || {
        loop {
            match run.with_session(|session| session.on_timer(run)) {
                Ok(pause) => thread::sleep(pause),
                Err(error) => run.exit(false, Err(error)),
            }
        }
    };
    spawn("timer", keep).map(drop)
}

fn ask_for_snapshot(run: &Run) {
    if !run.keeps_state {
        return tracing::warn!("SIGUSR1 asks for a snapshot, but there is no --state");
    }
    run.snapshot_wanted.store(true, SeqCst);
    // If the session is busy, whoever has it takes the snapshot on letting go.
    if let Ok(mut session) = run.session.try_lock()
        && let Err(error) = run.take_wanted_snapshot(&mut session)
    {
        run.exit(false, Err(error));
    }
}

fn interrupt(run: &'static Run, signal: i32) -> ! {
    run.stopping.store(true, SeqCst);
    // A second signal does not wait for any of this.
    run.host.exit_on_signal(true);
    let began = Instant::now();
    let mut guard = run.session.try_lock().ok();
    while guard.is_none() && began.elapsed() < BATCH_GRACE {
        thread::sleep(Duration::from_millis(1));
        guard = run.session.try_lock().ok();
    }
    let mut closed = Ok(());
    if let Some(session) = guard.as_mut().and_then(|guard| guard.as_mut()) {
        // Otherwise an interrupted run under `--emit final` would have nothing to show.
        let report_last = session.emit() == Emit::Final;
        closed = run.close(session, report_last);
    }

    // The flush may block for ever, and no half of a later report may follow it.
    let (done, flushed) = crossbeam_channel::bounded(1);
    if spawn("flush", move || done.send(run.outlet.seal())).is_ok() {
        let _ = flushed.recv_timeout(OUTPUT_GRACE);
    }
    run.exit(false, closed.map(|()| 128 + signal as u8))
}
