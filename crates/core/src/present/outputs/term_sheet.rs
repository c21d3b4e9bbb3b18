//! The term sheet: a contract as both sides would sign it. It leaves out what the outcomes are worth
//! to the buyer, and what the buyer thinks of the agent's methods and costs.

use dashu_ratio::RBig;

use super::report::ReportOptions;
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{Digits, exact, exact_percent};
use crate::present::render::markdown;
use crate::present::style::{Style, label};
use crate::present::topics::deal::tasks;
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{classes, judge, terms};
use crate::present::words::{self, quoted};
use crate::{Contract, Problem, Result};
use papu_model::decimal;
use papu_solve::study::deal::Offered;
use papu_solve::study::rates::{FALSE_ALARM, Rates, rates};

/// The tasks in an invoice, if the deal does not say.
const USUAL_INVOICE: u64 = 1_000;

/// A contract's terms in Markdown: the prices, a worked invoice, the rates to expect, and the rate
/// that should start a review. It names no reward and no cost, so the agent may see it.
///
/// ```
/// let problem = papu::examples::get("coding", None)?;
/// let contract = papu::Contract::deterministic(vec![0.0, 0.16, 0.27]);
/// let sheet = papu::term_sheet(&problem, &contract, &papu::ReportOptions::default())?;
/// assert!(sheet.contains("| passed first time | 0.27 |"));
/// # Ok::<(), papu::Error>(())
/// ```
pub fn term_sheet(
    problem: &Problem,
    contract: &Contract,
    options: &ReportOptions,
) -> Result<String> {
    contract.check(problem)?;
    let style = &Style::report(problem, Default::default(), 0.0, label(&options.unit));
    let count = problem.deal().invoice.or(problem.deal().volume).unwrap_or(USUAL_INVOICE);
    let (problem, taken) = (problem.narrowed(), Offered::new(problem, contract).taken());
    let sheet = Sheet { style, problem, contract, count, rates: &rates(problem, &taken, count) };
    let mut sections = match taken.is_empty() {
        true => vec![("Prices", sheet.prices()), ("Rates to expect", declined())],
        false => vec![
            ("Prices", sheet.prices()),
            ("A worked invoice", sheet.invoice()),
            ("Rates to expect", sheet.expected()),
            ("When to review", sheet.review()),
        ],
    };
    sections.splice(1..1, problem.judge().map(|_| ("The judge and the audits", sheet.judge())));
    Ok(markdown::page(&label(&options.title).unwrap_or_else(|| "Term sheet".into()), &sections))
}

/// An amount with zeros at its end, up to so many places.
fn padded(amount: f64, places: i32) -> String {
    let (text, own) = (exact(amount), decimal::places(amount));
    let point = if own == 0 { "." } else { "" };
    match own < places && !text.contains('e') {
        true => format!("{text}{point}{}", "0".repeat((places - own) as usize)),
        false => text,
    }
}

fn declined() -> Document {
    let mut doc = Document::default();
    doc.say("No work is expected at these prices, so there is no invoice and no rate to review.");
    doc
}

#[derive(Clone, Copy)]
struct Sheet<'a> {
    style: &'a Style,
    problem: &'a Problem,
    contract: &'a Contract,
    /// The tasks in an invoice.
    count: u64,
    rates: &'a Rates,
}

