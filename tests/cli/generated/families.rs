//! The parts of the language that random models use. Each model has the basic one, and up to two
//! more. A name in one family means the same in all.

mod basic;
mod hazards;
mod types;

use super::grammar::Family;
pub use basic::{BASIC, MEMBERSHIP};

pub const FAMILIES: &[&Family] = &[
    &BASIC,
    &types::SETS,
    &types::OPTIONALS,
    &types::ENUMS,
    &types::ENDS,
    &types::LOCAL_BOUNDS,
    &hazards::DOMAINS,
    &hazards::GENERICS,
    &hazards::OPEN_RANGES,
    &hazards::HELPERS,
    &hazards::NARROWING,
    &hazards::DRAWS,
];
