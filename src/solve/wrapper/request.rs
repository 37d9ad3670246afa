//! What the driver asks a solver configuration for.

use std::ffi::OsString;
use std::path::Path;

use super::driver::consumed_flags;
use crate::base::file::extension;
use crate::options::Input;
use crate::solve::flags::{ANALYSES, lists};

pub(super) struct Request {
    pub input: Input,
    /// For the MiniZinc that solves.
    pub flags: Vec<OsString>,
}

impl Request {
    /// The request of `args`, with the flags that the driver has kept to itself.
    pub fn of(args: &[OsString]) -> Self {
        let mut input = Input::default();
        let mut flags = Vec::new();
        let mut args = args.iter();
        while let Some(arg) = args.next() {
            match &*arg.to_string_lossy() {
                "-D" | "--cmdline-data" => {
                    let data = args.next().map(|data| data.to_string_lossy().into_owned());
                    input.assignments.extend(data);
                }
                "-I" | "--search-dir" => input.include_dirs.extend(args.next().map(Into::into)),
                "-d" | "--data" | "--model" => input.files.extend(args.next().map(Into::into)),
                name if is_model_or_data(name) => input.files.push(arg.into()),
                _ => flags.push(arg.clone()),
            }
        }
        let mut request = Self { input, flags };
        let mut consumed = consumed_flags();
        consumed.retain(|flag| !request.has(&flag.name));
        for flag in consumed {
            request.flags.push(flag.name.into());
            request.flags.extend(flag.value.map(Into::into));
        }
        request
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }

    /// Whether it asks about the model, which then need not be tabled.
    pub fn only_analyses(&self) -> bool {
        ANALYSES.split_whitespace().any(|flag| self.has(flag))
    }
}

fn is_model_or_data(name: &str) -> bool {
    lists("mzn dzn json", &extension(Path::new(name))) && !name.ends_with(".mzc.mzn")
}
