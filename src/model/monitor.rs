//! Counts the work of a computation, passes on its progress, and cancels it.
//!
//! Cancelling unwinds the stack from the next [`Monitor::checkpoint`] to the public call, as a
//! panic would but without its message. So no search loop has an error path, and none can go on
//! with half a result.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::error::{Error, Result};

type ProgressCallback = Box<dyn Fn(u64, u64) + Send + Sync>;

/// Watches a computation: how many searches it runs and how far it has come. It can also cancel it.
///
/// Pass `&Monitor::new()` where neither matters.
#[derive(Default)]
pub struct Monitor {
    searches: AtomicU64,
    edges_scanned: AtomicU64,
    cancelled: AtomicBool,
    on_progress: Option<ProgressCallback>,
    parent: Option<Arc<Self>>,
}

impl Monitor {
    /// A monitor that only counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor that also calls `on_progress(done, total)`, from any thread.
    pub fn with_progress(on_progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Box::new(on_progress)), ..Self::default() }
    }

    /// A monitor that is cancelled with `parent`, and can also be cancelled alone.
    pub(crate) fn child_of(parent: &Arc<Self>) -> Self {
        Self { parent: Some(Arc::clone(parent)), ..Self::default() }
    }

    /// Searches started so far. Each source of a multi-source search counts.
    pub fn searches(&self) -> u64 {
        self.searches.load(Relaxed)
    }

    /// Adjacency entries read by those searches.
    pub fn edges_scanned(&self) -> u64 {
        self.edges_scanned.load(Relaxed)
    }

    /// Stops every call that uses this monitor, now and until [`resume`](Self::resume). Any thread
    /// may call it, and so may the progress callback.
    ///
    /// A call that can fail gives [`Error::Cancelled`], and any other an empty answer. In a program
    /// built with `panic = "abort"`, a call that has begun runs to its end.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Lets calls run again after [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.cancelled.store(false, Relaxed);
    }

    /// Whether calls are being cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || self.parent.as_deref().is_some_and(Self::is_cancelled)
    }

    /// Runs work that passes [checkpoints](Self::checkpoint). Every public call starts here.
    ///
    /// What `work` was changing when it was cancelled must not be used again.
    pub(crate) fn cancellable<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        unwound(work).unwrap_or_else(|Interrupted(error)| Err(error))
    }

    /// Leaves the enclosing [`cancellable`](Self::cancellable) if the monitor is cancelled. Long
    /// loops come here, or to `count` or `progress`, several times in a tenth of a second.
    #[inline]
    pub(crate) fn checkpoint(&self) {
        if self.is_cancelled() {
            interrupt();
        }
    }

    pub(crate) fn count(&self, searches: u64, edges_scanned: u64) {
        self.searches.fetch_add(searches, Relaxed);
        self.edges_scanned.fetch_add(edges_scanned, Relaxed);
        self.checkpoint();
    }

    pub(crate) fn progress(&self, done: u64, total: u64) {
        self.tell_progress(done, total);
        self.checkpoint();
    }

    /// [`progress`](Self::progress) without a checkpoint, for work that is not [`cancellable`](Self::cancellable).
    pub(crate) fn tell_progress(&self, done: u64, total: u64) {
        if let Some(on_progress) = &self.on_progress {
            on_progress(done, total);
        }
    }
}

// A callback that panics leaves the counts as they were.
impl std::panic::UnwindSafe for Monitor {}
impl std::panic::RefUnwindSafe for Monitor {}

struct Interrupted(Error);

/// Leaves the enclosing [`interruptible`]. It does nothing where the stack cannot unwind.
#[cold]
pub(crate) fn interrupt() {
    fail(Error::Cancelled);
}

/// [`interrupt`], with the error that [`Monitor::cancellable`] is to give.
#[cold]
pub(crate) fn fail(error: Error) {
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(Interrupted(error)));
    }
}

/// `None` if `work` called [`interrupt`], on this thread or one of rayon's.
pub(crate) fn interruptible<T>(work: impl FnOnce() -> T) -> Option<T> {
    unwound(work).ok()
}

fn unwound<T>(work: impl FnOnce() -> T) -> Result<T, Interrupted> {
    let caught = catch_unwind(AssertUnwindSafe(work));
    caught.map_err(|cause| *cause.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("searches", &self.searches)
            .field("edges_scanned", &self.edges_scanned)
            .finish_non_exhaustive()
    }
}
