//! The MiniZinc definitions in `encodings/output/`, and which of them a model needs.
//!
//! A writer gets the name of a definition from [`Library::name`], which records the snippet that
//! has it. So the output has every snippet that it calls, and no other.

use std::collections::BTreeSet;

/// A file of `encodings/output/`. The output has them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Snippet {
    CostElements,
    CostFlow,
    CostNative,
    CostRegular,
    CostStandard,
    Float,
    Set,
    MddElements,
    MddFlow,
    MddNative,
    MddStandard,
    AutomatonMdd,
    Automaton,
    Exact,
    Copy,
    Guard,
    Enum,
    Optional,
    Symbol,
    Member,
    Totals,
    MddTables,
    Table,
    Regular,
    Mdd,
}

macro_rules! embed {
    ($name:literal) => {
        include_str!(concat!("../../../encodings/output/", $name, ".mzn"))
    };
}

impl Snippet {
    fn text(self) -> &'static str {
        match self {
            Self::CostElements => embed!("cost_elements"),
            Self::CostFlow => embed!("cost_flow"),
            Self::CostNative => embed!("cost_native"),
            Self::CostRegular => embed!("cost_regular"),
            Self::CostStandard => embed!("cost_standard"),
            Self::Float => embed!("float"),
            Self::Set => embed!("set"),
            Self::MddElements => embed!("mdd_elements"),
            Self::MddFlow => embed!("mdd_flow"),
            Self::MddNative => embed!("mdd_native"),
            Self::MddStandard => embed!("mdd_standard"),
            Self::AutomatonMdd => embed!("automaton_mdd"),
            Self::Automaton => embed!("automaton"),
            Self::Exact => embed!("exact"),
            Self::Copy => embed!("copy"),
            Self::Guard => embed!("guard"),
            Self::Enum => embed!("enum"),
            Self::Optional => embed!("optional"),
            Self::Symbol => embed!("symbol"),
            Self::Member => embed!("member"),
            Self::Totals => embed!("totals"),
            Self::MddTables => embed!("mdd_tables"),
            Self::Table => embed!("table"),
            Self::Regular => embed!("regular"),
            Self::Mdd => embed!("mdd"),
        }
    }

    /// The snippets that cannot be left out when this one is there.
    fn needs(self) -> &'static [Self] {
        match self {
            Self::MddElements | Self::MddNative | Self::MddStandard => &[Self::Mdd],
            Self::CostElements | Self::CostRegular => &[Self::Mdd],
            Self::CostFlow | Self::MddFlow => &[Self::Mdd, Self::Guard],
            Self::MddTables => &[Self::Mdd, Self::Table],
            Self::Exact | Self::Copy => &[Self::Guard],
            _ => &[],
        }
    }
}

/// The snippets that have been used so far.
pub(super) struct Library<'a> {
    prefix: &'a str,
    used: BTreeSet<Snippet>,
}

impl<'a> Library<'a> {
    /// `prefix` is what generated names are to start with.
    pub fn new(prefix: &'a str) -> Self {
        let used = BTreeSet::new();
        Self { prefix, used }
    }

    /// What generated names start with.
    pub fn prefix(&self) -> &'a str {
        self.prefix
    }

    /// The name by which the output calls what `snippet` defines as `mddc_STEM`.
    pub fn name(&mut self, snippet: Snippet, stem: &str) -> String {
        debug_assert!(snippet.text().contains(&format!(" mddc_{stem}(")));
        self.add(snippet);
        format!("{}{stem}", self.prefix())
    }

    /// Records a snippet that is called indirectly.
    pub fn add(&mut self, snippet: Snippet) {
        if self.used.insert(snippet) {
            for &needed in snippet.needs() {
                self.add(needed);
            }
        }
    }

    pub fn into_snippets(self) -> Vec<Snippet> {
        self.used.into_iter().collect()
    }

    /// The text of all snippets that were used.
    pub fn text(&self) -> String {
        let snippets: Vec<&str> = self.used.iter().map(|snippet| snippet.text()).collect();
        let text = snippets.join("\n").replace("mddc_", self.prefix);
        format!("\n{}\n", text.trim_end())
    }
}
