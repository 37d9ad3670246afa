//! What the `mddc` binary, the Python package, the benchmarks and the fuzz tests need beyond the library's API. Any
//! release may change it.

use std::path::Path;

pub use crate::base::budget::Host;
use crate::base::error::Result;
pub use crate::base::file::{same_file, write_atomically};
pub use crate::base::fraction::exactly;
pub use crate::base::progress::Progress;
pub use crate::base::report::summary_lines;
pub use crate::base::system::{Allocator, fit_to_limits, set_launcher};
pub use crate::commands::export::{Exported, check_file_name, export};
pub use crate::commands::inspect::{
    Arguments, Chances, Figures, Inquiry, Reply, RuleWidths, Share, Subject, Subjects, View,
    describe_domains, matching as columns_matching, parse_columns, parse_value_weights,
    parse_weights, summary,
};
pub use crate::commands::suggest::{Suggestion, suggest};
pub use crate::diagram::mdd::Goal;
use crate::diagram::mdd::Mdd;
pub use crate::diagram::relation::csv::parse_tuple;
pub use crate::diagram::relation::from_described;
pub use crate::driver::solve::group::keep;
pub use crate::driver::solve::install::{Installed, install_solver};
pub use crate::driver::solve::invocation::Invocation;
pub use crate::driver::solve::signals::end_on_signals;
pub use crate::driver::solve::solve;
pub use crate::driver::solve::wrapper::wrap;
use crate::minizinc::source::json::Parsed;
use crate::minizinc::source::render::Edits;
use crate::minizinc::source::{Data, File, Format, Role, Source, decode};
use crate::optimise::paths::{Paths, Scratch};

/// The commands for models without annotations.
pub mod auto {
    pub use crate::driver::auto::*;
}

/// The optimiser's hot loop, for its benchmark.
pub struct CheapestPath(Paths, Scratch);

impl CheapestPath {
    /// `None` if the diagram is too wide.
    pub fn new(mdd: &Mdd) -> Option<Self> {
        let values = Vec::from_iter(mdd.levels().iter().map(|level| level.support()));
        Some(Self(Paths::of(mdd, &values)?, Scratch::default()))
    }

    /// The number of its arcs, and that of the values on all its levels.
    pub fn size(&self) -> (usize, usize) {
        (self.0.arcs(), self.0.choices())
    }

    /// The least cost of a tuple, where `costs` has one for each of those values.
    pub fn least(&mut self, costs: &[i64]) -> Option<i64> {
        Some(self.0.cheapest(costs, &mut self.1)?.0)
    }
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
    crate::annotated::extract::predicate::predicates(&source, &crate::Options::default())?;
    Ok(Edits::new(&source).render().text)
}

/// Takes the place of MiniZinc's parser, and prints each member of `json` as an assignment.
fn echo(json: &str) -> Parsed {
    let members = json[1..json.len() - "}\n".len()].split(",\n");
    let assignments =
        members.map(|member| member.replacen("\": ", " = ", 1).replacen('"', "", 1) + ";\n");
    Parsed::Printed(assignments.collect())
}
