//! Every word that depends on the objective. The other files take such words from here, and never
//! name the regret, a profit or their bounds themselves.

use super::number::exact_percent;
use super::style::Style;
use super::words::capitalized;
use crate::{Class, Objective, Progress, Sampling, Value};

/// What one objective calls things.
#[derive(Clone, Copy)]
pub struct Words {
    /// The value in a sentence, and the same after "a".
    pub noun: &'static str,
    pub a_noun: &'static str,
    /// The title of a column of values that contracts reach.
    pub column: &'static str,
    /// The value on an axis.
    pub axis: &'static str,
    /// Follows "that is".
    pub meaning: &'static str,
    /// What a reader who has not seen the model needs after the meaning.
    pub scope: &'static str,
    /// Follow "has": a better value, a worse one, and the best.
    pub better: &'static str,
    pub worse: &'static str,
    pub best: &'static str,
    /// The costs at which a contract does worst, as a label, and as the start of a sentence.
    pub worst: &'static str,
    pub where_worst: &'static str,
    /// Why a sweep of a finite set may not improve as the set shrinks.
    pub closer_scenarios: &'static str,
    pub side: &'static Side,
}

/// The words that depend only on whether less or more is better.
pub struct Side {
    /// The title of a column of the bounds that no contract passes, and what a legend says of them.
    pub limit: &'static str,
    pub limit_legend: &'static str,
    /// Which of the two bounds that is.
    pub limit_bound: &'static str,
    /// Goes before a value that is reached, and after one.
    pub at_worst: &'static str,
    pub or_better: &'static str,
    /// Goes before a value that is passed.
    pub beyond: &'static str,
    pub improve: &'static str,
    /// The axis of a distribution.
    pub chance: &'static str,
}

const LESS: Side = Side {
    limit: "floor",
    limit_legend: "floor: none of this kind has less",
    limit_bound: "lower bound",
    at_worst: "at most",
    or_better: "or less",
    beyond: "below",
    improve: "cut",
    chance: "Chance of no more than this",
};

const MORE: Side = Side {
    limit: "ceiling",
    limit_legend: "ceiling: none of this kind has more",
    limit_bound: "upper bound",
    at_worst: "at least",
    or_better: "or more",
    beyond: "above",
    improve: "raise",
    chance: "Chance of at least this",
};

const REGRET: Words = Words {
    noun: "regret",
    a_noun: "a regret",
    column: "regret",
    axis: "Worst-case regret",
    meaning: "the most you can lose, against what you would earn if you knew the agent's costs",
    scope: "That loss is an average over the outcomes, for any costs within the stated limits.",
    better: "less regret",
    worse: "more regret",
    best: "the least regret",
    worst: "most regret",
    where_worst: "Where the regret is greatest",
    closer_scenarios: "Scenarios that move closer can be harder to tell apart, so the regret may \
        rise.",
    side: &LESS,
};

const WORST_CASE: Words = Words {
    noun: "worst-case profit",
    a_noun: "a worst-case profit",
    column: "profit",
    axis: "Worst-case profit",
    meaning: "the least you earn, whatever the agent's costs are",
    scope: "That profit is an average over the outcomes, for any costs within the stated limits.",
    better: "more worst-case profit",
    worse: "less worst-case profit",
    best: "the most worst-case profit",
    worst: "least profit",
    where_worst: "Where the profit is least",
    closer_scenarios: "Scenarios that move closer can be harder to tell apart, so the profit may \
        fall.",
    side: &MORE,
};

const RATIO: Words = Words {
    noun: "worst-case share",
    a_noun: "a worst-case share",
    column: "share",
    axis: "Worst-case share",
    meaning: "the least you earn, as a share of the best possible profit: what you would earn if \
        you knew the agent's costs",
    scope: "Both profits are averages over the outcomes, for any costs within the stated limits.",
    better: "a larger worst-case share",
    worse: "a smaller worst-case share",
    best: "the largest worst-case share",
    worst: "least share",
    where_worst: "Where the share is least",
    closer_scenarios: "Scenarios that move closer can be harder to tell apart, so the share may \
        fall.",
    side: &MORE,
};

