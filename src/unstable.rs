//! What the `mddc` binary, the benchmarks and the fuzz tests need beyond the library's API. Any
//! release may change it.

use std::path::Path;

use crate::base::error::Result;
pub use crate::base::file::{same_file, write_atomically};
pub use crate::export::{Exported, check_file_name, export};
pub use crate::inspect::{
    Figures, Subject, Subjects, View, describe_domains, parse_columns, parse_weights, summary,
    write_marginals, write_optimum,
};
pub use crate::progress::Progress;
pub use crate::relation::csv::parse_tuple;
pub use crate::solve::install::{Installed, install_solver};
pub use crate::solve::invocation::Invocation;
pub use crate::solve::signals::end_on_signals;
pub use crate::solve::solve;
pub use crate::solve::wrapper::wrap;
use crate::source::json::Parsed;
use crate::source::render::Edits;
use crate::source::{Data, File, Format, Role, Source, decode};
pub use crate::suggest::{Suggestion, suggest};

/// The commands for models without annotations.
pub mod auto {
    pub use crate::auto::*;
}

/// The include file that declares the annotation.
pub const ANNOTATIONS: &str = include_str!("../encodings/autotable.mzn");

/// Takes a model and JSON data through every reader of the `source` stage, without MiniZinc, and
/// returns them as one text.
pub fn read_source(model: &[u8], json: &[u8]) -> Result<String> {
    let mut source = Source::default();
    let path = Path::new("model.mzn");
    let model = decode::decode(path, model, &mut Vec::new())?;
    source.add(File::new(path, model, Role::Model)?)?;
    let data = Data {
        path: "data.json".into(),
        text: decode::decode(path, json, &mut Vec::new())?,
        format: Format::Json,
    };
    source.add_json(&[&data], &|_, json| Ok(echo(json)))?;
    source.pin_absent_parameters()?;
    crate::front::predicate::predicates(&source, &crate::Options::default())?;
    Ok(Edits::new(&source).render().text)
}

/// Takes the place of MiniZinc's parser, and prints each member of `json` as an assignment.
fn echo(json: &str) -> Parsed {
    let members = json[1..json.len() - "}\n".len()].split(",\n");
    let assignments =
        members.map(|member| member.replacen("\": ", " = ", 1).replacen('"', "", 1) + ";\n");
    Parsed::Printed(assignments.collect())
}
