//! `mddc combine`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum, ValueHint};
use mddc::unstable::{describe_domains, exactly, summary};
use mddc::{Input, Options, Order, Relation};

use crate::console::{print, say, showing_progress};
use crate::exit::Exit;
use crate::flags::{BuildFlags, InputFlags, SolverFlags, ViewFlags};
use crate::outputs::{protect, write};
use crate::relations::load;

const FILES: &str = "A and B, or for `not` only A: each a saved relation (.json), a table (.csv), \
FlatZinc (.fzn), DIMACS (.cnf) or a model (.mzn)";

const EXAMPLES: &str = "\
Columns are matched by name, and so are values that have names. --values and --order apply before \
the operation; --given, --project and --rename apply to its result.

Examples:
  mddc combine and legal.json wishes.csv -o both.json
  mddc combine minus legal.json banned.csv -o allowed.csv
  mddc combine not primes.csv --values n=1..100 -o composite.json
  mddc combine equal old.json new.json";

/// The most values in a table that is written.
const MAX_CELLS: u32 = 50_000_000;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("files", |files| files.help(FILES).index(2)))]
#[command(mut_arg("emit", |emit| emit.hide(true)))]
pub struct Combine {
    /// What to do
    #[arg(index = 1)]
    operation: Operation,
    #[command(flatten)]
    input: InputFlags,
    /// Where to save the result; a name with .csv gets its tuples [default: standard output]
    #[arg(short, long, value_name = "OUT.json", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Print no summary line
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    build: BuildFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Operation {
    /// The tuples that agree with both: their intersection, or their join if the columns differ
    And,
    /// The same as `and`
    Join,
    /// The tuples of either
    Or,
    /// The tuples of A that agree with none of B
    Minus,
    /// The tuples over A's domains that it lacks
    Not,
    /// Print whether both have the same columns and tuples
    Equal,
}

impl Combine {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.solver.options();
        self.build.apply(&mut options);
        self.view.apply(&mut options);
        self.check_usage()?;
        let operands = self.operands(&options)?;
        if self.operation == Operation::Equal {
            return self.compare(operands, &options);
        }

        self.tell_of_surprises(&operands);
        let result = showing_progress(&options.progress, || {
            let result = self.operation.apply(&operands, &options)?;
            self.view.view().narrow(result, &options)
        })?;
        self.save(&result)?;
        if !self.quiet {
            say(summary(&result));
        }
        Ok(ExitCode::SUCCESS)
    }

    fn check_usage(&self) -> Result<(), Exit> {
        let files = self.input.input().files.len();
        let complaint = match self.operation {
            Operation::Not if files == 1 => return Ok(()),
            Operation::Not => "`not` takes one relation",
            _ if files != 2 => "this operation takes two relations",
            Operation::Equal if self.output.is_some() => {
                return Err(Exit::Usage("`equal` writes no file; leave out -o".into()));
            }
            _ => return Ok(()),
        };
        Err(Exit::Usage(format!(
            "{complaint}, each in one file; save a model that has data files first, with \
             `mddc inspect --whole --save`"
        )))
    }

    fn operands(&self, options: &Options) -> Result<Vec<Relation>, Exit> {
        let all = self.input.input();
        protect(&all.files, &[&self.output])?;
        let mut own_options = options.clone();
        let mut operands = Vec::new();
        for file in &all.files {
            let mut input = Input::clone(&all);
            input.files = vec![file.clone()];
            operands.push(load(&input, &self.view.view(), &self.output, &own_options)?);
            // The result follows the order of the first.
            own_options.order = Order::Auto;
        }
        self.view.view().declare_values(&mut operands, options)?;
        Ok(operands)
    }

    /// Compares the parts of the two that the flags take.
    fn compare(&self, operands: Vec<Relation>, options: &Options) -> Result<ExitCode, Exit> {
        let are_equal = showing_progress(&options.progress, || {
            let mut parts = Vec::new();
            for operand in operands {
                parts.push(self.view.view().narrow(operand, options)?);
            }
            parts[0].same_tuples(&parts[1], options)
        })?;
        print(format!("{are_equal}\n"))?;
        Ok(ExitCode::SUCCESS)
    }

    fn tell_of_surprises(&self, operands: &[Relation]) {
        match operands {
            [only] if !self.quiet => {
                say(format_args!(
                    "the complement is over {}",
                    describe_domains(only)
                ));
            }
            [left, right] if matches!(self.operation, Operation::And | Operation::Join) => {
                let mut columns = right.columns().iter();
                if columns.all(|column| left.position(column.name()).is_err()) {
                    say(
                        "warning: the two share no column's name, so each tuple of one goes with \
                         each of the other; `mddc inspect --rename` gives columns other names",
                    );
                }
            }
            _ => {}
        }
    }

    fn save(&self, result: &Relation) -> Result<(), Exit> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        if !path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("csv"))
        {
            return write(path, &result.to_json());
        }
        let mdd = result.mdd();
        if mdd.count() * mdd.arity() > MAX_CELLS.into() {
            return Err(Exit::Fault(format!(
                "{}: the table would have more than {MAX_CELLS} cells; save the result as .json",
                path.display()
            )));
        }
        let multiplier = exactly(&result.multiplier());
        if multiplier != "1" {
            say(format_args!(
                "warning: a table cannot hold the multiplier {multiplier}; .json keeps it"
            ));
        }
        let mut table = Vec::new();
        result.write_csv(mdd.tuples(), &mut table)?;
        write(path, &String::from_utf8_lossy(&table))
    }
}

impl Operation {
    fn apply(self, operands: &[Relation], options: &Options) -> mddc::Result<Relation> {
        match (self, operands) {
            (Self::And | Self::Join, [left, right]) => left.join(right, options),
            (Self::Or, [left, right]) => left.union(right, options),
            (Self::Minus, [left, right]) => left.difference(right, options),
            (Self::Not, [only]) => only.complement(options),
            _ => unreachable!("the usage has been checked"),
        }
    }
}
