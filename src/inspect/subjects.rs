//! Finds the relations that an input holds, without building them yet.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Figures;
use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::base::ranges::Ranges;
use crate::base::threads::{deep, parallel};
use crate::flatzinc::{Constraint, Expr, Flat, Sort, lower};
use crate::front::call_group::CallGroup;
use crate::front::columns::variables;
use crate::front::predicate::{Predicate, predicates};
use crate::front::probe::Bodies;
use crate::front::submodel::Submodel;
use crate::front::{self, Front, shape};
use crate::options::{Input, Options};
use crate::problem::Problem;
use crate::relation::{Column, Relation};
use crate::source::decode;
use crate::source::token::line_of;
use crate::tabling::Pool;

/// One relation, not yet built.
pub struct Subject {
    /// The predicate's name, or the file's.
    pub name: String,
    /// Its file, and its line if it has one.
    place: String,
    content: Result<Content, Stop>,
    /// The time of each stage so far.
    stages: Vec<(&'static str, Duration)>,
}

enum Content {
    Problem(Box<Problem>, Vec<Column>),
    Saved(Relation),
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
}

impl Subjects {
    /// Takes a FlatZinc file, a saved relation, or a model with its data.
    pub fn of(input: &Input, options: &Options) -> Result<Self> {
        let [path] = &input.files[..] else {
            return Self::of_model(input, options);
        };
        let mut warnings = Vec::new();
        let subjects = match extension(path).as_str() {
            "fzn" => Self::of_flatzinc(path, &decode::read(path, &mut warnings)?, options)?,
            "json" => {
                let relation = Relation::from_json(&decode::read(path, &mut warnings)?)
                    .map_err(|error| Error::in_file(path, error))?;
                Self::single(
                    path,
                    relation.name.clone(),
                    Ok(Content::Saved(relation)),
                    Vec::new(),
                )
            }
            _ => return Self::of_model(input, options),
        };
        Ok(Self {
            warnings,
            ..subjects
        })
    }

    fn single(
        path: &Path,
        name: String,
        content: Result<Content, Stop>,
        stages: Vec<(&'static str, Duration)>,
    ) -> Self {
        let all = vec![Subject {
            name,
            place: path.display().to_string(),
            content,
            stages,
        }];
        Self {
            all,
            warnings: Vec::new(),
            inputs: vec![path.to_owned()],
        }
    }

    pub(crate) fn of_flatzinc(path: &Path, text: &str, options: &Options) -> Result<Self> {
        let start = Instant::now();
        let flat = Flat::read(text)
            .map_err(|fault| Error::at(path, line_of(text, fault.at), fault.message))?;
        let content = deep(|| flatzinc_problem(flat, options));
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(Self::single(
            path,
            name,
            content,
            vec![("read", start.elapsed())],
        ))
    }

    pub(crate) fn of_model(input: &Input, options: &Options) -> Result<Self> {
        front::with(input, options, |front| {
            let (source, predicates, start) = (
                front.source,
                predicates(front.source, options)?,
                Instant::now(),
            );
            let probed = front.probe(
                &predicates
                    .iter()
                    .filter(|predicate| predicate.obstacle.is_none())
                    .collect::<Vec<_>>(),
                Bodies::Replaced,
            )?;
            let (probe_time, mut probed) = (start.elapsed(), probed.groups.into_iter());
            let jobs = predicates.iter().filter_map(|predicate| {
                Some((
                    predicate,
                    predicate
                        .obstacle
                        .clone()
                        .map(Err)
                        .or_else(|| probed.next())?,
                ))
            });
            let all = parallel(jobs, |(predicate, groups)| {
                of_predicate(front, predicate, groups, probe_time)
            })
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
            Ok(Self {
                all: all.into_iter().flatten().collect(),
                warnings: source.warnings.clone(),
                inputs: source.paths(),
            })
        })
    }

    /// Builds each relation.
    pub fn build(&self, options: &Options) -> Result<Vec<Result<Figures>>> {
        let pool = Pool::new(options)?;
        Ok(parallel(&self.all, |subject| subject.build(&pool)))
    }
}

impl Subject {
    fn fault(&self, stop: &Stop) -> Error {
        Error::new(format!(
            "{}: the relation of `{}` cannot be built: {stop}",
            self.place, self.name
        ))
        .of_kind(stop.kind())
    }

    fn build(&self, pool: &Pool<'_>) -> Result<Figures> {
        match self.content.as_ref().map_err(|stop| self.fault(stop))? {
            Content::Saved(relation) => Ok(Figures {
                relation: relation.clone(),
                engine: None,
                stages: Vec::new(),
            }),
            Content::Problem(problem, columns) => {
                pool.options
                    .progress
                    .enter(format!("building {}", self.name));
                let built = pool
                    .build(problem, &pool.options.budget())
                    .map_err(|stop| self.fault(&stop))?;
                let relation = Relation {
                    name: self.name.clone(),
                    columns: columns.clone(),
                    mdd: built.mdd,
                };
                Ok(Figures {
                    relation,
                    engine: Some(built.engine),
                    stages: [&self.stages[..], &[("build", built.time)]].concat(),
                })
            }
        }
    }

