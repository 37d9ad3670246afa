//! The new items of the model: the relations' data, a few variables, and the calls.

use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::list;
use super::sums::Total;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;
use crate::flat::assess::Assessed;
use crate::flat::form::Form;
use crate::flat::graph::Graph;
use crate::flat::plan::Posted;
use crate::flat::regret::Bound;
use crate::flat::thresholds::MAX_IDLE_VALUES;
use crate::minizinc::flatzinc::{FlatVar, spelled_set};
use crate::minizinc::target::{Fault, Native, Target};

/// The declared data of one table.
#[derive(Clone)]
enum Data {
    /// The array of its cells, row by row, for the solver's own constraint.
    Cells { constraint: String, array: String },
    /// An array for each column, from which one new variable picks the row.
    Columns { rows: usize, arrays: Vec<String> },
}

pub(super) struct Additions<'a> {
    graph: &'a Graph<'a>,
    target: &'a Target,
    /// What new names start with. No name in the model does.
    prefix: String,
    names: usize,
    /// The tables of each relation that has been declared, by its address.
    declared: FxHashMap<*const Assessed, Rc<[Data]>>,
    /// The integer that stands for a Boolean in tables.
    twins: FxHashMap<FlatVar, String>,
    uses_native_table: bool,
    pub constants: String,
    pub variables: String,
    pub constraints: String,
}

impl<'a> Additions<'a> {
    pub fn new(graph: &'a Graph<'a>, target: &'a Target) -> Self {
        let mut prefix = "mddc_".to_owned();
        while graph.document.text.contains(&prefix) {
            prefix += "x_";
        }
        Self {
            graph,
            target,
            prefix,
            names: 0,
            declared: FxHashMap::default(),
            twins: FxHashMap::default(),
            uses_native_table: false,
            constants: String::new(),
            variables: String::new(),
            constraints: String::new(),
        }
    }

    /// The declarations of the solver's constraints that are new to the model.
    pub fn predicates(&self) -> String {
        let used = self.target.table.iter().filter(|_| self.uses_native_table);
        used.filter(|native| self.graph.document.predicate(&native.name).is_none())
            .map(|Native { declaration, .. }| declaration.clone())
            .collect()
    }

    /// Adds one call. If its last column is a subtotal, that gets a variable.
    pub fn post(&mut self, posted: &Posted) -> Option<Total> {
        let relation = posted.assessed.relation();
        let supports = relation.supports();
        let has_subtotal = posted.candidate.subtotal.is_some();
        let total = supports
            .last()
            .filter(|_| has_subtotal)
            .map(|values| self.total(values));
        self.trim(&posted.candidate.columns, &supports);
        let form = posted.assessed.size.form;
        if form == Form::Domains {
            self.narrow(&posted.candidate.columns, &supports);
            return total;
        }

        let mut columns: Vec<String> = posted
            .candidate
            .columns
            .iter()
            .map(|&var| self.integer(var))
            .collect();
        columns.extend(total.as_ref().map(|total| total.name.clone()));
        let offset = total.as_ref().map_or(0, |total| total.offset);
        let tables = self.tables(&posted.assessed, offset);
        match form {
            Form::Steps => self.steps(relation, &columns, &tables),
            _ => self.call(&tables[0], &columns),
        }
        total
    }

    /// Adds the tables of regrets, and the sum by which they bound the objective.
    pub fn post_bound(&mut self, bound: &Bound) {
        let mut factors = vec![-bound.scaled.factor];
        let mut items = vec![self.integer(bound.scaled.var)];
        for table in &bound.tables {
            let mut columns = Vec::from_iter(table.columns.iter().map(|&var| self.integer(var)));
            let supports = table.relation.supports();
            self.trim(&table.columns, &supports);
            let most = supports.last().map_or(0, |it| it.bounds().1);
            let regret = self.variable("regret", &format!("0..{most}"));
            columns.push(regret.clone());
            let data = self.declare(&rows(&table.relation, 0));
            self.call(&data, &columns);
            factors.push(1);
            items.push(regret);
        }
        _ = writeln!(
            self.constraints,
            "constraint int_lin_le({},{},{});",
            list(factors),
            list(items),
            -bound.floor
        );
    }

    fn fresh(&mut self, kind: &str) -> String {
        self.names += 1;
        format!("{}{kind}_{}", self.prefix, self.names)
    }

    fn variable(&mut self, kind: &str, domain: &str) -> String {
        let name = self.fresh(kind);
        _ = writeln!(self.variables, "var {domain}: {name} :: var_is_introduced;");
        name
    }

    fn constant(&mut self, cells: &[i64]) -> String {
        let name = self.fresh("table");
        _ = writeln!(
            self.constants,
            "array [1..{}] of int: {name} = {};",
            cells.len(),
            list(cells)
        );
        name
    }

    fn total(&mut self, values: &Ranges) -> Total {
        let (lo, hi) = if values.is_empty() {
            (0, 0)
        } else {
            values.bounds()
        };
        let domain = match values.is_empty() {
            true => "0..0".to_owned(),
            false => spelled_set(&values.preimage(1, lo)),
        };
        debug_assert!(lo <= hi);
        Total {
            name: self.variable("subtotal", &domain),
            offset: lo,
        }
    }

