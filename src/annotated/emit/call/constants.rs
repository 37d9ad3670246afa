//! The tests that an argument is a certain large array. Each is written once for its predicate.
//!
//! MiniZinc evaluates a test anew at each call, but flattens equal calls of a function to a
//! variable only once. So the answer is the bound of a variable, except for a predicate that
//! `output` calls, where there are none.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::guard::Guard;
use crate::annotated::emit::library::Library;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::{Constant, Part};

pub(in crate::annotated::emit) struct Constants {
    /// What the names of the tests start with.
    stem: String,
    is_used_by_output: bool,
    written: FxHashSet<usize>,
    /// The definitions of the tests.
    pub text: String,
}

impl Constants {
    pub fn new(predicate: &Predicate, prefix: &str) -> Self {
        Self {
            stem: format!("{prefix}is_{}_", predicate.item.index()),
            is_used_by_output: predicate.is_used_by_output,
            written: FxHashSet::default(),
            text: String::new(),
        }
    }

    /// The test that `part` is `constant`.
    pub(super) fn test(
        &mut self,
        part: &Part<'_>,
        constant: &Constant,
        library: &mut Library<'_>,
    ) -> String {
        let name = format!("{}{}", self.stem, constant.number);
        if self.written.insert(constant.number) {
            self.define(&name, part, constant, library);
        }
        if self.is_used_by_output {
            format!("{name}({})", part.path)
        } else {
            format!("ub({name}({})) = 1", part.path)
        }
    }

    fn define(
        &mut self,
        name: &str,
        part: &Part<'_>,
        constant: &Constant,
        library: &mut Library<'_>,
    ) {
        let prefix = library.prefix();
        let parameter = Part {
            path: format!("{prefix}array"),
            shape: &constant.shape,
            ..part.clone()
        };
        let mut guard = Guard::default();
        guard.add_shape(&parameter, self, library);
        let signature = format!("{name}({}: {})", part.declared, parameter.path);
        let answer = format!("{prefix}answer");
        _ = if self.is_used_by_output {
            writeln!(self.text, "\ntest {signature} =\n  {guard};")
        } else {
            writeln!(
                self.text,
                "\nfunction var int: {signature} :: promise_total = let {{\n  \
                 var 0..bool2int({guard}): {answer};\n  \
                 constraint {answer} = ub({answer});\n}} in {answer};"
            )
        };
    }
}
