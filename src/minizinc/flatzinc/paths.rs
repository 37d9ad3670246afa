//! Reads where each constraint comes from, in FlatZinc that was written with `--keep-paths`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Document, Flat};
use crate::base::place::Place;

/// The model of `document`, in which each constraint has the innermost place that `place_of` knows.
/// That is asked for lines of the file that was flattened.
pub(crate) fn with_places(
    document: Document<'_>,
    place_of: impl Fn(usize) -> Option<Place>,
) -> Flat {
    let mut flat = document.flat;
    let mut known = FxHashMap::default();
    let texts = document.layout.constraints.iter();
    for (constraint, text) in flat.constraints.iter_mut().zip(texts) {
        let text = text.map_or("", |text| &document.text[text.item.bytes()]);
        constraint.place = origins(text).into_iter().find_map(|Origin { line, .. }| {
            let place = known.entry(line);
            place
                .or_insert_with(|| place_of(line).map(Arc::new))
                .clone()
        });
    }
    flat
}

/// A step of a constraint's path.
#[derive(Debug, PartialEq)]
pub(crate) struct Origin<'a> {
    pub file: &'a str,
    pub line: usize,
}

/// The expressions that a constraint comes from within the file of its item, the innermost first. A path has
/// a step for each expression around it, from the outside in: `file|line|column|…;`.
pub(crate) fn origins(constraint: &str) -> Vec<Origin<'_>> {
    let (_, path) = constraint.rsplit_once("mzn_path(\"").unwrap_or_default();
    let steps = path.split(';').filter_map(|step| {
        let mut fields = step.split('|');
        let file = fields.next().filter(|file| !file.is_empty())?;
        let line = fields.next()?.parse().ok().filter(|&line| line > 0)?;
        Some(Origin { file, line })
    });
    let mut steps = Vec::from_iter(steps);
    let own = steps.iter().take_while(|step| step.file == steps[0].file);
    steps.truncate(own.count());
    steps.reverse();
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_origin_is_the_innermost_line_before_the_library() {
        let constraint = "constraint int_mod(a,b,c):: mzn_path(\"m.mzn|6|12|8|92|ca|forall;\
            m.mzn|7|3|7|9|bin|'mod';std/math.mzn|196|3|198|53|ite;m.mzn|2|1|2|5|ca|f;\");";
        assert_eq!(
            origins(constraint),
            [7, 6].map(|line| Origin {
                file: "m.mzn",
                line
            })
        );
        assert_eq!(origins("constraint int_le(a,b);"), []);
    }
}
