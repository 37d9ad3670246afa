//! Finds the columns that a word on the command line stands for.

use super::syntax::without_quotes;
use crate::base::error::Result;
use crate::diagram::relation::Relation;

/// The positions of the columns that `pattern` stands for. It is the first of these that fits:
///
/// - a column's name;
/// - the name of an array, a record or a set, for all its columns;
/// - a slice, such as `x[1..7]` or `x[2,..]`;
/// - the start of some names, followed by `*`;
/// - a column's number, from 1.
pub fn matching(relation: &Relation, pattern: &str) -> Result<Vec<usize>> {
    let pattern = without_quotes(pattern);
    let columns = relation.columns();
    let tests: [fn(&str, &str) -> bool; 4] = [str::eq, is_part_of, is_in_slice, fits_star];
    for test in tests {
        let found: Vec<usize> = (0..columns.len())
            .filter(|&position| test(columns[position].name(), pattern))
            .collect();
        if !found.is_empty() {
            return Ok(found);
        }
    }
    match pattern.parse::<usize>() {
        Ok(number) if (1..=columns.len()).contains(&number) => Ok(vec![number - 1]),
        _ => Err(relation.no_such_column(pattern)),
    }
}

fn is_part_of(name: &str, whole: &str) -> bool {
    let is_member = name
        .strip_suffix(whole)
        .is_some_and(|it| it.ends_with(" in "));
    is_member
        || name
            .strip_prefix(whole)
            .is_some_and(|it| it.starts_with(['[', '.']))
}

fn fits_star(name: &str, pattern: &str) -> bool {
    let start = pattern.strip_suffix('*');
    start.is_some_and(|start| name.starts_with(start))
}

fn is_in_slice(name: &str, slice: &str) -> bool {
    let Some((element, slice)) = Subscripted::read(name).zip(Subscripted::read(slice)) else {
        return false;
    };
    let mut pairs = element.indices.iter().zip(&slice.indices);
    element.array == slice.array
        && element.indices.len() == slice.indices.len()
        && pairs.all(|(index, range)| is_in_range(index, range))
}

/// `array[index,index]`.
struct Subscripted<'a> {
    array: &'a str,
    indices: Vec<&'a str>,
}

impl<'a> Subscripted<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let (array, indices) = text.strip_suffix(']')?.split_once('[')?;
        let indices = indices.split(',').map(str::trim).collect();
        Some(Self { array, indices })
    }
}

/// `range` is an index, or has `..` with or without its ends.
fn is_in_range(index: &str, range: &str) -> bool {
    if range == index || range == ".." {
        return true;
    }
    let Some((first, last)) = range.split_once("..") else {
        return false;
    };
    let Ok(index) = index.parse::<i64>() else {
        return false;
    };
    let is_from_first = first.is_empty() || first.trim().parse().is_ok_and(|lo: i64| lo <= index);
    let is_up_to_last = last.is_empty() || last.trim().parse().is_ok_and(|hi: i64| index <= hi);
    is_from_first && is_up_to_last
}
