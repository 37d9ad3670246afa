//! Runs mddc and MiniZinc in a scratch folder, and compares solutions.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const FORMS: [&str; 4] = ["table", "mdd", "regular", "auto"];
pub const ENGINES: [&str; 4] = [
    "--engine=bdd",
    "--engine=sat",
    "--engine=auto",
    "--engine=sat --sat-solver=splr",
];

/// A small model with one annotated predicate, `near`, which has 26 tuples.
pub const NEAR: &str = include_str!("../cases/plain.mzn");

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks the exit code, and that standard error has each of `words`.
    #[track_caller]
    pub fn ends(self, code: i32, words: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        words.iter().for_each(|word| {
            assert!(
                self.stderr.contains(word),
                "no `{word}` in:\n{}",
                self.stderr
            )
        });
        self
    }

    /// The solutions of a complete search, or `None` if it was not one.
    pub fn solutions(&self) -> Option<BTreeSet<String>> {
        let mut parts: Vec<&str> = self.stdout.split("----------\n").collect();
        let is_complete = self.code == Some(0)
            && matches!(
                parts.pop()?.trim(),
                "==========" | "=====UNSATISFIABLE====="
            );
        is_complete.then(|| parts.into_iter().map(str::to_owned).collect())
    }
}

pub fn finish(command: &mut Command) -> Run {
    let output = command
        .stdin(Stdio::null())
        .output()
        .unwrap_or_else(|error| {
            panic!(
                "cannot run {:?}: {error}. These tests need it; `tools/setup --tests` installs it",
                command.get_program()
            )
        });
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Run {
        code: output.status.code(),
        stdout,
        stderr,
    }
}

/// A scratch folder, with the MiniZinc and the solvers to use in it.
pub struct Folder {
    folder: tempfile::TempDir,
    pub minizinc: String,
    pub solver: &'static str,
    /// The solver for models without annotations.
    pub reference: &'static str,
}

impl Folder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("scratch")).unwrap();
        Self {
            folder,
            minizinc: "minizinc".into(),
            solver: "gecodenative",
            reference: "gecodenative",
        }
    }

    /// A folder with `model.mzn`.
    pub fn with(model: &str) -> Self {
        let folder = Self::new();
        folder.write("model.mzn", model);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<PathBuf> {
        std::fs::read_dir(self.path(name))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect()
    }

    /// A command with the words of `line` for arguments. `@` stands for the repository.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .args(line.split_whitespace().map(|word| word.replace('@', ROOT)))
            .current_dir(self.path(""));
        command
            .env(
                "MZN_SOLVER_PATH",
                format!("{ROOT}/tools/solvers:{}", self.path("solvers").display()),
            )
            .env("TMPDIR", self.path("scratch"));
        command
    }

    pub fn mddc_command(&self, line: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_mddc"), line)
    }

    pub fn mddc(&self, line: &str) -> Run {
        finish(&mut self.mddc_command(line))
    }

    pub fn minizinc(&self, line: &str) -> Run {
        finish(&mut self.command(&self.minizinc, line))
    }

    /// Compiles to `out.mzn`, and returns the report's relations.
    #[track_caller]
    pub fn compile(&self, line: &str) -> Vec<Value> {
        self.mddc(&format!(
            "{line} --minizinc {} --solver {} -o out.mzn --report report.json",
            self.minizinc, self.solver
        ))
        .ok();
        let report: Value = serde_json::from_str(&self.read("report.json")).unwrap();
        assert_eq!(report["version"], 1);
        report["relations"].as_array().unwrap().clone()
    }

    /// The FlatZinc of `out.mzn`.
    pub fn flatzinc(&self) -> String {
        self.minizinc(&format!(
            "-c --solver {} out.mzn --no-output-ozn --output-fzn-to-stdout",
            self.solver
        ))
        .ok()
        .stdout
    }

    /// Writes `model` without its annotations to `plain.mzn`.
    pub fn write_plain(&self, model: &str) {
        let mut plain = String::new();
        for piece in model.split(":: presolve(") {
            let end = piece
                .find(')')
                .map_or(0, |at| at + 1 + usize::from(piece[..at].contains('(')));
            plain += if plain.is_empty() {
                piece
            } else {
                &piece[end..]
            };
        }
        self.write("plain.mzn", plain);
    }

    /// Searches `model` without its annotations for all solutions.
    pub fn reference_run(&self, model: &str) -> Run {
        self.write_plain(model);
        self.minizinc(&format!(
            "--solver {} -a --time-limit 30000 plain.mzn",
            self.reference
        ))
    }

    /// Says how the solutions of `out.mzn` differ from those of `reference`, or which warnings it adds.
    pub fn difference(&self, reference: &Run) -> Option<String> {
        let run = self.minizinc(&format!(
            "--solver {} -a --time-limit 30000 out.mzn",
            self.solver
        ));
        let expected = reference
            .solutions()
            .unwrap_or_else(|| panic!("the reference failed: {}", reference.stderr));
        let Some(found) = run.solutions() else {
            return Some(format!("the search failed: {}", run.stderr));
        };
        if found != expected {
            return Some(format!(
                "{} solutions lost, {} gained",
                expected.difference(&found).count(),
                found.difference(&expected).count()
            ));
        }
        let is_new = |line: &&str| line.contains("Warning") && !reference.stderr.contains(line);
        run.stderr
            .lines()
            .find(|line| !expected.is_empty() && is_new(line))
            .map(str::to_owned)
    }

    /// Checks that `model.mzn`, compiled with each line of flags, has every relation tabled and keeps its solutions.
    #[track_caller]
    pub fn assert_tabled_and_same(&self, flags: impl IntoIterator<Item = String>) {
        let reference = self.reference_run(&self.read("model.mzn"));
        for flags in flags {
            let relations = self.compile(&format!("model.mzn {flags}"));
            assert!(
                !relations.is_empty()
                    && relations
                        .iter()
                        .all(|relation| relation["status"] == "tabled"),
                "{flags}: {relations:?}"
            );
            let is_as_asked = |form: &str| {
                form == "trivial"
                    || flags.contains(form)
                    || !flags.contains("--emit")
                    || flags.contains("--emit=auto")
            };
            assert!(
                relations
                    .iter()
                    .all(|relation| is_as_asked(relation["emit"].as_str().unwrap())),
                "{flags}: {relations:?}"
            );
            assert_eq!(self.difference(&reference), None, "{flags}");
        }
    }
}

/// How many constraints of some name a FlatZinc has.
pub fn constraints(flatzinc: &str, name: &str) -> usize {
    flatzinc.matches(&format!("\nconstraint {name}")).count()
}
