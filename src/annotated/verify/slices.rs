//! Cuts the FlatZinc that MiniZinc wrote into a piece for each case, as text.
//!
//! MiniZinc writes an item on each line. Nothing here knows what a constraint means, so a piece
//! reaches the solver as MiniZinc wrote it, but for the hints on what a constraint defines.

mod brief;

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::script::{CaseId, SlotId};
use super::verdict::Doubt;
use brief::push_without_hint;
pub(super) use brief::with_short_names;

/// How MiniZinc says that there is no solution.
const FAILURE: &str = "constraint bool_eq(false,true)";

index_vec::define_index_type! {
    /// A declaration's place among all of them.
    struct DeclarationId = u32;
}

/// The lines of a FlatZinc, without its predicates and its solve item.
pub(super) struct Items<'a> {
    declarations: index_vec::IndexVec<DeclarationId, &'a str>,
    declared: FxHashMap<&'a str, DeclarationId>,
    /// Whether each declares a variable, or an array of them.
    is_variable: index_vec::IndexVec<DeclarationId, bool>,
    constraints: Vec<&'a str>,
}

/// The FlatZinc of one case.
#[derive(Default)]
pub(super) struct Slice {
    pub declarations: String,
    pub constraints: String,
    /// The variable or the number that each slot is.
    columns: FxHashMap<SlotId, String>,
    /// Whether MiniZinc has found that the body cannot hold. There is nothing else then.
    pub is_failed: bool,
}

impl Slice {
    pub fn failed() -> Self {
        Self {
            is_failed: true,
            ..Self::default()
        }
    }

    pub fn column(&self, slot: SlotId) -> Result<&str, Doubt> {
        let column = self.columns.get(&slot).map(String::as_str);
        column.ok_or_else(|| Doubt::Rejected("its FlatZinc lacks a column".into()))
    }
}

/// One call of the marker for columns.
struct Marked<'a> {
    slot: SlotId,
    value: &'a str,
}

/// The lines that variables connect.
#[derive(Default)]
struct Component<'a> {
    declarations: Vec<DeclarationId>,
    constraints: Vec<&'a str>,
}

impl<'a> Items<'a> {
    pub fn of(flatzinc: &'a str) -> Self {
        let mut items = Self {
            declarations: index_vec::IndexVec::new(),
            declared: FxHashMap::default(),
            is_variable: index_vec::IndexVec::new(),
            constraints: Vec::new(),
        };
        for line in flatzinc.lines().map(str::trim) {
            match words(line).next() {
                _ if line.starts_with('%') => {}
                None | Some("predicate" | "solve") => {}
                Some("constraint") => items.constraints.push(line),
                Some(_) => {
                    let id = items.declarations.push(line);
                    let (kind, after_type) = line.split_once(':').unwrap_or_default();
                    let is_variable = kind.starts_with("var ") || kind.contains(" var ");
                    items.is_variable.push(is_variable);
                    let name = words(after_type).next().unwrap_or_default();
                    items.declared.insert(name, id);
                }
            }
        }
        items
    }

    pub fn is_failed(&self) -> bool {
        let mut constraints = self.constraints.iter();
        constraints.any(|line| line.starts_with(FAILURE))
    }

