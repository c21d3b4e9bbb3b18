//! The most that a sum of rows can be in a cell.
//!
//! Each variable in turn is replaced by a bound in the later ones: gains and utilities by appeals,
//! appeals by coordinates, and coordinates by the ends of their ranges.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::cell::{Cell, Chooser, NOTHING};
use super::row::Row;
use papu_model::certificate::step::Variable::{Appeal, Coordinate, Gain, Utility};
use papu_model::certificate::step::{Checked, Sum, ensure};

/// A function of the difference between two appeals. It is 0 below its `place`, jumps to `height`
/// there, and then falls at `rate`.
pub struct Stair {
    pub place: IBig,
    pub height: IBig,
    pub rate: IBig,
}

/// The stairs in the difference of each pair of stacked actions.
pub type Staircases = BTreeMap<(usize, usize), Vec<Stair>>;

impl Cell<'_> {
    /// Replaces the gains and the utilities of a row by terms in the appeals, and stairs.
    ///
    /// A chooser gains what its *base* action would give, plus at most one stair for each possible
    /// action that is higher. With more than two possible actions, `bases` names the base.
    pub fn without_choosers(&self, row: &mut Row, bases: &[usize]) -> Checked<Staircases> {
        let (setting, mut bases, mut staircases) = (self.setting, bases.iter(), Staircases::new());
        while let Some(entry) = row.terms.first_entry().filter(|first| *first.key() < Appeal(0)) {
            let (variable @ (Gain(r) | Utility(r)), weight) = entry.remove_entry() else { break };
            let Chooser { first, offsets, heights, .. } = setting.chooser(r, 0)?;
            let add_utility = |row: &mut Row, weight: IBig, a: usize| {
                row.constant += &weight * &offsets[a];
                row.put(weight, Appeal(first + a));
            };
            if weight.is_zero() {
                continue;
            } else if variable == Utility(r) {
                match self.settled(r) {
                    Some(a) => add_utility(row, weight, a),
                    None => ensure!(weight <= IBig::ZERO, "the action of chooser {r} is open"),
                }
                continue;
            }
            ensure!(weight >= IBig::ZERO, "nothing bounds the gain of chooser {r} from below");
            let mut possible = Vec::from_iter(self.possible(r));
            possible.sort_by(|&a, &b| heights[b].cmp(&heights[a]));
            let base = match possible[..] {
                [] => 0,
                [only] | [_, only] => only,
                [_, second, ..] => bases.next().copied().unwrap_or(second),
            };
            setting.chooser(r, base)?;
            row.constant += &weight * &heights[base];
            let mut rate = if setting.is_for_class { weight.clone() } else { IBig::ZERO };
            add_utility(row, -&rate, base);
            for a in possible.into_iter().filter(|&a| a != base && heights[a] >= heights[base]) {
                let (place, height) = (setting.lead(r, a, base).0, &heights[a] - &heights[base]);
                // The utility is at least that of any one action, so only the highest may fall.
                let stair =
                    Stair { place, height: height * &weight, rate: std::mem::take(&mut rate) };
                staircases.entry((first + a, first + base)).or_default().push(stair);
            }
        }
        Ok(staircases)
    }

    /// The most that a staircase is above the line through 0 with this slope. That is at a stair or
    /// at an end of the difference's range, since it is linear between them and only jumps up.
    fn above_line(&self, (a, b): (usize, usize), stairs: &mut [Stair], by: &IBig) -> Checked<IBig> {
        stairs.sort_by(|one, other| one.place.cmp(&other.place));
        let (low, high) = (self.limit(b, a).map(|e| -&e.0), self.limit(a, b).map(|e| e.0.clone()));
        // The function less the line is `height − rate × difference`, from one stair to the next.
        let (mut height, mut rate) = (IBig::ZERO, by.clone());
        let mut most = low.as_ref().map(|low| -(low * by));
        ensure!(low.is_some() || rate <= IBig::ZERO, "no limit on {b} above {a} is known");
        for stair in stairs.iter().filter(|one| high.as_ref().is_none_or(|end| one.place <= *end)) {
            height += &stair.height + &stair.rate * &stair.place;
            rate += &stair.rate;
            match low.as_ref().filter(|&low| stair.place <= *low) {
                Some(low) => most = Some(&height - &rate * low),
                None => most = most.max(Some(&height - &rate * &stair.place)),
            }
        }
        ensure!(high.is_some() || rate >= IBig::ZERO, "no limit on {a} above {b} is known");
        Ok(most.max(high.map(|high| height - rate * high)).unwrap_or_default())
    }

    /// Replaces the appeals of a row by coordinates.
    pub fn without_appeals(&self, row: &mut Row) {
        let space = &self.setting.space;
        let mut rates = vec![IBig::ZERO; space.rates.first().map_or(0, Vec::len)];
        for (variable, weight) in std::mem::take(&mut row.terms) {
            let Appeal(a) = variable else {
                row.put(weight, variable);
                continue;
            };
            row.constant += &weight * &space.origin[a];
            let own = space.rates.get(a).into_iter().flatten();
            rates.iter_mut().zip(own).for_each(|(sum, rate)| *sum += rate * &weight);
        }
        rates.into_iter().enumerate().for_each(|(j, rate)| row.put(rate, Coordinate(j)));
    }

    /// The most that a row's left side can be. For a `menu`, an appeal is the most that any item
    /// pays, which is from its least pay to its ceiling and is not linear in any coordinates.
    pub fn most(&self, mut row: Row, hints: &Sum, menu: bool) -> Checked<IBig> {
        let slopes = BTreeMap::from_iter(hints.slopes.iter().map(|(slope, pair)| (*pair, slope)));
        for ((a, b), mut stairs) in self.without_choosers(&mut row, &hints.bases)? {
            let slope = slopes.get(&(a, b)).map_or(IBig::ZERO, |&slope| slope.clone());
            row.constant += self.above_line((a, b), &mut stairs, &slope)?;
            row.put(-&slope, Appeal(b));
            row.put(slope, Appeal(a));
        }
        if !menu {
            self.without_appeals(&mut row);
        }
        for (variable, weight) in row.terms {
            let end = match variable {
                Appeal(a) if weight > IBig::ZERO => self.ceiling(a),
                Appeal(a) => Some(&self.setting.space.origin[a]),
                Coordinate(j) if weight > IBig::ZERO => self.tops[j].as_ref(),
                _ => Some(&NOTHING),
            };
            row.constant += weight * end.ok_or("the sum has no upper bound")?;
        }
        Ok(row.constant)
    }
}
