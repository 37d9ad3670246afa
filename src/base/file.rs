//! Writing files whole or not at all, and scratch folders.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use super::cleanup::{Litter, Tracked, track, uninterrupted};
use super::error::{Error, ErrorKind, Result};

/// Replaces `path` by a rename, so that a reader sees the old content or the new, never a part.
/// A link is followed, and a device or a pipe is written to as it is.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return fs::write(path, content);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let make = || {
            let permissions = fs::Permissions::from_mode(0o666);
            tempfile::Builder::new()
                .prefix(".mddc-")
                .permissions(permissions)
                .tempfile_in(folder_of(&target))
        };
        let (mut file, _tracked) = track(make, |file| Litter::Path(file.path().to_owned()))?;
        file.as_file_mut().write_all(content)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.persist(&target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at path ").next().unwrap_or_default();
        Error::in_file(
            path,
            format!("cannot write it: {cause}; check that its folder exists and has room"),
        )
        .of_kind(ErrorKind::System)
    })
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Whether two paths name one regular file, through links too.
pub fn same_file(a: &Path, b: &Path) -> bool {
    match (fs::metadata(a), fs::metadata(b)) {
        (Ok(a), Ok(b)) => a.is_file() && (a.dev(), a.ino()) == (b.dev(), b.ino()),
        (Err(_), Err(_)) => std::path::absolute(a).ok() == std::path::absolute(b).ok(),
        _ => false,
    }
}

/// A folder that goes when it is dropped, or when the run is interrupted.
pub(crate) struct Scratch {
    folder: tempfile::TempDir,
    _tracked: Tracked,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let make = || tempfile::Builder::new().prefix("mddc-").tempdir();
        let (folder, _tracked) =
            track(make, |folder| Litter::Path(folder.path().to_owned())).map_err(Self::fault)?;
        Ok(Self { folder, _tracked })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, name: &str, content: &str) -> Result<PathBuf> {
        let path = self.path().join(name);
        uninterrupted(|| {
            fs::create_dir_all(folder_of(&path)).and_then(|()| fs::write(&path, content))
        })
        .map_err(Self::fault)?;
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
