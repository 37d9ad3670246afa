//! The output of a child process, read by the thread that waits for it.
//!
//! A thread for each stream would block for as long as a stray descendant keeps the pipe open.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::OwnedFd;
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

const READ_AT_ONCE: usize = 1 << 16;

pub(super) struct Pipes {
    pub stdout: Outlet,
    pub stderr: Outlet,
}

/// A stream that the process writes to.
pub(super) struct Outlet {
    /// `None` once it has ended.
    pipe: Option<File>,
    pub bytes: Vec<u8>,
}

impl Pipes {
    /// Takes those of `child`.
    pub fn of(child: &mut Child) -> Self {
        Self {
            stdout: Outlet::of(child.stdout.take()),
            stderr: Outlet::of(child.stderr.take()),
        }
    }

    /// Whether more may be read.
    pub fn are_open(&self) -> bool {
        self.stdout.pipe.is_some() || self.stderr.pipe.is_some()
    }

    /// Waits up to `patience` until some pipe is ready, and reads from those that are. It says
    /// whether there was one.
    pub fn read(&mut self, patience: Duration) -> bool {
        let mut open = vec![&mut self.stdout, &mut self.stderr];
        open.retain(|outlet| outlet.pipe.is_some());
        let pipes = open.iter().flat_map(|outlet| &outlet.pipe);
        let mut watched = Vec::from_iter(pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        let patience = Timespec::try_from(patience).unwrap_or_default();
        // If a signal interrupts the wait, no pipe is ready, and the caller comes again.
        _ = poll(&mut watched, Some(&patience));
        let are_ready = Vec::from_iter(watched.iter().map(|pipe| !pipe.revents().is_empty()));
        for (outlet, _) in open.into_iter().zip(&are_ready).filter(|it| *it.1) {
            outlet.read_some();
        }
        are_ready.contains(&true)
    }
}

impl Outlet {
    fn of(pipe: Option<impl Into<OwnedFd>>) -> Self {
        Self {
            pipe: pipe.map(|pipe| File::from(pipe.into())),
            bytes: Vec::new(),
        }
    }

    fn read_some(&mut self) {
        let mut buffer = [0; READ_AT_ONCE];
        match self.pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
            Some(Ok(length @ 1..)) => self.bytes.extend_from_slice(&buffer[..length]),
            Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
            _ => self.pipe = None,
        }
    }
}
