//! Tells what the optimiser takes as blocks and as links, by the lines of the model.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::summary::Places;
use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::base::report::Report;
use crate::minizinc::flatzinc::Document;
use crate::optimise::shape::Shape;

/// A shape whose constraints are given by their numbers among the items of the FlatZinc's text.
#[derive(Serialize, Deserialize)]
pub(super) struct Numbered {
    shape: Shape,
    /// The number of constraint items.
    pub items: usize,
}

/// The blocks and links of a model. It displays as a few lines of text.
#[derive(Clone, Debug, Serialize)]
pub struct Blocks {
    blocks: usize,
    links: usize,
    /// `None` if no diagram was built.
    #[serde(flatten)]
    diagrams: Option<Diagrams>,
    in_blocks: Constraints,
    in_links: Constraints,
    loosened: Constraints,
    left_out: Constraints,
    obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, Serialize)]
struct Diagrams {
    distinct_blocks: usize,
    variables: usize,
    arcs: usize,
}

#[derive(Clone, Debug, Serialize)]
struct Obstacle {
    cause: String,
    #[serde(flatten)]
    constraints: Constraints,
}

/// Some constraints of the FlatZinc, with the lines of each file that they come from.
#[derive(Clone, Debug, Serialize)]
struct Constraints {
    constraints: usize,
    lines: BTreeMap<String, BTreeSet<usize>>,
}

impl Numbered {
    /// A constraint that a declaration implies has no item, and is dropped.
    pub fn new(mut shape: Shape, document: &Document<'_>) -> Self {
        let mut items = 0;
        let mut numbers = Vec::new();
        for text in &document.layout.constraints {
            numbers.push(text.map(|_| items));
            items += usize::from(text.is_some());
        }
        let in_the_way = shape.obstacle.as_mut().map(|it| &mut it.constraints);
        let lists = [
            &mut shape.in_blocks,
            &mut shape.in_links,
            &mut shape.loosened,
            &mut shape.left_out,
        ];
        for list in lists.into_iter().chain(in_the_way) {
            *list = list.iter().filter_map(|&index| numbers[index]).collect();
        }
        Self { shape, items }
    }
}

impl Blocks {
    pub(super) fn new(Numbered { shape, .. }: &Numbered, places: &Places) -> Self {
        let constraints = |numbers: &[usize]| Constraints::new(numbers, places);
        Self {
            blocks: shape.blocks,
            links: shape.links,
            diagrams: (shape.kinds > 0).then_some(Diagrams {
                distinct_blocks: shape.kinds,
                variables: shape.variables,
                arcs: shape.arcs,
            }),
            in_blocks: constraints(&shape.in_blocks),
            in_links: constraints(&shape.in_links),
            loosened: constraints(&shape.loosened),
            left_out: constraints(&shape.left_out),
            obstacle: shape.obstacle.as_ref().map(|it| Obstacle {
                cause: it.cause.clone(),
                constraints: constraints(&it.constraints),
            }),
        }
    }

    /// Whether nothing is known to keep the optimiser from running.
    pub fn is_usable(&self) -> bool {
        self.obstacle.is_none()
    }
}

/// The report with the blocks, if there are any.
pub fn with_blocks(mut report: Report, blocks: Option<Blocks>) -> Report {
    report.optimiser = blocks.and_then(|blocks| serde_json::to_value(blocks).ok());
    report
}

impl Constraints {
    fn new(numbers: &[usize], places: &Places) -> Self {
        let mut lines = BTreeMap::<String, BTreeSet<usize>>::new();
        let known = BTreeSet::from_iter(numbers.iter().filter_map(|it| places.get(it)));
        for place in known {
            let file = place.file.display().to_string();
            lines.entry(file).or_default().insert(place.line);
        }
        Self {
            constraints: numbers.len(),
            lines,
        }
    }
}

impl fmt::Display for Blocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let blocks = counted(self.blocks, "block");
        if let Some(Obstacle { cause, constraints }) = &self.obstacle {
            write!(
                f,
                "optimiser: not used, although the model nearly falls into {blocks}: {cause}"
            )?;
            return match constraints.constraints {
                0 => Ok(()),
                _ => write!(f, " ({constraints})"),
            };
        }
        write!(f, "optimiser: {blocks}")?;
        if let Some(diagrams) = &self.diagrams {
            let variables = counted(diagrams.variables, "variable");
            let arcs = counted(diagrams.arcs, "arc");
            write!(f, " of up to {variables}, {arcs} in all")?;
        }
        write!(
            f,
            " ({})\noptimiser: {}",
            self.in_blocks,
            counted(self.links, "link")
        )?;
        if self.in_links.constraints > 0 {
            write!(f, " ({})", self.in_links)?;
        }
        if self.loosened.constraints > 0 {
            let loosened = &self.loosened;
            write!(
                f,
                "\noptimiser: some sums are links, as their blocks would be too large ({loosened})"
            )?;
        }
        if self.left_out.constraints > 0 {
            let left_out = &self.left_out;
            write!(
                f,
                "\noptimiser: some constraints fit no block and no link, and are only checked ({left_out})"
            )?;
        }
        Ok(())
    }
}

/// `model.mzn, lines 3-7, 12`, or the number of constraints if no line is known.
impl fmt::Display for Constraints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lines.is_empty() {
            return f.write_str(&counted(self.constraints, "constraint"));
        }
        let in_file = |(file, lines): (&String, &BTreeSet<usize>)| {
            let runs: Ranges = lines.iter().map(|&line| line as i64).collect();
            let runs = runs
                .ranges()
                .iter()
                .map(|&(first, last)| match first == last {
                    true => first.to_string(),
                    false => format!("{first}-{last}"),
                });
            let word = if lines.len() == 1 { "line" } else { "lines" };
            format!("{file}, {word} {}", Vec::from_iter(runs).join(", "))
        };
        f.write_str(&Vec::from_iter(self.lines.iter().map(in_file)).join("; "))
    }
}
