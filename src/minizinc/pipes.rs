//! The standard streams of a child process, served by the thread that waits for it.
//!
//! A thread for each would be simpler. But ending one interrupts every core, and a short command
//! runs many processes.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::process::Child;
use std::time::Duration;

/// How much a pipe that is ready is sure to take without blocking.
const WRITTEN_AT_ONCE: usize = libc::PIPE_BUF;
const READ_AT_ONCE: usize = 1 << 16;

pub(super) struct Pipes<'a> {
    /// `None` once all is written.
    stdin: Option<File>,
    unwritten: &'a [u8],
    pub stdout: Outlet,
    pub stderr: Outlet,
}

/// A stream that the process writes to.
pub(super) struct Outlet {
    /// `None` once it has ended.
    pipe: Option<File>,
    pub bytes: Vec<u8>,
}

impl<'a> Pipes<'a> {
    /// Takes those of `child`, which is to read `input`.
    pub fn of(child: &mut Child, input: &'a str) -> Self {
        Self {
            stdin: as_file(child.stdin.take()).filter(|_| !input.is_empty()),
            unwritten: input.as_bytes(),
            stdout: Outlet::of(child.stdout.take()),
            stderr: Outlet::of(child.stderr.take()),
        }
    }

    /// Whether more may be read.
    pub fn are_open(&self) -> bool {
        self.stdout.pipe.is_some() || self.stderr.pipe.is_some()
    }

    /// Waits up to `patience` until some pipe is ready, and serves those that are. It says whether
    /// there was one.
    pub fn serve(&mut self, patience: Duration) -> bool {
        let mut watched = [
            watch(self.stdin.as_ref(), libc::POLLOUT),
            watch(self.stdout.pipe.as_ref(), libc::POLLIN),
            watch(self.stderr.pipe.as_ref(), libc::POLLIN),
        ];
        let milliseconds = patience.as_millis() as libc::c_int;
        // SAFETY: the pointer and the length are those of one array.
        unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as _, milliseconds) };
        let are_ready = watched.map(|pipe| pipe.revents != 0);
        let [stdin, stdout, stderr] = are_ready;
        if stdin {
            self.write_some();
        }
        if stdout {
            self.stdout.read_some();
        }
        if stderr {
            self.stderr.read_some();
        }
        are_ready.contains(&true)
    }

    /// If the process does not read all, its status says why.
    fn write_some(&mut self) {
        let (some, rest) = self
            .unwritten
            .split_at(self.unwritten.len().min(WRITTEN_AT_ONCE));
        self.unwritten = rest;
        self.stdin
            .take_if(|pipe| pipe.write_all(some).is_err() || rest.is_empty());
    }
}

impl Outlet {
    fn of(pipe: Option<impl Into<OwnedFd>>) -> Self {
        Self {
            pipe: as_file(pipe),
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

fn as_file(pipe: Option<impl Into<OwnedFd>>) -> Option<File> {
    pipe.map(|pipe| File::from(pipe.into()))
}

/// `poll` passes over a negative descriptor.
fn watch(pipe: Option<&File>, events: libc::c_short) -> libc::pollfd {
    libc::pollfd {
        fd: pipe.map_or(-1, File::as_raw_fd),
        events,
        revents: 0,
    }
}
