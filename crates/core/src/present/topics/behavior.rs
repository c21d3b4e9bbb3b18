//! What the agent does with a contract, and what that leaves the principal.

use std::collections::BTreeMap;

use super::worst_case;
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::style::Style;
use crate::present::words;
use crate::{Contract, CostSet, FiniteCosts, Objective, Problem, Response, WorstCase};
use papu_model::tolerance;

/// Up to this many scenarios are all shown.
const ALL_SHOWN: usize = 10;
/// Of more scenarios, this many of the worst are shown.
const WORST_SHOWN: usize = 5;
/// The most actions that one list names.
const ACTIONS_NAMED: usize = 3;
const LEGEND: &str = "(averages; \"if known\" is what knowing the costs would earn):";

/// What happens at the central costs.
pub fn at_center(style: &Style, problem: &Problem, response: &Response) -> String {
    let [pay, utility] =
        [response.pay, response.utility].map(|amount| style.amount(style.digits.near(amount)));
    let choice = match response.actions[..] {
        [None] => return "If the costs are in the middle, the agent declines this offer.".into(),
        [Some(a)] => {
            format!("the agent chooses {}, and ", words::quoted(&problem.actions()[a].name))
        }
        _ => String::new(),
    };
    format!("If the costs are in the middle, {choice}on average you pay {pay} and keep {utility}.")
}

/// A contract whose worst case is known.
pub struct Behavior<'a> {
    pub style: &'a Style,
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    pub worst: &'a WorstCase,
    /// The value that the contract is proved to reach.
    pub reached: f64,
}

/// What happens at one cost vector: a row of the table.
struct Case {
    label: Cell,
    choice: String,
    pay: Option<f64>,
    utility: f64,
    best_possible: f64,
}

