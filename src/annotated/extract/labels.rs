//! What people call a column and its values.

use super::columns::{CallColumn, Variable};
use super::shape::Sort;
use crate::diagram::relation::Column;

/// `names` has MiniZinc's text for each value in the variable's domain, or is empty.
pub(super) fn label(column: &CallColumn, variable: &Variable<'_>, names: &[String]) -> Column {
    let name = variable.part.name.clone();
    let mut named_values = variable.domain.values().zip(names);
    if let Some(member) = column.member {
        let shown = match named_values.find(|&(value, _)| value == member) {
            Some((_, shown)) => shown.clone(),
            None => member.to_string(),
        };
        return Column::boolean(format!("{shown} in {name}"));
    }
    let mut label = match variable.sort {
        Sort::Bool | Sort::OptBool => Column::boolean(name),
        Sort::Float => {
            let shown = column.floats.iter().map(|value| format!("{value:?}"));
            Column::new(name, (1..).zip(shown).collect())
        }
        _ => {
            let labels = named_values
                .filter(|&(value, shown)| *shown != value.to_string())
                .map(|(value, shown)| (value, shown.clone()));
            Column::new(name, labels.collect())
        }
    };
    if let Some(absent) = variable.absent() {
        label.labels.insert(absent, "<>".into());
    }
    label
}
