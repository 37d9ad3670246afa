//! The bits of the variables, and the translation between diagrams over values and BDDs over bits.

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use rustc_hash::FxHashMap;

use crate::base::budget::{Load, Meter, Stop, growth};
use crate::base::ranges::Ranges;
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Branch, Mdd};
use crate::problem::{Problem, Var};

/// biodivine numbers its variables with 16 bits.
const MAX_BITS: usize = u16::MAX as usize - 2;

/// A part of a variable's codes: those that agree on the bits before `bit`. They stand for `lo..=hi`.
#[derive(Clone, Copy)]
struct Block {
    bit: usize,
    lo: i128,
    hi: i128,
}

impl Block {
    fn halves(self) -> [Self; 2] {
        let middle = self.lo + (self.hi - self.lo) / 2;
        [(self.lo, middle), (middle + 1, self.hi)].map(|(lo, hi)| Self {
            bit: self.bit + 1,
            lo,
            hi,
        })
    }
}

pub(super) struct Bits {
    /// All codes of each variable.
    codes: Vec<Block>,
    owners: Vec<Var>,
}

/// A reduced BDD under construction.
struct Table {
    nodes: Vec<BddNode>,
    known: FxHashMap<BddNode, BddPointer>,
}

impl Table {
    /// The function of one variable's bits in `block` that follows `branches`, and is false elsewhere.
    fn branch(&mut self, block: Block, branches: &[Branch<BddPointer>]) -> BddPointer {
        let branches =
            &branches[branches.partition_point(|branch| i128::from(branch.hi) < block.lo)..];
        match &branches[..branches.partition_point(|branch| i128::from(branch.lo) <= block.hi)] {
            [] => BddPointer::zero(),
            [branch] if i128::from(branch.lo) <= block.lo && block.hi <= i128::from(branch.hi) => {
                branch.to
            }
            branches => match block.halves().map(|half| self.branch(half, branches)) {
                [low, high] if low == high => low,
                [low, high] => {
                    let node = BddNode::mk_node(BddVariable::from_index(block.bit), low, high);
                    *self.known.entry(node).or_insert_with(|| {
                        self.nodes.push(node);
                        BddPointer::from_index(self.nodes.len() - 1)
                    })
                }
            },
        }
    }

    /// biodivine takes the last node for the root, which is the one made last, as all others lie under it.
    fn finish(mut self, root: BddPointer) -> Bdd {
        self.nodes.truncate(root.to_index() + 1);
        Bdd::from_nodes(&self.nodes).expect("the nodes are ordered")
    }
}

impl Bits {
    pub fn new(domains: &[Ranges]) -> Result<Self, Stop> {
        let (mut codes, mut owners) = (Vec::new(), Vec::new());
        for (var, (lo, hi)) in domains.iter().map(Ranges::bounds).enumerate() {
            let width = u64::BITS - hi.abs_diff(lo).leading_zeros();
            codes.push(Block {
                bit: owners.len(),
                lo: lo.into(),
                hi: i128::from(lo) + (1 << width) - 1,
            });
            owners.extend((0..width).map(|_| var));
        }
        if owners.len() > MAX_BITS {
            return Err(Stop::unsupported(format!(
                "it needs more than {MAX_BITS} BDD variables; use --engine auto"
            )));
        }
        Ok(Self { codes, owners })
    }

    pub fn owner(&self, bit: BddVariable) -> Var {
        self.owners.get(bit.to_index()).copied().unwrap_or(Var::MAX)
    }

    fn table(&self) -> Table {
        let count = self.owners.len() as u16;
        Table {
            nodes: vec![BddNode::mk_zero(count), BddNode::mk_one(count)],
            known: FxHashMap::default(),
        }
    }

    pub fn truth(&self) -> Bdd {
        self.table().finish(BddPointer::one())
    }

    pub fn domain(&self, var: Var, domain: &Ranges) -> Bdd {
        let branches: Vec<_> = domain
            .ranges()
            .iter()
            .map(|&(lo, hi)| Branch {
                lo,
                hi,
                to: BddPointer::one(),
            })
            .collect();
        let mut table = self.table();
        let root = table.branch(self.codes[var], &branches);
        table.finish(root)
    }

