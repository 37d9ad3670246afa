//! The standard meaning of each solver's own constraints. No other module knows a solver's names.
//!
//! Most are a constraint of MiniZinc's library under a prefix, with the same arguments. The others
//! are in [`spelling`]. FlatZinc's arrays all start at 1, so a global whose values are indices has
//! a standard form that ends in `_from`, and is told the first index.

use super::{Constraint, Expr};
use crate::base::twin::stem;
use Pick::{Arg, First, Int};

/// What the names of a solver's own constraints start with.
const PREFIXES: [&str; 7] = [
    "mddc_", "fzn_", "gecode_", "chuffed_", "ortools_", "huub_", "pumpkin_",
];

/// Where an argument of the standard form comes from.
#[derive(Clone, Copy)]
enum Pick {
    /// The argument at this position.
    Arg(usize),
    /// The least member of the index set at this position.
    First(usize),
    Int(i64),
}

/// The arguments as they are.
const SAME: &[Pick] = &[];

/// The standard name and arguments of a call that has `count` arguments, if they differ from its own
/// by more than a prefix.
#[rustfmt::skip]
fn spelling(name: &str, count: usize) -> Option<(&'static str, &'static [Pick])> {
    Some(match name {
        "gecode_circuit" => ("circuit_from", &[Arg(1), Arg(0)]),
        "gecode_precede" => ("value_precede_int", &[Arg(1), Arg(2), Arg(0)]),
        "gecode_nooverlap" => ("diffn", &[Arg(0), Arg(2), Arg(1), Arg(3)]),
        "gecode_schedule_unary" => ("disjunctive_strict", SAME),
        "gecode_schedule_unary_optional" => ("optional_disjunctive_strict", SAME),
        "gecode_schedule_cumulative_optional" => ("optional_cumulative", &[Arg(0), Arg(1), Arg(2), Arg(4), Arg(3)]),
        "gecode_bin_packing_load" => ("bin_packing_load_from", SAME),
        "gecode_int_element" | "gecode_var_int_element" | "gecode_bool_element" | "gecode_var_bool_element"
            => ("element_from", &[Arg(0), Arg(2), Arg(3), Arg(1)]),
        "gecode_int_element2d" | "gecode_bool_element2d"
            => ("element2d_over", &[Arg(0), Arg(1), Arg(3), Arg(4), Arg(2), Arg(5)]),
        "gecode_maximum_arg_int_offset" | "gecode_maximum_arg_bool_offset" | "chuffed_maximum_arg_bool"
            => ("arg_max_from", &[Arg(0), Arg(2), Arg(1), Int(1)]),
        "gecode_minimum_arg_int_offset" | "gecode_minimum_arg_bool_offset"
            => ("arg_max_from", &[Arg(0), Arg(2), Arg(1), Int(-1)]),
        "gecode_maximum_arg_int" => ("arg_max_from", &[Arg(0), Arg(1), Int(0), Int(1)]),
        "gecode_minimum_arg_int" => ("arg_max_from", &[Arg(0), Arg(1), Int(0), Int(-1)]),
        // Gecode and Chuffed give each array with the least of its values, not of its indices.
        "inverse_offsets" | "gecode_inverse_offsets" => ("inverse_from", &[Arg(0), Arg(2), Arg(3), Arg(1)]),
        "cumulatives" | "gecode_cumulatives" if count == 4 => ("cumulative", SAME),
        "count" | "gecode_count" | "ortools_count_eq_cst" => ("count_eq", SAME),
        "array_int_lt" | "array_bool_lt" | "gecode_array_int_lt" | "gecode_array_bool_lt" => ("lex_less_int", SAME),
        "array_int_lq" | "array_bool_lq" | "gecode_array_int_lq" | "gecode_array_bool_lq" => ("lex_lesseq_int", SAME),
        "int_in" => ("set_in", SAME),
        "int_minus" => ("int_plus", &[Arg(1), Arg(2), Arg(0)]),
        "int_negate" => ("int_plus", &[Arg(0), Arg(1), Int(0)]),

        "chuffed_circuit" | "ortools_circuit" | "huub_circuit" => ("circuit_from", SAME),
        "chuffed_subcircuit" | "ortools_subcircuit" | "huub_subcircuit" => ("subcircuit_from", SAME),
        "chuffed_cumulative_vars" => ("cumulative", SAME),
        "chuffed_value_precede" => ("value_precede_int", SAME),
        "chuffed_seq_precede" => ("seq_precede_chain_int", SAME),

        "ortools_inverse" => ("inverse_from", SAME),
        "ortools_array_int_element" | "ortools_array_var_int_element"
        | "ortools_array_bool_element" | "ortools_array_var_bool_element"
            => ("element_from", &[Arg(0), Arg(2), Arg(3), First(1)]),
        "ortools_array_var_int_element2d" | "ortools_array_var_bool_element2d" => ("element2d_over", SAME),
        "ortools_arg_max_int" | "ortools_arg_max_bool" => ("arg_max_from", SAME),
        "ortools_bin_packing_load" => ("bin_packing_load_from", &[Arg(0), Arg(1), Arg(3), First(2)]),
        "ortools_bin_packing_capa" => ("bin_packing_capa_from", &[Arg(0), Arg(1), Arg(3), First(2)]),
        "ortools_global_cardinality" => ("global_cardinality_closed_if", SAME),
        "ortools_global_cardinality_low_up" => ("global_cardinality_low_up_closed_if", SAME),
        "ortools_cumulative_opt" => ("optional_cumulative", &[Arg(1), Arg(2), Arg(3), Arg(4), Arg(0)]),
        "ortools_disjunctive_strict_opt" => ("optional_disjunctive_strict", &[Arg(1), Arg(2), Arg(0)]),
        "ortools_precede_chain_int" => ("value_precede_chain_int", SAME),

        "huub_diffn_int" => ("diffn", SAME),
        "huub_diffn_nonstrict_int" => ("diffn_nonstrict", SAME),
        "pumpkin_all_different" => ("all_different_int", SAME),
        _ => return None,
    })
}

