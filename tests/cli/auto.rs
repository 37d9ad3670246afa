//! The flat route: models that nobody annotated.

mod bounds;
mod checked;
mod commands;
mod found;
mod grammar;
mod installed;
mod optimiser;
mod passing;
mod race;
mod random;
mod solvers;
mod stale;

use serde_json::Value;

use crate::harness::Folder;

/// A chain in which each number divides or is divided by the next. Line 4 is worth tabling.
pub const CHAIN: &str = "include \"all_different.mzn\";
array[1..5] of var 20..90: chain;
constraint all_different(chain);
constraint forall(i in 2..5)(chain[i] mod chain[i - 1] = 0 \\/ chain[i - 1] mod chain[i] = 0);
solve :: int_search(chain, input_order, indomain_min) satisfy;
";

impl Folder {
    /// Presolves to `out.fzn`, and returns the report's relations.
    #[track_caller]
    pub fn presolve(&self, line: &str) -> Vec<Value> {
        let tools = format!("--minizinc {} --solver {}", self.minizinc, self.solver);
        self.mddc(&format!(
            "presolve {line} {tools} -o out.fzn --report report.json"
        ))
        .ok();
        self.relations()
    }

    /// Flattens `model.mzn` to `model.fzn`.
    pub fn flatten(&self) {
        self.minizinc(&format!("-c --solver {} model.mzn", self.solver))
            .ok();
    }

    /// Makes a FlatZinc file ask for any solution, without its search.
    pub fn drop_objective(&self, file: &str) {
        let text = self.read(file);
        let solve = text.rfind("\nsolve").unwrap();
        self.write(file, format!("{}\nsolve satisfy;\n", &text[..solve]));
    }

    /// Checks that Gecode finds the same solutions in `model.fzn` and in `out.fzn`, and some.
    #[track_caller]
    pub fn assert_same_flat_solutions(&self) {
        let [before, after] = ["model.fzn", "out.fzn"].map(|file| {
            let mut gecode = self.command("fzn-gecode", &format!("-a {file}"));
            crate::harness::finish(&mut gecode).all_solutions()
        });
        assert!(!before.is_empty());
        assert_eq!(before, after);
    }
}
