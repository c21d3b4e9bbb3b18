//! Every word that depends on what is minimized, which is the worst-case regret. The other files
//! take such words from here, and never name the regret or its floor themselves.

use super::number::exact_percent;
use super::style::Style;
use crate::{Class, Regret, Sampling};

/// The title of a column of losses, or of upper bounds on them.
pub const LOSS: &str = "regret";
/// The title of a column of lower bounds.
pub const BOUND: &str = "floor";

const MEANING: &str =
    "the most you can lose, against what you would earn if you knew the agent's costs";

/// What a reader who has not seen the model needs after [`at_most`].
pub const SCOPE: &str =
    "That loss is an average over the outcomes, for any costs within the stated limits.";
pub const WHICH_IS_BETTER: &str = "Less regret is better.";
pub const EXACT_DIGITS: &str = "Payments are shown digit for digit, and the regret is proved for \
    exactly those digits: rounding them can change it greatly.";
pub const CLOSER_SCENARIOS: &str =
    "Scenarios that move closer can be harder to tell apart, so the regret may rise.";

pub const BOUND_LEGEND: &str = "floor: none of this kind has less";
pub const COMPARISON_AXIS: &str = "Worst-case regret";
pub const COMPARISON_CHART: &str = "The regret of each kind of contract";
pub const SIZES_CHART: &str = "The regret with each number of items or draws";
pub const GAIN: &str =
    "The gain of a menu or a lottery is how much less regret it has than a single contract.";
pub const SWEEP_AXIS: &str = "Regret";
pub const SWEEP_LEGEND: &str = "regret of the best contract found";
pub const SWEEP_CHART: &str = "The least regret against the uncertainty about the costs";

pub const DISTRIBUTION_CHART: &str = "How the regret varies with the true chances";
pub const PROSPECTS_CHART: &str = "The regret with more trials, and with better known costs";

/// The loss at one cost vector.
pub fn loss(best_possible: f64, utility: f64) -> f64 {
    best_possible - utility
}

/// A contract's proved bound, and what it means.
pub fn at_most(style: &Style, upper: f64) -> String {
    if upper == 0.0 {
        return "Regret: 0. Whatever the costs are, you earn as much as if you knew them.".into();
    }
    format!("Regret: at most {}. That is {MEANING}.", style.amount(style.digits.up(upper)))
}

/// A contract's statistical bound, and what it means.
pub fn at_most_with_confidence(style: &Style, figure: Sampling) -> String {
    format!("Regret: {}. That is {MEANING}.", with_confidence(style, figure))
}

/// Follows "allowing for that,".
pub fn is_at_most_with_confidence(style: &Style, figure: Sampling) -> String {
    format!("the regret is {}", with_confidence(style, figure))
}

fn with_confidence(style: &Style, figure: Sampling) -> String {
    let (value, confidence) = (style.digits.up(figure.value), exact_percent(figure.confidence));
    format!("at most {}, with {confidence} confidence", style.amount(value))
}

/// The proved bounds, beside a figure that allows for sampling error.
pub fn at_face_value(style: &Style, upper: f64, beyond: Option<String>) -> String {
    let (upper, beyond) =
        (style.amount(style.digits.up(upper)), beyond.map(|b| format!(", and no {b}")));
    format!(
        "With the counts at face value, its regret is at most {upper}{}.",
        beyond.unwrap_or_default()
    )
}

/// The title of a column of statistical bounds, or of an axis.
pub fn at_confidence(confidence: f64) -> String {
    format!("regret at {}", exact_percent(confidence))
}

/// Both bounds on a given contract, and what they mean.
pub fn between(style: &Style, bounds: Regret) -> String {
    let (lower, upper) = (style.digits.down(bounds.lower), style.digits.up(bounds.upper));
    format!("Regret: from {lower} to {}. That is {MEANING}.", style.amount(upper))
}

/// What a table of bounds shows.
pub fn definitions() -> String {
    format!("Regret is {MEANING}. No contract of a class has less regret than its floor.")
}

/// What the paper's theorem promises.
pub fn guarantee(style: &Style, allowed: f64) -> String {
    let allowed = style.amount(style.digits.up(allowed));
    format!("Guarantee: the paper's theorem allows this contract a regret of {allowed}.")
}

/// Follows "no": the claim that a contract is the best among its `rivals`.
pub fn none_better(rivals: &str) -> String {
    format!("{rivals} has less regret")
}

/// Follows "no": the claim of a lower bound as it is shown. A bound of 0 claims nothing.
pub fn none_beyond(rivals: &str, lower: &str) -> Option<String> {
    (lower != "0").then(|| format!("{rivals} has a regret below {lower}"))
}

/// A distance between bounds, with its share of the loss.
pub fn with_share(distance: &str, share: &str) -> String {
    format!("{distance} ({share} of the regret)")
}

/// The loss of a contract, rounded as a table rounds it. If the bounds are too far apart to count
/// as one figure, it is the loss that the contract is known to reach.
pub fn could_lose_up_to(style: &Style, contract: &str, bounds: Regret, agree: bool) -> String {
    match agree {
        true => {
            format!("{contract} could lose up to {}.", style.amount(style.digits.up(bounds.upper)))
        }
        false => could_lose(style, contract, bounds.lower),
    }
}

/// The loss that a contract is known to reach at some costs.
pub fn could_lose(style: &Style, contract: &str, lower: f64) -> String {
    format!("{contract} could lose {}.", style.amount(style.digits.down(lower)))
}

/// The outcome of a comparison.
pub fn simplest_best(style: &Style, class: Class, upper: f64, figure: Option<Sampling>) -> String {
    let proved = || format!("at most {}", style.amount(style.digits.up(upper)));
    let bound = figure.map_or_else(proved, |figure| with_confidence(style, figure));
    format!("The simplest class with the least regret found is {class}: {bound}.")
}

/// What a sweep measures.
pub fn best_in(class: Option<Class>) -> String {
    let within = class.map(|class| format!(" in the {class} class"));
    format!("The least regret{}", within.unwrap_or_default())
}

/// The last point of a sweep.
pub fn with_all_uncertainty(style: &Style, upper: f64) -> String {
    format!(
        "At 100%, the best contract has a regret of at most {}.",
        style.amount(style.digits.up(upper))
    )
}

/// Follows "would": the least that is gained by going from the bounds `before` to those `after`, if
/// any gain is proved.
pub fn improvement(style: &Style, before: Regret, after: Regret) -> Option<String> {
    (before.lower > after.upper).then(|| {
        let saved = style.amount(style.digits.difference_down(before.lower, after.upper));
        let left = style.amount(style.digits.up(after.upper));
        format!("cut the regret by at least {saved}, to {left} or less")
    })
}

/// The bounds of a search that is under way.
pub fn so_far(style: &Style, lower: f64, upper: f64) -> String {
    let (digits, lower) = (style.digits, lower.max(0.0));
    let gap = digits.up((upper - lower).max(0.0));
    format!("regret {} to {}, gap {gap}", digits.down(lower), digits.up(upper))
}
