//! The flags that take a part of a relation or weigh its tuples, from their text to their effect.

mod columns;
mod comparison;
mod conditions;
mod syntax;
mod values;
mod weights;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::diagram::relation::{Column, Relation, quoted};
pub use columns::matching;
use conditions::Conditions;
use syntax::{Setting, in_flag, items, settings, without_quotes};
use values::{numbers, require_own_numbers};
pub use weights::{parse_value_weights, parse_weights};

/// What is to be done to a relation, in this order. Each string is the argument of one flag.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// `COLUMN=VALUES`: the column's domain, or the order of its names.
    pub values: Vec<String>,
    /// `COLUMN=VALUES` or a comparison: only the tuples that meet it.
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
        let conditions = Conditions::read(relation, &self.given)?;
        Ok(conditions.totals.is_empty().then_some(conditions.allowed))
    }

    /// Lets the `*` in the columns of a table stand for the declared `values` too, and returns
    /// those columns.
    pub(super) fn declare_for_wildcards(&self, table: &mut Relation) -> Result<Vec<usize>> {
        let supports = table.mdd().supports();
        let mut declared = Vec::new();
        for setting in settings("--values", &self.values)? {
            // A column that is not here may be another operand's.
            for position in matching(table, setting.column).unwrap_or_default() {
                let column = &mut table.columns[position];
                if column.wildcard().is_none() {
                    continue;
                }
                match numbers(column, &setting.values).filter(Ranges::is_finite) {
                    Some(numbers) => column.declare_numbers(&numbers),
                    None => column.declare_names(&setting.values, &supports[position]),
                }
                declared.push(position);
            }
        }
        Ok(declared)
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
            relation = Conditions::read(&relation, &self.given)?.apply(&relation, options)?;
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
    let each = columns
        .iter()
        .map(|&it| numbers(&relation.columns()[it], values));
    match each.collect::<Option<Vec<Ranges>>>() {
        Some(domains) if domains.windows(2).all(|pair| pair[0] == pair[1]) => {
            for &position in columns {
                require_own_numbers(&relation.columns()[position])?;
            }
            relation.with_domain_at(columns, &domains[0])
        }
        Some(_) => Err(Error::new(
            "these columns differ in their decimals; declare each by itself",
        )),
        None if values.iter().all(|&it| it == "false" || it == "true") => {
            relation.with_domain_at(columns, &Ranges::range(0, 1))
        }
        None => relation.with_names_at(columns, values, options),
    }
}

/// `a=b` renames one column, or an array with all its elements.
fn renamed(relation: &Relation, changes: &[Setting<'_>]) -> Result<Relation> {
    let old_names = relation.columns().iter().map(Column::name);
    let mut names: Vec<String> = old_names.map(str::to_owned).collect();
    for change in changes {
        let columns = matching(relation, change.column)?;
        for (number, &position) in columns.iter().enumerate() {
            let old = relation.columns()[position].name();
            let subscript = old.strip_prefix(without_quotes(change.column));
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