    /// Its CNF in the DIMACS format. This does not build the relation.
    pub fn dimacs(&self, options: &Options) -> Result<String> {
        let write = || {
            let (problem, columns) = match self.content.as_ref().map_err(Stop::clone)? {
                Content::Problem(problem, columns) => (Problem::clone(problem), columns),
                Content::Saved(Relation { columns, mdd, .. }) => {
                    (Problem::from_mdd(mdd, mdd.order()), columns)
                }
            };
            crate::engine::sat::dimacs::write(problem, columns, &options.budget())
        };
        deep(write).map_err(|stop| self.fault(&stop))
    }
}

fn of_predicate(
    front: &Front<'_>,
    predicate: &Predicate,
    groups: Result<Vec<CallGroup>, Stop>,
    probe_time: Duration,
) -> Result<Vec<Subject>> {
    let source = front.source;
    let subject = |content, stages| {
        let place = format!(
            "{}:{}",
            source.file(predicate.item).path.display(),
            source.line(predicate.item)
        );
        Subject {
            name: source.name(predicate.item).to_owned(),
            place,
            content,
            stages,
        }
    };
    let groups = match groups {
        Ok(groups) => groups,
        Err(stop) => return Ok(vec![subject(Err(stop), Vec::new())]),
    };
    let submodels = front.submodels(predicate, &groups, &front.options.budget())?;
    let each = |(group, submodel): (CallGroup, Result<Submodel, Stop>)| {
        let stages = vec![
            ("probe", probe_time),
            (
                "submodel",
                submodel.as_ref().map_or(Duration::ZERO, |s| s.layout.time),
            ),
        ];
        subject(
            submodel
                .and_then(|submodel| model_problem(&group, predicate, submodel, &source.prefix)),
            stages,
        )
    };
    Ok(submodels.into_iter().map(each).collect())
}

fn model_problem(
    group: &CallGroup,
    predicate: &Predicate,
    Submodel { problem, layout }: Submodel,
    prefix: &str,
) -> Result<Content, Stop> {
    let variables = variables(group, predicate, prefix)?;
    let named = |column: &front::columns::CallColumn| {
        let variable = &variables[column.variable];
        let names = layout
            .names
            .iter()
            .find(|names| names.0 == column.variable)
            .map_or(&[][..], |names| &names.1);
        let labels = variable
            .domain
            .values()
            .zip(names.iter().cloned())
            .filter(|(value, name)| *name != value.to_string());
        let plain = Column {
            name: variable.part.name.clone(),
            labels: labels.collect(),
        };
        let mut named = match (column.member, variable.sort) {
            (Some(member), _) => {
                Column::boolean(format!("{} in {}", plain.show(member), plain.name))
            }
            (_, shape::Sort::Bool | shape::Sort::OptBool) => Column::boolean(plain.name),
            _ => plain,
        };
        named
            .labels
            .extend(variable.absent().map(|absent| (absent, "<>".to_owned())));
        named
    };
    Ok(Content::Problem(
        problem.into(),
        layout.columns.iter().map(named).collect(),
    ))
}

/// The problem whose columns are the output variables. A set gives a column for each possible member.
fn flatzinc_problem(mut flat: Flat, options: &Options) -> Result<Content, Stop> {
    let (mut columns, mut names) = (Vec::new(), Vec::new());
    for output in std::mem::take(&mut flat.outputs) {
        let members = match (&output.value, output.sort) {
            (_, Sort::Float) => return Err(lower::float()),
            (Expr::Set(set), Sort::Set) => Ranges::clone(set),
            (Expr::Var(var), Sort::Set) => flat.vars[*var].domain.clone(),
            (value, sort) => {
                columns.push(lower::Binding {
                    value: value.clone(),
                    universe: Ranges::all(),
                });
                names.push(if sort == Sort::Bool {
                    Column::boolean(output.name)
                } else {
                    Column {
                        name: output.name,
                        labels: [].into(),
                    }
                });
                continue;
            }
        };
        for member in lower::listable(&members)? {
            let truth = Expr::Var(flat.vars.next_idx());
            flat.vars.push(crate::flatzinc::Variable {
                sort: Sort::Bool,
                domain: Ranges::range(0, 1),
            });
            let args = vec![Expr::Int(member), output.value.clone(), truth.clone()];
            flat.constraints.push(Constraint {
                name: "set_in_reif".into(),
                args,
                defines: None,
            });
            columns.push(lower::Binding {
                value: truth,
                universe: Ranges::all(),
            });
            names.push(Column::boolean(format!("{member} in {}", output.name)));
        }
    }
    let problem = lower::lower(
        &flat,
        &flat.constraints.iter().collect::<Vec<_>>(),
        &columns,
        &mut options.budget().meter(),
    )?;
    Ok(Content::Problem(problem.into(), names))
}
