//! Finds the relations that an input holds, without building them yet.

mod arguments;
mod check;
pub(super) mod file;
mod goal;
mod predicates;
mod route;
pub(super) mod stream;
mod widths;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Figures, View, whole};
use crate::annotated::verify::Script;
use crate::base::budget::{Budget, Stop, Widest};
use crate::base::error::{Error, Result};
use crate::base::fraction::exactly;
use crate::base::options::{Input, Options, Order};
use crate::base::threads::{deep, parallel};
use crate::build::engine::sat::dimacs::{self, Legend};
use crate::build::pool::{Built, Pool, Saving};
use crate::build::problem::Problem;
use crate::build::subproblem::{Origin, Subproblem};
use crate::diagram::relation::limits::{explain, explain_with};
use crate::diagram::relation::{Column, CostRelation, Exact, Relation, first_columns};
pub use arguments::Arguments;
pub(super) use goal::Goal;
pub use widths::RuleWidths;
use widths::Trail;

/// One relation, not yet built.
pub struct Subject {
    /// The predicate's name, or the file's.
    pub name: String,
    /// The fixed arguments that tell it from the predicate's other relations.
    pub arguments: Arguments,
    origin: Origin,
    content: Content,
    /// That of a formula, which its relation gets once it is built.
    multiplier: Option<Exact>,
    /// The name and the time of each stage so far.
    stages: Vec<(&'static str, Duration)>,
    /// The part of the time limit that reading it has taken.
    spent: Duration,
    /// For a predicate that is to be checked, the check's text and the place of this group in it.
    script: Option<(Arc<Script>, usize)>,
    /// For one of a model.
    trail: Option<Trail>,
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
    /// The relations of a model's annotated predicates, or the one of any other input. Of
    /// `view`, only the values that it declares for a table's `*` count here.
    pub fn of(input: &Input, view: &View, options: &Options) -> Result<Self> {
        let of_model = |model: &Input| Self::of_predicates(model, options);
        route::subjects(input, options, of_model)?.without_wildcards(view, options)
    }

    /// The one relation of a model's solutions, or of any other input.
    pub fn whole(input: &Input, view: &View, options: &Options) -> Result<Self> {
        let of_model = |model: &Input| Self::of_model(model, options, whole::subjects);
        route::subjects(input, options, of_model)?.without_wildcards(view, options)
    }

    pub(crate) fn of_predicates(input: &Input, options: &Options) -> Result<Self> {
        Ok(Self {
            include_dirs: input.include_dirs.clone(),
            ..Self::of_model(input, options, predicates::subjects)?
        })
    }

    /// Lets each `*` of a table stand for the values that `view` declares for its column, and for
    /// those that occur in it.
    fn without_wildcards(mut self, view: &View, options: &Options) -> Result<Self> {
        for subject in &mut self.all {
            if let Content::Ready(table) = &mut subject.content
                && table.has_wildcard()
            {
                let declared = view.declare_for_wildcards(table)?;
                let is_declared = |column| declared.contains(&column);
                *table = table.spread(is_declared, options, &mut self.warnings)?;
            }
        }
        Ok(self)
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

/// The origin of a relation that is a whole file.
pub(super) fn origin_of(path: &Path) -> Origin {
    let name = stream::inner_name(path);
    let stem = name.file_stem().unwrap_or_default();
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
            arguments: Arguments::default(),
            origin,
            content,
            multiplier: None,
            stages: Vec::new(),
            spent: Duration::ZERO,
            script: None,
            trail: None,
        }
    }

    /// Its name with its fixed arguments, as in `row(length=5)`.
    pub fn title(&self) -> String {
        self.arguments.after(&self.name)
    }

    /// Records a stage that has led to it.
    pub(super) fn after(mut self, stage: &'static str, time: Duration) -> Self {
        self.stages.push((stage, time));
        self
    }

    fn fault(&self, stop: &Stop, widest: Option<Widest>, columns: &[Column]) -> Error {
        self.failure(stop, &explain(stop, widest, columns))
    }

    fn failure(&self, stop: &Stop, reason: &str) -> Error {
        let message = format!("the relation of `{}` cannot be built: {reason}", self.name);
        self.origin.error(message).of_kind(stop.kind())
    }

    fn build(&self, pool: &Pool<'_>) -> Result<Figures> {
        let start = Instant::now();
        let mut figures = self.figures(pool)?;
        figures.spent = self.spent + start.elapsed();
        figures.arguments = self.arguments.clone();
        if self.multiplier.is_some() {
            figures.relation = figures.relation.multiplied_by(self.multiplier.clone());
        }
        Ok(figures)
    }

    fn figures(&self, pool: &Pool<'_>) -> Result<Figures> {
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
        let budget = options.budget().having_spent(self.spent);
        let columns = columns_of(subproblem, &budget);
        let columns = columns.map_err(|stop| self.fault(&stop, None, &[]))?;
        let name = self.name.clone();
        // The widths of the steps are not those of these columns.
        let costed = pool.build_costed(subproblem, Saving::Vast, &budget.with_own_widths());
        let costed = costed.map_err(|stop| self.fault(&stop, None, &[]))?;
        if let Some(costed) = costed.filter(|it| it.weighted.allows_every_path()) {
            let costs = CostRelation::new(name, columns, Arc::clone(&costed.weighted));
            let figures =
                self.with_engine_and_times(Figures::of_costs(costs, options)?, &costed.built);
            let costed = Some(costed);
            return Ok(Figures { costed, ..figures });
        }
        let build = || pool.build(subproblem, &budget.with_max_nodes(options.max_nodes));
        let (built, blame) = self.blaming(pool, &budget, build);
        let built = built.map_err(|stop| {
            let reason = explain_with(&stop, budget.widest(), &columns, blame.as_deref());
            self.failure(&stop, &reason)
        })?;
        let relation = Relation::new(name, columns, Arc::clone(&built.mdd));
        Ok(self.with_engine_and_times(Figures::of(relation), &built))
    }

    fn with_engine_and_times(&self, figures: Figures, built: &Built) -> Figures {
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
        let written = written.map_err(|stop| self.fault(&stop, None, &[]))?;
        Ok(written + &multiplier_line(self.multiplier.as_ref()))
    }
}

fn columns_of(subproblem: &Subproblem, budget: &Budget) -> Result<Vec<Column>, Stop> {
    // This meter's work is not the build's.
    let mut meter = budget.with_work_limit(u64::MAX).meter();
    let mut columns = Vec::new();
    for column in &subproblem.columns {
        meter.tick(1 + column.label.labels.len())?;
        columns.push(column.label.clone().over(&column.universe));
    }
    Ok(columns)
}

/// A relation that has its diagram already keeps its order, unless another is asked for.
fn in_order(relation: &Relation, options: &Options) -> Result<Relation> {
    match &options.order {
        Order::Auto => Ok(relation.clone()),
        order => relation.reorder_with_first(first_columns(order), options),
    }
}

/// The line of DIMACS that states a multiplier.
pub(super) fn multiplier_line(multiplier: Option<&Exact>) -> String {
    let line = multiplier.map(|it| format!("c MUST MULTIPLY BY {} 0\n", exactly(&it.0)));
    line.unwrap_or_default()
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
