//! Finds the relations that an input holds, without building them yet.

mod check;
pub(super) mod file;
mod goal;
mod predicates;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{Figures, whole};
use crate::base::budget::{Stop, Widest};
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::base::threads::{deep, parallel};
use crate::engine::sat::dimacs::{self, Legend};
use crate::front;
use crate::options::{Input, Options, Order};
use crate::pool::{Built, Pool, Saving};
use crate::problem::Problem;
use crate::relation::limits::explain;
use crate::relation::{Column, CostRelation, Relation, first_columns};
use crate::subproblem::{Origin, Subproblem};
use crate::verify::Voucher;
use file::Format;
pub(super) use goal::Goal;

/// One relation, not yet built.
pub struct Subject {
    /// The predicate's name, or the file's.
    pub name: String,
    origin: Origin,
    content: Content,
    /// The name and the time of each stage so far.
    stages: Vec<(&'static str, Duration)>,
    /// For a predicate, what it takes to hold the diagram against the body.
    voucher: Option<Voucher>,
}

pub(super) enum Content {
    Unbuilt(Box<Subproblem>),
    Ready(Relation),
    Costs(CostRelation),
    Missing(Stop),
}

/// The relations of an input.
#[derive(Default)]
pub struct Subjects {
    /// In the order of the text.
    pub all: Vec<Subject>,
    /// Each with its place, its cause and what to do.
    pub warnings: Vec<String>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    /// Where MiniZinc looks for included files.
    pub(super) include_dirs: Vec<PathBuf>,
}

impl Subjects {
    /// The relations of a model's annotated predicates, or the one of any other input.
    pub fn of(input: &Input, options: &Options) -> Result<Self> {
        match sole_file(input)? {
            Some(path) => Self::of_file(path, options),
            None => Self::of_predicates(input, options),
        }
    }

    /// The one relation of a model's solutions, or of any other input.
    pub fn whole(input: &Input, options: &Options) -> Result<Self> {
        match sole_file(input)? {
            Some(path) => Self::of_file(path, options),
            None => front::with(input, options, whole::subjects),
        }
    }

    pub(crate) fn of_predicates(input: &Input, options: &Options) -> Result<Self> {
        Ok(Self {
            include_dirs: input.include_dirs.clone(),
            ..front::with(input, options, predicates::subjects)?
        })
    }

    fn of_file(path: &Path, options: &Options) -> Result<Self> {
        let mut warnings = Vec::new();
        let subject = file::read(path, options, &mut warnings)?;
        Ok(Self {
            all: vec![subject],
            warnings,
            inputs: vec![path.to_owned()],
            ..Self::default()
        })
    }

    /// Builds each relation, and checks those of predicates.
    pub fn build(&self, options: &Options) -> Result<Vec<Result<Figures>>> {
        let pool = Pool::new(options)?;
        let mut built = parallel(&self.all, |subject| subject.build(&pool));
        self.check(&mut built, options);
        Ok(built)
    }

    /// Builds the relation of an input that has exactly one.
    pub fn build_one(&self, options: &Options) -> Result<Figures> {
        debug_assert_eq!(self.all.len(), 1);
        self.build(options)?.swap_remove(0)
    }
}

/// The file of an input that is not a MiniZinc model.
fn sole_file(input: &Input) -> Result<Option<&Path>> {
    if let [path] = &input.files[..] {
        let is_minizinc = matches!(extension(path).as_str(), "mzn" | "dzn");
        return Ok((!is_minizinc).then_some(path));
    }
    let mut files = input.files.iter();
    match files.find(|path| Format::of_name(path).is_some_and(|it| it != Format::Saved)) {
        Some(path) => Err(Error::in_file(
            path,
            "this is a relation by itself, and takes no other file; `mddc combine` takes two",
        )),
        None => Ok(None),
    }
}

/// The origin of a relation that is a whole file.
pub(super) fn origin_of(path: &Path) -> Origin {
    let stem = path.file_stem().unwrap_or_default();
    Origin {
        name: stem.to_string_lossy().into_owned(),
        file: path.to_owned(),
        line: None,
    }
}

impl Subject {
    pub(super) fn new(origin: Origin, content: Content) -> Self {
        Self {
            name: origin.name.clone(),
            origin,
            content,
            stages: Vec::new(),
            voucher: None,
        }
    }

