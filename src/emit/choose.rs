//! Chooses a relation's form. The thresholds come from the solving times in `docs/performance.md`.

use num_bigint::BigUint;

use super::symbols::{Pieces, is_wide};
use crate::base::error::counted;
use crate::front::call_group::CallGroup;
use crate::front::submodel::Layout;
use crate::mdd::Mdd;
use crate::minizinc::solver::Natives;
use crate::options::{Emit, Options};
use crate::report::brief;
use crate::source::Source;
use crate::source::item::ItemKind;

/// The most numbers in a table, in an automaton's matrix, or in a diagram's labels when they are listed.
const MAX_CELLS: u64 = 50_000_000;
/// A native table of up to this many cells is the best form however well the diagram compresses it.
const SMALL_TABLE: u64 = 1000;
/// Beyond that, a table is chosen while it has no more than this many cells for each arc of the diagram.
const TABLE_CELLS_PER_ARC: u64 = 8;
/// An automaton is chosen if its matrix has no more cells than this, or no more than this many for each arc.
const SMALL_MATRIX: u64 = 50_000;
const MATRIX_CELLS_PER_ARC: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// A product of the columns' values, which needs no global.
    Trivial,
    Table,
    /// With whether it asks for Chuffed's MDD propagator.
    Regular(bool),
    Mdd(Encoding),
}

/// How a diagram reaches the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    Native,
    Standard,
    Elements,
    Tables,
    Flow,
}

impl Form {
    /// Its name in the report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Trivial => "trivial",
            Self::Table => "table",
            Self::Regular(_) => "regular",
            Self::Mdd(_) => "mdd",
        }
    }
}

/// Why no form was chosen.
pub(crate) enum Refusal {
    /// The form that was asked for cannot be written.
    Impossible(String),
    /// `auto` expects the body to do better.
    Unwise(String),
}

/// The sizes that a relation would have in each form.
struct Sizes {
    tuples: BigUint,
    cells: BigUint,
    /// The edges, each once for every value or symbol of its label.
    arcs: u64,
    /// An upper bound on the cells of the automaton's matrix.
    matrix: u64,
}

impl Sizes {
    fn of(mdd: &Mdd) -> Self {
        let (mut arcs, mut symbols) = (0, 0);
        for level in mdd.levels() {
            let (pieces, is_wide) = (Pieces::of(level), is_wide(level));
            arcs += level
                .branches()
                .iter()
                .map(|branch| {
                    if is_wide {
                        pieces.within(branch).len() as u64
                    } else {
                        branch.size()
                    }
                })
                .sum::<u64>();
            symbols = symbols.max(pieces.len() as u64);
        }
        let tuples = mdd.count();
        Self {
            cells: &tuples * mdd.arity(),
            tuples,
            arcs,
            matrix: symbols * (mdd.nodes() as u64 + 1),
        }
    }
}

pub(crate) struct Chooser<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
    pub natives: &'a Natives,
}

