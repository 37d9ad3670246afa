//! Tells the failures of MiniZinc that the system has caused from those that the model has.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use super::Failure;
use crate::base::budget::Stop;
use crate::base::error::{Error, ErrorKind};
use crate::base::system::address_space;

/// What a shell adds to the number of the signal that has ended its command.
const SIGNALLED: i32 = 128;

/// The failure of a run that has ended with `status` and said `message`, if the system refused it a
/// write or memory.
pub(super) fn by_system(status: ExitStatus, message: &str) -> Option<Failure> {
    if let Some(cause) = failed_write(status, message) {
        let error = Error::new(format!(
            "MiniZinc cannot write a scratch file: {cause}; \
             set TMPDIR to a folder with room, or raise `ulimit -f`"
        ));
        return Some(error.of_kind(ErrorKind::System).into());
    }
    let limit = address_space().filter(|_| message.contains("std::bad_alloc"))?;
    Some(Failure::Stopped(Stop::Memory(limit)))
}

fn failed_write(status: ExitStatus, message: &str) -> Option<&str> {
    let signal = status
        .signal()
        .or(status.code().map(|code| code - SIGNALLED));
    if signal == Some(libc::SIGXFSZ) {
        return Some("File too large");
    }
    // Such as `I/O error: cannot write fzn output file. :   No space left on device.`
    let mut lines = message.lines().map(str::trim);
    let line =
        lines.find(|it| it.starts_with("I/O error: cannot") && it.contains("output file"))?;
    Some(line.rsplit(':').next()?.trim().trim_end_matches('.'))
}
