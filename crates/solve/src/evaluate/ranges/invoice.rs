//! The chance that the payments for a number of tasks add up to less than their cost.
//!
//! It is a sum over the counts of each payment while those are few. Otherwise it comes from the
//! characteristic function of the total, by the Fourier series of a square wave: Davies, "Numerical
//! inversion of a characteristic function", Biometrika 60, 1973.

use std::f64::consts::PI;
use std::iter::successors;

use papu_model::decimal;
use papu_model::tolerance::{BREAK_EVEN, NEGLIGIBLE_CHANCE};

/// The most counts that the sum may go through.
const MOST_COUNTS: usize = 2_000_000;
/// The terms of the series. It then resolves about a thousandth of a standard deviation.
const TERMS: usize = 1 << 15;
/// The series covers all totals but those with this chance on each side.
const TAIL: f64 = 1e-6;
/// The total is blurred by a normal error, which damps the last term by `exp(−this²/2)`.
const DAMPING: f64 = 5.0;
/// A total that just breaks even is this many of that error's deviations from counting as a loss.
const CLEARANCE: f64 = 3.0;
/// Payments with more places than this are on no useful lattice.
const MOST_PLACES: i32 = 9;

/// Amounts are in the user's units.
pub(super) struct Invoice {
    /// The different payments from the least, each with its chance.
    payments: Vec<(f64, f64)>,
    /// A mean payment below this is a loss.
    cost: f64,
    tasks: u64,
}

impl Invoice {
    /// There are no `chances` where the agent declines.
    pub fn new(payments: &[f64], chances: &[f64], cost: f64, tasks: u64, unit: f64) -> Self {
        let pairs = payments.iter().copied().zip(chances.iter().copied());
        let mut payments = Vec::from_iter(pairs.filter(|pair| pair.1 > 0.0));
        payments.sort_by(|one, other| one.0.total_cmp(&other.0));
        let total: f64 = payments.iter().map(|pair| pair.1).sum();
        let joined =
            |same: &[(f64, f64)]| (same[0].0, same.iter().map(|pair| pair.1).sum::<f64>() / total);
        let payments = payments.chunk_by(|one, next| one.0 == next.0).map(joined).collect();
        Self { payments, cost: cost - BREAK_EVEN * unit, tasks }
    }

    fn mean(&self) -> f64 {
        self.payments.iter().map(|(payment, chance)| payment * chance).sum()
    }

    /// The variance of the total, and the farthest that one payment is from the mean.
    fn spread(&self) -> (f64, f64) {
        let mean = self.mean();
        let variance: f64 =
            self.payments.iter().map(|(p, chance)| chance * (p - mean).powi(2)).sum();
        let farthest = self.payments.iter().fold(0.0, |most, pair| (pair.0 - mean).abs().max(most));
        (variance * self.tasks as f64, farthest)
    }

    /// A quick upper bound on the chance, by Bernstein's inequality.
    pub fn bound(&self) -> f64 {
        let ((variance, farthest), gain) =
            (self.spread(), (self.mean() - self.cost) * self.tasks as f64);
        match self.payments.first() {
            Some(&(least, _)) if least < self.cost && gain > 0.0 => {
                (-gain * gain / (2.0 * (variance + farthest * gain / 3.0))).exp()
            }
            Some(&(least, _)) if least < self.cost => 1.0,
            _ => 0.0,
        }
    }

    pub fn chance(&self) -> f64 {
        let (bound, mut left) = (self.bound(), MOST_COUNTS);
        if bound < NEGLIGIBLE_CHANCE {
            return 0.0;
        }
        let gains =
            Vec::from_iter(self.payments.iter().map(|&(p, chance)| (p - self.cost, chance)));
        let summed = below_zero(&gains, self.tasks, 0.0, &mut left);
        summed.unwrap_or_else(|| self.by_series()).clamp(0.0, bound)
    }

