//! The `nearmost` command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The system's allocator, but a failure ends the process with status 1 where Rust would abort.
///
/// Nothing is saved first. A state already holds every update that was reported.
struct ExitWhenFull;

#[global_allocator]
static ALLOCATOR: ExitWhenFull = ExitWhenFull;
static LOGS_JSON: AtomicBool = AtomicBool::new(false);

// SAFETY: each call goes to `System` unchanged, and returns what that returns or not at all.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for ExitWhenFull {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is that of `System`.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and the block came from `System`.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above, and the block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory();
    }
    nearmost::cli::advise_huge_pages(block, size);
    block
}

/// Allocates nothing and takes no lock.
#[cold]
fn out_of_memory() -> ! {
    const PROBLEM: &str = "out of memory; allow the process more (see `ulimit -v`), or give fewer \
                           --threads or a smaller --memory; a --state keeps all that was reported";
    let parts = match LOGS_JSON.load(Relaxed) {
        true => [r#"{"level":"ERROR","message":""#, PROBLEM, "\",\"target\":\"nearmost\"}\n"],
        false => ["error: ", PROBLEM, "\n"],
    };
    let _ = rustix::io::writev(
        rustix::stdio::stderr(),
        &parts.map(|it| std::io::IoSlice::new(it.as_bytes())),
    );
    signal_hook::low_level::exit(1)
}

fn main() -> std::process::ExitCode {
    let mut after_flag = false;
    let asks_for_json = std::env::args_os().any(|word| {
        std::mem::replace(&mut after_flag, word == "--log-format") && word == "json"
            || word == "--log-format=json"
    });
    LOGS_JSON.store(asks_for_json, Relaxed);
    nearmost::cli::main()
}
