//! What the commands print in place of JSON. Each function adds to a document.

use std::path::Path;

use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::exact_percent;
use crate::present::style::Style;
use crate::present::topics::behavior::Behavior;
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{
    self, assurance, audit, certificate, deal, judge, offer, prices, rising, sampling, verdict,
};
use crate::present::{objective, words};
use crate::{
    AssuredSweep, AuditSweep, Class, Comparison, ComparisonRow, Contract, DealFigures, Evaluation,
    Objective, ObjectiveComparison, Optimum, Pilot, Problem, Progress, Response, Review, Sampling,
    Settings, Solution, Sweep, Value, Verification, WorstCase,
};
use papu_model::diagnostic::{Kind, Voice, option};

/// Says so, if a study did not allow for sampling error.
fn counts_at_face_value(doc: &mut Document, problem: &Problem, settings: &Settings) {
    if problem.has_counts() && settings.confidence.is_none() {
        doc.say("This takes the counts at face value; --confidence 0.95 allows for their error.");
    }
}

/// A contract, and the value that it is proved to reach with the counts at face value.
#[derive(Clone, Copy)]
pub struct Proved<'a> {
    /// The contract.
    pub contract: &'a Contract,
    objective: Objective,
    reached: f64,
}

impl<'a> Proved<'a> {
    /// From the bounds of any result.
    pub fn new(contract: &'a Contract, objective: Objective, value: Value) -> Self {
        Self { contract, objective, reached: value.reached(objective) }
    }

    /// A solution's contract.
    pub fn of(found: &'a Solution) -> Self {
        Self::new(&found.contract, found.objective, found.value)
    }

    fn style(self, problem: &Problem) -> Style {
        Style::summary(problem, self.objective, self.reached)
    }
}

/// The contract that was found, its money, and what is proved about it. If its payments fall, it
/// comes with the best `rising` one.
pub fn solution(
    doc: &mut Document,
    problem: &Problem,
    found: &Solution,
    figures: &DealFigures,
    rising: Option<&Solution>,
) {
    let style = Proved::of(found).style(problem);
    offer::recommend(doc, &style, &Outcomes::of(problem), Some(problem), (found, Some(figures)));
    rising::cost(doc, &style, problem, style.figure(found.value, found.sampling), rising);
    reminders(doc, &style, problem);
}

/// What a contract assures.
pub fn assured(doc: &mut Document, problem: &Problem, assured: f64) {
    assurance::figure(doc, &Style::terminal(problem, 0.0), assured);
}

/// How to check a solution's certificate, if it has one.
pub fn certificate(doc: &mut Document, problem: &Problem, found: &Solution, is_saved: bool) {
    certificate::announce(doc, &Proved::of(found).style(problem), found);
    if found.certificate.is_some() && !is_saved {
        doc.say_next("For that, the result must be saved: solve again with -o result.json.");
    }
}

/// What checking a result's certificate showed.
pub fn verification(doc: &mut Document, problem: &Problem, found: &Verification) {
    let style = Style::summary(problem, found.objective, found.value.reached(found.objective));
    certificate::verdict(doc, &style, found);
    if found.verified && problem.has_counts() {
        doc.say_next("The bounds take the counts at face value.");
    }
}

/// Whether the bounds of a report's solution were verified, if that was asked for.
pub fn verified_in_report(doc: &mut Document, found: Option<&Verification>) {
    certificate::headline(doc, found);
}

/// Reminds the reader of the agent's margin and of the rules, which the bound rests on.
fn reminders(doc: &mut Document, style: &Style, problem: &Problem) {
    let rules = objective::across_rules(style).filter(|_| !problem.terms().is_empty());
    doc.say_each_next(topics::problem::margin(style, problem).into_iter().chain(rules));
}

/// The sampling error of a contract, if it was not asked for.
pub fn sampling_error(
    doc: &mut Document,
    problem: &Problem,
    proved: Proved,
    figure: Option<Sampling>,
) {
    let (style, lottery) = (proved.style(problem), proved.contract.class().is_randomized());
    match figure {
        Some(figure) => sampling::unasked(doc, &style, problem, figure, lottery),
        None => sampling::unmeasured(doc, problem),
    }
}

