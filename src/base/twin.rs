//! The names of a predicate's twins, which MiniZinc calls where the call need not hold.

/// The predicate that `name` is the `_reif` or the `_imp` of, if it has such an ending.
pub(crate) fn twinned(name: &str) -> Option<&str> {
    name.strip_suffix("_reif").or(name.strip_suffix("_imp"))
}

/// `name` without such an ending.
pub(crate) fn stem(name: &str) -> &str {
    twinned(name).unwrap_or(name)
}
