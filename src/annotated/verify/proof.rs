//! Has a solver show that a diagram and a body agree on every tuple.
//!
//! It looks for a tuple that the body has and the diagram lacks, and then for one the other way
//! round. A body with free locals cannot be negated, so for that each member is tried in turn.

use std::fmt::Write;

use tracing::info;

use super::slices::{Items, Slice};
use super::trials::rows_with;
use super::verdict::Doubt;
use super::{Checker, Claim};
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::{Level, Mdd, Weighted};
use crate::minizinc::run::search::Goal;

const DIAGRAM: &str = include_str!("../../../encodings/verify/diagram.mzn");
/// The node that all non-members end up in. The diagram's own nodes count from 1.
const DEAD: usize = 0;
/// How many members one run of the solver tries.
const MEMBERS_IN_A_RUN: usize = 1000;

/// Which of the two has the tuple that is looked for.
#[derive(Clone, Copy)]
enum Holder {
    Body,
    Diagram,
}

impl Checker<'_> {
    /// A tuple on which the two differ, or `None` if it is shown that there is none.
    pub(super) fn counterexample(&self, claim: &Claim) -> Result<Option<Vec<i64>>, Doubt> {
        self.tools.searcher()?;
        for part in claim.parts() {
            if let Some(tuple) = self.held_only_by(Holder::Body, claim, &[part])? {
                return Ok(Some(tuple));
            }
        }
        if claim.is_empty() || claim.is_loose {
            return Ok(None);
        }
        match self.held_only_by(Holder::Diagram, claim, &claim.parts()) {
            Err(Doubt::Rejected(message)) => {
                let name = &self.script.name;
                info!("`{name}` cannot be negated ({message}); trying each member");
                self.false_member(claim)
            }
            result => result,
        }
    }

    /// A tuple that the body has and `parts` all lack, or the other way round.
    fn held_only_by(
        &self,
        holder: Holder,
        claim: &Claim,
        parts: &[&Mdd],
    ) -> Result<Option<Vec<i64>>, Doubt> {
        let script = self.script;
        let case = &script.cases[claim.case];
        let name = format!("{}tuple", script.prefix);
        let columns: Vec<String> = claim.slots.iter().map(|&it| case.column(it)).collect();
        let mut model = script.for_proof() + &case.on_variables;
        let (negation, end) = match holder {
            Holder::Body => ("", DEAD),
            Holder::Diagram => ("not ", 1),
        };
        _ = writeln!(model, "constraint {negation}{};", case.call);
        model += &DIAGRAM.replace("mddc_", &script.prefix);
        for (number, part) in parts.iter().enumerate() {
            let stem = format!("{}node_{number}", script.prefix);
            let reached = self.write_path(&mut model, claim, part, &stem, &columns);
            _ = writeln!(model, "constraint {reached} = {end};");
        }
        let marker = format!("{}column", script.prefix);
        for (slot, column) in claim.slots.iter().zip(&columns) {
            let place = format!("{}, {}", claim.case.index(), slot.index());
            _ = writeln!(model, "constraint {marker}({place}, {column});");
        }
        let budget = &self.tools.budget;
        let flatzinc = self.tools.flatten(model, script.library, budget)?;
        let items = Items::of(&flatzinc);
        if items.is_failed() {
            return Ok(None);
        }
        let slice = items.slices(&[claim.case], &marker).swap_remove(0);
        let flatzinc = searching(&slice, claim, &name)?;
        let printed = self.tools.solve(&flatzinc, Goal::Any)?;
        match printed.values(&name).next() {
            Some(array) => tuple_of(array, claim).map(Some),
            None => printed.check_unsatisfiable().map(|()| None),
        }
    }

    /// Adds the nodes that `columns` lead through in `part` to `model`, and returns the last. Their
    /// names start with `stem`.
    fn write_path(
        &self,
        model: &mut String,
        claim: &Claim,
        part: &Mdd,
        stem: &str,
        columns: &[String],
    ) -> String {
        let prefix = &self.script.prefix;
        if part.is_empty() {
            return DEAD.to_string();
        }
        if let Some(costed) = &claim.costed {
            return self.write_weighted_path(model, claim, &costed.weighted, columns);
        }
        let mut node = "1".to_owned();
        for (depth, (column, level)) in part.columns_and_levels().enumerate() {
            let next = format!("{stem}_{depth}");
            let value = &columns[column];
            let branches = all_branches(level, &claim.columns[column].universe);
            _ = writeln!(
                model,
                "var int: {next} = {prefix}step({node}, {value}, [|{branches}]);"
            );
            node = next;
        }
        node
    }

    /// The same for a diagram with costs. The path ends in the dead node if its total is not the
    /// cost.
    fn write_weighted_path(
        &self,
        model: &mut String,
        claim: &Claim,
        weighted: &Weighted,
        columns: &[String],
    ) -> String {
        let prefix = &self.script.prefix;
        let mut node = "1".to_owned();
        let mut weights = Vec::new();
        let levels = weighted.steps().levels().chunks(2);
        for (depth, (pair, &column)) in levels.zip(claim.mdd.order()).enumerate() {
            let arc = format!("{prefix}arc_{depth}");
            let value = &columns[column];
            let branches = all_branches(&pair[0], &claim.columns[column].universe);
            _ = writeln!(
                model,
                "var int: {arc} = {prefix}step({node}, {value}, [|{branches}]);"
            );
            let weighings = pair[1].branches();
            weights.push(looked_up(weighings.iter().map(|it| it.lo), &arc));
            node = looked_up(weighings.iter().map(|it| i64::from(it.to.raw()) + 1), &arc);
        }
        format!(
            "bool2int({node} = 1 /\\ {cost} = {} /\\ {cost} in {})",
            weights.join(" + "),
            weighted.allowed(),
            cost = columns[weighted.depth()]
        )
    }

    /// A member for which the body does not hold.
    fn false_member(&self, claim: &Claim) -> Result<Option<Vec<i64>>, Doubt> {
        let script = self.script;
        let slots = &script.cases[claim.case].slots;
        let slices = self.flatten(script.for_sample(), &[claim.case])?;
        let mut members = claim.mdd.tuples();
        loop {
            let tuples: Vec<Vec<i64>> = members.by_ref().take(MEMBERS_IN_A_RUN).collect();
            if tuples.is_empty() {
                return Ok(None);
            }
            let rows = rows_with(claim, slots, &tuples);
            let answers = self.holding(&slices[0], claim, &rows, Goal::EachBetter(None))?;
            for (row, holds) in rows.iter().zip(answers) {
                let tuple = claim.tuple_in(row);
                if !holds && claim.contains(&tuple) {
                    return Ok(Some(tuple));
                }
            }
        }
    }
}

