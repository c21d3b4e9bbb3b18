//! The words of the page's controls.

use papu_solve::study::examples::Example;
use serde::Serialize;

use crate::present::topics::classes;
use crate::present::{objective, words};
use crate::{Class, Objective, Problem};

/// The most outcomes that one sentence names.
const OUTCOMES_NAMED: usize = 12;

/// The outcomes' names, from worst to best.
pub fn ranked(problem: &Problem) -> Vec<String> {
    let mut outcomes = problem.outcomes().to_vec();
    outcomes.sort_by(|a, b| a.reward.total_cmp(&b.reward));
    outcomes.into_iter().map(|one| one.name).collect()
}

/// What the columns that were picked give.
pub fn understood(problem: &Problem) -> String {
    let (actions, outcomes) = (problem.actions().len(), ranked(problem));
    let named = outcomes.iter().take(OUTCOMES_NAMED).map(|one| words::quoted(one));
    let more = outcomes.len().checked_sub(OUTCOMES_NAMED + 1).map(|n| format!("{} more", n + 1));
    let (names, plural) =
        (words::joined(named.chain(more).collect()), if actions == 1 { "" } else { "s" });
    format!("This gives {actions} action{plural}. From worst to best, the outcomes are {names}.")
}

/// One value of a control, with its name and its meaning.
#[derive(Serialize)]
pub struct Choice {
    value: &'static str,
    label: String,
    hint: String,
}

/// The default comes first.
pub fn classes() -> Vec<Choice> {
    let mut all = Class::ALL.to_vec();
    all.sort_by_key(|&class| class != Class::default());
    let choice = |class: Class| Choice {
        value: class.name(),
        label: words::capitalized(classes::noun(class)),
        hint: classes::explanation(class).into(),
    };
    all.into_iter().map(choice).collect()
}

pub fn objectives() -> Vec<Choice> {
    let choice = |&one: &Objective| Choice {
        value: one.name(),
        label: words::capitalized(objective::words(one).best),
        hint: objective::definition(one),
    };
    Objective::ALL.iter().map(choice).collect()
}

/// Those of a buyer, and those of a researcher.
pub fn examples() -> [Vec<Choice>; 2] {
    let choice = |one: &Example| Choice {
        value: one.name,
        label: one.name.into(),
        hint: one.description.into(),
    };
    let (buyers, papers) = crate::examples::list().split_at(crate::examples::OF_BUYERS);
    [buyers, papers].map(|all| all.iter().map(choice).collect())
}
