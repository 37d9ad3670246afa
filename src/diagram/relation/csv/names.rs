//! Gives numbers to the names in a table.
//!
//! `false` and `true` are 0 and 1. Other names are numbered in alphabetical order, so that the
//! order of the rows plays no part. Columns that share a name are numbered together, so that it has
//! one number in all of them.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::numbers::{Numbers, widened};
use super::records::Fault;
use crate::base::ranges::INF;
use crate::diagram::mdd::algebra::Rows;
use crate::diagram::relation::column::ABSENT;
use crate::diagram::relation::wildcards::ANY;
use crate::diagram::relation::{Column, quoted};

/// A column with more names holds keys, whose capitals are likely to matter.
const MOST_CATEGORIES: usize = 1000;
/// Beside one of these, a `*` is an operator or a rating.
const LIKE_A_STAR: [&str; 8] = ["+", "/", "^", "%", "×", "÷", "**", "***"];

/// What has been read of one column.
#[derive(Default)]
pub(super) struct Seen {
    pub name: String,
    /// Until they are numbered, names are stored in the rows as `INF` plus their index here.
    indices: FxHashMap<Box<str>, usize>,
    /// For each index, the line on which that name first stands.
    lines: Vec<usize>,
    /// The greatest number, if there is any.
    greatest: Option<i64>,
    pub numbers: Numbers,
    /// Whether its digits are names.
    pub has_codes: bool,
}

impl Seen {
    pub fn new(name: String, has_codes: bool) -> Self {
        Self {
            name,
            has_codes,
            ..Self::default()
        }
    }

    #[inline]
    pub fn add_number(&mut self, number: i64) -> i64 {
        self.greatest = self.greatest.max(Some(number));
        number
    }

    pub fn greatest(&self) -> Option<i64> {
        self.greatest
    }

    /// Gives `places` decimals to the numbers among its `cells`. `None` if one gets too large.
    pub fn widen<'a>(
        &mut self,
        places: u32,
        cells: impl Iterator<Item = &'a mut i64>,
    ) -> Option<()> {
        let more = places - self.numbers.places;
        self.numbers.places = places;
        for number in cells.filter(|cell| **cell < INF) {
            *number = widened(*number, more)?;
        }
        if let Some(greatest) = &mut self.greatest {
            *greatest = widened(*greatest, more)?;
        }
        Some(())
    }

    /// Takes its `*` for a name, if its other names show that it is one.
    pub fn settle_star(&mut self) {
        if LIKE_A_STAR.iter().any(|name| self.known(name).is_some())
            && self.known("*").is_none()
            && let Some(index) = self.indices.remove(ANY)
        {
            self.indices.insert("*".into(), index);
        }
    }

    /// What stands for a name in the rows, if it has been seen.
    #[inline]
    pub fn known(&self, name: &str) -> Option<i64> {
        self.indices.get(name).map(|&index| INF + index as i64)
    }

    /// Returns what stands for the name in the rows.
    pub fn add_name(&mut self, name: &str, line: usize) -> i64 {
        let index = *self.indices.entry(name.into()).or_insert(self.lines.len());
        if index == self.lines.len() {
            self.lines.push(line);
        }
        INF + index as i64
    }

    /// Warnings of what is often a slip.
    pub fn doubts(&self) -> impl Iterator<Item = Fault> {
        let of_names = self.mixture().into_iter().chain(self.second_spelling());
        of_names.chain(self.numbers.second_spelling(&self.name))
    }

    /// The names other than `<>` and `*`, each after its first line.
    pub fn names(&self) -> impl Iterator<Item = (usize, &str)> {
        let names = self.indices.iter();
        let names = names.filter(|(name, _)| ![ABSENT, ANY].contains(&&***name));
        names.map(|(name, &index)| (self.lines[index], &**name))
    }

    fn mixture(&self) -> Option<Fault> {
        self.greatest?;
        let (line, name) = self.names().min()?;
        let message = format!(
            "column {} has numbers, and also {}, which is read as a name; \
             if that is no value, remove it",
            quoted(&self.name),
            quoted(name)
        );
        Some(Fault { line, message })
    }

    fn second_spelling(&self) -> Option<Fault> {
        if self.lines.len() > MOST_CATEGORIES || self.is_boolean() {
            return None;
        }
        let mut names: Vec<(usize, &str)> = self.names().collect();
        names.sort_unstable();
        let mut spellings = FxHashMap::default();
        for (line, name) in names {
            if let Some(earlier) = spellings.insert(folded(name), name) {
                let message = format!(
                    "column {} has both {} and {}, which are read as two values; \
                     if they are one, spell them alike",
                    quoted(&self.name),
                    quoted(earlier),
                    quoted(name)
                );
                return Some(Fault { line, message });
            }
        }
        None
    }

    pub fn is_boolean(&self) -> bool {
        let mut names = self.indices.keys();
        self.greatest.is_none()
            && self.names().next().is_some()
            && names.all(|name| boolean_value(name).is_some())
    }
}