    /// The step that all the differences between payments are multiples of, or 0.
    fn lattice(&self) -> f64 {
        let places = self.payments.iter().map(|pair| decimal::places(pair.0)).max().unwrap_or(0);
        let steps = |payment: f64| decimal::steps(payment, -places);
        let divisor = |mut one: f64, mut other: f64| {
            while other > 0.0 {
                (one, other) = (other, one % other);
            }
            one
        };
        let differences = self.payments.windows(2).map(|two| steps(two[1].0) - steps(two[0].0));
        if places > MOST_PLACES {
            0.0
        } else {
            decimal::shifted(differences.fold(0.0, divisor), -places)
        }
    }

    fn by_series(&self) -> f64 {
        let (tasks, mean, (variance, farthest)) = (self.tasks as f64, self.mean(), self.spread());
        // By Bernstein's inequality, the total is all but surely within `reach` of its mean.
        let (logarithm, mut gain) = (-TAIL.ln(), tasks * (mean - self.cost));
        let skew = farthest * logarithm / 3.0;
        let reach = skew + (skew * skew + 2.0 * variance * logarithm).sqrt();
        if gain.abs() > reach {
            return f64::from(gain < 0.0);
        }
        let (step, half_period) = (self.lattice(), gain.abs() + reach);
        let blur = DAMPING * half_period / (2.0 * PI * TERMS as f64);
        // The line between a loss and none is moved away from the totals that can occur.
        gain += match step > 4.0 * CLEARANCE * blur {
            true => {
                let above_least = tasks * (self.cost - self.payments[0].0);
                above_least - ((above_least / step).ceil() - 0.5) * step
            }
            false => CLEARANCE * blur,
        };
        let term = |k: f64| {
            let frequency = k * PI / half_period;
            // The real part of one task's characteristic function is 1 less `fall`.
            let (mut fall, mut imaginary) = (0.0, 0.0);
            for (payment, chance) in &self.payments {
                let (sine, cosine) = (0.5 * frequency * (payment - mean)).sin_cos();
                fall += 2.0 * chance * sine * sine;
                imaginary += 2.0 * chance * sine * cosine;
            }
            let size = (fall * (fall - 2.0) + imaginary * imaginary).max(-1.0).ln_1p();
            let phase = tasks * imaginary.atan2(1.0 - fall) + frequency * gain;
            (0.5 * (tasks * size - (blur * frequency).powi(2))).exp() * phase.sin() / k
        };
        0.5 - 2.0 / PI * (0..TERMS).map(|j| term(2.0 * j as f64 + 1.0)).sum::<f64>()
    }
}

/// The chance that `total` and the gains of so many more tasks come to less than 0, unless that
/// takes more counts than are `left`. The gains rise, and each comes with its weight.
fn below_zero(gains: &[(f64, f64)], tasks: u64, total: f64, left: &mut usize) -> Option<f64> {
    let with_all = |place: usize| total + tasks as f64 * gains[place].0;
    if with_all(0) >= 0.0 || with_all(gains.len() - 1) < 0.0 {
        return Some(f64::from(with_all(0) < 0.0));
    }
    let share = gains[0].1 / gains.iter().map(|pair| pair.1).sum::<f64>();
    let counts = binomial(tasks, share, *left)?;
    *left -= counts.len();
    let given = |(count, chance): (u64, f64)| {
        Some(
            chance
                * below_zero(&gains[1..], tasks - count, total + count as f64 * gains[0].0, left)?,
        )
    };
    counts.into_iter().map(given).sum()
}

/// The counts of an event with this chance in so many trials, each with its own chance, from the
/// least. All but impossible ones are left out. There are none if they would be over `most`.
pub(crate) fn binomial(trials: u64, chance: f64, most: usize) -> Option<Vec<(u64, f64)>> {
    let mode = (((trials + 1) as f64 * chance) as u64).min(trials);
    let odds = chance / (1.0 - chance);
    unimodal(trials, mode, most, |count| odds * (trials - count) as f64 / (count + 1) as f64)
}

