//! What every command shares: threads, progress, `--stats` and the exit status.

use std::io::{ErrorKind, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use rustix::process::{Resource, getrlimit};
use serde_json::{Map, Value};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::logging::LogArgs;
use super::{GlobalArgs, progress};
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::runtime::Host;

/// More threads than this exhaust the system long before they help.
const MAX_THREADS: usize = 4096;

/// One run of the program.
pub(crate) struct Context {
    began: Instant,
    threads: Option<NonZeroUsize>,
    logging: LogArgs,
    monitor: Arc<Monitor>,
    stats: Option<Mutex<Map<String, Value>>>,
    /// While true, SIGINT and SIGTERM end the process at once.
    exit_on_signal: Arc<AtomicBool>,
    status: OnceLock<u8>,
}

impl Context {
    pub(super) fn new(args: &GlobalArgs) -> Self {
        let counts = ["updates", "ignored"].map(|name| (name.to_owned(), Value::from(0)));
        let monitor = if progress::enable(args.logging.allows_progress()) {
            Monitor::with_progress(progress::show)
        } else {
            Monitor::new()
        };
        Self {
            began: Instant::now(),
            threads: args.threads,
            logging: args.logging,
            monitor: Arc::new(monitor),
            stats: args.stats.then(|| Mutex::new(Map::from_iter(counts))),
            exit_on_signal: Arc::new(AtomicBool::new(true)),
            status: OnceLock::new(),
        }
    }

    pub(super) fn start(&self) -> Result<()> {
        // A shell ends its script only if the program itself dies of SIGINT.
        let armed = || Arc::clone(&self.exit_on_signal);
        signal_hook::flag::register_conditional_default(SIGINT, armed())
            .and_then(|_| {
                signal_hook::flag::register_conditional_shutdown(SIGTERM, 128 + SIGTERM, armed())
            })
            .map_err(|error| Error::io("cannot handle signals", error))?;
        // Otherwise rayon starts its pool when it is first needed, and panics if memory is short.
        let is_limited = || getrlimit(Resource::As).current.is_some();
        if self.threads.is_none() && !is_limited() {
            return Ok(());
        }
        let threads = self.threads();
        if threads > MAX_THREADS {
            return Err(Error::Invalid(format!("--threads may be at most {MAX_THREADS}")));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = if threads == 1 { pool.use_current_thread() } else { pool };
        pool.build_global().map_err(|error| {
            Error::Failed(format!("cannot start {threads} threads: {error}; give fewer --threads"))
        })
    }

    /// Feeds `--stats` and the progress bar.
    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    pub(crate) fn shared_monitor(&self) -> Arc<Monitor> {
        Arc::clone(&self.monitor)
    }

    /// How many threads may compute.
    pub(crate) fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// Sets a field of `--stats`.
    pub(crate) fn stat(&self, name: &str, value: impl Into<Value>) {
        if let Some(stats) = &self.stats {
            let mut stats = stats.lock().unwrap_or_else(PoisonError::into_inner);
            stats.insert(name.to_owned(), value.into());
        }
    }

    /// Takes the progress bar off the screen, so that results can be printed.
    pub(crate) fn clear_progress(&self) {
        progress::clear();
    }

    /// Prints the error and `--stats`, and gives the exit status. Only the first call counts.
    pub(super) fn conclude(&self, outcome: Result<u8>) -> u8 {
        *self.status.get_or_init(|| {
            progress::disable();
            let status = match outcome {
                Ok(status) => status,
                Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => 0,
                Err(error) => {
                    self.logging.print_error(&error);
                    if error.is_bad_input() { 2 } else { 1 }
                }
            };
            self.print_stats();
            status
        })
    }

    fn print_stats(&self) {
        let Some(stats) = &self.stats else { return };
        self.stat("searches", self.monitor.searches());
        self.stat("edges_scanned", self.monitor.edges_scanned());
        self.stat("seconds", self.began.elapsed().as_secs_f64());
        let stats = stats.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let line = format!("{}\n", Value::Object(stats));
        // There is nowhere left to report a broken stderr.
        let _ = std::io::stderr().write_all(line.as_bytes());
    }
}

impl Host for Context {
    fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    fn stat(&self, name: &str, value: Value) {
        self.stat(name, value);
    }

    fn exit_on_signal(&self, at_once: bool) {
        self.exit_on_signal.store(at_once, Ordering::SeqCst);
    }

    fn exit(&self, outcome: Result<u8>) -> ! {
        let status = self.conclude(outcome).into();
        if status == 128 + SIGINT {
            let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
        }
        std::process::exit(status)
    }
}
