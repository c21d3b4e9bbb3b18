//! The judge and its audits: what they are, and what the judge's errors cost.

use super::deal::tasks;
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{Digits, exact, exact_percent, percent_up};
use crate::present::style::Style;
use crate::present::words::{self, quoted};
use crate::{Confusion, Contract, DealFigures, JudgeFigures, Overrated, Problem};
use papu_model::judge::Judging;
use papu_solve::study::judge::windfall;

/// With more cases than this, a sentence leaves the payments to the table.
const CASES_NAMED: usize = 6;
/// A count of audits is far from its rate once it is off by this many standard deviations, and by
/// one more audit.
const FAR_DEVIATIONS: f64 = 4.0;
/// The most actions whose own matrices are shown.
const MATRICES_SHOWN: usize = 6;

/// Such as `10% of the tasks judged "accepted"`, if any task is audited.
pub fn audited(judging: &Judging) -> Option<String> {
    let (verdicts, rates) = (&judging.judge.verdicts, &judging.cases.rates);
    let share =
        |rate: f64| if rate == 1.0 { "all".into() } else { format!("{} of", exact_percent(rate)) };
    if rates.iter().all(|&rate| rate == rates[0]) {
        return judging.cases.has_audits().then(|| format!("{} the tasks", share(rates[0])));
    }
    let each = verdicts.iter().zip(rates).filter(|pair| *pair.1 > 0.0);
    let each =
        each.map(|(name, &rate)| format!("{} the tasks judged {}", share(rate), quoted(name)));
    Some(words::joined(each.collect()))
}

/// Who is audited, at what cost, in a sentence for the principal.
pub fn audits(style: &Style, judging: &Judging) -> String {
    let Some(which) = audited(judging) else { return "No task is audited.".into() };
    match judging.audit.cost {
        0.0 => format!("You audit {which}, and an audit is taken to cost nothing."),
        cost => format!("You audit {which}, at {} each.", style.amount(exact(cost))),
    }
}

/// Continues a paragraph with what the parties see.
pub fn state(doc: &mut Document, style: &Style, problem: &Problem) {
    let Some(judging) = problem.judging() else { return };
    let verdicts = words::either(judging.judge.verdicts.iter().map(|name| quoted(name)).collect());
    doc.say_next(format!(
        "You do not see a task's outcome, but only a judge's verdict: {verdicts}."
    ));
    doc.say_also(&audits(style, judging));
}

/// The matrices as they were written, and the cases.
pub fn show(doc: &mut Document, style: &Style, problem: &Problem) {
    let Some(judge) = problem.judge() else { return };
    let own =
        problem.actions().iter().filter_map(|one| Some((&*one.name, judge.own.get(&one.name)?)));
    let shared = (judge.own.len() < problem.actions().len()).then_some(("", &judge.shared));
    let all = Vec::from_iter(shared.into_iter().chain(own.take(MATRICES_SHOWN)));
    let rows = || {
        all.iter()
            .flat_map(|&(name, matrix)| (0..matrix.rows.len()).map(move |t| (name, matrix, t)))
    };
    let whose = |(name, _, t): (&str, &Confusion, usize)| match name {
        "" => Cell::phrase("any other").shown_if(t == 0 && all.len() > 1),
        name => style.name(name).shown_if(t == 0),
    };
    let labels = [
        Column::new("action", rows().map(whose)),
        Column::new("outcome", rows().map(|row| style.name(&problem.outcomes()[row.2].name))),
    ];
    let verdict = |(v, name): (usize, &String)| {
        Column::numbers("verdict", rows().map(|(_, matrix, t)| matrix.rows[t][v]), exact)
            .named(style.name(name))
    };
    doc.say("How often each outcome gets each verdict:");
    doc.table(Table::new(labels.into_iter().chain(judge.verdicts.iter().enumerate().map(verdict))));
    let shown = judge.own.len().min(MATRICES_SHOWN);
    doc.say_each(words::shortened(
        shown,
        judge.own.len(),
        "actions' own matrices",
        style.hints.json,
    ));
    let cases = words::joined(problem.cases().iter().map(|name| quoted(name)).collect());
    doc.say(format!("A contract pays by case. In order, the cases are {cases}."));
}

/// One payment vector in a sentence: what each verdict pays, and what an audit changes.
pub fn prices(style: &Style, problem: &Problem, contract: &Contract) -> Option<String> {
    let (judging, payments) = (problem.judging()?, contract.payments()?);
    let (cases, amount) = (&judging.cases.occurring, |pay: f64| style.amount(exact(pay)));
    let term = |pay: f64| match pay {
        0.0 => "nothing".into(),
        ..0.0 => format!("{} back", amount(-pay)),
        _ => amount(pay),
    };
    let of_verdict = |(verdict, name): (usize, &String)| {
        let own = || cases.iter().zip(payments).filter(move |pair| pair.0.verdict == verdict);
        let usual = own().find(|pair| pair.0.found.is_none()).map(|pair| *pair.1);
        let audits =
            own().rev().filter(|pair| Some(*pair.1) != usual).filter_map(|(case, &pay)| {
                Some(format!(
                    "{} if an audit finds it {}",
                    term(pay),
                    quoted(&problem.outcomes()[case.found?].name)
                ))
            });
        let (task, audits) =
            (format!("for each task judged {}", quoted(name)), words::joined(audits.collect()));
        match usual {
            Some(pay) if audits.is_empty() => format!("{} {task}", term(pay)),
            Some(pay) => format!("{} {task}, but {audits}", term(pay)),
            None => format!("{task}, {audits}"),
        }
    };
    let each = judging.judge.verdicts.iter().enumerate().rev().map(of_verdict);
    (cases.len() <= CASES_NAMED).then(|| Vec::from_iter(each).join("; "))
}

