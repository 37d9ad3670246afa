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

use crate::front::shape::Shape;
use crate::front::site::Site;
use crate::front::submodel::Layout;
use crate::front::target::Target;
use crate::mdd::Mdd;
use crate::source::Source;
use crate::source::render::Edits;
use choose::Form;
use definition::Definition;

/// A relation to write.
pub(crate) struct Tabled<'a> {
    pub site: &'a Site,
    pub layout: &'a Layout,
    pub mdd: &'a Arc<Mdd>,
    pub form: Form,
}

pub(crate) fn model(source: &Source, predicates: Vec<(&Target, Vec<Tabled<'_>>)>) -> String {
    let (mut edits, mut bodies, mut definitions) =
        (Edits::new(source), String::new(), String::new());
    let mut names: FxHashMap<Definition<'_>, String> = FxHashMap::default();
    for (target, mut relations) in predicates
        .into_iter()
        .filter(|predicate| !predicate.1.is_empty())
    {
        // A call takes the first relation that covers it, so the narrowest come first. That need not be its own site's,
        // so each is written for the contexts of all calls with its shapes.
        relations.sort_by_key(|relation| {
            relation
                .site
                .domains
                .iter()
                .map(|domain| u128::from(domain.size()))
                .sum::<u128>()
        });
        let mut contexts: FxHashMap<&[Shape], Site> = FxHashMap::default();
        for Tabled { site, .. } in &relations {
            let context = contexts.entry(&site.shapes).or_default();
            context.has_root_call |= site.has_root_call;
            context.has_reified_call |= site.has_reified_call;
            context.repeated.extend(&site.repeated);
        }
        let (mut branches, serves_output) = (String::new(), source.is_used_by_output(target.item));
        for relation in &relations {
            let definition = Definition::new(
                relation,
                &contexts[&relation.site.shapes[..]],
                serves_output,
            );
            let stem: String = source
                .name(target.item)
                .chars()
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect();
            let fresh = format!("{}{stem}_{}", source.prefix, names.len() + 1);
            let name = names.entry(definition).or_insert_with_key(|definition| {
                definition.write(&mut definitions, source, &fresh, source.name(target.item));
                fresh
            });
            let keyword = if branches.is_empty() { "if" } else { "elseif" };
            branches += &format!(
                "\n  {keyword} {}",
                call::branch(source, target, relation, name, &mut definitions)
            );
        }
        if let Some(body) = source
            .function(target.item)
            .and_then(|function| function.body.clone())
        {
            bodies += &branches;
            edits.wrap(
                target.item,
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
