//! Gives the choice of a form what it has to know about this model and this solver.

use std::sync::OnceLock;

use tracing::info;

use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::emit::choose::{Choice, Chooser, Refusal, TakenNames};
use crate::front::predicate::Predicate;
use crate::front::{Front, Halt};
use crate::minizinc::solver::Natives;
use crate::options::Emit;
use crate::source::Source;
use crate::subproblem::Origin;

pub(super) struct Forms<'a> {
    front: &'a Front<'a>,
    taken: TakenNames,
    /// Whether the solver has a say in the forms.
    heeds_solver: bool,
    /// What is known without asking MiniZinc, if no form depends on more than that.
    known: OnceLock<Option<Natives>>,
    natives: OnceLock<Result<Natives>>,
}

impl<'a> Forms<'a> {
    pub fn new(front: &'a Front<'a>, predicates: &[Predicate]) -> Self {
        let options = front.options;
        let depends_on_solver = matches!(options.emit, Emit::Auto | Emit::Mdd);
        Self {
            front,
            taken: taken_names(front.source),
            heeds_solver: options.solver.is_some() || (depends_on_solver && !predicates.is_empty()),
            known: OnceLock::new(),
            natives: OnceLock::new(),
        }
    }

    /// What the solver has natively, as far as a form depends on it. The first call finds out, and
    /// the others wait for it.
    pub fn natives(&self) -> Result<&Natives> {
        match self.known.get_or_init(|| self.without_asking()) {
            Some(natives) => Ok(natives),
            None => self.ask(),
        }
    }

    /// A solver that is named but cannot be used is an error, even if no form depends on it.
    pub fn check_solver(&self) -> Result<()> {
        self.natives()?;
        if self.front.options.solver.is_some() && !self.front.has_used_solver() {
            self.ask()?;
        }
        Ok(())
    }

    fn without_asking(&self) -> Option<Natives> {
        let minizinc = self.front.minizinc;
        let budget = &self.front.options.budget();
        match self.front.options.emit {
            _ if !self.heeds_solver => Some(Natives::default()),
            Emit::Table => Some(Natives::default()),
            Emit::Mdd => minizinc
                .solver_lacks_diagrams(budget)
                .then(Natives::default),
            _ => minizinc.natives_as_written(budget),
        }
    }

    fn ask(&self) -> Result<&Natives> {
        let budget = self.front.options.budget();
        let natives = self
            .natives
            .get_or_init(|| self.front.minizinc.natives(&budget));
        natives.as_ref().map_err(Error::clone)
    }

    /// What `choose` makes of it, with a refusal as the pipeline needs it.
    pub fn choose(
        &self,
        origin: &Origin,
        choose: impl FnOnce(&Chooser<'_>) -> Result<Choice, Refusal>,
    ) -> Result<Choice, Halt> {
        let chooser = Chooser {
            options: self.front.options,
            natives: self.natives()?,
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
