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

use std::fmt::Write;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::choose::{Encoding, Form};
use super::global::Global;
use super::library::{Library, Snippet};
use super::list::declare;
use super::total::total;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::front::call_group::{CallGroup, Callers};
use crate::front::predicate::Predicate;
use crate::front::submodel::Layout;
use crate::mdd::Mdd;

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

/// A diagram that is compared by its address. Equal problems share theirs.
#[derive(Clone)]
struct Shared(Arc<Mdd>);

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Shared {}

impl Hash for Shared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// All that the text of a relation depends on. Groups that agree on it share that text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    mdd: Shared,
    form: Form,
    universes: Vec<Ranges>,
    /// For each column and then for the truth value, whether a copy of the variable has to stand in
    /// for it.
    copied: Vec<bool>,
    contexts: Contexts,
}

impl Definition {
    /// The definition of `mdd` for a group of `predicate`.
    pub fn new(
        predicate: &Predicate,
        group: &CallGroup,
        callers: &Callers,
        layout: &Layout,
        mdd: &Arc<Mdd>,
        form: Form,
    ) -> Self {
        let columns = &layout.columns;
        let truth = group.domains.len();
        let variables = columns.iter().map(|column| column.variable).chain([truth]);
        // mddc's own decompositions are right whatever their variables are.
        let is_own = matches!(form, Form::Mdd(Encoding::Elements | Encoding::Flow));
        let copied = variables.map(|variable| !is_own && callers.repeated.contains(&variable));
        let universes = columns.iter().map(|column| column.universe.clone());
        Self {
            mdd: Shared(Arc::clone(mdd)),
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

    pub(super) fn mdd(&self) -> &Mdd {
        &self.mdd.0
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
        let domains = format!("{name}_domains");
        declare(text, "set of int", &domains, &self.universes);
        if self.contexts.output {
            // The guard sends fixed values to the body, so this only has to be there.
            _ = writeln!(text, "test {name}(array[int] of int: x) = false;");
        }
        if self.form == Form::Trivial {
            let product = self.product(library);
            _ = writeln!(text, "predicate {name}({COLUMNS}) = {product};");
            return Ok(());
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
