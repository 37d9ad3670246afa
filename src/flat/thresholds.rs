//! Every number by which the flat route decides, with what it trades and where it comes from.
//!
//! None of them bears on the solutions. They decide what is tabled, and how long that takes.
//!
//! *Set on the Challenge* means that the value was adjusted until the MiniZinc Challenge problems
//! in `docs/auto.md` did well on Gecode and Chuffed, with no problems held back to test it. *A
//! guess* was in place for those runs, but no measurement speaks for it rather than for half or
//! twice as much.

// The source route judges its forms by these four too, so they stand beside the estimates of cost.
pub(super) use crate::minizinc::estimate::{
    DEARER, PRICE_OF_DEAD_END, PRICE_OF_PRUNING, PRICE_WITH_LEARNING,
};

// Whether a relation pays. Costs are efforts, as in `minizinc/estimate`.

/// The effort that a table has to save if it removes no more values. Less posts tables that only
/// cost their setup. Set on the Challenge.
pub(super) const WORTH_SAVING: f64 = 6.0;
/// The most that such a table may cost, as a share of what it saves. More leaves less room for a
/// wrong estimate. Set on the Challenge.
pub(super) const CHEAPER: f64 = 0.8;
/// The share of further values that a dearer table has to remove. It is small, because a value that
/// goes early in a search saves a whole subtree. Less slows each node for nothing. Set on the
/// Challenge.
pub(super) const LEAST_PRUNING: f64 = 0.004;
/// The same for a solver that learns clauses, which finds most of a small gain by itself. Set on
/// the Challenge.
pub(super) const LEAST_PRUNING_WITH_LEARNING: f64 = 0.2;
/// What [`DEARER`] is for a subexpression that prunes little, as narrowing its result a little
/// seldom rules anything out. Set on the Challenge, where fast-food lost at 3.5.
pub(super) const DEARER_SUBEXPRESSION: f64 = 2.0;
/// Under this share of further values, a subexpression prunes little. More denies it tables that
/// pay. Set on block-party, whose threefold gain needs those tables.
pub(super) const LITTLE_PRUNING: f64 = 0.1;
/// The dead ends that a diagram has to avoid in each dive. Fewer posts large diagrams that seldom
/// cut the search. Set on the Challenge.
pub(super) const LEAST_DEAD_ENDS: f64 = 0.3;
/// If a relation costs this many times its constraints, the parts of its cluster are tried. Less
/// finds more small tables, and takes more work. Set on the Challenge.
pub(super) const TOO_COSTLY: f64 = 4.0;

/// The dead ends in each dive that a diagram has to avoid on a solver that learns clauses. Set on the
/// models of `benches/kinds.py`.
pub(super) const LEAST_DEAD_ENDS_WITH_LEARNING: f64 = 1.0;
/// What [`PRICE_OF_DEAD_END`] is for such a solver. Set on the same models.
pub(super) const PRICE_OF_DEAD_END_WITH_LEARNING: f64 = 4.0;

// How far a bold pass goes. In a race a loss costs nothing, so these were set for the most wins on
// the problems of `benches/tabid.py` and `benches/kinds.py`.

/// How many times the work it may take, in all and for one relation.
pub(super) const BOLD_WORK: u64 = 10;
/// How many times the cells it may post.
pub(super) const BOLD_CELLS: u64 = 6;
/// How many times as many cones it looks at for each leaf.
pub(super) const BOLD_SCANNING: usize = 64;
/// How many times the usual price it pays for what a relation deduces.
pub(super) const BOLD_PRICE: f64 = 2.5;
/// The cells of a table that it posts even if that deduces no more.
pub(super) const TINY_TABLE: u64 = 600;

// How large the posted relations may be. More tables more, and makes the solver slower to start.

