//! A predicate that posts a diagram with costs on its arcs, with its data.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::choose::CostForm;
use super::global::variable;
use super::library::{Library, Snippet};
use super::list::{declare_long, list};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{NodeIndex, Span, Weighted};

/// The predicate `name`, whose one argument `x` is an array of the columns.
pub(super) struct Writer<'a> {
    pub name: &'a str,
    pub weighted: &'a Weighted,
    pub form: CostForm,
    /// For each column, whether a copy of the variable has to stand in for it.
    pub copied: &'a [bool],
}

/// The arguments of the standard `cost_mdd`. Nodes count from 1, and the terminal is 0.
#[derive(Default)]
struct Layout {
    levels: Vec<usize>,
    spans: Vec<Span>,
    edges: Vec<Edge>,
}

struct Edge {
    from: usize,
    label: Ranges,
    cost: i64,
    to: usize,
}

impl Writer<'_> {
    pub fn write(
        &self,
        text: &mut String,
        library: &mut Library<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let name = self.name;
        let layout = Layout::of(self.weighted);
        let global = library.name(self.snippet(), "cost_mdd");
        let levels = &self.weighted.order()[..self.weighted.depth()];
        let variables = levels.iter();
        let variables = list(variables.map(|&column| variable(column, self.copied, library)));
        _ = writeln!(
            text,
            "predicate {name}(array[int] of var int: x) =\n  \
             {global}({variables},\n    {}, {name}_level, {}, {name}_from, {name}_label, \
             {name}_cost, {name}_to,\n    {name}_cheapest, {name}_dearest, x[{}]);",
            layout.levels.len(),
            layout.edges.len(),
            self.weighted.cost_column() + 1
        );
        layout.write(name, text, meter)
    }

    fn snippet(&self) -> Snippet {
        match self.form {
            CostForm::Native => Snippet::CostNative,
            CostForm::Standard => Snippet::CostStandard,
            CostForm::Regular => Snippet::CostRegular,
            CostForm::Elements => Snippet::CostElements,
            CostForm::Flow => Snippet::CostFlow,
        }
    }
}

impl Layout {
    fn of(weighted: &Weighted) -> Self {
        let mut layout = Self::default();
        for depth in 0..weighted.depth() {
            let spans = weighted.spans_at(depth);
            let first_below = 1 + layout.levels.len() + spans.len();
            for (node, &span) in spans.iter_enumerated() {
                layout.levels.push(depth + 1);
                layout.spans.push(span);
                for ((to, cost), label) in labels(weighted, depth, node) {
                    let is_last = depth + 1 == weighted.depth();
                    layout.edges.push(Edge {
                        from: layout.levels.len(),
                        label,
                        cost,
                        to: if is_last { 0 } else { first_below + to.index() },
                    });
                }
            }
        }
        layout
    }

    fn write(&self, name: &str, text: &mut String, meter: &mut Meter) -> Result<(), Stop> {
        let spans = self.spans.iter();
        let edges = self.edges.iter();
        let arrays: [(&str, Vec<i64>); 6] = [
            ("level", self.levels.iter().map(|&it| it as i64).collect()),
            ("cheapest", spans.clone().map(|it| it.cheapest).collect()),
            ("dearest", spans.map(|it| it.dearest).collect()),
            ("from", edges.clone().map(|it| it.from as i64).collect()),
            ("cost", edges.clone().map(|it| it.cost).collect()),
            ("to", edges.clone().map(|it| it.to as i64).collect()),
        ];
        for (suffix, values) in arrays {
            declare_long(text, "int", &format!("{name}_{suffix}"), values, meter)?;
        }
        let labels = edges.map(|edge| &edge.label);
        declare_long(text, "set of int", &format!("{name}_label"), labels, meter)
    }
}

/// The values that lead from a node to each next one at each cost.
fn labels(
    weighted: &Weighted,
    depth: usize,
    node: NodeIndex,
) -> BTreeMap<(NodeIndex, i64), Ranges> {
    let mut labels = BTreeMap::<_, Ranges>::new();
    for step in weighted.steps_from(depth, node) {
        let label = labels.entry((step.values.to, step.weight)).or_default();
        label.push(step.values.lo, step.values.hi);
    }
    labels
}
