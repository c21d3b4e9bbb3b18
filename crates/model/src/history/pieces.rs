//! The costs of a box, a ball or a polytope that explain some answers. They are a union of convex
//! pieces, each the stated set cut by bounds on [`Differences`].
//!
//! An answer splits each piece by the choice that fits. There could be a piece for each sequence of
//! such choices, so two things keep them few. A piece only says that its choice beats those that do
//! not fit, which makes it large. And it has a *core*, in which its choice beats every other too.
//! The cores cover the set, so a piece can go once another holds its core.

use dashu_base::Gcd;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::answer::Payoffs;
use super::differences::{Bound, Differences};
use super::interior;
use super::remaining::Loose;
use crate::costs::region::{Cut, Region};
use crate::decimal::{common_denominator, nearest, over};
use crate::limits;

/// For some choices, how much more one choice may cost than each.
type Limits = Vec<(usize, Bound)>;

#[derive(Debug, Clone)]
struct Piece {
    whole: Differences,
    core: Differences,
}

#[derive(Debug, Clone)]
pub(super) struct Pieces {
    /// Every bound is a whole number over this.
    denominator: UBig,
    all: Vec<Piece>,
}

impl Pieces {
    pub fn all(stated: &Region) -> Self {
        let ends = stated.ranges.iter().flat_map(|(low, high)| [low, high]);
        let denominator = common_denominator(ends);
        let whole =
            |(low, high): &(RBig, RBig)| (over(low, &denominator), over(high, &denominator));
        let whole = Differences::of_ranges(stated.ranges.iter().map(whole).collect());
        Self { all: vec![Piece { core: whole.clone(), whole }], denominator }
    }

    /// The same over a denominator that makes the payoffs whole too. With it come the limits under
    /// which the agent makes each choice that some core allows.
    fn facing(&self, payoffs: &Payoffs) -> (Self, Vec<(usize, Limits)>) {
        let needed = common_denominator(payoffs.pays.iter().chain([&payoffs.margin]));
        let factor = &needed / (&needed).gcd(&self.denominator);
        let times = |Piece { whole, core }: &Piece| Piece {
            whole: whole.times(&factor),
            core: core.times(&factor),
        };
        let (all, denominator) =
            (Vec::from_iter(self.all.iter().map(times)), &self.denominator * &factor);
        let pays = Vec::from_iter(payoffs.pays.iter().map(|pay| over(pay, &denominator)));
        let (margin, choices) = (over(&payoffs.margin, &denominator), 0..pays.len());
        let against_all = |a: usize| {
            let amount = |b: usize| &pays[a] - &pays[b] + &margin;
            let limit = |b| (b, Bound { amount: amount(b), is_closed: payoffs.wins_tie(a, b) });
            let limits = Vec::from_iter(choices.clone().filter(|&b| b != a).map(limit));
            all.iter().any(|piece| piece.core.allows(a, &limits)).then_some((a, limits))
        };
        let possible = choices.clone().filter_map(against_all).collect();
        (Self { all, denominator }, possible)
    }

    /// Whether bounds that do not conflict leave any of the stated set.
    fn has_point(&self, stated: &Region, bounds: &Differences) -> Result<bool, Loose> {
        Ok(stated.is_box() || interior::point(&self.cut(stated, bounds))?.is_some())
    }

    /// The choices that the agent makes somewhere. One that is too close to call counts.
    pub fn choices(&self, stated: &Region, payoffs: &Payoffs) -> Vec<usize> {
        let (own, possible) = self.facing(payoffs);
        let is_made = |(a, limits): &(usize, Limits)| {
            let mut cores =
                own.all.iter().map(|one| &one.core).filter(|core| core.allows(*a, limits));
            cores.any(|core| own.has_point(stated, &core.narrowed(*a, limits)) != Ok(false))
        };
        possible.into_iter().filter(is_made).map(|choice| choice.0).collect()
    }

