//! The key of a problem: a hash of its whole content and of the order that is asked for. Names and
//! the numbering of terms play no part in it.
//!
//! The hashed text is a stored format. Users' cache entries are found by it, so none of the words
//! below may change, whatever the types are called. Version 1 is
//!
//! ```text
//! key    = sha256(sha256(domains columns term* roots overflowed) order)
//! domain = Ranges([(1, 3), (5, 5)])
//! term   = Linear([(2, 0), (-1, 1)], 7), where a child is its position among the terms
//! ```

use std::fmt::{self, Display, Write};

use sha2::{Digest, Sha256};

use crate::base::options::Order;
use crate::base::ranges::Ranges;
use crate::build::problem::Problem;
use crate::build::problem::graph::Shape;
use crate::build::problem::terms::{Binary, Fold, View};

/// It displays in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key([u8; 32]);

impl Key {
    pub fn of(problem: &Problem, order: &Order) -> Self {
        let hash = Sha256::new()
            .chain_update(digest(problem))
            .chain_update(encode_order(order));
        Self(hash.finalize().into())
    }
}

impl Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex(&self.0))
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn digest(problem: &Problem) -> [u8; 32] {
    let mut hash = Sha256::new();
    hash.update(list(problem.domains.iter().map(encode_set)));
    hash.update(list(problem.columns.iter().map(|var| var.index())));
    let listing = problem.terms.listing(&problem.constraints);
    for entry in &listing.entries {
        hash.update(encode_term(&entry.view.map(|child| child.index())));
    }
    hash.update(list(listing.roots.iter().map(|root| root.index())));
    hash.update(problem.terms.overflowed.to_string());
    hash.finalize().into()
}

fn encode_term(view: &View<usize>) -> String {
    match view {
        View::Const(value) => format!("Const({value})"),
        View::Var(var) => format!("Var({})", var.index()),
        View::Linear(addends, constant) => {
            let addends = addends.iter().map(|addend| (addend.factor, addend.term));
            format!("Linear({}, {constant})", pairs(&Vec::from_iter(addends)))
        }
        View::In(term, set) => format!("In({term}, {})", encode_set(set)),
        View::Fold(kind, elements) => format!("Fold({}, {})", fold_word(*kind), list(elements)),
        View::Abs(term) => format!("Abs({term})"),
        View::Binary(kind, a, b) => format!("Binary({}, {a}, {b})", binary_word(*kind)),
        View::Switch(selector, cases) => {
            let cases = cases.iter().map(|case| {
                format!(
                    "Arc {{ lo: {}, hi: {}, to: {} }}",
                    case.lo, case.hi, case.to
                )
            });
            format!("Switch({selector}, {})", list(cases))
        }
        View::Graph(shape, links) => {
            let links = links
                .iter()
                .map(|link| list([link.from.index(), link.to.index(), link.truth]));
            format!("Graph({}, {})", shape_word(*shape), list(links))
        }
    }
}

fn fold_word(kind: Fold) -> &'static str {
    match kind {
        Fold::And => "And",
        Fold::Or => "Or",
        Fold::Min => "Min",
        Fold::Max => "Max",
    }
}

fn binary_word(kind: Binary) -> &'static str {
    match kind {
        Binary::Times => "Times",
        Binary::Div => "Div",
        Binary::Mod => "Mod",
    }
}

fn shape_word(shape: Shape) -> &'static str {
    match shape {
        Shape::Connected => "Connected",
        Shape::Tree => "Tree",
        Shape::Path => "Path",
        Shape::Cycle => "Cycle",
    }
}

fn encode_set(set: &Ranges) -> String {
    format!("Ranges({})", pairs(set.ranges()))
}

fn encode_order(order: &Order) -> String {
    match order {
        Order::Auto => "Auto".into(),
        Order::Arguments => "Arguments".into(),
        Order::Columns(columns) => format!("Columns({})", list(columns)),
    }
}

/// `[(a, b), (c, d)]`
fn pairs(pairs: &[(impl Display, impl Display)]) -> String {
    list(pairs.iter().map(|(a, b)| format!("({a}, {b})")))
}

/// `[a, b, c]`
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("[");
    let mut separator = "";
    for item in items {
        _ = write!(text, "{separator}{item}");
        separator = ", ";
    }
    text + "]"
}
