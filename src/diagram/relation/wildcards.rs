//! The `*` of a configuration table, which stands for any value of its column.
//!
//! Until it is spread, it is a value like any other, whose name is [`ANY`].

use super::limits::Work;
use super::{Column, Relation, quoted};
use crate::base::error::{Error, Result, counted};
use crate::base::options::Options;
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::algebra::Wildcard;

/// No field is read as this name, since blanks around a field are dropped.
pub(super) const ANY: &str = " * ";

impl Column {
    /// The value that is a `*`, if one is still to be spread.
    pub(crate) fn wildcard(&self) -> Option<i64> {
        let mut labels = self.labels.iter();
        labels.find_map(|(&value, name)| (name == ANY).then_some(value))
    }

    /// Lets its `*` stand for these numbers too.
    pub(crate) fn declare_numbers(&mut self, numbers: &Ranges) {
        let unnamed = self.labelled().complement();
        let numbers = unnamed.intersect(numbers.ranges());
        self.domain = self.domain.union(numbers.ranges());
    }

    /// Lets its `*` stand for these names too. `support` has the values that occur in it.
    pub(crate) fn declare_names(&mut self, names: &[&str], support: &Ranges) {
        let is_truth = |name: &&str| ["false", "true"].contains(name);
        if support.size() == 1 && names.iter().all(is_truth) {
            self.labels.extend(Self::boolean(String::new()).labels);
        }
        let taken = support.union(self.labelled().ranges());
        let free = taken.complement().intersect(&[(1, INF - 1)]);
        let mut free = free.values();
        for name in names {
            if self.value_named(name).is_none()
                && let Some(value) = free.next()
            {
                self.labels.insert(value, (*name).to_owned());
                self.arbitrary = self.arbitrary.union(&[(value, value)]);
            }
        }
    }
}

impl Relation {
    /// The tuples that its rows stand for. A column that has had no values declared, by
    /// `is_declared`, adds a warning of what its `*` is taken for.
    pub(crate) fn spread(
        &self,
        is_declared: impl Fn(usize) -> bool,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut columns = self.columns.clone();
        let mut wildcards = vec![None; columns.len()];
        let mut presumed = Vec::new();
        for (position, support) in self.mdd.supports().iter().enumerate() {
            let column = &mut columns[position];
            let Some(value) = column.wildcard() else {
                continue;
            };
            let others = Ranges::single(value).complement();
            let all = column
                .domain_around(support)
                .union(column.labelled().ranges());
            let meanings = all.intersect(others.ranges());
            let name = quoted(&column.name);
            if meanings.is_empty() {
                return Err(Error::new(format!(
                    "column {name} of `{}` has only `*`, which is any value; \
                     say which there are, as in --values COLUMN=a,b",
                    self.name
                )));
            }
            if !is_declared(position) {
                presumed.push(format!("{} in {name}", counted(meanings.size(), "value")));
            }
            column.labels.remove(&value);
            column.arbitrary = column.arbitrary.intersect(others.ranges());
            column.domain = meanings.clone();
            wildcards[position] = Some(Wildcard { value, meanings });
        }
        warnings.extend(presumption(&self.name, &presumed));
        let work = Work::start(format!("the rows that `{}` stands for", self.name), options);
        let mdd = work.step(&columns, |gauge| self.mdd.spread(&wildcards, gauge))?;
        Ok(self.with_tuples(columns, mdd))
    }

    pub(crate) fn has_wildcard(&self) -> bool {
        self.columns.iter().any(|it| it.wildcard().is_some())
    }
}

fn presumption(table: &str, columns: &[String]) -> Option<String> {
    let first = columns.first()?;
    let others = match columns.len() - 1 {
        0 => String::new(),
        more => format!(", and likewise in {}", counted(more, "more column")),
    };
    Some(format!(
        "in `{table}`, `*` stands for each value that its column has: {first}{others}; \
         if there are others, list all with --values"
    ))
}
