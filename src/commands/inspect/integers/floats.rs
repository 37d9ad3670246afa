//! Replaces the floats that a model's integers determine.
//!
//! Each float becomes a sum over integers with exact fractions for factors, and each comparison one
//! of integers. So a budget of `0.1 * x <= 0.3` allows `x = 3`, and a long sum costs no more than
//! one of integers. A function such as `sqrt` is listed for all values of its operand.
//!
//! Invariant: a float gets a form only from a constraint that has to hold, or from equations of
//! which one has to. All its other constraints are then tests on that form.

mod cases;
mod column;
mod form;
mod functions;
mod scale;

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::linear::{Linear, parts};
use crate::base::budget::{Budget, Stop};
use crate::base::fraction::whole_number;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::algebra::Comparison;
use crate::diagram::relation::Column;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort};
use cases::Logic;
use form::{DOUBT, Form};
use scale::{compare, declare, post};

struct Elimination<'a> {
    flat: &'a mut Flat,
    forms: FxHashMap<FlatVar, Form>,
}

/// What has become of a constraint on floats.
enum Outcome {
    /// It has floats without a form.
    Open,
    Posted,
    Defines(FlatVar, Form),
}

/// Leaves no float in the constraints of `flat`, nor among the `values` of the columns.
pub(in crate::commands::inspect) fn eliminate(
    flat: &mut Flat,
    values: &mut [Expr],
    labels: &mut [Column],
    budget: &Budget,
) -> Result<(), Stop> {
    let mut constraints = std::mem::take(&mut flat.constraints);
    let has_float = |it: &mut Constraint| {
        it.args
            .iter()
            .flat_map(Expr::items)
            .any(|it| is_float(flat, it))
    };
    let with_floats: Vec<Constraint> = constraints.extract_if(.., has_float).collect();
    flat.constraints = constraints;
    let forms = FxHashMap::default();
    let mut elimination = Elimination { flat, forms };
    elimination.run(&with_floats, budget)?;
    for (value, label) in values.iter_mut().zip(labels) {
        if is_float(elimination.flat, value) {
            *value = column::post(&elimination.form(value)?, label, elimination.flat)?;
        }
    }
    Ok(())
}

fn is_float(flat: &Flat, item: &Expr) -> bool {
    match item {
        Expr::Var(var) => flat.vars[*var].sort == Sort::Float,
        _ => matches!(item, Expr::Float(_)),
    }
}

fn undetermined() -> Stop {
    Stop::unsupported(
        "it has a float that its integers do not determine, so the values cannot be counted; \
         define it by an equation, or scale it to an integer",
    )
}

