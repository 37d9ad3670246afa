//! Holds the relations of predicates against their bodies, once they are built.

use std::sync::Arc;

use super::{Content, Subject, Subjects};
use crate::annotated::verify::{Checker, Claim, HeadStart, Script, Tools};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::commands::inspect::Figures;
use crate::minizinc::run::MiniZinc;

/// A subject with what has been built of it.
type Pair<'a> = (&'a Subject, &'a mut Result<Figures>);

impl Subjects {
    /// `built` has a result for each subject. One that fails the check becomes an error.
    pub(super) fn check(&self, built: &mut [Result<Figures>], options: &Options) {
        let minizinc = MiniZinc::new(options, &self.include_dirs);
        let mut pairs: Vec<Pair<'_>> = self.all.iter().zip(built).collect();
        pairs.retain(|(subject, figures)| subject.script.is_some() && figures.is_ok());
        for of_predicate in pairs.chunk_by_mut(|a, b| std::ptr::eq(script(a), script(b))) {
            check_predicate(of_predicate, &minizinc, options);
        }
    }
}

fn script<'a>(pair: &Pair<'a>) -> &'a Script {
    let (script, _) = pair.0.script.as_ref().expect("the others were left out");
    script
}

fn check_predicate(pairs: &mut [Pair<'_>], minizinc: &MiniZinc<'_>, options: &Options) {
    options
        .progress
        .enter(format!("checking {}", pairs[0].0.name));
    let budget = options.budget();
    let mut claims = Vec::new();
    for (subject, figures) in pairs.iter() {
        if let (Some((script, position)), Content::Unbuilt(subproblem), Ok(figures)) =
            (&subject.script, &subject.content, figures)
        {
            let diagram = Arc::clone(&figures.relation.mdd);
            let claim = Claim::new(script, *position, subproblem, diagram);
            claims.push(match &figures.costed {
                Some(costed) => claim.with_costs(costed),
                None => claim,
            });
        }
    }
    let checker = Checker {
        script: script(&pairs[0]),
        tools: &Tools::new(minizinc, &budget),
    };
    let verdicts = checker.check(&claims, options.verify, HeadStart::default());
    for ((subject, result), verdict) in pairs.iter_mut().zip(verdicts) {
        if let Some(stop) = verdict.objection() {
            **result = Err(subject.fault(stop, None, &[]));
        } else if let Ok(figures) = result {
            figures.verified = verdict.verified();
            figures.warning = verdict.warning(&subject.origin);
        }
    }
}
