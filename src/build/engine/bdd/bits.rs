//! The bits of the variables, and the translation of diagrams over values into BDDs over bits.

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::budget::{Load, Meter, Stop, map_growth};
use crate::base::ranges::Ranges;
use crate::build::problem::{Domains, Var};
use crate::diagram::mdd::{Branch, Mdd};

/// biodivine numbers its variables with 16 bits.
const MAX_BITS: usize = u16::MAX as usize - 2;

/// A part of a variable's codes: those that agree on the bits before `bit`. They stand for
/// `lo..=hi`.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub bit: usize,
    pub lo: i128,
    pub hi: i128,
}

impl Block {
    pub fn halves(self) -> [Self; 2] {
        let middle = self.lo + (self.hi - self.lo) / 2;
        let bit = self.bit + 1;
        [(self.lo, middle), (middle + 1, self.hi)].map(|(lo, hi)| Self { bit, lo, hi })
    }

    /// Those of the ascending `branches` that have a value in the block.
    fn overlapping<T>(self, branches: &[Branch<T>]) -> &[Branch<T>] {
        let start = branches.partition_point(|branch| i128::from(branch.hi) < self.lo);
        let end = branches.partition_point(|branch| i128::from(branch.lo) <= self.hi);
        &branches[start..end]
    }

    fn is_inside<T>(self, branch: &Branch<T>) -> bool {
        i128::from(branch.lo) <= self.lo && self.hi <= i128::from(branch.hi)
    }
}

pub(super) struct Bits {
    /// All codes of each variable.
    pub codes: IndexVec<Var, Block>,
    /// The variable of each bit.
    owners: Vec<Var>,
}

/// A reduced BDD under construction.
struct Table {
    nodes: Vec<BddNode>,
    known: FxHashMap<BddNode, BddPointer>,
}

impl Table {
    /// The function of one variable's bits in `block` that follows `branches`, and is false
    /// elsewhere.
    fn branch(&mut self, block: Block, branches: &[Branch<BddPointer>]) -> BddPointer {
        match block.overlapping(branches) {
            [] => BddPointer::zero(),
            [only] if block.is_inside(only) => only.to,
            branches => {
                let [low, high] = block.halves().map(|half| self.branch(half, branches));
                self.node(block.bit, low, high)
            }
        }
    }

    fn node(&mut self, bit: usize, low: BddPointer, high: BddPointer) -> BddPointer {
        if low == high {
            return low;
        }
        let node = BddNode::mk_node(BddVariable::from_index(bit), low, high);
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            BddPointer::from_index(self.nodes.len() - 1)
        })
    }

    fn load(&self) -> Load {
        Load {
            nodes: self.nodes.len(),
            growth: map_growth(&self.known),
        }
    }

    /// biodivine takes the last node for the root. That is the one made last, as all others lie
    /// under it.
    fn finish(mut self, root: BddPointer) -> Bdd {
        self.nodes.truncate(root.to_index() + 1);
        Bdd::from_nodes(&self.nodes).expect("the nodes are ordered")
    }
}

impl Bits {
    pub fn new(domains: &Domains) -> Result<Self, Stop> {
        let mut codes = IndexVec::new();
        let mut owners = Vec::new();
        for (var, domain) in domains.iter_enumerated() {
            let (lo, hi) = domain.bounds();
            let width = u64::BITS - hi.abs_diff(lo).leading_zeros();
            codes.push(Block {
                bit: owners.len(),
                lo: lo.into(),
                hi: i128::from(lo) + (1 << width) - 1,
            });
            owners.extend(std::iter::repeat_n(var, width as usize));
        }
        if owners.len() > MAX_BITS {
            return Err(Stop::unsupported(format!(
                "it needs more than {MAX_BITS} BDD variables; use --engine auto"
            )));
        }
        Ok(Self { codes, owners })
    }

    /// The variable that `bit` belongs to. A terminal's bit belongs to none.
    pub fn owner(&self, bit: BddVariable) -> Option<Var> {
        self.owners.get(bit.to_index()).copied()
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

    /// The BDD of "`var` is in `domain`".
    pub fn domain(&self, var: Var, domain: &Ranges) -> Bdd {
        let to = BddPointer::one();
        let ranges = domain.ranges().iter();
        let branches: Vec<_> = ranges.map(|&(lo, hi)| Branch { lo, hi, to }).collect();
        let mut table = self.table();
        let root = table.branch(self.codes[var], &branches);
        table.finish(root)
    }

    /// The BDD of a diagram whose levels decide `vars`.
    pub fn encode(&self, mdd: &Mdd, vars: &[Var], meter: &mut Meter) -> Result<Bdd, Stop> {
        debug_assert!(vars.is_sorted());
        let mut table = self.table();
        let mut below = vec![BddPointer::from_bool(!mdd.is_empty())];
        let mut branches = Vec::new();
        for (level, &var) in mdd.levels().iter().zip(vars).rev() {
            let mut pointers = Vec::new();
            for node in level.nodes() {
                meter.tick_with(4 * node.len(), || table.load())?;
                branches.clear();
                for &Branch { lo, hi, to } in node {
                    let to = below[to.index()];
                    branches.push(Branch { lo, hi, to });
                }
                pointers.push(table.branch(self.codes[var], &branches));
            }
            below = pointers;
        }
        Ok(table.finish(below.first().copied().unwrap_or(BddPointer::zero())))
    }
}
