//! The globals that arrive whole. `encodings/submodel/` keeps MiniZinc from decomposing them.

use super::builtin::{Builtin, Form};
use super::{Lowering, constant, constants, malformed};
use crate::base::budget::Stop;
use crate::flatzinc::Expr;
use crate::mdd::Branch;
use crate::problem::terms::Term;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    // A FlatZinc file made for a solver has that solver's names for them.
    let plain = ["mddc_", "fzn_", "gecode_", "chuffed_"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix));
    Some(match plain.unwrap_or(name) {
        "all_different_int" => (1, Form::Test(|cx, a| cx.all_different(&a[0]))),
        "table_int" | "table_bool" => (2, Form::Test(|cx, a| cx.table(a))),
        "regular" | "regular_set" => (6, Form::Test(|cx, a| cx.regular(a))),
        _ => return None,
    })
}

impl Lowering<'_> {
    /// Differences of pairs. Once a variable has a value they are domains of the others, which merge to the values
    /// still free.
    fn all_different(&mut self, array: &Expr) -> Result<Term, Stop> {
        let (items, mut pairs) = (self.ints(array)?, Vec::new());
        for (index, &a) in items.iter().enumerate() {
            self.tick()?;
            pairs.extend(
                items[..index]
                    .iter()
                    .map(|&b| self.problem.terms.differ(a, b))
                    .filter(|&pair| pair != Term::TRUE),
            );
        }
        Ok(self.problem.terms.and(&pairs))
    }

    fn table(&mut self, args: &[Expr]) -> Result<Term, Stop> {
        let (items, rows) = (self.ints(&args[0])?, constants(&args[1])?);
        if items.is_empty() || rows.len() % items.len() != 0 {
            return Err(malformed("a whole number of rows"));
        }
        Ok(self.problem.terms.table(&items, &rows))
    }

    fn regular(&mut self, args: &[Expr]) -> Result<Term, Stop> {
        let (items, states, next, start) = (
            self.ints(&args[0])?,
            constant(&args[1])?,
            constants(&args[3])?,
            constant(&args[4])?,
        );
        let (first, last) = if let Expr::Set(symbols) = &args[2] {
            symbols.bounds()
        } else {
            (1, constant(&args[2])?)
        };
        let symbols = last - first + 1;
        let is_sound = symbols > 0
            && states.checked_mul(symbols) == Some(next.len() as i64)
            && (1..=states).contains(&start)
            && next.iter().all(|state| (0..=states).contains(state));
        let (Expr::Set(accepting), true) = (&args[5], is_sound) else {
            return Err(malformed("a complete automaton"));
        };
        let row = |row: &[i64]| {
            let branches = row.iter().zip(first..).filter(|step| *step.0 > 0);
            branches
                .map(|(&state, symbol)| Branch {
                    lo: symbol,
                    hi: symbol,
                    to: state as u32 - 1,
                })
                .collect()
        };
        let rows: Vec<Vec<Branch>> = next.chunks(symbols as usize).map(row).collect();
        let mut accepts: Vec<Term> = (1..=states)
            .map(|state| {
                if accepting.contains(state) {
                    Term::TRUE
                } else {
                    Term::FALSE
                }
            })
            .collect();
        for &item in items.iter().rev() {
            self.tick()?;
            accepts = self
                .problem
                .terms
                .layer(item, rows.iter().map(Vec::as_slice), &accepts);
        }
        Ok(accepts[start as usize - 1])
    }
}
