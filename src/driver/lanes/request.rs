//! The flags that MiniZinc gives a FlatZinc solver.

use std::ffi::OsString;
use std::time::{Duration, Instant};

use super::Program;

#[derive(Default)]
pub(crate) struct Request {
    /// `-a`: all solutions, or each better one.
    pub(super) wants_all: bool,
    /// `-i`: each better solution.
    pub(super) wants_intermediate: bool,
    /// `-n`, where 0 means all.
    pub(super) count: Option<u64>,
    /// Whether `-a-o` or `-n-o` asks for several optimal solutions.
    pub(super) lists_optima: bool,
    pub wants_statistics: bool,
    pub is_verbose: bool,
    /// When the time of `-t` is up.
    pub deadline: Option<Instant>,
    /// The flags that only the solver reads, in their order.
    pub(super) others: Vec<OsString>,
}

impl Request {
    /// `words` are without the file. A time limit counts from `start`.
    pub fn read(words: Vec<OsString>, program: &Program, start: Instant) -> Self {
        let mut request = Self::default();
        let mut words = words.into_iter().peekable();
        while let Some(word) = words.next() {
            let flag = word.to_str().unwrap_or_default();
            let number = words.peek().and_then(|next| next.to_str()?.parse().ok());
            match (flag, number) {
                ("-a", _) => request.wants_all = true,
                ("-n", Some(_)) => request.count = words.next().and(number),
                _ if program.has_own(flag) => request.others.push(word),
                ("-i", _) => request.wants_intermediate = true,
                ("-s", _) => request.wants_statistics = true,
                ("-v", _) => request.is_verbose = true,
                ("-t", Some(milliseconds)) => {
                    words.next();
                    let deadline = start.checked_add(Duration::from_millis(milliseconds));
                    request.deadline = deadline.filter(|_| milliseconds > 0);
                }
                _ => {
                    request.lists_optima |= matches!(flag, "-a-o" | "-n-o");
                    request.others.push(word);
                }
            }
        }
        request
    }

    /// Whether a problem without an objective is to have more than one solution.
    pub(super) fn lists_solutions(&self) -> bool {
        self.wants_all || self.count.is_some_and(|count| count != 1)
    }

    /// Whether each better solution is to be printed, and not only the last.
    pub(super) fn wants_each(&self) -> bool {
        self.wants_all || self.wants_intermediate
    }

    /// How many threads the solver has been given.
    pub fn threads(&self) -> usize {
        let mut after_flag = self.others.iter().skip_while(|word| *word != "-p").skip(1);
        let number = after_flag.next().and_then(|it| it.to_str()?.parse().ok());
        number.unwrap_or(1)
    }

    /// The solver's own flags, with `threads` after any `-p`.
    pub(super) fn others_with(&self, threads: usize) -> Vec<OsString> {
        let mut words = self.others.clone();
        let flag = words.iter().position(|word| word == "-p");
        if let Some(number) = flag.and_then(|flag| words.get_mut(flag + 1))
            && self.threads() > 1
        {
            *number = threads.to_string().into();
        }
        words
    }

    pub fn time_left(&self) -> Option<Duration> {
        let deadline = self.deadline?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }
}
