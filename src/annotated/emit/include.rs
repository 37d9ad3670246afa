//! Writes a relation as an include file with one predicate.
//!
//! Nothing is known of the calls. So the predicate is right for all integers, for any index set,
//! for a variable that fills two columns, and in any context: each encoding has a `_reif` version,
//! which MiniZinc takes where it needs one. All other names start with a prefix that has the
//! predicate's name in it, so that a model can include several such files.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::choose::{Encoding, Form};
use super::global::Global;
use super::library::{Library, Snippet};
use super::list::declare;
use crate::base::budget::{Meter, Stop};
use crate::base::error::counted;
use crate::base::report::brief;
use crate::diagram::mdd::Mdd;
use crate::diagram::relation::{Column, Relation};

/// The length after which a list in a comment goes on in a new line.
const COMMENT_WIDTH: usize = 100;

/// `name` is an identifier.
pub(crate) fn include_file(
    relation: &Relation,
    name: &str,
    form: Form,
    meter: &mut Meter,
) -> Result<String, Stop> {
    let mdd = relation.mdd();
    let prefix = format!("mddc_{name}__");
    let mut library = Library::new(&prefix);
    let mut definitions = String::new();
    let body = if mdd.is_empty() || mdd.arity() == 0 {
        (!mdd.is_empty()).to_string()
    } else {
        body(mdd, form, &mut definitions, &mut library, meter)?
    };
    let arity = mdd.arity();
    let complaint = format!("{name} takes {}", counted(arity, "value"));
    let holds = format!("{prefix}holds");

    let mut text = heading(relation, name);
    _ = writeln!(
        text,
        "predicate {name}(array[int] of var int: x) =\n  \
         assert(length(x) = {arity}, \"{complaint}, not \\(length(x))\", {holds}(array1d(x)));\n\n\
         predicate {holds}(array[int] of var int: x) =\n  {body};"
    );
    Ok(text + &definitions + &library.text())
}

/// The expression in `x` that says that it is a tuple of `mdd`.
fn body(
    mdd: &Mdd,
    form: Form,
    definitions: &mut String,
    library: &mut Library<'_>,
    meter: &mut Meter,
) -> Result<String, Stop> {
    let supports = mdd.supports();
    let values = format!("{}values", library.prefix());
    declare(definitions, "set of int", &values, &supports);
    let member = library.name(Snippet::Member, "in");
    let within = format!("forall(i in index_set(x))({member}(x[i], {values}[i]))");
    if form == Form::Trivial {
        return Ok(within);
    }
    // mddc's own decompositions are right whatever their variables are.
    let is_own = matches!(form, Form::Mdd(Encoding::Elements | Encoding::Flow));
    let global = Global {
        name: &format!("{}relation", library.prefix()),
        mdd,
        form,
        universes: &supports,
        copied: &vec![!is_own; mdd.arity()],
    };
    global.write(definitions, library, meter)?;
    Ok(format!("{within} /\\\n  {}(x)", global.name))
}

/// The comment that tells what the predicate's arguments are.
fn heading(relation: &Relation, name: &str) -> String {
    let tuples = counted(brief(&relation.mdd().count()), "tuple");
    let origin = as_text(relation.name());
    let mut text = format!("% Written by mddc. {name}(x) holds for the {tuples} of {origin}.\n");
    let names = relation.columns().iter().map(|it| as_text(it.name()));
    write_comment(&mut text, "The elements of x are, in this order:", names);

    let mut by_labels: BTreeMap<_, Vec<&Column>> = BTreeMap::new();
    for column in relation.columns().iter().filter(|it| !it.labels.is_empty()) {
        by_labels.entry(&column.labels).or_default().push(column);
    }
    for (labels, columns) in by_labels {
        let names = columns.iter().map(|column| as_text(column.name()));
        write_comment(&mut text, "In", names);
        let labels = labels.iter();
        let values = labels.map(|(value, label)| format!("{} = {value}", as_text(label)));
        write_comment(&mut text, "the names have these numbers:", values);
    }
    text
}

fn write_comment(text: &mut String, opening: &str, items: impl Iterator<Item = String>) {
    let mut line = format!("% {opening}");
    let mut separator = "";
    for item in items {
        line += separator;
        if line.len() + item.len() > COMMENT_WIDTH {
            _ = writeln!(text, "{line}");
            line = "%  ".into();
        }
        _ = write!(line, " {item}");
        separator = ",";
    }
    _ = writeln!(text, "{line}");
}

/// A user's text in quotes and on one line, so that it cannot leave a comment.
fn as_text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
