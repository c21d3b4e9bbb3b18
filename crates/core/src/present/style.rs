//! All that differs between the terminal, the report, the page and Python when they show the same
//! thing.

use super::document::Cell;
use super::number::{Digits, decimals_for};
use super::words;
use crate::{DealFigures, Objective, Problem};
use papu_model::io::{filled, safe};
use papu_solve::run::Gap;

/// The report is read at a glance, so it shows this many digits fewer than the terminal.
const REPORT_DIGITS_DROPPED: i32 = 2;
/// Stands for no limit.
const UNLIMITED: usize = usize::MAX;

#[derive(Clone)]
pub struct Style {
    /// What the values are values of.
    pub objective: Objective,
    /// For amounts, and for shares of the best possible profit.
    pub digits: Digits,
    pub share_digits: Digits,
    pub hints: Hints,
    pub limits: Limits,
    /// Amounts that are this near count as equal, however small they are.
    pub negligible_amount: f64,
    /// What the amounts are in, as safe text.
    unit: Option<String>,
}

/// What the reader can type or open to get more. It is absent where the reader has no such thing.
#[derive(Clone)]
pub struct Hints {
    /// Where all the rows of a shortened table are.
    pub all_rows: &'static str,
    /// What gives the whole result.
    pub json: Option<&'static str>,
    /// The setting of the time limit.
    pub time_limit: Option<&'static str>,
    /// What allows for sampling error, as the subject of a sentence, given any objective that is
    /// not the default.
    pub confidence: fn(Option<Objective>) -> String,
    /// What measures that error when a second is too short.
    pub measure: &'static str,
    /// The settings that give a simpler lottery.
    pub simpler: &'static str,
    /// What assures 90% of the most, as the subject of a sentence.
    pub assure: &'static str,
    /// The rule that payments rise.
    pub monotone: &'static str,
    /// The setting that asks for a certificate, and what checks one.
    pub certify: &'static str,
    pub verify: &'static str,
    /// Whether a class goes by the name that selects it, and not by a description.
    pub class_names: bool,
}

/// The most of each thing that one table or list shows.
#[derive(Clone)]
pub struct Limits {
    /// Characters of a name.
    pub name: usize,
    /// Payment vectors of a menu or a lottery.
    pub vectors: usize,
    /// Payments of a menu or a lottery, over all its vectors.
    pub payments: usize,
    /// Outcomes, before those that pay nothing are left out.
    pub outcomes: usize,
    pub actions: usize,
    /// Reasons why an action cannot be bought.
    pub reasons: usize,
    /// Steps of a sweep.
    pub steps: usize,
}

impl Style {
    /// For a command's summary of a result, with enough digits to show its `value`.
    pub fn summary(problem: &Problem, objective: Objective, value: f64) -> Self {
        Self::terminal(problem, size(objective, value)).by(objective)
    }

    /// For a command, with enough digits to show `amount`.
    pub fn terminal(problem: &Problem, amount: f64) -> Self {
        Self {
            objective: Objective::default(),
            digits: Digits::new(problem, amount),
            share_digits: Digits::SHARE,
            hints: Hints {
                all_rows: "the JSON",
                json: Some("--json"),
                time_limit: Some("--time-limit"),
                confidence: |objective| {
                    let flag = objective.map(|name| format!(" --objective {name}"));
                    format!("`papu solve{} --confidence 0.95`", flag.unwrap_or_default())
                },
                measure: "`papu evaluate --confidence 0.95`",
                simpler: "--max-draws or a wider --gap",
                assure: "`--assure\u{a0}90%`",
                monotone: "--monotone",
                certify: "--certify",
                verify: "`papu verify PROBLEM RESULT`",
                class_names: true,
            },
            limits: Limits {
                name: words::LONGEST_NAME,
                vectors: 12,
                payments: UNLIMITED,
                outcomes: 12,
                actions: 15,
                reasons: 3,
                steps: 20,
            },
            negligible_amount: Gap::narrowest_default(&problem.net()),
            unit: label(&problem.deal().unit),
        }
    }

