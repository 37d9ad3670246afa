//! The line on a terminal that tells how far a build is.
//!
//! Invariant: whoever writes to standard error holds [`SCREEN`], and erases the line first. The
//! next tick draws it again, below what was written.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use mddc::unstable::Progress;

/// Quicker work shows no progress.
const FIRST_TICK: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
/// A stage's name is cut short so that the line has no more characters, and never wraps.
const LINE_CHARS: usize = 79;
const ERASE_TO_END: &str = "\x1b[K";

static SCREEN: Mutex<Screen> = Mutex::new(Screen { has_line: false });

struct Screen {
    has_line: bool,
}

impl Screen {
    fn lock() -> MutexGuard<'static, Self> {
        SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn draw(&mut self, line: &str) {
        _ = write!(io::stderr(), "\r{line}{ERASE_TO_END}");
        self.has_line = true;
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.has_line) {
            _ = write!(io::stderr(), "\r{ERASE_TO_END}");
        }
    }
}

/// Writes whole lines to standard error.
pub fn write_above_progress(lines: &[u8]) {
    let mut screen = Screen::lock();
    screen.erase();
    _ = io::stderr().write_all(lines);
}

/// Does `work`, and on a terminal shows how far it is once it takes a while.
pub fn showing_progress<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = mpsc::channel();
    std::thread::scope(|scope| {
        // If no thread can be had, the work goes on unseen.
        _ = std::thread::Builder::new().spawn_scoped(scope, move || draw_until(&ended, progress));
        let result = work();
        drop(running);
        result
    })
}

/// Keeps the line up to date until the sender of `ended` is dropped.
fn draw_until(ended: &Receiver<()>, progress: &Progress) {
    let start = Instant::now();
    let mut wait = FIRST_TICK;
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        Screen::lock().draw(&line(progress, start.elapsed()));
        wait = TICK;
    }
    Screen::lock().erase();
}

fn line(progress: &Progress, elapsed: Duration) -> String {
    let mut figures = progress.figures();
    figures.push(format!("{:.1} s", elapsed.as_secs_f64()));
    let rest = format!(", {}", figures.join(", "));
    let stage: String = progress
        .stage()
        .chars()
        .filter(|character| !character.is_control())
        .take(LINE_CHARS.saturating_sub(rest.len()))
        .collect();
    [stage, rest].concat()
}
