//! Answers about a relation, as tables and as text.

use std::io;

use num_bigint::BigUint;

use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::mdd::{Branch, Marginal, Optimum};
use crate::relation::csv::{Field, Table, name_field, value_field};
use crate::relation::{Column, Relation, quoted};
use crate::report::brief;

/// More values in a row that have the same count share a line.
const MOST_LINES_FOR_A_RANGE: u64 = 1000;
/// The most groups of columns, and the most ranges or names for each, that a description has.
const DESCRIBED: usize = 8;

/// Writes, for each value in the domain of each of the `columns`, how many tuples have it.
pub fn write_marginals(
    relation: &Relation,
    columns: &[usize],
    out: impl io::Write,
) -> io::Result<()> {
    let marginals = relation.mdd().marginals();
    let domains = relation.domains();
    let mut table = Table::new(out);
    table.write_row(["column", "value", "count"].map(Field::text))?;
    for &position in columns {
        let column = &relation.columns()[position];
        for range in with_zeros(&marginals[position], &domains[position]) {
            for value in value_fields(column, range.lo, range.hi) {
                table.write_row([name_field(column), value, Field::number(range.to.clone())])?;
            }
        }
    }
    table.finish()
}

/// The counts of all values in `domain`, ascending.
fn with_zeros(marginal: &Marginal, domain: &Ranges) -> Vec<Branch<BigUint>> {
    let mut ranges = Vec::new();
    let mut occurring = Ranges::default();
    for (values, count) in marginal.ranges() {
        let (lo, hi) = values.into_inner();
        let to = count.clone();
        occurring.push(lo, hi);
        ranges.push(Branch { lo, hi, to });
    }
    for &(lo, hi) in occurring.complement().intersect(domain.ranges()).ranges() {
        let to = BigUint::ZERO;
        ranges.push(Branch { lo, hi, to });
    }
    ranges.sort_by_key(|range| range.lo);
    ranges
}

/// A field for each value, or one for a long range of numbers between those that have names.
fn value_fields(column: &Column, lo: i64, hi: i64) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    let mut next = lo;
    for (&named, _) in column.labels.range(lo..=hi) {
        fields.extend(number_fields(next, named - 1));
        fields.push(value_field(column, named));
        next = named + 1;
    }
    fields.extend(number_fields(next, hi));
    fields
}

fn number_fields(lo: i64, hi: i64) -> Vec<Field<'static>> {
    if lo < hi && hi.abs_diff(lo) >= MOST_LINES_FOR_A_RANGE {
        return vec![Field::text(format!("{lo}..{hi}"))];
    }
    (lo..=hi).map(Field::number).collect()
}

/// Writes the best tuple with its total weight, or only the header if there is none.
pub fn write_optimum(
    relation: &Relation,
    optimum: Option<Optimum>,
    out: impl io::Write,
) -> io::Result<()> {
    let columns = relation.columns();
    let mut table = Table::new(out);
    let names = columns.iter().map(name_field);
    table.write_row(names.chain([Field::text("total weight")]))?;
    if let Some(Optimum { tuple, total }) = optimum {
        let values = columns.iter().zip(tuple);
        let fields = values.map(|(column, value)| value_field(column, value));
        table.write_row(fields.chain([Field::number(total)]))?;
    }
    table.finish()
}

/// A relation's size in one line.
pub fn summary(relation: &Relation) -> String {
    let mdd = relation.mdd();
    let tuples = counted(brief(&mdd.count()), "tuple");
    let columns = counted(mdd.arity(), "column");
    let nodes = counted(mdd.nodes(), "node");
    format!("{}: {tuples}, {columns}, {nodes}", relation.name())
}

/// The columns' domains in a few words, such as "`a` to `c` in {1..3}".
pub fn describe_domains(relation: &Relation) -> String {
    let described: Vec<(&str, String)> = relation
        .columns()
        .iter()
        .zip(relation.domains())
        .map(|(column, domain)| (column.name(), describe_values(column, &domain)))
        .collect();
    let groups = described.chunk_by(|left, right| left.1 == right.1);
    shortened(groups.map(|group| {
        let (first, values) = &group[0];
        match group {
            [_, .., (last, _)] => format!("{} to {} in {values}", quoted(first), quoted(last)),
            _ => format!("{} in {values}", quoted(first)),
        }
    }))
}

fn describe_values(column: &Column, domain: &Ranges) -> String {
    let values = if column.labels.is_empty() {
        shortened(domain.ranges().iter().map(|&(lo, hi)| match hi - lo {
            0 => lo.to_string(),
            _ => format!("{lo}..{hi}"),
        }))
    } else {
        shortened(domain.values().map(|value| column.show(value)))
    };
    format!("{{{}}}", values.replace(char::is_control, " "))
}

fn shortened(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.take(DESCRIBED + 1).collect();
    if let Some(one_too_many) = items.get_mut(DESCRIBED) {
        *one_too_many = "…".into();
    }
    items.join(", ")
}
