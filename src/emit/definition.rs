//! The predicate and the data that stand for one relation, however many calls it has.
//!
//! A reified call gets a total diagram: every tuple of the domains leads on to one more column, its truth value. That
//! adds one node to each level, and never lists the tuples that fail.

use std::fmt::Write;
use std::hash::{Hash, Hasher};

use super::Tabled;
use super::choose::{Encoding, Form};
use super::diagram::{total, write_layout, write_transitions};
use super::list::{declare, declare_rows, list};
use super::symbols::{Alphabet, Mapping, symbolise};
use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::front::call_group::CallGroup;
use crate::mdd::Mdd;
use crate::report::brief;
use crate::source::Source;

/// A total diagram with no more tuples than this is one table. A larger one is a chain of tables, one for each level.
const SMALL_TOTAL: u32 = 2048;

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
    pub form: Form,
    universes: Vec<Ranges>,
    /// For each column and then for the truth value, whether a copy of the variable has to stand in for it.
    copied: Vec<bool>,
    has_root_call: bool,
    has_reified_call: bool,
    serves_output: bool,
}

impl<'a> Definition<'a> {
    /// `context` tells how the relation is called.
    pub fn new(relation: &Tabled<'a>, context: &CallGroup, serves_output: bool) -> Self {
        let columns = &relation.layout.columns;
        let variables = columns
            .iter()
            .map(|column| column.variable)
            .chain([relation.group.domains.len()]);
        // mddc's own decompositions are right whatever their variables are.
        let minds = !matches!(
            relation.form,
            Form::Mdd(Encoding::Elements | Encoding::Flow)
        );
        Self {
            mdd: Shared(relation.mdd),
            form: relation.form,
            universes: columns
                .iter()
                .map(|column| column.universe.clone())
                .collect(),
            copied: variables
                .map(|variable| minds && context.repeated.contains(&variable))
                .collect(),
            has_root_call: context.has_root_call,
            has_reified_call: context.has_reified_call,
            serves_output,
        }
    }

    pub fn write(&self, text: &mut String, source: &Source, name: &str, predicate: &str) {
        let (mdd, p) = (self.mdd.0, &source.prefix);
        if mdd.arity() == 0 {
            return;
        }
        _ = writeln!(
            text,
            "\n% {predicate}: {}, {}.",
            counted(brief(&mdd.count()), "tuple"),
            counted(mdd.nodes(), "node")
        );
        declare(
            text,
            "set of int",
            &format!("{name}_domains"),
            &self.universes,
        );
        if self.serves_output {
            _ = writeln!(text, "test {name}(array[int] of int: x) = false;");
        }
        let is_reified = self.has_reified_call && self.form != Form::Trivial;
        if self.form == Form::Trivial {
            _ = writeln!(
                text,
                "predicate {name}(array[int] of var int: x) = {};",
                self.product(p)
            );
        } else if !is_reified || (self.has_root_call && self.form == Form::Table) {
            self.encode(text, p, name, mdd, self.form, &self.universes);
        } else {
            _ = writeln!(
                text,
                "predicate {name}(array[int] of var int: x) = {name}_total(x ++ [1]);"
            );
        }
        if is_reified {
            _ = writeln!(
                text,
                "predicate {name}_reif(array[int] of var int: x, var bool: holds) = {name}_total(x ++ \
                 [bool2int(holds)]);"
            );
            let total = total(mdd, &self.universes);
            let form = if self.form == Form::Table && total.count() > SMALL_TOTAL.into() {
                Form::Mdd(Encoding::Tables)
            } else {
                self.form
            };
            self.encode(
                text,
                p,
                &format!("{name}_total"),
                &total,
                form,
                &[&self.universes[..], &[Ranges::range(0, 1)]].concat(),
            );
        }
    }

    /// A relation that is the product of its columns' values.
    fn product(&self, p: &str) -> String {
        let supports = self
            .mdd
            .0
            .supports()
            .into_iter()
            .zip(&self.universes)
            .zip(1..);
        let narrower = supports.filter(|((support, universe), _)| support != *universe);
        let tests = narrower.map(|((support, _), column)| format!("{p}in(x[{column}], {support})"));
        if self.mdd.0.is_empty() {
            "false".into()
        } else {
            tests
                .reduce(|all, test| all + " /\\\n  " + &test)
                .unwrap_or("true".into())
        }
    }

    /// Writes the predicate `name`, which posts `mdd` in `form`, and its data.
    fn encode(
        &self,
        text: &mut String,
        p: &str,
        name: &str,
        mdd: &Mdd,
        form: Form,
        universes: &[Ranges],
    ) {
        let alphabet = match form {
            Form::Regular(_) => Alphabet::Smallest,
            Form::Mdd(Encoding::Tables) => Alphabet::Steps,
            Form::Mdd(_) => Alphabet::Listable,
            Form::Table | Form::Trivial => Alphabet::Table,
        };
        let (symbolic, mappings) = symbolise(mdd, universes, alphabet);
        let mdd = symbolic.as_ref().unwrap_or(mdd);
        // A table lists its columns in argument order, whatever the order of the levels.
        let order: Vec<usize> = if form == Form::Table {
            (0..mdd.arity()).collect()
        } else {
            mdd.order().to_vec()
        };
        let mut distinct: Vec<&Mapping> = Vec::new();
        let mut number = |mapping| {
            distinct
                .iter()
                .position(|known| *known == mapping)
                .unwrap_or_else(|| {
                    distinct.push(mapping);
                    distinct.len() - 1
                })
        };
        let numbers: Vec<usize> = mappings.iter().map(&mut number).collect();
        let map = |column: usize, value: &str| {
            mappings[column].apply(value, &format!("{name}_symbols_{}", numbers[column] + 1), p)
        };
        let x = match (
            distinct.len() == 1 && !self.copied[..mdd.arity()].contains(&true),
            order.is_sorted(),
        ) {
            (true, true) if map(0, "v") == "v" => "x".to_owned(),
            (true, true) => format!("[{} | v in x]", map(0, "v")),
            (true, false) => format!(
                "[{} | i in {}]",
                map(0, "x[i]"),
                list(order.iter().map(|column| column + 1))
            ),
            (false, _) => {
                list(
                    order
                        .iter()
                        .map(|&column| match (column + 1, self.copied[column]) {
                            (i, true) => map(column, &format!("{p}copy(x[{i}], {i})")),
                            (i, false) => map(column, &format!("x[{i}]")),
                        }),
                )
            }
        };
        _ = write!(text, "predicate {name}(array[int] of var int: x) =\n  ");
        match form {
            Form::Regular(_) => {
                _ = writeln!(text, "{p}regular({x}, {name}_next);");
                write_transitions(text, &format!("{name}_next"), mdd);
            }
            Form::Mdd(encoding) => {
                let (global, nodes, edges) = (
                    if encoding == Encoding::Tables {
                        "steps"
                    } else {
                        "mdd"
                    },
                    mdd.nodes(),
                    mdd.edges(),
                );
                _ = writeln!(
                    text,
                    "{p}{global}({x}, {nodes}, {name}_level, {edges}, {name}_from, {name}_label, {name}_to);"
                );
                write_layout(text, name, mdd);
            }
            Form::Table | Form::Trivial => {
                _ = writeln!(text, "{p}table({x}, {name}_rows);");
                declare_rows(text, &format!("{name}_rows"), mdd.tuples());
            }
        }
        distinct.iter().zip(1..).for_each(|(mapping, number)| {
            mapping.declare(text, &format!("{name}_symbols_{number}"))
        });
    }
}
