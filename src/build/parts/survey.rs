//! Measures what each family of rules adds to the width of a diagram, without building the whole.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use serde_json::{Value, json};

use super::rules::RuleId;
use super::trial::{Base, Trials};
use super::words::Phrase;
use crate::base::budget::{Budget, Stop};
use crate::base::report::rounded;
use crate::build::pool::Pool;
use crate::build::subproblem::Subproblem;

/// A family of more rules than this is not measured in halves.
const MOST_HALVED: usize = 32;
/// How many families the advice names.
const MOST_BLAMED: usize = 3;
/// A smaller factor is no cause for blame.
const LEAST_BLAMED: f64 = 4.0;

/// A line for each family. The cheap ones come first, and each later one is measured beside them.
pub(crate) struct Survey(Vec<Line>);

struct Line {
    rules: Phrase,
    factor: Factor,
}

/// How many times as wide some rules make a diagram.
#[derive(Clone, Copy)]
enum Factor {
    Measured(f64),
    /// The product of the factors of some pieces, or the width of the rules by themselves.
    Estimated(f64),
    /// Even by themselves, they have more than this many nodes.
    Beyond(usize),
}

/// Builds no diagram that is larger than a part. Needs a deep stack.
pub(crate) fn survey(
    subproblem: &Subproblem,
    pool: &Pool<'_>,
    budget: &Budget,
) -> Result<Survey, Stop> {
    let trials = Trials::new(subproblem, pool, budget)?;
    let base = trials.base()?;
    let mut lines = Vec::new();
    let mut width = 1.0;
    for (rules, fit) in &base.steps {
        lines.push(Line {
            rules: trials.phrase(rules.clone()),
            factor: Factor::Measured(fit.width() / width),
        });
        width = fit.width();
    }
    for rules in &base.others {
        lines.push(Line {
            rules: trials.phrase(rules.clone()),
            factor: factor(&trials, &base, rules.clone())?,
        });
    }
    Ok(Survey(lines))
}

fn factor(trials: &Trials<'_>, base: &Base, rules: Range<RuleId>) -> Result<Factor, Stop> {
    if let Some(fit) = trials.fit(base.rules(), rules.clone())? {
        return Ok(Factor::Measured(fit.width() / base.width()));
    }
    let beyond = Factor::Beyond(match rules.len() {
        1 => trials.room.lone_rule,
        _ => trials.room.part,
    });
    if let Some(alone) = trials.fit(&[], rules.clone())? {
        return Ok(Factor::Estimated(alone.width()));
    }
    if !(2..=MOST_HALVED).contains(&rules.len()) {
        return Ok(beyond);
    }
    let middle = rules.start.midpoint(rules.end);
    let mut product = 1.0;
    for half in [rules.start..middle, middle..rules.end] {
        match factor(trials, base, half)?.value() {
            Some(factor) => product *= factor,
            None => return Ok(beyond),
        }
    }
    Ok(Factor::Estimated(product))
}

impl Factor {
    fn value(self) -> Option<f64> {
        match self {
            Self::Measured(factor) | Self::Estimated(factor) => Some(factor),
            Self::Beyond(_) => None,
        }
    }
}

impl Line {
    fn weight(&self) -> f64 {
        self.factor.value().unwrap_or(f64::INFINITY)
    }
}

impl Survey {
    /// The families that widen the diagram most, as a sentence. There is none if the user could not
    /// tell which are meant.
    pub fn blame(&self) -> Option<String> {
        let mut lines = Vec::from_iter(&self.0);
        lines.retain(|line| line.weight() >= LEAST_BLAMED && !line.rules.lines.is_empty());
        lines.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        // Two families may have the same words, if one line makes both.
        let mut worst = Vec::from_iter(lines.iter().map(ToString::to_string));
        let mut seen = BTreeSet::new();
        worst.retain(|sentence| seen.insert(sentence.clone()));
        worst.truncate(MOST_BLAMED);
        (self.0.len() > 1 && !worst.is_empty()).then(|| worst.join(", "))
    }

    pub fn sentences(&self) -> Vec<String> {
        self.0.iter().map(ToString::to_string).collect()
    }

    pub fn to_json(&self) -> Value {
        let entry = |line: &Line| {
            json!({
                "rules": line.rules.text,
                "lines": line.rules.lines,
                "factor": line.factor.value(),
                "exact": matches!(line.factor, Factor::Measured(_)),
            })
        };
        self.0.iter().map(entry).collect()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let multiply = self.rules.doing("multiplies", "multiply");
        match self.factor {
            Factor::Measured(factor) => write!(f, "{multiply} the width by {}", rounded(factor)),
            Factor::Estimated(factor) => {
                write!(f, "{multiply} the width by about {}", rounded(factor))
            }
            Factor::Beyond(nodes) => {
                let need = self.rules.doing("needs", "need");
                write!(f, "{need} more than {nodes} nodes alone")
            }
        }
    }
}