impl Elimination<'_> {
    fn run(&mut self, constraints: &[Constraint], budget: &Budget) -> Result<(), Stop> {
        let mut uses = FxHashMap::<FlatVar, Vec<usize>>::default();
        for (position, constraint) in constraints.iter().enumerate() {
            constraint
                .vars()
                .for_each(|var| uses.entry(var).or_default().push(position));
        }
        self.define_fixed();
        let mut open = BTreeSet::from_iter(0..constraints.len());
        let mut waiting = VecDeque::from_iter(0..constraints.len());
        let mut meter = budget.meter();
        while !open.is_empty() {
            meter.tick(1)?;
            let (var, form) = match waiting.pop_front() {
                Some(position) if !open.contains(&position) => continue,
                Some(position) => match self.apply(&constraints[position])? {
                    Outcome::Open => continue,
                    Outcome::Posted => {
                        open.remove(&position);
                        continue;
                    }
                    Outcome::Defines(var, form) => {
                        open.remove(&position);
                        (var, form)
                    }
                },
                None => {
                    let open = open.iter().map(|&position| &constraints[position]);
                    self.by_cases(open, budget)?
                }
            };
            self.confine(var, &form)?;
            self.forms.insert(var, form);
            waiting.extend(&uses[&var]);
        }
        Ok(())
    }

    fn define_fixed(&mut self) {
        for (&var, domain) in &self.flat.float_domains {
            if let Expr::Floats(lo, hi) = domain
                && lo == hi
            {
                self.forms
                    .extend(Form::of_float(lo.value()).map(|form| (var, form)));
            }
        }
    }

    fn form(&self, item: &Expr) -> Result<Form, Stop> {
        let form = match item {
            Expr::Int(value) => Some(Form::exact(whole_number(*value))),
            Expr::Float(value) => Form::of_float(value.value()),
            Expr::Var(var) if is_float(self.flat, item) => self.forms.get(var).cloned(),
            Expr::Var(var) => Some(Form::multiple(whole_number(1), *var)),
            _ => None,
        };
        form.ok_or_else(undetermined)
    }

    /// The floats of a constraint that have no form, with repeats.
    fn unknown(&self, constraint: &Constraint) -> impl Iterator<Item = FlatVar> {
        let floats = constraint
            .vars()
            .filter(|&var| self.flat.vars[var].sort == Sort::Float);
        floats.filter(|var| !self.forms.contains_key(var))
    }

    fn apply(&mut self, constraint: &Constraint) -> Result<Outcome, Stop> {
        let unknown: Vec<FlatVar> = self.unknown(constraint).take(2).collect();
        if unknown.len() > 1 {
            return Ok(Outcome::Open);
        }
        let Some(linear) = Linear::of(constraint) else {
            return self.apply_function(constraint, unknown.first().copied());
        };
        let Some(&var) = unknown.first() else {
            let sum = self.sum(&linear, None)?;
            let (integer, values) = compare(&sum, linear.comparison, self.flat)?;
            let ending = constraint.name.rsplit('_').next().unwrap_or_default();
            self.require(integer, values, linear.control.map(|it| (ending, it)));
            return Ok(Outcome::Posted);
        };
        Ok(match self.solved(&linear, var)? {
            Some(form) if linear.control.is_none() => Outcome::Defines(var, form),
            _ => Outcome::Open,
        })
    }

    /// The sum of a comparison, `without` one variable.
    fn sum(&self, linear: &Linear<'_>, without: Option<FlatVar>) -> Result<Form, Stop> {
        let mut sum = Form::default();
        for (factor, item) in &linear.addends {
            if without.is_none() || item.as_var() != without {
                sum.add(&self.form(item)?.times(&self.form(factor)?, self.flat));
            }
        }
        Ok(sum)
    }

    /// What `var` is if `linear` is an equation and holds.
    fn solved(&self, linear: &Linear<'_>, var: FlatVar) -> Result<Option<Form>, Stop> {
        let own = linear.addends.iter().find(|it| *it.1 == Expr::Var(var));
        let Some((factor, _)) = own.filter(|_| linear.comparison == Comparison::Equal) else {
            return Ok(None);
        };
        let Some(mut reciprocal) = self.form(factor)?.reciprocal() else {
            return Ok(None);
        };
        reciprocal.constant = -reciprocal.constant;
        Ok(Some(
            self.sum(linear, Some(var))?.times(&reciprocal, self.flat),
        ))
    }

    fn apply_function(
        &mut self,
        constraint: &Constraint,
        unknown: Option<FlatVar>,
    ) -> Result<Outcome, Stop> {
        let unheard_of = || {
            let name = &constraint.name;
            Stop::unsupported(format!(
                "it calls `{name}` on floats; scale them to integers"
            ))
        };
        let (name, args, None) = parts(constraint) else {
            return Err(unheard_of());
        };
        let operation = name.rsplit('_').next().unwrap_or_default();
        let split = match operation {
            "maximum" | "minimum" => args.split_first(),
            _ => args.split_last(),
        };
        let (result, operands) = split.ok_or_else(unheard_of)?;
        if unknown.is_some_and(|var| *result != Expr::Var(var)) {
            return Ok(Outcome::Open);
        }
        let items = operands.iter().flat_map(Expr::items);
        let forms: Vec<Form> = items.map(|it| self.form(it)).collect::<Result<_, _>>()?;
        let mut form = match (operation, &forms[..]) {
            ("int2float", [integer]) => integer.clone(),
            ("element", [_, array @ ..]) if operands.len() == 2 => {
                functions::element(operands[0].clone(), array, self.flat)?
            }
            _ if name == format!("float_{operation}")
                || name == format!("array_float_{operation}") =>
            {
                functions::apply(operation, &forms, self.flat).ok_or_else(unheard_of)??
            }
            _ => return Err(unheard_of()),
        };
        if let Some(var) = unknown {
            return Ok(Outcome::Defines(var, form));
        }
        form.add(
            &self
                .form(result)?
                .times(&Form::exact(whole_number(-1)), self.flat),
        );
        let (integer, values) = compare(&form, Comparison::Equal, self.flat)?;
        self.require(integer, values, None);
        Ok(Outcome::Posted)
    }

    /// A float that has to meet one of some equations, with a form that can meet each.
    fn by_cases<'c>(
        &mut self,
        open: impl Iterator<Item = &'c Constraint>,
        budget: &Budget,
    ) -> Result<(FlatVar, Form), Stop> {
        let mut cases = std::collections::BTreeMap::<FlatVar, (Vec<Expr>, Vec<Form>)>::new();
        for constraint in open {
            if let [var] = self.unknown(constraint).take(2).collect::<Vec<_>>()[..]
                && let Some(linear) = Linear::of(constraint)
                && let Some((truth, form)) = linear.control.zip(self.solved(&linear, var)?)
            {
                let (truths, forms) = cases.entry(var).or_default();
                truths.push(truth.clone());
                forms.push(form);
            }
        }
        let logic = Logic::of(self.flat);
        for (var, (truths, forms)) in cases {
            if logic.needs_one_of(&truths, self.flat, budget)? {
                let case = declare(self.flat, Ranges::range(1, forms.len() as i64));
                return Ok((var, functions::element(Expr::Var(case), &forms, self.flat)?));
            }
        }
        Err(undetermined())
    }

    /// Requires a form to lie in the domain of its variable.
    fn confine(&mut self, var: FlatVar, form: &Form) -> Result<(), Stop> {
        let ends = match self.flat.float_domains.get(&var) {
            None => return Ok(()),
            Some(Expr::Floats(lo, hi)) => [lo.value(), hi.value()],
            Some(_) => {
                let message = "the domain of a float has gaps; state them as a constraint";
                return Err(Stop::unsupported(message));
            }
        };
        for (end, comparison) in ends
            .into_iter()
            .zip([Comparison::AtLeast, Comparison::AtMost])
        {
            let Some(mut difference) = Form::of_float(-end) else {
                continue;
            };
            // A bound that MiniZinc has computed has the rounding errors of all the terms.
            let size = form.size(self.flat);
            if difference.error > 0.0 && size.is_finite() {
                difference.error += size * DOUBT;
            }
            difference.add(form);
            let (integer, values) = compare(&difference, comparison, self.flat)?;
            self.require(integer, values, None);
        }
        Ok(())
    }

    /// Posts that `integer` is among `values`, or the twin of that with this ending and control.
    fn require(&mut self, integer: Expr, values: Ranges, twin: Option<(&str, &Expr)>) {
        let mut args = vec![integer, Expr::Set(values.into())];
        match twin {
            None => post(self.flat, "set_in", args, None),
            Some((ending, control)) => {
                args.push(control.clone());
                post(self.flat, &format!("set_in_{ending}"), args, None);
            }
        }
    }
}