    /// Records a stage that has led to it.
    pub(super) fn after(mut self, stage: &'static str, time: Duration) -> Self {
        self.stages.push((stage, time));
        self
    }

    fn fault(&self, stop: &Stop, widest: Option<Widest>, columns: &[Column]) -> Error {
        let reason = explain(stop, widest, columns);
        let message = format!("the relation of `{}` cannot be built: {reason}", self.name);
        self.origin.error(message).of_kind(stop.kind())
    }

    fn build(&self, pool: &Pool<'_>) -> Result<Figures> {
        match &self.content {
            Content::Unbuilt(subproblem) => self.run_engine(subproblem, pool),
            Content::Missing(stop) => Err(self.fault(stop, None, &[])),
            Content::Ready(relation) => Ok(Figures::of(in_order(relation, pool.options)?)),
            Content::Costs(costs) => Figures::of_costs(costs.clone(), pool.options),
        }
    }

    fn run_engine(&self, subproblem: &Subproblem, pool: &Pool<'_>) -> Result<Figures> {
        let options = pool.options;
        options.progress.enter(format!("building {}", self.name));
        let columns: Vec<Column> = subproblem
            .columns
            .iter()
            .map(|column| column.label.clone().over(&column.universe))
            .collect();
        let budget = options.budget();
        let name = self.name.clone();
        // The widths of the steps are not those of these columns.
        let costed = pool.build_costed(subproblem, Saving::Vast, &budget.with_own_widths());
        let costed = costed.map_err(|stop| self.fault(&stop, None, &[]))?;
        if let Some(costed) = costed.filter(|it| it.weighted.allows_every_path()) {
            let costs = CostRelation::new(name, columns, Arc::clone(&costed.weighted));
            let figures = self.with_story(Figures::of_costs(costs, options)?, &costed.built);
            let costed = Some(costed);
            return Ok(Figures { costed, ..figures });
        }
        let built = pool.build(subproblem, &budget);
        let built = built.map_err(|stop| self.fault(&stop, budget.widest(), &columns))?;
        let relation = Relation::new(name, columns, Arc::clone(&built.mdd));
        Ok(self.with_story(Figures::of(relation), &built))
    }

    fn with_story(&self, figures: Figures, built: &Built) -> Figures {
        Figures {
            engine: Some(built.engine),
            stages: [&self.stages[..], &[("build", built.time)]].concat(),
            ..figures
        }
    }

    /// Its CNF in the DIMACS format. This does not build the relation.
    pub fn dimacs(&self, options: &Options) -> Result<String> {
        let written = match &self.content {
            Content::Ready(relation) => return relation.to_dimacs(options),
            Content::Costs(costs) => return costs.to_plain(options)?.to_dimacs(options),
            Content::Missing(stop) => Err(stop.clone()),
            Content::Unbuilt(subproblem) => {
                let problem = subproblem.problem.clone();
                deep(|| write_dimacs(problem, &subproblem.labels(), options))
            }
        };
        written.map_err(|stop| self.fault(&stop, None, &[]))
    }
}

/// A relation that has its diagram already keeps its order, unless another is asked for.
fn in_order(relation: &Relation, options: &Options) -> Result<Relation> {
    match &options.order {
        Order::Auto => Ok(relation.clone()),
        order => relation.reorder_with_first(first_columns(order), options),
    }
}

/// The CNF of a problem that has these `columns`. Needs a deep stack.
pub(super) fn write_dimacs(
    problem: Problem,
    columns: &[Column],
    options: &Options,
) -> Result<String, Stop> {
    let legends = columns.iter().map(|column| Legend {
        name: &column.name,
        labels: &column.labels,
    });
    dimacs::write(problem, &Vec::from_iter(legends), &options.budget())
}
