//! Gives the choice of a form what it has to know about this model and this solver.

use std::sync::OnceLock;

use tracing::info;

use crate::annotated::emit::choose::{Choice, Chooser, Refusal, TakenNames};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::{Extractor, Halt};
use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::base::options::Emit;
use crate::build::subproblem::Origin;
use crate::minizinc::source::Source;
use crate::minizinc::target::Target;

pub(super) struct Forms<'a> {
    extractor: &'a Extractor<'a>,
    taken: TakenNames,
    /// Whether any form depends on what the solver has natively.
    heeds_solver: bool,
    /// What stands in for the solver if no form does.
    no_target: Target,
    target: OnceLock<Result<Target>>,
}

impl<'a> Forms<'a> {
    pub fn new(extractor: &'a Extractor<'a>, predicates: &[Predicate]) -> Self {
        let options = extractor.options;
        let heeds_solver = match options.emit {
            Emit::Table => false,
            Emit::Auto | Emit::Mdd if !predicates.is_empty() => true,
            _ => options.solver.is_some(),
        };
        Self {
            extractor,
            taken: taken_names(extractor.source),
            heeds_solver,
            no_target: Target::default(),
            target: OnceLock::new(),
        }
    }

    /// What the solver has natively, as far as a form depends on it. The first call finds out, and
    /// the others wait for it.
    pub fn target(&self) -> Result<&Target> {
        if self.heeds_solver {
            self.ask()
        } else {
            Ok(&self.no_target)
        }
    }

    /// A solver that is named but cannot be used is an error, even if no form depends on it.
    pub fn check_solver(&self) -> Result<()> {
        self.target()?;
        if self.extractor.options.solver.is_some() && !self.extractor.has_used_solver() {
            self.ask()?;
        }
        Ok(())
    }

    fn ask(&self) -> Result<&Target> {
        let Extractor {
            minizinc, options, ..
        } = self.extractor;
        let target = self
            .target
            .get_or_init(|| Target::for_model(minizinc, options));
        target.as_ref().map_err(Error::clone)
    }

    /// Has `choose` pick a form. An unwise form keeps the body, and an impossible one is an error.
    pub fn choose(
        &self,
        origin: &Origin,
        choose: impl FnOnce(&Chooser<'_>) -> Result<Choice, Refusal>,
    ) -> Result<Choice, Halt> {
        let chooser = Chooser {
            options: self.extractor.options,
            target: self.target()?,
            taken: &self.taken,
        };
        match choose(&chooser) {
            Ok(choice) => {
                info!(
                    "`{}`: the form is {} ({})",
                    origin.name,
                    choice.form.name(),
                    choice.why
                );
                Ok(choice)
            }
            Err(Refusal::Unwise(cause)) => Err(Halt::Keep(Stop::Unsupported(cause))),
            Err(Refusal::Impossible(cause, kind)) => {
                let error = origin.error(format!("`{}` cannot be written: {cause}", origin.name));
                Err(Halt::Fail(error.of_kind(kind)))
            }
        }
    }
}

fn taken_names(source: &Source) -> TakenNames {
    let mut globals = vec!["table", "regular", "mdd", "cost_regular", "cost_mdd"];
    globals.retain(|name| {
        let mut items = source.named(name).iter();
        items.any(|&item| source.function(item).is_some())
    });
    let mentions_mdd = source
        .files
        .iter()
        .any(|file| file.names(0..file.tokens.len()).any(|name| name == "mdd"));
    TakenNames {
        globals,
        mdd_annotation: source.includes("chuffed.mzn") || mentions_mdd,
    }
}