    /// For the report, whose reader may never have run papu.
    pub fn report(
        problem: &Problem,
        objective: Objective,
        value: f64,
        unit: Option<String>,
    ) -> Self {
        Self {
            objective,
            digits: Digits::new(problem, size(objective, value)).coarser(REPORT_DIGITS_DROPPED),
            share_digits: Digits::SHARE.coarser(REPORT_DIGITS_DROPPED),
            hints: Hints {
                all_rows: "the contract file at the end of this page",
                json: None,
                time_limit: None,
                confidence: |_| "The option --confidence 0.95".into(),
                measure: "an evaluation with a confidence",
                simpler: "--max-draws or a wider --gap",
                assure: "The option --assure 90%",
                monotone: "the option --monotone",
                certify: "the option --certify",
                verify: "papu verify",
                class_names: false,
            },
            limits: Limits {
                name: UNLIMITED,
                vectors: UNLIMITED,
                payments: 1_000,
                outcomes: UNLIMITED,
                actions: 200,
                reasons: UNLIMITED,
                steps: UNLIMITED,
            },
            negligible_amount: Gap::narrowest_default(&problem.net()),
            unit: unit.or_else(|| label(&problem.deal().unit)),
        }
    }

    /// For the page of `papu ui`: as for the report, but the hints name its controls.
    pub fn page(problem: &Problem, objective: Objective, value: f64, unit: Option<String>) -> Self {
        let report = Self::report(problem, objective, value, unit);
        let hints = Hints {
            all_rows: "the downloaded result",
            time_limit: Some("A longer time limit"),
            confidence: |_| "Setting “Sampling error” to 95%".into(),
            simpler: "“Most draws in a lottery”, or a wider “Gap”",
            assure: "Moving the slider to 90%",
            monotone: "“A later outcome never pays less”",
            certify: "“Check the proof exactly”",
            ..report.hints
        };
        Self { hints, ..report }
    }

    /// For Python. A result there has no problem beside it to give a scale, so it keeps every
    /// digit.
    pub fn python() -> Self {
        const ROWS: usize = 30;
        Self {
            objective: Objective::default(),
            digits: Digits::ALL,
            share_digits: Digits::ALL,
            hints: Hints {
                all_rows: "to_frame()",
                json: Some("to_json()"),
                time_limit: Some("time_limit"),
                confidence: |_| "solve(confidence=0.95)".into(),
                measure: "evaluate(confidence=0.95)",
                simpler: "max_draws or a wider gap",
                assure: "solve(assure=\"90%\")",
                monotone: "monotone=True",
                certify: "certify=True",
                verify: "verify(problem, result)",
                class_names: true,
            },
            limits: Limits {
                name: UNLIMITED,
                vectors: ROWS,
                payments: UNLIMITED,
                outcomes: ROWS,
                actions: ROWS,
                reasons: ROWS,
                steps: ROWS,
            },
            negligible_amount: 0.0,
            unit: None,
        }
    }

    /// For a plot of a result alone, with enough digits to show its `value`.
    pub fn plot(objective: Objective, value: f64, unit: Option<&str>) -> Self {
        Self {
            objective,
            digits: Digits::decimals(decimals_for(size(objective, value))),
            share_digits: Digits::RATE,
            unit: label(&unit.map(String::from)),
            ..Self::python()
        }
    }

    /// The same style for the values of another objective.
    pub fn by(&self, objective: Objective) -> Self {
        Self { objective, ..self.clone() }
    }

    /// The same style in the currency of a result's deal, if it has one.
    pub fn in_unit_of(&self, deal: Option<&DealFigures>) -> Self {
        Self { unit: deal.and_then(|deal| label(&deal.unit)), ..self.clone() }
    }

    /// A number with its separators.
    pub fn number(&self, number: String) -> String {
        self.digits.shown(number)
    }

    /// The same with its unit, if there is one.
    pub fn amount(&self, number: String) -> String {
        self.number(number) + &self.unit_suffix()
    }

    /// The unit after a space, if there is one.
    pub fn unit_suffix(&self) -> String {
        self.unit.as_ref().map(|unit| format!("\u{a0}{unit}")).unwrap_or_default()
    }

    /// The title of a column of amounts, with their unit.
    pub fn titled(&self, title: &str) -> String {
        self.unit.iter().fold(title.into(), |title, unit| format!("{title} ({unit})"))
    }

    /// The unit for an axis.
    pub fn axis_unit(&self) -> String {
        self.unit.clone().unwrap_or_else(|| "reward units".into())
    }

    /// A user's name for something, in a table.
    pub fn name(&self, name: &str) -> Cell {
        Cell::labelled(name, words::within(name, self.limits.name))
    }
}

/// A user's label as safe text, unless it is blank.
pub fn label(text: &Option<String>) -> Option<String> {
    text.as_deref().and_then(filled).map(|text| safe(text).into())
}

/// The amount that a value asks digits for. A ratio is no amount.
fn size(objective: Objective, value: f64) -> f64 {
    if objective == Objective::Ratio { 0.0 } else { value.abs() }
}
