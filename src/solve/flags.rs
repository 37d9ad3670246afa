//! The flags of MiniZinc's driver.

/// Flags without a value that the driver passes on to a configuration that lists them.
pub(super) const SWITCHES: &str = "--output-objective --output-output-item \
    --allow-multiple-assignments --free-search --all-optimal --two-pass --no-optimize \
    --use-gecode --shave --sac -O0 -O1 -O2 -O3 -O4 -O5 -Werror";
/// The same with a value.
pub(super) const VALUED: &str = "-D --cmdline-data -d --data --model -I --search-dir \
    --output-mode --num-solutions --num-optimal --parallel -O --only-sections --not-sections \
    --fzn-flags --fzn-flag";
/// Flags that ask about the model without solving it, and may come without its data.
pub(super) const ANALYSES: &str =
    "--model-interface-only --model-types-only --model-check-only --instance-check-only -e";
/// Flags without a value that the driver keeps to itself.
pub(super) const CONSUMED_SWITCHES: &str = "-a --all --all-solns --all-solutions \
    --all-satisfaction --intermediate --intermediate-solutions -n-i --no-intermediate \
    --no-intermediate-solutions --output-time --no-output-comments --unique --non-unique \
    --canonicalize --compiler-statistics";
/// The same with a value.
pub(super) const CONSUMED_VALUED: &str = "--time-limit -t --solver-time-limit --fzn-time-limit \
    -r --seed --random-seed --soln-sep --soln-separator --solution-separator --soln-comma \
    --solution-comma --unsat-msg --unsatisfiable-msg --unknown-msg --search-complete-msg";

/// Whether `flag` is one of the words of `list`.
pub(super) fn lists(list: &str, flag: &str) -> bool {
    list.split_whitespace().any(|listed| listed == flag)
}