impl Behavior<'_> {
    /// Shows the responses, and then the costs of the worst case. The first response is at the
    /// worst case, and the others in each scenario or at a range's center. The list may end early.
    pub fn show(&self, doc: &mut Document, responses: &[Response]) {
        let (at_worst, others) = (responses.first(), responses.get(1..).unwrap_or_default());
        if let CostSet::Finite(set) = self.problem.narrowed().costs() {
            self.scenarios(doc, set, at_worst, others);
        } else {
            let mut cases = vec![self.worst_case(Cell::phrase(self.style.words().worst), at_worst)];
            cases.extend(others.iter().map(|response| self.case(Cell::phrase("middle"), response)));
            doc.say(format!("What happens {LEGEND}"));
            doc.table(self.table("costs", &cases, None));
        }
        let taken = responses.iter().take(2).flat_map(|response| response.actions.iter().flatten());
        let taken = Vec::from_iter(taken.copied());
        worst_case::costs(doc, self.style, self.problem, self.worst, &taken);
    }

    fn scenarios(
        &self,
        doc: &mut Document,
        set: &FiniteCosts,
        at_worst: Option<&Response>,
        all: &[Response],
    ) {
        let (count, worst_index) = (set.scenarios.len(), self.worst.narrowed_place(self.problem));
        let mut shown = Vec::from_iter(0..all.len());
        if count > ALL_SHOWN || all.len() < count {
            doc.say_each(self.overall(count, all));
            let fallback = self.problem.fallback();
            let loss = |&k: &usize| {
                self.style
                    .objective
                    .badness(all[k].best_possible - fallback, all[k].utility - fallback)
            };
            shown.retain(|&k| Some(k) != worst_index);
            shown.sort_by(|a, b| loss(b).total_cmp(&loss(a)));
            shown.truncate(WORST_SHOWN - 1);
            shown.splice(..0, worst_index);
            doc.say(format!("The scenarios with the {} {LEGEND}", self.style.words().worst));
        } else {
            doc.say(format!("What happens {LEGEND}"));
        }
        let label = |k: usize| match &set.names {
            Some(names) => self.style.name(&names[k]),
            None => Cell::phrase((self.problem.stated_place(k) + 1).to_string()),
        };
        let case = |k: usize| match Some(k) == worst_index {
            true => self.worst_case(label(k), at_worst),
            false => self.case(label(k), &all[k]),
        };
        let weights = worst_case::weights(self.style, set).map(|all| {
            Column::numbers("weight", shown.iter().map(|&k| all[k]), |x| {
                self.style.digits.percent(x)
            })
        });
        doc.table(self.table("scenario", &Vec::from_iter(shown.into_iter().map(case)), weights));
    }

    /// One sentence for the responses in many scenarios, of `count` in all.
    fn overall(&self, count: usize, all: &[Response]) -> Option<String> {
        let earned = all.iter().map(|response| response.utility);
        let ends = [earned.clone().reduce(f64::min)?, earned.reduce(f64::max)?];
        let [least, most] = ends.map(|amount| self.style.digits.near(amount));
        Some(format!(
            "Across {}{count} scenarios, you earn {}, and the agent chooses {}.",
            if all.len() < count { format!("the first {} of ", all.len()) } else { "the ".into() },
            if least == most { least } else { format!("from {least} to {most}") },
            self.actions(all, words::quoted)
        ))
    }

    fn table(&self, label: &'static str, cases: &[Case], weights: Option<Column>) -> Table {
        let (values, cases) = (self.values(cases), cases.iter());
        let near = |amount| self.style.digits.near(amount);
        let labels = Column::new(label, cases.clone().map(|case| case.label.clone()));
        let columns = [
            Column::new("agent's choice", cases.clone().map(|case| Cell::phrase(&case.choice))),
            Column::numbers("you pay", cases.clone().map(|case| case.pay), near),
            Column::numbers("you earn", cases.clone().map(|case| case.utility), near),
            Column::numbers("if known", cases.map(|case| case.best_possible), near),
        ];
        Table::new([labels].into_iter().chain(weights).chain(columns).chain([values]))
    }

    /// The value in each case, rounded like its bound so that the two agree at the worst case. The
    /// column is empty where it would only repeat what is earned.
    fn values(&self, cases: &[Case]) -> Column {
        let (style, noise) = (self.style, tolerance::RESPONSE_ROUNDING * self.problem.unit());
        let net =
            |case: &Case| [case.utility, case.best_possible].map(|x| x - self.problem.fallback());
        let value = |[utility, best]: [f64; 2]| match style.objective {
            Objective::Regret => Some((best - utility - noise).min(self.reached).max(0.0)),
            Objective::Ratio if best > 0.0 => {
                Some(((utility + noise) / best).max(self.reached).min(1.0))
            }
            // Where nothing can be earned there is no share to give, and only a loss counts.
            Objective::Ratio => (utility < -noise).then_some(f64::NEG_INFINITY),
            Objective::WorstCase | Objective::Expected => None,
            _ => unreachable!(),
        };
        let column =
            Column::numbers("value", cases.iter().map(net).map(value), |x| style.no_better(x));
        column.titled(style.words().column)
    }

    fn case(&self, label: Cell, response: &Response) -> Case {
        let name = |name: &str| self.style.name(name).text;
        let mut choice = self.actions(std::slice::from_ref(response), name);
        if self.contract.menu.len() > 1 && response.actions.iter().any(Option::is_some) {
            choice = format!("item {}: {choice}", response.item + 1);
        }
        let Response { pay, utility, best_possible, .. } = *response;
        Case { label, choice, pay: Some(pay), utility, best_possible }
    }

    /// The worst case. A response breaks a near tie in the principal's favor, so it may earn more
    /// than the proved figures. It is then not what causes them, and they are shown without it.
    fn worst_case(&self, label: Cell, response: Option<&Response>) -> Case {
        let WorstCase { utility, best_possible, .. } = *self.worst;
        let allowance = tolerance::SAME_EARNINGS * self.problem.unit();
        let choice = match response {
            Some(response) if (response.utility - utility).abs() <= allowance => {
                return self.case(label, response);
            }
            Some(_) => "the worse side of a near tie",
            None => "",
        };
        Case { label, choice: choice.into(), pay: None, utility, best_possible }
    }

    /// The actions taken, the commonest first, with their shares if there are several.
    fn actions(&self, responses: &[Response], spell: impl Fn(&str) -> String) -> String {
        let mut shares = BTreeMap::new();
        for response in responses {
            let draws = self.contract.menu[response.item].draws.iter().zip(&response.actions);
            for (draw, &action) in draws.filter(|(draw, _)| draw.probability > 0.0) {
                *shares.entry(action).or_insert(0.0) += draw.probability / responses.len() as f64;
            }
        }
        let mut shares = Vec::from_iter(shares);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let name = |action: Option<usize>| match action {
            Some(a) => spell(&self.problem.actions()[a].name),
            None => "to decline".into(),
        };
        if let [(only, _)] = shares[..] {
            return name(only);
        }
        let (named, rest) = shares.split_at(shares.len().min(ACTIONS_NAMED));
        let mut parts = Vec::from_iter(named.iter().map(|&(a, share)| (name(a), share)));
        match rest {
            [] => {}
            &[(a, share)] => parts.push((name(a), share)),
            _ => parts.push((format!("{} others", rest.len()), rest.iter().map(|r| r.1).sum())),
        }
        let part =
            |(name, share): (String, f64)| format!("{name} ({})", self.style.digits.percent(share));
        Vec::from_iter(parts.into_iter().map(part)).join(", ")
    }
}
