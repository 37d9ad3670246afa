//! Diagrams kept between runs, under the [`Key`] of their problems.
//!
//! An entry is a line of JSON with its version, its key and a hash, and then the diagram that the
//! hash is of. It is written by a rename, so runs can share a folder, and any entry that does not
//! check out is built again. An empty file says that a diagram has more nodes than its name does.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tracing::info;

use super::Built;
use super::key::{Key, hex};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::write_atomically;
use crate::base::options::Engine;
use crate::diagram::mdd::Mdd;

const VERSION: u32 = 1;

#[derive(PartialEq, Serialize, Deserialize)]
struct Header {
    version: u32,
    key: String,
    sha256: String,
    engine: Engine,
}

impl Header {
    fn new(key: Key, diagram: &str, engine: Engine) -> Self {
        Self {
            version: VERSION,
            key: key.to_string(),
            sha256: hex(&Sha256::digest(diagram)),
            engine,
        }
    }
}

pub(super) struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn open(folder: &Path) -> Result<Self> {
        if let Err(error) = std::fs::create_dir_all(folder) {
            let message =
                format!("cannot make the cache folder: {error}; give --cache-dir another path");
            return Err(Error::in_file(folder, message).of_kind(ErrorKind::System));
        }
        Ok(Self {
            folder: folder.to_owned(),
        })
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{key}.v{VERSION}.jsonl"))
    }

    fn path_of_larger(&self, key: Key, nodes: usize) -> PathBuf {
        self.folder.join(format!("{key}.v{VERSION}.over{nodes}"))
    }

    /// Whether an earlier run has found the diagram to have more than so many `nodes`.
    pub fn is_larger(&self, key: Key, nodes: usize) -> bool {
        self.path_of_larger(key, nodes).exists()
    }

    pub fn store_larger(&self, key: Key, nodes: usize) -> Result<()> {
        write_atomically(&self.path_of_larger(key, nodes), b"")
    }

    pub fn load(&self, key: Key) -> Option<Built> {
        let path = self.path(key);
        let built = read_entry(key, &std::fs::read_to_string(&path).ok()?);
        if built.is_none() {
            info!("{} is damaged; building it again", path.display());
        }
        built
    }

    pub fn store(&self, key: Key, built: &Built) -> Result<()> {
        let diagram = serde_json::to_string(&*built.mdd).map_err(Error::new)? + "\n";
        let header = Header::new(key, &diagram, built.engine);
        let header = serde_json::to_string(&header).map_err(Error::new)?;
        write_atomically(&self.path(key), format!("{header}\n{diagram}").as_bytes())
    }
}

fn read_entry(key: Key, text: &str) -> Option<Built> {
    let (header, diagram) = text.split_once('\n')?;
    let header: Header = serde_json::from_str(header).ok()?;
    if header != Header::new(key, diagram, header.engine) {
        return None;
    }
    let mdd: Mdd = serde_json::from_str(diagram).ok()?;
    Some(Built {
        mdd: mdd.into(),
        engine: header.engine,
        is_cached: true,
        time: Duration::ZERO,
    })
}
