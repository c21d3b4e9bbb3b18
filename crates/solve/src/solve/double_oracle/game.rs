//! A zero-sum matrix game that gains and loses strategies, solved roughly and from where it was.
//!
//! The method is predictive regret matching+ with alternation and linear averaging: Farina, Kroer
//! and Sandholm, "Faster game solving via predictive Blackwell approachability", AAAI 2021. Its
//! mixes are spread over more strategies than a simplex vertex, and so fare better against new
//! ones.
//!
//! Nothing here is checked, so no bound may rest on it.

use crate::run::map_each;
use papu_lp::vector::dispatch;

/// With more entries than this in a product, it is split between two threads.
const WORTH_THREADS: usize = 200_000;
/// A strategy with less than this share of the mean weight is left out of a mix. A lottery with
/// fewer draws is far quicker to bound.
const LEAST_SHARE: f32 = 0.4;
/// Idle strategies stay until they are this share of all.
const IDLE_SHARE: f32 = 0.05;

/// One player. Each maximizes its own payoff.
pub(super) struct Player<T> {
    strategies: Vec<Strategy<T>>,
}

struct Strategy<T> {
    label: T,
    /// What it gives the opponent against each of the opponent's strategies.
    payoffs: Vec<f32>,
    regret: f32,
    /// Its chance at the last step, and on average over the last solve.
    chance: f32,
    weight: f32,
    /// For how many solves it has had no weight.
    idle: usize,
}

impl<T> Default for Player<T> {
    fn default() -> Self {
        Self { strategies: Vec::new() }
    }
}

impl<T> Player<T> {
    /// Adds a strategy that gets these payoffs against the opponent's.
    pub fn add<U>(&mut self, label: T, payoffs: Vec<f32>, opponent: &mut Player<U>) {
        opponent
            .strategies
            .iter_mut()
            .zip(&payoffs)
            .for_each(|(other, &own)| other.payoffs.push(own));
        let payoffs = payoffs.into_iter().map(|own| -own).collect();
        let chance = f32::from(self.strategies.is_empty());
        self.strategies.push(Strategy {
            label,
            payoffs,
            regret: 0.0,
            chance,
            weight: chance,
            idle: 0,
        });
    }

    /// Takes out the strategies that have had no weight for more than so many solves.
    pub fn drop_idle<U>(&mut self, most: usize, opponent: &mut Player<U>) -> Vec<T> {
        let kept =
            Vec::from_iter((0..self.strategies.len()).filter(|&i| self.strategies[i].idle <= most));
        // Closing up the opponent's payoffs takes a pass over the whole matrix.
        if kept.len() as f32 > (1.0 - IDLE_SHARE) * self.strategies.len() as f32 {
            return Vec::new();
        }
        for Strategy { payoffs, .. } in &mut opponent.strategies {
            kept.iter().enumerate().for_each(|(new, &old)| payoffs[new] = payoffs[old]);
            payoffs.truncate(kept.len());
        }
        self.strategies.extract_if(.., |one| one.idle > most).map(|one| one.label).collect()
    }

    pub fn labels(&self) -> impl Iterator<Item = &T> {
        self.strategies.iter().map(|one| &one.label)
    }

    /// The strategies of the last solve's mix, with their weights.
    pub fn mix(&self) -> impl Iterator<Item = (&T, f64)> {
        self.strategies
            .iter()
            .filter(|one| one.weight > 0.0)
            .map(|one| (&one.label, f64::from(one.weight)))
    }

    /// Writes what each of the opponent's strategies gets against the present chances.
    fn write_payoffs(&self, sums: &mut Vec<f32>) {
        sums.clear();
        sums.resize(self.strategies[0].payoffs.len(), 0.0);
        let used = self.strategies.iter().filter(|one| one.chance > 0.0);
        let used = &Vec::from_iter(used.map(|one| (one.chance, &one.payoffs[..])));
        let is_large = used.len() * sums.len() > WORTH_THREADS;
        let length = sums.len().div_ceil(if is_large { 2 } else { 1 });
        let add = |(part, sums): (usize, &mut [f32])| {
            dispatch(
                #[inline(always)]
                || add_rows(used, part * length, sums),
            )
        };
        map_each(sums.chunks_mut(length).enumerate().collect(), is_large, add);
    }

    /// One step, given each strategy's payoff. The new chances count `emphasis` toward the average.
    fn respond(&mut self, payoffs: &[f32], emphasis: f32) {
        let pairs = self.strategies.iter().zip(payoffs);
        let mean =
            pairs.map(|(one, &payoff)| f64::from(one.chance) * f64::from(payoff)).sum::<f64>();
        let mean =
            (mean / self.strategies.iter().map(|one| f64::from(one.chance)).sum::<f64>()) as f32;
        let mut total = 0.0;
        for (one, payoff) in self.strategies.iter_mut().zip(payoffs) {
            one.regret = (one.regret + (payoff - mean)).max(0.0);
            total += (one.regret + (payoff - mean)).max(0.0);
        }
        for (one, payoff) in self.strategies.iter_mut().zip(payoffs) {
            if total > 0.0 {
                one.chance = (one.regret + (payoff - mean)).max(0.0) / total;
            }
            one.weight += emphasis * one.chance;
        }
    }

    fn finish_average(&mut self) {
        let mean = self.strategies.iter().map(|one| one.weight).sum::<f32>()
            / self.strategies.len() as f32;
        let least = LEAST_SHARE * mean;
        let kept = self.strategies.iter().map(|one| one.weight).filter(|&weight| weight >= least);
        let total: f32 = kept.sum();
        for one in &mut self.strategies {
            one.idle = if one.weight >= least || one.chance > 0.0 { 0 } else { one.idle + 1 };
            one.weight = if one.weight >= least { one.weight / total } else { 0.0 };
        }
    }
}

/// Adds weighted rows to `sums`, from their entry `first` on.
#[inline(always)]
fn add_rows(rows: &[(f32, &[f32])], first: usize, sums: &mut [f32]) {
    let ((fours, rest), count) = (rows.as_chunks::<4>(), sums.len());
    for [a, b, c, d] in fours {
        let (w, x, y, z) = (
            &a.1[first..][..count],
            &b.1[first..][..count],
            &c.1[first..][..count],
            &d.1[first..][..count],
        );
        for i in 0..count {
            sums[i] += (a.0 * w[i] + b.0 * x[i]) + (c.0 * y[i] + d.0 * z[i]);
        }
    }
    for (weight, row) in rest {
        sums.iter_mut().zip(&row[first..]).for_each(|(sum, entry)| *sum += weight * entry);
    }
}

/// Takes so many steps, and leaves each player's average in its weights.
pub(super) fn solve<T, U>(first: &mut Player<T>, second: &mut Player<U>, steps: usize) {
    let mut payoffs = Vec::new();
    first.strategies.iter_mut().for_each(|one| one.weight = 0.0);
    second.strategies.iter_mut().for_each(|one| one.weight = 0.0);
    for step in 1..=steps {
        second.write_payoffs(&mut payoffs);
        first.respond(&payoffs, step as f32);
        first.write_payoffs(&mut payoffs);
        second.respond(&payoffs, step as f32);
    }
    first.finish_average();
    second.finish_average();
}
