//! The one place where a file's bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::token::line_of;
use crate::base::error::{Error, Result};

/// The largest file that is read.
const MAX_BYTES: u64 = 256 << 20;

/// A file's text with `\n` for every line end. A guessed encoding adds a warning.
pub(crate) fn read(path: &Path, warnings: &mut Vec<String>) -> Result<String> {
    let unreadable =
        |error| Error::in_file(path, format!("cannot read it: {error}; check the path"));
    let too_large = || {
        Error::in_file(
            path,
            format!(
                "it is larger than {} MiB, the most that mddc reads",
                MAX_BYTES >> 20
            ),
        )
    };
    let (file, mut bytes) = (std::fs::File::open(path).map_err(unreadable)?, Vec::new());
    if file
        .metadata()
        .is_ok_and(|metadata| metadata.len() > MAX_BYTES)
    {
        return Err(too_large());
    }
    if file
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)? as u64
        > MAX_BYTES
    {
        return Err(too_large());
    }
    decode(path, &bytes, warnings)
}

pub(crate) fn decode(path: &Path, bytes: &[u8], warnings: &mut Vec<String>) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, _, _, ..] => (UTF_16LE, 0),
        [0, 1..=127, _, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let (mut text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    let line = |text: &str, c| line_of(text, text.find(c).unwrap_or(0));
    if text.contains('\0') || (is_damaged && encoding != UTF_8) {
        let culprit = if text.contains('\0') {
            '\0'
        } else {
            char::REPLACEMENT_CHARACTER
        };
        return Err(Error::at(
            path,
            line(&text, culprit),
            "this is not text in UTF-8, UTF-16 or Latin-1; save the file as UTF-8",
        ));
    }
    if is_damaged {
        let at = line(&text, char::REPLACEMENT_CHARACTER);
        warnings.push(format!(
            "{}:{at}: this is not UTF-8, so it is read as Latin-1; save the file as UTF-8",
            path.display()
        ));
        // A file that was edited with two programs has both encodings, so only the damaged bytes are read anew.
        let chunks = bytes.utf8_chunks().map(|chunk| {
            chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        });
        text = chunks.collect::<String>().into();
    }
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}
