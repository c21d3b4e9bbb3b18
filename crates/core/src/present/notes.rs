//! The sentences that results carry in their `notes`, `warnings` and `reason` fields.

use super::number::{exact_percent, percent_up};
use super::objective;
use super::style::Style;
use super::topics::classes::{self, noun, sized_noun};
use super::topics::{bounds, history, judge, pilot, review, rising, risk};
use crate::{
    Assure, AuditSweep, Class, Comparison, Contract, CostSet, DealFigures, Method, Objective,
    ObjectiveComparison, Optimum, Pilot, Problem, Review, Settings, Solution, Status, Value,
};
use papu_model::diagnostic::{Diagnostic, switch};
use papu_model::say;
use papu_model::tolerance::USER_TIE;
use papu_solve::evaluate::{Cause, NearTie, Unbuyable};
use papu_solve::study::LINEARIZED;
use papu_solve::study::deal::Offered;

const NO_LOTTERIES: &str =
    "The classes with lotteries are left out: they cannot be solved for a confidence.";
pub(super) const GUESS_OF_TYPES: &str =
    "The guess takes the actions' own chances, though some scenarios have others.";
const LOTTERY_ON_AVERAGE: &str = "A lottery gains nothing for the expected profit: it earns the \
    average of its draws, so its best draw alone does as well.";

pub(crate) fn no_certificate() -> Diagnostic {
    say!("the result has no certificate; solve it again with {}", switch("certify"))
}

/// What any result rests on, if its problem has a history.
pub(crate) fn on_history(problem: &Problem) -> Vec<String> {
    history::note(problem).into_iter().collect()
}

/// A review's verdict. An earlier history decides what was expected.
pub(crate) fn on_review(problem: &Problem, found: &Review) -> Vec<String> {
    let earlier = problem.narrowing().filter(|all| all.left_out.len() < problem.history().len());
    let note = "What is expected rests on the earlier periods: that their tests were right, and the \
        costs have not changed.";
    let notes = review::notes(found).into_iter().chain(judge::audits_made(problem, &found.counts));
    notes.chain(earlier.map(|_| note.into())).collect()
}

/// What a sweep of the audit rate rests on, after any warning.
pub(crate) fn on_audits(problem: &Problem, found: &AuditSweep, settings: &Settings) -> Vec<String> {
    let is_free = problem.audit().is_some_and(|audit| audit.cost == 0.0);
    let free =
        is_free.then(|| "An audit is taken to cost nothing. Give its cost, if it has one.".into());
    no_cap(problem, found, settings).into_iter().chain(free).chain(on_history(problem)).collect()
}

/// A warning if the best contract of such a sweep, or else any, has a prize that no cap limits.
pub(super) fn no_cap(problem: &Problem, found: &AuditSweep, settings: &Settings) -> Option<String> {
    let warning = |point: usize| {
        let (at, own) = (found.problem_at(problem, point).ok()?, &found.points[point]);
        let warning = judge::no_cap(&at, &own.contract, || {
            Offered::new(&at, &own.contract).figures(settings)
        })?;
        Some(format!("Warning: at a rate of {}, {warning}", exact_percent(own.rate)))
    };
    [found.best].into_iter().chain(0..found.points.len()).find_map(warning)
}

/// Which of a pilot's figures are proved.
pub(crate) fn on_pilot(problem: &Problem, found: &Pilot) -> Vec<String> {
    [pilot::notes(found), on_history(problem)].concat()
}

