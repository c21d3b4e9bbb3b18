//! The kinds of awkward number that break solvers.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::draft::{Draft, times};
use crate::{exact, float};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quirk {
    HugeUnits,
    TinyUnits,
    /// Amounts with 17 digits, as binary arithmetic leaves them.
    NoisyAmounts,
    /// Probabilities with 17 digits, whose sum is a little off.
    NoisyProbabilities,
    /// An outcome that every action gives with the same negligible chance.
    Speck,
    /// A rare outcome that only one action gives, so that a fortune paid for it is a cheap reward.
    RareTellingOutcome,
    ImpossibleOutcome,
    /// An action that is always out of reach.
    ProhibitiveCost,
    /// An action that is out of reach in one scenario.
    SometimesProhibitive,
    Duplicates,
    /// Two scenarios that differ in the seventh digit.
    NearDuplicates,
    /// An action that costs more than the mixture of two others that it equals.
    Unbuyable,
    /// One reward that dwarfs the other amounts.
    Jackpot,
    ZeroRewards,
    OnlyHarm,
    NothingWorthBuying,
    FreeActions,
    ZeroCap,
}

impl Quirk {
    pub const ALL: [Self; 18] = [
        Self::HugeUnits,
        Self::TinyUnits,
        Self::NoisyAmounts,
        Self::NoisyProbabilities,
        Self::Speck,
        Self::RareTellingOutcome,
        Self::ImpossibleOutcome,
        Self::ProhibitiveCost,
        Self::SometimesProhibitive,
        Self::Duplicates,
        Self::NearDuplicates,
        Self::Unbuyable,
        Self::Jackpot,
        Self::ZeroRewards,
        Self::OnlyHarm,
        Self::NothingWorthBuying,
        Self::FreeActions,
        Self::ZeroCap,
    ];

    pub fn apply(self, mut draft: Draft, rng: &mut impl RngExt) -> Draft {
        let (last, m) = (draft.rows.len() - 1, draft.rewards.len());
        let top = draft.rewards.iter().copied().fold(0.0, f64::max);
        let mut one_of = |values: &[f64]| *values.choose(rng).unwrap();
        match self {
            Self::HugeUnits | Self::TinyUnits => {
                let sizes =
                    if self == Self::HugeUnits { [1e7, 1e13, 1e60] } else { [1e-7, 1e-13, 1e-60] };
                let factor = one_of(&sizes);
                draft.convert(|amount| times(amount, factor));
            }
            Self::NoisyAmounts => {
                let factor = one_of(&[1.1, 1e8 / 3.0, 7e-9]);
                draft.convert(|amount| amount * factor);
            }
            Self::NoisyProbabilities => to_probabilities(&mut draft),
            Self::Speck => {
                let speck = one_of(&[1e-12, 1e-70, 1e-300]);
                // papu refuses one that no payment within its limit could use to get around a cap.
                let has_cap = draft.ends.iter().any(|ends| ends.1.is_some());
                to_decimals(&mut draft);
                draft.add_outcome(top, |_| if has_cap { speck.max(1e-70) } else { speck });
            }
            Self::RareTellingOutcome => {
                let trials = one_of(&[1e3, 1e5, 1e7]);
                draft.rows[last].iter_mut().for_each(|count| *count *= trials);
                draft.add_outcome(top, |a| f64::from(a == last));
            }
            Self::ImpossibleOutcome => draft.add_outcome(one_of(&[0.0, top, 50.0]), |_| 0.0),
            Self::ProhibitiveCost => {
                let cost = one_of(&[1e6, 1e12, 1e30]);
                draft.add_action((0..m).map(|w| f64::from(w == m - 1)).collect(), |_| cost);
            }
            Self::SometimesProhibitive => {
                draft.scenarios.last_mut().unwrap()[last] = one_of(&[1e6, 1e12, 1e30]);
            }
            Self::Duplicates => {
                draft.add_action(draft.rows[last].clone(), |costs| costs[last]);
                draft.scenarios.push(draft.scenarios[0].clone());
            }
            Self::NearDuplicates => {
                let near = draft.scenarios[0].iter().map(|&c| times(c, one_of(&[1.0, 1.0000001])));
                draft.scenarios.push(near.collect());
            }
            Self::Unbuyable => {
                let (left, right) = (&draft.rows[0], &draft.rows[last]);
                let totals: [f64; 2] = [left.iter().sum(), right.iter().sum()];
                let row = (0..m).map(|w| left[w] * totals[1] + right[w] * totals[0]).collect();
                let extra = exact(one_of(&[0.2, 2e-5]));
                let cost = |c: &[f64]| times(float(&(exact(c[0]) + exact(c[last]) + &extra)), 0.5);
                draft.add_action(row, cost);
            }
            Self::Jackpot => draft.rewards[m - 1] = one_of(&[1e3, 1e5, 1e8]),
            Self::ZeroRewards => draft.rewards.fill(0.0),
            Self::OnlyHarm => draft.rewards.iter_mut().for_each(|r| *r = -r.abs() - 1.0),
            Self::NothingWorthBuying => {
                draft.scenarios.iter_mut().flatten().for_each(|c| *c = times(*c + 2.0, 10.0));
            }
            Self::FreeActions => draft.scenarios[0].fill(0.0),
            Self::ZeroCap => draft.rules.max_payment = Some(0.0),
        }
        draft
    }
}

fn to_probabilities(draft: &mut Draft) {
    for row in &mut draft.rows {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|count| *count /= total);
    }
}

/// Whole percentages that sum to 1.
fn to_decimals(draft: &mut Draft) {
    to_probabilities(draft);
    for row in &mut draft.rows {
        let (mut reached, mut given) = (0.0, 0.0);
        for chance in row {
            reached += *chance;
            let percent = (100.0 * reached).round() - given;
            (*chance, given) = (percent / 100.0, given + percent);
        }
    }
}
