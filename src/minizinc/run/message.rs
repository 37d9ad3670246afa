//! Makes what MiniZinc says about a model fit to be shown.

use std::path::Path;

/// The errors in `message`, without the names of the temporary `folders` that its files were in.
pub(super) fn tidy<'a>(message: &str, folders: impl IntoIterator<Item = &'a Path>) -> String {
    let mut message = message.to_owned();
    for folder in folders {
        let canonical = folder.canonicalize().ok();
        for spelling in canonical.as_deref().into_iter().chain([folder]) {
            message = message.replace(&format!("{}/", spelling.display()), "");
        }
    }
    errors_only(&message)
}

/// A message without the advice on usage, and without its warnings, which the user will see when
/// the model runs.
fn errors_only(message: &str) -> String {
    let message = match message.split_once("MiniZinc driver.\nUsage") {
        Some((before, _)) => before,
        None => message,
    };
    let errors: Vec<&str> = message
        .split("\n\n")
        .map(str::trim)
        .filter(|part| !part.starts_with("Warning:") || part.contains("\nError"))
        .collect();
    match errors.join("\n").trim() {
        "" => message.trim().to_owned(),
        errors => errors.to_owned(),
    }
}