const EXPECTED: Words = Words {
    noun: "expected profit",
    a_noun: "an expected profit",
    column: "profit",
    axis: "Expected profit",
    meaning: "what you earn on average over the scenarios, by their weights",
    scope: "It is an average over the outcomes too, and a single scenario may earn less.",
    better: "more expected profit",
    worse: "less expected profit",
    best: "the most expected profit",
    worst: "least profit",
    where_worst: "Where the profit is least",
    closer_scenarios: "The cheap scenarios move to the center as the dear ones do, so the profit \
        may fall.",
    side: &MORE,
};

pub fn words(objective: Objective) -> &'static Words {
    match objective {
        Objective::Regret => &REGRET,
        Objective::WorstCase => &WORST_CASE,
        Objective::Ratio => &RATIO,
        Objective::Expected => &EXPECTED,
        _ => unreachable!(),
    }
}

/// Opens a sentence that [`proved_for_digits`] ends.
pub const EXACT_DIGITS: &str = "Payments are shown digit for digit,";
/// Goes with a table of every objective.
pub const WHICH_ARE_BETTER: &str = "Less is better for the regret, and more for the others. A \
    contract does no worse than shown.";
/// What a ratio of −∞ means.
const NO_SHARE_BECAUSE: &str = "the offer may lose money where nothing can be earned";

impl Style {
    pub fn words(&self) -> &'static Words {
        words(self.objective)
    }

    /// Such as "at most 5 USD".
    fn at_worst(&self, value: f64) -> String {
        match value.is_finite() {
            true => format!("{} {}", self.words().side.at_worst, reaching(self, value)),
            false => "no share is guaranteed".into(),
        }
    }

    /// Such as "the regret is at most 5 USD", for a `subject` of "the".
    fn is_at_worst(&self, subject: &str, value: f64) -> String {
        match value.is_finite() {
            true => format!("{subject} {} is {}", self.words().noun, self.at_worst(value)),
            false => self.at_worst(value),
        }
    }

    /// The `figure` under its name, and what it means. It is no better than `value`.
    fn headline(&self, figure: String, value: f64) -> String {
        let Words { noun, meaning, .. } = self.words();
        let loss =
            if value < 0.0 && self.objective.is_maximized() { " Below 0 is a loss." } else { "" };
        format!("{}: {figure}. That is {meaning}.{loss}", capitalized(noun))
    }
}

/// A value that a contract reaches, with its unit.
pub fn reaching(style: &Style, value: f64) -> String {
    style.with_unit(style.no_better(value))
}

pub fn proved_for_digits(style: &Style) -> String {
    let noun = style.words().noun;
    format!(
        "and the {noun} is proved for exactly those digits: rounding them can change it greatly."
    )
}

/// Warns against a comparison that the value cannot make, if it is measured against `OPT`.
pub fn across_rules(style: &Style) -> Option<String> {
    let noun = style.words().noun;
    style.objective.needs_optimum().then(|| {
        format!("The {noun} cannot compare different rules, since the best possible profit moves with them: compare what you keep.")
    })
}

pub fn which_is_better(style: &Style) -> String {
    format!("{} is better.", capitalized(style.words().better))
}

/// What the gains of larger contracts are measured in.
pub fn gain(style: &Style) -> String {
    let how = match style.objective {
        Objective::Ratio => "how much larger its worst-case share is than that of".into(),
        _ => format!("how much {} it has than", style.words().better),
    };
    format!("The gain of a menu or a lottery is {how} a single contract.")
}

/// A contract's proved bound, and what it means.
pub fn proved(style: &Style, reached: f64) -> String {
    const PERFECT: &str = "Whatever the costs are, you earn as much as if you knew them.";
    match (style.objective, reached) {
        (Objective::Regret, 0.0) => format!("Regret: 0. {PERFECT}"),
        (Objective::Ratio, 1.0) => format!("Worst-case share: 100%. {PERFECT}"),
        (_, f64::NEG_INFINITY) => {
            format!("No share of the best possible profit is guaranteed: {NO_SHARE_BECAUSE}.")
        }
        _ => style.headline(style.at_worst(reached), reached),
    }
}

