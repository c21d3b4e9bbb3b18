//! The assured profit: what a contract earns if the agent has methods that are not in the table,
//! and what assuring more would cost.

use super::{bounds, deal, sampling};
use crate::present::document::{
    AxisTitle, Cell, Column, Document, Lines, Plot, Role, Rounding, Series, Span, Table,
};
use crate::present::objective;
use crate::present::style::Style;
use crate::present::words::{self, capitalized, quoted};
use crate::{AssuredPoint, AssuredSweep, Contract, DealFigures, Solution};

/// The share of the most that the advice asks for.
const ADVISED: f64 = 0.9;
/// Assured amounts that differ by less than this share are one point of a plot.
const VISIBLE: f64 = 1e-3;

pub const MEANING: &str = "The assured profit is the least that you keep for each task, even if \
    the agent has methods that are not in the table.";

/// Starts a paragraph with the figure alone.
pub fn figure(doc: &mut Document, style: &Style, assured: f64) {
    doc.say(claim(style.amount(style.digits.down(assured)), assured));
}

fn claim(shown: String, assured: f64) -> String {
    let loss = if assured < 0.0 { " (a loss)" } else { "" };
    format!(
        "Assured profit: {shown}{loss} for each task, even if the agent has methods that are not in the table."
    )
}

/// The figure, and the method that would hurt most.
pub fn show(doc: &mut Document, style: &Style, outcomes: &[String], found: &DealFigures) {
    let digits = deal::digits(style, found, 1.0);
    doc.say(claim(style.amount(digits.down(found.assured)), found.assured));
    let shares = found.unlisted.iter().flatten().zip(outcomes).filter(|pair| *pair.0 > 0.0);
    let part = |(&chance, name): (&f64, &String)| match chance {
        1.0 => format!("only {}", quoted(name)),
        _ => format!("{} {}", style.digits.percent(chance), quoted(name)),
    };
    let parts = Vec::from_iter(shares.map(part));
    if !parts.is_empty() {
        let method = words::joined(parts);
        doc.say_also(&format!("The one that hurts most costs nothing, and gives {method}."));
    }
    if found.declines && found.assured >= found.profit.lower {
        doc.say_also("No more is assured, since the agent may decline.");
    }
}

/// Continues the paragraph with what could be assured, if that is clearly more.
pub fn advise(doc: &mut Document, style: &Style, contract: &Contract, found: &DealFigures) {
    let advised = ADVISED * found.most_assured;
    if found.most_assured > 0.0 && found.assured < advised {
        let amount = style.amount(deal::digits(style, found, 1.0).down(advised));
        let kind = if contract.payments().is_some() { "" } else { ", with a single contract" };
        doc.say_also(&format!("{} would assure {amount}{kind}.", style.hints.assure));
    }
}

/// Follows the name of a class, if its contracts had to assure a profit.
pub fn restriction(style: &Style, assure: Option<f64>) -> String {
    assure
        .map(|amount| format!(" that assures {}", style.amount(style.digits.up(amount))))
        .unwrap_or_default()
}

pub fn table(style: &Style, found: &AssuredSweep) -> Table {
    let points = found.points.iter();
    let assured =
        Column::numbers("assured", points.clone().map(|at| at.assured), |x| style.digits.down(x))
            .rounded(Rounding::Down);
    let figures = sampling::column(style, points.clone().map(|at| at.sampling));
    let [reached, limit, status] =
        bounds::columns(style, points.clone().map(|at| (at.value, at.status)));
    let pays =
        Column::new("pays", points.map(|at| Cell::phrase(super::classes::outline(&at.contract))));
    Table::new([assured, figures, reached, limit, status, pays])
}

/// The table without the points that repeat a contract, and how to read it.
pub fn sweep(doc: &mut Document, style: &Style, found: &AssuredSweep) {
    doc.say(format!("{}, as more profit must be assured:", objective::best_in(style, None)));
    let points = &found.points;
    let is_new =
        |&i: &usize| points.get(i + 1).is_none_or(|next| next.contract != points[i].contract);
    let all = Vec::from_iter((0..points.len()).filter(is_new));
    let stride = all.len().div_ceil(style.limits.steps).max(1);
    let mut shown = Vec::from_iter(all.iter().step_by(stride).chain(all.last()).copied());
    shown.dedup();
    doc.table(table(style, found).pick(&shown));
    doc.say(format!("{MEANING} {}", objective::definition(style.objective)));
    let limit = style.words().side.limit;
    doc.say_next(format!("No contract that assures as much passes its row's {limit}."));
    sampling::explain_column(doc, style, points.first().and_then(|at| at.sampling));
    price(doc, style, found);
}

/// Continues a paragraph with the two ends.
fn price(doc: &mut Document, style: &Style, found: &AssuredSweep) {
    let [first, .., last] = &found.points[..] else { return };
    let figures = |at: &AssuredPoint| {
        let assured = style.amount(style.digits.down(at.assured));
        (assured, objective::reaching(style, style.figure(at.value, at.sampling)))
    };
    let ((least, best), (most, worst), noun) = (figures(first), figures(last), style.words().noun);
    doc.say_next(match least == most {
        true => "The best contract already assures the most.".into(),
        false => format!("Raising what is assured from {least} to {most} takes the {noun} from {best} to {worst}."),
    });
}

/// The value against what is assured, with the recommended contract marked.
pub fn chart(doc: &mut Document, style: &Style, found: &AssuredSweep, chosen: (&Solution, f64)) {
    price(doc, style, found);
    let mut points = places(style, found);
    let [first, .., last] = points[..] else { return };
    if last.0 - first.0 <= VISIBLE * last.0.abs() {
        return;
    }
    let own = style.plotted(chosen.0.value.reached(found.objective));
    // The straight line between two points may pass the recommended contract on its worse side.
    if let (Some(own), Some(_)) = (own, chosen.0.contract.payments()) {
        let (next, loss) =
            (points.partition_point(|at| at.0 < chosen.1), |y| found.objective.value_at(y));
        if let Some(&[before, after]) = points.get(next.saturating_sub(1)..=next) {
            let on_line =
                before.1 + (after.1 - before.1) * (chosen.1 - before.0) / (after.0 - before.0);
            points.splice(next..next, (loss(own) < loss(on_line)).then_some((chosen.1, own)));
        }
    }
    let span = own.map(|at| Span { name: "recommended".into(), at: chosen.1, from: at, to: at });
    curve(doc, style, points, span);
}

/// The same with no contract marked, and no sentence.
pub fn plot(doc: &mut Document, style: &Style, found: &AssuredSweep) {
    curve(doc, style, places(style, found), None);
}

fn places(style: &Style, found: &AssuredSweep) -> Vec<(f64, f64)> {
    let place =
        |at: &AssuredPoint| Some((at.assured, style.plotted(at.value.reached(found.objective))?));
    found.points.iter().filter_map(place).collect()
}

fn curve(doc: &mut Document, style: &Style, points: Vec<(f64, f64)>, span: Option<Span>) {
    let name = "best contract found that assures this much";
    let dotted = points.iter().all(|&point| point == points[0]);
    let lines = Lines {
        x: AxisTitle::new("Assured profit", Some(style.axis_unit())),
        y: style.value_axis(capitalized(style.words().noun)),
        series: vec![Series { dotted, ..Series::line(name, Role::Chosen, points) }],
        span,
    };
    doc.chart(format!("The {} against the assured profit", style.words().noun), Plot::Lines(lines));
}
