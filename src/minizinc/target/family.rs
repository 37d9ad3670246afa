//! What a solver's library does not tell, for the solvers that mddc knows by their constraints'
//! names.

/// Something that a solver gets wrong or pays dearly for, and that mddc writes its way around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// A table with a negative value gives wrong answers, as in Chuffed 0.14.
    NegativeCells,
    /// A table, or a domain with holes, takes memory for each value between a variable's bounds.
    ExpandsDomains,
    /// Its `cost_regular` fails on some models, as in Chuffed 0.13.3.
    BrokenCostRegular,
    /// Its `regular` is slow unless it has the annotation `mdd`.
    SlowPlainRegular,
}

pub(super) struct Family {
    /// What the names of its own constraints start with.
    prefix: &'static str,
    pub learns: bool,
    /// Whether it reasons with a linear relaxation, from which a diagram hides the sums.
    pub relaxes: bool,
    pub largest_number: i64,
    pub faults: &'static [Fault],
}

/// Gecode refuses any larger number.
const IN_32_BITS: i64 = i32::MAX as i64 - 1;
/// mddc itself computes with no larger one.
const IN_64_BITS: i64 = (1 << 62) - 1;
/// Chuffed's own bound on a variable. It reads a number past 32 bits as another, without a word.
const IN_CHUFFED: i64 = 500_000_000;

const KNOWN: [Family; 5] = [
    Family {
        prefix: "chuffed_",
        learns: true,
        relaxes: false,
        largest_number: IN_CHUFFED,
        faults: &[
            Fault::NegativeCells,
            Fault::ExpandsDomains,
            Fault::BrokenCostRegular,
            Fault::SlowPlainRegular,
        ],
    },
    Family {
        prefix: "ortools_",
        learns: true,
        relaxes: true,
        largest_number: IN_64_BITS,
        faults: &[],
    },
    Family {
        prefix: "huub_",
        ..LEARNER
    },
    Family {
        prefix: "pumpkin_",
        ..LEARNER
    },
    Family {
        prefix: "geas_",
        ..LEARNER
    },
];

/// A solver that learns is taken to be like Chuffed, unless it has been tried.
const LEARNER: Family = Family {
    prefix: "",
    learns: true,
    relaxes: false,
    largest_number: IN_CHUFFED,
    faults: &[Fault::NegativeCells, Fault::ExpandsDomains],
};

/// Gecode, and any other solver.
const PROPAGATOR: Family = Family {
    prefix: "",
    learns: false,
    relaxes: false,
    largest_number: IN_32_BITS,
    faults: &[],
};

impl Family {
    /// The family of a solver whose own constraints have `names`.
    pub fn of<'a>(mut names: impl Iterator<Item = &'a str>, learns: bool) -> &'static Self {
        let known = names.find_map(|name| KNOWN.iter().find(|it| name.starts_with(it.prefix)));
        known.unwrap_or(if learns { &LEARNER } else { &PROPAGATOR })
    }
}