/// What a solution's figures do not say by themselves.
pub(crate) fn on_solution(problem: &Problem, found: &Solution, settings: &Settings) -> Vec<String> {
    let limit = objective::words(found.objective).side.limit_bound;
    let is_idle_lottery =
        found.objective == Objective::Expected && found.family().class == Class::Randomized;
    let note = match found.status {
        _ if found.method != Method::Certified => None,
        Status::Optimal if is_idle_lottery => None,
        _ if found.sampling.is_some() => {
            (found.family().class == Class::Menu && found.contract.menu.len() == 1).then(|| {
                "No menu was found that clearly does better: this is a single \
                contract."
                    .into()
            })
        }
        Status::Optimal => simpler(problem, found),
        _ if found.family().class == Class::RandomizedMenu && problem.agent().margin > 0.0 => {
            Some(format!(
                "Under a margin, menus of lotteries are not searched: this is the best menu or \
             lottery, and the {limit} comes from easier problems."
            ))
        }
        Status::Approximate
            if found.family().is_limited() && settings.gap.or(settings.round).is_none() =>
        {
            Some(
                "Under a limit on size, the search does a fixed amount of work. With a gap \
                 given, it goes on until the time limit."
                    .into(),
            )
        }
        Status::Approximate
            if found.family().class == Class::RandomizedMenu
                && problem.costs().listed().is_none()
                && settings.gap.is_none() =>
        {
            Some(
                "The search ended because it had stalled. With a gap given, it goes on until the \
                 time limit."
                    .into(),
            )
        }
        _ => None,
    };
    let notes = note.into_iter().chain(is_idle_lottery.then(|| LOTTERY_ON_AVERAGE.into()));
    let figures = || Offered::new(problem, &found.contract).figures_unless(&found.deal, settings);
    notes
        .chain(
            judge::no_cap(problem, &found.contract, figures).map(|text| format!("Warning: {text}")),
        )
        .chain(settings.round.and_then(|step| price_of_rounding(problem, found, step)))
        .chain(found.witness.decimals_only.then(|| only_in_decimals(limit)))
        .chain(on_history(problem))
        .chain(idle_limits(settings))
        .chain(no_share(problem, found))
        .chain(nothing_is_sure(problem, found))
        .chain(on_weights(problem, found.objective))
        .chain(over_fallback(problem, found.objective))
        .chain(
            rising::reason(problem, &found.contract).filter(|_| found.method == Method::Certified),
        )
        .collect()
}

fn only_in_decimals(limit: &str) -> String {
    format!(
        "The {limit} holds for payments that can be written in decimals. At some costs, the limits \
         on payments let only an exact fraction buy the best action, so looser limits may gain much."
    )
}

/// What whole steps cost, beside the contract that was found without them.
fn price_of_rounding(problem: &Problem, found: &Solution, step: f64) -> Option<String> {
    let (objective, words) = (found.objective, objective::words(found.objective));
    let [own, unrounded] = [found.value, found.unrounded?].map(|value| value.reached(objective));
    let style = Style::summary(problem, objective, own);
    let price = if objective.is_maximized() { unrounded - own } else { own - unrounded };
    let said = match style.distance(Value::new(own.min(unrounded), own.max(unrounded))) {
        _ if own == unrounded || price <= style.negligible() => "nothing".into(),
        Some(distance) => distance,
        None => "every guarantee".into(),
    };
    let more = (found.status != Status::Optimal).then(|| {
        format!(
            " Without rounding, the {} is {}, and the {} holds for such contracts too.",
            words.noun,
            style.no_better(unrounded),
            words.side.limit_bound
        )
    });
    Some(format!("Paying in whole steps of {step} costs {said}.{}", more.unwrap_or_default()))
}

/// Says so if a ratio is one of gains over a fallback.
fn over_fallback(problem: &Problem, objective: Objective) -> Option<String> {
    (objective == Objective::Ratio && problem.fallback() != 0.0)
        .then(|| "The share is of what is earned beyond the fallback.".into())
}

/// Says so if a given contract assures less than was asked for.
pub(crate) fn not_assured(assure: Assure, found: &DealFigures) -> Option<String> {
    let asked = assure.amount(found.most_assured);
    (found.assured < asked).then(|| {
        format!(
            "this contract assures {}, which is less than {assure}{}",
            found.assured,
            if assure == Assure::Amount(asked) { "" } else { " of the most" }
        )
    })
}

/// Says so if the best that the worst case allows is 0, which any offer that loses nothing reaches.
fn nothing_is_sure(problem: &Problem, found: &Solution) -> Option<String> {
    let style = Style::terminal(problem, 0.0).by(found.objective);
    let is_guarded = matches!(found.objective, Objective::WorstCase | Objective::Ratio);
    let nothing = if found.objective.is_profit() { problem.fallback() } else { 0.0 };
    let is_zero = found.value.lower == nothing && found.value.upper <= nothing + style.negligible();
    (is_guarded && is_zero && found.sampling.is_none()).then(|| {
        format!(
            "No {} is sure to earn anything, so by this objective all that cannot lose are equally \
             good. Another objective can tell them apart.",
            sized_noun(found.family())
        )
    })
}

