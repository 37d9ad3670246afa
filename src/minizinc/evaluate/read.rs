//! Turns the variables and the constraints of a model into cells and rules.

mod arguments;
mod builtins;
mod globals;
mod meanings;
mod sets;
mod variants;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rule::{Claim, Guard, Rule};
use super::store::Cell;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Constraint, Document, Expr, Flat, FlatVar, Sort};

/// What solvers put before the names of their own constraints.
const PREFIXES: [&str; 6] = [
    "fzn_", "gecode_", "chuffed_", "ortools_", "huub_", "pumpkin_",
];
/// The builtins whose last argument is the truth of the others, with their numbers of arguments.
const REIFIED: [(&str, usize); 5] = [
    ("bool_and", 3),
    ("bool_or", 3),
    ("bool_xor", 3),
    ("array_bool_and", 2),
    ("array_bool_or", 2),
];
/// A set with more possible members than this is passed over, with its constraints.
const MOST_MEMBERS: u64 = 4096;

/// The possible members of a set in their order, each with the Boolean that says whether it is in.
pub(super) type Members = Arc<[(i64, Cell)]>;

#[derive(Default)]
pub(super) struct Network {
    /// For each cell. The variables come first, in their order.
    pub bounds: Vec<(i64, i64)>,
    pub holed: FxHashMap<Cell, Ranges>,
    pub sets: FxHashMap<FlatVar, Members>,
    pub rules: Vec<Rule>,
    /// The steps that each rule takes, and those of one pass over everything.
    pub costs: Vec<u64>,
    pub cost: u64,
    /// All cells, those that others follow from first.
    pub order: Vec<Cell>,
    pub has_passed_over: bool,
    /// The rules that watch each cell, one cell after another, and where those of each start.
    watchers: Vec<u32>,
    watcher_starts: Vec<usize>,
}

impl Network {
    pub fn of(document: &Document<'_>) -> Self {
        let flat = &document.flat;
        let mut reader = Reader::new(flat);
        for (number, constraint) in flat.constraints.iter().enumerate() {
            let rules = reader.network.rules.len();
            reader.constraint = number as u32;
            if reader.read(constraint).is_none() {
                reader.network.rules.truncate(rules);
                reader.network.has_passed_over = true;
            }
        }
        let mut network = reader.network;
        network.costs = network.rules.iter().map(|rule| rule.claim.cost()).collect();
        network.cost = network.costs.iter().sum::<u64>() + network.bounds.len() as u64;
        network.order = search_order(document, network.bounds.len());
        network.list_watchers();
        network
    }

    pub fn watchers(&self, cell: Cell) -> &[u32] {
        &self.watchers[self.watcher_starts[cell.index()]..self.watcher_starts[cell.index() + 1]]
    }

    fn list_watchers(&mut self) {
        let mut ends = vec![0; self.bounds.len() + 1];
        for rule in &self.rules {
            rule.watch(|cell| ends[cell.index()] += 1);
        }
        for cell in 1..ends.len() {
            ends[cell] += ends[cell - 1];
        }
        self.watchers = vec![0; ends[self.bounds.len()]];
        // Each list is filled from its end, which so becomes its start.
        for (number, rule) in self.rules.iter().enumerate().rev() {
            rule.watch(|cell| {
                ends[cell.index()] -= 1;
                self.watchers[ends[cell.index()]] = number as u32;
            });
        }
        self.watcher_starts = ends;
    }
}

/// The user's variables, then the flattener's free ones, then all that is defined by others.
fn search_order(document: &Document<'_>, cells: usize) -> Vec<Cell> {
    let mut order = Vec::from_iter((0..cells).map(Cell::new));
    order.sort_by_key(|cell| {
        let text = document.layout.variables.get(FlatVar::new(cell.index()));
        text.map_or((false, true), |text| {
            (text.defined_mark.is_some(), text.is_introduced)
        })
    });
    order
}

