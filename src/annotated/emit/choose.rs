//! Chooses a relation's form, from its subproblem, its diagram and what the solver has natively.
//! The thresholds come from the solving times in `docs/performance.md`.

mod costs;
mod loss;
mod sizes;

use crate::base::error::{ErrorKind, counted};
use crate::base::options::{Emit, Options};
use crate::base::ranges::Ranges;
use crate::base::report::brief;
use crate::build::subproblem::Subproblem;
use crate::diagram::mdd::Mdd;
use crate::minizinc::estimate::{Tables, spans};
use crate::minizinc::target::Target;
pub(crate) use costs::CostForm;
use loss::Original;
use sizes::Sizes;

/// The most cells in the array of an element, and the most for each one that an index can reach.
const MAX_ELEMENTS: u64 = 100_000;
const CELLS_PER_USED_ELEMENT: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// A product of the columns' values, which needs no global.
    Trivial,
    Table,
    /// A function's last column, as an element of an array that the others index.
    Element,
    /// With whether it asks for Chuffed's MDD propagator.
    Regular(bool),
    Mdd(Encoding),
    /// A diagram with costs on its arcs.
    Cost(CostForm),
    /// Running totals with linear steps.
    Totals,
}

/// How a diagram reaches the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    Native,
    Standard,
    Elements,
    Tables,
    Flow,
}

impl Form {
    /// Its name in the report, which is also that of its global.
    pub fn name(self) -> &'static str {
        match self {
            Self::Trivial => "trivial",
            Self::Table => "table",
            Self::Element => "element",
            Self::Totals => "totals",
            Self::Cost(CostForm::Regular) => "cost_regular",
            Self::Cost(_) => "cost_mdd",
            Self::Regular(_) => "regular",
            Self::Mdd(_) => "mdd",
        }
    }
}

/// A form, and why it was chosen.
#[derive(Clone)]
pub(crate) struct Choice {
    pub form: Form,
    pub why: String,
}

impl Choice {
    fn new(form: Form, why: impl Into<String>) -> Self {
        let why = why.into();
        Self { form, why }
    }
}

/// Why no form was chosen.
#[derive(Clone)]
pub(crate) enum Refusal {
    /// The form that was asked for cannot be written.
    Impossible(String, ErrorKind),
    /// `auto` expects the body to do better.
    Unwise(String),
}

/// The library's names that the model has taken for itself. By default there are none.
#[derive(Default)]
pub(crate) struct TakenNames {
    /// Those of the forms' globals that it defines as functions.
    pub globals: Vec<&'static str>,
    /// Whether it may have an `mdd` of any kind, so that the annotation cannot be declared.
    pub mdd_annotation: bool,
}

/// What a form has to serve.
pub(crate) struct Demand<'a> {
    /// For each column, the values that it can be given.
    pub universes: Vec<&'a Ranges>,
    pub has_reified_call: bool,
    /// Whether the last column is a function of the others, for all their values.
    pub is_total_function: bool,
    /// Whether the relation can be written as [`Form::Totals`].
    pub has_windows: bool,
    /// What the relation takes the place of, if there is something to fall back on.
    pub original: Option<Original>,
}

impl<'a> Demand<'a> {
    pub fn of(subproblem: &'a Subproblem) -> Self {
        let columns = subproblem.columns.iter();
        Self {
            universes: columns.map(|column| &column.universe).collect(),
            has_reified_call: subproblem.usage.has_reified_call,
            is_total_function: false,
            has_windows: false,
            original: Some(Original::of(subproblem)),
        }
    }

    /// The demand on one of so many `parts`, which take the place of the body together.
    pub fn for_one_of(self, parts: usize) -> Self {
        let original = self.original.map(|whole| Original { parts, ..whole });
        Self { original, ..self }
    }
}

pub(crate) struct Chooser<'a> {
    pub options: &'a Options,
    pub target: &'a Target,
    pub taken: &'a TakenNames,
}

