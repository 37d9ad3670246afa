//! Small problems, as FlatZinc and as the tuples that trying every assignment gives.

mod brute_force;
mod meanings;
mod text;

pub use meanings::{ARITHMETIC, BUILTINS, Builtin, COMPARISONS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Int,
    Bool,
    Set,
}

/// Whether a variable is in the relation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Column,
    Local,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub kind: Kind,
    /// The values, or a set's possible members.
    pub domain: Vec<i64>,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub enum Arg {
    /// A position in the problem's variables.
    Var(usize),
    Int(i64),
    Bool(bool),
    Set(Vec<i64>),
    Array(Vec<Arg>),
}

impl Arg {
    pub fn ints(values: impl IntoIterator<Item = i64>) -> Self {
        Self::Array(values.into_iter().map(Self::Int).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Holds,
    Reified,
    Implied,
}

/// A call of a builtin. Unless its mode is `Holds`, the last argument is the control.
#[derive(Clone)]
struct Call {
    builtin: Builtin,
    mode: Mode,
    args: Vec<Arg>,
}

/// It shows as its FlatZinc.
#[derive(Clone, Default)]
pub struct Problem {
    pub variables: Vec<Variable>,
    calls: Vec<Call>,
}

impl Problem {
    /// A Boolean takes no notice of `domain`.
    pub fn declare(
        &mut self,
        kind: Kind,
        domain: impl IntoIterator<Item = i64>,
        role: Role,
    ) -> Arg {
        let domain = match kind {
            Kind::Bool => vec![0, 1],
            Kind::Int | Kind::Set => domain.into_iter().collect(),
        };
        self.variables.push(Variable { kind, domain, role });
        Arg::Var(self.variables.len() - 1)
    }

    pub fn post(&mut self, builtin: Builtin, mode: Mode, args: Vec<Arg>) {
        self.calls.push(Call {
            builtin,
            mode,
            args,
        });
    }

    /// Adds a call of any builtin. `operand` gives each argument that can be a variable.
    pub fn call(
        &mut self,
        builtin: Builtin,
        mode: Mode,
        constants: &Constants,
        mut operand: impl FnMut(&mut Self, Kind) -> Arg,
    ) {
        let mut args = Vec::new();
        for letter in builtin.kinds.chars() {
            match letter {
                'k' => args.push(Arg::Int(constants.number)),
                'K' => args.push(Arg::ints(constants.factors)),
                'T' => args.push(Arg::ints(constants.rows.concat())),
                'R' => args.extend(constants.automaton()),
                'I' | 'B' | 'S' => {
                    let items = [kind_of(letter); 3].map(|kind| operand(self, kind));
                    args.push(Arg::Array(items.into()));
                }
                _ => args.push(operand(self, kind_of(letter))),
            }
        }
        if mode != Mode::Holds {
            args.push(operand(self, Kind::Bool));
        }
        self.post(builtin, mode, args);
    }

    /// Checks every engine against brute force, and returns the number of tuples.
    pub fn check(&self) -> usize {
        let tuples = self.tuples();
        crate::harness::assert_relation(&self.flatzinc(), &tuples);
        tuples.len()
    }
}

fn kind_of(letter: char) -> Kind {
    match letter.to_ascii_lowercase() {
        'i' => Kind::Int,
        'b' => Kind::Bool,
        's' => Kind::Set,
        _ => panic!("`{letter}` is no kind of variable"),
    }
}

/// The fixed arguments that a builtin may need.
#[derive(Clone, Debug)]
pub struct Constants {
    pub number: i64,
    pub factors: [i64; 3],
    pub rows: Vec<[i64; 3]>,
    /// Of three states and two symbols.
    pub transitions: [i64; 6],
}

impl Constants {
    fn automaton(&self) -> [Arg; 5] {
        let states = Arg::Int(3);
        let symbols = Arg::Int(2);
        let start = Arg::Int(1);
        let accepting = Arg::Set(vec![1, 3]);
        let transitions = Arg::ints(self.transitions);
        [states, symbols, transitions, start, accepting]
    }
}
