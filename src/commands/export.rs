//! Turns a relation into a MiniZinc predicate, in the form that suits a solver.

use std::path::Path;

use crate::annotated::emit::choose::{Choice, Chooser, Demand, Refusal, TakenNames};
use crate::annotated::emit::include::include_file;
use crate::base::budget::Stop;
use crate::base::error::{Error, ErrorKind, Result, counted};
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::base::report::brief;
use crate::base::twin::twinned;
use crate::diagram::relation::limits::explain;
use crate::diagram::relation::{Relation, listed, quoted};
use crate::minizinc::run::{Failure, Library, MiniZinc};
use crate::minizinc::target::Target;

/// An include file, with what its user should know.
pub struct Exported {
    /// The file's content.
    pub text: String,
    /// A line with the relation's size and its form.
    pub summary: String,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

impl Relation {
    /// A MiniZinc include file that defines the predicate `name(array[int] of var int: x)`, which
    /// holds if `x` is a tuple. It is written for `options.solver`, in the form `options.emit`.
    /// This runs MiniZinc.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let file = less.to_minizinc("ordered", options)?;
    /// assert!(file.contains("predicate ordered(array[int] of var int: x)"));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// MiniZinc cannot be run or does not take the name, or the form would be too large.
    pub fn to_minizinc(&self, name: &str, options: &Options) -> Result<String> {
        Ok(export(self, name, options)?.text)
    }
}

/// Does the work of [`Relation::to_minizinc`].
pub fn export(relation: &Relation, name: &str, options: &Options) -> Result<Exported> {
    let minizinc = MiniZinc::new(options, &[]);
    check_name(name, &minizinc, options)?;
    options.progress.enter(format!("writing {name}"));
    let target = Target::for_model(&minizinc, options)?;
    let choice = choose_form(relation, &target, options)?;
    let mdd = relation.mdd();
    let tuples = counted(brief(&mdd.count()), "tuple");
    let nodes = counted(mdd.nodes(), "node");
    let form = choice.form.name();
    let mut warnings = Vec::from_iter(arbitrary_numbers(relation));
    if form == "regular" && target.has_slow_regular() {
        warnings.push(format!(
            "Chuffed is slow on a large `regular` without its `mdd` annotation; declare \
             `annotation mdd;` in the model, and call `{name}(x) :: mdd`"
        ));
    }
    let written = include_file(relation, name, choice.form, &mut options.budget().meter());
    let text = written
        .map_err(|stop| unwritable(name, &explain(&stop, None, &[])).of_kind(stop.kind()))?;
    let scales = scales(relation);
    warnings.extend(scales.clone());
    Ok(Exported {
        text: scales.map(|note| format!("% {note}\n")).unwrap_or_default() + &text,
        summary: format!("{name}: {tuples}, {nodes}, {form} ({})", choice.why),
        warnings,
    })
}

/// Refuses a name for the file that MiniZinc's library has too, since one would hide the other.
pub fn check_file_name(path: &Path, options: &Options) -> Result<()> {
    let folders = MiniZinc::new(options, &[]).folders(&options.budget())?;
    let library = Path::new(folders["mznStdlibDir"].as_str().unwrap_or_default()).join("std");
    match path.file_name() {
        Some(name) if library.join(name).is_file() => Err(Error::in_file(
            path,
            "MiniZinc's library has a file of this name, and a model that includes one would \
             not find the other; give another name",
        )),
        _ => Ok(()),
    }
}

/// MiniZinc knows best which words are keywords, and which predicates its library has.
fn check_name(name: &str, minizinc: &MiniZinc<'_>, options: &Options) -> Result<()> {
    let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || it == '_');
    if !is_identifier {
        return Err(unfit_name(
            name,
            "start it with a letter, and use letters, digits and `_`",
        ));
    }
    if twinned(name).is_some() {
        return Err(unfit_name(
            name,
            "MiniZinc gives that ending a meaning, so leave it off",
        ));
    }
    let model = format!(
        "include \"globals.mzn\";\npredicate {name}(array[int] of var int: x) = x[1] > 0;\n"
    );
    let flags = ["--model-check-only"];
    match minizinc.run_model(&model, Library::Submodel, &flags, &options.budget()) {
        Ok(_) => Ok(()),
        Err(Failure::Rejected(_)) => Err(unfit_name(
            name,
            "MiniZinc has it as a keyword or in its library, so choose another",
        )),
        Err(Failure::Stopped(stop)) => Err(stopped(&stop)),
        Err(Failure::Fatal(error)) => Err(error),
    }
}

fn unfit_name(name: &str, remedy: &str) -> Error {
    Error::new(format!(
        "{} cannot be a predicate's name; {remedy}",
        quoted(name)
    ))
}

fn stopped(stop: &Stop) -> Error {
    let reason = explain(stop, None, &[]);
    Error::new(format!("MiniZinc has not answered: {reason}")).of_kind(stop.kind())
}

fn choose_form(relation: &Relation, target: &Target, options: &Options) -> Result<Choice> {
    let mut usable = target.clone();
    // An include file cannot declare the annotation, as a second such file would then clash with it.
    if target.has_slow_regular() {
        usable.globals.regular = None;
    }
    let chooser = Chooser {
        options,
        target: &usable,
        taken: &TakenNames::default(),
    };
    let any_integer = Ranges::all();
    let demand = Demand {
        universes: vec![&any_integer; relation.columns().len()],
        has_reified_call: false,
        is_total_function: false,
        has_windows: false,
        original: None,
    };
    chooser.choose(&demand, relation.mdd()).map_err(|refusal| {
        let name = relation.name();
        match refusal {
            Refusal::Impossible(cause, kind) => unwritable(name, &cause).of_kind(kind),
            Refusal::Unwise(cause) => unwritable(name, &cause).of_kind(ErrorKind::Limit),
        }
    })
}

fn unwritable(name: &str, cause: &str) -> Error {
    Error::new(format!("`{name}` cannot be written: {cause}"))
}

/// A warning if some tuple has a name whose number no model has chosen.
fn arbitrary_numbers(relation: &Relation) -> Option<String> {
    let supports = relation.mdd().supports();
    let mut names = Vec::new();
    for (column, support) in relation.columns().iter().zip(supports) {
        if !column.arbitrary().intersect(support.ranges()).is_empty() {
            names.push(column.name());
        }
    }
    (!names.is_empty()).then(|| {
        format!(
            "mddc has chosen numbers for the names in {}, and lists them at the top of the file; \
             to match an enum, give its members in order with --values COLUMN=A,B,C",
            listed(names)
        )
    })
}

/// A note of the columns whose decimals the predicate takes as integers.
fn scales(relation: &Relation) -> Option<String> {
    let decimal = relation.columns().iter().filter(|it| it.decimals() > 0);
    let scaled = decimal.map(|it| format!("{} times {}", quoted(it.name()), it.unit().recip()));
    let scaled: Vec<String> = scaled.collect();
    (!scaled.is_empty()).then(|| format!("the predicate takes integers: {}", scaled.join(", ")))
}