impl Sheet<'_> {
    fn noun(&self) -> &'static str {
        self.problem.paid()[0].kind()
    }

    /// How a task comes by its case, and how often the judge errs. What that costs the buyer is
    /// private.
    fn judge(&self) -> Document {
        let mut doc = Document::default();
        let Some(judging) = self.problem.judging() else { return doc };
        let verdicts = &judging.judge.verdicts;
        doc.say(format!(
            "A judge gives each task a verdict: {}.",
            words::either(verdicts.iter().map(|name| quoted(name)).collect())
        ));
        doc.say_next(match judge::audited(judging) {
            None => "No task is audited, so the verdict is final.".into(),
            Some(which) => format!(
                "After the work, the buyer audits {which}, picked at random. An audit shows the true \
                 outcome, and the task is then paid by both. For any other task, the verdict is final."
            ),
        });
        doc.say("The judge errs, and the prices allow for that. It usually gives these verdicts:");
        judge::error_rates(self.style, self.problem).into_iter().for_each(|table| doc.table(table));
        doc
    }

    fn names(&self) -> Column {
        Column::new(self.noun(), self.problem.paid().iter().map(|one| self.style.name(&one.name)))
    }

    fn prices(&self) -> Document {
        let (Self { style, problem, contract, .. }, mut doc) = (*self, Document::default());
        doc.say(format!("Each task is paid by its {}.", self.noun()));
        let deal = problem.deal();
        deal.volume
            .iter()
            .for_each(|&volume| doc.say_next(format!("The order is for {}.", tasks(volume))));
        deal.invoice
            .iter()
            .for_each(|&count| doc.say_next(format!("An invoice is for {}.", tasks(count))));
        classes::description(contract)
            .iter()
            .for_each(|kind| doc.say_next(format!("The offer is {kind}")));
        // A sheet has no other place for the rest of a long table.
        let mut whole = style.clone();
        whole.limits.payments = usize::MAX;
        payments::show(
            &mut doc,
            &whole,
            &Outcomes { rewards: None, ..Outcomes::of(problem) },
            contract,
        );
        let by_case = judge::in_words(style, problem, contract);
        doc.say_each(by_case.or_else(|| terms::base_and_bonuses(style, problem, contract)));
        doc
    }

    /// Whole counts that add up to the invoice, from the middle of the rates to expect.
    fn counts(&self) -> Vec<f64> {
        let middles =
            Vec::from_iter(self.rates.expected.iter().map(|range| range.low + range.high));
        let (total, tasks) = (middles.iter().sum::<f64>(), self.count as f64);
        let shares = Vec::from_iter(middles.iter().map(|middle| middle / total * tasks));
        decimal::round_to_sum(&shares, tasks)
    }

    fn invoice(&self) -> Document {
        let (style, counts, mut doc) = (self.style, self.counts(), Document::default());
        let Some(draw) = self.contract.menu[0]
            .draws
            .iter()
            .max_by(|a, b| a.probability.total_cmp(&b.probability))
        else {
            return doc;
        };
        let under =
            if self.contract.payments().is_some() { "" } else { ", under the first prices above" };
        doc.say(format!("For {} with typical {}s{under}:", tasks(self.count), self.noun()));
        let amounts = counts
            .iter()
            .zip(&draw.payments)
            .map(|(&n, &pay)| decimal::exact(n) * decimal::exact(pay));
        let total = amounts.clone().fold(RBig::ZERO, |sum, amount| sum + amount);
        let places = draw.payments.iter().map(|&pay| decimal::places(pay)).max().unwrap_or(0);
        let shown = |amount: f64| style.number(padded(amount, places));
        let mut names = self.names();
        names.cells.push(Cell::phrase("Total"));
        let amounts = amounts.chain([total.clone()]).map(|amount| decimal::nearest(&amount));
        doc.table(Table::new([
            names,
            Column::numbers("tasks", counts.iter().copied().chain([self.count as f64]), |count| {
                style.number(exact(count))
            }),
            Column::numbers("price", draw.payments.iter().copied().map(Some).chain([None]), shown)
                .titled(style.titled("price")),
            Column::numbers("amount", amounts, shown).titled(style.titled("amount")),
        ]));
        doc.say(format!(
            "The amount due is {}.",
            style.amount(padded(decimal::nearest(&total), places))
        ));
        doc
    }

    fn expected(&self) -> Document {
        let mut doc = Document::default();
        let rate = |range: &papu_lp::Range| {
            let [low, high] = [range.low, range.high].map(|share| self.style.digits.percent(share));
            Cell::phrase(if low == high { low } else { format!("{low} to {high}") })
        };
        doc.table(Table::new([
            self.names(),
            Column::new("share of tasks", self.rates.expected.iter().map(rate)),
        ]));
        doc
    }

    fn review(&self) -> Document {
        let mut doc = Document::default();
        let limit = |(w, share): (usize, f64), side: f64, word: &str| {
            let share = exact_percent(Digits::RATE.rounded(share, side));
            format!("{word} {share} are {}", quoted(&self.problem.paid()[w].name))
        };
        let Rates { too_many, too_few, .. } = *self.rates;
        let limits = [
            too_many.map(|one| limit(one, 1.0, "more than")),
            too_few.map(|one| limit(one, -1.0, "fewer than")),
        ];
        let limits = Vec::from_iter(limits.into_iter().flatten());
        if limits.is_empty() {
            doc.say(format!(
                "No rate of {} would show that the work is not as expected.",
                tasks(self.count)
            ));
            return doc;
        }
        doc.say(format!(
            "Review the deal if, of {}, {}.",
            tasks(self.count),
            words::either(limits)
        ));
        let counted = if self.problem.has_counts() {
            ", and allows for the sampling error in the rates above"
        } else {
            ""
        };
        doc.say_next(format!(
            "Work as expected does that by chance no more than {} of the time. That figure is statistical{counted}.",
            exact_percent(FALSE_ALARM)
        ));
        doc
    }
}