/// The most cells in one table. A guess.
pub(super) const MAX_TABLE_CELLS: u64 = 100_000;
/// The most arcs in one diagram. A guess.
pub(super) const MAX_ARCS: u64 = 150_000;
/// A row with more cells than this for each arc of its diagram gets a table for each level, which
/// is smaller but needs new variables. A guess.
pub(super) const CELLS_PER_ARC: u64 = 6;
/// The cells of all relations together. A solver reads and sorts a table once for each call. A
/// guess.
pub(super) const BASE_CELLS: u64 = 1_500_000;
/// How many more cells each constraint of the model allows. A guess.
pub(super) const CELLS_PER_CONSTRAINT: u64 = 20;
/// On a solver that expands domains, a column with more declared values than this outside its
/// relation's bounds is narrowed first. Chuffed expands a domain of up to this size anyway.
pub(super) const MAX_IDLE_VALUES: i64 = 1000;

// How much work the search may take, in steps of about 30 ns. More finds more relations, and delays
// every model that has none.

/// The work that any model may take. It comes to 0.14 s, which is about a start of MiniZinc.
pub(super) const BASE_WORK: u64 = 4_500_000;
/// How much more each constraint allows. It is a third of the 10 µs that MiniZinc takes to make a
/// constraint.
pub(super) const WORK_PER_CONSTRAINT: u64 = 100;
/// What long rows may take besides. Once that is spent, a row gets no more than a table does. A
/// guess.
pub(super) const LONG_ROW_WORK: u64 = 3_500_000;
/// The most work for one table. A guess.
pub(super) const TABLE_WORK: u64 = 400_000;
/// The work for each pair of values of a table of two columns, if that comes to more. Wide
/// intermediate results make a small table slow to build. Set on `benches/kinds/residues.mzn`.
pub(super) const WORK_PER_PAIR: u64 = 500;
/// A table with more pairs of values than this gets no such work. A guess.
pub(super) const MAX_PAIRS: u64 = 4096;
/// Work on what is then tabled does not count, until it is this many times the allowance. A guess.
pub(super) const GAINFUL_WORK: u64 = 10;
/// After this many misses, a family without a hit is tried at ever longer intervals. A guess.
pub(super) const FAMILY_MISSES: u32 = 4;
/// How many more misses each hit allows. A guess.
pub(super) const MISSES_PER_HIT: u32 = 8;
/// Once a family's misses have taken this much work for each hit, it is given up. A guess.
pub(super) const FAMILY_WASTE: u64 = 500_000;
/// The search for rows leaves one part in so many of the allowance to small tables. A guess.
pub(super) const PART_KEPT_FOR_TABLES: u64 = 3;

// What each activity counts for in those steps. A count that is too low lets the activity overrun
// the allowance, and one that is too high cuts it short. Each value is a guess at a ratio of times.

/// The work of putting one constraint into a cluster.
pub(super) const CLUSTER_WORK: u64 = 4;
/// The work of putting one constraint into a pattern.
pub(super) const PATTERN_WORK: u64 = 16;
/// The work of looking for a row, for each of its variables.
pub(super) const ROW_SEARCH_WORK: u64 = 200;
/// The work of starting a build.
pub(super) const BUILD_START_WORK: u64 = 1000;
/// The work of one step of the trial solver in a trial.
pub(super) const TRIAL_STEP: u64 = 4;
/// The work of one step of the trial solver in the search for a witness.
pub(super) const WITNESS_STEP: usize = 2;
/// The branches of a diagram that a trial visits in one step of its solver.
pub(super) const BRANCHES_PER_STEP: usize = 8;
/// The cells that one step lists from a diagram, which is the slowest thing done to a cell.
pub(super) const CELLS_LISTED_PER_STEP: usize = 2;
/// The cells that one step joins, by hashing their rows.
pub(super) const CELLS_JOINED_PER_STEP: usize = 6;
/// The cells that one step tests against the domains.
pub(super) const CELLS_TESTED_PER_STEP: usize = 8;
/// The cells that one step shifts costs over, which only adds along arrays.
pub(super) const CELLS_SHIFTED_PER_STEP: usize = 10;

// Which constraints are looked at together. More finds more clusters, and spends more work on ones
// that turn out too large.

