//! Builds a diagram from a list of rows.
//!
//! Once the rows are sorted, those with a common prefix stand together, and are one node of a trie.
//! Its levels are reduced from the last upwards without the trie ever being stored.

use super::Gauge;
use super::draft::DistinctNodes;
use crate::base::budget::{Load, Stop};
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};

/// Rows of equal length, in any order and with repeats.
pub(crate) struct Rows {
    arity: usize,
    /// Rows without columns have no cells to count them by.
    count: usize,
    /// Row after row.
    cells: Vec<i64>,
}

/// A distinct row in the sorted list, on its way up through the levels.
#[derive(Clone, Copy)]
struct Strand {
    row: usize,
    /// The number of levels on which it runs together with the row before it.
    shared: usize,
    /// The node that the row reaches below the level in hand.
    node: NodeIndex,
}

impl Rows {
    pub fn new(arity: usize) -> Self {
        Self {
            arity,
            count: 0,
            cells: Vec::new(),
        }
    }

    pub fn push(&mut self, row: &[i64]) {
        debug_assert_eq!(row.len(), self.arity);
        self.cells.extend_from_slice(row);
        self.count += 1;
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn column_mut(&mut self, column: usize) -> impl Iterator<Item = &mut i64> {
        self.cells.iter_mut().skip(column).step_by(self.arity)
    }

    fn row(&self, index: usize) -> &[i64] {
        &self.cells[index * self.arity..][..self.arity]
    }

    /// Puts the cells of each row in the order of the levels.
    fn arrange(&mut self, order: &[usize]) {
        if order.is_sorted() {
            return;
        }
        let mut original = vec![0; self.arity];
        for row in self.cells.chunks_exact_mut(self.arity) {
            original.copy_from_slice(row);
            for (cell, &column) in row.iter_mut().zip(order) {
                *cell = original[column];
            }
        }
    }

    /// The rows in ascending order. Most comparisons are settled by a key that packs the leading
    /// cells, and so never touch the rows.
    fn sorted(&self, gauge: &mut Gauge) -> Result<Self, Stop> {
        let fields = self.key_fields();
        let mut keyed: Vec<(u64, usize)> = (0..self.count)
            .map(|index| (pack(self.row(index), &fields), index))
            .collect();
        gauge.meter.tick(self.cells.len())?;
        keyed.sort_unstable_by(|&(left_key, left), &(right_key, right)| {
            let by_key = left_key.cmp(&right_key);
            by_key.then_with(|| self.row(left).cmp(self.row(right)))
        });

        let mut sorted = Self::new(self.arity);
        sorted.cells.reserve_exact(self.cells.len());
        for (_, index) in keyed {
            gauge.meter.tick(self.arity)?;
            sorted.push(self.row(index));
        }
        Ok(sorted)
    }

    /// The leading columns that fit into a key.
    fn key_fields(&self) -> Vec<KeyField> {
        let mut fields = Vec::new();
        let mut free_bits = u64::BITS - 1;
        for column in 0..self.arity.min(u64::BITS as usize) {
            let cells = self.cells[column..].iter().step_by(self.arity).copied();
            let least = cells.clone().min().unwrap_or(0);
            let span = cells.max().unwrap_or(0).abs_diff(least);
            let bits = u64::BITS - span.leading_zeros();
            if bits > free_bits {
                break;
            }
            free_bits -= bits;
            fields.push(KeyField { least, bits });
        }
        fields
    }

    /// A strand for each distinct row of a sorted list, at the terminal.
    fn strands(&self) -> Vec<Strand> {
        let mut strands = Vec::new();
        for row in 0..self.count {
            let shared = match row.checked_sub(1) {
                Some(previous) => common_prefix(self.row(previous), self.row(row)),
                None => 0,
            };
            if shared < self.arity {
                let node = NodeIndex::TERMINAL;
                strands.push(Strand { row, shared, node });
            }
        }
        strands
    }
}

/// A column's part of a key: its value above the `least`, in so many `bits`.
struct KeyField {
    least: i64,
    bits: u32,
}

fn pack(row: &[i64], fields: &[KeyField]) -> u64 {
    let mut key = 0;
    for (cell, field) in row.iter().zip(fields) {
        key = key << field.bits | cell.abs_diff(field.least);
    }
    key
}

fn common_prefix(left: &[i64], right: &[i64]) -> usize {
    let pairs = left.iter().zip(right);
    pairs.take_while(|(left, right)| left == right).count()
}

impl Mdd {
    /// The diagram of `rows` whose levels decide the columns `order`.
    pub(crate) fn from_rows(
        mut rows: Rows,
        order: Vec<usize>,
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        debug_assert_eq!(rows.arity, order.len());
        if rows.count == 0 {
            return Ok(Self::without_tuples(order));
        }
        let copy = Load {
            nodes: 0,
            growth: size_of_val(&rows.cells[..]),
        };
        gauge.meter.tick_with(rows.cells.len(), || copy)?;
        rows.arrange(&order);
        rows = rows.sorted(gauge)?;

        let mut strands = rows.strands();
        let mut levels = Vec::with_capacity(order.len());
        for (depth, &column) in order.iter().enumerate().rev() {
            levels.push(gather(&rows, &mut strands, depth, column, gauge)?);
        }
        levels.reverse();
        // The nodes of each level were made in the order of their least prefixes, as is required.
        Ok(Self::from_levels(order, levels))
    }
}

/// Makes the level at `depth`. The strands that run together down to it are the branches of one
/// node, and go on upwards as one.
fn gather(
    rows: &Rows,
    strands: &mut Vec<Strand>,
    depth: usize,
    column: usize,
    gauge: &mut Gauge,
) -> Result<Level, Stop> {
    let mut nodes = DistinctNodes::default();
    let mut gathered = Vec::new();
    let mut branches = Vec::new();
    for bundle in strands.chunk_by(|_, next| next.shared >= depth) {
        gauge.tick(bundle.len(), column, nodes.load())?;
        branches.clear();
        for strand in bundle {
            Branch::single(rows.row(strand.row)[depth], strand.node).append_to(&mut branches);
        }
        let node = nodes.intern(&branches);
        gathered.push(Strand { node, ..bundle[0] });
    }
    *strands = gathered;
    Ok(nodes.into_level())
}
