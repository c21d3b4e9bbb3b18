//! The problem as it was read, and what the model assumes.

use super::Subject;
use super::blocks::Section;
use crate::CostSet;
use crate::io::prose::{exact, percent, safe, short};

const ACTIONS_LISTED: usize = 200;
/// With more outcomes than this, the table gives each action's average reward in their place.
const OUTCOMES_LISTED: usize = 5;

pub fn section(subject: &Subject) -> Section {
    let (problem, mut section) = (subject.problem, Section::new("What this rests on"));
    let (actions, outcomes, rules) = (problem.actions(), problem.outcomes(), problem.rules());
    let mut text = format!(
        "The agent chooses an action from the table, unseen, or declines. {}",
        describe(problem.costs())
    );
    if let Some(cap) = rules.max_payment {
        text += &format!(" No payment may exceed {}.", subject.amount(exact(cap)));
    }
    if rules.monotone {
        text += " An outcome listed later may never pay less.";
    }
    section.say(text);
    let ((low, high), rewards) = (problem.costs().kind().extent(), problem.rewards());
    let (few, worst) = (outcomes.len() <= OUTCOMES_LISTED, &subject.brief.solution.worst_case);
    let cells = |(a, chances): (usize, &[f64])| {
        let mut cells = vec![safe(&actions[a].name).into_owned()];
        match few {
            true => cells.extend(chances.iter().copied().map(percent)),
            false => cells.push(subject.digits.near(crate::lp::vector::inner(chances, &rewards))),
        }
        cells.extend([low[a], high[a], worst.costs[a]].map(short));
        cells
    };
    let middle = match few {
        true => outcomes.iter().map(|outcome| safe(&outcome.name)).collect(),
        false => vec!["Average reward".into()],
    };
    let costs = ["Least cost", "Greatest cost", "Cost in the worst case"].map(Into::into);
    let head = ["Action".into()].into_iter().chain(middle).chain(costs);
    section.table(head, problem.probabilities().enumerate().take(ACTIONS_LISTED).map(cells));
    if actions.len() > ACTIONS_LISTED {
        section.say(format!("These are the first {ACTIONS_LISTED} of {} actions.", actions.len()));
    }
    for warning in problem.warnings() {
        section.say(format!("A warning from reading the input: {}.", safe(warning)));
    }
    section.say(
        "The chances are taken as known. Both sides are taken to care only about averages, and an \
         agent who is indifferent does what is best for you. Payments are shown digit for digit, \
         and the regret is proved for exactly those digits: rounding them can change it greatly.",
    );
    section
}

fn describe(costs: &CostSet) -> String {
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
    }
}
