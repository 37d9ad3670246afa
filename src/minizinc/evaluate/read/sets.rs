//! Constraints on sets, member by member.

use super::arguments::number;
use super::{Members, Reader, is_small};
use crate::base::ranges::Ranges;
use crate::minizinc::evaluate::rule::Claim;
use crate::minizinc::evaluate::rule::lookup::{Element, Table};
use crate::minizinc::evaluate::store::Cell;
use crate::minizinc::flatzinc::Expr;

impl Reader<'_> {
    pub(super) fn set_builtin(&mut self, name: &str, args: &[Expr]) -> Option<()> {
        let claims = match (name, args) {
            ("set_in", [item, set]) => vec![self.membership(item, set)?],
            ("set_card", [set, size]) => {
                let truths = Vec::from_iter(self.members(set)?.iter().map(|member| member.1));
                let size = self.cell(size)?;
                vec![self.count(&truths, "eq", size)?]
            }
            ("set_eq", [_, _]) => self.each_member(args, &[0, 0, 1, 1])?,
            ("set_subset", [_, _]) => self.each_member(args, &[0, 0, 0, 1, 1, 1])?,
            ("set_superset", [_, _]) => self.each_member(args, &[0, 0, 1, 0, 1, 1])?,
            ("disjoint", [_, _]) => self.each_member(args, &[0, 0, 0, 1, 1, 0])?,
            ("set_union", [_, _, _]) => self.set_operation(args, [0, 1, 1, 1])?,
            ("set_intersect", [_, _, _]) => self.set_operation(args, [0, 0, 0, 1])?,
            ("set_diff", [_, _, _]) => self.set_operation(args, [0, 0, 1, 0])?,
            ("set_symdiff", [_, _, _]) => self.set_operation(args, [0, 1, 1, 0])?,
            ("set_ne", [_, _]) => {
                let claims = self.each_member(args, &[0, 0, 1, 1])?.into_iter();
                let agreements = Vec::from_iter(claims.map(|claim| self.truth_of(claim)));
                vec![self.at_least(&[], &agreements, 1)?]
            }
            ("array_set_element" | "array_var_set_element", [index, sets, result]) => {
                self.set_element(index, sets.items(), result)?
            }
            ("link_set_to_booleans", [set, truths, first]) => {
                self.link(set, truths, number(first)?)?
            }
            _ => return None,
        };
        self.post_all(claims)
    }

    fn members(&mut self, set: &Expr) -> Option<Members> {
        match set {
            Expr::Var(var) => self.network.sets.get(var).cloned(),
            Expr::Set(set) if is_small(set) => {
                let yes = self.constant(1);
                Some(set.values().map(|value| (value, yes)).collect())
            }
            _ => None,
        }
    }

    /// The Boolean that says whether `value` is among `members`.
    fn member(&mut self, members: &Members, value: i64) -> Cell {
        match members.binary_search_by_key(&value, |member| member.0) {
            Ok(position) => members[position].1,
            Err(_) => self.constant(0),
        }
    }

    /// For each value that any of `sets` may have, whether each of them has it.
    fn columns(&mut self, sets: &[Expr]) -> Option<Vec<Vec<Cell>>> {
        let sets: Option<Vec<Members>> = sets.iter().map(|set| self.members(set)).collect();
        let sets = sets?;
        let members = sets.iter().flat_map(|set| set.iter());
        let universe: Ranges = members.map(|member| member.0).collect();
        let column = |value| sets.iter().map(|set| self.member(set, value)).collect();
        Some(universe.values().map(column).collect())
    }

    /// That for each value, its being in `sets` or not is one of `rows`.
    fn each_member(&mut self, sets: &[Expr], rows: &[i64]) -> Option<Vec<Claim>> {
        let rows: std::sync::Arc<[i64]> = rows.into();
        let table = |column: Vec<Cell>| {
            Claim::Table(Table {
                cells: column.into(),
                rows: rows.clone(),
            })
        };
        Some(self.columns(sets)?.into_iter().map(table).collect())
    }

    /// `results` are for a value in neither set, in the second, in the first, and in both.
    fn set_operation(&mut self, sets: &[Expr], results: [i64; 4]) -> Option<Vec<Claim>> {
        let [neither, second, first, both] = results;
        let rows = [[0, 0, neither], [0, 1, second], [1, 0, first], [1, 1, both]];
        self.each_member(sets, rows.as_flattened())
    }

    fn membership(&mut self, item: &Expr, set: &Expr) -> Option<Claim> {
        let members = self.members(set)?;
        if let Expr::Int(value) = *item {
            let truth = self.member(&members, value);
            return self.at_least(&[truth], &[], 1);
        }
        let (first, last) = (members.first()?.0, members.last()?.0);
        is_small(&Ranges::range(first, last)).then_some(())?;
        let truths = (first..=last).map(|value| self.member(&members, value));
        Some(Claim::Element(Element {
            items: truths.collect(),
            index: self.cell(item)?,
            first,
            result: self.constant(1),
        }))
    }

    fn set_element(&mut self, index: &Expr, sets: &[Expr], result: &Expr) -> Option<Vec<Claim>> {
        let index = self.cell(index)?;
        let indices = Ranges::range(1, sets.len() as i64);
        let mut claims = vec![Claim::Member(index, indices.into())];
        for column in self.columns(&[std::slice::from_ref(result), sets].concat())? {
            claims.push(Claim::Element(Element {
                index,
                first: 1,
                items: column[1..].into(),
                result: column[0],
            }));
        }
        Some(claims)
    }

    fn link(&mut self, set: &Expr, truths: &Expr, first: i64) -> Option<Vec<Claim>> {
        let (members, truths) = (self.members(set)?, self.cells(truths)?);
        let indices = first..first + truths.len() as i64;
        let mut values = members.iter().map(|member| member.0);
        values.all(|value| indices.contains(&value)).then_some(())?;
        let link = |(value, &truth)| {
            let member = self.member(&members, value);
            self.compare(member, "eq", truth)
        };
        indices.zip(truths.iter()).map(link).collect()
    }
}
