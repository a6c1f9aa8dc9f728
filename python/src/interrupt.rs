//! Lets Ctrl-C stop a call that runs on the main thread.
//!
//! Python only notes a signal until the call returns. Taking the signal over costs two system calls,
//! which can be more than an update does. So a watchdog takes it over once a call has proved slow.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Condvar, LazyLock, Mutex, PoisonError};
use std::time::Duration;

use nearmost::Monitor;
use pyo3::prelude::*;

use crate::call::lock;

const TICK: Duration = Duration::from_millis(10);

struct Watch {
    /// How many calls have begun, and the monitor of the one that is running.
    calls: u64,
    monitor: Option<Arc<Monitor>>,
    /// Python's handler, while ours stands in for it.
    replaced: Option<libc::sigaction>,
    is_asleep: bool,
}

static WATCH: Mutex<Watch> =
    Mutex::new(Watch { calls: 0, monitor: None, replaced: None, is_asleep: false });
static WAKE: Condvar = Condvar::new();
static HAS_WATCHDOG: LazyLock<bool> =
    LazyLock::new(|| std::thread::Builder::new().spawn(keep_watch).is_ok());
static IS_PRESSED: AtomicBool = AtomicBool::new(false);
static HAS_RUN: AtomicBool = AtomicBool::new(false);
static HAS_LOST_THREADS: AtomicBool = AtomicBool::new(false);

/// Tells that this process is a forked child, without the watchdog and rayon's global pool.
#[pyfunction]
pub fn after_fork() {
    HAS_LOST_THREADS.store(HAS_RUN.load(SeqCst), SeqCst);
}

/// Whether a call may run on the caller's thread.
pub fn is_available() -> bool {
    !HAS_LOST_THREADS.load(SeqCst)
}

/// Runs `work`, which must not panic. Ctrl-C cancels `monitor`, and reaches Python afterwards.
pub fn watched<T>(monitor: Option<&Arc<Monitor>>, work: impl FnOnce() -> T) -> T {
    HAS_RUN.store(true, SeqCst);
    let Some(monitor) = monitor.filter(|_| *HAS_WATCHDOG) else { return work() };
    {
        let mut watch = lock(&WATCH);
        (watch.calls, watch.monitor) = (watch.calls + 1, Some(Arc::clone(monitor)));
        if std::mem::take(&mut watch.is_asleep) {
            WAKE.notify_one();
        }
    }
    let outcome = work();
    let mut watch = lock(&WATCH);
    watch.monitor = None;
    if let Some(handler) = watch.replaced.take() {
        swap_handler(&handler);
        if IS_PRESSED.swap(false, SeqCst) {
            // SAFETY: the signal only goes to the handler that it was meant for.
            unsafe { libc::raise(libc::SIGINT) };
        }
    }
    outcome
}

fn keep_watch() {
    let mut seen = 0;
    loop {
        std::thread::sleep(TICK);
        let mut watch = lock(&WATCH);
        if std::mem::replace(&mut seen, watch.calls) != watch.calls {
            continue;
        }
        match &watch.monitor {
            Some(monitor) if IS_PRESSED.load(SeqCst) => monitor.cancel(),
            Some(_) => _ = watch.replaced.get_or_insert_with(|| swap_handler(&own_handler())),
            None => {
                watch.is_asleep = true;
                drop(WAKE.wait(watch).unwrap_or_else(PoisonError::into_inner));
            }
        }
    }
}

fn own_handler() -> libc::sigaction {
    extern "C" fn on_signal(_: libc::c_int) {
        IS_PRESSED.store(true, SeqCst);
    }
    // SAFETY: all zeros is a valid action, with an empty mask and no flags.
    let mut handler: libc::sigaction = unsafe { std::mem::zeroed() };
    handler.sa_sigaction = on_signal as extern "C" fn(libc::c_int) as usize;
    handler.sa_flags = libc::SA_RESTART;
    handler
}

fn swap_handler(new: &libc::sigaction) -> libc::sigaction {
    let mut old = *new;
    // SAFETY: both pointers are valid. `new` is either what the process had before, or ours, which
    // only stores to an atomic.
    unsafe { libc::sigaction(libc::SIGINT, new, &mut old) };
    old
}
