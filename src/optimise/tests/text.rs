//! Writes FlatZinc, and keeps the meaning of each variable so that the model can be brute-forced.

use std::fmt::Write;
use std::rc::Rc;

type Value = Rc<dyn Fn(&[i64]) -> i64>;

/// A variable of the FlatZinc, with its value for each choice of the free variables.
#[derive(Clone)]
pub struct Term {
    name: String,
    pub lo: i64,
    pub hi: i64,
    value: Value,
}

#[derive(Default)]
pub struct Text {
    declarations: String,
    constraints: String,
    names: usize,
    /// The domain of each free variable.
    free: Vec<(i64, i64)>,
    /// Each is 1 in a solution.
    demands: Vec<Value>,
}

pub type Addends = Vec<(i64, Term)>;

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items = Vec::from_iter(items.into_iter().map(|item| item.to_string()));
    format!("[{}]", items.join(","))
}

fn arguments(addends: &Addends) -> String {
    let factors = list(addends.iter().map(|it| it.0));
    format!("{factors},{}", list(addends.iter().map(|it| &it.1.name)))
}

fn total(addends: &Addends) -> impl Fn(&[i64]) -> i64 + use<> {
    let addends = addends.clone();
    move |free| addends.iter().map(|(k, it)| k * (it.value)(free)).sum()
}

fn compare(sign: &'static str, left: i64, right: i64) -> i64 {
    i64::from(match sign {
        "eq" => left == right,
        "ne" => left != right,
        _ => left <= right,
    })
}

/// The least and the most that a sum can be.
pub fn bounds(addends: &Addends) -> (i64, i64) {
    let ends = addends.iter().map(|(k, it)| (k * it.lo, k * it.hi));
    ends.fold((0, 0), |sum, (a, b)| (sum.0 + a.min(b), sum.1 + a.max(b)))
}

impl Text {
    fn declare(&mut self, kind: &str) -> String {
        self.names += 1;
        writeln!(self.declarations, "var {kind}: v{};", self.names).unwrap();
        format!("v{}", self.names)
    }

    fn post(&mut self, constraint: String) {
        writeln!(self.constraints, "constraint {constraint};").unwrap();
    }

    fn term(&mut self, (lo, hi): (i64, i64), value: impl Fn(&[i64]) -> i64 + 'static) -> Term {
        Term {
            name: self.declare(&format!("{lo}..{hi}")),
            lo,
            hi,
            value: Rc::new(value),
        }
    }

    /// The number of ways to choose the free variables.
    pub fn choices(&self) -> i64 {
        self.free.iter().map(|(lo, hi)| hi - lo + 1).product()
    }

    pub fn free(&mut self, lo: i64, hi: i64) -> Term {
        let index = self.free.len();
        self.free.push((lo, hi));
        self.term((lo, hi), move |free| free[index])
    }

    pub fn output(&mut self, rows: &[Vec<Term>]) {
        let (height, width) = (rows.len(), rows[0].len());
        let items = list(rows.iter().flatten().map(|it| &it.name));
        let shape = format!("output_array([1..{height},1..{width}])");
        let count = height * width;
        let array = format!("array [1..{count}] of var int: x :: {shape} = {items};");
        writeln!(self.declarations, "{array}").unwrap();
    }

    pub fn require(&mut self, addends: &Addends, sign: &'static str, limit: i64) {
        self.post(format!("int_lin_{sign}({},{limit})", arguments(addends)));
        let total = total(addends);
        let holds = move |free: &[i64]| compare(sign, total(free), limit);
        self.demands.push(Rc::new(holds));
    }

    /// 1 if the comparison holds, and otherwise 0.
    pub fn truth(&mut self, addends: &Addends, sign: &'static str, limit: i64) -> Term {
        let total = total(addends);
        let truth = self.term((0, 1), move |free| compare(sign, total(free), limit));
        self.switch(&truth, &format!("int_lin_{sign}_reif"), addends, limit);
        truth
    }

