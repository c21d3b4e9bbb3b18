//! What the items of a menu can pay, as lemmas on the most that any item pays each action.

use std::collections::{BTreeMap, BTreeSet};

use crate::approximate::{RealRow, RealSetting, RealSpace};
use crate::lemma::Lemma;
use crate::numbers::{ALL_DIGITS, whole};
use crate::program::{Inequality, Linear, Most, Program};
use crate::search::Side;
use crate::writer::{Attempt, Stuck, Writer};
use papu_lp::Range;
use papu_model::certificate::step::{Name, Variable};
use papu_model::tolerance::{PROOF_TIE, SEARCH_TIE};
use papu_verify::{Case, Offers};

/// The weights above 0 in a lemma are lowered by one of these shares, the first that can be proved.
/// Otherwise their rounding could let its sum grow without end with the payments.
const DISCOUNTS: [f64; 3] = [1e-12, 1e-10, 1e-7];

pub struct Items<'s> {
    pub approx: &'s RealSetting,
    /// The space whose coordinates are the pays, for a search that has a program on those.
    pub menu: Option<&'s RealSpace>,
}

impl<'s> Items<'s> {
    /// Writes a lemma that no item pays each action of a group its ceiling and no other action more
    /// than its own, if every item falls short of that by more than `least`. Returns its row.
    pub fn cut(
        &self,
        writer: &mut Writer,
        offers: &mut Offers,
        group: &[usize],
        (ceilings, least): (&[f64], f64),
    ) -> Attempt<Option<RealRow>> {
        let (space, mut program) =
            (&self.approx.space, Program::new(&self.approx.space, None, writer.clock));
        // It maximizes `s ≤ 0`, where `pay ≥ ceiling + s` in the group and `pay ≤ ceiling`
        // everywhere.
        let column = program.add_column(Range::at_most(0.0));
        let spare = Linear::default().with_column(1.0, column);
        // The name of a row is only a tag here, for its action and its sign.
        let row = |a: usize, sign: f64, name: Name| {
            let mut left = Linear::constant(-sign * ceilings[a]);
            left.add_appeal(space, sign, a);
            Inequality::named(name, left.with_column(-sign.max(0.0), column))
        };
        group.iter().for_each(|&a| program.add(&row(a, 1.0, Name::Need(a))));
        let capped = (0..ceilings.len()).filter(|&b| ceilings[b].is_finite());
        program.offer(capped.clone().map(|b| row(b, -1.0, Name::Beats(b))));
        if !matches!(program.maximize(&spare), Most::Is(most) if most < -least) {
            return Ok(None);
        }
        let duals = program.duals().rows;
        for discount in DISCOUNTS {
            let mut weights = BTreeMap::new();
            // The program misses a tiny probability, so later tries give every pay that has a
            // ceiling a small weight below 0, which bounds the payments behind it.
            for b in capped.clone().filter(|_| discount > DISCOUNTS[0]) {
                weights.insert(b, -discount / ceilings[b].abs().max(1.0));
            }
            for (name, dual, _) in &duals {
                match *name {
                    Name::Need(a) => *weights.entry(a).or_insert(0.0) += dual * (1.0 - discount),
                    Name::Beats(b) => *weights.entry(b).or_insert(0.0) -= dual,
                    _ => {}
                }
            }
            let term = |(a, weight)| (whole(weight, ALL_DIGITS, ALL_DIGITS), Variable::Appeal(a));
            let claim = (group[0], weights.into_iter().map(term).collect(), None);
            match Lemma::prove(writer.part(), (offers, self.approx), claim, &mut Vec::new()) {
                Ok(lemma) => {
                    let name = lemma.state(writer, offers)?;
                    return Ok(offers.row(&name).ok().map(|row| space.row(name, &row)));
                }
                Err(Stuck::Tight) => {}
                Err(long) => return Err(long),
            }
        }
        Ok(None)
    }
}

impl<'a> Side<Offers<'a>> for Items<'_> {
    fn open_item(&self, offers: &Offers<'a>, at: Option<&[f64]>) -> Option<usize> {
        let setting = offers.cell.setting;
        (offers.assumption.family.items < setting.space.origin.len()).then_some(())?;
        let best = |k: usize| at.map(|at| self.approx.respond(&offers.cell, k, at).best);
        let taken = |k: usize| {
            Some(setting.choosers[k].first + offers.cell.settled(k).or_else(|| best(k))?)
        };
        let mut taken = (0..setting.choosers.len()).filter_map(taken);
        taken.find(|&a| a != setting.decline(a) && !offers.leaders.contains_key(&a))
    }

    fn cuts(
        &self,
        writer: &mut Writer,
        offers: &mut Offers<'a>,
        at: &[f64],
    ) -> Attempt<Vec<Inequality>> {
        let approx = self.approx;
        // The pays of an agent who does not count have no ceilings, and get no lemmas.
        let counted =
            |(a, &pay): (usize, &f64)| offers.cell.ceiling(a).map_or(f64::INFINITY, |_| pay);
        let ceilings = &Vec::from_iter(at.iter().enumerate().map(counted));
        let taken = |k: usize| approx.choosers[k].first + approx.respond(&offers.cell, k, at).best;
        let mut wanted = BTreeSet::from_iter((0..approx.choosers.len()).map(taken));
        wanted.extend(offers.leaders.keys());
        let (origin, mut groups) = (&approx.space.origin, BTreeMap::<usize, Vec<usize>>::new());
        for a in wanted {
            if (origin[a] + PROOF_TIE..f64::MAX).contains(&ceilings[a]) {
                groups.entry(offers.leader(a)).or_default().push(a);
            }
        }
        let point = Vec::from_iter(at.iter().zip(origin).map(|(pay, least)| pay - least));
        let mut cuts = Vec::new();
        for group in groups.values() {
            let row = self.cut(writer, offers, group, (ceilings, SEARCH_TIE))?;
            let cut = row.zip(self.menu).map(|(row, menu)| Inequality::of(menu, &row));
            cuts.extend(cut.filter(|cut| cut.left.at(&point) < -2.0 * PROOF_TIE));
        }
        Ok(cuts)
    }
}
