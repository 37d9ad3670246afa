//! Finds the user's file and line of each constraint that was tabled.
//!
//! `--keep-paths` makes MiniZinc say where each constraint comes from, but it doubles the time of
//! flattening and makes the FlatZinc ten times larger. So it is a second flattening, made only when
//! something was tabled and its place is wanted.

use std::fs::File;
use std::io::{BufRead, BufReader};

use rustc_hash::FxHashMap;
use tracing::info;

use super::model::Model;
use super::summary::{Place, Places};
use crate::base::file::Scratch;
use crate::options::Options;
use crate::presolve::findings::Findings;

/// The places in a model. There are none if its second flattening differs from the first.
pub(super) fn in_model(model: &Model<'_>, findings: &Findings, options: &Options) -> Places {
    if findings.replaced.is_empty() {
        return Places::default();
    }
    info!("flattening again, to find the lines of what was tabled");
    flatten_with_paths(model, findings, options).unwrap_or_default()
}

fn flatten_with_paths(model: &Model<'_>, findings: &Findings, options: &Options) -> Option<Places> {
    let scratch = Scratch::new().ok()?;
    let path = scratch.path().join("paths.fzn");
    // Unless it is told otherwise, MiniZinc writes this beside the user's model.
    let symbols = scratch.path().join("symbols.paths");
    let flags = [
        "--keep-paths".as_ref(),
        "--output-paths-to-file".as_ref(),
        symbols.as_os_str(),
        "--no-output-ozn".as_ref(),
        "--fzn".as_ref(),
        path.as_os_str(),
    ];
    model.flatten(options, &flags).ok()?;

    let mut places = Places::default();
    let mut wanted = findings
        .replaced
        .iter()
        .map(|replaced| replaced.constraint)
        .peekable();
    let mut known = FxHashMap::default();
    let mut count = 0;
    // MiniZinc writes an item on each line.
    for line in BufReader::new(File::open(path).ok()?).lines() {
        let line = line.ok()?;
        if !line.starts_with("constraint ") {
            continue;
        }
        while wanted.next_if_eq(&count).is_some() {
            if let Some(origin) = origin(&line) {
                let key = Place {
                    file: origin.file.into(),
                    line: origin.line,
                };
                let place = known
                    .entry(key)
                    .or_insert_with(|| model.users_place(origin.file, origin.line));
                places.insert(count, place.clone());
            }
        }
        count += 1;
    }
    (count == findings.constraints).then_some(places)
}

/// The places that a FlatZinc file names itself, if it was written with `--keep-paths`.
pub(super) fn in_flatzinc(text: &str, findings: &Findings) -> Places {
    let mut places = Places::default();
    for replaced in &findings.replaced {
        let line = text[replaced.offset..].lines().next().unwrap_or_default();
        if let Some(origin) = origin(line) {
            let place = Place {
                file: origin.file.into(),
                line: origin.line,
            };
            places.insert(replaced.constraint, place);
        }
    }
    places
}

#[derive(Debug, PartialEq)]
struct Origin<'a> {
    file: &'a str,
    line: usize,
}

/// The innermost expression that a constraint comes from, within the file of its item. A path has
/// a step for each expression around it, from the outside in: `file|line|column|…;`.
fn origin(constraint: &str) -> Option<Origin<'_>> {
    let (_, path) = constraint.rsplit_once("mzn_path(\"")?;
    let mut steps = path.split(';').filter_map(|step| {
        let mut fields = step.split('|');
        let file = fields.next().filter(|file| !file.is_empty())?;
        let line = fields.next()?.parse().ok().filter(|&line| line > 0)?;
        Some(Origin { file, line })
    });
    let outermost = steps.next()?;
    let innermost = steps.take_while(|step| step.file == outermost.file).last();
    Some(innermost.unwrap_or(outermost))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_origin_is_the_innermost_line_before_the_library() {
        let constraint = "constraint int_mod(a,b,c):: mzn_path(\"m.mzn|6|12|8|92|ca|forall;\
            m.mzn|7|3|7|9|bin|'mod';std/math.mzn|196|3|198|53|ite;m.mzn|2|1|2|5|ca|f;\");";
        assert_eq!(
            origin(constraint),
            Some(Origin {
                file: "m.mzn",
                line: 7
            })
        );
        assert_eq!(origin("constraint int_le(a,b);"), None);
    }
}
