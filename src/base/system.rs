//! The limits that the system sets, as `ulimit` does on a cluster, and how the program ends when it
//! meets one that no [`Budget`](super::budget::Budget) has foreseen.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, OnceLock};

use rustix::process::{Resource, getrlimit};

use super::cleanup::clear_without_waiting;
use super::error::Result;

/// Whether the process is the `mddc` program. The library never ends another's process.
static IS_PROGRAM: AtomicBool = AtomicBool::new(false);

/// What starts the `mddc` program, where that is not the file that the process runs.
static LAUNCHER: OnceLock<PathBuf> = OnceLock::new();

/// Says that `script` starts the `mddc` program, which here runs inside an interpreter.
pub fn set_launcher(script: PathBuf) {
    LAUNCHER.get_or_init(|| script);
}

/// The file with which the `mddc` program starts itself again.
pub(crate) fn program() -> io::Result<PathBuf> {
    let launcher = LAUNCHER.get().cloned();
    launcher.map_or_else(std::env::current_exe, Ok)
}

/// The bytes of address space that the process may have, if there is a limit.
pub(crate) fn address_space() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| getrlimit(Resource::As).current);
    *LIMIT
}

/// Fits the process to the system's limits. Only the `mddc` program calls this, before it starts a
/// thread.
pub fn fit_to_limits() -> Result<()> {
    IS_PROGRAM.store(true, SeqCst);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space().is_some() {
        // Each further arena reserves 64 MiB, and there would be one for each thread.
        let arenas = address_space().map_or(1, |limit| (limit >> 30).clamp(1, 64));
        // SAFETY: `mallopt` takes no pointers, and no other thread is allocating.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas as i32) };
    }
    // With a handler, a write past the limit on a file's size fails, and does not kill the process.
    signal_hook::flag::register(libc::SIGXFSZ, Arc::default())?;
    Ok(())
}

/// Gives up for want of a thread.
pub(super) fn end_without_thread(error: &io::Error) -> ! {
    let message = format!("cannot start a thread: {error}; raise `ulimit -v` or `ulimit -u`");
    assert!(IS_PROGRAM.load(SeqCst), "{message}");
    end(&message)
}

/// Clears up and ends the process with the exit code of any other error. Until the message is
/// written, it allocates nothing.
fn end(message: &str) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local! {
        static IS_ENDING_HERE: Cell<bool> = const { Cell::new(false) };
    }
    // Clearing up allocates, and so may come back here.
    if !IS_ENDING_HERE.replace(true) {
        while IS_ENDING.swap(true, SeqCst) {
            std::thread::sleep(std::time::Duration::MAX);
        }
        _ = writeln!(io::stderr(), "error: {message}");
        clear_without_waiting();
    }
    signal_hook::low_level::exit(1)
}

/// The system's allocator, except that a refusal ends the program with a message.
pub struct Allocator;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        end("the system has no more memory for mddc; raise `ulimit -v`, or lower --memory-limit");
    }
    block
}

// SAFETY: each call goes to `System` as it is, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
