//! A file that others cannot open until its text is ready.
//!
//! It rests on Linux's file leases: while one is held, `open` waits. The kernel ends that wait by
//! itself after a time that it publishes. Other systems have no gates.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

const LEASE_BREAK_TIME: &str = "/proc/sys/fs/lease-break-time";

pub(super) struct Gate {
    file: File,
    /// Until then, nobody has been let in.
    safe_until: Instant,
}

impl Gate {
    /// Makes an empty file at `path`, and closes it to others.
    pub fn close(path: &Path) -> Option<Self> {
        let seconds = std::fs::read_to_string(LEASE_BREAK_TIME).ok()?;
        let patience = Duration::from_secs(seconds.trim().parse().ok()?);
        let safe_until = Instant::now() + patience / 2;
        let file = File::create_new(path).ok()?;
        lease::take(&file).then_some(Self { file, safe_until })
    }

    /// Whether somebody waits to be let in.
    pub fn has_visitor(&self) -> bool {
        lease::is_contested(&self.file)
    }

    /// Lets others in. It says whether all of them are sure to read the whole of `text`.
    pub fn open(mut self, text: &str) -> bool {
        let is_written = self.file.write_all(text.as_bytes()).is_ok();
        is_written && Instant::now() < self.safe_until && lease::release(&self.file)
    }
}

#[cfg(target_os = "linux")]
mod lease {
    use std::fs::File;
    use std::os::fd::AsRawFd;

    pub fn take(file: &File) -> bool {
        // A lease that has an owner sends it a signal when somebody waits.
        control(file, libc::F_SETLEASE, libc::F_WRLCK) && control(file, libc::F_SETOWN, 0)
    }

    pub fn release(file: &File) -> bool {
        control(file, libc::F_SETLEASE, libc::F_UNLCK)
    }

    pub fn is_contested(file: &File) -> bool {
        // SAFETY: the file is open, and this command takes no argument.
        let lease = unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETLEASE) };
        // While somebody waits, it gives the lease that would let them in.
        lease != libc::F_WRLCK
    }

    fn control(file: &File, command: libc::c_int, argument: libc::c_int) -> bool {
        // SAFETY: the file is open, and these commands take no pointers.
        unsafe { libc::fcntl(file.as_raw_fd(), command, argument) == 0 }
    }
}

#[cfg(not(target_os = "linux"))]
mod lease {
    use std::fs::File;

    pub fn take(_: &File) -> bool {
        false
    }

    pub fn is_contested(_: &File) -> bool {
        false
    }

    pub fn release(_: &File) -> bool {
        false
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn who_comes_early_reads_the_whole_text() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.mzn");
        let gate = Gate::close(&path).expect("the temporary folder takes file leases");
        assert!(!gate.has_visitor());
        let reader = std::thread::spawn(move || std::fs::read_to_string(path).unwrap());
        while !gate.has_visitor() {
            assert!(!reader.is_finished(), "it got in early");
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(gate.open("solve satisfy;"));
        assert_eq!(reader.join().unwrap(), "solve satisfy;");
    }

    #[test]
    fn a_gate_that_may_have_given_way_says_so() {
        let folder = tempfile::tempdir().unwrap();
        let mut gate = Gate::close(&folder.path().join("model.mzn")).unwrap();
        gate.safe_until = Instant::now();
        assert!(!gate.open("solve satisfy;"));
    }
}
