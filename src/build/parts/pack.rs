//! Puts each family of rules into the first part that has room for it, and halves a family that is
//! too large by itself.

use std::ops::Range;

use super::rules::RuleId;
use super::trial::{Base, Fit, Trials};
use super::{Part, Parts};
use crate::base::budget::Stop;

const MAX_PARTS: usize = 16;
/// After this many groups of rules have fitted nowhere, the rest are left out untried.
const MAX_MISFITS: usize = 48;
/// A family of more rules is kept together rather than beside the shared rules.
const FEW_RULES: usize = 8;
/// Rules are tried in a part if their sizes multiply to no more than this many times its room.
const LEEWAY: f64 = 2.0;

struct Bin {
    fit: Fit,
    /// Whether it starts with the rules of the base.
    has_base: bool,
}

struct Packer<'a> {
    trials: &'a Trials<'a>,
    base: &'a Base,
    bins: Vec<Bin>,
    left_out: Vec<RuleId>,
    misfits: usize,
}

pub(super) fn pack(trials: &Trials<'_>) -> Result<Parts, Stop> {
    let base = trials.base()?;
    let mut packer = Packer {
        trials,
        base: &base,
        bins: Vec::new(),
        left_out: Vec::new(),
        misfits: 0,
    };
    for family in &base.others {
        packer.place(family.clone())?;
    }
    Ok(packer.finish())
}

impl Packer<'_> {
    fn place(&mut self, rules: Range<RuleId>) -> Result<(), Stop> {
        if self.bins.len() >= MAX_PARTS || self.misfits >= MAX_MISFITS {
            self.left_out.extend(rules);
            return Ok(());
        }
        if let Some(bin) = self.own_bin(rules.clone())? {
            return self.merge_or_add(bin, rules);
        }
        self.misfits += 1;
        if rules.len() == 1 {
            self.left_out.extend(rules);
            return Ok(());
        }
        let middle = rules.start.midpoint(rules.end);
        self.place(rules.start..middle)?;
        self.place(middle..rules.end)
    }

    /// A part for just these rules, with the base if there is room.
    fn own_bin(&self, rules: Range<RuleId>) -> Result<Option<Bin>, Stop> {
        let bin = |fit: Fit, has_base: bool| Bin { fit, has_base };
        if self.base.fit().is_some() {
            let on_base = self.trials.fit(self.base.rules(), rules.clone())?;
            if on_base.is_some() || (2..=FEW_RULES).contains(&rules.len()) {
                return Ok(on_base.map(|fit| bin(fit, true)));
            }
        }
        Ok(self.trials.fit(&[], rules)?.map(|fit| bin(fit, false)))
    }

    /// `own` is the part that `rules` would have by themselves.
    fn merge_or_add(&mut self, own: Bin, rules: Range<RuleId>) -> Result<(), Stop> {
        let factor = self.factor(&own);
        let room = LEEWAY * self.trials.room.part as f64;
        for bin in self
            .bins
            .iter_mut()
            .filter(|it| it.has_base == own.has_base)
        {
            if bin.fit.nodes() as f64 * factor <= room
                && let Some(both) = self.trials.fit(&bin.fit.rules, rules.clone())?
            {
                bin.fit = both;
                return Ok(());
            }
        }
        self.bins.push(own);
        Ok(())
    }

    fn factor(&self, bin: &Bin) -> f64 {
        match bin.has_base {
            true => bin.fit.width() / self.base.width(),
            false => bin.fit.width(),
        }
    }

    fn finish(mut self) -> Parts {
        if let Some(fit) = self.base.fit()
            && !self.bins.iter().any(|bin| bin.has_base)
        {
            let alone = Bin {
                fit: fit.clone(),
                has_base: false,
            };
            self.bins.insert(0, alone);
        }
        let left_out = self.left_out.iter().copied();
        Parts {
            list: self.bins.iter().map(|bin| self.part(bin)).collect(),
            left_out: (left_out.len() > 0).then(|| self.trials.phrase(left_out)),
            notes: self.notes(),
        }
    }

    /// A sentence for each run of parts that a family is spread over, and one for the base.
    fn notes(&self) -> Vec<String> {
        let book = &self.trials.book;
        let have_one_family = |a: &Bin, b: &Bin| {
            let first = self.own_rules(a).first().map(|&rule| book.family_of(rule));
            first == self.own_rules(b).first().map(|&rule| book.family_of(rule))
        };
        let mut notes = Vec::new();
        for bins in self.bins.chunk_by(have_one_family) {
            let rules = bins.iter().flat_map(|bin| self.own_rules(bin));
            let factor = bins.iter().map(|bin| self.factor(bin)).product();
            notes.push(
                self.trials
                    .phrase(rules.copied())
                    .set_apart(factor, bins.len()),
            );
        }
        let with_base = self.bins.iter().filter(|bin| bin.has_base).count();
        if with_base > 0 {
            let shared = self.trials.phrase(self.base.rules().iter().copied());
            let stand = shared.doing("is cheap, so it stands", "are cheap, so they stand");
            notes.push(format!("{stand} in {with_base} of these too"));
        }
        notes
    }

    fn own_rules<'a>(&self, bin: &'a Bin) -> &'a [RuleId] {
        match bin.has_base {
            true => &bin.fit.rules[self.base.rules().len()..],
            false => &bin.fit.rules,
        }
    }

    fn part(&self, bin: &Bin) -> Part {
        let base = bin.has_base.then(|| self.base.rules());
        Part {
            built: bin.fit.built.clone(),
            rules: self.trials.phrase(self.own_rules(bin).iter().copied()),
            shared: base.map(|rules| self.trials.phrase(rules.iter().copied())),
            factor: self.factor(bin),
        }
    }
}
