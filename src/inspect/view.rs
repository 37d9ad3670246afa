//! The flags that take a part of a relation or weigh its tuples, from their text to their effect.

mod columns;
mod syntax;
mod weights;

use crate::base::error::{Error, Result};
use crate::base::ranges::Ranges;
use crate::options::Options;
use crate::relation::{Column, Relation, listed, quoted};
use columns::matching;
use syntax::{Setting, items, settings};
pub use weights::parse_weights;

/// What is to be done to a relation, in this order. Each string is the argument of one flag.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// `COLUMN=VALUES`: the column's domain, or the order of its names.
    pub values: Vec<String>,
    /// `COLUMN=VALUES`: only the tuples that have one of these.
    pub given: Vec<String>,
    /// The columns to keep.
    pub project: Vec<String>,
    /// `OLD=NEW`.
    pub rename: Vec<String>,
}

impl View {
    /// Whether it leaves a relation as it is.
    pub fn is_plain(&self) -> bool {
        let flags = [&self.values, &self.given, &self.project, &self.rename];
        flags.iter().all(|arguments| arguments.is_empty())
    }

    /// The values that it leaves to each column, if it has nothing but conditions.
    pub(super) fn only_conditions(&self, relation: &Relation) -> Result<Option<Vec<Ranges>>> {
        let others = [&self.values, &self.project, &self.rename];
        if others.iter().any(|arguments| !arguments.is_empty()) {
            return Ok(None);
        }
        let allowed = allowed(relation, &settings("--given", &self.given)?);
        Ok(Some(allowed.map_err(|error| in_flag("--given", &error))?))
    }

    /// Does all that it says.
    pub fn apply(&self, relation: Relation, options: &Options) -> Result<Relation> {
        let mut relations = [relation];
        self.declare_values(&mut relations, options)?;
        let [relation] = relations;
        self.narrow(relation, options)
    }

    /// Applies `values` to each of the `relations` that has the columns. One has to.
    pub fn declare_values(&self, relations: &mut [Relation], options: &Options) -> Result<()> {
        for setting in settings("--values", &self.values)? {
            let found: Vec<_> = relations
                .iter()
                .map(|relation| matching(relation, setting.column))
                .collect();
            if let [Err(error), others @ ..] = &found[..]
                && others.iter().all(Result::is_err)
            {
                return Err(in_flag("--values", error));
            }
            for (relation, columns) in relations.iter_mut().zip(found) {
                if let Ok(columns) = columns {
                    let declared = with_values(relation, &columns, &setting.values, options);
                    *relation = declared.map_err(|error| in_flag("--values", &error))?;
                }
            }
        }
        Ok(())
    }

    /// Applies all but `values`.
    pub fn narrow(&self, mut relation: Relation, options: &Options) -> Result<Relation> {
        if !self.given.is_empty() {
            let allowed = allowed(&relation, &settings("--given", &self.given)?);
            let allowed = allowed.map_err(|error| in_flag("--given", &error))?;
            relation = relation.within(&allowed, options)?;
        }
        if !self.project.is_empty() {
            let kept = parse_columns(&relation, "--project", &self.project.join(","))?;
            relation = relation.project_on(&kept, options)?;
        }
        if !self.rename.is_empty() {
            let renamed = renamed(&relation, &settings("--rename", &self.rename)?);
            relation = renamed.map_err(|error| in_flag("--rename", &error))?;
        }
        Ok(relation)
    }
}

fn in_flag(flag: &str, error: &Error) -> Error {
    Error::new(format!("{flag}: {error}")).of_kind(error.kind())
}

/// The positions of the columns in `list`, which is the argument of `flag`.
pub fn parse_columns(relation: &Relation, flag: &str, list: &str) -> Result<Vec<usize>> {
    let mut columns = Vec::new();
    for pattern in items(list) {
        columns.extend(matching(relation, pattern).map_err(|error| in_flag(flag, &error))?);
    }
    Ok(columns)
}

