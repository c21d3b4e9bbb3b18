//! The pages of a review, a pilot, a sweep of the audit rate, and the best contract for known costs,
//! for a reader who has not run papu.

use super::report::ReportOptions;
use crate::present::document::{Document, Page};
use crate::present::render::html;
use crate::present::style::{Style, label};
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{audit, history, payments, pilot, prices, review, risk};
use crate::{AuditSweep, Contract, Objective, Optimum, Pilot, Problem, Result, Review};
use papu_model::io::safe_lines;
use papu_model::require;
use papu_solve::evaluate::known_costs;

/// A [review](crate::review()) of a problem as one HTML page, with plots of the rates. Of the options,
/// the title and the unit apply.
pub fn review_report(problem: &Problem, found: &Review, options: &ReportOptions) -> Result<String> {
    html::page(&review_page(problem, found, options)?)
}

pub(super) fn review_page(
    problem: &Problem,
    found: &Review,
    options: &ReportOptions,
) -> Result<Page> {
    let contract = Contract::deterministic(found.payments.clone());
    let (style, outcomes) = &prepared(problem, &contract, 0.0, options)?;
    let summary = written(|doc| {
        review::headline(doc, style, found);
        review::verdict(doc, found);
    });
    let rates = written(|doc| {
        review::chart(doc, outcomes, found);
        review::actions(doc, style, outcomes, found);
    });
    let days = written(|doc| {
        review::daily_chart(doc, outcomes, found);
        review::stretches(doc, style, outcomes, found);
    });
    let owed = written(|doc| doc.table(review::table(style, outcomes, found)));
    let sections = [("What is owed", owed), ("The rates", rates), ("Day by day", days)];
    let sections = sections.into_iter().filter(|_| !found.declined).collect();
    Ok(page((problem, style), (options, "Review"), summary, sections, Some(&contract)))
}

/// A [pilot](crate::pilot()) for a problem as one HTML page. Of the options, the title and the unit
/// apply.
pub fn pilot_report(problem: &Problem, found: &Pilot, options: &ReportOptions) -> Result<String> {
    html::page(&pilot_page(problem, found, options)?)
}

pub(super) fn pilot_page(
    problem: &Problem,
    found: &Pilot,
    options: &ReportOptions,
) -> Result<Page> {
    let (style, outcomes) = &prepared(problem, &found.contract, found.regret, options)?;
    let summary = written(|doc| {
        pilot::offer(doc, style, outcomes, found);
        pilot::figures(doc, style, found);
    });
    let sections = [
        ("What the trial gains", written(|doc| pilot::chart(doc, style, found))),
        ("The renewals", written(|doc| pilot::branches(doc, style, outcomes, found))),
    ];
    let sections = sections.into_iter().filter(|_| found.helps).collect();
    Ok(page((problem, style), (options, "Trial offer"), summary, sections, Some(&found.contract)))
}

/// A [sweep of the audit rate](crate::sweep_audit()) for a problem as one HTML page, with its plot.
/// Of the options, the title and the unit apply.
pub fn audit_report(
    problem: &Problem,
    found: &AuditSweep,
    options: &ReportOptions,
) -> Result<String> {
    let (chosen, best) = (&found.problem_at(problem, found.best)?, &found.points[found.best]);
    let style =
        &prepared(chosen, &best.contract, best.profit.abs(), options)?.0.by(found.objective);
    let summary = written(|doc| {
        audit::recommend(doc, style, found, Some(chosen));
        doc.say_each(found.notes.iter().cloned());
    });
    let rates = written(|doc| {
        audit::chart(doc, style, found);
        audit::sweep(doc, style, found);
    });
    html::page(&page(
        (problem, style),
        (options, "How often to audit"),
        summary,
        vec![("The rates", rates)],
        Some(&best.contract),
    ))
}

/// The [best contract](crate::optimal_with()) for a problem at known `costs` as one HTML page, with a
/// plot of its payments. Of the options, the title and the unit apply.
pub fn optimal_report(
    problem: &Problem,
    costs: Option<&[f64]>,
    found: &Optimum,
    options: &ReportOptions,
) -> Result<String> {
    let (known, costs) = &known_costs(problem, costs)?;
    require!(found.actions.len() == costs.len(), "this result is for a problem with other actions");
    let contract = &Contract::deterministic(found.payments.clone());
    let (style, outcomes) = &prepared(known, contract, found.utility.abs(), options)?;
    let is_neutral = found.utility_function.is_none();
    let summary = written(|doc| prices::recommend(doc, style, outcomes, found));
    let plot = written(|doc| match (&found.action, is_neutral) {
        (None, _) => {}
        (_, true) => payments::chart(doc, style, known, contract),
        (_, false) => risk::chart(doc, style, outcomes, found),
    });
    let all = written(|doc| prices::show(doc, style, found, Some((known, costs))));
    let sections = vec![("Payments", plot), ("The price of each action", all)];
    // `evaluate` could not check a contract for a risk-averse agent.
    let checkable = is_neutral.then_some(contract);
    html::page(&page(
        (problem, style),
        (options, "The best contract for known costs"),
        summary,
        sections,
        checkable,
    ))
}

fn prepared(
    problem: &Problem,
    contract: &Contract,
    regret: f64,
    options: &ReportOptions,
) -> Result<(Style, Outcomes)> {
    let fits = contract.draws().all(|draw| draw.payments.len() == problem.paid().len());
    require!(fits, "this result is for a problem with other outcomes");
    Ok((
        Style::report(problem, Objective::Regret, regret, label(&options.unit)),
        Outcomes::of(problem),
    ))
}

fn written(write: impl FnOnce(&mut Document)) -> Document {
    let mut doc = Document::default();
    write(&mut doc);
    doc
}

fn page(
    (problem, style): (&Problem, &Style),
    (options, title): (&ReportOptions, &str),
    summary: Document,
    mut sections: Vec<(&'static str, Document)>,
    contract: Option<&Contract>,
) -> Page {
    sections.push(("The earlier periods", written(|doc| history::show(doc, style, problem))));
    sections.retain(|section| !section.1.blocks().is_empty());
    Page {
        title: label(&options.title).unwrap_or_else(|| title.into()),
        summary,
        sections,
        contract_json: contract.map(|contract| safe_lines(&contract.to_json()).into_owned()),
    }
}