/// A given contract, and its bounds.
pub fn evaluation(
    doc: &mut Document,
    problem: &Problem,
    contract: &Contract,
    found: &Evaluation,
    figures: &DealFigures,
) {
    let style = Proved::new(contract, found.objective, found.value).style(problem);
    offer::show(doc, &style, &Outcomes::of(problem), contract, offer::GIVEN);
    let in_words = judge::contract(&style, problem, contract);
    doc.say_each(in_words.or_else(|| topics::terms::base_and_bonuses(&style, problem, contract)));
    deal::show(doc, &style, figures);
    assurance::show(doc, &style, &Outcomes::of(problem).names, figures);
    judge::errors(doc, &style, found.judge.as_ref());
    doc.say(verdict::evaluation(&style, found));
    doc.say_also(verdict::WHOLE_TABLE);
    verdict::notes(doc, &found.notes);
    reminders(doc, &style, problem);
    sampling::beside(doc, &style, Some(problem), found.sampling);
}

/// What the agent does with a contract. The first response is at the `worst` case, and the others
/// are in each scenario or at the center of a range.
pub fn behavior(
    doc: &mut Document,
    problem: &Problem,
    proved: Proved,
    worst: &WorstCase,
    responses: &[Response],
) {
    let (style, Proved { contract, reached, .. }) = (&proved.style(problem), proved);
    Behavior { style, problem, contract, worst, reached }.show(doc, responses);
}

/// The best contract for these costs, what it assures, and the price of each action. If its payments
/// fall, it comes with the best `rising` one.
pub fn optimum(
    doc: &mut Document,
    (problem, costs): (&Problem, &[f64]),
    found: &Optimum,
    figures: Option<&DealFigures>,
    rising: Option<&Solution>,
) {
    let (style, outcomes) =
        (Style::terminal(problem, found.utility).by(Objective::WorstCase), Outcomes::of(problem));
    prices::recommend(doc, &style, &outcomes, found);
    if let Some(figures) = figures.filter(|_| found.action.is_some()) {
        assurance::show(doc, &style, &outcomes.names, figures);
    }
    prices::show(doc, &style, found, Some((problem, costs)));
    rising::cost(doc, &style, problem, found.utility, rising);
}

/// The classes side by side.
pub fn comparison(doc: &mut Document, problem: &Problem, found: &Comparison) {
    let style = Style::summary(problem, found.objective, topics::comparison::best_value(found));
    topics::comparison::introduce(doc, &style, found);
    doc.table(topics::comparison::table(&style, found));
    topics::comparison::explain_guess(doc, &style, found);
    topics::sizes::show(doc, &style, found);
}

/// The outcome of a comparison, and the row that it names. Classes within the gap of the best count
/// as equally good.
pub fn best_class<'a>(
    doc: &mut Document,
    problem: &Problem,
    found: &'a Comparison,
    settings: &Settings,
) -> Option<&'a ComparisonRow> {
    let value = topics::comparison::best_value(found);
    let (class, row) = topics::comparison::simplest_best(found, settings.gap_at(problem, value))?;
    let style = Style::summary(problem, found.objective, value);
    let best = objective::simplest_best(&style, class, row.value, row.sampling);
    let objective = (found.objective != Objective::default()).then_some(found.objective);
    let objective = objective.map(|name| format!(" --objective {name}")).unwrap_or_default();
    let flags = flags(settings, class);
    doc.say(format!(
        "{best} `papu solve --class {class}{objective}{flags}` shows such a contract."
    ));
    Some(row)
}

/// The flags that hold a class to these settings, each after a space.
fn flags(settings: &Settings, class: Class) -> String {
    let Settings { max_items, max_draws, round, confidence, assure, .. } = *settings;
    let flags = [
        max_items.filter(|_| class.has_menus()).map(|most| format!(" --max-items {most}")),
        max_draws.filter(|_| class.is_randomized()).map(|most| format!(" --max-draws {most}")),
        round.map(|step| format!(" --round {step}")),
        confidence.map(|confidence| format!(" --confidence {confidence}")),
        assure.map(|assure| format!(" --assure {assure}")),
    ];
    flags.into_iter().flatten().collect()
}

/// Each objective's contract, judged by them all.
pub fn objectives(
    doc: &mut Document,
    problem: &Problem,
    found: &ObjectiveComparison,
    settings: &Settings,
) {
    let style = Style::terminal(problem, topics::objectives::least_amount(found));
    topics::objectives::show(doc, &style, &Outcomes::of(problem), found, None);
    counts_at_face_value(doc, problem, settings);
    let (class, flags) = (found.class, flags(settings, found.class));
    doc.say(format!("`papu solve --class {class}{flags} --objective NAME` shows one in full."));
}

/// The best of a class as the cost set grows.
pub fn sweep(doc: &mut Document, problem: &Problem, found: &Sweep, class: Class) {
    let style = Style::summary(problem, found.objective, topics::sweep::greatest(found));
    topics::sweep::show(doc, &style, found, Some(class));
    if problem.has_types() {
        doc.say_next(topics::sweep::TYPES_STAY);
    }
    doc.say_each(found.notes.iter().cloned());
    if let Some(whole) =
        found.points.last().filter(|at| at.sampling.is_none() && problem.has_counts())
    {
        doc.say(objective::with_all_uncertainty(&style, whole.value.reached(found.objective)));
    }
}

