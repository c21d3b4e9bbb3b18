//! The factors of a scaled set that explain some answers. They are a union of intervals.

use dashu_ratio::RBig;

use super::answer::Payoffs;
use crate::costs::region::Region;
use crate::decimal::{self, exact};

/// Each end has its value, and whether that is left out.
#[derive(Debug, Clone)]
struct Interval {
    low: (RBig, bool),
    high: (RBig, bool),
}

impl Interval {
    fn is_empty(&self) -> bool {
        let ((low, low_is_open), (high, high_is_open)) = (&self.low, &self.high);
        low > high || (low == high && (*low_is_open || *high_is_open))
    }

    /// The part in which `slope × factor` is at most `most`, or below it if that `is_open`.
    fn cut(mut self, slope: RBig, most: RBig, is_open: bool) -> Option<Self> {
        if slope.is_zero() {
            return (most > RBig::ZERO || (most.is_zero() && !is_open)).then_some(self);
        }
        let (end, is_upper) = (most / &slope, slope > RBig::ZERO);
        let own = if is_upper { &mut self.high } else { &mut self.low };
        if end == own.0 {
            own.1 |= is_open;
        } else if (end < own.0) == is_upper {
            *own = (end, is_open);
        }
        (!self.is_empty()).then_some(self)
    }
}

/// Intervals that do not overlap.
#[derive(Debug, Clone)]
pub(super) struct Factors(Vec<Interval>);

impl Factors {
    pub fn all(stated: &Region) -> Self {
        let (low, high) = stated.ranges[0].clone();
        Self(vec![Interval { low: (low, false), high: (high, false) }])
    }

    /// The parts in which the agent makes one choice.
    fn choosing(&self, stated: &Region, payoffs: &Payoffs, a: usize) -> Vec<Interval> {
        let cost =
            |a: usize| exact(stated.base.iter().find_map(|base| base.get(a)).map_or(0.0, |c| *c));
        let within = |interval: &Interval| {
            (0..payoffs.pays.len()).try_fold(interval.clone(), |left, b| {
                let most = &payoffs.pays[a] - &payoffs.pays[b] + &payoffs.margin;
                left.cut(cost(a) - cost(b), most, !payoffs.wins_tie(a, b))
            })
        };
        self.0.iter().filter_map(within).collect()
    }

    /// The choices that the agent makes at some factor.
    pub fn choices(&self, stated: &Region, payoffs: &Payoffs) -> Vec<usize> {
        (0..payoffs.pays.len()).filter(|&a| !self.choosing(stated, payoffs, a).is_empty()).collect()
    }

    /// The factors at which it makes a choice that `fits`, if there are any.
    pub fn after(
        &self,
        stated: &Region,
        payoffs: &Payoffs,
        fits: &dyn Fn(usize) -> bool,
    ) -> Option<Self> {
        let fitting = (0..payoffs.pays.len()).filter(|&a| fits(a));
        let mut parts = Vec::from_iter(fitting.flat_map(|a| self.choosing(stated, payoffs, a)));
        parts.sort_by(|one, other| one.low.cmp(&other.low));
        let mut joined: Vec<Interval> = Vec::new();
        for part in parts {
            match joined.last_mut().filter(|last| last.high.0 >= part.low.0) {
                Some(last) if (&part.high.0, !part.high.1) > (&last.high.0, !last.high.1) => {
                    last.high = part.high;
                }
                Some(_) => {}
                None => joined.push(part),
            }
        }
        (!joined.is_empty()).then_some(Self(joined))
    }

    /// The set that has these factors.
    pub fn region(&self, stated: &Region) -> Region {
        let between = |low: &RBig, high: &RBig| {
            let own = Region { ranges: vec![(low.clone(), high.clone())], ..stated.clone() };
            let (middle, width) = (decimal::nearest(&(low + high)) / 2.0, high - low);
            let short = decimal::round_at(middle, decimal::magnitude(decimal::nearest(&width)) - 2);
            Region { center: own.point(&[short]), ..own }
        };
        let mut pieces = Vec::from_iter(self.0.iter().map(|one| between(&one.low.0, &one.high.0)));
        pieces.sort_by_key(|piece| &piece.ranges[0].0 - &piece.ranges[0].1);
        between(&self.0[0].low.0, &self.0[self.0.len() - 1].high.0).around(pieces)
    }
}
