//! Whether a contract is of the kind that was asked for.

use papu::{Class, Contract, Settings};

use crate::fault::{Checked, ensure};
use crate::model::Model;
use crate::sized::Size;
use crate::{Q, exact, float, sum};

/// Checks that a contract is in its class, on its grid and within the rules.
pub fn check(model: &Model, settings: &Settings, contract: &Contract) -> Checked {
    let (class, menu, Size { items, draws }) = (settings.class, &contract.menu, Size::of(settings));
    let fits = (1..=items.unwrap_or(usize::MAX)).contains(&menu.len())
        && menu.iter().all(|item| item.draws.len() <= draws.unwrap_or(usize::MAX));
    ensure!(fits, "the contract is outside its class", contract);
    for (index, item) in menu.iter().enumerate() {
        ensure!(!menu[..index].contains(item), "a menu item is repeated", item);
        let positive = item.draws.iter().all(|draw| draw.probability > 0.0);
        let whole = positive && sum(item.draws.iter().map(|d| exact(d.probability))) == Q::ONE;
        ensure!(whole, "the probabilities are not positive with sum 1", item);
    }
    for written in menu.iter().flat_map(|item| &item.draws).map(|draw| &draw.payments) {
        let complete =
            written.len() == model.rewards.len() && written.iter().all(|p| p.is_finite());
        ensure!(complete, "a payment is missing", written);
        ensure!(model.allows(&model.amounts(written)), "a rule is broken", written);
        if let Some(step) = settings.round {
            let whole = written.iter().all(|&p| (exact(p) / exact(step)).is_int());
            ensure!(whole, "a payment is off the grid", written, step);
        }
        let (least, paid) = (model.least_payments(), model.amounts(written));
        if class == Class::Linear {
            let top = (0..paid.len()).max_by_key(|&w| &model.rewards[w]).unwrap();
            let reward = float(&model.rewards[top]).max(f64::MIN_POSITIVE);
            let share = float(&(&paid[top] - &least[top])) / reward;
            let linear = share <= 1.0 + 1e-12 && is_share(model, written, share);
            ensure!(linear, "the contract is not linear", written);
        }
        if class == Class::Threshold {
            // In whole steps, a floor is the first step that is not below it.
            let step = settings.round.map(|step| model.amount(step));
            let floor =
                |p: &Q| step.as_ref().map_or(p.clone(), |step| Q::from((p / step).ceil()) * step);
            let first =
                (0..paid.len()).find(|&w| paid[w] != floor(&least[w])).unwrap_or(paid.len());
            let even = paid[first..].windows(2).all(|pair| pair[0] == pair[1]);
            ensure!(even, "the contract is no threshold", written);
        }
    }
    Ok(())
}

/// Whether the payments are the least ones and this share of each positive reward.
pub fn is_share(model: &Model, written: &[f64], share: f64) -> bool {
    let least = model.least_payments();
    written.iter().zip(&least).zip(&model.rewards).all(|((&paid, least), reward)| {
        let (least, bonus) = (float(least), share * float(reward).max(0.0));
        (model.share(paid) - least - bonus).abs() <= 1e-12 * (least.abs() + bonus)
    })
}
