//! Output files, which are written whole and never over an input.

use std::path::{Path, PathBuf};

use mddc::unstable::{same_file, write_atomically};

use crate::console::print;
use crate::exit::Exit;

pub fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes a file whole; `-` is standard output.
pub fn write(path: &Path, content: &str) -> Result<(), Exit> {
    if is_standard_output(path) {
        return print(content);
    }
    write_atomically(path, content.as_bytes())?;
    tracing::info!("wrote {} ({} bytes)", path.display(), content.len());
    Ok(())
}

/// Refuses outputs that are inputs, or each other. An output that is `None` is not asked for.
pub fn protect(inputs: &[PathBuf], outputs: &[&Option<PathBuf>]) -> Result<(), Exit> {
    let mut earlier: Vec<&Path> = Vec::new();
    for output in outputs.iter().copied().flatten() {
        let name = output.display();
        if !is_standard_output(output) && inputs.iter().any(|input| same_file(input, output)) {
            return Err(Exit::Fault(format!(
                "{name}: this is an input, and will not be overwritten; give another name"
            )));
        }
        if earlier.iter().any(|other| same_file(other, output)) {
            return Err(Exit::Usage(format!(
                "{name}: two outputs have this name; give each its own"
            )));
        }
        earlier.push(output);
    }
    Ok(())
}
