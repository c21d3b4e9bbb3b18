//! How Python shows its objects, and the tables behind their `to_frame()`. A result there has no
//! problem beside it, only the names of the outcomes or the actions, and not always those.

use super::tables::ResultTable;
use crate::present::document::{Cell, Column, Document, Table, Value};
use crate::present::render;
use crate::present::style::Style;
use crate::present::topics::batch::{self, Answer};
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{
    self, assurance, audit, certificate, deal, judge, offer, prices, sampling, verdict, worst_case,
};
use crate::{
    AssuredSweep, AuditSweep, Comparison, Contract, Evaluation, Objective, ObjectiveComparison,
    Optimum, Pilot, Problem, Result, Review, Solution, Sweep, Verification,
};

/// An object as people read it, and as a table of values for programs.
pub struct View {
    document: Document,
    frame: Table,
    /// What the frame's bounds are on, if that is the same in every row.
    objective: Option<Objective>,
}

impl View {
    fn new(build: impl FnOnce(&mut Document, &Style) -> Table) -> Self {
        Self { objective: None, ..Self::by(Objective::default(), build) }
    }

    fn by(objective: Objective, build: impl FnOnce(&mut Document, &Style) -> Table) -> Self {
        let mut document = Document::default();
        let frame = build(&mut document, &Style::python().by(objective));
        Self { document, frame, objective: Some(objective) }
    }

    /// A problem.
    pub fn problem(problem: &Problem) -> Self {
        Self::new(|doc, style| {
            let table = topics::problem::table(style, problem);
            topics::problem::introduce(doc, style, problem);
            show_actions(doc, style, &table, problem.actions().len());
            topics::reading::types(doc, style, problem);
            doc.say_each(topics::history::note(problem));
            table
        })
    }

    /// A problem, with its numbers as they were read.
    pub fn reading(problem: &Problem) -> Self {
        Self::new(|doc, style| {
            topics::problem::introduce(doc, style, problem);
            topics::reading::show(doc, style, problem);
            judge::show(doc, style, problem);
            topics::history::show(doc, style, problem);
            topics::problem::table(style, problem)
        })
    }

    /// A contract, which need not be valid.
    pub fn contract(contract: &Contract, outcomes: &[String]) -> Self {
        let outcomes = Outcomes::paid_by(contract, outcomes);
        Self::new(|doc, style| {
            offer::show(doc, style, &outcomes, contract, offer::FOUND);
            payments_frame(style, &outcomes, contract)
        })
    }

    /// A solution.
    pub fn solution(found: &Solution, outcomes: &[String]) -> Self {
        let outcomes = Outcomes::of_cases(&found.contract, &found.cases, outcomes);
        Self::by(found.objective, |doc, style| {
            let style = &style.in_unit_of(found.deal.as_ref());
            offer::recommend(doc, style, &outcomes, None, (found, found.deal.as_ref()));
            certificate::announce(doc, style, found);
            payments_frame(style, &outcomes, &found.contract)
        })
    }

    /// A report that recommends this solution.
    pub fn report(found: &Solution, outcomes: &[String]) -> Self {
        let mut view = Self::solution(found, outcomes);
        view.document.say("This is a report, which save() writes as a page.");
        view
    }

    /// An evaluation, with a name for each cost of its worst case.
    pub fn evaluation(found: &Evaluation, actions: &[String]) -> Self {
        Self::by(found.objective, |doc, style| {
            let style = &style.in_unit_of(found.deal.as_ref());
            let costs = worst_case::cost_column(style, &found.worst_case);
            let name = |a: usize| actions.get(a).map(|name| style.name(name)).unwrap_or_default();
            let names = Column::new("action", (0..costs.cells.len()).map(name));
            let table = Table::new([names, costs]);
            if let Some(figures) = &found.deal {
                deal::show(doc, style, figures);
                assurance::show(doc, style, &found.cases, figures);
            }
            judge::errors(doc, style, found.judge.as_ref());
            doc.say(verdict::evaluation(style, found));
            doc.say_next(worst_case::earnings(style, &found.worst_case));
            verdict::notes(doc, &found.notes);
            sampling::beside(doc, style, None, found.sampling);
            show_actions(doc, style, &table, table.height());
            table
        })
    }

    /// The check of a result's certificate.
    pub fn verification(found: &Verification) -> Self {
        Self::new(|doc, style| {
            let style = &style.by(found.objective);
            certificate::verdict(doc, style, found);
            certificate::frame(style, found)
        })
    }

    /// The best contract for known costs.
    pub fn optimum(found: &Optimum, outcomes: &[String]) -> Self {
        let outcomes = Outcomes::of_cases(
            &Contract::deterministic(found.payments.clone()),
            &found.cases,
            outcomes,
        );
        Self::new(|doc, style| {
            prices::recommend(doc, style, &outcomes, found);
            prices::show(doc, style, found, None);
            prices::frame(style, found)
        })
    }

