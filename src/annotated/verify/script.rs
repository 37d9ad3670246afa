//! The MiniZinc text that calls a body. It outlives the source that it is made from.

mod case;
mod method;

use std::fmt::Write;

use index_vec::IndexVec;

use crate::annotated::extract::Extractor;
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::columns::variables;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::{Declared, Shape};
use crate::annotated::extract::submodel::{Submodel, declaration, model_for};
use crate::base::options::Verify;
use crate::minizinc::run::Library;
pub(super) use case::{Case, Slot, SlotId};
pub(super) use method::Method;

const MARKERS: &str = include_str!("../../../encodings/verify/markers.mzn");

index_vec::define_index_type! {
    /// A group's place among its predicate's.
    pub(super) struct CaseId = u32;
}

/// What the check's models for one predicate are made of.
pub(crate) struct Script {
    pub(super) name: String,
    /// What generated names start with.
    pub(super) prefix: String,
    pub(super) library: Library,
    pub(super) method: Method,
    /// Whether the body reads the model's own variables, so that a model has room for one case.
    pub(super) shares_variables: bool,
    pub(super) cases: IndexVec<CaseId, Case>,
    /// How many top-level variables there are, if some case leaves out those that it does not read.
    pub(super) unread: usize,
    /// The model's declarations, and a copy of the predicate.
    preamble: String,
    /// What a model needs besides to call it with fixed values.
    pub(super) for_fixed_values: String,
    /// The declarations of what cases leave out, as constants and as variables.
    unread_constants: String,
    unread_variables: String,
}

impl Script {
    /// `None` if there is to be no check. `probed` are the groups as the probe found them, with all
    /// their top-level variables.
    pub fn new(
        extractor: &Extractor<'_>,
        predicate: &Predicate,
        probed: &[CallGroup],
        submodels: &[Outcome<Submodel>],
    ) -> Option<Self> {
        let is_wanted = extractor.options.verify != Verify::Off;
        let probed = probed.first().filter(|_| is_wanted)?;
        let source = extractor.source;
        let mut constants = Declared::new(&source.prefix);
        let mut cases = IndexVec::new();
        for Outcome { group, result } in submodels {
            let mut case = Case::new(cases.next_idx(), group, predicate, source, &mut constants);
            if let Ok(submodel) = result {
                case.tie_to(submodel);
            }
            cases.push(case);
        }
        let mut preamble = model_for(source, predicate);
        preamble += &source.localised(MARKERS);
        preamble += &predicate.copy(source, passed(predicate));
        preamble += &constants.text;
        let mut script = Self {
            name: predicate.name().to_owned(),
            prefix: source.prefix.clone(),
            library: extractor.library().without_overrides(),
            method: Method::of(predicate, source),
            shares_variables: predicate.reads_indirectly,
            cases,
            unread: 0,
            preamble,
            for_fixed_values: method::support(predicate, source),
            unread_constants: String::new(),
            unread_variables: String::new(),
        };
        if submodels.iter().any(|each| has_stand_ins(&each.group)) {
            script.declare_unread(predicate, probed);
        }
        Some(script)
    }

    fn declare_unread(&mut self, predicate: &Predicate, probed: &CallGroup) {
        let prefix = &self.prefix;
        let mut reads = variables(probed, predicate, prefix).unwrap_or_default();
        reads.retain(|variable| variable.operand >= predicate.arguments);
        self.unread = reads.len();
        for (number, read) in reads.iter().enumerate() {
            let name = format!("{}{number}", case::unread_stem(prefix));
            if let Some(value) = case::some_value(read, number) {
                _ = writeln!(self.unread_constants, "any: {name} = {value};");
                _ = writeln!(self.unread_variables, "{};", declaration(read, &name));
            }
        }
    }

    /// The start of a model in which what the cases do not read has fixed values.
    pub(super) fn for_sample(&self) -> String {
        self.preamble.clone() + &self.unread_constants
    }

    /// The start of a model in which that is free.
    pub(super) fn for_proof(&self) -> String {
        self.preamble.clone() + &self.unread_variables
    }
}

fn has_stand_ins(group: &CallGroup) -> bool {
    let mut leaves = group.shapes.iter().flat_map(Shape::leaves);
    leaves.any(|leaf| matches!(leaf, Shape::StandIn(_)))
}

/// The operands that the copy of the predicate takes. Its parameters hide the top-level variables,
/// unless another function reads those too.
fn passed(predicate: &Predicate) -> usize {
    if predicate.reads_indirectly {
        predicate.arguments
    } else {
        predicate.operands.len()
    }
}
