//! Seeded random problems: the engines against each other and against brute force.

use mddc::{Options, Relation};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::oracle::{Arg, BUILTINS, Builtin, Call, Mode, Problem, Variable};
use crate::{assert_relation, seeds};

pub struct Generator {
    pub random: ChaCha8Rng,
    pub problem: Problem,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            problem: Problem::default(),
        }
    }

    pub fn declare(
        &mut self,
        kind: char,
        domain: impl IntoIterator<Item = i64>,
        is_output: bool,
    ) -> Arg {
        let domain = if kind == 'b' {
            vec![0, 1]
        } else {
            domain.into_iter().collect()
        };
        self.problem.variables.push(Variable {
            kind,
            domain,
            is_output,
        });
        Arg::Var(self.problem.variables.len() - 1)
    }

    fn constants(&mut self, count: usize, range: std::ops::RangeInclusive<i64>) -> Arg {
        Arg::Array(
            (0..count)
                .map(|_| Arg::Int(self.random.random_range(range.clone())))
                .collect(),
        )
    }

    /// Adds a call, for which `operand` gives each argument of the kinds `i`, `b` and `s`.
    pub fn call(
        &mut self,
        builtin: Builtin,
        mode: Mode,
        operand: &mut dyn FnMut(&mut Self, char) -> Arg,
    ) {
        let mut args = Vec::new();
        for kind in builtin
            .1
            .chars()
            .chain((mode != Mode::Holds).then_some('b'))
        {
            match kind {
                'k' => args.push(Arg::Int(self.random.random_range(-3..=3))),
                'K' => args.push(self.constants(3, -3..=3)),
                'T' => args.push(self.constants(60, -1..=2)),
                'R' => args.extend([
                    Arg::Int(3),
                    Arg::Int(2),
                    self.constants(6, 0..=3),
                    Arg::Int(1),
                    Arg::Set(vec![1, 3]),
                ]),
                'I' | 'B' | 'S' => args.push(Arg::Array(
                    (0..3)
                        .map(|_| operand(self, kind.to_ascii_lowercase()))
                        .collect(),
                )),
                _ => args.push(operand(self, kind)),
            }
        }
        self.problem.calls.push(Call {
            builtin,
            mode,
            args,
        });
    }

    /// A constant, a variable that exists, or while there is room a new one.
    fn operand(&mut self, kind: char) -> Arg {
        let size = |v: &Variable| {
            if v.kind == 's' {
                1 << v.domain.len()
            } else {
                v.domain.len()
            }
        };
        let has_room = self.problem.variables.iter().map(size).product::<usize>() < 1500;
        let known: Vec<usize> = (0..self.problem.variables.len())
            .filter(|&index| self.problem.variables[index].kind == kind)
            .collect();
        match (
            self.random.random_range(0..10),
            known.choose(&mut self.random),
        ) {
            (1..=5, Some(&index)) => Arg::Var(index),
            (1.., _) if has_room => {
                let (lo, hi) = match (kind, self.random.random_range(0..8)) {
                    ('s', _) => (0, 2),
                    (_, 0) => (-25, 25),
                    (_, 1) => (0, 1),
                    _ => (
                        self.random.random_range(-4..=1),
                        self.random.random_range(2..=5),
                    ),
                };
                let domain: Vec<i64> = (lo..=hi)
                    .filter(|&value| value == hi || self.random.random_bool(0.85))
                    .collect();
                let is_output = self.random.random_bool(0.55);
                self.declare(kind, domain, is_output)
            }
            (1.., Some(&index)) => Arg::Var(index),
            _ if kind == 'b' => Arg::Bool(self.random.random()),
            _ if kind == 's' => Arg::Set((0..3).filter(|_| self.random.random()).collect()),
            _ => Arg::Int(self.random.random_range(-3..=3)),
        }
    }
}

#[test]
fn random_problems() {
    let mut satisfiable = 0;
    for seed in seeds(300) {
        let mut generator = Generator::new(seed);
        for _ in 0..generator.random.random_range(1..=6) {
            // Arithmetic comes first in the list, and gets half of the draws to itself.
            let choices = if generator.random.random() {
                &BUILTINS[..25]
            } else {
                BUILTINS
            };
            let builtin = *choices.choose(&mut generator.random).unwrap();
            let mode = *[
                Mode::Holds,
                Mode::Holds,
                Mode::Reified,
                Mode::Reified,
                Mode::Implied,
            ]
            .choose(&mut generator.random)
            .unwrap();
            generator.call(builtin, mode, &mut Generator::operand);
        }
        let tuples = generator.problem.tuples();
        satisfiable += usize::from(tuples.len() > 1);
        assert_relation(&generator.problem.flatzinc(), &tuples);
    }
    assert!(
        satisfiable > seeds(300).count() / 3,
        "only {satisfiable} problems had several tuples"
    );
}

