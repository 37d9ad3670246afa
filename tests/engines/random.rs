//! Random problems: the engines against each other and against brute force.

use proptest::array::uniform;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::harness::check_cases;
use crate::oracle::{ARITHMETIC, Arg, BUILTINS, Builtin, Constants, Kind, Mode, Problem, Role};
use crate::property::shrunk;

/// A problem gets no new variable once it has so many assignments.
const MOST_ASSIGNMENTS: usize = 1500;

/// No builtin has more arguments that can be variables, with its control.
const MOST_OPERANDS: usize = 7;

/// What an argument would like to be.
#[derive(Clone, Copy, Debug)]
enum Wish {
    Constant,
    Known,
    New,
}

/// All that is needed to make an argument of any kind, in any problem.
#[derive(Clone, Debug)]
struct Operand {
    wish: Wish,
    /// Its three lowest bits also make a Boolean or a set.
    constant: i64,
    known: Index,
    integers: Vec<i64>,
    members: Vec<i64>,
    role: Role,
}

impl Operand {
    /// A constant, a variable that exists, or while there is room a new one.
    fn add_to(&self, problem: &mut Problem, kind: Kind) -> Arg {
        let variables = &problem.variables;
        let sizes = variables.iter().map(|variable| variable.values().len());
        let has_room = sizes.product::<usize>() < MOST_ASSIGNMENTS;
        let mut known: Vec<usize> = (0..variables.len()).collect();
        known.retain(|&index| variables[index].kind == kind);
        match self.wish {
            Wish::Constant => self.constant(kind),
            Wish::Known if !known.is_empty() => Arg::Var(*self.known.get(&known)),
            _ if has_room && kind == Kind::Set => {
                problem.declare(kind, self.members.clone(), self.role)
            }
            _ if has_room => problem.declare(kind, self.integers.clone(), self.role),
            _ if !known.is_empty() => Arg::Var(*self.known.get(&known)),
            _ => self.constant(kind),
        }
    }

    fn constant(&self, kind: Kind) -> Arg {
        match kind {
            Kind::Int => Arg::Int(self.constant),
            Kind::Bool => Arg::Bool(self.constant & 1 == 1),
            Kind::Set => Arg::Set((0..3).filter(|bit| self.constant >> bit & 1 == 1).collect()),
        }
    }
}

/// `high`, and most of the values from `low` up to it.
fn domain(low: i64, high: i64) -> impl Strategy<Value = Vec<i64>> {
    vec(weighted(0.85), (high - low) as usize).prop_map(move |is_in| {
        let below = (low..high).filter(|value| is_in[(value - low) as usize]);
        below.chain([high]).collect()
    })
}

/// A column with this chance, and otherwise a local.
pub fn role(chance: f64) -> impl Strategy<Value = Role> + Clone {
    weighted(chance).prop_map(|is_column| match is_column {
        true => Role::Column,
        false => Role::Local,
    })
}

fn operand() -> impl Strategy<Value = Operand> {
    let wish = prop_oneof![
        1 => Just(Wish::Constant),
        5 => Just(Wish::Known),
        4 => Just(Wish::New),
    ];
    let bounds = prop_oneof![
        1 => Just((0, 1)),
        6 => (-4..=1_i64, 2..=5_i64),
        1 => Just((-25, 25)),
    ];
    let integers = bounds.prop_flat_map(|(low, high)| domain(low, high));
    let known = any::<Index>();
    let parts = (wish, -4..=3_i64, known, integers, domain(0, 2), role(0.55));
    parts.prop_map(|(wish, constant, known, integers, members, role)| Operand {
        wish,
        constant,
        known,
        integers,
        members,
        role,
    })
}

pub fn constants() -> impl Strategy<Value = Constants> {
    let rows = vec(uniform(-1..=2_i64), 20);
    let parts = (-3..=3_i64, uniform(-3..=3_i64), rows, uniform(0..=3_i64));
    parts.prop_map(|(number, factors, rows, transitions)| Constants {
        number,
        factors,
        rows,
        transitions,
    })
}

/// A call, whose arguments are settled when it is added to a problem.
#[derive(Clone, Debug)]
struct Draft {
    builtin: Builtin,
    mode: Mode,
    operands: Vec<Operand>,
    constants: Constants,
}

fn draft() -> impl Strategy<Value = Draft> {
    let builtin = prop_oneof![select(ARITHMETIC), select(BUILTINS)];
    let mode = prop_oneof![
        2 => Just(Mode::Holds),
        2 => Just(Mode::Reified),
        1 => Just(Mode::Implied),
    ];
    let parts = (builtin, mode, vec(operand(), MOST_OPERANDS), constants());
    parts.prop_map(|(builtin, mode, operands, constants)| Draft {
        builtin,
        mode,
        operands,
        constants,
    })
}

fn problem_of(drafts: Vec<Draft>) -> Problem {
    let mut problem = Problem::default();
    for draft in drafts {
        let mut operands = draft.operands.iter();
        problem.call(
            draft.builtin,
            draft.mode,
            &draft.constants,
            |problem, kind| operands.next().unwrap().add_to(problem, kind),
        );
    }
    problem
}

fn problems() -> impl Strategy<Value = Problem> {
    vec(draft(), 1..=6).prop_map(problem_of)
}

#[test]
fn random_problems() {
    let with_tuples = check_cases(problems(), 300, |problem| problem.check() > 1);
    let some = with_tuples.some;
    assert!(some > with_tuples.all / 3, "only {some} had several tuples");
}

/// Stands for an engine that gets `int_mod` wrong.
fn has_mod(problem: &Problem) -> bool {
    problem.flatzinc().contains("int_mod")
}

#[test]
fn a_failure_shrinks_to_one_constraint_on_constants() {
    let strategy = problems();
    let smallest = (0..).filter_map(|seed| shrunk(&strategy, seed, has_mod));
    for problem in smallest.take(5) {
        let expected = "constraint int_mod(0,0,0);\nsolve satisfy;\n";
        assert_eq!(problem.flatzinc(), expected);
    }
}
