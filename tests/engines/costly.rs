//! Constraints that are vast alone and small among the others.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::assert_relation;

const CELLS: usize = 20;
const PRICE_LISTS: usize = 6;

/// Rising cells, of which every third is a local, and two costs from a price list that is chosen after them.
#[test]
fn costs_over_few_patterns() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut list = || -> Vec<i64> { (0..CELLS).map(|_| random.random_range(1..8)).collect() };
    let prices: Vec<Vec<Vec<i64>>> = (0..2)
        .map(|_| (0..PRICE_LISTS).map(|_| list()).collect())
        .collect();
    let is_column = |cell: usize| !cell.is_multiple_of(3);

    let (mut variables, mut constraints) = (String::new(), String::new());
    for cell in 0..CELLS {
        variables += &format!(
            "var 0..2: x{cell}{};\n",
            if is_column(cell) {
                " :: output_var"
            } else {
                ""
            }
        );
        constraints += &format!("constraint int_le(x{}, x{cell});\n", cell.saturating_sub(1));
    }
    variables += &format!("var 1..{PRICE_LISTS}: choice :: output_var;\n");
    let cells: String = (0..CELLS).map(|cell| format!("x{cell}, ")).collect();
    for (cost, lists) in prices.iter().enumerate() {
        variables += &format!("var 0..300: cost{cost} :: output_var;\n");
        let sums: Vec<String> = (0..PRICE_LISTS)
            .map(|list| format!("sum{cost}_{list}"))
            .collect();
        for (sum, list) in sums.iter().zip(lists) {
            variables += &format!("var 0..300: {sum};\n");
            constraints += &format!(
                "constraint int_lin_eq({:?}, [{cells}{sum}], 0);\n",
                [list, &[-1][..]].concat()
            );
        }
        constraints += &format!(
            "constraint array_var_int_element(choice, [{}], cost{cost});\n",
            sums.join(", ")
        );
    }

    let mut expected = BTreeSet::new();
    for (ones, twos) in (0..=CELLS).flat_map(|twos| (0..=twos).map(move |ones| (ones, twos))) {
        let value = |cell: usize| i64::from(cell >= ones) + i64::from(cell >= twos);
        for choice in 0..PRICE_LISTS {
            let costs = prices.iter().map(|lists| {
                (0..CELLS)
                    .map(|cell| lists[choice][cell] * value(cell))
                    .sum()
            });
            let shown = (0..CELLS).filter(|&cell| is_column(cell)).map(value);
            expected.insert(
                shown
                    .chain([choice as i64 + 1])
                    .chain(costs)
                    .collect::<Vec<i64>>(),
            );
        }
    }
    assert_relation(
        &format!("{variables}{constraints}solve satisfy;"),
        &Vec::from_iter(expected),
    );
}
