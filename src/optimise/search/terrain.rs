//! A program under some prices, as the walk and the ascent see it: the blocks that move, and a regret for each
//! link.

mod regret;

use crate::optimise::program::{Effect, Kind, Program};
use regret::Regret;

#[derive(Clone)]
pub(super) struct Terrain {
    /// The blocks that are not folded into a link.
    pub movers: Vec<usize>,
    /// The extras that several links have. The walk leaves them as they are.
    pub held: Vec<usize>,
    pub regrets: Vec<Regret>,
    /// What a plan costs besides the movers, the held extras and the regrets.
    pub base: f64,
}

impl Terrain {
    pub fn new(program: &Program, duals: &[f64]) -> Self {
        let mut terrain = Self {
            movers: Vec::new(),
            held: Vec::new(),
            regrets: Vec::new(),
            base: program.constant as f64,
        };
        for (link, &price) in program.links.iter().zip(duals) {
            let mut regret = Regret::default();
            let within = link.floats();
            terrain.base += regret.add_line(*within.start(), *within.end(), price);
            terrain.regrets.push(regret);
        }
        terrain.fold_extras(program, duals);
        terrain.fold_blocks(program, duals);
        terrain
    }

    fn fold_extras(&mut self, program: &Program, duals: &[f64]) {
        for (index, extra) in program.extras.iter().enumerate() {
            let [(link, factor)] = extra.effect.entries[..] else {
                self.held.push(index);
                continue;
            };
            // What an extra adds to a link, the blocks need not.
            let factor = -factor as f64;
            let (lo, hi) = extra.within.floats().into_inner();
            let (one, other) = (factor * lo, factor * hi);
            let slope = extra.effect.net(duals) / factor;
            self.base +=
                self.regrets[link as usize].add_line(one.min(other), one.max(other), slope);
        }
    }

    fn fold_blocks(&mut self, program: &Program, duals: &[f64]) {
        for (block, &kind) in program.blocks.iter().enumerate() {
            let kind = &program.kinds[kind];
            let Some(link) = sole_link(kind) else {
                self.movers.push(block);
                continue;
            };
            let amount = |effect: &Effect| effect.entries.first().map_or(0, |entry| entry.1);
            let each = kind.effects.iter();
            let points = each.map(|effect| (-amount(effect) as f64, effect.net(duals)));
            self.base += self.regrets[link].add_points(points.collect());
        }
    }
}

/// The link of a minor block that has just one.
fn sole_link(kind: &Kind) -> Option<usize> {
    let entries = kind.effects.iter().flat_map(|effect| &effect.entries);
    let mut links = entries.map(|entry| entry.0 as usize);
    let first = links.next().filter(|_| kind.is_minor)?;
    links.all(|link| link == first).then_some(first)
}
