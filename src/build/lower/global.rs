//! The globals that arrive whole. `encodings/submodel/` keeps MiniZinc from decomposing them.

use super::argument::{constant, constants, malformed};
use super::builtin::{Builtin, Partial};
use super::{Lowering, graph};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Term, case};
use crate::diagram::mdd::{Branch, NodeIndex};
use crate::minizinc::flatzinc::Expr;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "all_different_int" => Builtin::test(1, all_different),
        "table_int" | "table_bool" => Builtin::test(2, table),
        "regular" | "regular_set" => Builtin::test(6, regular),
        _ => return graph::builtin(name),
    })
}

/// Differences of pairs. Once a variable has a value they are domains of the others, which merge to
/// the values still free.
fn all_different(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let items = cx.ints(args[0].items())?;
    let mut pairs = Vec::new();
    for (index, &item) in items.iter().enumerate() {
        cx.tick()?;
        for &earlier in &items[..index] {
            let differ = cx.problem.terms.differ(item, earlier);
            if differ != Term::TRUE {
                pairs.push(differ);
            }
        }
    }
    cx.problem.maybe_distinct.push(items);
    Ok(cx.problem.terms.and(&pairs))
}

fn table(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let items = cx.ints(args[0].items())?;
    let rows = constants(&args[1])?;
    if items.is_empty() || rows.len() % items.len() != 0 {
        return Err(malformed("a whole number of rows"));
    }
    Ok(cx.problem.terms.table(&items, &rows))
}

/// The last column of a table, which the others determine.
pub(super) fn lookup(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let columns = args[0].items();
    let inputs = cx.ints(&columns[..columns.len() - 1])?;
    let cells = constants(&args[1])?;
    let keys = cells
        .chunks(columns.len())
        .flat_map(|row| &row[..inputs.len()]);
    let terms = &mut cx.problem.terms;
    let is_defined = terms.table(&inputs, &Vec::from_iter(keys.copied()));
    Ok(Partial::int(terms.lookup(&inputs, &cells), is_defined))
}

/// Unrolls the automaton from its end: a state's term is the truth of its accepting what follows.
fn regular(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let items = cx.ints(args[0].items())?;
    let automaton = Automaton::read(&args[1..])?;
    let states = 1..=automaton.transitions.len() as i64;
    let mut accepts: Vec<Term> = states
        .map(|state| Term::of_bool(automaton.accepting.contains(state)))
        .collect();
    for &item in items.iter().rev() {
        cx.tick()?;
        let nodes = automaton.transitions.iter().map(Vec::as_slice);
        accepts = cx.problem.terms.layer(item, nodes, &accepts);
    }
    Ok(accepts[automaton.start as usize - 1])
}

/// MiniZinc counts states from 1, and has 0 for failure.
struct Automaton<'a> {
    /// For each state, where its symbols lead, as indices into this list.
    transitions: Vec<Vec<Branch>>,
    start: i64,
    accepting: &'a Ranges,
}

impl<'a> Automaton<'a> {
    /// From the states, the symbols, the table, the start and the accepting states.
    fn read(args: &'a [Expr]) -> Result<Self, Stop> {
        let states = constant(&args[0])?;
        let table = constants(&args[2])?;
        let start = constant(&args[3])?;
        let (first, last) = match &args[1] {
            Expr::Set(symbols) => symbols.bounds(),
            count => (1, constant(count)?),
        };
        let symbols = last - first + 1;
        let is_complete = symbols > 0
            && states.checked_mul(symbols) == Some(table.len() as i64)
            && (1..=states).contains(&start)
            && table.iter().all(|state| (0..=states).contains(state));
        match &args[4] {
            Expr::Set(accepting) if is_complete => Ok(Self {
                transitions: table
                    .chunks(symbols as usize)
                    .map(|row| branches(row, first))
                    .collect(),
                start,
                accepting,
            }),
            _ => Err(malformed("a complete automaton")),
        }
    }
}

fn branches(row: &[i64], first_symbol: i64) -> Vec<Branch> {
    (first_symbol..)
        .zip(row)
        .filter(|&(_, &state)| state > 0)
        .map(|(symbol, &state)| case(symbol, NodeIndex::new(state as usize - 1)))
        .collect()
}