/// A name without what sets it apart only by a slip: capitals, the width of its letters, the way
/// that its accents are encoded, and a full stop.
fn folded(name: &str) -> String {
    String::from_iter(name.trim_end_matches('.').nfkc()).to_lowercase()
}

/// The number of `false`, `true`, `<>` or `*` in a Boolean column. Spreadsheets write capitals.
pub(super) fn boolean_value(name: &str) -> Option<i64> {
    let mut names = (0..).zip(["false", "true", ABSENT, ANY]);
    let found = names.find(|(_, known)| name.eq_ignore_ascii_case(known));
    found.map(|(value, _)| value)
}

/// Replaces what stands for the names in `rows` by their numbers, and returns the columns.
pub(super) fn number_names(seen: &[Seen], rows: &mut Rows) -> Result<Vec<Column>, Fault> {
    let mut numbers: Vec<Vec<i64>> = seen.iter().map(|it| vec![0; it.indices.len()]).collect();
    let mut labels: Vec<Vec<(i64, String)>> = vec![Vec::new(); seen.len()];
    let names = sorted_names(seen);
    let groups = groups(&names, seen.len());
    let mut last_numbers = vec![0; seen.len()];
    for (column, seen) in seen.iter().enumerate() {
        let last = &mut last_numbers[groups[column]];
        *last = seen.greatest.unwrap_or(0).max(*last);
    }
    for same in names.chunk_by(|left, right| left.name == right.name) {
        let last = &mut last_numbers[groups[same[0].column]];
        *last += 1;
        if *last >= INF - 1 {
            return Err(no_room(&seen[same[0].column]));
        }
        for occurrence in same {
            numbers[occurrence.column][occurrence.index] = *last;
            labels[occurrence.column].push((*last, occurrence.name.to_owned()));
        }
    }

    let mut columns = Vec::new();
    for (position, (seen, mut labels)) in seen.iter().zip(labels).enumerate() {
        // A `*` has a number out of the way, and so leaves no gap among the names.
        if let Some(&index) = seen.indices.get(ANY) {
            numbers[position][index] = INF - 1;
            labels.push((INF - 1, ANY.to_owned()));
        }
        columns.push(if seen.is_boolean() {
            boolean_column(seen, &mut numbers[position])
        } else {
            named_column(seen, labels.into_iter().collect())
        });
        if !seen.indices.is_empty() {
            for cell in rows.column_mut(position).filter(|cell| **cell >= INF) {
                *cell = numbers[position][(*cell - INF) as usize];
            }
        }
    }
    Ok(columns)
}

/// A name in a column, where it has `index`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence<'a> {
    name: &'a str,
    column: usize,
    index: usize,
}

/// The names of the columns that are not Boolean.
fn sorted_names(seen: &[Seen]) -> Vec<Occurrence<'_>> {
    let mut names = Vec::new();
    for (column, seen) in seen.iter().enumerate() {
        if !seen.is_boolean() {
            names.extend(seen.indices.iter().map(|(name, &index)| Occurrence {
                name,
                column,
                index,
            }));
        }
    }
    names.retain(|occurrence| occurrence.name != ANY);
    names.sort_unstable();
    names
}

/// For each column, one that stands for all that it is numbered together with.
fn groups(names: &[Occurrence<'_>], columns: usize) -> Vec<usize> {
    let mut groups = UnionFind::new(columns);
    for pair in names.windows(2).filter(|pair| pair[0].name == pair[1].name) {
        groups.union(pair[0].column, pair[1].column);
    }
    groups.into_labeling()
}

fn named_column(seen: &Seen, labels: BTreeMap<i64, String>) -> Column {
    let mut column = Column::of_names(seen.name.clone(), labels);
    column.decimals = seen.numbers.places;
    column
}

/// Also sets the `numbers` of its names.
fn boolean_column(seen: &Seen, numbers: &mut [i64]) -> Column {
    let mut column = Column::boolean(seen.name.clone());
    for (name, &index) in &seen.indices {
        let value = boolean_value(name).expect("the column is Boolean");
        numbers[index] = value;
        if value > 1 {
            column.labels.insert(value, name.to_string());
            column.arbitrary = column.arbitrary.union(&[(value, value)]);
        }
    }
    column
}

fn no_room(seen: &Seen) -> Fault {
    let message = format!(
        "column {} has numbers so large that none is left for its names; scale them down",
        quoted(&seen.name)
    );
    Fault { line: 1, message }
}
