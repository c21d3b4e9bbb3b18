//! From a large menu of lotteries to a small one that resembles it, as a place to start from.

use super::mix::{Mix, Part};
use crate::solve::task::Task;
use papu_lp::vector::{argmax, falling, rising};

/// Which draws of a lottery are kept.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    Likeliest,
    /// Those at evenly spaced quantiles of generosity. It suits a lottery of many like draws.
    Quantiles,
}

impl Keep {
    pub const ALL: [Self; 2] = [Self::Likeliest, Self::Quantiles];

    /// Up to `count` of the draws. Each of the others gives its chance to the nearest of them.
    pub fn draws(self, mut parts: Vec<Part>, count: usize) -> Vec<Part> {
        parts.retain(|part| part.0 > 0.0);
        let generosity = |part: &Part| part.1.iter().sum::<f64>();
        parts.sort_by_cached_key(|one| rising(generosity(one)));
        let (mut kept, mut below) = (Vec::new(), 0.0);
        for (place, part) in parts.iter().enumerate().filter(|_| matches!(self, Self::Quantiles)) {
            let passed = |share: f64| (share * count as f64 + 0.5).floor();
            kept.extend((passed(below + part.0) > passed(below)).then_some(place));
            below += part.0;
        }
        let mut rest = Vec::from_iter((0..parts.len()).filter(|place| !kept.contains(place)));
        rest.sort_by_cached_key(|&one| falling(parts[one].0));
        kept.extend(rest);
        let mut few = Vec::from_iter(kept.iter().take(count).map(|&at| (0.0, parts[at].1.clone())));
        for (chance, point) in &parts {
            let distance =
                |to: &Part| to.1.iter().zip(point).map(|(x, y)| (x - y).abs()).sum::<f64>();
            let nearest = argmax(few.iter().map(|to| -distance(to))).unwrap_or(0);
            few[nearest].0 += chance;
        }
        few
    }

    /// The items that the most scenarios pick, each with a few of its draws.
    pub fn mix(self, task: &Task, mix: &Mix, items: usize, draws: usize) -> Mix {
        let mut order = Vec::from_iter(0..mix.0.len());
        if mix.0.len() > items {
            let mut picked = vec![0; mix.0.len()];
            mix.responses(task).picks.into_iter().for_each(|(item, _)| picked[item] += 1);
            order.sort_by_key(|&item| std::cmp::Reverse(picked[item]));
        }
        Mix(order.into_iter().take(items).map(|i| self.draws(mix.0[i].clone(), draws)).collect())
    }
}
