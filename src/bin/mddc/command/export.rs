//! `mddc export`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::{check_file_name, export};

use crate::console::{say, showing_progress, warn};
use crate::exit::Exit;
use crate::flags::{BuildFlags, InputFlags, RELATION_FILES, SolverFlags, ViewFlags};
use crate::outputs::write;
use crate::relations::load;

const EXAMPLES: &str = "\
Examples:
  mddc export legal.json --name legal --solver gecode -o legal.mzn
  mddc export routes.csv --values 'from=Oslo,Rome,to=Oslo,Rome' -o routes.mzn";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("files", |files| files.help(RELATION_FILES)))]
pub struct Export {
    #[command(flatten)]
    input: InputFlags,
    /// The predicate's name [default: that of the output file, or else of the relation]
    #[arg(long)]
    name: Option<String>,
    /// Where to write the include file [default: standard output]
    #[arg(short, long, value_name = "NAME.mzn", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverFlags,
    /// Write a diagram as a call of the standard `mdd` global, whatever the solver has
    #[arg(long)]
    standard_mdd: bool,
    /// Print no summary line
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    build: BuildFlags,
}

impl Export {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.solver.options();
        options.standard_mdd = self.standard_mdd;
        self.build.apply(&mut options);
        self.view.apply(&mut options);
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        check_file_name(output, &options)?;

        let relation = load(
            &self.input.input(),
            &self.view.view(),
            &self.output,
            &options,
        )?;
        let name = self.name().unwrap_or(relation.name()).to_owned();
        let exported = showing_progress(&options.progress, || {
            let relation = self.view.view().apply(relation, &options)?;
            export(&relation, &name, &options)
        })?;
        if !self.quiet {
            say(&exported.summary);
        }
        warn(&exported.warnings);
        write(output, &exported.text)?;
        Ok(ExitCode::SUCCESS)
    }

    fn name(&self) -> Option<&str> {
        let file = self.output.as_deref().filter(|it| it.extension().is_some());
        let stem = file.and_then(|file| file.file_stem()?.to_str());
        self.name.as_deref().or(stem)
    }
}
