//! Which constraint has which variables, and which defines which.
//!
//! Invariant: a variable has at most one definition, which has it exactly once, and definitions
//! form no cycle. `defines_var` is only a hint: it counts where the constraint does give its
//! variable one value for each value of the others. The one exception is a half reification, which
//! is followed like a definition but determines nothing; see [`Graph::is_function`].

mod definitions;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::thresholds::{BASE_OCCURRENCES, ENUMERATED_DOMAIN, MAX_ARRAY_VARIABLES};
use crate::minizinc::flatzinc::layout::ConstraintText;
use crate::minizinc::flatzinc::meaning::{Control, Kind, Meaning};
use crate::minizinc::flatzinc::{Constraint, Document, Expr, FlatVar, Sort};

/// Whether an array of more items than this has variables is found out once, not at each use.
const SHORT_ARRAY: usize = 16;

index_vec::define_index_type! {
    /// A constraint's index in its model.
    pub(super) struct ConstraintId = u32;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Its meaning is unknown.
    Opaque,
    /// It has to hold, and defines nothing.
    Root,
    Defines(FlatVar),
}

/// How the model uses a variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub definition: Option<ConstraintId>,
    /// How often the known constraints have it, with its definition and with repeats.
    pub occurrences: u32,
    /// Whether it has to stay whatever is tabled: it is pinned, or an opaque constraint has it.
    pub is_needed: bool,
    /// Whether a global has it.
    pub feeds_global: bool,
    /// Whether anything gains by a value missing from the middle of its domain.
    pub minds_holes: bool,
}

pub(super) struct Graph<'a> {
    pub document: &'a Document<'a>,
    pub roles: IndexVec<ConstraintId, Role>,
    pub usage: IndexVec<FlatVar, Usage>,
    /// The defined variables, each after those that its definition has.
    pub defined: Vec<FlatVar>,
    /// The variables of all known constraints, one constraint after another.
    variables: Vec<FlatVar>,
    /// Where each constraint's variables start, and then where the last one's end.
    starts: Vec<usize>,
}

/// What is known of the long arrays, by their addresses.
#[derive(Default)]
struct LongArrays {
    are_constant: FxHashMap<*const Expr, bool>,
    are_needed: rustc_hash::FxHashSet<*const Expr>,
}

impl LongArrays {
    /// The items of an argument, or none if it is a long array of constants.
    fn variable_items<'a>(&mut self, argument: &'a Expr) -> &'a [Expr] {
        let items = argument.items();
        let is_constant = items.len() > SHORT_ARRAY
            && *self
                .are_constant
                .entry(items.as_ptr())
                .or_insert_with(|| items.iter().all(|item| matches!(item, Expr::Int(_))));
        if is_constant { &[] } else { items }
    }
}

