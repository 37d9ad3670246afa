//! Reads a BDD over bits back as a diagram over values.

use biodivine_lib_bdd::{Bdd, BddPointer};
use rustc_hash::FxHashMap;

use super::bits::{Bits, Block};
use crate::base::budget::{Load, Meter, Stop, map_growth};
use crate::base::ranges::saturate;
use crate::build::problem::{Domains, Var};
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Mdd};

/// The diagram of a BDD over `columns`, within their domains.
pub(super) fn diagram(
    bdd: &Bdd,
    columns: &[Var],
    bits: &Bits,
    domains: &Domains,
    meter: &mut Meter,
) -> Result<Mdd, Stop> {
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by_key(|&column| columns[column]);
    let vars: Vec<Var> = order.iter().map(|&column| columns[column]).collect();
    let mut decoder = Decoder {
        bits,
        bdd,
        domains,
        meter,
        builder: Builder::default(),
        known: FxHashMap::default(),
    };
    let root = decoder.node(&vars, bdd.root_pointer())?;
    Ok(decoder.builder.finish(root, order))
}

/// A BDD node as it is reached at the level of a variable.
#[derive(PartialEq, Eq, Hash)]
struct Arrival {
    var: Var,
    pointer: BddPointer,
}

struct Decoder<'a> {
    bits: &'a Bits,
    bdd: &'a Bdd,
    domains: &'a Domains,
    meter: &'a mut Meter,
    builder: Builder,
    known: FxHashMap<Arrival, Node>,
}

impl Decoder<'_> {
    /// The values of `vars` that `pointer` accepts.
    fn node(&mut self, vars: &[Var], pointer: BddPointer) -> Result<Node, Stop> {
        if pointer.is_zero() {
            return Ok(Node::EMPTY);
        }
        let Some(&var) = vars.first() else {
            assert!(pointer.is_one(), "no bit of a local is left");
            return Ok(Node::TERMINAL);
        };
        let arrival = Arrival { var, pointer };
        if let Some(&known) = self.known.get(&arrival) {
            return Ok(known);
        }
        let mut branches = Vec::new();
        self.collect(vars, self.bits.codes[var], pointer, &mut branches)?;
        let node = self.builder.node(branches);
        self.known.insert(arrival, node);
        Ok(node)
    }

    /// Appends the branches for the values of the first of `vars` that lie in `block`.
    fn collect(
        &mut self,
        vars: &[Var],
        block: Block,
        pointer: BddPointer,
        branches: &mut Vec<Branch<Node>>,
    ) -> Result<(), Stop> {
        self.meter.tick_with(2, || Load {
            growth: self.builder.load().growth + map_growth(&self.known),
            ..self.builder.load()
        })?;
        let values = self.domains[vars[0]].intersect(&[(saturate(block.lo), saturate(block.hi))]);
        if values.is_empty() || pointer.is_zero() {
            return Ok(());
        }
        let bit = self.bdd.var_of(pointer);
        if self.bits.owner(bit) != Some(vars[0]) {
            let to = self.node(&vars[1..], pointer)?;
            for &(lo, hi) in values.ranges() {
                Branch { lo, hi, to }.append_to(branches);
            }
            return Ok(());
        }
        let [lower, upper] = block.halves();
        let [low, high] = if bit.to_index() == block.bit {
            [
                self.bdd.low_link_of(pointer),
                self.bdd.high_link_of(pointer),
            ]
        } else {
            [pointer; 2]
        };
        self.collect(vars, lower, low, branches)?;
        self.collect(vars, upper, high, branches)
    }
}
