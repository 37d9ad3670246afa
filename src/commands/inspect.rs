//! Relations as things to study: found in a model or in a file of another kind, built when they are
//! needed, and asked about in the words of the command line.

mod answers;
mod dimacs;
mod figures;
mod inquiry;
mod integers;
mod questions;
mod reply;
mod subjects;
mod view;
mod whole;

use std::path::Path;

use tracing::warn;

use crate::base::error::{Error, Result};
use crate::base::options::{Input, Options};
use crate::base::threads::deep;
use crate::build::problem::Problem;
use crate::diagram::relation::Relation;
use crate::diagram::relation::limits::explain;
pub use answers::{describe_domains, summary};
pub use figures::Figures;
pub use inquiry::{Chances, Inquiry, Share};
pub use reply::Reply;
use subjects::file::{self, Format};
pub use subjects::{Arguments, RuleWidths, Subject, Subjects};
pub use view::{View, matching, parse_columns, parse_value_weights, parse_weights};

impl Relation {
    /// All solutions of an input, whose kind is known by its file's extension.
    ///
    /// | input | columns |
    /// |---|---|
    /// | a MiniZinc model with its data | the variables that it outputs; its objective is ignored |
    /// | FlatZinc, `.fzn` | its output variables |
    /// | DIMACS, `.cnf` | its projection set, or else all its variables |
    /// | a saved relation, `.json` | as saved |
    /// | a table, `.csv` | those of its header |
    ///
    /// A file may be packed with gzip, and `-` is standard input. Only a model needs MiniZinc.
    /// Warnings about the input are `tracing` events.
    ///
    /// ```
    /// use mddc::{Input, Options, Relation};
    ///
    /// let input = Input::new(["examples/kakuro.mzn", "examples/kakuro.dzn"]);
    /// let solutions = Relation::read(&input, &Options::default())?;
    /// assert!(!solutions.mdd().is_empty());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The input has a fault, or the relation cannot be built within the limits.
    pub fn read(input: &Input, options: &Options) -> Result<Self> {
        build_only(&Subjects::whole(input, &View::default(), options)?, options)
    }

    /// The relations of a model's annotated predicates, in the order of the text. This runs
    /// MiniZinc.
    ///
    /// # Errors
    ///
    /// The input has a fault, or a relation cannot be built within the limits or fails its check.
    pub fn from_model(input: &Input, options: &Options) -> Result<Vec<Self>> {
        let built = Subjects::of_predicates(input, options)?.build(options)?;
        let mut relations = Vec::new();
        for figures in built {
            let figures = figures?;
            if let Some(warning) = &figures.warning {
                warn!("{warning}");
            }
            relations.push(figures.to_plain(options)?);
        }
        Ok(relations)
    }

    /// The values of a FlatZinc problem's output variables over all its solutions. This needs no
    /// MiniZinc.
    ///
    /// ```
    /// let flatzinc = "var 2..9: p; var 2..9: q; var 1..12: n :: output_var;
    ///     constraint int_times(p, q, n); solve satisfy;";
    /// let composite = mddc::Relation::from_flatzinc(flatzinc, &mddc::Options::default())?;
    /// assert_eq!(composite.mdd().tuples().flatten().collect::<Vec<_>>(), [4, 6, 8, 9, 10, 12]);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text has a fault or an unknown constraint, or the relation cannot be built within the
    /// limits.
    pub fn from_flatzinc(text: &str, options: &Options) -> Result<Self> {
        Self::from_text("FlatZinc", text, Format::FlatZinc, options)
    }

    /// The models of a formula in the DIMACS format, over the variables of its `c p show` or
    /// `c ind` lines, or else over all. Variable 1 is the column `x1`, unless a comment such as
    /// `c 1 Lamp` names it.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let formula = "p cnf 3 2\nc p show 1 2 0\n1 3 0\n2 -3 0\n";
    /// let models = Relation::from_dimacs(formula, &Options::default())?;
    /// assert!(models.mdd().tuples().eq([[0, 1], [1, 0], [1, 1]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text has a fault, or the relation cannot be built within the limits.
    pub fn from_dimacs(text: &str, options: &Options) -> Result<Self> {
        Self::from_text("DIMACS", text, Format::Dimacs, options)
    }

    fn from_text(name: &str, text: &str, format: Format, options: &Options) -> Result<Self> {
        let mut subjects = Subjects::default();
        let path = Path::new(name);
        let subject = file::parse(path, text, format, options, &mut subjects.warnings)?;
        subjects.all.push(subject);
        build_only(&subjects, options)
    }

    /// The tuples that meet `conditions`, which are written as for `--given`.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let small = less.satisfying("b>=3, 2*a+b<=6", options)?;
    /// assert!(small.mdd().tuples().eq([[1, 3]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A condition has a fault, or a limit is reached.
    pub fn satisfying(&self, conditions: &str, options: &Options) -> Result<Self> {
        let view = View {
            given: vec![conditions.to_owned()],
            ..View::default()
        };
        view.narrow(self.clone(), options)
    }

    /// A formula in the DIMACS format whose models, projected on its `c p show` line, are the
    /// tuples. Its comments give the bits of each column.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let bits = Relation::from_dimacs(&less.to_dimacs(options)?, options)?;
    /// assert_eq!(bits.mdd().count(), less.mdd().count());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A limit is reached.
    pub fn to_dimacs(&self, options: &Options) -> Result<String> {
        let written = deep(|| {
            let problem = Problem::from_mdd(self.mdd(), self.mdd().order());
            subjects::write_dimacs(problem, self.columns(), options)
        });
        let multiplier = subjects::multiplier_line(self.multiplier.as_ref());
        written.map(|text| text + &multiplier).map_err(|stop| {
            let reason = explain(&stop, None, &[]);
            let message = format!("the CNF of `{}` cannot be written: {reason}", self.name());
            Error::new(message).of_kind(stop.kind())
        })
    }
}

fn build_only(subjects: &Subjects, options: &Options) -> Result<Relation> {
    for warning in &subjects.warnings {
        warn!("{warning}");
    }
    subjects.build_one(options)?.to_plain(options)
}
