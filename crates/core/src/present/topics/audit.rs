//! How often to audit: the profit at each rate, and the rate to choose.

use super::payments::Outcomes;
use super::{bounds, classes, judge, offer, sampling};
use crate::present::document::{
    AxisTitle, Cell, Column, Document, Lines, Plot, Role, Rounding, Series, Span, Table,
};
use crate::present::number::exact_percent;
use crate::present::objective;
use crate::present::style::Style;
use crate::present::words::{self, quoted};
use crate::{AuditPoint, AuditSweep, Objective, Problem, Status};

/// Whether every verdict is audited. At the first rate, the cases are the verdicts.
pub fn audits_all(found: &AuditSweep) -> bool {
    found.points[0].cases.len() == found.verdicts.len()
}

fn verdicts(found: &AuditSweep) -> String {
    if audits_all(found) {
        return "the tasks".into();
    }
    format!(
        "the tasks judged {}",
        words::either(found.verdicts.iter().map(|name| quoted(name)).collect())
    )
}

pub fn table(style: &Style, found: &AuditSweep) -> Table {
    let points = found.points.iter();
    let rates = Column::numbers("rate", points.clone().map(|at| at.rate), exact_percent)
        .titled("audit rate")
        .rounded(Rounding::Label);
    let profits =
        Column::numbers("profit", points.clone().map(|at| at.profit), |x| style.digits.down(x))
            .rounded(Rounding::Down);
    let figures = sampling::column(style, points.clone().map(|at| at.sampling));
    let [reached, limit, status] =
        bounds::columns(style, points.clone().map(|at| (at.value, at.status)));
    let pays = Column::new("pays", points.map(|at| Cell::phrase(classes::outline(&at.contract))));
    let marks = (0..found.points.len()).map(|at| Cell::phrase("best").shown_if(at == found.best));
    let marks = Column::new("best", marks).titled("");
    Table::new([
        rates,
        profits.titled("worst-case profit"),
        marks,
        figures,
        reached,
        limit,
        status,
        pays,
    ])
}

/// The table, and how to read it.
pub fn sweep(doc: &mut Document, style: &Style, found: &AuditSweep) {
    doc.say(format!(
        "{}, as you audit more of {}:",
        objective::best_in(style, None),
        verdicts(found)
    ));
    let count = found.points.len();
    let stride = count.div_ceil(style.limits.steps.saturating_mul(2));
    let is_shown = |&at: &usize| at % stride == 0 || at == found.best || at + 1 == count;
    let mut table = table(style, found).pick(&Vec::from_iter((0..count).filter(is_shown)));
    let repeats = found.objective == Objective::WorstCase;
    let limit = if found.objective.is_maximized() { "upper" } else { "lower" };
    table.columns.retain(|column| column.key != limit && !(repeats && column.key == "lower"));
    doc.table(table);
    doc.say("The profit is after the audits' cost.");
    if !repeats {
        doc.say_also(&format!(
            "It ranks the rates, though each contract was chosen by its {}.",
            style.words().noun
        ));
    }
    sampling::explain_column(doc, style, found.points.first().and_then(|at| at.sampling));
    if found.points.iter().any(|at| matches!(at.status, Status::TimeLimit | Status::Interrupted)) {
        doc.say_next("Some searches were cut short, so another rate may be better.");
    }
}

/// The best rate in a sentence, beside having no audits.
pub fn advice(style: &Style, found: &AuditSweep) -> String {
    let (best, none) = (&found.points[found.best], &found.points[0]);
    let digits = style.digits.for_money(best.profit.abs(), 1.0);
    let profit = |at: &AuditPoint| style.amount(digits.down(at.profit));
    match found.best {
        0 => format!(
            "Audit nothing. You then keep at least {} for each task, and no rate was found that earns more.",
            profit(none)
        ),
        _ => format!(
            "Audit {} of {}. You then keep at least {} for each task, against {} with no audits.",
            exact_percent(best.rate),
            verdicts(found),
            profit(best),
            profit(none)
        ),
    }
}

/// That, and its contract. `problem` is at that rate, if there is one.
pub fn recommend(doc: &mut Document, style: &Style, found: &AuditSweep, problem: Option<&Problem>) {
    let AuditPoint { contract, cases, .. } = &found.points[found.best];
    doc.say(advice(style, found));
    offer::show(doc, style, &Outcomes::of_cases(contract, cases, &[]), contract, offer::FOUND);
    doc.say_each(problem.and_then(|problem| judge::in_words(style, problem, contract)));
}

/// The profit against the rate.
pub fn chart(doc: &mut Document, style: &Style, found: &AuditSweep) {
    let best = &found.points[found.best];
    let name = "worst-case profit of the best contract found";
    let lines = Lines {
        x: AxisTitle::new("Audit rate", Some("%".into())),
        y: AxisTitle::new("Worst-case profit", Some(style.axis_unit())),
        series: vec![Series::line(
            name,
            Role::Chosen,
            found.points.iter().map(|at| (100.0 * at.rate, at.profit)),
        )],
        span: Some(Span {
            name: "best rate".into(),
            at: 100.0 * best.rate,
            from: best.profit,
            to: best.profit,
        }),
    };
    doc.chart("The worst-case profit against the audit rate", Plot::Lines(lines));
}
