//! The offers that a trial is chosen from: a few shapes of contract, each at many sizes.

use crate::program::Instance;
use crate::{Class, Contract, Result, Settings};
use papu_lp::vector::inner;
use papu_model::decimal::{self, exact};

/// The sizes of each shape.
const SIZES: usize = 60;
/// The greatest size pays some action this many times what the usual contract pays any.
const GREATEST: f64 = 1.5;
/// The most thresholds, and the most outcomes that are paid alone.
const MOST_PLACES: usize = 4;
/// A bonus or a share has this many digits.
const DIGITS: i32 = 3;

/// Payments of the settings' class that the rules allow. `usual` is the best single contract.
pub(super) fn all(
    instance: &Instance,
    settings: &Settings,
    usual: &[f64],
) -> Result<Vec<Vec<f64>>> {
    let (problem, class) = (instance.problem, settings.class);
    let steps = settings.round.map(|step| instance.stepped_space(step)).transpose()?;
    let space = steps.as_ref().unwrap_or(&instance.space);
    let (floors, count) = (&space.allowed.least, usual.len());
    let top_pay =
        |bonus: &[f64]| problem.probabilities().map(|row| inner(row, bonus)).fold(0.0, f64::max);
    let linear = Vec::from_iter(problem.face_values().iter().map(|reward| reward.max(0.0)));
    let own = Vec::from_iter(usual.iter().zip(floors).map(|(paid, floor)| paid - floor));
    let greatest =
        Some(GREATEST * top_pay(&own)).filter(|&pay| pay > 0.0).unwrap_or(top_pay(&linear));
    let factors = |shape: &[f64]| {
        let most = greatest / top_pay(shape);
        (1..=SIZES)
            .map(move |size| most * size as f64 / SIZES as f64)
            .filter(|factor| factor.is_normal())
    };
    let short = |amount: f64| decimal::round_at(amount, decimal::magnitude(amount) + 1 - DIGITS);
    let plus = |floor: f64, bonus: f64| decimal::nearest(&(exact(floor) + exact(bonus)));
    let case_of = |w: usize| problem.source_cases().map_or(w, |cases| cases.branches[w].case);
    let places = {
        // Behind a judge's case are several outcomes, which move together.
        let is_start = |&w: &usize| w == 0 || case_of(w) != case_of(w - 1);
        let starts = Vec::from_iter((0..count).rev().filter(is_start));
        let stride = starts.len().div_ceil(MOST_PLACES);
        starts.into_iter().step_by(stride)
    };
    let mut offers = Vec::new();
    if class == Class::Linear {
        for share in factors(&linear).map(short).filter(|&share| share <= 1.0) {
            let payment = |w: usize| plus(floors[w], decimal::product(share, linear[w]));
            offers.push((0..count).map(payment).collect());
        }
    }
    for from in places.clone().filter(|_| class != Class::Linear) {
        let base = floors[from..].iter().fold(f64::MIN, |most, floor| floor.max(most));
        for bonus in factors(&Vec::from_iter((0..count).map(|w| f64::from(w >= from)))).map(short) {
            let payment = |w: usize| if w < from { floors[w] } else { plus(base, bonus) };
            offers.push(space.nearest_allowed((0..count).map(payment).collect()));
        }
    }
    // Moving those into the rules may have made them no thresholds.
    offers
        .retain(|payments: &Vec<f64>| class != Class::Threshold || is_threshold(payments, floors));
    let alone = places
        .map(|place| Vec::from_iter((0..count).map(|w| f64::from(case_of(w) == case_of(place)))));
    for shape in [own, linear].into_iter().chain(alone).filter(|_| class == Class::Deterministic) {
        for factor in factors(&shape) {
            let payment = |w: usize| plus(floors[w], short(factor * shape[w]));
            offers.push(space.nearest_allowed((0..count).map(payment).collect()));
        }
    }
    let mut kept = Vec::new();
    for offer in offers.into_iter().chain([usual.to_vec()]) {
        let is_allowed = Contract::deterministic(offer.clone()).check(problem).is_ok();
        kept.extend((is_allowed && !kept.contains(&offer)).then_some(offer));
    }
    Ok(kept)
}

/// Whether the payments are the floors up to some place, and one amount from there on.
fn is_threshold(payments: &[f64], floors: &[f64]) -> bool {
    let from = payments.iter().zip(floors).take_while(|(paid, floor)| paid == floor).count();
    payments[from..].windows(2).all(|pair| pair[0] == pair[1])
}
