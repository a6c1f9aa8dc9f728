//! The thread that acts on signals.

use std::sync::atomic::Ordering::SeqCst;
use std::thread::sleep;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::{Host, Run};
use crate::model::error::{Error, Result};
use crate::model::threads::spawn;

/// How long an interrupt waits for the batch in hand. With a state, that batch is already safe.
const BATCH_GRACE: Duration = Duration::from_secs(2);
/// How long it then waits for a reader of the output.
const OUTPUT_GRACE: Duration = Duration::from_millis(500);

/// From now on, signals wait for [`listen`].
pub(super) fn catch(host: &dyn Host) -> Result<Signals> {
    // Catching SIGXFSZ turns a limit on file size into an error of the write.
    let caught = [SIGINT, SIGTERM, SIGUSR1, SIGXFSZ].into_iter();
    let signals = Signals::new(caught.chain((!is_ignored(SIGHUP)).then_some(SIGHUP)))
        .map_err(|error| Error::io("cannot handle signals", error))?;
    host.exit_on_signal(false);
    Ok(signals)
}

/// Whether the process was started to ignore a signal, as `nohup` does. No safe crate tells.
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

pub(super) fn listen(run: &'static Run, mut signals: Signals) -> Result<()> {
    let listen = move || {
        for signal in signals.forever() {
            match signal {
                SIGINT | SIGTERM | SIGHUP => interrupt(run, 128 + signal as u8),
                SIGUSR1 if run.keeps_state => {
                    if let Some(Err(error)) = run.session.get().map(|session| session.checkpoint())
                    {
                        run.exit(false, Err(error));
                    }
                }
                SIGUSR1 => tracing::warn!("SIGUSR1 asks for a snapshot, but there is no --state"),
                _ => {}
            }
        }
    };
    spawn("signals", listen).map(drop)
}

/// Asks the main thread to end the run, more firmly at each step.
fn interrupt(run: &Run, status: u8) {
    run.interrupted.store(status, SeqCst);
    // A second signal does not wait for any of this.
    run.host.exit_on_signal(true);
    if run.share.is_some() {
        // The main thread may be waiting for a peer, and there is no state to close.
        run.exit(false, Ok(status));
    }
    if let Some(session) = run.session.get() {
        session.stop();
        sleep(BATCH_GRACE);
    }
    if !run.is_closing.load(SeqCst) {
        run.monitor.cancel();
        sleep(OUTPUT_GRACE);
    }
    if !run.is_closing.load(SeqCst) {
        run.exit(false, Ok(status));
    }
}
