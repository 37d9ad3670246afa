//! `mddc inspect`.

use std::io;

use mddc::unstable::{Figures, Subjects, picture, write_csv};
use serde_json::json;

use crate::args::Inspect;
use crate::console::{Exit, print, protect, say, showing_progress, warn, write};

pub fn run(args: &Inspect) -> Result<(), Exit> {
    let (input, options) = (args.common.input(), args.common.options());
    let files = [&args.dot, &args.svg, &args.save, &args.dimacs];
    protect(&input.files, &files)?;
    let mut subjects =
        showing_progress(Some(&options.progress), || Subjects::of(&input, &options))?;
    protect(&subjects.inputs, &files)?;
    warn(&subjects.warnings);
    let asks_about_tuples =
        args.contains.is_some() || args.tuples.is_some() || args.sample.is_some();
    let writes_files = files.iter().any(|file| file.is_some());
    let numbers = select(
        &mut subjects,
        args.relation.as_deref(),
        asks_about_tuples || writes_files,
    )?;
    if let Some(path) = &args.dimacs {
        write(path, &subjects.all[0].dimacs(&options)?)?;
        if !(asks_about_tuples || args.json || files[..3].iter().any(|file| file.is_some())) {
            return Ok(());
        }
    }
    let built = showing_progress(Some(&options.progress), || subjects.build(&options))?;
    for figures in built.iter().flatten() {
        answer(args, figures)?;
    }
    let is_output_taken = asks_about_tuples
        || files
            .iter()
            .copied()
            .flatten()
            .any(|path| path.as_os_str() == "-");
    if args.json {
        print(format!(
            "{}\n",
            json!({"version": 1, "relations": built.iter().flatten().map(Figures::to_json).collect::<Vec<_>>()})
        ))?;
    } else if !is_output_taken {
        let blocks = numbers
            .iter()
            .zip(&built)
            .filter_map(|(number, figures)| Some(format!("{number}. {}", figures.as_ref().ok()?)));
        print(blocks.collect::<Vec<_>>().join("\n"))?;
    }
    let mut faults: Vec<_> = built.into_iter().filter_map(Result::err).collect();
    let last = faults.pop();
    faults
        .iter()
        .for_each(|fault| say(format_args!("error: {fault}")));
    last.map_or(Ok(()), |fault| Err(fault.into()))
}

/// Keeps the relations that are asked for, and returns their numbers.
fn select(
    subjects: &mut Subjects,
    wanted: Option<&str>,
    needs_one: bool,
) -> Result<Vec<usize>, Exit> {
    if subjects.all.is_empty() {
        let advice =
            "mark a predicate that it calls `:: presolve(autotable)`, or name one with --predicate";
        return Err(Exit::Fault(format!(
            "{}: the model has no relation; {advice}",
            subjects.inputs[0].display()
        )));
    }
    let listing: Vec<String> = subjects
        .all
        .iter()
        .zip(1..)
        .take(20)
        .map(|(subject, number)| format!("{number} ({})", subject.name))
        .collect();
    let is_wanted = |(number, subject): &(usize, mddc::unstable::Subject)| {
        wanted.is_none_or(|w| w == subject.name || w == number.to_string())
    };
    let numbers: Vec<usize>;
    (numbers, subjects.all) = (1..)
        .zip(std::mem::take(&mut subjects.all))
        .filter(is_wanted)
        .unzip();
    match numbers.len() {
        0 => Err(Exit::Usage(format!(
            "--relation matches no relation; choose from {}",
            listing.join(", ")
        ))),
        2.. if needs_one => Err(Exit::Usage(format!(
            "this needs one relation; choose with --relation from {}",
            listing.join(", ")
        ))),
        _ => Ok(numbers),
    }
}

fn answer(args: &Inspect, figures: &Figures) -> Result<(), Exit> {
    let relation = &figures.relation;
    args.dot
        .iter()
        .try_for_each(|path| write(path, &picture::dot(relation)))?;
    args.svg
        .iter()
        .try_for_each(|path| write(path, &picture::svg(relation)))?;
    args.save
        .iter()
        .try_for_each(|path| write(path, &relation.to_json()))?;
    match (&args.contains, args.tuples, args.sample) {
        (Some(tuple), ..) => print(format!("{}\n", figures.contains(tuple)?)),
        (_, Some(count), _) => Ok(write_csv(
            relation,
            relation.mdd().tuples().take(count),
            io::stdout().lock(),
        )?),
        (.., Some(count)) => Ok(write_csv(
            relation,
            relation.mdd().samples(args.seed).take(count),
            io::stdout().lock(),
        )?),
        _ => Ok(()),
    }
}