    /// A free variable that may be 1 only if the comparison holds.
    pub fn permit(&mut self, addends: &Addends, sign: &'static str, limit: i64) -> Term {
        let permit = self.free(0, 1);
        self.switch(&permit, &format!("int_lin_{sign}_imp"), addends, limit);
        let (total, value) = (total(addends), Rc::clone(&permit.value));
        let holds = move |free: &[i64]| (1 - value(free)) | compare(sign, total(free), limit);
        self.demands.push(Rc::new(holds));
        permit
    }

    fn switch(&mut self, number: &Term, name: &str, addends: &Addends, limit: i64) {
        let switch = self.declare("bool");
        let (addends, number) = (arguments(addends), &number.name);
        self.post(format!(
            "{name}({addends},{limit},{switch})::defines_var({switch})"
        ));
        self.post(format!(
            "bool2int({switch},{number})::defines_var({number})"
        ));
    }

    /// A sum whose domain lacks `cut` values at each end.
    pub fn sum(&mut self, addends: &Addends, cut: (i64, i64)) -> Term {
        let (lo, hi) = bounds(addends);
        let lo = (lo + cut.0).min(hi);
        let hi = (hi - cut.1).max(lo);
        let sum = self.term((lo, hi), total(addends));
        let equation = arguments(&[&addends[..], &[(-1, sum.clone())]].concat());
        self.post(format!(
            "int_lin_eq({equation},0)::defines_var({})",
            sum.name
        ));
        let value = Rc::clone(&sum.value);
        let is_inside = move |free: &[i64]| (lo..=hi).contains(&value(free)).into();
        self.demands.push(Rc::new(is_inside));
        sum
    }

    /// `table` has an entry for each value of `term`.
    pub fn lookup(&mut self, term: &Term, table: Vec<i64>) -> Term {
        let (value, lo) = (Rc::clone(&term.value), term.lo);
        let index = self.declare(&format!("1..{}", table.len()));
        self.post(format!(
            "int_lin_eq([1,-1],[{},{index}],{})",
            term.name,
            lo - 1
        ));
        let ends = (*table.iter().min().unwrap(), *table.iter().max().unwrap());
        let entries = list(&table);
        let entry = move |free: &[i64]| *table.get((value(free) - lo) as usize).unwrap_or(&0);
        let result = self.term(ends, entry);
        self.post(format!(
            "array_int_element({index},{entries},{})",
            result.name
        ));
        result
    }

    /// `times`, `max` or `min` of two terms, or `abs` of the first.
    pub fn function(&mut self, name: &'static str, left: &Term, right: &Term) -> Term {
        let apply = move |a: i64, b: i64| match name {
            "times" => a * b,
            "max" => a.max(b),
            "min" => a.min(b),
            _ => a.abs(),
        };
        let pairs = (left.lo..=left.hi).flat_map(|a| [apply(a, right.lo), apply(a, right.hi)]);
        let ends = (pairs.clone().min().unwrap(), pairs.max().unwrap());
        let (a, b) = (Rc::clone(&left.value), Rc::clone(&right.value));
        let result = self.term(ends, move |free| apply(a(free), b(free)));
        let operands = match name {
            "abs" => left.name.clone(),
            _ => format!("{},{}", left.name, right.name),
        };
        self.post(format!("int_{name}({operands},{})", result.name));
        result
    }

    /// The FlatZinc, and the best objective of all solutions. Without an objective that is 0.
    pub fn finish(&self, goal: Option<(&str, Term)>) -> (String, Option<i64>) {
        let solve = goal.as_ref().map(|(way, it)| format!("{way} {}", it.name));
        let solve = solve.unwrap_or("satisfy".into());
        let mut objectives = Vec::new();
        for number in 0..self.choices() {
            let digit = |rest: &mut i64, &(lo, hi): &(i64, i64)| {
                let value = lo + *rest % (hi - lo + 1);
                *rest /= hi - lo + 1;
                Some(value)
            };
            let free = Vec::from_iter(self.free.iter().scan(number, digit));
            if self.demands.iter().all(|holds| holds(&free) == 1) {
                objectives.push(goal.as_ref().map_or(0, |it| (it.1.value)(&free)));
            }
        }
        let best = match goal {
            Some(("maximize", _)) => objectives.into_iter().max(),
            _ => objectives.into_iter().min(),
        };
        let text = format!("{}{}solve {solve};\n", self.declarations, self.constraints);
        (text, best)
    }
}
