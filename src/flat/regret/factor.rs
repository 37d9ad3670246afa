//! A table with a cost for each row.

use crate::base::interner::Interner;
use crate::diagram::mdd::Mdd;
use crate::flat::cluster::Addend;
use crate::minizinc::flatzinc::FlatVar;

/// Invariant: the variables differ, and so do the rows.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Factor {
    pub vars: Vec<FlatVar>,
    /// Row by row.
    cells: Vec<i32>,
    pub costs: Vec<i64>,
}

/// The rows of a factor, sorted into groups that agree on some variables.
struct Groups {
    /// The values of those variables in each group.
    keys: Interner<i32>,
    /// The group of each row.
    of_row: Vec<u32>,
}

impl Factor {
    pub fn empty(vars: Vec<FlatVar>) -> Self {
        Self {
            vars,
            cells: Vec::new(),
            costs: Vec::new(),
        }
    }

    /// The tuples of a relation, at no cost. The values of a pattern fit in 32 bits.
    pub fn of(vars: &[FlatVar], relation: &Mdd) -> Self {
        debug_assert_eq!(vars.len(), relation.arity());
        let mut factor = Self::empty(vars.to_vec());
        for tuple in relation.tuples() {
            factor.push(tuple.iter().map(|&value| value as i32), 0);
        }
        factor
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = i32>, cost: i64) {
        self.cells.extend(row);
        self.costs.push(cost);
        debug_assert_eq!(self.cells.len(), self.rows() * self.vars.len());
    }

    pub fn rows(&self) -> usize {
        self.costs.len()
    }

    pub fn row(&self, index: usize) -> &[i32] {
        let arity = self.vars.len();
        &self.cells[index * arity..(index + 1) * arity]
    }

    /// Its cells and its costs.
    pub fn size(&self) -> usize {
        self.cells.len() + self.costs.len()
    }

    pub fn has_costs(&self) -> bool {
        self.costs.iter().any(|&cost| cost != 0)
    }

    /// The cost of the row that has the variables' `values`, if there is one.
    pub fn cost_at(&self, values: impl Fn(FlatVar) -> i64) -> Option<i64> {
        let wanted = Vec::from_iter(self.vars.iter().map(|&var| values(var) as i32));
        let index = (0..self.rows()).find(|&index| self.row(index) == wanted)?;
        Some(self.costs[index])
    }

    pub fn column_of(&self, var: FlatVar) -> Option<usize> {
        self.vars.iter().position(|&own| own == var)
    }

    /// The values in one column, row by row.
    pub fn column(&self, column: usize) -> impl Iterator<Item = i32> {
        let cells = self.cells.iter().copied();
        cells.skip(column).step_by(self.vars.len())
    }

    /// Adds a term over one of its variables to each cost, and returns the least that it added.
    pub fn charge(&mut self, term: Addend) -> i64 {
        let column = self.column_of(term.var).expect("the variable is its own");
        let charges = self
            .column(column)
            .map(|value| term.factor * i64::from(value));
        let charges = Vec::from_iter(charges);
        for (cost, charge) in self.costs.iter_mut().zip(&charges) {
            *cost += charge;
        }
        charges.into_iter().min().unwrap_or(0)
    }

    pub fn retain_rows(&mut self, keeps: impl Fn(&[i32]) -> bool) {
        let mut kept = Self::empty(self.vars.clone());
        for index in (0..self.rows()).filter(|&index| keeps(self.row(index))) {
            kept.push(self.row(index).iter().copied(), self.costs[index]);
        }
        *self = kept;
    }

    /// The least cost for each choice of values for the variables that `keeps` accepts. That much
    /// is taken off its own costs, so the two factors add up to what this one was.
    pub fn split(&mut self, keeps: impl Fn(FlatVar) -> bool) -> Self {
        let vars = Vec::from_iter(self.vars.iter().copied().filter(|&var| keeps(var)));
        let groups = self.groups(&vars);
        let mut least = Self::empty(vars);
        for group in 0..groups.keys.len() as u32 {
            least.push(groups.keys.get(group).iter().copied(), i64::MAX);
        }
        for (&group, &cost) in groups.of_row.iter().zip(&self.costs) {
            let known = &mut least.costs[group as usize];
            *known = cost.min(*known);
        }
        for (&group, cost) in groups.of_row.iter().zip(&mut self.costs) {
            *cost -= least.costs[group as usize];
        }
        least
    }

    /// The rows that fit both, with the sum of their costs, unless they are more than `max_rows`.
    pub fn join(&self, other: &Self, max_rows: usize) -> Option<Self> {
        let (shared, new): (Vec<FlatVar>, Vec<FlatVar>) =
            (other.vars.iter()).partition(|var| self.vars.contains(var));
        let mut groups = other.groups(&shared);
        let mut members = vec![Vec::new(); groups.keys.len()];
        for (index, &group) in groups.of_row.iter().enumerate() {
            members[group as usize].push(index);
        }
        let shared_columns = self.columns_of(&shared);
        let new_columns = other.columns_of(&new);
        let mut joined = Self::empty([&self.vars[..], &new].concat());
        let mut key = Vec::new();
        for index in 0..self.rows() {
            let row = self.row(index);
            key.clear();
            key.extend(shared_columns.iter().map(|&column| row[column]));
            let group = groups.keys.intern(&key) as usize;
            for &partner in members.get(group).into_iter().flatten() {
                let added = new_columns.iter().map(|&column| other.row(partner)[column]);
                let cost = self.costs[index] + other.costs[partner];
                joined.push(row.iter().copied().chain(added), cost);
            }
            if joined.rows() > max_rows {
                return None;
            }
        }
        Some(joined)
    }

    fn columns_of(&self, vars: &[FlatVar]) -> Vec<usize> {
        Vec::from_iter(vars.iter().filter_map(|&var| self.column_of(var)))
    }

    fn groups(&self, vars: &[FlatVar]) -> Groups {
        let columns = self.columns_of(vars);
        let mut keys = Interner::default();
        let mut of_row = Vec::with_capacity(self.rows());
        let mut key = Vec::new();
        for index in 0..self.rows() {
            key.clear();
            key.extend(columns.iter().map(|&column| self.row(index)[column]));
            of_row.push(keys.intern(&key));
        }
        Groups { keys, of_row }
    }
}

/// Takes the least of `costs` off them all, and returns it.
pub(super) fn take_least(costs: &mut [i64]) -> i64 {
    let least = costs.iter().copied().min().unwrap_or(0);
    for cost in costs {
        *cost -= least;
    }
    least
}