/// The best of a class as more profit must be assured.
pub fn assured_sweep(
    doc: &mut Document,
    problem: &Problem,
    found: &AssuredSweep,
    settings: &Settings,
) {
    let first = found.points.first().map_or(0.0, |at| at.value.reached(found.objective));
    assurance::sweep(doc, &Style::summary(problem, found.objective, first), found);
    doc.say_each(found.notes.iter().cloned());
    counts_at_face_value(doc, problem, settings);
    doc.say("`papu solve --assure AMOUNT` shows one in full.");
}

/// The best of a class at each audit rate, and the best rate, at which `chosen` is the problem.
pub fn audit_sweep(doc: &mut Document, chosen: &Problem, found: &AuditSweep, settings: &Settings) {
    let best = &found.points[found.best];
    let style = &Style::summary(chosen, found.objective, best.value.reached(found.objective));
    audit::sweep(doc, style, found);
    audit::recommend(doc, style, found, Some(chosen));
    doc.say_each(found.notes.iter().cloned());
    counts_at_face_value(doc, chosen, settings);
    let rates = found.verdicts.iter().map(|name| (name, exact_percent(best.rate)));
    let objective = (found.objective != Objective::default())
        .then(|| format!(" --objective {}", found.objective));
    let class =
        (settings.class != Class::default()).then(|| format!(" --class {}", settings.class));
    let flags =
        String::from_iter(class.into_iter().chain(objective)) + &flags(settings, settings.class);
    let rate = match audit::audits_all(found) {
        true => option("audit-rate").figures([exact_percent(best.rate)]),
        false => option("audit-rate").named(rates),
    };
    let rate = rate.worded(Voice::Command);
    doc.say(format!("`papu solve {rate}{flags}` shows it in full."));
}

/// A problem, with its numbers as they were read.
pub fn problem(doc: &mut Document, problem: &Problem) {
    let style = &Style::terminal(problem, 0.0);
    topics::problem::introduce(doc, style, problem);
    topics::reading::show(doc, style, problem);
    judge::show(doc, style, problem);
    topics::history::show(doc, style, problem);
}

/// What is owed for a period, and the verdict.
pub fn review(doc: &mut Document, problem: &Problem, found: &Review) {
    topics::review::show(doc, &Style::terminal(problem, 0.0), &Outcomes::of(problem), found);
}

/// Where a problem with a new period is, and which of its periods will not be used.
pub fn renewal(doc: &mut Document, renewal: &Problem, path: &Path) {
    let unused = renewal.diagnostics().iter().filter(|one| one.kind == Kind::PeriodLeftOut);
    doc.say(format!(
        "Saved to {}, with this period. `papu solve` on it gives the renewal.",
        path.display()
    ));
    doc.say_each_next(unused.map(|one| words::sentence(&one.worded(Voice::Command))));
}

/// A trial offer and its renewals.
pub fn pilot(doc: &mut Document, problem: &Problem, found: &Pilot) {
    let style = &Style::summary(problem, Objective::Regret, found.regret);
    topics::pilot::show(doc, style, &Outcomes::of(problem), found);
    reminders(doc, style, problem);
}

/// A problem that was made from a log of trials, and perhaps from costs that were given.
pub fn estimate(doc: &mut Document, problem: &Problem, confidence: f64, has_given: bool) {
    let style = &Style::terminal(problem, 0.0);
    topics::reading::estimated(doc, style, problem, confidence, has_given);
    judge::show(doc, style, problem);
}

/// The built-in problems.
pub fn examples(doc: &mut Document) {
    let all = crate::examples::list().iter();
    doc.table(Table::new([
        Column::new("name", all.clone().map(|example| Cell::phrase(example.name))),
        Column::new("problem", all.map(|example| Cell::phrase(example.description))),
    ]));
    doc.say("Solve one: papu example coding | papu solve -");
    doc.say_next("Get a table to start from: papu example vendor -o mine.csv");
}

/// Where the result is.
pub fn saved(doc: &mut Document, path: &Path) {
    doc.say(format!("Saved to {}.", path.display()));
}

/// Stands in the progress line of a check.
pub const CHECKING: &str = "checking the certificate";

/// Where a search stands, in part of a line.
pub fn progress(problem: &Problem, now: Option<&Progress>) -> String {
    topics::bounds::so_far(problem, now, Class::name)
}
