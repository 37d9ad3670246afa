//! Threads with room for deep recursion: diagrams recurse once for each level, and terms once for
//! each nesting.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::{LazyLock, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Address space only: a thread uses the pages that it touches.
const STACK_BYTES: usize = 512 << 20;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// How many threads can run at once.
pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> ScopedJoinHandle<'scope, T> {
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn_scoped(scope, || {
            HAS_LARGE_STACK.set(true);
            work()
        })
        .expect("the system can start a thread")
}

pub(crate) fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// Lets the other threads go first when cores are short. It does so on Linux, where a thread has a
/// priority of its own.
pub(crate) fn give_way() {
    #[cfg(target_os = "linux")]
    // SAFETY: `nice` takes no pointers. If it fails, the thread keeps its priority.
    unsafe {
        libc::nice(3);
    }
}

/// Runs `work` on a large stack.
pub(crate) fn deep<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if HAS_LARGE_STACK.get() {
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
