//! Runs the library without the interpreter's lock, and passes on what it has to say.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nearmost::diagnostic::{Diagnostic, Part, diagnose};
use nearmost::{Error, Monitor, Result};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::interrupt;
use crate::settings::Settings;

/// How often a waiting caller looks for a signal, and shows progress.
const TICK: Duration = Duration::from_millis(50);
/// Work that has not ended this many ticks after Ctrl-C ends without its caller.
const GRACE_TICKS: usize = 8;
const MAX_THREADS: usize = 4096;
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// Idle pools, by process and by the threads asked for. A forked child lacks its parent's threads.
static POOLS: Mutex<Vec<((u32, usize), ThreadPool)>> = Mutex::new(Vec::new());

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

type Notes = Arc<Mutex<Vec<Diagnostic>>>;

/// What the calls of one command, or of one engine, share.
pub struct Caller {
    pub monitor: Arc<Monitor>,
    progress: Arc<[AtomicU64; 2]>,
    /// 0 for one a core.
    threads: usize,
}

impl Caller {
    pub fn new(py: Python<'_>, settings: &Settings) -> PyResult<Self> {
        let threads = settings.with("threads", |text| match text.parse() {
            Ok(threads @ 1..=MAX_THREADS) => Ok(threads),
            _ => Err(format!("expected 1 to {MAX_THREADS}")),
        });
        let threads = threads.map_err(|error| exception(py, &error.into()))?.unwrap_or(0);
        let progress = Arc::<[AtomicU64; 2]>::default();
        let told = Arc::clone(&progress);
        let monitor = Arc::new(Monitor::with_progress(move |done, total| {
            told[0].store(done, Relaxed);
            told[1].store(total, Relaxed);
        }));
        Ok(Self { monitor, progress, threads })
    }

    /// Runs work on a pool, while this thread attends to signals and progress.
    pub fn wait_for<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let key = (std::process::id(), self.threads);
        let pool = idle_pool(key).map_err(|error| exception(py, &error.into()))?;
        let (notes, (sender, mut receiver)) = (Notes::default(), mpsc::channel());
        let heard = Arc::clone(&notes);
        self.progress[1].store(0, Relaxed);
        pool.spawn(move || _ = sender.send(guarded(&heard, work)));
        let mut next = || {
            let receiver = &mut receiver;
            py.detach(move || receiver.recv_timeout(TICK))
        };
        let mut bar = None;
        let outcome = loop {
            match next() {
                Ok(outcome) => break Ok(outcome),
                Err(_) => {
                    if let Err(stop) = self.attend(py, &notes, &mut bar) {
                        _ = (0..GRACE_TICKS).any(|_| {
                            self.monitor.cancel();
                            !matches!(next(), Err(RecvTimeoutError::Timeout))
                        });
                        break Err(stop);
                    }
                }
            }
        };
        bar.map(|bar| bar.call_method0("clear")).transpose()?;
        let outcome = outcome?;
        lock(&POOLS).push((key, pool));
        conclude(py, &notes, outcome)
    }

    /// Runs work that mostly takes microseconds on this thread, as handing it over takes longer.
    pub fn run_here<T: Send>(
        &self,
        py: Python<'_>,
        stops_on_ctrl_c: bool,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
        let notes = Notes::default();
        let monitor = stops_on_ctrl_c.then_some(&self.monitor);
        let outcome = py.detach(|| interrupt::watched(monitor, || guarded(&notes, work)));
        if outcome.is_err() {
            py.check_signals()?;
        }
        conclude(py, &notes, outcome)
    }

    fn attend<'py>(
        &self,
        py: Python<'py>,
        notes: &Notes,
        bar: &mut Option<Bound<'py, PyAny>>,
    ) -> PyResult<()> {
        py.check_signals()?;
        tell(py, notes)?;
        let bar = match bar {
            Some(bar) => bar,
            None => bar.insert(py.import("nearmost._progress")?.call_method0("Bar")?),
        };
        let [done, total] = &*self.progress;
        bar.call_method1("show", (done.load(Relaxed), total.load(Relaxed))).map(drop)
    }
}

fn idle_pool(key: (u32, usize)) -> Result<ThreadPool> {
    let mut pools = lock(&POOLS);
    if let Some(at) = pools.iter().position(|pool| pool.0 == key) {
        return Ok(pools.swap_remove(at).1);
    }
    let pool = ThreadPoolBuilder::new().num_threads(key.1).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::Failed(format!("cannot start threads: {error}; give fewer")))
}

/// Keeps the notes of `work`, and makes an error of a panic.
fn guarded<T>(notes: &Notes, work: impl FnOnce() -> Result<T>) -> Result<T, Diagnostic> {
    let notes = Arc::clone(notes);
    let failed = |_| Err(Error::Failed("a fault in nearmost itself; stderr has more".into()));
    diagnose(
        move |note| lock(&notes).push(note.clone()),
        || catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed),
    )
}

fn conclude<T>(py: Python<'_>, notes: &Notes, outcome: Result<T, Diagnostic>) -> PyResult<T> {
    tell(py, notes)?;
    outcome.map_err(|error| exception(py, &error))
}

fn tell(py: Python<'_>, notes: &Notes) -> PyResult<()> {
    let notes = std::mem::take(&mut *lock(notes));
    notes.iter().try_for_each(|note| {
        word(py, if note.is_warning() { "warn" } else { "note" }, note).map(drop)
    })
}

fn exception(py: Python<'_>, error: &Diagnostic) -> PyErr {
    let function = if error.kind().is_bad_input() { "input_error" } else { "failure" };
    word(py, function, error).map_or_else(|failure| failure, PyErr::from_value)
}

/// Calls a function of `nearmost._messages` with the kind and the parts of a message.
fn word<'py>(py: Python<'py>, function: &str, message: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let part = |part: &Part| match part {
        Part::Place(place) => {
            ("place", place.input().map(str::to_owned), place.line().map(|it| it.to_string()))
        }
        Part::Setting(setting) => {
            ("setting", Some(setting.name().to_owned()), setting.value().map(str::to_owned))
        }
        text => ("text", Some(text.to_string()), None),
    };
    let parts: Vec<_> = message.parts().iter().map(part).collect();
    py.import("nearmost._messages")?
        .call_method1(function, (format!("{:?}", message.kind()), parts))
}
