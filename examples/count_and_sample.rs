//! Studies a relation without listing it: `cargo run --example count_and_sample`.

use mddc::{Input, Options, Relation};

fn main() -> mddc::Result<()> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    let input = Input::new([
        format!("{folder}/roster.mzn"),
        format!("{folder}/roster.dzn"),
    ]);
    for relation in Relation::from_model(&input, &Options::default())? {
        let mdd = relation.mdd();
        println!(
            "`{}` has {} tuples in {} nodes. Three at random:",
            relation.name(),
            mdd.count(),
            mdd.nodes()
        );
        for tuple in mdd.samples(1).take(3) {
            let shifts = relation
                .columns()
                .iter()
                .zip(tuple)
                .map(|(column, value)| column.show(value));
            println!(
                "  {}",
                shifts
                    .filter_map(|name| name.chars().next())
                    .collect::<String>()
            );
        }
    }
    Ok(())
}