fn with_values(
    relation: &Relation,
    columns: &[usize],
    values: &[&str],
    options: &Options,
) -> Result<Relation> {
    let numbers: Option<Vec<(i64, i64)>> = values.iter().map(|it| number_range(it)).collect();
    match numbers {
        Some(numbers) => {
            for &position in columns {
                require_own_numbers(&relation.columns()[position])?;
            }
            relation.with_domain_at(columns, &numbers.into_iter().collect())
        }
        None if values.iter().all(|&it| it == "false" || it == "true") => {
            relation.with_domain_at(columns, &Ranges::range(0, 1))
        }
        None => relation.with_names_at(columns, values, options),
    }
}

fn require_own_numbers(column: &Column) -> Result<()> {
    if column.arbitrary().is_empty() {
        return Ok(());
    }
    Err(Error::new(format!(
        "column {} has names from a table, whose numbers mean nothing; use the names",
        quoted(column.name())
    )))
}

/// `5` or `1..9`.
fn number_range(text: &str) -> Option<(i64, i64)> {
    let (lo, hi) = text.split_once("..").unwrap_or((text, text));
    Some((lo.trim().parse().ok()?, hi.trim().parse().ok()?))
}

/// The values that the `conditions` leave to each column.
fn allowed(relation: &Relation, conditions: &[Setting<'_>]) -> Result<Vec<Ranges>> {
    let mut allowed = vec![Ranges::all(); relation.columns().len()];
    for condition in conditions {
        for position in matching(relation, condition.column)? {
            let mut values = Ranges::default();
            for text in &condition.values {
                values = values.union(values_of(relation, position, text)?.ranges());
            }
            allowed[position] = allowed[position].intersect(values.ranges());
        }
    }
    Ok(allowed)
}

/// The values that a name, a number or a range of either stands for in a column.
fn values_of(relation: &Relation, position: usize, text: &str) -> Result<Ranges> {
    let column = &relation.columns()[position];
    if let Some(value) = column.value_named(text) {
        return Ok(Ranges::single(value));
    }
    if let Some((lo, hi)) = number_range(text) {
        let meaningful = column.arbitrary().complement();
        return Ok(meaningful.intersect(Ranges::range(lo, hi).ranges()));
    }
    if let Some((first, last)) = text.split_once("..")
        && let Some(lo) = column.value_named(first.trim())
        && let Some(hi) = column.value_named(last.trim())
    {
        return Ok(Ranges::range(lo, hi));
    }
    // A name that another column has is no slip of the pen, and just does not occur in this one.
    let mut columns = relation.columns().iter();
    if !column.labels.is_empty() && columns.any(|other| other.value_named(text).is_some()) {
        return Ok(Ranges::default());
    }
    let choices = match column.labels.len() {
        0 => "give an integer, or a range such as 1..9".to_owned(),
        _ => format!(
            "choose from {}",
            listed(column.labels.values().map(String::as_str))
        ),
    };
    Err(Error::new(format!(
        "{} is no value of column {}; {choices}",
        quoted(text),
        quoted(column.name())
    )))
}

/// `a=b` renames one column, or an array with all its elements.
fn renamed(relation: &Relation, changes: &[Setting<'_>]) -> Result<Relation> {
    let old_names = relation.columns().iter().map(Column::name);
    let mut names: Vec<String> = old_names.map(str::to_owned).collect();
    for change in changes {
        let columns = matching(relation, change.column)?;
        for (number, &position) in columns.iter().enumerate() {
            let old = relation.columns()[position].name();
            let subscript = old.strip_prefix(change.column);
            names[position] = match (&change.values[..], subscript) {
                ([new], Some(subscript)) if subscript.starts_with('[') => {
                    format!("{new}{subscript}")
                }
                (new, _) if new.len() == columns.len() => new[number].to_owned(),
                _ => {
                    let pattern = quoted(change.column);
                    let count = columns.len();
                    return Err(Error::new(format!(
                        "{pattern} needs one name for each of its columns, which makes {count}"
                    )));
                }
            };
        }
    }
    relation.rename(&Vec::from_iter(names.iter().map(String::as_str)))
}
