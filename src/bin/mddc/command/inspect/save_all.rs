//! `--save-all`: a file for each relation, named by its predicate and its fixed arguments.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use mddc::unstable::Subject;

use crate::exit::Exit;

/// File systems allow 255 bytes, which is 63 characters in some scripts and more in most.
const MOST_BYTES: usize = 200;

/// The file in `folder` for each of `subjects`. Those that would share a name are numbered.
pub fn paths(folder: &Path, subjects: &[Subject]) -> Vec<Option<PathBuf>> {
    let mut taken = BTreeSet::new();
    let path = |subject| {
        let stem = stem(subject);
        let mut name = stem.clone();
        // Some file systems do not tell capitals from small letters.
        for number in 2.. {
            if taken.insert(name.to_lowercase()) {
                break;
            }
            name = format!("{stem}_{number}");
        }
        Some(folder.join(name + ".json"))
    };
    subjects.iter().map(path).collect()
}

pub fn make_folder(folder: &Path) -> Result<(), Exit> {
    std::fs::create_dir_all(folder).map_err(|error| {
        let folder = folder.display();
        Exit::Fault(format!(
            "{folder}: cannot make this folder: {error}; name another"
        ))
    })
}

/// `row(clue=[1,2])` becomes `row_clue=1,2`, which needs no quotes in a shell.
fn stem(subject: &Subject) -> String {
    let mut stem = plain(&subject.name)
        .trim_start_matches(['.', '-'])
        .to_owned();
    for (name, value) in &subject.arguments.0 {
        stem += &format!("_{}={}", plain(name), plain(value));
    }
    while stem.len() > MOST_BYTES {
        stem.pop();
    }
    stem
}

fn plain(text: &str) -> String {
    let kept = text.chars().filter(|it| !"[]{}()\"'".contains(*it));
    let is_safe = |it: char| it.is_alphanumeric() || "_-.,".contains(it);
    kept.map(|it| if is_safe(it) { it } else { '_' }).collect()
}