/// A constraint with an array of more variables is opaque, unless it is a sum. A guess.
pub(super) const MAX_ARRAY_VARIABLES: usize = 2000;
/// Constraints can share a long array by its name. Once they have this many variables in all, and one
/// more for each byte of the text, further ones with a long array are opaque. So the pass stays
/// linear in the text. A guess.
pub(super) const BASE_OCCURRENCES: usize = 1_000_000;
/// A search is taken to try the values of a domain one by one up to this size, so that a hole in it
/// counts as a gain. A guess.
pub(super) const ENUMERATED_DOMAIN: u64 = 64;
/// An equation with up to this many variables may be solved for another than `defines_var` names. A
/// guess.
pub(super) const SHORT_EQUATION: usize = 4;
/// The most variables in a scope that a table could cover. A guess.
pub(super) const MAX_NARROW_VARIABLES: usize = 12;
/// The most combinations of values in such a scope. A guess.
pub(super) const MAX_NARROW_PRODUCT: u64 = 1 << 16;
/// The longest chain of inner variables. It keeps the size of all cones linear in the model's. A
/// guess.
pub(super) const MAX_CONE_DEPTH: u8 = 24;
/// Up to this many columns, a relation leaves out the tuples that an `all_different` forbids. A
/// guess.
pub(super) const MAX_DISTINCT_COLUMNS: usize = 12;
/// How many `all_different` constraints are remembered for one variable. A guess.
pub(super) const MAX_DISTINCT_GROUPS: usize = 8;
/// The most cones that are looked at for each leaf. It keeps the search linear where a few
/// variables have very many constraints. A guess.
pub(super) const MAX_SCANNED: usize = 128;
/// The most cones in a group that shared locals tie together. A guess.
pub(super) const MAX_CONES_WITH_LOCALS: usize = 400;
/// How many groups of a sum's addends are asked whether they have room for one more. A guess.
pub(super) const MAX_GROUPS_TRIED: usize = 16;
/// A subexpression that is in more constraints than this is tabled in the place of its tests. A guess.
pub(super) const MANY_TESTS: u32 = 4;
/// The fewest variables in a row. Fewer are left to the search for small tables. A guess.
pub(super) const MIN_ROW_LENGTH: usize = 5;
/// The most variables in a row. A guess.
pub(super) const MAX_ROW_LENGTH: usize = 400;
/// The most values of a variable in a row. A guess.
pub(super) const MAX_ROW_VALUES: u64 = 64;
/// Chains are looked for among the cones with up to so many leaves, once for each size. A guess.
pub(super) const LINK_SIZES: [usize; 3] = [2, 3, 8];
/// How often the results of cones are added to a row, to find the cones that use those. A guess.
pub(super) const RESULT_ROUNDS: usize = 3;
/// The most bits that a row's diagram may seem to need between two levels. It is high, because the
/// rules also rule states out. A guess.
pub(super) const MAX_ROW_BITS: f64 = 21.0;
/// A cone that spans more levels than this may be left out of a row that is too wide. A guess.
pub(super) const SHORT_SPAN: usize = 8;
/// If more cones than this would have to be left out, a row gets no diagram of all the others. A guess.
pub(super) const MAX_LEFT_OUT: usize = 3;
/// With more long cones than this, the variables are no row that is tabled in parts. A guess.
pub(super) const MAX_ROW_PARTS: usize = 10;

// How thorough a trial is, in the steps of the trial solver. More gives better evidence and a
// stronger check of each relation, and leaves work for fewer relations.

/// The dives that are made even when they are costly. A guess.
pub(super) const MIN_DIVES: usize = 4;
/// The most dives. A guess.
pub(super) const MAX_DIVES: usize = 64;
/// The work after which no more than the fewest dives are made. A guess.
pub(super) const ENOUGH_WORK: usize = 10_000;
/// The work after which not even those are made, unless the relation has avoided a dead end. A
/// guess.
pub(super) const MUCH_WORK: usize = 200_000;
/// The decisions that a check may take to find a solution. A guess.
pub(super) const CHECK_NODES: usize = 24;
/// Bounds can creep by one value at a time. After this many runs for each rule, propagation is left
/// unfinished, which only makes it weaker. A guess.
pub(super) const MAX_RUNS_PER_RULE: usize = 200;
/// A sum is propagated by domain only while that takes no more steps than this. A guess.
pub(super) const MAX_DOMAIN_STEPS: u64 = 1 << 16;