    /// The name of an integer variable with the value of `var`.
    fn integer(&mut self, var: FlatVar) -> String {
        let name = self.graph.document.name(var);
        if !self.graph.is_boolean(var) {
            return name.to_owned();
        }
        // An integer that the model has for this Boolean cannot be used, because a relation may
        // have replaced the `bool2int` between the two.
        if !self.twins.contains_key(&var) {
            let twin = self.variable("truth", "0..1");
            _ = writeln!(self.constraints, "constraint bool2int({name},{twin});");
            self.twins.insert(var, twin);
        }
        self.twins[&var].clone()
    }

    /// Brings far bounds in to a relation's own, before the solver expands what lies between them.
    fn trim(&mut self, columns: &[FlatVar], supports: &[Ranges]) {
        if !self.target.has(Fault::ExpandsDomains) {
            return;
        }
        for (&var, support) in columns.iter().zip(supports) {
            let (lo, hi) = self.graph.document.flat.vars[var].domain.bounds();
            let (least, most) = support.bounds();
            if !support.is_empty() && (least - lo) + (hi - most) > MAX_IDLE_VALUES {
                self.narrow(&[var], &[Ranges::range(least, most)]);
            }
        }
    }

    fn narrow(&mut self, columns: &[FlatVar], supports: &[Ranges]) {
        if supports.iter().any(Ranges::is_empty) {
            self.constraints += "constraint bool_eq(false,true);\n";
            return;
        }
        for (&var, support) in columns.iter().zip(supports) {
            let name = self.graph.document.name(var);
            if *support == self.graph.document.flat.vars[var].domain {
                continue;
            }
            _ = match self.graph.is_boolean(var) {
                true => writeln!(
                    self.constraints,
                    "constraint bool_eq({name},{});",
                    support.contains(1)
                ),
                false => writeln!(
                    self.constraints,
                    "constraint set_in({name},{});",
                    spelled_set(support)
                ),
            };
        }
    }

    /// The tables of a relation, whose last column is less by `offset`.
    fn tables(&mut self, assessed: &Rc<Assessed>, offset: i64) -> Rc<[Data]> {
        let key = Rc::as_ptr(assessed);
        if let Some(known) = self.declared.get(&key) {
            return known.clone();
        }
        let relation = assessed.relation();
        let tables: Rc<[Data]> = match assessed.size.form {
            Form::Steps => (0..relation.arity())
                .map(|level| self.declare(&steps(relation, level)))
                .collect(),
            _ => [self.declare(&rows(relation, offset))].into(),
        };
        self.declared.insert(key, tables.clone());
        tables
    }

    /// There is at least one row.
    fn declare(&mut self, rows: &[Vec<i64>]) -> Data {
        let cells = rows.concat();
        let is_safe = !self.target.has(Fault::NegativeCells) || cells.iter().all(|&cell| cell >= 0);
        if let Some(native) = self.target.table.as_ref().filter(|_| is_safe) {
            self.uses_native_table = true;
            return Data::Cells {
                constraint: native.name.clone(),
                array: self.constant(&cells),
            };
        }
        let arrays = (0..rows[0].len())
            .map(|column| self.constant(&rows.iter().map(|row| row[column]).collect::<Vec<_>>()))
            .collect();
        Data::Columns {
            rows: rows.len(),
            arrays,
        }
    }

    fn call(&mut self, data: &Data, columns: &[String]) {
        match data {
            Data::Cells { constraint, array } => {
                _ = writeln!(
                    self.constraints,
                    "constraint {constraint}({},{array});",
                    list(columns)
                );
            }
            Data::Columns { rows, arrays } => {
                let row = self.variable("row", &format!("1..{rows}"));
                for (array, column) in arrays.iter().zip(columns) {
                    _ = writeln!(
                        self.constraints,
                        "constraint array_int_element({row},{array},{column});"
                    );
                }
            }
        }
    }

    /// Posts a table for each level. They form a chain, so together they are domain consistent.
    fn steps(&mut self, relation: &Mdd, columns: &[String], tables: &[Data]) {
        let widths = relation.widths();
        let mut above = None;
        for (level, table) in tables.iter().enumerate() {
            let below = widths
                .get(level + 1)
                .map(|width| self.variable("node", &format!("1..{width}")));
            let column = columns[relation.order()[level]].clone();
            let step: Vec<String> = [above, Some(column), below.clone()]
                .into_iter()
                .flatten()
                .collect();
            self.call(table, &step);
            above = below;
        }
    }
}

fn rows(relation: &Mdd, offset: i64) -> Vec<Vec<i64>> {
    let mut rows: Vec<Vec<i64>> = relation.tuples().collect();
    for last in rows.iter_mut().filter_map(|row| row.last_mut()) {
        *last -= offset;
    }
    rows
}

/// A level's arcs as node, value and next node. The root and the terminal are left out.
fn steps(relation: &Mdd, level: usize) -> Vec<Vec<i64>> {
    let first = usize::from(level == 0);
    let end = if level + 1 == relation.arity() { 2 } else { 3 };
    let mut rows = Vec::new();
    for (branches, node) in relation.levels()[level].nodes().zip(1..) {
        for branch in branches {
            let next = branch.to.index() as i64 + 1;
            rows.extend(
                (branch.lo..=branch.hi).map(|value| [node, value, next][first..end].to_vec()),
            );
        }
    }
    rows
}