/// The same as a sentence that follows a table of the payments.
pub fn in_words(style: &Style, problem: &Problem, contract: &Contract) -> Option<String> {
    prices(style, problem, contract).map(|all| format!("That is {all}."))
}

/// What a contract pays, in words, and who is audited.
pub fn contract(style: &Style, problem: &Problem, contract: &Contract) -> Option<String> {
    let prices = in_words(style, problem, contract).map(|sentence| sentence + " ");
    Some(prices.unwrap_or_default() + &audits(style, problem.judging()?))
}

/// A paragraph on what the judge's errors cost, and which action gains most from them.
pub fn errors(doc: &mut Document, style: &Style, found: Option<&JudgeFigures>) {
    let Some(JudgeFigures { best, best_if_seen, overrated, .. }) = found else { return };
    let digits = style.digits.for_money(best_if_seen.or(*best).unwrap_or(0.0).abs(), 1.0);
    let amount = |value: f64| style.amount(digits.near(value));
    let cost = best.zip(*best_if_seen).map(|(own, seen)| {
        let shows = seen > own && digits.near(seen) != digits.near(own);
        let cost = if shows { amount(seen - own) + " for each task" } else { "nothing".into() };
        format!(
            "The judge's errors cost you {cost}: at the middle costs you could keep {} after \
             any audits, and {} if you saw every outcome.",
            amount(own),
            amount(seen)
        )
    });
    let gainer = match overrated {
        Some(Overrated { action, seems, worth, .. }) => format!(
            "{} gains most from the errors: by its verdicts, its work seems worth {}, but is worth {}.",
            quoted(action),
            amount(*seems),
            amount(*worth)
        ),
        None => "No action gains from the errors: none seems worth more than it is.".into(),
    };
    doc.say(Vec::from_iter(cost.into_iter().chain([gainer])).join(" "));
}

/// For both sides to read: how often the judge is wrong, by its shared matrix.
pub fn error_rates(style: &Style, problem: &Problem) -> Option<Table> {
    let judging = problem.judging()?;
    let shared = || judging.rows().take(problem.outcomes().len());
    let verdict = |(v, name): (usize, &String)| {
        Column::numbers("verdict", shared().map(|row| row.1[v]), |x| style.digits.percent(x))
            .named(style.name(name))
    };
    let names =
        Column::new("a task that is", problem.outcomes().iter().map(|one| style.name(&one.name)));
    Some(Table::new(
        [names].into_iter().chain(judging.judge.verdicts.iter().enumerate().map(verdict)),
    ))
}

/// A sentence for each verdict whose audits in a period were far more or fewer than its rate gives.
pub fn audits_made(problem: &Problem, counts: &[f64]) -> Vec<String> {
    let Some(judging) = problem.judging() else { return Vec::new() };
    let far = |(verdict, &rate): (usize, &f64)| {
        let own =
            judging.cases.occurring.iter().zip(counts).filter(|pair| pair.0.verdict == verdict);
        let all: f64 = own.clone().map(|pair| pair.1).sum();
        let made = own.filter(|pair| pair.0.found.is_some()).fold(0.0, |sum, pair| sum + pair.1);
        let deviation = (all * rate * (1.0 - rate)).sqrt();
        ((made - all * rate).abs() > FAR_DEVIATIONS * deviation + 1.0).then(|| {
            format!(
                "{} of the tasks judged {} were audited, far from the rate of {}. That changes what is \
                 owed, and what the agent has reason to do.",
                Digits::RATE.percent(made / all),
                quoted(&judging.judge.verdicts[verdict]),
                exact_percent(rate)
            )
        })
    };
    judging.cases.rates.iter().enumerate().filter_map(far).collect()
}

/// The warning for a contract that pays a fortune on a rare audit. `figures` gives its deal's.
pub fn no_cap(
    problem: &Problem,
    contract: &Contract,
    figures: impl FnOnce() -> DealFigures,
) -> Option<String> {
    let ((case, pay), style) = (windfall(problem, contract)?, Style::terminal(problem, 0.0));
    let DealFigures { loss_chance, invoice, .. } = figures();
    let of = if invoice == 1 { "tasks".into() } else { format!("invoices of {}", tasks(invoice)) };
    let losses = (loss_chance > 0.0).then(|| {
        format!(", and the agent loses money on up to {} of its {of}", percent_up(loss_chance))
    });
    Some(format!(
        "the contract pays {} for {}, which comes only if a task happens to be audited{}. With no \
         cap, the rarer the audits, the larger that prize. Set a cap, such as a max payment of {}, \
         the largest reward.",
        style.amount(exact(pay)),
        quoted(&problem.paid()[case].name),
        losses.unwrap_or_default(),
        style.amount(exact(problem.scale()))
    ))
}