impl Chooser<'_> {
    /// The form, and why.
    pub fn choose(
        &self,
        group: &CallGroup,
        layout: &Layout,
        mdd: &Mdd,
    ) -> Result<(Form, String), Refusal> {
        let is_product = mdd.widths().iter().all(|&width| width == 1);
        let is_full = is_product
            && mdd
                .supports()
                .iter()
                .zip(&layout.columns)
                .all(|(values, column)| *values == column.universe);
        let trivial = [
            (mdd.is_empty(), "no tuple holds"),
            (is_full, "every tuple holds"),
            (mdd.arity() == 1, "one column is a domain"),
            (
                is_product && self.options.emit == Emit::Auto,
                "the columns are independent",
            ),
        ];
        if let Some((_, why)) = trivial.into_iter().find(|case| case.0) {
            return Ok((Form::Trivial, why.into()));
        }
        let sizes = Sizes::of(mdd);
        let asked = |form| {
            self.check(form, &sizes)
                .map(|()| (form, "asked for".to_owned()))
                .map_err(Refusal::Impossible)
        };
        match self.options.emit {
            Emit::Table => asked(Form::Table),
            Emit::Regular => asked(self.automaton()),
            Emit::Mdd => asked(self.diagram().0)
                .map(|(form, why)| (form, format!("{why}; {}", self.diagram().1))),
            Emit::Auto => self.best(group, layout, &sizes).map_err(Refusal::Unwise),
        }
    }

    fn diagram(&self) -> (Form, &'static str) {
        match (
            self.options.standard_mdd,
            self.natives.mdd.is_some() && !self.defines("mdd"),
            self.natives.is_mip,
        ) {
            (true, ..) => (Form::Mdd(Encoding::Standard), "the standard global"),
            (_, true, _) => (Form::Mdd(Encoding::Native), "the solver's own propagator"),
            (.., true) => (Form::Mdd(Encoding::Flow), "a flow, for a MIP solver"),
            _ => (Form::Mdd(Encoding::Elements), "mddc's decomposition"),
        }
    }

    /// The output declares the `mdd` annotation itself, which it cannot if the model may have that name already.
    fn automaton(&self) -> Form {
        let may_clash =
            || {
                self.source.items.iter().any(
                    |item| matches!(&item.kind, ItemKind::Include(name) if name == "chuffed.mzn"),
                ) || self
                    .source
                    .files
                    .iter()
                    .any(|file| file.names(0..file.tokens.len()).any(|name| name == "mdd"))
            };
        Form::Regular(self.natives.regular.as_deref() == Some("chuffed_regular") && !may_clash())
    }

    /// Whether the model has a function of its own that the library's would clash with.
    fn defines(&self, global: &str) -> bool {
        self.source
            .named(global)
            .iter()
            .any(|&item| self.source.function(item).is_some())
    }

    fn check(&self, form: Form, sizes: &Sizes) -> Result<(), String> {
        let too_large = |what: String, instead: &str| {
            Err(format!(
                "{what}, and at most {MAX_CELLS} can be written; {instead}"
            ))
        };
        match form {
            Form::Table if sizes.cells > MAX_CELLS.into() => too_large(
                format!(
                    "its table would have {} rows and {} cells",
                    sizes.tuples,
                    brief(&sizes.cells)
                ),
                "use --emit=mdd or --emit=regular instead",
            ),
            Form::Regular(_) if sizes.matrix > MAX_CELLS => too_large(
                format!(
                    "its automaton would have up to {} transitions",
                    sizes.matrix
                ),
                "use --emit=mdd instead",
            ),
            Form::Mdd(_) if sizes.arcs > MAX_CELLS => too_large(
                format!("its diagram would have {} arcs", sizes.arcs),
                "table a smaller predicate",
            ),
            Form::Table | Form::Regular(_) | Form::Mdd(Encoding::Standard)
                if self.defines(form.name()) =>
            {
                Err(format!(
                    "the model defines its own `{}`; rename that, or use another --emit",
                    form.name()
                ))
            }
            _ => Ok(()),
        }
    }

    fn best(
        &self,
        group: &CallGroup,
        layout: &Layout,
        sizes: &Sizes,
    ) -> Result<(Form, String), String> {
        let ((diagram, how), arcs) = (self.diagram(), counted(sizes.arcs, "arc"));
        self.check(diagram, sizes)?;
        if diagram == Form::Mdd(Encoding::Flow) {
            let linearised = layout.body.linearised;
            let comparison = format!("{arcs} against about {linearised} terms to linearise");
            return match sizes.arcs <= linearised {
                true => Ok((diagram, format!("{how}: {comparison}"))),
                false => Err(format!(
                    "a MIP solver is expected to be faster with the body than with a flow of \
                     {comparison}; --emit=mdd tables it anyway"
                )),
            };
        }
        let can =
            |form, native: &Option<String>| native.is_some() && self.check(form, sizes).is_ok();
        let is_small = sizes.cells <= SMALL_TABLE.max(TABLE_CELLS_PER_ARC * sizes.arcs).into();
        let cells = counted(brief(&sizes.cells), "cell");
        let against = if self.natives.table.is_some() {
            format!("{arcs} against a table of {cells}")
        } else {
            "no native table".into()
        };
        Ok(
            if can(Form::Table, &self.natives.table) && is_small && !group.has_reified_call {
                (Form::Table, format!("native table of {cells}"))
            } else if diagram != Form::Mdd(Encoding::Native)
                && can(self.automaton(), &self.natives.regular)
                && sizes.matrix <= SMALL_MATRIX.max(MATRIX_CELLS_PER_ARC * sizes.arcs)
            {
                (self.automaton(), format!("native regular; {against}"))
            } else {
                (diagram, format!("{how}; {against}"))
            },
        )
    }
}
