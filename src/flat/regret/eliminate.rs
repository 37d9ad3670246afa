//! Eliminates variables from a network, as in Dechter's "Bucket elimination: a unifying framework
//! for reasoning" (1999).
//!
//! The factors that have a variable are joined. The least cost for each choice of the other
//! variables goes on as a factor without it. What is left of the join is *settled*: it says how
//! much worse each value is than the best one. Once no variable is left, the floor is the optimum
//! of the network.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::factor::{Factor, take_least};
use super::network::Network;
use crate::flat::thresholds::{
    CELLS_JOINED_PER_STEP, FAILED_JOINS, MAX_BUCKET, MAX_FACTOR_ROWS, MAX_JOIN_ARITY,
};
use crate::minizinc::flatzinc::FlatVar;

/// Which variables are eliminated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Those for which one factor has all the variables of the join, so that nothing grows.
    Cheap,
    /// All that the limits allow.
    All,
}

/// The network is `floor`, `open` and `settled` together.
#[derive(Clone)]
pub(super) struct Elimination {
    floor: i64,
    /// A factor that has been joined leaves a gap.
    open: Vec<Option<Factor>>,
    /// The open factors of each variable that is left.
    buckets: FxHashMap<FlatVar, Vec<usize>>,
    /// How many values each variable has, at most.
    sizes: FxHashMap<FlatVar, usize>,
    settled: Vec<Factor>,
    /// The variables that are gone, in the order in which they went.
    eliminated: Vec<FlatVar>,
    /// How large the settled factors that have a cost may yet grow.
    cells_left: usize,
    work_left: u64,
}

/// A network that has been worked on.
pub(super) struct Outcome {
    /// The floor, with the factors that are still open.
    pub core: Network,
    pub settled: Vec<Factor>,
    /// The variables, each after those that its best value depends on.
    pub order: Vec<FlatVar>,
}

/// What the next variable is chosen by. Later ones go first, as searches take them last.
type Rank = (Reverse<u64>, FlatVar);

impl Elimination {
    pub fn new(network: Network, work: u64, cells: usize) -> Self {
        let mut elimination = Self {
            floor: network.floor,
            open: Vec::new(),
            buckets: FxHashMap::default(),
            sizes: FxHashMap::default(),
            settled: Vec::new(),
            eliminated: Vec::new(),
            cells_left: cells,
            work_left: work,
        };
        for factor in network.factors {
            elimination.enter(factor);
        }
        elimination
    }

    pub fn is_complete(&self) -> bool {
        self.buckets.is_empty()
    }

    pub fn finish(self) -> Outcome {
        let mut order = Vec::from_iter(self.buckets.into_keys());
        order.sort_unstable();
        order.extend(self.eliminated.iter().rev());
        let core = Network {
            floor: self.floor,
            factors: self.open.into_iter().flatten().collect(),
        };
        Outcome {
            core,
            settled: self.settled,
            order,
        }
    }

    pub fn run(&mut self, reach: Reach) {
        let vars = self.buckets.keys();
        let mut queue: BinaryHeap<Rank> = vars.filter_map(|&var| self.rank(var, reach)).collect();
        let mut failures = 0;
        while failures < FAILED_JOINS
            && self.work_left > 0
            && self.cells_left > 0
            && let Some(rank) = queue.pop()
        {
            let var = rank.1;
            // A variable is queued again whenever its rank changes.
            if self.rank(var, reach) != Some(rank) {
                continue;
            }
            match self.eliminate(var) {
                Some(touched) => {
                    self.spend(touched.iter().map(|var| self.buckets[var].len()).sum());
                    queue.extend(touched.iter().filter_map(|&var| self.rank(var, reach)));
                }
                None => failures += 1,
            }
        }
    }

    fn enter(&mut self, mut factor: Factor) {
        if factor.vars.is_empty() {
            self.floor += take_least(&mut factor.costs);
            return;
        }
        for (column, &var) in factor.vars.iter().enumerate() {
            self.buckets.entry(var).or_default().push(self.open.len());
            let mut values = Vec::from_iter(factor.column(column));
            values.sort_unstable();
            values.dedup();
            let size = self.sizes.entry(var).or_insert(values.len());
            *size = values.len().min(*size);
        }
        self.spend(factor.size());
        self.open.push(Some(factor));
    }

