//! Each builtin, in each of its forms and in each engine, against brute force.

use crate::oracle::{BUILTINS, Builtin, Constants, Kind, Mode, Problem, Role};
use crate::property::draw;
use crate::random::constants;

/// One call, all of whose variables are columns.
fn call(builtin: Builtin, mode: Mode, constants: &Constants) -> Problem {
    let has_array = builtin.kinds.contains('I');
    let mut problem = Problem::default();
    problem.call(builtin, mode, constants, |problem, kind| {
        let domain = match kind {
            Kind::Set => 1..=2,
            _ if has_array => -1..=2,
            _ => -4..=4,
        };
        problem.declare(kind, domain, Role::Column)
    });
    problem
}

fn check(mode: Mode) {
    for (seed, &builtin) in (0..).zip(BUILTINS) {
        let mut problem = call(builtin, mode, &draw(&constants(), seed));
        problem.check();
        // Once more with the result as a local, which is replaced by its definition.
        let mut variables = problem.variables.iter_mut();
        if let Some(result) = variables.rfind(|variable| variable.kind != Kind::Bool) {
            result.role = Role::Local;
            problem.check();
        }
    }
}

#[test]
fn plain() {
    check(Mode::Holds);
}

#[test]
fn reified() {
    check(Mode::Reified);
}

#[test]
fn half_reified() {
    check(Mode::Implied);
}
