//! Picks a definition for as many variables as can have one without a cycle.
//!
//! Any choice is sound, as a definition stays a constraint. A good one leaves few chosen variables,
//! and narrow ones.

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

use super::Network;
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::model::{Item, ItemId};

impl Network {
    pub(super) fn choose_definitions(&mut self) {
        // The surest evidence comes first.
        self.define_where(|_, item| item.hint.filter(|_| item.is_domain_implied));
        self.define_where(|_, item| item.hint.filter(|&var| item.form.result() == Some(var)));
        self.define_where(|_, item| item.hint.filter(|&var| is_solvable(item, var)));
        self.define_where(|_, item| item.form.result());
        self.define_where(Self::widest_of_equation);
        self.order_definitions();
    }

    fn define_where(&mut self, pick: impl Fn(&Self, &Item) -> Option<FlatVar>) {
        for id in self.defined.indices() {
            let item = &self.model.items[id];
            if self.defined[id].is_none()
                && let Some(var) = pick(self, item)
                && self.definitions[var].is_none()
                && item.vars.iter().filter(|&&other| other == var).count() == 1
            {
                self.define(var, id);
            }
        }
    }

    fn define(&mut self, var: FlatVar, id: ItemId) {
        self.definitions[var] = Some(id);
        self.defined[id] = Some(var);
    }

    /// A total is wider than what it adds up. Of two variables, either follows from the other.
    fn widest_of_equation(&self, item: &Item) -> Option<FlatVar> {
        let equation = item.form.equation()?;
        let size = |var: &FlatVar| self.model.size(*var);
        let free = equation.vars().filter(|&it| self.definitions[it].is_none());
        let widest = free.max_by_key(size)?;
        let rivals = equation.vars().filter(|var| size(var) >= size(&widest));
        let is_clear = equation.terms.len() == 2 || rivals.count() == 1;
        (is_clear && is_solvable(item, widest)).then_some(widest)
    }

    /// Puts each variable after its inputs. A definition that would close a cycle is given up.
    fn order_definitions(&mut self) {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes = Vec::from_iter(self.definitions.indices().map(|_| graph.add_node(())));
        for var in self.definitions.indices() {
            for input in self.inputs(var) {
                graph.add_edge(nodes[var.index()], nodes[input.index()], ());
            }
        }
        let mut walk = DfsPostOrder::empty(&graph);
        for &start in &nodes {
            walk.move_to(start);
            while let Some(node) = walk.next(&graph) {
                let var = FlatVar::new(node.index());
                let is_ordered = |input: FlatVar| walk.finished.contains(input.index());
                if !self.inputs(var).all(is_ordered) {
                    self.undefine(var);
                }
                self.ranks[var] = self.order.len();
                self.order.push(var);
            }
        }
    }
}

fn is_solvable(item: &Item, var: FlatVar) -> bool {
    let equation = item.form.equation();
    equation.is_some_and(|sum| sum.solved_for(var).is_some())
}
