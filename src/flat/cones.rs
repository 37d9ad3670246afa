//! Follows definitions from each constraint that has to hold down to the variables that others
//! need.
//!
//! A defined variable is *inner* if only constraints need it and it depends on few variables. Any
//! other variable is a *leaf*. A *cone* is a root constraint, or the definition of a leaf, with the
//! definitions of the inner variables under it. Its *scope* is the leaves that it reaches.
//!
//! Invariant: every known constraint is the top of a cone or defines an inner variable.

use index_vec::{IndexVec, index_vec};

use super::graph::{ConstraintId, Graph, Role};
use super::thresholds::{MAX_CONE_DEPTH, MAX_NARROW_PRODUCT, MAX_NARROW_VARIABLES};
use crate::base::interner::{Index, Interner};
use crate::minizinc::flatzinc::FlatVar;

index_vec::define_index_type! {
    pub(super) struct ConeId = u32;
}

index_vec::define_index_type! {
    /// A set of leaves. Equal sets have equal numbers.
    pub(super) struct ScopeId = u32;
}

pub(super) struct Cone {
    pub top: ConstraintId,
    /// The leaves under it, without the one that it defines.
    pub scope: ScopeId,
    /// The leaf that it defines.
    pub result: Option<FlatVar>,
}

#[derive(Clone, Copy)]
struct Inner {
    scope: ScopeId,
    depth: u8,
}

/// The cones that reach a variable.
#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    /// All of them are narrow and look alike. This is the hash of their top constraint's name and
    /// of their number of leaves.
    Like(u32),
    Mixed,
}

impl Users {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, users) | (users, Self::None) => users,
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }
}

pub(super) struct Cones<'a> {
    pub graph: &'a Graph<'a>,
    /// In the order of their tops.
    pub all: IndexVec<ConeId, Cone>,
    inner: IndexVec<FlatVar, Option<Inner>>,
    scopes: Interner<FlatVar>,
    users: IndexVec<FlatVar, Users>,
}

impl<'a> Cones<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let mut cones = Self {
            graph,
            all: IndexVec::new(),
            inner: index_vec![None; graph.usage.len()],
            scopes: Interner::default(),
            users: index_vec![Users::None; graph.usage.len()],
        };
        for &var in &graph.defined {
            cones.inner[var] = cones.as_inner(var);
        }
        for (top, role) in graph.roles.iter_enumerated() {
            let result = match *role {
                Role::Root => None,
                Role::Defines(var) if !cones.is_inner(var) => Some(var),
                Role::Defines(_) | Role::Opaque => continue,
            };
            let leaves = cones.leaves_under(graph.inputs(top));
            let scope = cones.intern(&leaves);
            cones.all.push(Cone { top, scope, result });
        }
        cones.find_users();
        cones
    }

    /// Whether all the cones above an inner variable look alike, as those of one loop do.
    pub fn has_like_users(&self, var: FlatVar) -> bool {
        matches!(self.users[var], Users::Like(_))
    }

    fn find_users(&mut self) {
        let graph = self.graph;
        for cone in &self.all {
            let leaves = self.scopes.get(cone.scope.raw()).len();
            let users = match leaves <= MAX_NARROW_VARIABLES {
                true => Users::Like(Index::hash((&graph.constraint(cone.top).name, leaves))),
                false => Users::Mixed,
            };
            for input in graph.inputs(cone.top) {
                self.users[input] = self.users[input].and(users);
            }
        }
        for &var in graph
            .defined
            .iter()
            .rev()
            .filter(|&&var| self.inner[var].is_some())
        {
            for input in graph.usage[var]
                .definition
                .into_iter()
                .flat_map(|id| graph.inputs(id))
            {
                self.users[input] = self.users[input].and(self.users[var]);
            }
        }
    }

    pub fn is_inner(&self, var: FlatVar) -> bool {
        self.inner[var].is_some()
    }

    /// The leaves in ascending order.
    pub fn scope(&self, id: ScopeId) -> &[FlatVar] {
        self.scopes.get(id.raw())
    }

    /// The leaves that a cone reaches, without the one that it defines.
    pub fn inputs(&self, cone: ConeId) -> &[FlatVar] {
        self.scope(self.all[cone].scope)
    }

    /// The leaves that a cone reaches, with the one that it defines.
    pub fn leaves(&self, cone: ConeId) -> impl Iterator<Item = FlatVar> {
        let inputs = self.inputs(cone).iter().copied();
        inputs.chain(self.all[cone].result)
    }

    /// The leaves that a variable depends on. A leaf depends on itself.
    pub fn leaves_of<'b>(&'b self, var: &'b FlatVar) -> &'b [FlatVar] {
        match self.inner[*var] {
            Some(inner) => self.scope(inner.scope),
            None => std::slice::from_ref(var),
        }
    }

    /// The leaves that `vars` depend on, in ascending order.
    pub fn leaves_under(&self, vars: impl IntoIterator<Item = FlatVar>) -> Vec<FlatVar> {
        let mut leaves = Vec::new();
        for var in vars {
            leaves.extend_from_slice(self.leaves_of(&var));
        }
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }

    /// Whether a relation over `leaves` may be small enough to list. One of them may have many
    /// values, as it often follows from the others.
    pub fn is_narrow(&self, leaves: &[FlatVar]) -> bool {
        if leaves.len() > MAX_NARROW_VARIABLES {
            return false;
        }
        let largest = leaves.iter().map(|&var| self.graph.size(var)).max();
        let all = self.combinations(leaves);
        all < u64::MAX && all / largest.unwrap_or(1).max(1) <= MAX_NARROW_PRODUCT
    }

    /// The number of ways to give values to `vars`, or `u64::MAX` if that is more.
    pub fn combinations(&self, vars: &[FlatVar]) -> u64 {
        let sizes = vars.iter().map(|&var| self.graph.size(var));
        sizes.fold(1, u64::saturating_mul)
    }

    fn intern(&mut self, leaves: &[FlatVar]) -> ScopeId {
        ScopeId::from_raw(self.scopes.intern(leaves))
    }

    /// The leaves and the depth of a defined variable, if it qualifies as an inner one. Its inputs
    /// have been classified already.
    fn as_inner(&mut self, var: FlatVar) -> Option<Inner> {
        let usage = self.graph.usage[var];
        let definition = usage.definition?;
        let is_unused = usage.occurrences == 1;
        if usage.is_needed || usage.feeds_global || is_unused {
            return None;
        }
        let below = self
            .graph
            .inputs(definition)
            .filter_map(|input| self.inner[input]);
        let depth = below.map(|input| input.depth).max().unwrap_or(0) + 1;
        let leaves = self.leaves_under(self.graph.inputs(definition));
        let is_small = leaves.len() == 1
            || (leaves.len() <= MAX_NARROW_VARIABLES
                && self.combinations(&leaves) <= MAX_NARROW_PRODUCT);
        (is_small && depth <= MAX_CONE_DEPTH).then(|| Inner {
            scope: self.intern(&leaves),
            depth,
        })
    }
}
