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

use std::collections::BTreeSet;
use std::fmt::Write;
use std::hash::{Hash, Hasher};

use super::Tabled;
use super::choose::{Encoding, Form};
use super::global::Global;
use super::library::{Library, Snippet};
use super::list::declare;
use super::total::total;
use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::front::call_group::CallGroup;
use crate::mdd::Mdd;
use crate::report::brief;

/// A total diagram with no more tuples than this is one table. A larger one is a chain of tables,
/// one for each level.
const SMALL_TOTAL: u32 = 2048;
/// The parameter of each predicate that is written here.
const COLUMNS: &str = "array[int] of var int: x";

/// The contexts from which a relation may be called.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Contexts {
    pub root: bool,
    pub reified: bool,
    pub output: bool,
}

/// What some calls need of the relation that they come to.
#[derive(Default)]
pub(super) struct Callers {
    pub contexts: Contexts,
    /// As in [`CallGroup::repeated`].
    repeated: BTreeSet<usize>,
}

impl Callers {
    pub fn add(&mut self, group: &CallGroup) {
        self.contexts.root |= group.has_root_call;
        self.contexts.reified |= group.has_reified_call;
        self.repeated.extend(&group.repeated);
    }
}

/// A diagram that is compared by its address. Equal problems share theirs.
#[derive(Clone, Copy)]
struct Shared<'a>(&'a Mdd);

impl PartialEq for Shared<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Shared<'_> {}

impl Hash for Shared<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// All that the text of a relation depends on. Groups that agree on it share that text.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Definition<'a> {
    mdd: Shared<'a>,
    form: Form,
    universes: Vec<Ranges>,
    /// For each column and then for the truth value, whether a copy of the variable has to stand in
    /// for it.
    copied: Vec<bool>,
    contexts: Contexts,
}

impl<'a> Definition<'a> {
    pub fn new(relation: &Tabled<'a>, callers: &Callers) -> Self {
        let columns = &relation.layout.columns;
        let truth = relation.group.domains.len();
        let variables = columns.iter().map(|column| column.variable).chain([truth]);
        // mddc's own decompositions are right whatever their variables are.
        let is_own = matches!(
            relation.form,
            Form::Mdd(Encoding::Elements | Encoding::Flow)
        );
        let copied = variables.map(|variable| !is_own && callers.repeated.contains(&variable));
        let universes = columns.iter().map(|column| column.universe.clone());
        Self {
            mdd: Shared(relation.mdd),
            form: relation.form,
            universes: universes.collect(),
            copied: copied.collect(),
            contexts: callers.contexts,
        }
    }

    /// Writes it under `name`. `predicate` is the user's name for it.
    pub fn write(&self, name: &str, predicate: &str, text: &mut String, library: &mut Library<'_>) {
        let mdd = self.mdd.0;
        // Without columns it is `true` or `false`, which the call says itself.
        if mdd.arity() == 0 {
            return;
        }
        let tuples = counted(brief(&mdd.count()), "tuple");
        let nodes = counted(mdd.nodes(), "node");
        _ = writeln!(text, "\n% {predicate}: {tuples}, {nodes}.");
        let domains = format!("{name}_domains");
        declare(text, "set of int", &domains, &self.universes);
        if self.contexts.output {
            // The guard sends fixed values to the body, so this only has to be there.
            _ = writeln!(text, "test {name}(array[int] of int: x) = false;");
        }
        if self.form == Form::Trivial {
            let product = self.product(library);
            _ = writeln!(text, "predicate {name}({COLUMNS}) = {product};");
            return;
        }
        if self.has_own_root_form() {
            self.write_root(name, text, library);
        } else {
            _ = writeln!(
                text,
                "predicate {name}({COLUMNS}) = {name}_total(x ++ [1]);"
            );
        }
        if self.contexts.reified {
            self.write_reified(name, text, library);
        }
    }

    /// A total diagram serves the calls at the root too. Only a table is much smaller without the
    /// tuples that fail.
    fn has_own_root_form(&self) -> bool {
        !self.contexts.reified || (self.contexts.root && self.form == Form::Table)
    }

    /// A relation that is the product of its columns' values, as a conjunction.
    fn product(&self, library: &mut Library<'_>) -> String {
        if self.mdd.0.is_empty() {
            return "false".into();
        }
        let mut tests = Vec::new();
        for (column, support) in self.mdd.0.supports().iter().enumerate() {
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

    fn write_root(&self, name: &str, text: &mut String, library: &mut Library<'_>) {
        let global = Global {
            name,
            mdd: self.mdd.0,
            form: self.form,
            universes: &self.universes,
            copied: &self.copied[..self.universes.len()],
        };
        global.write(text, library);
    }

    fn write_reified(&self, name: &str, text: &mut String, library: &mut Library<'_>) {
        let call = format!("{name}_total(x ++ [bool2int(holds)])");
        _ = writeln!(
            text,
            "predicate {name}_reif({COLUMNS}, var bool: holds) = {call};"
        );
        let total = total(self.mdd.0, &self.universes);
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
        global.write(text, library);
    }
}