    fn factor(&self, index: usize) -> &Factor {
        self.open[index].as_ref().expect("a bucket has no gaps")
    }

    fn spend(&mut self, cells: usize) {
        let steps = 1 + cells / CELLS_JOINED_PER_STEP;
        self.work_left = self.work_left.saturating_sub(steps as u64);
    }

    /// The variables of the factors in a bucket, in ascending order.
    fn scope(&self, bucket: &[usize]) -> Vec<FlatVar> {
        let factors = bucket.iter().map(|&index| self.factor(index));
        let mut scope = Vec::from_iter(factors.flat_map(|factor| &factor.vars).copied());
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    /// A variable ranks higher the fewer rows its join is likely to have. `None` if it has been
    /// eliminated, or if `reach` does not allow its join.
    fn rank(&self, var: FlatVar, reach: Reach) -> Option<Rank> {
        let bucket = self.buckets.get(&var).filter(|it| it.len() <= MAX_BUCKET)?;
        let scope = self.scope(bucket);
        let factors = bucket.iter().map(|&index| self.factor(index));
        let widest = factors.max_by_key(|factor| factor.vars.len())?;
        let is_cheap = widest.vars.len() == scope.len();
        if is_cheap {
            return Some((Reverse(0), var));
        }
        let added = scope.iter().filter(|var| !widest.vars.contains(var));
        let rows = added.fold(widest.rows() as u64, |rows, var| {
            rows.saturating_mul(self.sizes[var] as u64)
        });
        (reach == Reach::All && scope.len() <= MAX_JOIN_ARITY).then_some((Reverse(rows), var))
    }

    /// Returns the variables whose buckets have changed, or `None` if the join is too large.
    fn eliminate(&mut self, var: FlatVar) -> Option<Vec<FlatVar>> {
        let members = self.members(var);
        let mut joined = self.join(&members)?;
        for &index in &members {
            for other in self.open[index].take()?.vars {
                self.buckets.get_mut(&other)?.retain(|&it| it != index);
            }
        }
        self.buckets.remove(&var);
        let rest = joined.split(|other| other != var);
        let touched = rest.vars.clone();
        self.spend(joined.size());
        self.enter(rest);
        self.eliminated.push(var);
        if joined.has_costs() {
            self.cells_left = self.cells_left.saturating_sub(joined.size());
        }
        self.settled.push(joined);
        Some(touched)
    }

    /// The factors of a variable, and the others over the same variables, which thin out the join.
    fn members(&self, var: FlatVar) -> Vec<usize> {
        let mut members = self.buckets[&var].clone();
        let scope = self.scope(&members);
        for other in &scope {
            let theirs = self.buckets[other].iter().take(MAX_BUCKET);
            members.extend(theirs.filter(|&&index| {
                let mut vars = self.factor(index).vars.iter();
                vars.all(|var| scope.binary_search(var).is_ok())
            }));
        }
        members.sort_unstable();
        members.dedup();
        members
    }

    /// Starts with the widest, and goes on with whichever adds the fewest variables.
    fn join(&mut self, members: &[usize]) -> Option<Factor> {
        let mut waiting = members.to_vec();
        waiting.sort_by_key(|&index| self.factor(index).vars.len());
        let mut joined = self.factor(waiting.pop()?).clone();
        while let Some(position) = self.closest(&waiting, &joined) {
            let next = waiting.swap_remove(position);
            self.spend(joined.size() + self.factor(next).size() + waiting.len());
            joined = joined.join(self.factor(next), MAX_FACTOR_ROWS)?;
            // Without a row there is no solution, which is left for the solver to find out.
            if joined.rows() == 0 || self.work_left == 0 {
                return None;
            }
        }
        Some(joined)
    }

    fn closest(&self, waiting: &[usize], joined: &Factor) -> Option<usize> {
        (0..waiting.len()).min_by_key(|&position| {
            let vars = &self.factor(waiting[position]).vars;
            let shared = vars.iter().filter(|var| joined.vars.contains(var)).count();
            (vars.len() - shared, Reverse(shared))
        })
    }
}
