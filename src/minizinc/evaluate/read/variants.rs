//! The globals that only one or two solvers have, and other spellings of the common ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::globals::same_length;
use crate::base::ranges::Ranges;
use crate::minizinc::evaluate::rule::Claim;
use crate::minizinc::evaluate::rule::global::Answer;
use crate::minizinc::flatzinc::Expr;

impl Reader<'_> {
    pub(super) fn variant(&mut self, name: &str, args: &[Expr]) -> Option<()> {
        if let Some((name, args)) = common_form(name, args) {
            return self
                .builtin(name, &args)
                .or_else(|| self.global(name, &args));
        }
        let claim = self.rare_global(name, args)?;
        self.post(claim)
    }

    fn rare_global(&mut self, name: &str, args: &[Expr]) -> Option<Claim> {
        match (name, args) {
            ("alldifferent_except_0" | "all_different_except_0", [items]) => {
                self.test(&[items], |it| {
                    let mut seen = FxHashSet::default();
                    it[0]
                        .iter()
                        .all(|&item| item == 0 || seen.insert(item))
                        .into()
                })
            }
            ("lex_less_int" | "lex_less_bool", [a, b]) => {
                self.test(&[a, b], |it| (it[0] < it[1]).into())
            }
            ("lex_lesseq_int" | "lex_lesseq_bool", [a, b]) => {
                self.test(&[a, b], |it| (it[0] <= it[1]).into())
            }
            ("value_precede_chain_int", [chain @ Expr::Array(_), items]) => {
                self.test(&[chain, items], |it| follows_chain(&it[0], &it[1]))
            }
            (
                "among_seq_int",
                [
                    items,
                    Expr::Set(set),
                    Expr::Int(length),
                    Expr::Int(least),
                    Expr::Int(most),
                ],
            ) => {
                let length = usize::try_from(*length).ok().filter(|&it| it > 0)?;
                let (set, allowed) = (set.clone(), *least..=*most);
                self.test(&[items], move |it| {
                    let count = |all: &[i64]| all.iter().filter(|&&it| set.contains(it)).count();
                    let mut windows = it[0].windows(length);
                    windows
                        .all(|it| allowed.contains(&(count(it) as i64)))
                        .into()
                })
            }
            ("bin_packing", [Expr::Int(capacity), bins, weights]) => {
                let capacity = *capacity;
                self.test(same_length(&[bins, weights])?, move |it| {
                    fits(&it[0], &it[1], |_| Some(capacity))
                })
            }
            ("bin_packing_capa", [capacities, bins, Expr::Set(numbers), weights]) => {
                let first = first_of(numbers, capacities)?;
                same_length(&[bins, weights])?;
                self.test(&[bins, weights, capacities], move |it| {
                    let position = |bin: i64| usize::try_from(bin.checked_sub(first)?).ok();
                    fits(&it[0], &it[1], |bin| it[2].get(position(bin)?).copied())
                })
            }
            (
                "int_element2d" | "bool_element2d",
                [
                    row,
                    column,
                    items,
                    Expr::Set(rows),
                    Expr::Set(columns),
                    result,
                ],
            ) => {
                let ([rows], [columns]) = (rows.ranges(), columns.ranges()) else {
                    return None;
                };
                let (rows, columns) = (*rows, *columns);
                same_length(&[row, column, result]).filter(|_| row.items().len() == 1)?;
                self.function(&[row, column, items], result, move |it| {
                    let item = in_matrix(&it[2], [(it[0][0], rows), (it[1][0], columns)]);
                    item.map_or(Answer::Fails, |item| Answer::Gives(vec![item.into()]))
                })
            }
            _ => None,
        }
    }
}

/// The same constraint by a name that is read elsewhere, with the arguments of that.
fn common_form(name: &str, args: &[Expr]) -> Option<(&'static str, Vec<Expr>)> {
    let picked = |order: &[usize]| Vec::from_iter(order.iter().map(|&at| args[at].clone()));
    let with = |mut args: Vec<Expr>, at: usize, number: i64| {
        args.insert(at, Expr::Int(number));
        args
    };
    Some(match (name, args) {
        ("count_eq_cst", [_, _, _]) => ("count", args.to_vec()),
        ("exactly_int", [_, _, _]) => ("count", picked(&[1, 2, 0])),
        ("global_cardinality", [_, _, _, Expr::Int(0)]) => {
            ("global_cardinality", picked(&[0, 1, 2]))
        }
        ("global_cardinality", [_, _, _, Expr::Int(1)]) => {
            ("global_cardinality_closed", picked(&[0, 1, 2]))
        }
        ("arg_max_int", [_, _, _, Expr::Int(1)]) => ("maximum_arg_int_offset", picked(&[0, 2, 1])),
        ("arg_max_int", [_, _, _, Expr::Int(-1)]) => ("minimum_arg_int_offset", picked(&[0, 2, 1])),
        ("cumulative_opt", [_, _, _, _, _]) => {
            ("schedule_cumulative_optional", picked(&[1, 2, 3, 0, 4]))
        }
        ("disjunctive_strict_opt", [_, _, _]) => ("schedule_unary_optional", picked(&[1, 2, 0])),
        ("diffn_int" | "diffn_nonstrict_int", [_, _, _, _]) => ("diffn", args.to_vec()),
        ("bin_packing_load", [loads, _, Expr::Set(numbers), _]) => {
            let first = first_of(numbers, loads)?;
            ("bin_packing_load", with(picked(&[0, 1, 3]), 3, first))
        }
        (
            "array_int_element"
            | "array_var_int_element"
            | "array_bool_element"
            | "array_var_bool_element",
            [_, Expr::Set(indices), items, _],
        ) => (
            "int_element",
            with(picked(&[0, 2, 3]), 1, first_of(indices, items)?),
        ),
        _ => return None,
    })
}

/// The first of `indices`, if they are a range that is as long as `array`.
fn first_of(indices: &Ranges, array: &Expr) -> Option<i64> {
    let is_fit = indices.ranges().len() == 1 && indices.size() == array.items().len() as u64;
    is_fit.then(|| indices.bounds().0)
}

/// Whether each value of `chain` comes only after the one before it has come.
fn follows_chain(chain: &[i64], items: &[i64]) -> Answer {
    let ranks = FxHashMap::from_iter(chain.iter().zip(0..));
    if ranks.len() < chain.len() {
        return Answer::Disputed;
    }
    let climb = |next: usize, &rank: &usize| (rank <= next).then_some(next.max(rank + 1));
    let mut ranked = items.iter().filter_map(|item| ranks.get(item));
    ranked.try_fold(0, climb).is_some().into()
}

/// Whether each bin that is used exists, and holds its items.
fn fits(bins: &[i64], weights: &[i64], capacity_of: impl Fn(i64) -> Option<i64>) -> Answer {
    let mut loads = FxHashMap::<i64, i128>::default();
    for (&bin, &weight) in bins.iter().zip(weights) {
        *loads.entry(bin).or_default() += i128::from(weight);
    }
    let holds = |(bin, load): (i64, i128)| capacity_of(bin).is_some_and(|it| load <= it.into());
    loads.into_iter().all(holds).into()
}

/// The item of a matrix at two indices, each of which comes with its first and its last value.
fn in_matrix(items: &[i64], indices: [(i64, (i64, i64)); 2]) -> Option<i64> {
    let mut position = 0_i128;
    for (index, (first, last)) in indices {
        (first..=last).contains(&index).then_some(())?;
        let length = i128::from(last) - i128::from(first) + 1;
        position = position * length + i128::from(index) - i128::from(first);
    }
    items.get(usize::try_from(position).ok()?).copied()
}