pub(crate) fn without_prefix(name: &str) -> &str {
    let plain = PREFIXES.iter().find_map(|it| name.strip_prefix(it));
    plain.unwrap_or(name)
}

/// The standard form of a constraint, if that differs from it by more than a prefix.
pub(crate) fn translated(constraint: &Constraint) -> Option<Constraint> {
    let (own, ending) = constraint.name.split_at(stem(&constraint.name).len());
    let (arguments, control) = match ending {
        "" => (&constraint.args[..], None),
        _ => constraint
            .args
            .split_last()
            .map(|(control, arguments)| (arguments, Some(control)))?,
    };
    let (mut name, picks) = spelling(own, arguments.len())?;
    let mut args = match picks {
        [] => arguments.to_vec(),
        _ => picked(picks, arguments)?,
    };
    // Most arrays start at 1, and FlatZinc has a constraint of its own for those.
    if name == "element_from" && args.pop_if(|first| *first == Expr::Int(1)).is_some() {
        name = "array_var_int_element";
    }
    args.extend(control.cloned());
    Some(Constraint {
        name: format!("{name}{ending}").into(),
        args,
        defines: constraint.defines,
        place: constraint.place.clone(),
    })
}

/// `None` unless `picks` use all of `arguments`, and no more.
fn picked(picks: &[Pick], arguments: &[Expr]) -> Option<Vec<Expr>> {
    let used = picks.iter().filter(|pick| !matches!(pick, Int(_)));
    if used.count() != arguments.len() {
        return None;
    }
    let pick = |pick: &Pick| match *pick {
        Arg(position) => Some(arguments[position].clone()),
        First(position) => match &arguments[position] {
            Expr::Set(set) if set.ranges().len() == 1 => Some(Expr::Int(set.bounds().0)),
            _ => None,
        },
        Int(value) => Some(Expr::Int(value)),
    };
    picks.iter().map(pick).collect()
}