    /// A comparison.
    pub fn comparison(found: &Comparison) -> Self {
        Self::by(found.objective, |doc, style| {
            let table = topics::comparison::table(style, found);
            topics::comparison::introduce(doc, style, found);
            doc.table(table.clone());
            topics::comparison::explain_guess(doc, style, found);
            topics::comparison::guess_losses(doc, style, found);
            topics::sizes::show(doc, style, found);
            searches_frame(style, &table, "contract")
        })
    }

    /// A comparison of the objectives.
    pub fn objectives(found: &ObjectiveComparison, outcomes: &[String]) -> Self {
        let any = found.rows.first().map(|row| row.contract.clone());
        let outcomes = Outcomes::of_cases(
            &any.unwrap_or_else(|| Contract::new(Vec::new())),
            &found.cases,
            outcomes,
        );
        Self::new(|doc, style| {
            topics::objectives::show(doc, style, &outcomes, found, None);
            topics::objectives::frame(style, found)
        })
    }

    /// A sweep.
    pub fn sweep(found: &Sweep) -> Self {
        Self::by(found.objective, |doc, style| {
            topics::sweep::show(doc, style, found, None);
            doc.say_each(found.notes.iter().cloned());
            searches_frame(style, &topics::sweep::table(style, found), "delta")
        })
    }

    /// A sweep of the assured profit.
    pub fn assured_sweep(found: &AssuredSweep) -> Self {
        Self::by(found.objective, |doc, style| {
            assurance::sweep(doc, style, found);
            doc.say_each(found.notes.iter().cloned());
            searches_frame(style, &assurance::table(style, found), "assured")
        })
    }

    /// A sweep of the audit rate.
    pub fn audit_sweep(found: &AuditSweep) -> Self {
        Self::by(found.objective, |doc, style| {
            audit::sweep(doc, style, found);
            audit::recommend(doc, style, found, None);
            doc.say_each(found.notes.iter().cloned());
            let table = audit::table(style, found);
            let mut frame = searches_frame(style, &table, "rate");
            frame.columns.splice(1..1, table.select(&["profit"]).columns);
            frame
        })
    }

    /// The review of a period.
    pub fn review(found: &Review, outcomes: &[String]) -> Self {
        let outcomes = Outcomes::of_cases(
            &Contract::deterministic(found.payments.clone()),
            &found.cases,
            outcomes,
        );
        Self::new(|doc, style| {
            topics::review::show(doc, style, &outcomes, found);
            topics::review::table(style, &outcomes, found)
        })
    }

    /// A trial offer.
    pub fn pilot(found: &Pilot, outcomes: &[String]) -> Self {
        let outcomes = Outcomes::of_cases(&found.contract, &found.cases, outcomes);
        Self::new(|doc, style| {
            topics::pilot::show(doc, style, &outcomes, found);
            topics::pilot::table(style, &outcomes, found)
        })
    }

    /// A batch, after some columns of `labels`.
    pub fn batch(labels: Vec<(String, Vec<String>)>, answers: &[Answer]) -> Self {
        let view = Self::new(|_, style| batch::table(style, labels, answers));
        Self { objective: batch::objective(answers), ..view }
    }

    /// Plain text, whose lines are left for the console or the notebook to wrap.
    #[cfg(feature = "terminal")]
    pub fn text(&self) -> String {
        /// Wider than any sentence, and than any table that can be read.
        const WIDTH: u16 = 10_000;
        render::terminal::text(&self.document, WIDTH).trim_end().into()
    }

    /// HTML for a notebook.
    pub fn html(&self) -> Result<String> {
        render::html::notebook(&self.document)
    }

    /// The table for a data frame, or for a paper.
    pub fn table(&self) -> ResultTable {
        ResultTable::new(self.frame.clone(), self.objective)
    }
}

fn show_actions(doc: &mut Document, style: &Style, table: &Table, count: usize) {
    topics::problem::show_actions(doc, style, table.clone(), count, Some(style.hints.all_rows));
}

/// A row for each search, under its `label`. Only searches at a confidence have that column, and
/// the objective has one unless it is the default.
fn searches_frame(style: &Style, table: &Table, label: &str) -> Table {
    let mut frame = table.select(&[label, "lower", "upper", "status", "sampling"]);
    let is_empty = |column: &Column| column.cells.iter().all(|cell| cell.value == Value::Missing);
    frame.columns.retain(|column| column.key != "sampling" || !is_empty(column));
    if style.objective != Objective::default() {
        let names = vec![Cell::phrase(style.objective.name()); frame.height()];
        frame.columns.push(Column::new("objective", names));
    }
    frame
}

/// A single payment vector needs no item and no chance.
fn payments_frame(style: &Style, outcomes: &Outcomes, contract: &Contract) -> Table {
    let keys: &[_] =
        if contract.payments().is_some() { &["pay"] } else { &["item", "chance", "pay"] };
    payments::table(style, outcomes, contract).select(keys)
}
