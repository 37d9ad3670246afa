//! Writes the model back. A tabled predicate keeps its name, its signature and its body; a branch for each relation
//! goes before that body, and the relations' data and the encodings that they use go at the end.

mod call;
pub(crate) mod choose;
mod definition;
mod diagram;
mod library;
mod list;
mod symbols;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::front::call_group::CallGroup;
use crate::front::predicate::Predicate;
use crate::front::shape::Shape;
use crate::front::submodel::Layout;
use crate::mdd::Mdd;
use crate::source::Source;
use crate::source::render::Edits;
use choose::Form;
use definition::Definition;

/// A relation to write.
pub(crate) struct Tabled<'a> {
    pub group: &'a CallGroup,
    pub layout: &'a Layout,
    pub mdd: &'a Arc<Mdd>,
    pub form: Form,
}

pub(crate) fn model(source: &Source, tabled: Vec<(&Predicate, Vec<Tabled<'_>>)>) -> String {
    let (mut edits, mut bodies, mut definitions) =
        (Edits::new(source), String::new(), String::new());
    let mut names: FxHashMap<Definition<'_>, String> = FxHashMap::default();
    for (predicate, mut relations) in tabled
        .into_iter()
        .filter(|predicate| !predicate.1.is_empty())
    {
        // A call takes the first relation that covers it, so the narrowest come first. That need not be its own group's,
        // so each is written for the contexts of all calls with its shapes.
        relations.sort_by_key(|relation| {
            relation
                .group
                .domains
                .iter()
                .map(|domain| u128::from(domain.size()))
                .sum::<u128>()
        });
        let mut contexts: FxHashMap<&[Shape], CallGroup> = FxHashMap::default();
        for Tabled { group, .. } in &relations {
            let context = contexts.entry(&group.shapes).or_default();
            context.has_root_call |= group.has_root_call;
            context.has_reified_call |= group.has_reified_call;
            context.repeated.extend(&group.repeated);
        }
        let (mut branches, serves_output) =
            (String::new(), source.is_used_by_output(predicate.item));
        for relation in &relations {
            let definition = Definition::new(
                relation,
                &contexts[&relation.group.shapes[..]],
                serves_output,
            );
            let stem: String = source
                .name(predicate.item)
                .chars()
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect();
            let fresh = format!("{}{stem}_{}", source.prefix, names.len() + 1);
            let name = names.entry(definition).or_insert_with_key(|definition| {
                definition.write(
                    &mut definitions,
                    source,
                    &fresh,
                    source.name(predicate.item),
                );
                fresh
            });
            let keyword = if branches.is_empty() { "if" } else { "elseif" };
            branches += &format!(
                "\n  {keyword} {}",
                call::branch(source, predicate, relation, name, &mut definitions)
            );
        }
        if let Some(body) = source
            .function(predicate.item)
            .and_then(|function| function.body.clone())
        {
            bodies += &branches;
            edits.wrap(
                predicate.item,
                body,
                branches + "\n  else ",
                "\n  endif".into(),
            );
        }
    }
    let mut text = edits.render().text;
    if !bodies.is_empty() {
        text += "\n% What follows was written by mddc, for the data above. To change either, run mddc \
         on the original model.\n";
        text += &library::needed_by(
            source,
            &[&bodies, &definitions],
            names.keys().map(|definition| definition.form),
        );
        text += &definitions;
    }
    text
}