/// A contract's proved bound by another objective than the one that it was chosen for.
pub fn also_reaches(style: &Style, reached: f64) -> String {
    format!("{}.", capitalized(&style.is_at_worst("the contract's", reached)))
}

/// A contract's statistical bound, and what it means.
pub fn statistical(style: &Style, figure: Sampling) -> String {
    match figure.value.is_finite() {
        true => style.headline(with_confidence(style.at_worst(figure.value), figure), figure.value),
        false => format!("{}: {NO_SHARE_BECAUSE}.", capitalized(&is_statistically(style, figure))),
    }
}

/// Follows "allowing for that,".
pub fn is_statistically(style: &Style, figure: Sampling) -> String {
    with_confidence(style.is_at_worst("the", figure.value), figure)
}

fn with_confidence(claim: String, figure: Sampling) -> String {
    let comma = if figure.value.is_finite() { "," } else { "" };
    format!("{claim}{comma} with {} confidence", exact_percent(figure.confidence))
}

/// The proved bounds, beside a figure that allows for sampling error.
pub fn at_face_value(style: &Style, reached: f64, beyond: Option<String>) -> String {
    let beyond = beyond.map(|beyond| format!(", and no {beyond}")).unwrap_or_default();
    format!("With the counts at face value, {}{beyond}.", style.is_at_worst("its", reached))
}

/// A statistical bound in a sentence or on an axis, for the value's `name`.
pub fn at_confidence(name: &str, confidence: f64) -> String {
    format!("{name} at {}", exact_percent(confidence))
}

/// Both bounds on a given contract, and what they mean.
pub fn between(style: &Style, value: Value) -> String {
    if !value.lower.is_finite() {
        return proved(style, value.lower);
    }
    let (reached, limit) = (style.reached(value), style.limit(value));
    let (lower, upper) =
        if style.objective.is_maximized() { (reached, limit) } else { (limit, reached) };
    style.headline(format!("from {lower} to {}", style.with_unit(upper)), value.lower)
}

/// What a value is.
pub fn definition(objective: Objective) -> String {
    let Words { noun, meaning, .. } = words(objective);
    format!("{} is {meaning}.", capitalized(noun))
}

/// What a table of bounds shows.
pub fn definitions(style: &Style) -> String {
    let Words { better, side: Side { limit, .. }, .. } = style.words();
    format!("{} No contract of a class has {better} than its {limit}.", definition(style.objective))
}

/// Explains a ratio of −∞, if there is one among the values of a table.
pub fn no_share(mut values: impl Iterator<Item = f64>) -> Option<String> {
    let none = super::measure::NO_SHARE;
    let meaning = format!("A share of \"{none}\" means that {NO_SHARE_BECAUSE}.");
    values.any(|value| value == f64::NEG_INFINITY).then_some(meaning)
}

/// What the paper's theorem promises.
pub fn guarantee(style: &Style, allowed: f64) -> String {
    let allowed = style.amount(style.digits.up(allowed));
    format!("Guarantee: the paper's theorem allows this contract a regret of {allowed}.")
}

/// Follows "no": the claim that a contract is the best among its `rivals`.
pub fn none_better(style: &Style, rivals: &str) -> String {
    format!("{rivals} has {}", style.words().better)
}

/// Follows "no": the claim of the bound on a class. A regret of 0 or a whole share claims nothing.
pub fn none_beyond(style: &Style, rivals: &str, value: Value) -> Option<String> {
    let (Words { a_noun, side, .. }, limit) = (style.words(), style.limit(value));
    match (style.objective, &*limit) {
        (Objective::Regret, "0") | (Objective::Ratio, "100%") => None,
        _ if value.upper == f64::NEG_INFINITY => Some(format!("{rivals} guarantees a share")),
        _ => Some(format!(
            "{rivals} has {a_noun} {} {}",
            side.beyond,
            style.with_unit(limit.clone())
        )),
    }
}

/// A distance between bounds, with its share of the value. A share of a share would only confuse.
pub fn with_share(style: &Style, distance: String, share: &str) -> String {
    match style.objective {
        Objective::Ratio => distance,
        _ => format!("{distance} ({share} of the {})", style.words().column),
    }
}

