//! Relations kept between runs, by the content of their flattened submodels.
//!
//! An entry is a line of JSON with its version, its key and a hash, and then the diagram that the hash is of. It is
//! written by a rename, so runs can share a folder, and any entry that does not check out is built again.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::base::error::{Error, Result};
use crate::base::file::write_atomically;
use crate::mdd::Mdd;
use crate::options::{Engine, Order};
use crate::problem::Problem;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    key: String,
    sha256: String,
    engine: Engine,
}

pub(super) struct Cache {
    folder: PathBuf,
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        _ = write!(text, "{byte:02x}");
        text
    })
}

impl Cache {
    pub fn open(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| {
            Error::in_file(
                folder,
                format!("cannot make the cache folder: {error}; give --cache-dir another path"),
            )
        })?;
        Ok(Self {
            folder: folder.to_owned(),
        })
    }

    pub fn key(problem: &Problem, order: &Order) -> [u8; 32] {
        Sha256::new()
            .chain_update(problem.digest())
            .chain_update(format!("{order:?}"))
            .finalize()
            .into()
    }

    fn path(&self, key: &[u8; 32]) -> PathBuf {
        self.folder.join(format!("{}.v{VERSION}.jsonl", hex(key)))
    }

    pub fn load(&self, key: &[u8; 32]) -> Option<(Mdd, Engine)> {
        let text = std::fs::read_to_string(self.path(key)).ok()?;
        let (header, diagram) = text.split_once('\n')?;
        let header: Header = serde_json::from_str(header).ok()?;
        let is_sound = header.version == VERSION
            && header.key == hex(key)
            && header.sha256 == hex(&Sha256::digest(diagram));
        Some((
            serde_json::from_str(is_sound.then_some(diagram)?).ok()?,
            header.engine,
        ))
    }

    pub fn store(&self, key: &[u8; 32], mdd: &Mdd, engine: Engine) -> Result<()> {
        let diagram = serde_json::to_string(mdd).map_err(Error::new)? + "\n";
        let header = Header {
            version: VERSION,
            key: hex(key),
            sha256: hex(&Sha256::digest(&diagram)),
            engine,
        };
        let header = serde_json::to_string(&header).map_err(Error::new)?;
        write_atomically(&self.path(key), format!("{header}\n{diagram}").as_bytes())
    }
}
