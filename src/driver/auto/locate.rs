//! Finds the user's file and line of each constraint that was tabled.
//!
//! `--keep-paths` makes MiniZinc say where each constraint comes from, but it doubles the time of
//! flattening and makes the FlatZinc ten times larger. So it is a second flattening, made only when
//! something was tabled and its place is wanted.

use std::fs::File;
use std::io::{BufRead, BufReader};

use rustc_hash::FxHashMap;
use tracing::info;

use super::model::{Model, unlimited};
use super::summary::{Place, Places};
use crate::base::budget::Budget;
use crate::base::file::Scratch;
use crate::base::options::Options;
use crate::flat::findings::Findings;
use crate::minizinc::flatzinc::paths::{Origin, origins};

/// The places in a model. There are none if its second flattening differs from the first.
pub(super) fn in_model(model: &Model<'_>, findings: &Findings, options: &Options) -> Places {
    if findings.replaced.is_empty() {
        return Places::default();
    }
    info!("flattening again, to find the lines of what was tabled");
    let wanted = findings.replaced.iter().map(|replaced| replaced.constraint);
    let found = flatten_with_paths(model, wanted, findings.constraints, options, &unlimited());
    found.unwrap_or_default()
}

/// The same for all of the FlatZinc's constraints, of which there are `items`.
pub(super) fn all_in_model(
    model: &Model<'_>,
    items: usize,
    options: &Options,
    budget: &Budget,
) -> Places {
    if model.invocation.flatzinc().is_some() {
        return Places::default();
    }
    info!("flattening again, to find the lines of the blocks");
    flatten_with_paths(model, 0..items, items, options, budget).unwrap_or_default()
}

/// `wanted` ascends.
fn flatten_with_paths(
    model: &Model<'_>,
    wanted: impl Iterator<Item = usize>,
    items: usize,
    options: &Options,
    budget: &Budget,
) -> Option<Places> {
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
    model.flatten_within(options, &flags, budget).ok()?;

    let mut places = Places::default();
    let mut wanted = wanted.peekable();
    let mut known = FxHashMap::default();
    let mut count = 0;
    // MiniZinc writes an item on each line.
    for line in BufReader::new(File::open(path).ok()?).lines() {
        let line = line.ok()?;
        budget.check_clock().ok()?;
        if !line.starts_with("constraint ") {
            continue;
        }
        while wanted.next_if_eq(&count).is_some() {
            let place = origins(&line)
                .into_iter()
                .find_map(|Origin { file, line }| {
                    let place = known.entry((file.to_owned(), line));
                    place
                        .or_insert_with(|| model.users_place(file, line))
                        .clone()
                });
            places.extend(place.map(|place| (count, place)));
        }
        count += 1;
    }
    (count == items).then_some(places)
}

/// The places that a FlatZinc file names itself, if it was written with `--keep-paths`.
pub(super) fn in_flatzinc(text: &str, findings: &Findings) -> Places {
    let mut places = Places::default();
    for replaced in &findings.replaced {
        let line = text[replaced.offset..].lines().next().unwrap_or_default();
        if let Some(origin) = origins(line).first() {
            let place = Place {
                file: origin.file.into(),
                line: origin.line,
            };
            places.insert(replaced.constraint, place);
        }
    }
    places
}