/// How badly a contract can do, rounded as a table rounds it. If the bounds are too far apart to
/// count as one figure, it is what the contract is known to do at some costs.
pub fn could_do_as_badly(style: &Style, contract: &str, value: Value, agree: bool) -> String {
    let reached = reaching(style, value.reached(style.objective));
    match style.objective {
        _ if !agree || !value.lower.is_finite() => could_do(style, contract, value),
        Objective::Regret => format!("{contract} could lose up to {reached}."),
        _ => earns_only(style, contract, reached),
    }
}

/// What a contract is known to do at some costs, or on average.
pub fn could_do(style: &Style, contract: &str, value: Value) -> String {
    let limit = style.with_unit(style.limit(value));
    match style.objective {
        Objective::Regret => format!("{contract} could lose {limit}."),
        Objective::Expected => earns_only(style, contract, format!("at most {limit}")),
        _ if !value.upper.is_finite() => {
            format!("{contract} could lose money where nothing can be earned.")
        }
        _ => earns_only(style, contract, limit),
    }
}

fn earns_only(style: &Style, contract: &str, figure: String) -> String {
    match style.objective {
        Objective::Expected => format!("{contract} would earn {figure} on average."),
        Objective::Ratio => {
            format!("{contract} could earn as little as {figure} of the best possible.")
        }
        _ => format!("{contract} could earn as little as {figure}."),
    }
}

/// The outcome of a comparison.
pub fn simplest_best(style: &Style, class: Class, value: Value, at: Option<Sampling>) -> String {
    let bound = style.at_worst(style.figure(value, at));
    let bound = at.into_iter().fold(bound, with_confidence);
    format!("The simplest class with {} found is {class}: {bound}.", style.words().best)
}

/// What a sweep measures.
pub fn best_in(style: &Style, class: Option<Class>) -> String {
    let within = class.map(|class| format!(" in the {class} class"));
    capitalized(style.words().best) + &within.unwrap_or_default()
}

/// The last point of a sweep.
pub fn with_all_uncertainty(style: &Style, reached: f64) -> String {
    let (a_noun, bound) = (style.words().a_noun, style.at_worst(reached));
    match reached.is_finite() {
        true => format!("At 100%, the best contract has {a_noun} of {bound}."),
        false => format!("At 100%, {bound}."),
    }
}

/// Follows "would": the least that is gained by going from the bounds `before` to those `after`, if
/// any gain is proved.
pub fn improvement(style: &Style, before: Value, after: Value) -> Option<String> {
    let (objective, Words { noun, a_noun, side, .. }) = (style.objective, style.words());
    let (from, to) = (before.limit(objective), after.reached(objective));
    (objective.value_at(from) > objective.value_at(to)).then(|| {
        let left = format!("{} {}", reaching(style, to), side.or_better);
        if !from.is_finite() {
            return format!("give {a_noun} of {left}");
        }
        let gained = style.least_distance(from, to);
        format!("{} the {noun} by at least {gained}, to {left}", side.improve)
    })
}

/// Names the `scenario` in which a contract does worst.
pub fn worst_scenario(style: &Style, scenario: &str) -> String {
    match style.objective {
        Objective::Expected => format!("You earn the least in scenario {scenario}."),
        Objective::Regret => format!("The regret is greatest in scenario {scenario}."),
        _ => format!("The {} is least in scenario {scenario}.", style.words().column),
    }
}

/// The bounds of a search that is under way. No regret is below 0, though an early bound may be.
pub fn standing(now: &Progress) -> Value {
    let lower = if now.objective.is_maximized() { now.lower } else { now.lower.max(0.0) };
    Value::new(lower, now.upper)
}

/// Those bounds in words.
pub fn so_far(style: &Style, Value { lower, upper, .. }: Value) -> String {
    let (objective, noun) = (style.objective, style.words().noun);
    let gap = (upper - lower).max(0.0);
    let [lower, upper, gap] = match objective.is_maximized() {
        true => [style.no_better(lower), style.no_worse(upper), style.no_worse(gap)],
        false => [style.no_worse(lower), style.no_better(upper), style.no_better(gap)],
    };
    format!("{noun} {lower} to {upper}, gap {gap}")
}
