//! The predicates and the data that stand for one relation, however many calls it has.
//!
//! For a relation called `NAME` they are:
//!
//! | name | what it is |
//! |---|---|
//! | `NAME_domains` | each column's universe, which a call is tested against |
//! | `NAME` | the relation |
//! | `NAME_reif` | what MiniZinc calls in its place, if a call is reified |
//! | `NAME_total` | the [`total`] diagram, which `NAME_reif` posts |
//!
//! A relation with [`Outputs`] is a function `NAME`, which posts the predicate `NAME_holds`.

use std::fmt::Write;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::choose::{CostForm, Encoding, Form};
use super::costs;
use super::function::Outputs;
use super::global::Global;
use super::library::{Library, Snippet};
use super::list::declare;
use super::total::total;
use super::totals;
use crate::annotated::extract::call_group::{CallGroup, Callers};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::submodel::Layout;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::windows::Windows;
use crate::diagram::mdd::{Mdd, Weighted};

/// A total diagram with no more tuples than this is one table. A larger one is a chain of tables,
/// one for each level.
const SMALL_TOTAL: u32 = 2048;
/// The parameter of each predicate that is written here.
const COLUMNS: &str = "array[int] of var int: x";

/// The contexts from which a relation may be called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Contexts {
    root: bool,
    reified: bool,
    output: bool,
}

/// A diagram. It is compared by its address, as equal problems share theirs.
#[derive(Clone)]
pub(crate) enum Relation {
    Plain(Arc<Mdd>),
    Weighted {
        weighted: Arc<Weighted>,
        /// The costs that a call may have.
        allowed: Ranges,
    },
}

impl Relation {
    pub fn plain(mdd: &Arc<Mdd>) -> Self {
        Self::Plain(Arc::clone(mdd))
    }

    fn identity(&self) -> (*const Mdd, Option<(&[usize], &Ranges)>) {
        match self {
            Self::Plain(mdd) => (Arc::as_ptr(mdd), None),
            Self::Weighted { weighted, allowed } => {
                let steps = Arc::as_ptr(weighted.steps());
                (steps, Some((weighted.order(), allowed)))
            }
        }
    }
}

impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Relation {}

impl Hash for Relation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// All that the text of a relation depends on. Groups that agree on it share that text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub(super) relation: Relation,
    /// If it is written as a function.
    pub(super) outputs: Option<Outputs>,
    form: Form,
    /// What [`Form::Totals`] is written from.
    windows: Option<Arc<Windows>>,
    universes: Vec<Ranges>,
    /// For each column and then for the truth value, whether a copy of the variable has to stand in
    /// for it.
    copied: Vec<bool>,
    contexts: Contexts,
}

impl Definition {
    /// The definition of `relation` for a group of `predicate`.
    pub fn new(
        predicate: &Predicate,
        group: &CallGroup,
        callers: &Callers,
        layout: &Layout,
        relation: Relation,
        form: Form,
    ) -> Self {
        let columns = &layout.columns;
        let truth = group.domains.len();
        let variables = columns.iter().map(|column| column.variable).chain([truth]);
        // mddc's own decompositions are right whatever their variables are.
        let is_own = matches!(
            form,
            Form::Element
                | Form::Mdd(Encoding::Elements | Encoding::Flow)
                | Form::Cost(CostForm::Elements | CostForm::Flow)
        );
        let copied = variables.map(|variable| !is_own && callers.repeated.contains(&variable));
        let universes = columns.iter().map(|column| column.universe.clone());
        Self {
            relation,
            outputs: None,
            windows: None,
            form,
            universes: universes.collect(),
            copied: copied.collect(),
            contexts: Contexts {
                root: callers.has_root_call,
                reified: callers.has_reified_call,
                output: predicate.is_used_by_output,
            },
        }
    }

    /// The same as a function. `universes` has the values of each column of its diagram.
    pub fn giving(self, outputs: Outputs, universes: Vec<Ranges>) -> Self {
        Self {
            outputs: Some(outputs),
            universes,
            ..self
        }
    }

    /// The same with what [`Form::Totals`] needs.
    pub fn over(self, windows: Option<Arc<Windows>>) -> Self {
        let windows = windows.filter(|_| self.form == Form::Totals);
        Self { windows, ..self }
    }

    /// Its diagram, or the steps of one with costs.
    pub(super) fn mdd(&self) -> &Mdd {
        match &self.relation {
            Relation::Plain(mdd) => mdd,
            Relation::Weighted { weighted, .. } => weighted.steps(),
        }
    }

