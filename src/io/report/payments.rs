//! What each outcome pays.

use super::Subject;
use super::blocks::Section;
use super::chart::{Bars, Ink, Mark, Row};
use crate::io::prose::{exact, exact_percent, safe};
use crate::{Draw, Result};

const OUTCOMES_PLOTTED: usize = 20;
/// The most payments in the table of a menu or a lottery.
const PAYMENTS_LISTED: usize = 1_000;

pub fn section(subject: &Subject) -> Result<Section> {
    let (contract, outcomes) = (&subject.brief.solution.contract, subject.problem.outcomes());
    let mut section = Section::new("Payments");
    let paid = |w: usize| contract.draws().map(move |draw| draw.payments[w]);
    let most = |w: usize| paid(w).fold(0.0, f64::max);
    let mut plotted = Vec::from_iter(0..outcomes.len());
    if plotted.len() > OUTCOMES_PLOTTED {
        plotted.sort_by(|&v, &w| most(w).total_cmp(&most(v)));
        plotted.truncate(OUTCOMES_PLOTTED);
        plotted.sort_unstable();
        section.say(format!("The plot has the {OUTCOMES_PLOTTED} outcomes that pay the most."));
    }
    let row = |w: usize| {
        let mut marks = vec![Mark::Bar(Ink::Pale, outcomes[w].reward)];
        match contract.payments() {
            Some(payments) => marks.push(Mark::Bar(Ink::Chosen, payments[w])),
            None => marks.extend(paid(w).map(|pay| Mark::Dot(Ink::Chosen, pay))),
        }
        let note = contract.payments().map(|payments| format!("pays {}", exact(payments[w])));
        Row { name: outcomes[w].name.clone(), note: note.unwrap_or_default(), marks }
    };
    let payment = match contract.payments() {
        Some(_) => (Mark::Bar(Ink::Chosen, 0.0), "payment"),
        None => (Mark::Dot(Ink::Chosen, 0.0), "payment in one of the contracts"),
    };
    let bars = Bars {
        measure: "Amount",
        unit: subject.unit(),
        rows: plotted.into_iter().map(row).collect(),
        legend: vec![payment, (Mark::Bar(Ink::Pale, 0.0), "what the outcome is worth to you")],
    };
    section.plot(bars.figure("The payment and the reward for each outcome")?);
    match contract.payments() {
        Some(payments) => section.table(
            ["Outcome", "Worth to you", "Pay"],
            outcomes.iter().zip(payments).map(|(outcome, &pay)| {
                vec![safe(&outcome.name).into(), exact(outcome.reward), exact(pay)]
            }),
        ),
        None => list_vectors(subject, &mut section),
    }
    Ok(section)
}

/// A row for each payment vector of a menu or a lottery.
fn list_vectors(subject: &Subject, section: &mut Section) {
    let (contract, outcomes) = (&subject.brief.solution.contract, subject.problem.outcomes());
    let (menu, chances) = (contract.menu.len() > 1, contract.class().is_randomized());
    let cells = |(item, draw): (usize, &Draw)| {
        let item = menu.then(|| (item + 1).to_string());
        let chance = chances.then(|| exact_percent(draw.probability));
        item.into_iter().chain(chance).chain(draw.payments.iter().copied().map(exact)).collect()
    };
    let head = menu.then_some("Menu item").into_iter().chain(chances.then_some("Chance"));
    let head = head.map(Into::into).chain(outcomes.iter().map(|outcome| safe(&outcome.name)));
    let vectors = contract.menu.iter().enumerate();
    let vectors = vectors.flat_map(|(i, item)| item.draws.iter().map(move |draw| (i, draw)));
    let (count, listed) = (contract.draws().count(), PAYMENTS_LISTED.div_ceil(outcomes.len()));
    section.table(head, vectors.take(listed).map(cells));
    if listed < count {
        section.say(format!(
            "These are the first {listed} of {count} contracts. The contract file at the end of \
             this page has them all."
        ));
    }
}
