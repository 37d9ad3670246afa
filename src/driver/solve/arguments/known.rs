//! The flags of MiniZinc's driver, from version 2.6 to 2.10.

/// What follows a flag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Takes {
    Nothing,
    Text,
    /// A path, which in a parameter file starts from that file's folder.
    Path,
    /// The name of a library of MiniZinc's, or such a path.
    NameOrFolder,
    /// `-i` is `--intermediate`, but `-i 3` is `--ignore-lines 3`.
    NumberOrNothing,
}

/// What a flag is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// It names a model, a data file or a checker.
    File,
    Assignments,
    JsonData,
    IncludeFolder,
    Solver,
    ParameterFile,
    StandardInput,
    /// It changes which models are accepted or what they mean, so every run of MiniZinc needs it.
    Reading,
    /// It names a library to take the place of the solver's.
    Library,
    /// It asks about the model without solving it, and may come without the data.
    Analysis,
    Flattening,
    /// The driver acts on it itself, and never passes it on to a solver that takes models.
    Driver,
    Solving,
}

/// Some flags that are alike.
struct Row {
    purpose: Purpose,
    takes: Takes,
    /// With spaces between the flags, and `|` between the spellings of one.
    flags: &'static str,
}

const fn row(purpose: Purpose, takes: Takes, flags: &'static str) -> Row {
    Row {
        purpose,
        takes,
        flags,
    }
}

const ROWS: [Row; 21] = {
    use Purpose::*;
    use Takes::*;
    [
        row(
            File,
            Path,
            "-m|--model -d|--data --checker|--solution-checker",
        ),
        row(Assignments, Text, "-D|--cmdline-data"),
        row(JsonData, Text, "--cmdline-json-data"),
        row(IncludeFolder, Path, "-I|--search-dir"),
        row(Solver, Text, "--solver"),
        row(ParameterFile, Path, "--param-file"),
        row(ParameterFile, Text, "--param-file-no-push"),
        row(StandardInput, Nothing, "-|--input-from-stdin"),
        row(Reading, Nothing, "--allow-multiple-assignments --debug"),
        row(Reading, Path, "--stdlib-dir"),
        row(Library, NameOrFolder, "-G|--globals-dir|--mzn-globals-dir"),
        row(Analysis, Nothing, ANALYSES),
        row(Flattening, Nothing, FLATTENING_SWITCHES),
        row(Flattening, Text, FLATTENING_SETTINGS),
        row(Flattening, Path, FLATTENING_OUTPUTS),
        row(Driver, Nothing, DRIVER_SWITCHES),
        row(Driver, Text, DRIVER_SETTINGS),
        row(Driver, NumberOrNothing, "-i"),
        row(Solving, Nothing, SOLVING_SWITCHES),
        row(Solving, Text, SOLVING_SETTINGS),
        row(Solving, Text, MIP_SETTINGS),
    ]
};

const ANALYSES: &str =
    "--model-interface-only --model-types-only -e|--model-check-only --instance-check-only";
const FLATTENING_SWITCHES: &str = "--no-optimize|--no-optimise --no-chain-compression \
    --no-half-reifications --only-range-domains --two-pass --use-gecode --shave --sac -g \
    -O0 -O1 -O2 -O3 -O4 -O5 --no-output-ozn|-O- --keep-paths --output-paths \
    --output-to-stdout|--output-fzn-to-stdout --output-ozn-to-stdout --output-paths-to-stdout \
    --output-detailed-timing --output-objective --output-output-item -Werror \
    -w|--disable-warnings";
const FLATTENING_SETTINGS: &str = "-O --pre-passes --MIPDMaxIntvEE --MIPDMaxDensEE --output-mode \
    --only-sections --not-sections --output-base --fzn-format";
const FLATTENING_OUTPUTS: &str =
    "--fzn|--output-fzn-to-file --ozn|--output-ozn-to-file --output-paths-to-file";
const DRIVER_SWITCHES: &str = "-a|--all|--all-solns|--all-solutions --all-satisfaction \
    --disable-all-satisfaction --intermediate|--intermediate-solutions \
    -n-i|--no-intermediate|--no-intermediate-solutions -v|-l|--verbose --verbose-compilation \
    --verbose-solving -s|--statistics --solver-statistics --compiler-statistics -c|--compile \
    --json-stream --output-time --no-output-comments --no-flush-output --unique --non-unique \
    --canonicalize";
const DRIVER_SETTINGS: &str = "--time-limit -t|--solver-time-limit|--fzn-time-limit \
    --cleanup-time-limit -r|--seed|--random-seed -o|--output-to-file --output-raw \
    --output-non-canonical|--output-non-canon --ignore-lines|--ignore-leading-lines \
    --soln-sep|--soln-separator|--solution-separator --soln-comma|--solution-comma \
    --unsat-msg|--unsatisfiable-msg --unbounded-msg --unsatorunbnd-msg --unknown-msg --error-msg \
    --search-complete-msg --backend-flags --backend-flag";
const SOLVING_SWITCHES: &str =
    "-f|--free-search -a-o|--all-opt|--all-optimal -k|--keep-files --fzn-sigint";
const SOLVING_SETTINGS: &str = "-n|--num-solutions -n-o|--num-optimal -p|--parallel \
    --fzn-flags|--flatzinc-flags --fzn-flag|--flatzinc-flag";
const MIP_SETTINGS: &str = "--writeModel --readParam --writeParam";

/// The flags whose value may follow without a space, as in `-Dn=3`.
const JOINABLE: [&str; 6] = ["-D", "-I", "-G", "-d", "-m", "-o"];

/// One flag with all its spellings.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    spellings: &'static str,
    pub purpose: Purpose,
    pub takes: Takes,
}

impl Family {
    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        self.spellings.split('|')
    }

    pub fn has(self, name: &str) -> bool {
        self.spellings().any(|spelling| spelling == name)
    }
}

pub(crate) fn all() -> impl Iterator<Item = Family> {
    ROWS.into_iter().flat_map(|row| {
        row.flags.split_whitespace().map(move |spellings| Family {
            spellings,
            purpose: row.purpose,
            takes: row.takes,
        })
    })
}

pub(crate) fn find(name: &str) -> Option<Family> {
    all().find(|family| family.has(name))
}

/// Whether a flag is one that MiniZinc's driver takes only from a solver that has it.
pub(crate) fn is_only_for_a_solver(name: &str) -> bool {
    find(name).is_none() || MIP_SETTINGS.split_whitespace().any(|flag| flag == name)
}

/// The flag and the value of a word that has both.
pub(super) fn split_joined(word: &str) -> Option<(&'static str, &str)> {
    let flag = JOINABLE.into_iter().find(|flag| word.starts_with(flag))?;
    let value = &word[flag.len()..];
    // A solver's flag may start with such a letter too, as Gecode's `-mode` does.
    let is_file = flag == "-d" || flag == "-m";
    let is_plausible = !value.is_empty() && (!is_file || value.contains('.'));
    is_plausible.then_some((flag, value))
}
