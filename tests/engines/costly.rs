//! Constraints that are vast alone and small among the others.
//!
//! The problem has rising cells, of which every third is a local, and two costs. Each cost weighs
//! the cells by one of its price lists, which is chosen after the cells.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::harness::assert_relation;

const CELLS: usize = 20;
const CHOICES: usize = 6;

type PriceList = [i64; CELLS];

/// For each cost, a list for each choice.
type Prices = [[PriceList; CHOICES]; 2];

fn is_column(cell: usize) -> bool {
    !cell.is_multiple_of(3)
}

fn flatzinc(prices: &Prices) -> String {
    let mut variables = String::new();
    let mut constraints = String::new();
    let mut cells = String::new();
    for cell in 0..CELLS {
        let annotation = if is_column(cell) { ":: output_var" } else { "" };
        let before = cell.saturating_sub(1);
        variables += &format!("var 0..2: x{cell} {annotation};\n");
        constraints += &format!("constraint int_le(x{before}, x{cell});\n");
        cells += &format!("x{cell}, ");
    }
    variables += &format!("var 1..{CHOICES}: choice :: output_var;\n");
    for (cost, lists) in prices.iter().enumerate() {
        variables += &format!("var 0..300: cost{cost} :: output_var;\n");
        let mut sums = Vec::new();
        for (choice, list) in lists.iter().enumerate() {
            let sum = format!("sum{cost}_{choice}");
            let factors = [&list[..], &[-1]].concat();
            variables += &format!("var 0..300: {sum};\n");
            constraints += &format!("constraint int_lin_eq({factors:?}, [{cells}{sum}], 0);\n");
            sums.push(sum);
        }
        let sums = sums.join(", ");
        constraints += &format!("constraint array_var_int_element(choice, [{sums}], cost{cost});");
    }
    format!("{variables}{constraints}solve satisfy;")
}

/// Every rising sequence of 0, 1 and 2.
fn patterns() -> Vec<[i64; CELLS]> {
    let mut patterns = Vec::new();
    for first_two in 0..=CELLS {
        for first_one in 0..=first_two {
            let mut cells = [0; CELLS];
            cells[first_one..].fill(1);
            cells[first_two..].fill(2);
            patterns.push(cells);
        }
    }
    patterns
}

fn tuples(prices: &Prices) -> Vec<Vec<i64>> {
    let mut tuples = BTreeSet::new();
    for cells in patterns() {
        for choice in 0..CHOICES {
            let columns = (0..CELLS).filter(|&cell| is_column(cell));
            let mut tuple: Vec<i64> = columns.map(|cell| cells[cell]).collect();
            tuple.push(choice as i64 + 1);
            for lists in prices {
                let terms = lists[choice].iter().zip(cells);
                tuple.push(terms.map(|(price, value)| price * value).sum());
            }
            tuples.insert(tuple);
        }
    }
    tuples.into_iter().collect()
}

#[test]
fn costs_over_few_patterns() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut prices: Prices = [[[0; CELLS]; CHOICES]; 2];
    for price in prices.as_flattened_mut().as_flattened_mut() {
        *price = random.random_range(1..8);
    }
    assert_relation(&flatzinc(&prices), &tuples(&prices));
}
