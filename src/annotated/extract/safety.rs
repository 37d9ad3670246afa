//! Decides from the text whether a submodel means what the body means in the user's model.
//!
//! A submodel has other domains, another context and other types than a call, and its run of
//! MiniZinc draws other random numbers. So a body is tabled only if each thing that it uses is
//! known not to mind, or is known to be safe under [`Conditions`] that the later stages see to.
//!
//! | module | what a body can depend on |
//! |---|---|
//! | [`callees`] | the functions that it calls |
//! | [`bounds`] | its variables' domains, through `lb`, `ub`, `dom` and their like |
//! | [`dispatch`] | which of several definitions MiniZinc picks |
//! | [`types`] | its caller's enums and index sets |
//! | [`effects`] | what it leaves behind besides its constraints |
//! | [`inherited`] | all that, through the definitions of parameters and variables |
//! | [`watchers`] | the other way round: constraints that depend on what the body narrows |

mod bounds;
mod callees;
mod dispatch;
mod effects;
mod inherited;
mod syntax;
mod types;
mod watchers;

use super::predicate::Operand;
use crate::base::budget::Stop;
use crate::minizinc::source::{ItemId, Source};
use syntax::Syntax;

/// How closely a call has to resemble the submodel. Each asks more than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// Its domains may be narrower.
    #[default]
    Within,
    /// Each distinct call needs a relation of its own.
    PerCall,
    /// Moreover, the body can see the domains of its arguments.
    ArgumentDomains,
    /// It can see those that the top-level variables have at the time of the call, too.
    OperandDomains,
}

/// What has to hold for a relation to take the place of a body.
#[derive(Clone, Default)]
pub(crate) struct Conditions {
    pub fit: Fit,
    /// Whether a call with narrower domains than the submodel's has to use the body.
    pub needs_equal_domains: bool,
    /// Whether the body computes with bounds, and so means something else on fixed values.
    pub uses_bounds_as_values: bool,
    /// Why a reified call cannot be tabled, if it cannot.
    pub root_only: Option<Stop>,
    /// Why only a relation that narrows no domain can be tabled, if that is so.
    pub no_narrowing: Option<Stop>,
}

/// A predicate with all that its body leads to.
pub(super) struct Scope<'a> {
    source: &'a Source,
    predicate: Syntax<'a>,
    /// The functions that it can call, without itself.
    helpers: Vec<Syntax<'a>>,
    arguments: &'a [Operand],
    reads: &'a [Operand],
}

impl<'a> Scope<'a> {
    pub fn new(
        source: &'a Source,
        predicate: ItemId,
        helpers: &[ItemId],
        arguments: &'a [Operand],
        reads: &'a [Operand],
    ) -> Self {
        let others = helpers.iter().filter(|&&helper| helper != predicate);
        Self {
            source,
            predicate: Syntax::new(source, predicate),
            helpers: others.map(|&helper| Syntax::new(source, helper)).collect(),
            arguments,
            reads,
        }
    }

    /// The conditions under which it can be tabled, or why it cannot be.
    pub fn assess(&self) -> Result<Conditions, Stop> {
        self.check_signature()?;
        callees::check(self)?;
        effects::check(self)?;
        types::check(self)?;
        inherited::check(self)?;
        let mut conditions = Conditions::default();
        bounds::restrict(self, &mut conditions)?;
        dispatch::restrict(self, &mut conditions);
        watchers::restrict(self, &mut conditions);
        Ok(conditions)
    }

    fn check_signature(&self) -> Result<(), Stop> {
        let function = self.source.function(self.predicate.item);
        let with_body = function.filter(|function| function.body.is_some());
        if !with_body.is_some_and(|function| function.is_predicate || function.result.is_some()) {
            return Err(Stop::unsupported(
                "only a predicate or a function with a body can be tabled; move the annotation \
                 to one",
            ));
        }
        if function.is_some_and(|function| function.captures_annotations) {
            return Err(Stop::unsupported(
                "it sees the annotations of each call; pass them as an `ann` argument instead",
            ));
        }
        match self.operands().find(|each| each.declared.has_unknown()) {
            Some(Operand { name, .. }) => Err(Stop::unsupported(format!(
                "the type of `{name}` cannot be told from the text; write it out"
            ))),
            None => Ok(()),
        }
    }

    fn operands(&self) -> impl Iterator<Item = &'a Operand> {
        self.arguments.iter().chain(self.reads)
    }

    /// The predicate, and then its helpers.
    fn functions(&self) -> impl Iterator<Item = Syntax<'a>> {
        std::iter::once(self.predicate).chain(self.helpers.iter().copied())
    }

    /// What a message calls one of the functions.
    fn subject(&self, function: Syntax<'_>) -> String {
        if function.item == self.predicate.item {
            "it".into()
        } else {
            format!("its helper `{}`", function.name())
        }
    }
}

impl Conditions {
    fn require(&mut self, fit: Fit) {
        self.fit = self.fit.max(fit);
    }

    fn require_equal_domains(&mut self) {
        self.require(Fit::ArgumentDomains);
        self.needs_equal_domains = true;
    }

    /// Whether a group with a reified call can be tabled.
    pub fn allow_reified_calls(&self) -> bool {
        self.root_only.is_none() && self.no_narrowing.is_none()
    }

    /// The first reason that is given is the one that the user sees.
    fn forbid_narrowing(&mut self, reason: String) {
        self.require_equal_domains();
        self.no_narrowing.get_or_insert(Stop::Unsupported(reason));
    }
}
