//! The problem as it was read: its actions, its cost set and its rules.

use super::{deal, judge, terms};
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::{CostSet, FiniteCosts, Problem};
use papu_lp::vector::inner;

/// With more outcomes than this, an overview gives each action's average reward in their place.
const OUTCOMES_LISTED: usize = 5;
/// The most scenarios that one sentence names.
const SCENARIOS_NAMED: usize = 6;

/// Introduces a table of the actions, and states the cost set, the agent and the rules.
pub fn introduce(doc: &mut Document, style: &Style, problem: &Problem) {
    doc.say("The agent chooses an action from the table, unseen, or declines.");
    doc.say_next(cost_set(problem.costs()));
    if let Some(set) = problem.costs().listed() {
        doc.say_each_next(weights(set).into_iter().chain(types(problem, set)));
    }
    let agent = problem.agent();
    if agent.outside_option > 0.0 {
        let worth = style.amount(exact(agent.outside_option));
        doc.say_next(format!("Declining is worth {worth} to the agent."));
    }
    if agent.outside_option < 0.0 {
        let worth = exact(agent.outside_option);
        doc.say_next(format!("Declining is worth {worth} to the agent, in units of a utility."));
    }
    doc.say_each_next(margin(style, problem));
    judge::state(doc, style, problem);
    terms::state(doc, style, problem);
    deal::state(doc, style, problem);
}

/// What the agent's margin means, if it has one.
pub fn margin(style: &Style, problem: &Problem) -> Option<String> {
    let margin = Some(problem.agent().margin).filter(|&margin| margin > 0.0)?;
    Some(format!(
        "The agent may ignore a gain of less than {}, and is then taken to do what is worst for \
         you.",
        style.amount(exact(margin))
    ))
}

fn cost_set(costs: &CostSet) -> String {
    match costs {
        CostSet::Finite(set) if set.scenarios.len() == 1 => "The costs are known.".into(),
        CostSet::Finite(set) => {
            format!("The costs are those of one of {} scenarios.", set.scenarios.len())
        }
        CostSet::Box(_) => "Each cost may be anywhere in its range.".into(),
        CostSet::Scaled(set) => format!(
            "All the costs move together, from {} to {} times their base.",
            exact(set.low),
            exact(set.high)
        ),
        CostSet::Ball(set) => format!(
            "The costs are within a distance of {} from their center, in the {}-norm.",
            exact(set.radius),
            set.p
        ),
        CostSet::Polytope(_) => {
            "Each cost is in its range, and together they meet the problem's constraints.".into()
        }
        _ => unreachable!(),
    }
}

/// A scenario within a sentence.
pub fn scenario(set: &FiniteCosts, k: usize) -> String {
    set.names.as_ref().map_or_else(|| format!("scenario {}", k + 1), |all| words::quoted(&all[k]))
}

fn weights(set: &FiniteCosts) -> Option<String> {
    let weights = set.weights.as_ref().filter(|weights| weights.len() > 1)?;
    let (least, most) =
        weights.iter().fold((f64::INFINITY, 0.0), |(a, b), &w| (w.min(a), w.max(b)));
    let each = |(k, &weight)| format!("{} for {}", exact(weight), scenario(set, k));
    Some(if least == most {
        "They are equally likely.".into()
    } else if weights.len() <= SCENARIOS_NAMED {
        let each = weights.iter().enumerate().map(each).collect();
        format!("Their weights are {}.", words::joined(each))
    } else {
        format!("Their weights run from {} to {}.", exact(least), exact(most))
    })
}

/// The scenarios that have other probabilities or counts than the actions' own.
pub fn with_own_chances(problem: &Problem, set: &FiniteCosts) -> Vec<usize> {
    let differs = |&k: &usize| !std::ptr::eq(problem.matrix_of(k), problem.matrix());
    (0..set.scenarios.len()).filter(differs).collect()
}