// Whether a bound on the objective is posted. Its tables make each node of the search dearer.

/// The share of the gap between the solver's own bound and a solution that the floor has to close.
/// Less posts bounds that are too loose to cut the search. Set on the Challenge.
pub(super) const LEAST_GAP_CLOSED: f64 = 0.8;
/// With fewer terms in the objective, the solver's own bound is about as good. A guess.
pub(super) const LEAST_TERMS: usize = 4;
/// The cells of all its tables together. More allows a tighter floor. A guess.
pub(super) const BOUND_BASE_CELLS: usize = 600_000;
/// How many more cells each constraint of the model allows. A guess.
pub(super) const BOUND_CELLS_PER_CONSTRAINT: usize = 20;
/// A solver that learns has a clause for each cell, so it gets one part in so many of the cells. A
/// guess.
pub(super) const PART_OF_CELLS_WITH_LEARNING: usize = 10;
/// Shifted costs are posted in up to so many parts of a unit. More loses less by rounding, and
/// widens the domains. A guess.
pub(super) const MAX_SCALE: i64 = 64;
/// The leading bits that a regret keeps. More is tighter, but a solver pays for each value in a
/// column. A guess.
pub(super) const SIGNIFICANT_BITS: u32 = 5;

// How much work a bound may take. More tightens the floor of more models, and delays those that get
// no bound in the end.

/// A model is narrow if this share of its variables' occurrences is in narrow constraints. A guess.
pub(super) const NEARLY_ALL: f64 = 0.95;
/// The work for each stage on a narrow model, whose network is nearly the model itself. A guess.
pub(super) const WORK_IF_NARROW: u64 = 5_000_000;
/// The work for each stage on any other model. A guess.
pub(super) const WORK_OTHERWISE: u64 = 1_000_000;
/// How much more each constraint allows. A guess.
pub(super) const BOUND_WORK_PER_CONSTRAINT: u64 = 50;
/// The most work for one stage. It keeps a stage under half a second, and its memory to about 100
/// MB.
pub(super) const MAX_STAGE_WORK: u64 = 12_000_000;
/// A solver that learns gets one part in so many of the work, as it takes fewer cells. A guess.
pub(super) const PART_OF_WORK_WITH_LEARNING: u64 = 3;
/// Gathering gives up once the share of its work that is spent is this far ahead of the share of
/// the parts that it has added. A guess.
pub(super) const LEEWAY: f64 = 0.4;
/// The most rows in one factor. A guess.
pub(super) const MAX_FACTOR_ROWS: usize = 30_000;
/// The most variables in one join. A guess.
pub(super) const MAX_JOIN_ARITY: usize = 40;
/// The most factors that are looked at for one variable. A guess.
pub(super) const MAX_BUCKET: usize = 200;
/// After this many joins that are too large, the others are taken to be so too. A guess.
pub(super) const FAILED_JOINS: usize = 3;
/// Shifting ends once this many rounds together have gained next to nothing. A guess.
pub(super) const ROUNDS_COMPARED: usize = 8;
/// One part in so many of all that shifting has gained is next to nothing. A guess.
pub(super) const NEGLIGIBLE: i64 = 2000;
/// The search for a witness leaves a sum of the objective with more addends until the end, as it
/// would go through that again after each decision. A guess.
pub(super) const LONG_SUM: usize = 100;
/// The most dives in the search for a witness. A guess.
pub(super) const MAX_WITNESS_DIVES: usize = 30;
/// The most values that such a dive tries for one variable. A guess.
pub(super) const MAX_VALUES_TRIED: usize = 100;
/// The most arguments and items in a model that gets such a search. Its solver has a copy of a shared
/// array for each constraint, at 16 bytes for an item. A guess.
pub(super) const MAX_WITNESS_CELLS: usize = 16_000_000;