    /// The BDD of a diagram whose levels decide `vars`.
    pub fn encode(&self, mdd: &Mdd, vars: &[Var], meter: &mut Meter) -> Result<Bdd, Stop> {
        let (mut table, mut below) = (self.table(), vec![BddPointer::from_bool(!mdd.is_empty())]);
        for (level, &var) in mdd.levels().iter().zip(vars).rev() {
            let mut node = |branches: &[Branch]| {
                let load = || Load {
                    nodes: table.nodes.len(),
                    growth: growth(table.known.len(), table.known.capacity(), 16),
                };
                meter.tick_with(4 * branches.len(), load)?;
                let branches: Vec<_> = branches
                    .iter()
                    .map(|branch| Branch {
                        lo: branch.lo,
                        hi: branch.hi,
                        to: below[branch.to as usize],
                    })
                    .collect();
                Ok(table.branch(self.codes[var], &branches))
            };
            below = level.nodes().map(&mut node).collect::<Result<_, Stop>>()?;
        }
        Ok(table.finish(below.first().copied().unwrap_or(BddPointer::zero())))
    }

    /// The diagram of a BDD over `columns`, within their domains.
    pub fn decode(
        &self,
        bdd: &Bdd,
        columns: &[Var],
        problem: &Problem,
        meter: &mut Meter,
    ) -> Result<Mdd, Stop> {
        let mut order: Vec<usize> = (0..columns.len()).collect();
        order.sort_by_key(|&column| columns[column]);
        let vars: Vec<Var> = order.iter().map(|&column| columns[column]).collect();
        let mut decoder = Decoder {
            bits: self,
            bdd,
            problem,
            meter,
            builder: Builder::default(),
            known: FxHashMap::default(),
        };
        let root = decoder.node(&vars, bdd.root_pointer())?;
        Ok(decoder.builder.finish(root, order))
    }
}

struct Decoder<'a> {
    bits: &'a Bits,
    bdd: &'a Bdd,
    problem: &'a Problem,
    meter: &'a mut Meter,
    builder: Builder,
    known: FxHashMap<(u32, BddPointer), Node>,
}

impl Decoder<'_> {
    fn node(&mut self, vars: &[Var], pointer: BddPointer) -> Result<Node, Stop> {
        let Some(&var) = vars.first().filter(|_| !pointer.is_zero()) else {
            assert!(pointer.is_terminal(), "no bit of a local is left");
            return Ok(if pointer.is_one() {
                Node::TERMINAL
            } else {
                Node::EMPTY
            });
        };
        if let Some(&known) = self.known.get(&(var as u32, pointer)) {
            return Ok(known);
        }
        let mut branches = Vec::new();
        self.collect(vars, self.bits.codes[var], pointer, &mut branches)?;
        let node = self.builder.node(branches);
        self.known.insert((var as u32, pointer), node);
        Ok(node)
    }

    fn collect(
        &mut self,
        vars: &[Var],
        block: Block,
        pointer: BddPointer,
        branches: &mut Vec<Branch<Node>>,
    ) -> Result<(), Stop> {
        let tables = growth(self.known.len(), self.known.capacity(), 12);
        self.meter.tick_with(2, || Load {
            growth: self.builder.load().growth + tables,
            ..self.builder.load()
        })?;
        let clamp = crate::base::ranges::saturate;
        let values = self.problem.domains[vars[0]].intersect(&[(clamp(block.lo), clamp(block.hi))]);
        let bit = self.bdd.var_of(pointer);
        if values.is_empty() || pointer.is_zero() {
            return Ok(());
        }
        if self.bits.owner(bit) != vars[0] {
            let to = self.node(&vars[1..], pointer)?;
            values
                .ranges()
                .iter()
                .for_each(|&(lo, hi)| Branch { lo, hi, to }.append_to(branches));
            return Ok(());
        }
        let tests_bit = bit.to_index() == block.bit;
        let links = if tests_bit {
            [
                self.bdd.low_link_of(pointer),
                self.bdd.high_link_of(pointer),
            ]
        } else {
            [pointer; 2]
        };
        block
            .halves()
            .into_iter()
            .zip(links)
            .try_for_each(|(half, link)| self.collect(vars, half, link, branches))
    }
}
