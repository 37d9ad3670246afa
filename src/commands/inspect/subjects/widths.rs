//! Says which rules make a relation's diagram wide: when asked, and when a limit ends its build.

use std::sync::mpsc;

use serde_json::{Value, json};

use super::{Content, Subject, Subjects};
use crate::annotated::extract::{self, Extractor};
use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::base::options::{Input, Options};
use crate::base::threads::{deep, join, spawn};
use crate::build::parts::{Survey, survey};
use crate::build::pool::{Built, Pool};

/// What finds the subjects of a model.
pub(super) type Finder = fn(&Extractor<'_>) -> Result<Subjects>;

/// The means to find a subject again, with the places of its constraints.
#[derive(Clone)]
pub(super) struct Trail {
    pub model: Input,
    pub finder: Finder,
    /// Its place among the model's subjects.
    pub position: usize,
}

/// What each family of a relation's rules adds to the width of its diagram.
pub struct RuleWidths {
    title: String,
    survey: Survey,
}

impl RuleWidths {
    /// A heading, and a line for each family.
    pub fn to_text(&self) -> String {
        let lines = self.survey.sentences().into_iter();
        let lines = String::from_iter(lines.map(|line| format!("   {line}\n")));
        format!("{}\n{lines}", self.title)
    }

    /// An entry of `inspect --rules --json`.
    pub fn to_json(&self) -> Value {
        json!({"relation": self.title, "rules": self.survey.to_json()})
    }
}

impl Subject {
    /// Measures its rules. This does not build the relation.
    pub fn rule_widths(&self, options: &Options) -> Result<RuleWidths> {
        options.progress.enter(format!("measuring {}", self.name));
        let pool = Pool::new(options)?;
        let survey = deep(|| self.survey(&pool, &options.budget()));
        Ok(RuleWidths {
            title: self.title(),
            survey: survey.map_err(|stop| self.fault(&stop, None, &[]))?,
        })
    }

    /// Does `build`. If a limit ends that, it also says which rules are to blame. A limit on time
    /// leaves none for that, so they are measured beside a build that has taken half of its time.
    pub(super) fn blaming(
        &self,
        pool: &Pool<'_>,
        budget: &Budget,
        build: impl FnOnce() -> Result<Built, Stop>,
    ) -> (Result<Built, Stop>, Option<String>) {
        if self.trail.is_none() {
            return (build(), None);
        }
        let aside = &budget.cancellable();
        let (building, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let blame = spawn(scope, move || {
                _ = ended.recv_timeout(aside.time_left() / 2);
                aside.check_clock().ok()?;
                self.survey(pool, aside).ok()?.blame()
            });
            let built = build();
            if !built.as_ref().is_err_and(|stop| stop.setting().is_some()) {
                aside.cancel();
            }
            drop(building);
            (built, join(blame))
        })
    }

    fn survey(&self, pool: &Pool<'_>, budget: &Budget) -> Result<Survey, Stop> {
        let traced = self.traced(pool.options, budget);
        match &traced.as_ref().unwrap_or(self).content {
            Content::Unbuilt(subproblem) => survey(subproblem, pool, budget),
            Content::Missing(stop) => Err(stop.clone()),
            Content::Ready(_) | Content::Costs(_) => Err(Stop::unsupported(
                "it has tuples and no rules; give --rules a model that has solutions",
            )),
        }
    }

    /// The same subject with the places of its constraints, if it is a model's and can be had again.
    fn traced(&self, options: &Options, budget: &Budget) -> Option<Self> {
        let trail = self.trail.as_ref()?;
        let options = Options {
            time_limit: budget.time_left(),
            host: budget.as_host(),
            progress: Default::default(),
            ..options.clone()
        };
        let found = extract::with(&trail.model, &options, |it| (trail.finder)(&it.tracing()));
        let subject = found.ok()?.all.into_iter().nth(trail.position)?;
        matches!(subject.content, Content::Unbuilt(_)).then_some(subject)
    }
}

impl Subjects {
    /// The subjects that `finder` finds in `model`, each with its trail.
    pub(super) fn of_model(model: &Input, options: &Options, finder: Finder) -> Result<Self> {
        let mut subjects = extract::with(model, options, finder)?;
        for (position, subject) in subjects.all.iter_mut().enumerate() {
            subject.trail = Some(Trail {
                model: model.clone(),
                finder,
                position,
            });
        }
        Ok(subjects)
    }
}