    /// The part in which it makes a choice that `fits`, if there is any.
    pub fn after(
        &self,
        stated: &Region,
        payoffs: &Payoffs,
        fits: &dyn Fn(usize) -> bool,
    ) -> Result<Option<Self>, Loose> {
        let (mut next, mut fitting) = self.facing(payoffs);
        if fitting.extract_if(.., |choice| !fits(choice.0)).count() == 0 {
            return Ok(Some(next));
        }
        let (before, is_other) =
            (std::mem::take(&mut next.all), |b: usize| fitting.iter().all(|choice| choice.0 != b));
        for &(a, ref limits) in &fitting {
            let others = Vec::from_iter(limits.iter().filter(|limit| is_other(limit.0)).cloned());
            for Piece { whole, core } in before.iter().filter(|one| one.core.allows(a, limits)) {
                let core = core.narrowed(a, limits);
                if next.has_point(stated, &core)? {
                    next.add(Piece { whole: whole.narrowed(a, &others), core });
                    (next.all.len() <= most_pieces(stated)).then_some(()).ok_or(Loose::TooMany)?;
                }
            }
        }
        let rows: usize = next.all.iter().map(|piece| piece.whole.essential().count()).sum();
        let size = (rows + next.all.len() * stated.constraints.len()) * stated.ranges.len();
        (size <= limits::PIECE_COEFFICIENTS).then_some(()).ok_or(Loose::TooMany)?;
        Ok((!next.all.is_empty()).then_some(next))
    }

    /// Adds a piece. Of two where one holds the other's core, that one stays, and takes the core.
    fn add(&mut self, mut new: Piece) {
        if let Some(old) = self.all.iter_mut().find(|old| old.whole.contains(&new.core)) {
            old.core = old.core.joined(&new.core);
            return;
        }
        for old in self.all.extract_if(.., |old| new.whole.contains(&old.core)) {
            new.core = new.core.joined(&old.core);
        }
        self.all.push(new);
    }

    /// The stated set within some bounds. Its center is only a guess, and may be outside it.
    fn cut(&self, stated: &Region, bounds: &Differences) -> Region {
        let (mut region, decline) = (stated.clone(), bounds.decline());
        let amount = |whole| RBig::from_parts(whole, self.denominator.clone());
        let most = |a: usize, b: usize| amount(bounds.most(a, b).amount.clone());
        for (a, range) in stated.ranges.iter().enumerate() {
            let (low, high) = (-most(decline, a), most(a, decline));
            if stated.is_box() {
                region.center[a] = nearest(&(&low + &high)) / 2.0;
                region.ranges[a] = (low, high);
                continue;
            }
            // The ranges of a ball or a polytope must hold its own center, so they stay.
            let ends = [(low > range.0, decline, a, -low), (high < range.1, a, decline, high)];
            for (_, action, other, at_most) in ends.into_iter().filter(|end| end.0) {
                region.add_cut(Cut { action, other, at_most });
            }
        }
        for (action, other, whole) in bounds.essential() {
            region.add_cut(Cut { action, other, at_most: amount(whole.clone()) });
        }
        region
    }

    /// The set that these pieces make.
    pub fn region(&self, stated: &Region) -> Region {
        let centered = |bounds: &Differences| {
            let region = self.cut(stated, bounds);
            Some(Region { center: interior::point(&region).ok()??, ..region })
        };
        // Each core is known to have a point.
        let piece = |Piece { whole, core }: &Piece| {
            let of_core =
                || Some(Region { center: centered(core)?.center, ..self.cut(stated, whole) });
            centered(whole).or_else(of_core).unwrap_or_else(|| self.cut(stated, whole))
        };
        let mut pieces = Vec::from_iter(self.all.iter().map(piece));
        pieces.sort_by_cached_key(|piece| papu_lp::vector::falling(piece.breadth()));
        let first = self.all[0].whole.clone();
        let hull = self.all.iter().fold(first, |hull, piece| hull.joined(&piece.whole));
        self.cut(stated, &hull).around(pieces)
    }
}

/// The search of a piece keeps a bound for each pair of actions.
fn most_pieces(stated: &Region) -> usize {
    limits::PIECES.min(limits::PIECE_PAIRS / stated.ranges.len().pow(2))
}
