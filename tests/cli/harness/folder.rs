//! A scratch folder, and the commands that run in it.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;

use serde_json::{Value, json};

use super::{ROOT, Run, assert_has, finish};

/// A scratch folder, with the MiniZinc and the solvers to use in it.
pub struct Folder {
    folder: tempfile::TempDir,
    pub minizinc: String,
    /// The solver that mddc compiles for, and that runs its output.
    pub solver: &'static str,
    /// The solver for models without annotations, with any further arguments that they need.
    pub reference: &'static str,
}

impl Folder {
    /// An empty folder, with the installed MiniZinc and Gecode.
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

    /// Changes to MiniZinc 2.10 with Chuffed, and with Gecode for the reference.
    pub fn on_newer_minizinc(mut self) -> Self {
        self.minizinc = format!("{ROOT}/tools/minizinc-wasm");
        self.solver = "chuffed";
        self.reference = "gecode";
        // The first use fetches it, which two tests must not do at once.
        static FETCHED: Once = Once::new();
        FETCHED.call_once(|| assert_has(&self.minizinc("--version").ok().stdout, "2.10"));
        self
    }

    /// Changes to a configuration of Gecode with this library and these tags.
    pub fn configure_gecode(&mut self, library: impl AsRef<Path>, tags: &[&str]) {
        let configuration = json!({
            "id": "test.own", "name": "own", "version": "1", "tags": tags,
            "executable": "fzn-gecode", "mznlib": library.as_ref(),
        });
        self.write("solvers/own.msc", configuration.to_string());
        self.solver = "own";
    }

    /// Changes to a Gecode whose library is one file.
    pub fn with_library(mut self, file: &str, text: &str) -> Self {
        self.write(&format!("own/{file}.mzn"), text);
        self.configure_gecode(self.path("own"), &[]);
        self
    }

    /// Puts a shell script in the place of `minizinc`.
    pub fn stand_in(&mut self, script: &str) {
        self.write("stand-in.txt", format!("#!/bin/sh\n{script}\n"));
        // A copy by another process is never open for writing in this one, whose threads fork.
        finish(&mut self.command("cp", "stand-in.txt stand-in")).ok();
        let path = self.path("stand-in");
        std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
        self.minizinc = path.display().to_string();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file, and makes the folders on the way to it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The entries of a subfolder.
    pub fn list(&self, name: &str) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(self.path(name)).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }

    /// A command with the words of `line` for arguments. `@` stands for the repository.
    pub fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut solvers = format!("{ROOT}/tools/solvers:{}", self.path("solvers").display());
        if let Ok(more) = std::env::var("MZN_SOLVER_PATH") {
            solvers += &format!(":{more}");
        }
        let mut command = Command::new(program.as_ref());
        command
            .args(line.split_whitespace().map(|word| word.replace('@', ROOT)))
            .current_dir(self.path(""))
            .env("MZN_SOLVER_PATH", solvers)
            .env("MINIZINC_WASM_SHORT", "1")
            .env("TMPDIR", self.path("scratch"));
        command
    }

    pub fn mddc_command(&self, line: &str) -> Command {
        // A long run is quicker with a release build, which `MDDC` may name.
        let built = env!("CARGO_BIN_EXE_mddc");
        self.command(std::env::var("MDDC").unwrap_or(built.into()), line)
    }

    pub fn mddc(&self, line: &str) -> Run {
        finish(&mut self.mddc_command(line))
    }

    /// What mddc prints if it succeeds, without the last line end.
    #[track_caller]
    pub fn printed(&self, line: &str) -> String {
        self.mddc(line).ok().stdout.trim_end().to_owned()
    }

    /// Runs a line of the shell, in which `$MDDC` is the command.
    pub fn shell(&self, line: &str) -> Run {
        let mddc = self.mddc_command("").get_program().to_owned();
        finish(self.command("sh", "-c").arg(line).env("MDDC", mddc))
    }

    pub fn minizinc(&self, line: &str) -> Run {
        finish(&mut self.command(&self.minizinc, line))
    }

    /// Compiles to `out.mzn` and `report.json`, which may fail.
    pub fn try_compile(&self, line: &str) -> Run {
        self.mddc(&format!(
            "{line} --minizinc {} --solver {} -o out.mzn --report report.json",
            self.minizinc, self.solver
        ))
    }

    /// Compiles to `out.mzn`, and returns the report's relations.
    #[track_caller]
    pub fn compile(&self, line: &str) -> Vec<Value> {
        self.try_compile(line).ok();
        self.relations()
    }

    /// The relations of `report.json`.
    #[track_caller]
    pub fn relations(&self) -> Vec<Value> {
        let report: Value = serde_json::from_str(&self.read("report.json")).unwrap();
        assert_eq!(report["version"], 1);
        report["relations"].as_array().unwrap().clone()
    }

    /// The FlatZinc of `out.mzn`.
    pub fn flatzinc(&self) -> String {
        let solver = self.solver;
        let line = format!("-c --solver {solver} out.mzn --no-output-ozn --output-fzn-to-stdout");
        self.minizinc(&line).ok().stdout
    }
}