fn named(name: &str) -> Builtin {
    *BUILTINS.iter().find(|builtin| builtin.0 == name).unwrap()
}

/// Long chains of definitions, which the layout cuts.
#[test]
fn random_chains() {
    for seed in seeds(300).step_by(15) {
        let mut generator = Generator::new(seed);
        let mut carried = Arg::Int(1);
        for _ in 0..14 {
            let low = generator.random.random_range(0..2);
            let is_output = generator.random.random_bool(0.5);
            let digit = generator.declare('i', low..=low + 1, is_output);
            let (sum, next) = (
                generator.declare('i', -6..=9, false),
                generator.declare('i', -3..=3, false),
            );
            let factors = Arg::Array(
                [
                    generator.random.random_range(1..=2),
                    generator.random.random_range(-2..=2),
                    -1,
                ]
                .map(Arg::Int)
                .into(),
            );
            let linear = vec![
                factors,
                Arg::Array(vec![carried, digit, sum.clone()]),
                Arg::Int(0),
            ];
            let operation = named(
                ["int_mod", "int_div", "int_min"]
                    .choose(&mut generator.random)
                    .unwrap(),
            );
            let step = vec![
                sum,
                Arg::Int(generator.random.random_range(2..=5)),
                next.clone(),
            ];
            let calls = [(named("int_lin_eq"), linear), (operation, step)];
            generator
                .problem
                .calls
                .extend(calls.map(|(builtin, args)| Call {
                    builtin,
                    mode: Mode::Holds,
                    args,
                }));
            carried = next;
        }
        generator.problem.variables.last_mut().unwrap().is_output = true;
        assert_relation(&generator.problem.flatzinc(), &generator.problem.tuples());
    }
}

/// Locals that many cells compare with constants, which the layout splits into thresholds.
#[test]
fn random_thresholds() {
    for seed in seeds(300).step_by(10) {
        let mut generator = Generator::new(seed);
        let starts: Vec<Arg> = (0..3)
            .map(|hole| generator.declare('i', (0..9).filter(|&value| value != 3 * hole), false))
            .collect();
        for _ in 0..2 {
            let comparison = named(
                ["int_lin_le", "int_lin_ne", "int_lin_eq", "int_lt"]
                    .choose(&mut generator.random)
                    .unwrap(),
            );
            let mut pick = |generator: &mut Generator, _| {
                [&starts[..], &[Arg::Int(1)]]
                    .concat()
                    .choose(&mut generator.random)
                    .unwrap()
                    .clone()
            };
            generator.call(comparison, Mode::Holds, &mut pick);
        }
        for cell in 0..24 {
            let is_output = generator.random.random_bool(0.6);
            let args = vec![
                starts[cell % 3].clone(),
                Arg::Int(cell as i64 / 3),
                generator.declare('b', [], is_output),
            ];
            let builtin = named(
                ["int_le", "int_gt", "int_eq"]
                    .choose(&mut generator.random)
                    .unwrap(),
            );
            generator.problem.calls.push(Call {
                builtin,
                mode: Mode::Reified,
                args,
            });
        }
        assert_relation(&generator.problem.flatzinc(), &generator.problem.tuples());
    }
}

/// Pairs that lie far apart in argument order, so that another order is chosen.
#[test]
fn automatic_order_keeps_the_relation_and_is_never_larger() {
    let mut reordered = 0;
    for seed in seeds(300).step_by(15) {
        let mut generator = Generator::new(seed);
        let columns: Vec<Arg> = (0..8).map(|_| generator.declare('i', 0..3, true)).collect();
        for index in 0..4 {
            let builtin = *BUILTINS[..6].choose(&mut generator.random).unwrap();
            generator.problem.calls.push(Call {
                builtin,
                mode: Mode::Holds,
                args: vec![columns[index].clone(), columns[index + 4].clone()],
            });
        }
        let (flatzinc, expected) = (generator.problem.flatzinc(), generator.problem.tuples());
        let automatic = Relation::from_flatzinc(&flatzinc, &Options::default()).unwrap();
        for (name, mut options) in crate::engines() {
            let in_argument_order = Relation::from_flatzinc(&flatzinc, &options).unwrap();
            assert!(automatic.mdd().nodes() <= in_argument_order.mdd().nodes());
            options.order = mddc::Order::Auto;
            assert_eq!(
                Relation::from_flatzinc(&flatzinc, &options).unwrap(),
                automatic,
                "{name}"
            );
        }
        let mut tuples: Vec<_> = automatic.mdd().tuples().collect();
        tuples.sort();
        assert_eq!(tuples, expected);
        reordered += usize::from(!automatic.mdd().order().is_sorted());
    }
    assert!(reordered > 10);
}
