//! Reads the values of flags that have a unit.

use std::time::Duration;

use bytesize::ByteSize;

/// A smaller size is more likely a forgotten unit than a wish.
const LEAST_BYTES: u64 = 1_000_000;

/// A time above zero. A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    time.filter(|time| !time.is_zero())
        .ok_or_else(|| "give a time above zero, such as 500ms, 30s or 2m".into())
}

/// A number of bytes.
pub fn size(text: &str) -> Result<u64, String> {
    match text.parse::<ByteSize>() {
        Ok(size) if size.as_u64() >= LEAST_BYTES => Ok(size.as_u64()),
        _ => Err("give a size of at least 1M, with its unit, such as 500M or 2GiB".into()),
    }
}
