//! The form for a diagram with costs on its arcs.

use super::{Choice, Chooser, Demand, Form, Refusal, flow_if_smaller};
use crate::base::error::ErrorKind;
use crate::base::options::Emit;
use crate::diagram::mdd::Weighted;
use crate::minizinc::estimate::Burden;

/// How such a diagram reaches the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CostForm {
    /// The solver's own `cost_mdd`.
    Native,
    /// The standard `cost_mdd`.
    Standard,
    /// `cost_regular`.
    Regular,
    Elements,
    Flow,
}

impl Chooser<'_> {
    /// `--emit` is not `table`, which has no place for costs.
    pub fn choose_for_costs(
        &self,
        demand: &Demand<'_>,
        weighted: &Weighted,
    ) -> Result<Choice, Refusal> {
        let choice = self.form_for_costs();
        let name = choice.form.name();
        let includes_global =
            !matches!(choice.form, Form::Cost(CostForm::Elements | CostForm::Flow));
        if includes_global && self.taken.globals.contains(&name) {
            let cause = format!("the model defines its own `{name}`; rename that");
            return Err(Refusal::Impossible(cause, ErrorKind::Input));
        }
        match self.options.emit {
            Emit::Auto if self.target.is_mip => flow_if_smaller(choice, weighted.arcs(), demand),
            Emit::Auto => {
                self.check_loss(demand, Burden::of_diagram(weighted.arcs()), choice.form)?;
                Ok(choice)
            }
            _ => Ok(Choice::new(
                choice.form,
                format!("asked for; {}", choice.why),
            )),
        }
    }

    fn form_for_costs(&self) -> Choice {
        let target = self.target;
        let taken = &self.taken.globals;
        let (form, why) = match self.options.emit {
            // The standard decomposition of `cost_regular` knows nothing of what is still to come.
            Emit::Regular if target.cost_regular().is_some() => {
                (CostForm::Regular, "the solver's own propagator")
            }
            _ if self.options.standard_mdd => (CostForm::Standard, "the standard global"),
            _ if target.globals.cost_mdd.is_some() && !taken.contains(&"cost_mdd") => {
                (CostForm::Native, "the solver's own propagator")
            }
            Emit::Auto if target.cost_regular().is_some() && !taken.contains(&"cost_regular") => {
                (CostForm::Regular, "the solver's own propagator")
            }
            _ if target.is_mip => (CostForm::Flow, "a flow, for a MIP solver"),
            _ => (CostForm::Elements, "mddc's decomposition"),
        };
        Choice::new(Form::Cost(form), why)
    }
}