impl Chooser<'_> {
    pub fn choose(&self, demand: &Demand<'_>, mdd: &Mdd) -> Result<Choice, Refusal> {
        debug_assert_eq!(demand.universes.len(), mdd.arity());
        if let Some(why) = self.why_trivial(demand, mdd) {
            return Ok(Choice::new(Form::Trivial, why));
        }
        let sizes = Sizes::of(mdd);
        let asked = match self.options.emit {
            Emit::Auto if self.suits_totals(demand, &sizes) => {
                return Ok(Choice::new(
                    Form::Totals,
                    "overlapping sums, for a solver that learns",
                ));
            }
            Emit::Auto => {
                let best = self.best(demand, &sizes)?;
                self.check_loss(demand, sizes.burden(best.form, self.tables()), best.form)?;
                return Ok(best);
            }
            Emit::Table => Choice::new(Form::Table, "asked for"),
            Emit::Regular => Choice::new(self.automaton(), "asked for"),
            Emit::Mdd => {
                let diagram = self.diagram();
                Choice::new(diagram.form, format!("asked for; {}", diagram.why))
            }
        };
        if let Some(excess) = sizes.excess(asked.form) {
            return Err(Refusal::Impossible(excess, ErrorKind::Limit));
        }
        if self.clashes(asked.form) {
            let cause = format!(
                "the model defines its own `{}`; rename that, or use another --emit",
                asked.form.name()
            );
            return Err(Refusal::Impossible(cause, ErrorKind::Input));
        }
        Ok(asked)
    }

    fn why_trivial(&self, demand: &Demand<'_>, mdd: &Mdd) -> Option<&'static str> {
        let is_product = mdd.widths().iter().all(|&width| width == 1);
        let universes = demand.universes.iter().copied();
        if mdd.is_empty() {
            Some("no tuple holds")
        } else if is_product && mdd.supports().iter().eq(universes) {
            Some("every tuple holds")
        } else if mdd.arity() == 1 {
            Some("one column is a domain")
        } else if is_product && self.options.emit == Emit::Auto {
            Some("the columns are independent")
        } else {
            None
        }
    }

    /// How a diagram is best written for this solver.
    fn diagram(&self) -> Choice {
        if self.options.standard_mdd {
            Choice::new(Form::Mdd(Encoding::Standard), "the standard global")
        } else if self.target.globals.mdd.is_some() && !self.taken.globals.contains(&"mdd") {
            Choice::new(Form::Mdd(Encoding::Native), "the solver's own propagator")
        } else if self.target.is_mip {
            Choice::new(Form::Mdd(Encoding::Flow), "a flow, for a MIP solver")
        } else {
            Choice::new(Form::Mdd(Encoding::Elements), "mddc's decomposition")
        }
    }

    fn automaton(&self) -> Form {
        Form::Regular(self.target.has_slow_regular() && !self.taken.mdd_annotation)
    }

    /// Whether the form includes a global that the model defines too.
    fn clashes(&self, form: Form) -> bool {
        let includes_global = matches!(
            form,
            Form::Table | Form::Regular(_) | Form::Mdd(Encoding::Standard)
        );
        includes_global && self.taken.globals.contains(&form.name())
    }

    fn can_write(&self, form: Form, sizes: &Sizes) -> bool {
        sizes.excess(form).is_none() && !self.clashes(form)
    }

    fn tables(&self) -> Tables {
        Tables::of(self.target.learns, self.target.globals.table.is_some())
    }

    /// With two indices, an element takes an equation for its position, and a native table is
    /// faster.
    fn suits_element(&self, demand: &Demand<'_>) -> bool {
        let Some((_, indices)) = demand.universes.split_last() else {
            return false;
        };
        let most_indices = if self.target.globals.table.is_some() {
            1
        } else {
            2
        };
        let spans = indices.iter().map(|it| spans(std::slice::from_ref(*it)));
        let cells = spans.fold(1, u64::saturating_mul);
        let used = indices
            .iter()
            .map(|it| it.size())
            .fold(1, u64::saturating_mul);
        demand.is_total_function
            && indices.len() <= most_indices
            && cells <= MAX_ELEMENTS.min(used.saturating_mul(CELLS_PER_USED_ELEMENT))
    }

    /// A linear relaxation relates the sums by itself.
    fn suits_totals(&self, demand: &Demand<'_>, sizes: &Sizes) -> bool {
        demand.has_windows
            && self.target.learns
            && !self.target.relaxes()
            && !self.suits_table(demand, sizes)
    }

    fn suits_table(&self, demand: &Demand<'_>, sizes: &Sizes) -> bool {
        let calls = demand.original.map_or(1, |original| original.calls);
        let is_small_enough = sizes.has_small_table(self.tables())
            || sizes.has_shared_fast_table(self.tables(), calls);
        self.target.globals.table.is_some()
            && self.can_write(Form::Table, sizes)
            && is_small_enough
            && !demand.has_reified_call
    }

    fn best(&self, demand: &Demand<'_>, sizes: &Sizes) -> Result<Choice, Refusal> {
        let diagram = self.diagram();
        if let Some(excess) = sizes.excess(diagram.form) {
            return Err(Refusal::Unwise(excess));
        }
        if self.clashes(diagram.form) {
            let cause = "the model defines its own `mdd`; rename that, or use another --emit";
            return Err(Refusal::Unwise(cause.into()));
        }
        if diagram.form == Form::Mdd(Encoding::Flow) {
            return flow_if_smaller(diagram, sizes.arcs, demand);
        }
        if self.suits_element(demand) {
            return Ok(Choice::new(Form::Element, "a total function"));
        }
        let cells = counted(brief(&sizes.cells), "cell");
        if self.suits_table(demand, sizes) {
            return Ok(Choice::new(Form::Table, format!("native table of {cells}")));
        }
        let against = match self.target.globals.table {
            Some(_) => format!("{} against a table of {cells}", counted(sizes.arcs, "arc")),
            None => "no native table".into(),
        };
        if diagram.form != Form::Mdd(Encoding::Native)
            && self.target.globals.regular.is_some()
            && self.can_write(self.automaton(), sizes)
            && sizes.has_small_matrix()
        {
            let why = format!("native regular; {against}");
            return Ok(Choice::new(self.automaton(), why));
        }
        let why = format!("{}; {against}", diagram.why);
        Ok(Choice::new(diagram.form, why))
    }
}

/// A MIP solver gets a flow only if that is no larger than the linearised body.
fn flow_if_smaller(flow: Choice, arcs: u64, demand: &Demand<'_>) -> Result<Choice, Refusal> {
    let linearised = demand.original.map_or(u64::MAX, |it| it.body.linearised);
    let arcs = arcs * demand.original.map_or(1, |it| it.parts as u64);
    if linearised == u64::MAX {
        return Ok(flow);
    }
    let comparison = format!(
        "{} against about {linearised} terms to linearise",
        counted(arcs, "arc")
    );
    if arcs > linearised {
        return Err(Refusal::Unwise(format!(
            "a MIP solver is expected to be faster with the body than with a flow of \
             {comparison}; --emit=mdd tables it anyway"
        )));
    }
    let why = format!("{}: {comparison}", flow.why);
    Ok(Choice::new(flow.form, why))
}
