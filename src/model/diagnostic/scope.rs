//! Who receives the notes of this thread, and whether its errors keep their data.
//!
//! Programs match on `Error::Invalid(String)`, which has no place for data. So an error takes
//! another form only where a caller has asked for that.

use std::cell::RefCell;
use std::sync::Arc;

use super::Diagnostic;
use crate::model::error::Result;

type OnNote = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Scope {
    on_note: Option<OnNote>,
    wants_data: bool,
}

thread_local! {
    static SCOPE: RefCell<Scope> = RefCell::default();
}

impl Scope {
    /// This thread's scope, for a thread that it starts.
    pub(crate) fn current() -> Self {
        SCOPE.with_borrow(Self::clone)
    }

    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Scope);
        impl Drop for Restore {
            fn drop(&mut self) {
                SCOPE.set(std::mem::take(&mut self.0));
            }
        }
        let _outer = Restore(SCOPE.replace(self));
        work()
    }
}

/// Runs any calls of this library, and hands over their notes and their error as data.
///
/// Elsewhere an error is text, and a note or warning is a `tracing` event at the `WARN` level.
///
/// ```
/// use nearmost::diagnostic::{Kind, diagnose};
/// use nearmost::{Direction, Graph, Monitor, measure};
///
/// let graph = Graph::undirected([("a", "b"), ("c", "d")]);
/// let ask = || measure::median(&graph, Direction::Out, &Monitor::new());
/// let error = diagnose(|note| eprintln!("{note}"), ask).unwrap_err();
/// assert_eq!(error.kind(), Kind::Disconnected);
/// assert_eq!(error.settings().next().unwrap().name(), "largest_component");
/// ```
///
/// # Errors
/// That of `work`.
pub fn diagnose<T>(
    on_note: impl Fn(&Diagnostic) + Send + Sync + 'static,
    work: impl FnOnce() -> Result<T>,
) -> Result<T, Diagnostic> {
    Scope { on_note: Some(Arc::new(on_note)), wants_data: true }.run(work).map_err(Into::into)
}

/// Takes the notes and warnings of `work` in place of whoever would get them.
pub(crate) fn with_notes<T>(
    on_note: impl Fn(&Diagnostic) + Send + Sync + 'static,
    work: impl FnOnce() -> T,
) -> T {
    Scope { on_note: Some(Arc::new(on_note)), wants_data: wants_data() }.run(work)
}

pub(super) fn wants_data() -> bool {
    SCOPE.with_borrow(|scope| scope.wants_data)
}

/// Hands a note to whoever asked for notes, or gives it back.
pub(crate) fn undelivered(note: Diagnostic) -> Option<Diagnostic> {
    let Some(on_note) = Scope::current().on_note else { return Some(note) };
    on_note(&note);
    None
}
