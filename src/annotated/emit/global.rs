//! A predicate that posts one diagram through one global, with its data.

use std::fmt::Write;

use super::choose::{Encoding, Form};
use super::diagram::{write_layout, write_transitions};
use super::library::{Library, Snippet};
use super::list::{declare_long, declare_rows, list};
use super::symbols::{Alphabet, Mapping, symbolise};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;

/// The predicate `name`, whose one argument `x` is an array of the columns.
pub(super) struct Global<'a> {
    pub name: &'a str,
    pub mdd: &'a Mdd,
    /// Not the trivial one, nor one with costs.
    pub form: Form,
    /// For each column, the values that it can be given.
    pub universes: &'a [Ranges],
    /// For each column, whether a copy of the variable has to stand in for it.
    pub copied: &'a [bool],
}

impl Global<'_> {
    pub fn write(
        &self,
        text: &mut String,
        library: &mut Library<'_>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        debug_assert_eq!(self.universes.len(), self.mdd.arity());
        debug_assert_eq!(self.copied.len(), self.mdd.arity());
        let name = self.name;
        if self.form == Form::Element {
            return self.write_element(text, meter);
        }
        let symbolic = symbolise(self.mdd, self.universes, self.alphabet(), meter)?;
        let mdd = &*symbolic.mdd;
        let mappings = Mappings::new(name, symbolic.mappings);
        let symbols = self.symbols(&mappings, library);
        _ = write!(text, "predicate {name}(array[int] of var int: x) =\n  ");
        match self.form {
            Form::Table => {
                let table = library.name(Snippet::Table, "table");
                _ = writeln!(text, "{table}({symbols}, {name}_rows);");
                declare_rows(text, &format!("{name}_rows"), mdd.tuples(), meter)?;
            }
            Form::Regular(is_annotated) => {
                let regular = regular_global(is_annotated, library);
                _ = writeln!(text, "{regular}({symbols}, {name}_next);");
                write_transitions(text, &format!("{name}_next"), mdd, meter)?;
            }
            Form::Mdd(encoding) => {
                let global = mdd_global(encoding, library);
                let nodes = format!("{}, {name}_level", mdd.nodes());
                let edges = format!("{}, {name}_from, {name}_label, {name}_to", mdd.edges());
                _ = writeln!(text, "{global}({symbols}, {nodes}, {edges});");
                write_layout(text, name, mdd, meter)?;
            }
            Form::Trivial | Form::Element | Form::Cost(_) | Form::Totals => {
                unreachable!("it has its own writer")
            }
        }
        mappings.declare(text);
        Ok(())
    }

    /// The last column as an element of an array. Indices that no call can have get any result.
    fn write_element(&self, text: &mut String, meter: &mut Meter) -> Result<(), Stop> {
        let name = self.name;
        let (results, indices) = self.universes.split_last().expect("it has a result");
        let bounds: Vec<(i64, i64)> = indices.iter().map(Ranges::bounds).collect();
        let cells: i64 = bounds.iter().map(|(lo, hi)| hi - lo + 1).product();
        let mut elements = vec![results.bounds().0; cells as usize];
        for tuple in self.mdd.tuples() {
            let each = bounds.iter().zip(&tuple);
            let position = each.fold(0, |at, ((lo, hi), index)| at * (hi - lo + 1) + index - lo);
            elements[position as usize] = tuple[indices.len()];
        }
        let dimensions = indices.len();
        let sets: String = bounds
            .iter()
            .map(|(lo, hi)| format!("{lo}..{hi}, "))
            .collect();
        let subscript = list((1..=dimensions).map(|position| format!("x[{position}]")));
        _ = writeln!(
            text,
            "predicate {name}(array[int] of var int: x) =\n  \
             x[{}] = array{dimensions}d({sets}{name}_elements){subscript};",
            dimensions + 1
        );
        declare_long(text, "int", &format!("{name}_elements"), elements, meter)
    }

    fn alphabet(&self) -> Alphabet {
        match self.form {
            Form::Regular(_) => Alphabet::Smallest,
            Form::Mdd(Encoding::Tables) => Alphabet::Steps,
            Form::Mdd(_) => Alphabet::Listable,
            _ => Alphabet::Table,
        }
    }

    /// The columns in the order in which the global takes them. A table lists them in argument
    /// order, whatever the order of the levels.
    fn order(&self) -> Vec<usize> {
        match self.form {
            Form::Table => (0..self.mdd.arity()).collect(),
            _ => self.mdd.order().to_vec(),
        }
    }

    /// The array of symbols that the global takes, as an expression in `x`.
    fn symbols(&self, mappings: &Mappings<'_>, library: &mut Library<'_>) -> String {
        let order = self.order();
        let is_uniform = mappings.distinct.len() == 1 && !self.copied.contains(&true);
        if !is_uniform {
            let symbols = order.iter().map(|&column| {
                let variable = variable(column, self.copied, library);
                mappings.apply(column, &variable, library)
            });
            list(symbols)
        } else if !order.is_sorted() {
            let positions = list(order.iter().map(|column| column + 1));
            let symbol = mappings.apply(0, "x[i]", library);
            format!("[{symbol} | i in {positions}]")
        } else if mappings.distinct[0] == Mapping::IDENTITY {
            "x".to_owned()
        } else {
            format!("[{} | v in x]", mappings.apply(0, "v", library))
        }
    }
}

