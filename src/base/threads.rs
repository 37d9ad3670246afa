//! Threads with room for deep recursion: diagrams recurse once for each level, and terms once for
//! each nesting.
//!
//! A stack takes address space whether it is used or not. Where that is limited, there are fewer
//! threads with smaller stacks, and a meter stops the work that would outgrow its stack.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::{Arc, LazyLock, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::system::{address_space, end_without_thread};

/// Address space only: a thread uses the pages that it touches.
const LARGEST_STACK: usize = 512 << 20;
const SMALLEST_STACK: usize = 8 << 20;
/// Room for the few thousand frames between two looks of a meter.
const STACK_RESERVE: usize = 16 << 20;
/// The address space that it takes to keep one more core busy.
const SPACE_FOR_A_CORE: u64 = 1 << 30;
/// A core has up to eight threads, whose stacks should leave three quarters of its space.
const STACKS_IN_A_CORES_SPACE: u64 = 32;

thread_local! {
    /// The address below which the stack is short. Only the threads of [`spawn`] have one.
    static STACK_FLOOR: Cell<Option<usize>> = const { Cell::new(None) };
}

/// How many threads can run at once.
pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| {
        let present = thread::available_parallelism().map_or(1, usize::from);
        let affordable = address_space().map_or(u64::MAX, |limit| limit / SPACE_FOR_A_CORE);
        affordable.clamp(1, present as u64) as usize
    });
    *CORES
}

fn stack_bytes() -> usize {
    let share = address_space().unwrap_or(u64::MAX) / cores() as u64 / STACKS_IN_A_CORES_SPACE;
    share.clamp(SMALLEST_STACK as u64, LARGEST_STACK as u64) as usize
}

/// About where the stack ends now. It grows downwards.
fn stack_address() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Whether a recursion on this thread has to stop.
pub(super) fn is_stack_short() -> bool {
    STACK_FLOOR
        .get()
        .is_some_and(|floor| stack_address() < floor)
}

/// Starts `work` on the largest stack that the system grants.
pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> ScopedJoinHandle<'scope, T> {
    // A thread that fails to start drops its closure, which must not take the work with it.
    let waiting = Arc::new(Mutex::new(Some(work)));
    let mut bytes = stack_bytes();
    loop {
        let waiting = Arc::clone(&waiting);
        let run = move || {
            let usable = bytes - STACK_RESERVE.min(bytes / 2);
            STACK_FLOOR.set(Some(stack_address().saturating_sub(usable)));
            let work = waiting.lock().expect("no work runs under the lock").take();
            work.expect("only one thread starts")()
        };
        let builder = thread::Builder::new().stack_size(bytes);
        match builder.spawn_scoped(scope, run) {
            Ok(handle) => return handle,
            Err(_) if bytes / 2 >= SMALLEST_STACK => bytes /= 2,
            Err(error) => end_without_thread(&error),
        }
    }
}

pub(crate) fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// Lets the other threads go first when cores are short. It does so on Linux, where a thread has a
/// priority of its own.
pub(crate) fn give_way() {
    lower_priority(3);
}

/// The same, but so far that the thread gets only a tenth of a core that another wants.
pub(crate) fn stand_back() {
    lower_priority(10);
}

fn lower_priority(steps: i32) {
    if cfg!(target_os = "linux") {
        // If this fails, the thread keeps its priority.
        _ = rustix::process::nice(steps);
    }
}

/// Runs `work` on a large stack.
pub(crate) fn deep<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if STACK_FLOOR.get().is_some() {
        return work();
    }
    thread::scope(|scope| join(spawn(scope, work)))
}

/// Maps `work` over `items` on all cores. The results keep the items' order.
pub(crate) fn parallel<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let items: Vec<I> = items.into_iter().collect();
    let workers = cores().min(items.len());
    let queue = Mutex::new(items.into_iter().enumerate());
    let mut results: Vec<Numbered<T>> = thread::scope(|scope| {
        let share = || drain(&queue, &work);
        let helpers = Vec::from_iter((1..workers).map(|_| spawn(scope, share)));
        let mut results = deep(share);
        results.extend(helpers.into_iter().flat_map(join));
        results
    });
    results.sort_by_key(|result| result.index);
    results.into_iter().map(|result| result.value).collect()
}

/// The result for the item at `index`.
struct Numbered<T> {
    index: usize,
    value: T,
}

/// Works on items from `queue` until it is empty.
fn drain<I, T>(
    queue: &Mutex<impl Iterator<Item = (usize, I)>>,
    work: impl Fn(I) -> T,
) -> Vec<Numbered<T>> {
    let mut results = Vec::new();
    loop {
        let next = queue.lock().expect("no work runs under the lock").next();
        let Some((index, item)) = next else {
            return results;
        };
        let value = work(item);
        results.push(Numbered { index, value });
    }
}