    /// What is between the brackets of each call of `name`, whose arguments have no brackets.
    pub fn calls(&self, name: &str) -> Vec<&'a str> {
        let calls = self.constraints.iter();
        calls.filter_map(|line| arguments(line, name)).collect()
    }

    /// The value of a name that is declared with one, and any other expression as it is.
    pub fn resolved(&self, expression: &'a str) -> &'a str {
        let declaration = self.declared.get(expression);
        match declaration.and_then(|&id| self.declarations[id].rsplit_once('=')) {
            Some((_, value)) => value.trim().trim_end_matches(';'),
            None => expression,
        }
    }

    /// The slice of each of `cases`, whose columns are the calls of `marker`. Constraints that are
    /// connected to no column may be any case's, and so are in each slice.
    pub fn slices(&self, cases: &[CaseId], marker: &str) -> Vec<Slice> {
        let sets = self.connected(marker);
        let mut components = BTreeMap::<Option<usize>, Component<'a>>::new();
        for id in self.declarations.indices() {
            if self.is_variable[id] {
                let component = components.entry(Some(sets.find(id.index()))).or_default();
                component.declarations.push(id);
            }
        }
        for line in self.constraints_without(marker) {
            let root = self.variables(line).next().map(|id| sets.find(id.index()));
            components.entry(root).or_default().constraints.push(line);
        }
        let marks = self.marks(marker);
        let mut roots = FxHashMap::<CaseId, BTreeSet<Option<usize>>>::default();
        for (&case, marks) in &marks {
            let variables = marks.iter().flat_map(|mark| self.variables(mark.value));
            let own = variables.map(|id| Some(sets.find(id.index())));
            roots.insert(case, own.collect());
        }
        let owned: BTreeSet<Option<usize>> = roots.values().flatten().copied().collect();
        let mut loose: Vec<Option<usize>> = components.keys().copied().collect();
        loose.retain(|root| !owned.contains(root) && !components[root].constraints.is_empty());
        let mut slices = Vec::new();
        for case in cases {
            let own = roots.get(case).into_iter().flatten();
            let parts: Vec<_> = own.chain(&loose).map(|root| &components[root]).collect();
            slices.push(self.slice(&parts, marks.get(case).map_or(&[], Vec::as_slice)));
        }
        slices
    }

    fn slice(&self, parts: &[&Component<'a>], marks: &[Marked<'a>]) -> Slice {
        let mut slice = Slice::default();
        let mut declarations = BTreeSet::new();
        for part in parts {
            declarations.extend(&part.declarations);
            for &id in &part.declarations {
                declarations.extend(self.mentions(self.declarations[id]));
            }
            for line in &part.constraints {
                declarations.extend(self.mentions(line));
                push_without_hint(&mut slice.constraints, line);
            }
        }
        for id in declarations {
            push_without_hint(&mut slice.declarations, self.declarations[id]);
        }
        for mark in marks {
            slice.columns.insert(mark.slot, mark.value.to_owned());
        }
        slice
    }

    fn marks(&self, marker: &str) -> FxHashMap<CaseId, Vec<Marked<'a>>> {
        let mut marks = FxHashMap::<CaseId, Vec<Marked<'a>>>::default();
        for call in self.calls(marker) {
            let arguments: Vec<&str> = call.split(',').map(str::trim).collect();
            if let [case, slot, value] = arguments[..]
                && let Ok(case) = case.parse()
                && let Ok(slot) = slot.parse()
            {
                let slot = SlotId::new(slot);
                let own = marks.entry(CaseId::new(case)).or_default();
                own.push(Marked { slot, value });
            }
        }
        marks
    }

    /// The sets of declarations that share a line.
    fn connected(&self, marker: &str) -> UnionFind<usize> {
        let mut sets = UnionFind::new(self.declarations.len());
        let declarations = self.declarations.iter().copied();
        for line in declarations.chain(self.constraints_without(marker)) {
            let mut variables = self.variables(line);
            if let Some(first) = variables.next() {
                for other in variables {
                    sets.union(first.index(), other.index());
                }
            }
        }
        sets
    }

    fn constraints_without(&self, marker: &str) -> impl Iterator<Item = &'a str> {
        let constraints = self.constraints.iter().copied();
        constraints.filter(move |line| arguments(line, marker).is_none())
    }

    fn mentions(&self, line: &str) -> impl Iterator<Item = DeclarationId> {
        words(line).filter_map(|word| self.declared.get(word).copied())
    }

    fn variables(&self, line: &str) -> impl Iterator<Item = DeclarationId> {
        self.mentions(line).filter(|&id| self.is_variable[id])
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|character| !is_in_word(character));
    words.filter(|word| !word.is_empty())
}

fn arguments<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let call = line.strip_prefix("constraint ")?.strip_prefix(name)?;
    Some(call.strip_prefix('(')?.split_once(')')?.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_loses_its_hints_and_nothing_else() {
        let flatzinc = "\
            var 1..3: x;\n\
            var bool: b :: is_defined_var;\n\
            constraint int_le_reif(x,2,b):: defines_var(b);\n\
            constraint int_ne_reif(x,3,b):: defines_var(b):: domain;\n\
            constraint int_ne(x,1):: name(\":: defines_var(b);\");\n\
            constraint column(0,0,x);\n";
        let slices = Items::of(flatzinc).slices(&[CaseId::new(0)], "column");
        assert_eq!(slices[0].declarations, "var 1..3: x;\nvar bool: b ;\n");
        assert_eq!(
            slices[0].constraints,
            "constraint int_le_reif(x,2,b);\n\
             constraint int_ne_reif(x,3,b):: defines_var(b):: domain;\n\
             constraint int_ne(x,1):: name(\":: defines_var(b);\");\n"
        );
    }
}
