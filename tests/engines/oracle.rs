//! What each builtin means, written out plainly, and problems that are solved by trying every assignment.

use std::collections::BTreeSet;

/// An argument's value. A set is its members.
pub type Value = Vec<i64>;

/// A builtin's name, the kinds of its arguments, and its meaning.
///
/// The kinds: `i` integer, `b` Boolean, `s` set, `k` constant, and in capitals arrays of three. `T` is a table of
/// rows of three, and `R` stands for the five arguments of an automaton.
pub type Builtin = (&'static str, &'static str, fn(&[Value]) -> bool);

fn dot(a: &[Value]) -> i64 {
    a[0].iter()
        .zip(&a[1])
        .map(|(factor, value)| factor * value)
        .sum()
}

fn element(a: &[Value]) -> bool {
    (1..=3).contains(&a[0][0]) && a[1][a[0][0] as usize - 1] == a[2][0]
}

fn pow(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (0, ..0) => None,
        (-1 | 1, _) => Some(if exponent % 2 == 0 { 1 } else { base }),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

fn set_is(a: &[Value], has: fn(bool, bool) -> bool) -> bool {
    (-2..5)
        .all(|member| a[2].contains(&member) == has(a[0].contains(&member), a[1].contains(&member)))
}

fn accepts(a: &[Value]) -> bool {
    let step = |state: i64, &symbol: &i64| {
        (1..=2)
            .contains(&symbol)
            .then(|| a[3][(2 * state + symbol - 3) as usize])
            .filter(|&to| to > 0)
    };
    a[0].iter()
        .try_fold(a[4][0], step)
        .is_some_and(|state| a[5].contains(&state))
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("int_eq", "ii", |a| a[0] == a[1]),
    ("int_ne", "ii", |a| a[0] != a[1]),
    ("int_le", "ii", |a| a[0] <= a[1]),
    ("int_lt", "ii", |a| a[0] < a[1]),
    ("int_ge", "ii", |a| a[0] >= a[1]),
    ("int_gt", "ii", |a| a[0] > a[1]),
    ("int_lin_eq", "KIk", |a| dot(a) == a[2][0]),
    ("int_lin_ne", "KIk", |a| dot(a) != a[2][0]),
    ("int_lin_le", "KIk", |a| dot(a) <= a[2][0]),
    ("int_lin_lt", "KIk", |a| dot(a) < a[2][0]),
    ("int_lin_ge", "KIk", |a| dot(a) >= a[2][0]),
    ("int_lin_gt", "KIk", |a| dot(a) > a[2][0]),
    ("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    ("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    ("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    ("int_div", "iii", |a| a[0][0].checked_div(a[1][0]) == Some(a[2][0])),
    ("int_mod", "iii", |a| a[0][0].checked_rem(a[1][0]) == Some(a[2][0])),
    ("int_pow", "iii", |a| pow(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_pow_fixed", "iki", |a| pow(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    ("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    ("array_int_minimum", "iI", |a| a[1].iter().min() == a[0].first()),
    ("array_int_maximum", "iI", |a| a[1].iter().max() == a[0].first()),
    ("array_int_element", "iKi", element),
    ("array_var_int_element", "iIi", element),
    ("array_bool_element", "iBb", element),
    ("array_var_bool_element", "iBb", element),
    ("bool2int", "bi", |a| a[0] == a[1]),
    ("bool_eq", "bb", |a| a[0] == a[1]),
    ("bool_ne", "bb", |a| a[0] != a[1]),
    ("bool_not", "bb", |a| a[0] != a[1]),
    ("bool_le", "bb", |a| a[0] <= a[1]),
    ("bool_lt", "bb", |a| a[0] < a[1]),
    ("bool_ge", "bb", |a| a[0] >= a[1]),
    ("bool_gt", "bb", |a| a[0] > a[1]),
    ("bool_and", "bb", |a| a[0][0] + a[1][0] == 2),
    ("bool_or", "bb", |a| a[0][0] + a[1][0] > 0),
    ("bool_xor", "bb", |a| a[0] != a[1]),
    ("bool_clause", "BB", |a| a[0].contains(&1) || a[1].contains(&0)),
    ("array_bool_and", "B", |a| !a[0].contains(&0)),
    ("array_bool_or", "B", |a| a[0].contains(&1)),
    ("array_bool_xor", "B", |a| a[0].iter().sum::<i64>() % 2 == 1),
    ("bool_lin_eq", "KBi", |a| dot(a) == a[2][0]),
    ("bool_lin_ne", "KBi", |a| dot(a) != a[2][0]),
    ("bool_lin_le", "KBk", |a| dot(a) <= a[2][0]),
    ("set_in", "is", |a| a[1].contains(&a[0][0])),
    ("set_card", "si", |a| a[0].len() as i64 == a[1][0]),
    ("set_eq", "ss", |a| a[0] == a[1]),
    ("set_ne", "ss", |a| a[0] != a[1]),
    ("set_subset", "ss", |a| a[0].iter().all(|member| a[1].contains(member))),
    ("set_superset", "ss", |a| a[1].iter().all(|member| a[0].contains(member))),
    ("set_union", "sss", |a| set_is(a, |x, y| x || y)),
    ("set_intersect", "sss", |a| set_is(a, |x, y| x && y)),
    ("set_diff", "sss", |a| set_is(a, |x, y| x && !y)),
    ("set_symdiff", "sss", |a| set_is(a, |x, y| x != y)),
    ("array_var_set_element", "iSs", |a| (1..=3).contains(&a[0][0]) && a[1].split(|&m| m == END).nth(a[0][0] as usize - 1) == Some(&a[2])),
    ("fzn_all_different_int", "I", |a| BTreeSet::from_iter(&a[0]).len() == 3),
    ("fzn_table_int", "IT", |a| a[1].chunks(3).any(|row| row == a[0])),
    ("fzn_regular", "IR", accepts),
];

/// Ends each set in an array of sets.
const END: i64 = i64::MAX;

#[derive(Clone)]
pub struct Variable {
    pub kind: char,
    /// The values, or a set's possible members.
    pub domain: Vec<i64>,
    pub is_output: bool,
}

#[derive(Clone)]
pub enum Arg {
    Var(usize),
    Int(i64),
    Bool(bool),
    Set(Vec<i64>),
    Array(Vec<Arg>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Holds,
    Reified,
    Implied,
}

/// A call of a builtin. Unless its mode is `Holds`, the last argument is the control.
pub struct Call {
    pub builtin: Builtin,
    pub mode: Mode,
    pub args: Vec<Arg>,
}

#[derive(Default)]
pub struct Problem {
    pub variables: Vec<Variable>,
    pub calls: Vec<Call>,
}

fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(",")
}

impl Arg {
    fn text(&self) -> String {
        match self {
            Self::Var(index) => format!("v{index}"),
            Self::Int(value) => value.to_string(),
            Self::Bool(value) => value.to_string(),
            Self::Set(members) => format!("{{{}}}", listed(members)),
            Self::Array(items) => format!("[{}]", listed(items.iter().map(Self::text))),
        }
    }

    fn last_variable(&self) -> usize {
        match self {
            Self::Var(index) => index + 1,
            Self::Array(items) => items.iter().map(Self::last_variable).max().unwrap_or(0),
            _ => 0,
        }
    }

    fn value(&self, values: &[Value], of_sets: bool) -> Value {
        match self {
            Self::Var(index) => values[*index].clone(),
            Self::Int(value) => vec![*value],
            Self::Bool(value) => vec![(*value).into()],
            Self::Set(members) => members.clone(),
            Self::Array(items) => items
                .iter()
                .flat_map(|item| {
                    item.value(values, false)
                        .into_iter()
                        .chain(of_sets.then_some(END))
                })
                .collect(),
        }
    }
}

impl Call {
    fn holds(&self, values: &[Value]) -> bool {
        let args: Vec<Value> = self
            .args
            .iter()
            .map(|arg| arg.value(values, self.builtin.1.contains('S')))
            .collect();
        let (truth, control) = ((self.builtin.2)(&args), args[args.len() - 1] == [1]);
        match self.mode {
            Mode::Holds => truth,
            Mode::Reified => truth == control,
            Mode::Implied => truth || !control,
        }
    }
}

impl Problem {
    pub fn flatzinc(&self) -> String {
        let mut text = String::new();
        for (
            index,
            Variable {
                kind,
                domain,
                is_output,
            },
        ) in self.variables.iter().enumerate()
        {
            let domain = if *kind == 'b' {
                "bool".into()
            } else {
                format!(
                    "{}{{{}}}",
                    if *kind == 's' { "set of " } else { "" },
                    listed(domain)
                )
            };
            text += &format!(
                "var {domain}: v{index}{};\n",
                if *is_output { " :: output_var" } else { "" }
            );
        }
        for Call {
            builtin: (name, ..),
            mode,
            args,
        } in &self.calls
        {
            let is_gate = ["bool_and", "bool_or", "bool_xor"]
                .iter()
                .any(|gate| name.ends_with(gate));
            let suffix = if *mode == Mode::Implied {
                "_imp"
            } else if *mode == Mode::Reified && !is_gate {
                "_reif"
            } else {
                ""
            };
            text += &format!(
                "constraint {name}{suffix}({});\n",
                listed(args.iter().map(Arg::text))
            );
        }
        text + "solve satisfy;\n"
    }

    /// The output variables' values in all solutions, in ascending order. A set gives a Boolean for each member.
    pub fn tuples(&self) -> Vec<Vec<i64>> {
        let mut tuples = BTreeSet::new();
        self.extend(&mut Vec::new(), &mut tuples);
        tuples.into_iter().collect()
    }

    fn extend(&self, values: &mut Vec<Value>, tuples: &mut BTreeSet<Vec<i64>>) {
        let is_ready =
            |call: &&Call| call.args.iter().map(Arg::last_variable).max() == Some(values.len());
        if !self
            .calls
            .iter()
            .filter(is_ready)
            .all(|call| call.holds(values))
        {
            return;
        }
        let Some(Variable { kind, domain, .. }) = self.variables.get(values.len()) else {
            let columns = |(variable, value): (&Variable, &Value)| match variable.kind {
                's' => variable
                    .domain
                    .iter()
                    .map(|member| value.contains(member).into())
                    .collect(),
                _ => value.clone(),
            };
            tuples.insert(
                self.variables
                    .iter()
                    .zip(&*values)
                    .filter(|pair| pair.0.is_output)
                    .flat_map(columns)
                    .collect(),
            );
            return;
        };
        let subset = |mask: usize| {
            domain
                .iter()
                .enumerate()
                .filter(|(bit, _)| mask >> bit & 1 == 1)
                .map(|pair| *pair.1)
                .collect()
        };
        let choices: Vec<Value> = if *kind == 's' {
            (0..1 << domain.len()).map(subset).collect()
        } else {
            domain.iter().map(|&v| vec![v]).collect()
        };
        for value in choices {
            values.push(value);
            self.extend(values, tuples);
            values.pop();
        }
    }
}
