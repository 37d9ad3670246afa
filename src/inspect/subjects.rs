//! Finds the relations that an input holds, without building them yet.

mod flatzinc;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Figures;
use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::base::threads::{deep, parallel};
use crate::engine::sat::dimacs;
use crate::flatzinc::Flat;
use crate::front::predicate::predicates;
use crate::front::probe::Bodies;
use crate::front::submodel::Submodel;
use crate::front::{self, Front};
use crate::options::{Input, Options};
use crate::pool::Pool;
use crate::problem::Problem;
use crate::relation::{Column, Relation};
use crate::source::decode;
use crate::source::token::line_of;
use crate::subproblem::{Origin, Subproblem};
use crate::tabling;

/// One relation, not yet built.
pub struct Subject {
    /// The predicate's name, or the file's.
    pub name: String,
    origin: Origin,
    content: Content,
    /// The name and the time of each stage so far.
    stages: Vec<(&'static str, Duration)>,
}

enum Content {
    Unbuilt(Box<Subproblem>),
    Saved(Relation),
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
            "json" => Self::of_saved(path, &decode::read(path, &mut warnings)?)?,
            _ => return Self::of_model(input, options),
        };
        Ok(Self {
            warnings,
            ..subjects
        })
    }

    fn single(subject: Subject) -> Self {
        Self {
            inputs: vec![subject.origin.file.clone()],
            all: vec![subject],
            warnings: Vec::new(),
        }
    }

    fn of_saved(path: &Path, text: &str) -> Result<Self> {
        let relation = Relation::from_json(text).map_err(|error| Error::in_file(path, error))?;
        let origin = Origin {
            name: relation.name.clone(),
            file: path.to_owned(),
            line: None,
        };
        Ok(Self::single(Subject::new(origin, Content::Saved(relation))))
    }

    pub(crate) fn of_flatzinc(path: &Path, text: &str, options: &Options) -> Result<Self> {
        let start = Instant::now();
        let flat = Flat::read(text)
            .map_err(|fault| Error::at(path, line_of(text, fault.at), fault.message))?;
        let stem = path.file_stem().unwrap_or_default();
        let origin = Origin {
            name: stem.to_string_lossy().into_owned(),
            file: path.to_owned(),
            line: None,
        };
        let content = match deep(|| flatzinc::subproblem(flat, origin.clone(), options)) {
            Ok(subproblem) => Content::Unbuilt(subproblem.into()),
            Err(stop) => Content::Missing(stop),
        };
        Ok(Self::single(Subject {
            stages: vec![("read", start.elapsed())],
            ..Subject::new(origin, content)
        }))
    }

    pub(crate) fn of_model(input: &Input, options: &Options) -> Result<Self> {
        front::with(input, options, Self::of_front)
    }

    /// Runs the pipeline up to the subproblems, since the user may want only some of them built.
    fn of_front(front: &Front<'_>) -> Result<Self> {
        let predicates = predicates(front.source, front.options)?;
        let tabling = tabling::run(
            front,
            &predicates,
            front.options,
            Bodies::Replaced,
            &|job| Ok(job.submodel),
        )?;
        let mut all = Vec::new();
        for (predicate, outcomes) in predicates.iter().zip(tabling.outcomes) {
            for outcome in outcomes {
                all.push(match outcome.result {
                    Ok(submodel) => Subject::of_submodel(submodel, tabling.probe_time),
                    Err(stop) => Subject::new(predicate.origin.clone(), Content::Missing(stop)),
                });
            }
        }
        Ok(Self {
            all,
            warnings: [&front.source.warnings[..], &tabling.warnings].concat(),
            inputs: front.source.paths(),
        })
    }

    /// Builds each relation.
    pub fn build(&self, options: &Options) -> Result<Vec<Result<Figures>>> {
        let pool = Pool::new(options)?;
        Ok(parallel(&self.all, |subject| {
            subject.build(&pool).map_err(|stop| subject.fault(&stop))
        }))
    }
}

impl Subject {
    fn new(origin: Origin, content: Content) -> Self {
        Self {
            name: origin.name.clone(),
            origin,
            content,
            stages: Vec::new(),
        }
    }

    fn of_submodel(submodel: Submodel, probe_time: Duration) -> Self {
        let origin = submodel.subproblem.origin.clone();
        Self {
            stages: vec![("probe", probe_time), ("submodel", submodel.layout.time)],
            ..Self::new(origin, Content::Unbuilt(submodel.subproblem.into()))
        }
    }

    fn fault(&self, stop: &Stop) -> Error {
        let message = format!("the relation of `{}` cannot be built: {stop}", self.name);
        self.origin.error(message).of_kind(stop.kind())
    }

    fn build(&self, pool: &Pool<'_>) -> Result<Figures, Stop> {
        let subproblem = match &self.content {
            Content::Unbuilt(subproblem) => subproblem,
            Content::Missing(stop) => return Err(stop.clone()),
            Content::Saved(relation) => {
                return Ok(Figures {
                    relation: relation.clone(),
                    engine: None,
                    stages: Vec::new(),
                });
            }
        };
        let options = pool.options;
        options.progress.enter(format!("building {}", self.name));
        let built = pool.build(subproblem, &options.budget())?;
        let mut stages = self.stages.clone();
        stages.push(("build", built.time));
        Ok(Figures {
            relation: Relation {
                name: self.name.clone(),
                columns: subproblem.labels(),
                mdd: built.mdd,
            },
            engine: Some(built.engine),
            stages,
        })
    }

    /// Its CNF in the DIMACS format. This does not build the relation.
    pub fn dimacs(&self, options: &Options) -> Result<String> {
        let budget = options.budget();
        let written = deep(|| match &self.content {
            Content::Unbuilt(subproblem) => dimacs::write(
                subproblem.problem.clone(),
                &legends(&subproblem.labels()),
                &budget,
            ),
            Content::Saved(Relation { columns, mdd, .. }) => dimacs::write(
                Problem::from_mdd(mdd, mdd.order()),
                &legends(columns),
                &budget,
            ),
            Content::Missing(stop) => Err(stop.clone()),
        });
        written.map_err(|stop| self.fault(&stop))
    }
}

fn legends(columns: &[Column]) -> Vec<dimacs::Legend<'_>> {
    let legends = columns.iter().map(|column| dimacs::Legend {
        name: &column.name,
        labels: &column.labels,
    });
    legends.collect()
}
