//! The global constraints of Gecode, Chuffed, CP-SAT, Huub and Pumpkin, by their names without the
//! solver's prefix.

use std::sync::Arc;

use super::arguments::number;
use super::{Reader, meanings};
use crate::minizinc::evaluate::rule::Claim;
use crate::minizinc::evaluate::rule::global::{Answer, Different, Global};
use crate::minizinc::evaluate::rule::lookup::Table;
use crate::minizinc::evaluate::store::Cell;
use crate::minizinc::flatzinc::Expr;

impl Reader<'_> {
    pub(super) fn global(&mut self, name: &str, args: &[Expr]) -> Option<()> {
        let claim = match (name, args) {
            ("all_different_int" | "all_different", [items]) => {
                Claim::Different(Different(self.cells(items)?))
            }
            ("table_int" | "table_bool", [items, rows]) => self.table(items, rows)?,
            ("all_equal_int", [items]) => return self.chain(items, "eq"),
            ("increasing_int" | "increasing_bool", [items]) => return self.chain(items, "le"),
            ("decreasing_int" | "decreasing_bool", [items]) => return self.chain(items, "ge"),
            ("inverse_offsets", [to, Expr::Int(a), back, Expr::Int(b)])
            | ("inverse", [to, back, Expr::Int(a), Expr::Int(b)]) => {
                return self.inverse(to, back, [*a, *b]);
            }
            _ => self
                .counting(name, args)
                .or_else(|| self.ordering(name, args))
                .or_else(|| self.packing(name, args))
                .or_else(|| self.walking(name, args))?,
        };
        self.post(claim)
    }

    fn counting(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        match (name, args) {
            ("array_bool_xor", [items]) => {
                self.test(&[items], |it| (meanings::count(&it[0], 1) % 2 == 1).into())
            }
            ("count" | "count_eq", [items, value, count]) => {
                let claim = |it: &[Vec<i64>]| meanings::counts(&it[0], &it[1]);
                self.function(&[items, scalar(value)?], scalar(count)?, claim)
            }
            ("at_least_int" | "at_most_int", [Expr::Int(limit), items, Expr::Int(value)]) => {
                let (limit, value, is_least) = (*limit, *value, name == "at_least_int");
                self.test(&[items], move |it| {
                    let count = meanings::count(&it[0], value);
                    (count == limit || (count > limit) == is_least).into()
                })
            }
            ("member_int" | "member_bool", [items, value]) => self
                .test(&[items, scalar(value)?], |it| {
                    it[0].contains(&it[1][0]).into()
                }),
            ("among", [count, items, Expr::Set(set)]) => {
                let set = set.clone();
                self.function(&[items], scalar(count)?, move |it| {
                    let members = it[0].iter().filter(|&&value| set.contains(value));
                    Answer::Gives(vec![members.count() as i128])
                })
            }
            ("nvalue", [count, items]) => {
                self.function(&[items], scalar(count)?, |it| meanings::distinct(&it[0]))
            }
            ("global_cardinality" | "global_cardinality_closed", [items, cover, counts]) => {
                let is_closed = name.ends_with("closed");
                same_length(&[cover, counts])?;
                self.function(&[items, cover], counts, move |it| {
                    meanings::cardinalities(&it[0], &it[1], is_closed)
                })
            }
            (
                "global_cardinality_low_up" | "global_cardinality_low_up_closed",
                [items, cover, least, most],
            ) => {
                let is_closed = name.ends_with("closed");
                same_length(&[cover, least, most])?;
                self.test(&[items, cover, least, most], move |it| {
                    meanings::cardinalities_within(it, is_closed)
                })
            }
            _ => None,
        }
    }

    fn ordering(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        match (name, args) {
            ("array_int_lt" | "array_bool_lt", [a, b]) => {
                self.test(same_length(&[a, b])?, |it| (it[0] < it[1]).into())
            }
            ("array_int_lq" | "array_bool_lq", [a, b]) => {
                self.test(same_length(&[a, b])?, |it| (it[0] <= it[1]).into())
            }
            ("sort", [items, sorted]) => {
                same_length(&[items, sorted])?;
                self.function(&[items], sorted, |it| meanings::sorted(&it[0]))
            }
            ("precede", [items, Expr::Int(first), Expr::Int(second)])
            | ("value_precede", [Expr::Int(first), Expr::Int(second), items]) => {
                let pair = [*first, *second];
                self.test(&[items], move |it| meanings::precedes(&it[0], pair))
            }
            ("seq_precede", [items]) => self.test(&[items], |it| meanings::climbs(&it[0])),
            (
                "maximum_arg_int_offset"
                | "maximum_arg_bool_offset"
                | "maximum_arg_bool"
                | "minimum_arg_int_offset"
                | "minimum_arg_bool_offset",
                [items, first, index],
            ) => {
                let (first, is_greatest) = (number(first)?, name.starts_with("max"));
                self.function(&[items], scalar(index)?, move |it| {
                    meanings::extreme_index(&it[0], first, is_greatest)
                })
            }
            _ => None,
        }
    }

    fn packing(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        match (name, args) {
            ("cumulative" | "cumulatives" | "cumulative_vars", [starts, lengths, needs, limit]) => {
                same_length(&[starts, lengths, needs])?;
                self.test(&[starts, lengths, needs, scalar(limit)?], |it| {
                    meanings::cumulative(&it[0], &it[1], &it[2], it[3][0])
                })
            }
            ("schedule_cumulative_optional", [starts, lengths, needs, present, limit]) => {
                same_length(&[starts, lengths, needs, present])?;
                self.test(&[starts, lengths, needs, present, scalar(limit)?], |it| {
                    let needs = meanings::where_present(&it[2], &it[3]);
                    meanings::cumulative(&it[0], &it[1], &needs, it[4][0])
                })
            }
            ("disjunctive_strict" | "disjunctive" | "schedule_unary", [starts, lengths]) => self
                .test(same_length(&[starts, lengths])?, |it| {
                    meanings::apart(&[(&it[0], &it[1])], |_| true)
                }),
            ("schedule_unary_optional", [starts, lengths, present]) => self
                .test(same_length(&[starts, lengths, present])?, |it| {
                    meanings::apart(&[(&it[0], &it[1])], |task| it[2][task] == 1)
                }),
            ("nooverlap", [x, width, y, height])
            | ("diffn" | "diffn_nonstrict", [x, y, width, height]) => self
                .test(same_length(&[x, width, y, height])?, |it| {
                    meanings::apart(&[(&it[0], &it[1]), (&it[2], &it[3])], |_| true)
                }),
            ("bin_packing_load", [loads, bins, weights, first]) => {
                let (first, count) = (number(first)?, loads.items().len());
                self.function(same_length(&[bins, weights])?, loads, move |it| {
                    meanings::loads(&it[0], &it[1], first, count)
                })
            }
            _ => None,
        }
    }

    fn walking(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        match (name, args) {
            ("circuit", [Expr::Int(first), next] | [next, Expr::Int(first)])
            | ("subcircuit", [next, Expr::Int(first)]) => {
                let (first, is_whole) = (*first, name == "circuit");
                self.test(&[next], move |it| {
                    meanings::circuit(&it[0], first, is_whole)
                })
            }
            ("regular", [word, states, symbols, moves, start, Expr::Set(ends)]) => {
                let (symbols, start, ends) = (number(symbols)?, number(start)?, ends.clone());
                let moves = self.numbers(moves)?;
                (number(states)?.checked_mul(symbols)? == moves.len() as i64).then_some(())?;
                self.test(&[word], move |it| {
                    let end = meanings::walk(&it[0], &moves, symbols, start);
                    end.is_some_and(|end| ends.contains(end)).into()
                })
            }
            _ => None,
        }
    }

    fn table(&mut self, items: &Expr, rows: &Expr) -> Option<Claim> {
        let (cells, rows) = (self.cells(items)?, self.numbers(rows)?);
        (rows.len().checked_rem(cells.len())? == 0).then_some(Claim::Table(Table { cells, rows }))
    }

    /// That each item compares so with the next.
    fn chain(&mut self, items: &Expr, relation: &str) -> Option<()> {
        let items = self.cells(items)?;
        let pairs = items.windows(2);
        let claims = pairs.map(|pair| self.compare(pair[0], relation, pair[1]));
        self.post_all(claims.collect::<Option<_>>()?)
    }

    /// Each of the two arrays gives the other.
    fn inverse(&mut self, to: &Expr, back: &Expr, firsts: [i64; 2]) -> Option<()> {
        same_length(&[to, back])?;
        let meaning = move |it: &[Vec<i64>]| meanings::inverse(&it[0], firsts);
        let claims = vec![
            self.function(&[to], back, meaning)?,
            self.function(&[back], to, meaning)?,
        ];
        self.post_all(claims)
    }

    /// A global without outputs.
    pub(super) fn test(
        &mut self,
        inputs: &[&Expr],
        meaning: impl Fn(&[Vec<i64>]) -> Answer + Send + Sync + 'static,
    ) -> Option<Claim> {
        self.function(inputs, &Expr::Array(Arc::default()), meaning)
    }

    pub(super) fn function(
        &mut self,
        inputs: &[&Expr],
        outputs: &Expr,
        meaning: impl Fn(&[Vec<i64>]) -> Answer + Send + Sync + 'static,
    ) -> Option<Claim> {
        let inputs: Option<Vec<Arc<[Cell]>>> = inputs.iter().map(|it| self.cells(it)).collect();
        Some(Claim::Global(Box::new(Global {
            inputs: inputs?,
            outputs: self.cells(outputs)?,
            meaning: Box::new(meaning),
        })))
    }
}

fn scalar(expr: &Expr) -> Option<&Expr> {
    (!matches!(expr, Expr::Array(_))).then_some(expr)
}

pub(super) fn same_length<'a, 'e>(arrays: &'a [&'e Expr]) -> Option<&'a [&'e Expr]> {
    let length = arrays[0].items().len();
    let mut lengths = arrays.iter().map(|array| array.items().len());
    lengths.all(|other| other == length).then_some(arrays)
}