    pub(super) fn write(
        &self,
        name: &str,
        text: &mut String,
        library: &mut Library<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        // Without columns it is `true` or `false`, which the call says itself.
        if self.mdd().arity() == 0 {
            return Ok(());
        }
        if let Some(outputs) = &self.outputs {
            outputs.write(name, &self.universes, self.contexts.output, text);
            self.write_narrowing(name, outputs, text, library);
            return self.write_root(&format!("{name}_holds"), text, library, meter);
        }
        let domains = format!("{name}_domains");
        declare(text, "set of int", &domains, &self.universes);
        if self.contexts.output {
            // The guard sends fixed values to the body, so this only has to be there.
            _ = writeln!(text, "test {name}(array[int] of int: x) = false;");
        }
        if self.form == Form::Trivial {
            return self.write_root(name, text, library, meter);
        }
        if self.has_own_root_form() {
            self.write_root(name, text, library, meter)?;
        } else {
            _ = writeln!(
                text,
                "predicate {name}({COLUMNS}) = {name}_total(x ++ [1]);"
            );
        }
        if self.contexts.reified {
            self.write_reified(name, text, library, meter)?;
        }
        Ok(())
    }

    /// `NAME_possible`, which narrows the inputs of a partial function. Its body would narrow them
    /// too, and the guards of later calls count on that.
    fn write_narrowing(
        &self,
        name: &str,
        outputs: &Outputs,
        text: &mut String,
        library: &mut Library<'_>,
    ) {
        if !outputs.is_total {
            let tests = match self.relation {
                Relation::Plain(_) => self.product(library),
                Relation::Weighted { .. } => "true".into(),
            };
            _ = writeln!(text, "predicate {name}_possible({COLUMNS}) = {tests};");
        }
    }

    /// A total diagram serves the calls at the root too. Only a table is much smaller without the
    /// tuples that fail.
    fn has_own_root_form(&self) -> bool {
        !self.contexts.reified || (self.contexts.root && self.form == Form::Table)
    }

    /// A relation that is the product of its columns' values, as a conjunction.
    fn product(&self, library: &mut Library<'_>) -> String {
        if self.mdd().is_empty() {
            return "false".into();
        }
        let mut tests = Vec::new();
        for (column, support) in self.mdd().supports().iter().enumerate() {
            if *support != self.universes[column] {
                let member = library.name(Snippet::Member, "in");
                tests.push(format!("{member}(x[{}], {support})", column + 1));
            }
        }
        if tests.is_empty() {
            "true".into()
        } else {
            tests.join(" /\\\n  ")
        }
    }

    fn write_root(
        &self,
        name: &str,
        text: &mut String,
        library: &mut Library<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.form == Form::Trivial {
            let product = self.product(library);
            _ = writeln!(text, "predicate {name}({COLUMNS}) = {product};");
            return Ok(());
        }
        if let Some(windows) = &self.windows {
            let totals = totals::write(windows, name, text, library, meter)?;
            let product = self.product(library);
            _ = writeln!(
                text,
                "predicate {name}({COLUMNS}) = {product} /\\\n  {totals};"
            );
            return Ok(());
        }
        if let (Relation::Weighted { weighted, .. }, Form::Cost(form)) = (&self.relation, self.form)
        {
            let writer = costs::Writer {
                name,
                weighted,
                form,
                copied: &self.copied,
            };
            return writer.write(text, library, meter);
        }
        let global = Global {
            name,
            mdd: self.mdd(),
            form: self.form,
            universes: &self.universes,
            copied: &self.copied[..self.universes.len()],
        };
        global.write(text, library, meter)
    }

    fn write_reified(
        &self,
        name: &str,
        text: &mut String,
        library: &mut Library<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let call = format!("{name}_total(x ++ [bool2int(holds)])");
        _ = writeln!(
            text,
            "predicate {name}_reif({COLUMNS}, var bool: holds) = {call};"
        );
        let total = total(self.mdd(), &self.universes);
        let form = match self.form {
            Form::Table if total.count() > SMALL_TOTAL.into() => Form::Mdd(Encoding::Tables),
            form => form,
        };
        let mut universes = self.universes.clone();
        universes.push(Ranges::range(0, 1));
        let global = Global {
            name: &format!("{name}_total"),
            mdd: &total,
            form,
            universes: &universes,
            copied: &self.copied,
        };
        global.write(text, library, meter)
    }
}