/// Each of its methods returns `None` for what it cannot evaluate.
struct Reader<'a> {
    flat: &'a Flat,
    network: Network,
    /// The index of the constraint that is being read, and when that has to hold.
    constraint: u32,
    guard: Guard,
    constants: FxHashMap<i64, Cell>,
    /// The arrays that have been read, by their addresses, as many constraints may share one.
    cell_arrays: FxHashMap<*const Expr, Arc<[Cell]>>,
    number_arrays: FxHashMap<*const Expr, Arc<[i64]>>,
}

impl<'a> Reader<'a> {
    fn new(flat: &'a Flat) -> Self {
        let mut reader = Self {
            flat,
            network: Network::default(),
            constraint: 0,
            guard: Guard::Always,
            constants: FxHashMap::default(),
            cell_arrays: FxHashMap::default(),
            number_arrays: FxHashMap::default(),
        };
        for (var, variable) in flat.vars.iter_enumerated() {
            // An empty domain comes with a constraint that fails.
            if !super::is_number(variable.sort) || variable.domain.is_empty() {
                reader.new_cell((0, 0));
                continue;
            }
            reader.new_cell(variable.domain.bounds());
            if variable.domain.ranges().len() > 1 {
                let domain = variable.domain.clone();
                reader.network.holed.insert(Cell::of(var), domain);
            }
        }
        for (var, variable) in flat.vars.iter_enumerated() {
            if variable.sort == Sort::Set && is_small(&variable.domain) {
                let values = variable.domain.values();
                let members = values.map(|value| (value, reader.new_cell((0, 1))));
                let members = members.collect();
                reader.network.sets.insert(var, members);
            }
        }
        reader
    }

    fn new_cell(&mut self, bounds: (i64, i64)) -> Cell {
        self.network.bounds.push(bounds);
        Cell::new(self.network.bounds.len() - 1)
    }

    fn read(&mut self, constraint: &Constraint) -> Option<()> {
        let full = &*constraint.name;
        let bare = PREFIXES.iter().find_map(|prefix| full.strip_prefix(prefix));
        let (name, args) = self.take_guard(bare.unwrap_or(full), &constraint.args)?;
        self.builtin(name, args)
            .or_else(|| self.set_builtin(name, args))
            .or_else(|| self.global(name, args))
            .or_else(|| self.variant(name, args))
    }

    /// Notes the guard of a constraint, and returns its name and its arguments without that.
    fn take_guard<'c>(&mut self, name: &'c str, args: &'c [Expr]) -> Option<(&'c str, &'c [Expr])> {
        let (name, guard): (_, fn(Cell) -> Guard) = if let Some(name) = name.strip_suffix("_imp") {
            (name, Guard::If)
        } else if let Some(name) = name.strip_suffix("_reif") {
            (name, Guard::Iff)
        } else if REIFIED.contains(&(name, args.len())) {
            (name, Guard::Iff)
        } else {
            self.guard = Guard::Always;
            return Some((name, args));
        };
        let (last, args) = args.split_last()?;
        self.guard = guard(self.cell(last)?);
        Some((name, args))
    }

    /// Adds the rule that the constraint is.
    fn post(&mut self, claim: Claim) -> Option<()> {
        self.post_under(self.guard, claim);
        Some(())
    }

    fn post_under(&mut self, guard: Guard, claim: Claim) {
        self.network.rules.push(Rule {
            claim,
            guard,
            constraint: self.constraint,
        });
    }

    /// Adds the rules of a constraint that holds if all of `claims` do.
    fn post_all(&mut self, claims: Vec<Claim>) -> Option<()> {
        if let Guard::Iff(_) = self.guard {
            let truths = Vec::from_iter(claims.into_iter().map(|claim| self.truth_of(claim)));
            let all = self.at_least(&truths, &[], truths.len() as i64)?;
            return self.post(all);
        }
        claims.into_iter().try_for_each(|claim| self.post(claim))
    }

    /// A new Boolean that says whether `claim` holds.
    fn truth_of(&mut self, claim: Claim) -> Cell {
        let truth = self.new_cell((0, 1));
        self.post_under(Guard::Iff(truth), claim);
        truth
    }
}

fn is_small(set: &Ranges) -> bool {
    set.is_empty() || (set.is_finite() && set.size() <= MOST_MEMBERS)
}
