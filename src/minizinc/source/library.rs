//! What is known about the names of MiniZinc's language and of its library, in 2.6 to 2.10.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::base::twin::stem;

/// The functions whose result follows from the values and the types of their arguments.
static PURE: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    include_str!("library/pure.txt")
        .split_whitespace()
        .collect()
});

const WORD_OPERATORS: &str =
    "default diff div in intersect mod not subset superset symdiff union xor";
const OTHER_KEYWORDS: &str = "ann any array bool case constraint else elseif endif float if int \
                              let list of opt par record set string then tuple var where";
/// What MiniZinc itself puts in the place of an access, a coercion, a conditional or a connective.
const IMPLIED: &str = "absent bool2float bool2int clause deopt element exists forall if_then_else \
                       int2float lin_exp occurs set2array show sum";
/// What the names of FlatZinc's constraints start with.
const FLATZINC_STARTS: [&str; 5] = ["array_", "bool_", "float_", "int_", "set_"];

/// Whether `name` is one of the words in `list`.
pub(crate) fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

pub(crate) fn is_operator(name: &str) -> bool {
    !name.contains(char::is_alphanumeric) || is_among(WORD_OPERATORS, name)
}

pub(crate) fn is_keyword(name: &str) -> bool {
    is_among(WORD_OPERATORS, name) || is_among(OTHER_KEYWORDS, name)
}

/// Whether the library has a function of this name that needs nothing but its arguments.
pub(crate) fn is_pure(name: &str) -> bool {
    PURE.contains(stem(name)) || name.starts_with("fzn_")
}

/// Whether MiniZinc can call a function of this name from a body that does not name it.
pub(super) fn is_called_unnamed(name: &str) -> bool {
    let is_flatzinc = FLATZINC_STARTS.iter().any(|start| name.starts_with(start)) && is_pure(name);
    is_operator(name) || is_flatzinc || name.starts_with("fzn_") || is_among(IMPLIED, name)
}
