//! The file that a run of MiniZinc writes its FlatZinc to.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use super::child;
use crate::base::file::Scratch;

/// How much of the file's end is searched for the solve item.
const TAIL: u64 = 1 << 14;

/// FlatZinc comes by a file, as a model can print to standard output.
pub(super) struct Product(PathBuf);

impl Product {
    pub fn in_folder(scratch: &Scratch) -> Self {
        Self(scratch.path().join("flat.fzn"))
    }

    /// The flags that flatten a model to it.
    pub fn flags(&self) -> Vec<OsString> {
        let flags = ["-c", "--no-output-ozn", "--fzn"].map(OsString::from);
        [&flags[..], &[self.0.clone().into()]].concat()
    }

    /// Whether it ends in a whole solve item. MiniZinc writes that last, and then has nothing left
    /// to do but to free its memory, which takes a tenth of its time.
    pub fn is_complete(&self) -> bool {
        let tail = self.tail().unwrap_or_default();
        let lines = tail.strip_suffix(b";\n").unwrap_or_default();
        let last_break = lines.iter().rposition(|&byte| byte == b'\n');
        last_break.is_some_and(|at| lines[at..].starts_with(b"\nsolve "))
    }

    fn tail(&self) -> io::Result<Vec<u8>> {
        let file = File::open(&self.0)?;
        let length = file.metadata()?.len();
        let mut tail = vec![0; length.min(TAIL) as usize];
        file.read_exact_at(&mut tail, length.saturating_sub(TAIL))?;
        Ok(tail)
    }

    /// Without the file it is cut short at its start, which its reader says.
    pub fn text(&self) -> String {
        child::text(std::fs::read(&self.0).unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_complete_only_with_its_last_byte() {
        let scratch = Scratch::new().unwrap();
        let product = Product::in_folder(&scratch);
        assert!(!product.is_complete());
        let text =
            "var bool: solve_it;\nconstraint p(\"\\nsolve ;\");\nsolve :: a(\";\") satisfy;\n";
        for length in 0..=text.len() {
            std::fs::write(&product.0, &text[..length]).unwrap();
            assert_eq!(product.is_complete(), length == text.len(), "{length}");
        }
    }
}
