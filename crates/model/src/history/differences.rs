//! A difference-bound matrix on the costs, in whole numbers, so that nothing is rounded.
//!
//! It has a bound on `c[a] − c[b]` for each pair of choices, as tight as all the bounds together
//! imply. Declining costs 0, so its entries are the ranges of the costs. Only an action that was
//! chosen has bounds against the others, so only those rows are kept. The structure is from Dill,
//! "Timing assumptions and verification of finite-state concurrent systems", 1989.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Add;
use std::sync::Arc;

use dashu_int::{IBig, UBig};

/// A tighter bound is the lesser.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound {
    pub amount: IBig,
    /// Whether the difference may equal the amount.
    pub is_closed: bool,
}

impl Bound {
    const ZERO: Self = Self::closed(IBig::ZERO);

    pub const fn closed(amount: IBig) -> Self {
        Self { amount, is_closed: true }
    }
}

impl Add for &Bound {
    type Output = Bound;

    fn add(self, other: Self) -> Bound {
        Bound { amount: &self.amount + &other.amount, is_closed: self.is_closed && other.is_closed }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Differences {
    /// The greatest cost of each action that has no row.
    highs: Arc<[Bound]>,
    /// The rows of declining and of the actions that were chosen.
    rows: BTreeMap<usize, Vec<Bound>>,
}

impl Differences {
    /// Each cost from its low to its high end.
    pub fn of_ranges(ranges: Vec<(IBig, IBig)>) -> Self {
        let (mut lows, highs): (Vec<_>, Vec<_>) = ranges
            .into_iter()
            .map(|(low, high)| (Bound::closed(-low), Bound::closed(high)))
            .unzip();
        lows.push(Bound::ZERO);
        Self { rows: [(highs.len(), lows)].into(), highs: highs.into() }
    }

    pub fn decline(&self) -> usize {
        self.highs.len()
    }

    /// The same with every amount multiplied.
    pub fn times(&self, factor: &UBig) -> Self {
        let times = |one: &Bound| Bound { amount: &one.amount * factor, ..*one };
        let rows = self.rows.iter().map(|(&a, row)| (a, row.iter().map(times).collect()));
        Self { highs: self.highs.iter().map(times).collect(), rows: rows.collect() }
    }

    /// The bound on `c[a] − c[b]`.
    pub fn most(&self, a: usize, b: usize) -> Cow<'_, Bound> {
        match self.rows.get(&a) {
            Some(row) => Cow::Borrowed(&row[b]),
            None if a == b => Cow::Owned(Bound::ZERO),
            None => Cow::Owned(&self.highs[a] + &self.rows[&self.decline()][b]),
        }
    }

    /// Whether `c[a] − c[b]` can be within its limit for each `b` that has one.
    pub fn allows(&self, a: usize, limits: &[(usize, Bound)]) -> bool {
        limits.iter().all(|(b, limit)| limit + &*self.most(*b, a) >= Bound::ZERO)
    }

    /// The part in which it is. [`allows`](Self::allows) must hold.
    pub fn narrowed(&self, a: usize, limits: &[(usize, Bound)]) -> Self {
        let decline = self.decline();
        let mut own = Vec::from_iter((0..=decline).map(|b| self.most(a, b).into_owned()));
        for (b, limit) in limits {
            tighten(&mut own[*b], limit.clone());
            tighten(&mut own[decline], limit + &*self.most(*b, decline));
        }
        for (&b, row) in self.rows.iter().filter(|row| *row.0 != a) {
            let to_b = own[b].clone();
            own.iter_mut().zip(row).for_each(|(most, rest)| tighten(most, &to_b + rest));
        }
        let mut narrowed = self.clone();
        for row in narrowed.rows.values_mut() {
            let to_a = row[a].clone();
            row.iter_mut().zip(&own).for_each(|(most, rest)| tighten(most, &to_a + rest));
        }
        narrowed.rows.insert(a, own);
        narrowed
    }

    pub fn contains(&self, other: &Self) -> bool {
        let holds = |a: usize, row: &[Bound]| (0..row.len()).all(|b| *other.most(a, b) <= row[b]);
        self.rows.iter().all(|(&a, row)| holds(a, row))
    }

    /// The least such set that holds both.
    pub fn joined(&self, other: &Self) -> Self {
        let most = |a: usize, b: usize| self.most(a, b).max(other.most(a, b)).into_owned();
        let row = |&a: &usize| (a, (0..=self.decline()).map(|b| most(a, b)).collect());
        let rows = self.rows.keys().chain(other.rows.keys()).map(row).collect();
        Self { highs: self.highs.clone(), rows }
    }

    /// The bounds between two actions that do not follow from the ranges and from each other.
    pub fn essential(&self) -> impl Iterator<Item = (usize, usize, &IBig)> {
        let decline = self.decline();
        let path = |a, b, c| &self.most(a, b).amount + &self.most(b, c).amount;
        // Two costs whose difference is fixed would each stand in for the other.
        let moves = move |a, b| path(a, b, a) > IBig::ZERO;
        let follows = move |a, b, most: &IBig| {
            let by =
                |&c: &usize| path(a, c, b) == *most && (c == decline || moves(a, c) && moves(b, c));
            self.rows.keys().any(by)
        };
        let rows = self.rows.range(..decline);
        let all = rows.flat_map(move |(&a, row)| (0..decline).map(move |b| (a, b, &row[b].amount)));
        all.filter(move |&(a, b, most)| a != b && !follows(a, b, most))
    }
}

fn tighten(bound: &mut Bound, other: Bound) {
    if other < *bound {
        *bound = other;
    }
}
