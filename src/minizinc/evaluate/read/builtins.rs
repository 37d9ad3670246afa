//! FlatZinc's own constraints on integers and Booleans.

use super::Reader;
use super::arguments::number;
use crate::minizinc::evaluate::rule::Claim;
use crate::minizinc::evaluate::rule::arithmetic::{Extremum, Operation, Operator};
use crate::minizinc::evaluate::rule::lookup::Element;
use crate::minizinc::flatzinc::Expr;

impl Reader<'_> {
    pub(super) fn builtin(&mut self, name: &str, args: &[Expr]) -> Option<()> {
        let claim = match (name, args) {
            ("bool2int", [a, b]) => self.comparison(a, "eq", b),
            ("bool_not" | "bool_xor", [a, b]) => self.comparison(a, "ne", b),
            ("bool_and" | "bool_or", [a, b]) => {
                let both = [self.cell(a)?, self.cell(b)?];
                self.at_least(&both, &[], if name == "bool_and" { 2 } else { 1 })
            }
            ("array_bool_and" | "array_bool_or", [items]) => {
                let items = self.cells(items)?;
                let all = items.len() as i64;
                self.at_least(&items, &[], if name == "array_bool_and" { all } else { 1 })
            }
            ("bool_clause", [trues, falses]) => {
                let (trues, falses) = (self.cells(trues)?, self.cells(falses)?);
                self.at_least(&trues, &falses, 1)
            }
            ("int_plus" | "int_minus", [a, b, c]) => {
                let sign = if name == "int_plus" { 1 } else { -1 };
                let [a, b, c] = [self.cell(a)?, self.cell(b)?, self.cell(c)?];
                self.sum([(1, a), (sign, b), (-1, c)], "eq", 0)
            }
            ("int_negate", [a, b]) => {
                let terms = [(1, self.cell(a)?), (1, self.cell(b)?)];
                self.sum(terms, "eq", 0)
            }
            ("int_times", [a, b, c]) => self.operation(Operator::Times, [a, b, c]),
            ("int_div", [a, b, c]) => self.operation(Operator::Div, [a, b, c]),
            ("int_mod", [a, b, c]) => self.operation(Operator::Mod, [a, b, c]),
            ("int_pow" | "int_pow_fixed", [a, b, c]) => self.operation(Operator::Pow, [a, b, c]),
            ("int_abs", [a, b]) => self.operation(Operator::Abs, [a, a, b]),
            ("int_max" | "int_min", [a, b, result]) => {
                let items = Expr::Array([a.clone(), b.clone()].into());
                self.extremum(name == "int_max", &items, result)
            }
            ("array_int_maximum" | "maximum_int", [result, all]) => {
                self.extremum(true, all, result)
            }
            ("array_int_minimum" | "minimum_int", [result, all]) => {
                self.extremum(false, all, result)
            }
            (
                "array_int_element"
                | "array_var_int_element"
                | "array_bool_element"
                | "array_var_bool_element",
                [index, items, result],
            ) => self.element(index, 1, items, result),
            ("int_element" | "bool_element", [index, first, items, result]) => {
                self.element(index, number(first)?, items, result)
            }
            ("set_in" | "int_in", [item, Expr::Set(set)]) => {
                Some(Claim::Member(self.cell(item)?, set.clone()))
            }
            _ => self.relation(name, args),
        };
        self.post(claim?)
    }

    /// A constraint whose name ends in a relation, such as `int_lin_le`.
    fn relation(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        let (kind, relation) = name.rsplit_once('_')?;
        match (kind, args) {
            ("int" | "bool", [a, b]) => self.comparison(a, relation, b),
            ("int_lin" | "bool_lin", [factors, items, total]) => {
                let (factors, items) = (factors.items(), items.items());
                (factors.len() == items.len()).then_some(())?;
                let mut terms = Vec::with_capacity(items.len() + 1);
                for (factor, item) in factors.iter().zip(items) {
                    terms.push((number(factor)?, self.cell(item)?));
                }
                terms.push((-1, self.cell(total)?));
                self.sum(terms, relation, 0)
            }
            ("bool_sum", [items, total]) => {
                let (items, total) = (self.cells(items)?, self.cell(total)?);
                self.count(&items, relation, total)
            }
            _ => None,
        }
    }

    fn comparison(&mut self, left: &Expr, relation: &str, right: &Expr) -> Option<Claim> {
        let (left, right) = (self.cell(left)?, self.cell(right)?);
        self.compare(left, relation, right)
    }

    fn operation(&mut self, operator: Operator, args: [&Expr; 3]) -> Option<Claim> {
        Some(Claim::Operation(Operation {
            operator,
            left: self.cell(args[0])?,
            right: self.cell(args[1])?,
            result: self.cell(args[2])?,
        }))
    }

    fn extremum(&mut self, is_greatest: bool, items: &Expr, result: &Expr) -> Option<Claim> {
        Some(Claim::Extremum(Extremum {
            is_greatest,
            items: self.cells(items).filter(|items| !items.is_empty())?,
            result: self.cell(result)?,
        }))
    }

    fn element(&mut self, index: &Expr, first: i64, items: &Expr, result: &Expr) -> Option<Claim> {
        Some(Claim::Element(Element {
            index: self.cell(index)?,
            first,
            items: self.cells(items)?,
            result: self.cell(result)?,
        }))
    }
}
