//! The shapes of graphs, in which `encodings/submodel/` states `circuit`, `connected`, `tree`,
//! `path` and their like.

use std::collections::BTreeMap;

use super::Lowering;
use super::argument::{constant, constants, malformed};
use super::builtin::Builtin;
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::graph::{Link, Shape, Vertex};
use crate::build::problem::terms::Term;
use crate::minizinc::flatzinc::Expr;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "mddc_one_component" => Builtin::test(3, |cx, args| links(cx, Shape::Connected, args)),
        "mddc_one_tree" => Builtin::test(3, |cx, args| links(cx, Shape::Tree, args)),
        "mddc_one_path" => Builtin::test(3, |cx, args| links(cx, Shape::Path, args)),
        "mddc_one_cycle" => Builtin::test(2, successors),
        _ => return None,
    })
}

/// From the vertices at one end of each link, those at the other, and which links are chosen.
fn links(cx: &mut Lowering<'_>, shape: Shape, args: &[Expr]) -> Result<Term, Stop> {
    let froms = constants(&args[0])?;
    let tos = constants(&args[1])?;
    let truths = cx.truths(args[2].items())?;
    if froms.len() != truths.len() || tos.len() != truths.len() {
        return Err(malformed("a list with an element for each link"));
    }
    let mut vertices = BTreeMap::new();
    let mut links = Vec::new();
    let mut demands = Vec::new();
    for ((from, to), truth) in froms.into_iter().zip(tos).zip(truths) {
        let link = Link {
            from: vertex(&mut vertices, from),
            to: vertex(&mut vertices, to),
            truth,
        };
        if link.is_loop() && !shape.allows_loops() {
            demands.push(cx.problem.terms.not(truth));
        } else {
            links.push(link);
        }
    }
    demands.push(has_shape(cx, shape, &links));
    Ok(cx.problem.terms.and(&demands))
}

/// Numbers the vertices from 0 as they come up.
fn vertex(vertices: &mut BTreeMap<i64, Vertex>, name: i64) -> Vertex {
    let next = Vertex::new(vertices.len());
    *vertices.entry(name).or_insert(next)
}

/// From each vertex's successor, and the number of the first vertex. A vertex that is its own
/// successor is not in the cycle.
fn successors(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let successors = cx.ints(args[0].items())?;
    let first = constant(&args[1])?;
    let names = Ranges::range(first, first + successors.len() as i64 - 1);
    let mut links = Vec::new();
    let mut demands = Vec::new();
    for (from, &successor) in successors.iter().enumerate() {
        cx.tick()?;
        let terms = &mut cx.problem.terms;
        demands.push(terms.within(successor, &names));
        for name in names.intersect(&[terms.bounds(successor)]).values() {
            let link = Link {
                from: Vertex::new(from),
                to: Vertex::new((name - first) as usize),
                truth: terms.within(successor, &Ranges::single(name)),
            };
            if !link.is_loop() && link.truth != Term::FALSE {
                links.push(link);
            }
        }
    }
    demands.push(has_shape(cx, Shape::Cycle, &links));
    Ok(cx.problem.terms.and(&demands))
}

fn has_shape(cx: &mut Lowering<'_>, shape: Shape, links: &[Link]) -> Term {
    let graph = cx.problem.terms.graph(shape, links);
    cx.problem.terms.truth(graph)
}