/// Says so if the objective has no use for the scenarios' weights, or lacks them.
fn on_weights(problem: &Problem, objective: Objective) -> Option<String> {
    let CostSet::Finite(set) = problem.narrowed().costs() else { return None };
    match (objective == Objective::Expected, set.weights.is_some()) {
        _ if set.scenarios.len() == 1 => None,
        (true, false) => {
            Some("The scenarios have no weights, so they count as equally likely.".into())
        }
        (false, true) => Some(
            "Every scenario counts here, whatever its weight: the weights are for the expected \
             profit."
                .into(),
        ),
        _ => None,
    }
}

/// Says so if a limit on size has nothing to limit in the class.
fn idle_limits(settings: &Settings) -> impl Iterator<Item = String> {
    let class = settings.class;
    let richer = |own: Class| {
        if class.has_menus() || class.is_randomized() { Class::RandomizedMenu } else { own }
    };
    let limits = [
        (settings.max_items, class.has_menus(), "items", richer(Class::Menu)),
        (settings.max_draws, class.is_randomized(), "draws", richer(Class::Randomized)),
    ];
    let idle = limits.into_iter().filter(|limit| limit.0 > Some(1) && !limit.1);
    idle.map(move |(_, _, parts, richer)| {
        format!(
            "A {} never has several {parts}, so that limit is met; a {} can use it.",
            classes::noun(class),
            classes::noun(richer)
        )
    })
}

/// Says so if the rules leave a linear contract nothing to choose.
fn no_share(problem: &Problem, found: &Solution) -> Option<String> {
    (found.class == Class::Linear).then_some(())?;
    let net = problem.net();
    let limits = net.allowed().linear_basis(&net.face_values()).limits;
    let note = "The rules allow no share above 0, so a linear contract can only pay the least.";
    limits.iter().any(|limit| limit.at_most.is_zero()).then(|| note.into())
}

/// Says so if the contract is of a simpler kind than its class, and how much a richer one may gain.
fn simpler(problem: &Problem, solution: &Solution) -> Option<String> {
    let (family, found, value) = (solution.family(), solution.contract.class(), solution.value);
    let style = &Style::terminal(problem, 0.0).by(solution.objective);
    // Beside a menu of lotteries, "a menu" and "a lottery" would be unclear.
    let kind = match found {
        Class::Menu => "plain ",
        Class::Randomized => "single ",
        _ => "",
    };
    let (richer, simpler) = (sized_noun(family), noun(found));
    let gain = match bounds::relative_gap(style, value) {
        _ if bounds::prove_best(style, value) => "gains nothing here, within the gap".into(),
        Some(share) => format!("could gain no more than {} here", percent_up(share)),
        None => "could gain no more than the gap that was asked for".into(),
    };
    (!found.contains(family.class))
        .then(|| format!("A {richer} {gain}: this is a {kind}{simpler}."))
}

/// Why a comparison lacks a row, and the limits on its classes.
pub(crate) fn on_comparison(
    problem: &Problem,
    found: &Comparison,
    settings: &Settings,
) -> Vec<String> {
    let lacks = |name: &str| found.rows.iter().all(|row| row.name != name);
    let linearized = match problem.agent().margin > 0.0 {
        true => {
            "There is no linearized contract: the paper's theorem needs an agent with no margin."
        }
        false if problem.judge().is_some() => {
            "There is no linearized contract: the paper's theorem needs outcomes that are seen."
        }
        false if problem.has_types() => {
            "There is no linearized contract: the paper's theorem needs scenarios that differ in \
             their costs alone."
        }
        false => {
            "There is no linearized contract: the paper's theorem needs rewards that are not \
             negative, and no rules."
        }
    };
    let notes = [(LINEARIZED, linearized), (Class::Randomized.name(), NO_LOTTERIES)];
    let notes = notes.into_iter().filter(|note| lacks(note.0)).map(|note| note.1.into());
    let notes = problem.has_types().then(|| GUESS_OF_TYPES.into()).into_iter().chain(notes);
    let on_average = found.objective == Objective::Expected && !lacks(Class::Randomized.name());
    let notes = notes.chain(on_average.then(|| LOTTERY_ON_AVERAGE.into()));
    let notes = notes.chain(classes::limits(settings)).chain(on_weights(problem, found.objective));
    notes.chain(on_history(problem)).collect()
}