/// The FlatZinc that looks for one tuple of `slice`, and prints it as the array `name`. That has
/// the values in the order of the levels, in which the solver should choose them.
fn searching(slice: &Slice, claim: &Claim, name: &str) -> Result<String, Doubt> {
    let mut values = Vec::new();
    for column in claim.order() {
        values.push(slice.column(claim.slots[column])?);
    }
    // An array may not be empty.
    values.push("0");
    let index = format!("[1..{}]", values.len());
    Ok(format!(
        "{}array {index} of var int: {name} :: output_array({index}) = [{}];\n{}\
         solve :: int_search({name},input_order,indomain_split,complete) satisfy;\n",
        slice.declarations,
        values.join(","),
        slice.constraints
    ))
}

/// The one of `values` that belongs to `node`, and 0 for the dead node.
fn looked_up(values: impl Iterator<Item = i64>, node: &str) -> String {
    let values: String = values.map(|value| format!(",{value}")).collect();
    format!("[0{values}][{node} + 1]")
}

/// The rows of a level's table, with a branch to the dead node for each value that a node lacks.
fn all_branches(level: &Level, universe: &Ranges) -> String {
    let (least, greatest) = solvers_bounds(universe);
    let mut rows = format!("{DEAD},{least},{greatest},{DEAD}|");
    for (node, branches) in (1..).zip(level.nodes()) {
        let mut next = least;
        for branch in branches {
            if next < branch.lo {
                _ = write!(rows, "{node},{next},{},{DEAD}|", branch.lo - 1);
            }
            let to = branch.to.index() + 1;
            _ = write!(rows, "{node},{},{},{to}|", branch.lo, branch.hi);
            next = branch.hi + 1;
        }
        if next <= greatest {
            _ = write!(rows, "{node},{next},{greatest},{DEAD}|");
        }
    }
    rows
}

/// The ends of a universe. Where it has none, they are those of a solver's integers.
fn solvers_bounds(universe: &Ranges) -> (i64, i64) {
    let limit = i64::from(i32::MAX) - 1;
    let (least, greatest) = universe.bounds();
    let least = if least <= -INF { -limit } else { least };
    let greatest = if greatest >= INF { limit } else { greatest };
    (least, greatest)
}

/// The tuple in a solver's `array`, which has its values in the order of the levels.
fn tuple_of(array: &str, claim: &Claim) -> Result<Vec<i64>, Doubt> {
    let list = array.rsplit('[').next().unwrap_or_default();
    let mut words = list.trim_end_matches([']', ')']).split(',');
    let mut tuple = vec![0; claim.slots.len()];
    for column in claim.order() {
        let value = words.next().and_then(|word| word.trim().parse().ok());
        tuple[column] =
            value.ok_or_else(|| Doubt::SolverFailed(format!("it printed `{array}`")))?;
    }
    Ok(tuple)
}
