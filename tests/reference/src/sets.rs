//! What lies in a cost set.

use chacha20::ChaCha8Rng;
use papu::CostSet;
use rand::{RngExt, SeedableRng};

use crate::{exact, float};

/// How far outside a slanted or curved face a vector of doubles may lie, relative to its size.
const ROUNDING: f64 = 1e-12;

fn norm(values: impl Iterator<Item = f64>, p: f64) -> f64 {
    let sizes: Vec<f64> = values.map(f64::abs).collect();
    let most = sizes.iter().copied().fold(0.0, f64::max);
    if p.is_infinite() || most == 0.0 {
        return most;
    }
    most * sizes.iter().map(|size| (size / most).powf(p)).sum::<f64>().powf(1.0 / p)
}

fn within(costs: &[f64], low: &[f64], high: &[f64]) -> bool {
    costs.len() == low.len() && (0..low.len()).all(|a| low[a] <= costs[a] && costs[a] <= high[a])
}

pub fn contains(set: &CostSet, costs: &[f64]) -> bool {
    admits(set, costs, ROUNDING)
}

fn admits(set: &CostSet, costs: &[f64], rounding: f64) -> bool {
    match set {
        CostSet::Finite(set) => set.scenarios.iter().any(|scenario| scenario == costs),
        CostSet::Box(set) => within(costs, &set.low, &set.high),
        CostSet::Scaled(set) => {
            let factor = costs.iter().sum::<f64>() / set.base.iter().sum::<f64>();
            let factor = if factor.is_nan() { set.low } else { factor.clamp(set.low, set.high) };
            costs.iter().zip(&set.base).all(|(c, base)| (c - factor * base).abs() <= rounding * c)
        }
        CostSet::Ball(set) => {
            let offsets = costs.iter().enumerate().map(|(a, &cost)| {
                let moved = ((cost - set.center[a]).abs() - rounding * cost).max(0.0);
                if moved == 0.0 { 0.0 } else { moved / set.weights.as_ref().map_or(1.0, |w| w[a]) }
            });
            let floor = set.low.clone().unwrap_or(vec![0.0; costs.len()]);
            within(costs, &floor, &vec![f64::MAX; costs.len()])
                && norm(offsets, set.p) <= set.radius * (1.0 + rounding)
        }
        CostSet::Polytope(set) => {
            within(costs, &set.low, &set.high)
                && set.constraints.iter().all(|cut| {
                    let terms = cut.coefficients.iter().zip(costs).map(|(k, c)| k * c);
                    terms.map(|term| term - rounding * term.abs()).sum::<f64>() <= cut.at_most
                })
        }
        _ => panic!("an unknown kind of set"),
    }
}

/// Every scenario of a finite set, or up to `count` vectors of another, many of them on its faces.
pub fn sample(set: &CostSet, count: usize) -> Vec<Vec<f64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut between = |low: f64, high: f64| match rng.random_range(0..4) {
        0 => low,
        1 => high,
        _ => rng.random_range(low..=high),
    };
    let mut corner = |low: &[f64], high: &[f64]| -> Vec<f64> {
        low.iter().zip(high).map(|(&low, &high)| between(low, high)).collect()
    };
    let draw = |_| match set {
        CostSet::Box(set) => Some(corner(&set.low, &set.high)),
        CostSet::Scaled(set) => {
            // Few digits keep the product exact, and so on the line.
            let factor: f64 = format!("{:.4e}", corner(&[set.low], &[set.high])[0]).parse().ok()?;
            let factor = exact(factor.clamp(set.low, set.high));
            let products = set.base.iter().map(|&base| exact(base) * &factor);
            products.map(|cost| Some(float(&cost)).filter(|&c| exact(c) == cost)).collect()
        }
        CostSet::Ball(ball) => {
            let n = ball.center.len();
            let sides = corner(&vec![-1.0; n], &vec![1.0; n]);
            let offsets = corner(&vec![0.0; n], &vec![1.0; n]);
            let depth = corner(&[0.0], &[2.0])[0].min(1.0 - 1e-9);
            let direction: Vec<f64> = sides.iter().zip(offsets).map(|(s, o)| s * o).collect();
            let length = depth * ball.radius / norm(direction.iter().copied(), ball.p).max(1e-9);
            let cost = |a: usize| {
                let step = length * direction[a] * ball.weights.as_ref().map_or(1.0, |w| w[a]);
                (ball.center[a] + step).max(ball.low.as_ref().map_or(0.0, |low| low[a]))
            };
            Some((0..n).map(cost).collect()).filter(|costs: &Vec<f64>| admits(set, costs, 0.0))
        }
        CostSet::Polytope(cut) => {
            Some(corner(&cut.low, &cut.high)).filter(|costs| admits(set, costs, -ROUNDING))
        }
        _ => panic!("an unknown kind of set"),
    };
    match set {
        CostSet::Finite(set) => set.scenarios.clone(),
        _ => (0..20 * count).filter_map(draw).take(count).collect(),
    }
}
