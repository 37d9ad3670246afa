//! The one place where a file's bytes become text.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::token::line_of;
use crate::base::error::{Error, ErrorKind, Result};

/// The largest file that is read.
pub(crate) const MAX_BYTES: u64 = 256 << 20;
/// What old editors on DOS put at the end of a file.
const END_OF_FILE: char = '\u{1a}';
const BYTE_ORDER_MARK: char = '\u{feff}';

/// A file's text with `\n` for every line end. A guessed encoding adds a warning.
pub(crate) fn read(path: &Path, warnings: &mut Vec<String>) -> Result<String> {
    let bytes = read_bytes(path).map_err(|error| unreadable(path, &error))?;
    decode(path, &bytes, warnings)
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::FileTooLarge {
        let most = MAX_BYTES >> 20;
        let message = format!("it is larger than {most} MiB, the most that mddc reads");
        return Error::in_file(path, message).of_kind(ErrorKind::Limit);
    }
    Error::in_file(path, format!("cannot read it: {error}; check the path"))
}

pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    if file.metadata()?.len() > MAX_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    read_stream(file)
}

/// A pipe or a device does not tell its size beforehand.
pub(crate) fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// The text of `bytes`, which are the content of `path`.
pub(crate) fn decode(path: &Path, bytes: &[u8], warnings: &mut Vec<String>) -> Result<String> {
    let (mut text, encoding, is_damaged) = unmarked_encoding(bytes).decode(bytes);
    if let Some(at) = text.find('\0') {
        return Err(not_text(path, line_of(&text, at)));
    }
    if is_damaged {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let line = line_of(&text, at);
        if encoding != UTF_8 {
            return Err(not_text(path, line));
        }
        warnings.push(format!(
            "{}:{line}: this is not UTF-8, so it is read as Latin-1; save the file as UTF-8",
            path.display()
        ));
        text = with_latin_1(bytes).into();
    }
    let text = text
        .trim_start_matches(BYTE_ORDER_MARK)
        .trim_end_matches(END_OF_FILE);
    if text.contains('\r') {
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Ok(text.to_owned())
    }
}

/// The encoding of a text that has no byte-order mark. Its first character is taken to be ASCII.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, _, _, ..] => UTF_16LE,
        [0, 1..=127, _, _, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Reads as Latin-1 only the bytes that are not UTF-8, since a file that was edited with two
/// programs has both.
fn with_latin_1(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        let (repaired, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        text += chunk.valid();
        text += &repaired;
    }
    text
}

fn not_text(path: &Path, line: usize) -> Error {
    let message = "this is not text in UTF-8, UTF-16 or Latin-1; save the file as UTF-8";
    Error::at(path, line, message)
}
