//! Writing files whole or not at all, and scratch folders.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf, absolute};

use tempfile::{NamedTempFile, TempDir};

use super::cleanup::{Litter, Tracked, track, uninterrupted};
use super::error::{Error, ErrorKind, Result};

/// Reading and writing for all, from which the user's umask takes away.
const NEW_FILE_MODE: u32 = 0o666;

/// Replaces `path` by a rename, so that a reader sees the old content or the new, never a part.
/// A link is followed, and a device or a pipe is written to as it is.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let written = match fs::metadata(path) {
        Ok(existing) if existing.is_file() => replace(path, content, Some(existing.permissions())),
        Ok(_) => fs::write(path, content),
        Err(_) => replace(path, content, None),
    };
    written.map_err(|error| cannot_write(path, &error))
}

/// Writes a file beside `path` and renames it. Without `permissions`, it gets those of a new file.
fn replace(path: &Path, content: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (mut file, _tracked) = track(
        || temporary_file_in(folder_of(&destination)),
        |file| Litter::Path(file.path().to_owned()),
    )?;
    file.as_file_mut().write_all(content)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.persist(&destination)?;
    Ok(())
}

fn temporary_file_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".mddc-")
        .permissions(Permissions::from_mode(NEW_FILE_MODE))
        .tempfile_in(folder)
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    // `tempfile` adds the temporary file's name, which means nothing to the user.
    let error = error.to_string();
    let cause = error.split(" at path ").next().unwrap_or_default();
    let message = format!("cannot write it: {cause}; check that its folder exists and has room");
    Error::in_file(path, message).of_kind(ErrorKind::System)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Whether two paths name one regular file, through links too, or would once it is made.
pub fn same_file(first: &Path, second: &Path) -> bool {
    match (fs::metadata(first), fs::metadata(second)) {
        (Ok(first), Ok(second)) => {
            first.is_file() && first.dev() == second.dev() && first.ino() == second.ino()
        }
        (Err(_), Err(_)) => absolute(first).ok() == absolute(second).ok(),
        _ => false,
    }
}

/// A folder that goes when it is dropped, or when the run is interrupted.
pub(crate) struct Scratch {
    folder: TempDir,
    _tracked: Tracked,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let made = track(
            || TempDir::with_prefix("mddc-"),
            |folder| Litter::Path(folder.path().to_owned()),
        );
        let (folder, _tracked) = made.map_err(Self::fault)?;
        Ok(Self { folder, _tracked })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file in the folder, and returns its path. `name` may have folders of its own.
    pub fn write(&self, name: &str, content: &str) -> Result<PathBuf> {
        let path = self.path().join(name);
        let written = uninterrupted(|| {
            fs::write(&path, content).or_else(|_| {
                fs::create_dir_all(folder_of(&path))?;
                fs::write(&path, content)
            })
        });
        written.map_err(Self::fault)?;
        Ok(path)
    }

    fn fault(error: io::Error) -> Error {
        Error::new(format!(
            "cannot write a scratch file: {error}; set TMPDIR to a folder with room"
        ))
        .of_kind(ErrorKind::System)
    }
}

/// A path's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
