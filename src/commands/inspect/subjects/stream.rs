//! The text of a file that may be packed with gzip, or may be standard input.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::minizinc::source::decode;

/// A file's bytes are held beside its text.
const COPIES_IN_DECODING: usize = 2;
const GZIP: &[u8] = b"\x1f\x8b";
/// How the files of other packers start, with the command that unpacks each.
const OTHER_PACKERS: [(&[u8], &str); 4] = [
    (b"\xfd7zXZ", "xz -dc"),
    (b"BZh91AY", "bzip2 -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd -dc"),
    (b"PK\x03\x04", "unzip -p"),
];

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether only this module can read it.
pub(super) fn is_stream(path: &Path) -> bool {
    is_standard_input(path) || extension(path) == "gz"
}

/// What messages call it.
pub(super) fn shown(path: &Path) -> &Path {
    if is_standard_input(path) {
        Path::new("stdin")
    } else {
        path
    }
}

/// The name that it has once it is unpacked.
pub(in crate::commands::inspect) fn inner_name(path: &Path) -> PathBuf {
    if extension(path) == "gz" {
        path.with_extension("")
    } else {
        shown(path).to_owned()
    }
}

/// Its text. Only the memory of `budget` counts, as the clock starts once a pipe has delivered.
pub(super) fn read(path: &Path, budget: &Budget, warnings: &mut Vec<String>) -> Result<String> {
    let name = shown(path);
    let size = path.metadata().map_or(0, |file| file.len());
    require_room(name, size.min(decode::MAX_BYTES) as usize, budget)?;
    let bytes = match is_standard_input(path) {
        true => decode::read_stream(io::stdin().lock()),
        false => decode::read_bytes(path),
    };
    let mut bytes = bytes.map_err(|error| decode::unreadable(name, &error))?;
    if bytes.starts_with(GZIP) {
        bytes = unpack(name, &bytes, budget)?;
    }
    if let Some((_, command)) = OTHER_PACKERS.iter().find(|it| bytes.starts_with(it.0)) {
        let remedy = format!("unpack it, as in `{command} FILE | mddc count -`");
        let message = format!("it is packed, and not with gzip; {remedy}, or save a sheet as CSV");
        return Err(Error::in_file(name, message));
    }
    decode::decode(name, &bytes, warnings)
}

pub(in crate::commands::inspect) fn stopped(path: &Path, stop: &Stop) -> Error {
    let error = stop.during("reading it");
    Error::in_file(path, error).of_kind(stop.kind())
}

fn require_room(path: &Path, bytes: usize, budget: &Budget) -> Result<()> {
    match budget.check(bytes * COPIES_IN_DECODING) {
        Err(stop @ Stop::Memory(_)) => Err(stopped(path, &stop)),
        _ => Ok(()),
    }
}

fn unpack(path: &Path, packed: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    const PIECE: u64 = 1 << 22;
    let mut decoder = MultiGzDecoder::new(packed);
    let mut bytes = Vec::new();
    loop {
        match decoder.by_ref().take(PIECE).read_to_end(&mut bytes) {
            Ok(0) => return Ok(bytes),
            Ok(_) if bytes.len() as u64 > decode::MAX_BYTES => {
                return Err(decode::unreadable(
                    path,
                    &io::ErrorKind::FileTooLarge.into(),
                ));
            }
            Ok(_) => require_room(path, bytes.len() / COPIES_IN_DECODING, budget)?,
            Err(error) => {
                let message = format!("gzip cannot unpack it: {error}; check that it is whole");
                return Err(Error::in_file(path, message));
            }
        }
    }
}