impl<'a> Graph<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let mut graph = Self {
            document,
            roles: IndexVec::with_capacity(document.flat.constraints.len()),
            usage: document
                .flat
                .vars
                .indices()
                .map(|var| declared_usage(document, var))
                .collect(),
            defined: Vec::new(),
            variables: Vec::new(),
            starts: vec![0],
        };
        let mut long_arrays = LongArrays::default();
        for index in 0..document.flat.constraints.len() {
            let id = ConstraintId::new(index);
            let role = match graph.known_kind(id, &mut long_arrays) {
                Some(kind) => graph.add_known(id, kind, &mut long_arrays),
                None => graph.add_opaque(id, &mut long_arrays),
            };
            graph.roles.push(role);
            graph.starts.push(graph.variables.len());
        }
        graph.choose_definitions();
        graph.find_fed_globals();
        graph
    }

    /// A table that defines a variable counts as a function, and not as a global.
    fn find_fed_globals(&mut self) {
        for id in self.roles.indices() {
            if self.roles[id] == Role::Root && self.meaning(id).kind.is_global() {
                for position in self.starts[id.index()]..self.starts[id.index() + 1] {
                    self.usage[self.variables[position]].feeds_global = true;
                }
            }
        }
    }

    /// A constraint in its standard form.
    pub fn constraint(&self, id: ConstraintId) -> &'a Constraint {
        self.document.standard(id.index())
    }

    /// The text of a known constraint.
    pub fn text(&self, id: ConstraintId) -> ConstraintText {
        self.document.layout.constraints[id.index()].expect("a constraint without text is opaque")
    }

    /// The meaning of a known constraint.
    pub fn meaning(&self, id: ConstraintId) -> Meaning<'a> {
        Meaning::of(self.constraint(id)).expect("a constraint without a meaning is opaque")
    }

    /// The variables of a known constraint, in the order of its arguments and with repeats.
    pub fn occurrences(&self, id: ConstraintId) -> &[FlatVar] {
        &self.variables[self.starts[id.index()]..self.starts[id.index() + 1]]
    }

    /// The variables of a known constraint other than the one that it defines, with repeats.
    pub fn inputs(&self, id: ConstraintId) -> impl Iterator<Item = FlatVar> {
        let role = self.roles[id];
        let all = self.occurrences(id).iter().copied();
        all.filter(move |&var| role != Role::Defines(var))
    }

    /// Whether a definition allows its variable at most one value, once the others have theirs.
    pub fn is_function(&self, definition: ConstraintId) -> bool {
        !matches!(self.meaning(definition).control, Control::Implied(_))
    }

    /// The number of values in a variable's domain.
    pub fn size(&self, var: FlatVar) -> u64 {
        self.document.flat.vars[var].domain.size()
    }

    pub fn is_boolean(&self, var: FlatVar) -> bool {
        self.document.flat.vars[var].sort == Sort::Bool
    }

    /// Whether only known constraints have a variable, so that it may be projected away.
    pub fn is_hidden(&self, var: FlatVar) -> bool {
        !self.usage[var].is_needed
    }

    /// Whether a variable is marked as the flattener's own.
    pub fn is_introduced(&self, var: FlatVar) -> bool {
        self.document.layout.variables[var].is_introduced
    }

    fn known_kind(&self, id: ConstraintId, long_arrays: &mut LongArrays) -> Option<Kind> {
        self.document.layout.constraints[id.index()]?;
        let constraint = self.constraint(id);
        let kind = Meaning::of(constraint)?.kind;
        let has_room = self.variables.len() < BASE_OCCURRENCES + self.document.text.len();
        let longest = match kind {
            _ if !has_room => SHORT_ARRAY,
            Kind::Linear(_) => usize::MAX,
            _ => MAX_ARRAY_VARIABLES,
        };
        for argument in &constraint.args {
            let items = long_arrays.variable_items(argument);
            if items.len() > longest || !items.iter().all(|item| self.is_discrete(item)) {
                return None;
            }
        }
        Some(kind)
    }

    /// Whether it is an integer, a Boolean or a fixed set of integers.
    fn is_discrete(&self, item: &Expr) -> bool {
        match item {
            Expr::Int(_) | Expr::Set(_) => true,
            Expr::Var(var) => matches!(self.document.flat.vars[*var].sort, Sort::Int | Sort::Bool),
            _ => false,
        }
    }

    fn add_known(&mut self, id: ConstraintId, kind: Kind, long_arrays: &mut LongArrays) -> Role {
        let minds_holes = kind.minds_holes() || self.text(id).asks_for_domain;
        let start = self.variables.len();
        for argument in &self.constraint(id).args {
            let items = long_arrays.variable_items(argument);
            self.variables.extend(items.iter().filter_map(Expr::as_var));
        }
        for &var in &self.variables[start..] {
            let usage = &mut self.usage[var];
            usage.occurrences += 1;
            usage.minds_holes |= minds_holes;
        }
        Role::Root
    }

    fn add_opaque(&mut self, id: ConstraintId, long_arrays: &mut LongArrays) -> Role {
        for argument in &self.constraint(id).args {
            let items = argument.items();
            if items.len() > SHORT_ARRAY && !long_arrays.are_needed.insert(items.as_ptr()) {
                continue;
            }
            for var in items.iter().filter_map(Expr::as_var) {
                let is_enumerated = self.size(var) <= ENUMERATED_DOMAIN;
                self.usage[var].is_needed = true;
                self.usage[var].minds_holes |= is_enumerated;
            }
        }
        Role::Opaque
    }
}

/// What the declarations and the solve item say of a variable.
fn declared_usage(document: &Document<'_>, var: FlatVar) -> Usage {
    let text = &document.layout.variables[var];
    let is_enumerated = document.flat.vars[var].domain.size() <= ENUMERATED_DOMAIN;
    Usage {
        is_needed: text.is_pinned,
        minds_holes: text.is_searched && is_enumerated,
        ..Usage::default()
    }
}
