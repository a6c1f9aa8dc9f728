//! Threads that give their notes and errors as the thread that starts them does.

use std::thread::{self, JoinHandle};

use super::diagnostic::Scope;
use super::error::{Error, Result};

pub(crate) fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>> {
    let scope = Scope::current();
    thread::Builder::new().name(name.to_owned()).spawn(|| scope.run(work)).map_err(not_started)
}

pub(crate) fn not_started(error: std::io::Error) -> Error {
    Error::io("cannot start a thread", error)
}

pub(crate) fn join<T>(thread: JoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// A panic on another thread is no reason to leave a state or a terminal as it is.
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