/// The expression for a column's variable, or for its copy if `copied` says so.
pub(super) fn variable(column: usize, copied: &[bool], library: &mut Library<'_>) -> String {
    let position = column + 1;
    if copied[column] {
        let copy = library.name(Snippet::Copy, "copy");
        format!("{copy}(x[{position}], {position})")
    } else {
        format!("x[{position}]")
    }
}

/// `is_annotated` asks for Chuffed's MDD propagator.
fn regular_global(is_annotated: bool, library: &mut Library<'_>) -> String {
    library.add(if is_annotated {
        Snippet::AutomatonMdd
    } else {
        Snippet::Automaton
    });
    library.name(Snippet::Regular, "regular")
}

fn mdd_global(encoding: Encoding, library: &mut Library<'_>) -> String {
    match encoding {
        Encoding::Native => library.name(Snippet::MddNative, "mdd"),
        Encoding::Standard => library.name(Snippet::MddStandard, "mdd"),
        Encoding::Elements => library.name(Snippet::MddElements, "mdd"),
        Encoding::Flow => library.name(Snippet::MddFlow, "mdd"),
        Encoding::Tables => library.name(Snippet::MddTables, "steps"),
    }
}

/// The columns' mappings. Columns with equal ones share their data.
struct Mappings<'a> {
    /// The name of the predicate that they belong to.
    owner: &'a str,
    distinct: Vec<Mapping>,
    /// For each column, the index of its mapping among those.
    of_column: Vec<usize>,
}

impl<'a> Mappings<'a> {
    fn new(owner: &'a str, mappings: Vec<Mapping>) -> Self {
        let mut distinct = Vec::new();
        let mut of_column = Vec::new();
        for mapping in mappings {
            let known = distinct.iter().position(|known| *known == mapping);
            of_column.push(known.unwrap_or(distinct.len()));
            if known.is_none() {
                distinct.push(mapping);
            }
        }
        Self {
            owner,
            distinct,
            of_column,
        }
    }

    fn data_name(&self, index: usize) -> String {
        format!("{}_symbols_{}", self.owner, index + 1)
    }

    /// The expression for the symbol that `value` has in `column`.
    fn apply(&self, column: usize, value: &str, library: &mut Library<'_>) -> String {
        let index = self.of_column[column];
        self.distinct[index].apply(value, &self.data_name(index), library)
    }

    fn declare(&self, text: &mut String) {
        for (index, mapping) in self.distinct.iter().enumerate() {
            mapping.declare(text, &self.data_name(index));
        }
    }
}
