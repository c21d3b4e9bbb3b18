//! The recommendation in plain words.

use super::Subject;
use crate::io::prose::{exact, exact_percent, proof, words};
use crate::study::earnings::Earnings;
use crate::{Class, Response};

/// With more outcomes than this, the payments are left to the table.
const OUTCOMES_NAMED: usize = 5;

/// The first paragraph says what to offer.
pub fn paragraphs(subject: &Subject) -> Vec<String> {
    let (solution, digits) = (&subject.brief.solution, subject.digits);
    let upper = subject.amount(digits.up(solution.regret.upper));
    let regret = if solution.regret.upper == 0.0 {
        "Whatever the costs are, within the stated limits, you earn as much as if you knew them. \
         The regret is 0."
            .into()
    } else {
        format!(
            "Whatever the costs are, within the stated limits, you earn on average at most {upper} \
             less than if you knew them. That loss is the regret."
        )
    };
    let mut all = vec![offer(subject), format!("{regret} {}", proof(solution, digits))];
    if let Some((_, guess)) = &subject.brief.guess
        && guess.regret.lower > solution.regret.upper + subject.settings.gap_for(subject.problem)
    {
        all.push(format!(
            "The contract that is best for your central guess of the costs could lose {}.",
            subject.amount(digits.down(guess.regret.lower))
        ));
    }
    if let Some(Earnings::Lines(Some(response), _)) = &subject.brief.earnings {
        all.push(at_center(subject, response));
    }
    all.extend(solution.notes.iter().map(|note| words::sentence(note)));
    all
}

fn offer(subject: &Subject) -> String {
    let (solution, outcomes) = (&subject.brief.solution, subject.problem.outcomes());
    let (items, vectors) = (solution.contract.menu.len(), solution.contract.draws().count());
    let Some(payments) = solution.contract.payments() else {
        return match solution.contract.class() {
            Class::Menu => {
                format!("Offer the {items} contracts below, and let the agent pick one.")
            }
            Class::Randomized => format!(
                "Draw one of the {vectors} contracts below by lot, and show it to the agent before \
                 the work starts."
            ),
            _ => format!(
                "Offer the {items} lotteries below. The agent picks one, and sees the contract drawn \
                 from it before the work starts."
            ),
        };
    };
    if payments.iter().all(|&payment| payment == 0.0) {
        return "Pay nothing, whatever the outcome.".into();
    }
    let share =
        solution.share.map(|share| format!(" That is a share of {}.", exact_percent(share)));
    let mut terms = Vec::from_iter(payments.iter().zip(outcomes).rev().map(|(&pay, outcome)| {
        let pay = if pay == 0.0 { "nothing".into() } else { subject.amount(exact(pay)) };
        format!("{pay} for {}", words::quoted(&outcome.name))
    }));
    let terms = match terms.pop() {
        Some(only) if terms.is_empty() => only,
        Some(last) if terms.len() < OUTCOMES_NAMED => format!("{} and {last}", terms.join(", ")),
        _ => "by outcome, as in the table below".into(),
    };
    format!("Pay {terms}.{}", share.unwrap_or_default())
}

fn at_center(subject: &Subject, response: &Response) -> String {
    let [pay, utility] =
        [response.pay, response.utility].map(|amount| subject.amount(subject.digits.near(amount)));
    let choice = match response.actions[..] {
        [None] => return "If the central guess is right, the agent declines this offer.".into(),
        [Some(a)] => {
            format!("the agent chooses {}, and ", words::quoted(&subject.problem.actions()[a].name))
        }
        _ => String::new(),
    };
    format!("If the central guess is right, {choice}on average you pay {pay} and keep {utility}.")
}