/// Why a comparison of the objectives lacks one, and what its contracts were held to.
pub(crate) fn on_objectives(
    problem: &Problem,
    found: &ObjectiveComparison,
    settings: &Settings,
) -> Vec<String> {
    let expected = match found.rows.iter().any(|row| row.objective == Objective::Expected) {
        true => on_weights(problem, Objective::Expected),
        false => Some(
            "The expected profit is left out: it needs a list of scenarios, and these costs are in \
             ranges."
                .into(),
        ),
    };
    let steps = settings.round.map(|step| format!("Payments are in whole steps of {step}."));
    expected
        .into_iter()
        .chain(steps)
        .chain(idle_limits(settings))
        .chain(on_history(problem))
        .collect()
}

/// What the best contract for known costs leaves out. The costs are the problem's unless `given`.
pub(crate) fn on_optimum(
    problem: &Problem,
    found: &Optimum,
    unbuyable: &[Unbuyable],
    given: bool,
) -> Vec<String> {
    let own = (given && problem.has_types()).then(|| {
        "These figures use the actions' own probabilities, though some scenarios have others."
            .into()
    });
    let note = match found.utility_function {
        None => {
            "These figures are for an agent who optimizes exactly, as the benchmark of the regret \
             is. For a contract that allows for the margin, solve the problem with these costs."
        }
        Some(_) => {
            "These figures are for an agent who optimizes exactly, so they leave the margin out."
        }
    };
    let is_neutral = found.utility_function.is_none();
    let priced = found.actions.iter().filter(|_| is_neutral);
    let lacking = priced.filter(|one| one.min_pay.is_some() && one.min_variance.is_none());
    let lacking = Some(lacking.count()).filter(|&count| count > 0).map(|count| {
        format!(
            "The payments that vary least were not found for {count} of the actions: time ran out, \
             or their program could not be solved."
        )
    });
    // That reason is in terms of a risk-neutral agent's choices.
    let contract = is_neutral.then(|| Contract::deterministic(found.payments.clone()));
    let falls = contract.and_then(|contract| rising::reason(problem, &contract));
    (problem.agent().margin > 0.0)
        .then(|| note.into())
        .into_iter()
        .chain(own)
        .chain(lacking)
        .chain(risk::notes(problem, found, unbuyable))
        .chain(history::note(problem).filter(|_| !given))
        .chain(falls)
        .collect()
}

pub(crate) fn near_tie(objective: Objective, NearTie { with_exact_ties }: NearTie) -> String {
    let noun = objective::words(objective).noun;
    let exact = match objective.is_maximized() {
        true if !with_exact_ties.is_finite() => "contract guarantees no share".into(),
        true => format!("contract's {noun} is as low as {with_exact_ties}"),
        false => format!("contract's {noun} is up to {with_exact_ties}"),
    };
    format!(
        "this {noun} rests on a near tie: the agent is taken to be indifferent between choices \
         within {USER_TIE:e} times the largest expected reward. Read digit for digit, the {exact}"
    )
}

/// Why no contract buys an action.
pub(crate) fn unbuyable(problem: &Problem, fact: &Unbuyable) -> String {
    String::from(match &fact.cause {
        Cause::Rivals(rivals) => return preferred(problem, rivals),
        Cause::OutOfReach => {
            "the utility stays below 0 at any pay, so it never covers the action's cost and the \
             outside option"
        }
        Cause::TooSteep => {
            "some outcome would need more utility than any pay gives, since that stays below 0"
        }
        Cause::NotAttained => {
            "the agent comes ever nearer to taking it as a payment grows without end, but no \
             finite one is enough"
        }
        Cause::VastPayment => "it would take a payment above 1e100, which is papu's limit",
        Cause::TinyPayment => "it would take a payment that is too near to 0 to be written",
        Cause::Unsolved => risk::UNSOLVED,
    })
}

/// That the agent always prefers one of these choices.
fn preferred(problem: &Problem, rivals: &[Option<usize>]) -> String {
    let name = |rival: &Option<usize>| {
        rival.map_or("declining".into(), |a| format!("\"{}\"", problem.actions()[a].name))
    };
    let list = Vec::from_iter(rivals.iter().map(name)).join(", ");
    match (rivals.len(), problem.as_plain().allowed().is_unrestricted()) {
        (..=1, true) => {
            format!(
                "{list} gives the same outcomes at a lower cost, so the agent always prefers it"
            )
        }
        (_, true) => format!(
            "a mix of {list} gives the same outcomes at a lower cost, so the agent always \
             prefers one of them"
        ),
        (..=1, false) => {
            format!("under every contract that the rules allow, the agent prefers {list}")
        }
        (_, false) => {
            format!("under every contract that the rules allow, the agent prefers one of {list}")
        }
    }
}