fn types(problem: &Problem, set: &FiniteCosts) -> Option<String> {
    let own = with_own_chances(problem, set);
    let named = || words::joined(own.iter().map(|&k| scenario(set, k)).collect());
    let which = match own.len() {
        0 => return None,
        1 => format!("{} has chances of its own", named()),
        2..=SCENARIOS_NAMED => format!("{} have chances of their own", named()),
        count => format!("{count} of them have chances of their own"),
    };
    Some(format!("A scenario is a type of agent, and {which}."))
}

/// The warnings from reading the problem, and what the model takes for granted.
pub fn caveats(doc: &mut Document, problem: &Problem) {
    let warning = |text| format!("A warning from reading the input: {text}.");
    doc.say_each(problem.warnings().iter().map(warning));
    doc.say("Every figure but the assured profit takes the table to hold all the agent's methods.");
    doc.say_next(match problem.has_counts() {
        true => {
            "A figure with a confidence allows for the error in the chances; the others take \
            them as known."
        }
        false => "The chances are taken as known.",
    });
    doc.say_next(match problem.agent().margin > 0.0 {
        true => "Both sides are taken to care only about averages.",
        false => {
            "Both sides are taken to care only about averages, and an agent who is \
            indifferent does what is best for you."
        }
    });
    doc.say_next(objective::EXACT_DIGITS);
}

pub fn action_names(style: &Style, problem: &Problem) -> Column {
    Column::new("action", problem.actions().iter().map(|action| style.name(&action.name)))
}

/// The least and the greatest cost of each action, from the extent of the cost set.
pub fn cost_ranges(
    (low, high): &(Vec<f64>, Vec<f64>),
    [low_title, high_title]: [&str; 2],
    show: impl Fn(f64) -> String,
) -> [Column; 2] {
    [
        Column::numbers("low", low.iter().copied(), &show).titled(low_title),
        Column::numbers("high", high.iter().copied(), &show).titled(high_title),
    ]
}

/// A column for each outcome, with its chance under each action.
fn chances(style: &Style, problem: &Problem) -> Vec<Column> {
    let column = |w: usize| {
        let chances = problem.probabilities().map(|row| row[w]);
        Column::numbers("chance", chances, |chance| style.digits.percent(chance))
            .named(style.name(&problem.outcomes()[w].name))
    };
    (0..problem.outcomes().len()).map(column).collect()
}

/// Each action's chances, or its average reward if they are many, and the range of its cost.
pub fn overview(style: &Style, problem: &Problem) -> Vec<Column> {
    let mut columns = vec![action_names(style, problem)];
    if problem.outcomes().len() <= OUTCOMES_LISTED {
        columns.extend(chances(style, problem));
    } else {
        let rewards = problem.rewards();
        let averages = problem.probabilities().map(|row| inner(row, &rewards));
        columns.push(Column::numbers("average reward", averages, |x| style.digits.near(x)));
    }
    let extent = problem.costs().kind().extent();
    columns.extend(cost_ranges(&extent, ["least cost", "greatest cost"], |x| style.digits.cost(x)));
    columns
}

/// The problem much as a user would write it: a row of rewards, then a row for each action.
pub fn table(style: &Style, problem: &Problem) -> Table {
    let mut columns = vec![action_names(style, problem)];
    columns.extend(chances(style, problem));
    columns
        .push(Column::numbers("central cost", problem.central_costs(), |x| style.digits.cost(x)));
    let rewards = problem.rewards().into_iter().map(|reward| Cell::number(reward, exact));
    let top = [Cell::phrase("reward")].into_iter().chain(rewards).chain([Cell::default()]);
    columns.iter_mut().zip(top).for_each(|(column, cell)| column.cells.insert(0, cell));
    Table::new(columns)
}

/// The start of a table that ends with a row for each of `count` actions. `source` has them all.
pub fn show_actions(
    doc: &mut Document,
    style: &Style,
    table: Table,
    count: usize,
    source: Option<&str>,
) {
    let shown = count.min(style.limits.actions);
    let rows = table.height() - (count - shown);
    doc.table(table.first(rows));
    doc.say_each(words::shortened(shown, count, "actions", source));
}