/// The same for any counts from 0 to `last` whose chances peak at `mode`. `rise` gives the chance
/// of the next count over that of a count.
pub(crate) fn unimodal(
    last: u64,
    mode: u64,
    most: usize,
    rise: impl Fn(u64) -> f64,
) -> Option<Vec<(u64, f64)>> {
    let down =
        successors(Some((mode, 1.0)), |&(k, size)| (k > 0).then(|| (k - 1, size / rise(k - 1))));
    let up =
        successors(Some((mode, 1.0)), |&(k, size)| (k < last).then(|| (k + 1, size * rise(k))));
    let counts = |pair: &(u64, f64)| pair.1 > NEGLIGIBLE_CHANCE;
    let mut all = Vec::from_iter(down.take_while(counts).take(most));
    all.reverse();
    all.extend(up.skip(1).take_while(counts).take(most));
    let total: f64 = all.iter().map(|pair| pair.1).sum();
    all.iter_mut().for_each(|pair| pair.1 /= total);
    (all.len() < most).then_some(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The distribution of the total, by adding one task at a time. Payments are whole numbers.
    fn convolved(payments: &[f64], chances: &[f64], tasks: usize) -> Vec<f64> {
        let most = payments.iter().fold(0.0, |most, p| p.max(most)) as usize;
        (0..tasks).fold(vec![1.0], |before, _| {
            let mut after = vec![0.0; before.len() + most];
            for (total, old) in before.iter().enumerate() {
                payments
                    .iter()
                    .zip(chances)
                    .for_each(|(&p, f)| after[total + p as usize] += old * f);
            }
            after
        })
    }

    #[test]
    fn both_methods_agree_with_convolution() {
        let cases: [(&[f64], &[f64], usize); 4] = [
            (&[0.0, 3.0, 7.0], &[0.2, 0.5, 0.3], 40),
            (&[0.0, 1.0, 2.0, 3.0, 5.0, 8.0], &[0.1, 0.2, 0.3, 0.2, 0.1, 0.1], 200),
            (&[0.0, 97.0, 211.0, 503.0, 1009.0], &[0.3, 0.3, 0.2, 0.15, 0.05], 60),
            (&[0.0, 1.0, 2.0, 900.0], &[0.5, 0.3, 0.199, 0.001], 50),
        ];
        for (payments, chances, tasks) in cases {
            let totals = convolved(payments, chances, tasks);
            let mean: f64 = payments.iter().zip(chances).map(|(p, f)| p * f).sum();
            for share in [0.3, 0.8, 0.95, 1.0, 1.1] {
                // The cost is a total that can occur, or just above one.
                for total in [0.0, 0.01].map(|more| (share * mean * tasks as f64).round() + more) {
                    let invoice =
                        Invoice::new(payments, chances, total / tasks as f64, tasks as u64, 1.0);
                    let truth: f64 = totals[..total.ceil() as usize].iter().sum();
                    assert!((invoice.chance() - truth).abs() < 1e-3, "{payments:?} {total}");
                    assert!(invoice.bound() >= truth - 1e-12, "{payments:?} {total}");
                    if tasks > 50 {
                        assert!((invoice.by_series() - truth).abs() < 1e-3, "{payments:?} {total}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_vast_invoice_is_normal() {
        let (payments, chances, tasks) = ([0.0, 0.123_456_789_012, 1.0], [0.25, 0.5, 0.25], 1e12);
        let deviation = |invoice: &Invoice| invoice.spread().0.sqrt() / tasks;
        let even = Invoice::new(&payments, &chances, 0.0, tasks as u64, 0.0);
        let invoice = Invoice { cost: even.mean() - deviation(&even), ..even };
        assert!((invoice.chance() - 0.158_655).abs() < 1e-3, "{}", invoice.chance());
    }
}
