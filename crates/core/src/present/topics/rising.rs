//! A contract that pays more for a worse outcome: why it does, and what rising payments would cost.

use crate::present::document::Document;
use crate::present::objective;
use crate::present::style::Style;
use crate::present::words::quoted;
use crate::{Contract, Problem, Solution};
use papu_solve::study::rising::{Fall, fall};

/// Why a contract does, if it does.
pub fn reason(problem: &Problem, contract: &Contract) -> Option<String> {
    let Fall { worse, better, sign } = fall(problem, contract)?;
    let [worse, better] = [worse, better].map(|w| quoted(&problem.paid()[w].name));
    let digits = Style::terminal(problem, 0.0).digits;
    let cause = match sign.map(|both| {
        both.map(|(a, chance)| (quoted(&problem.actions()[a].name), digits.percent(chance)))
    }) {
        Some([(taken, own), (rival, its)]) => {
            format!(
                "it is the better sign of the right work: {taken} gives it {own} of the time, and {rival} {its}"
            )
        }
        None => "it tells the agent's actions or costs apart better".into(),
    };
    Some(format!(
        "This pays more for {worse} than for {better}, which is worth more, because {cause}."
    ))
}

/// Continues a paragraph with how the best `rising` contract does, against the `own` figure.
pub fn cost(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    own: f64,
    rising: Option<&Solution>,
) {
    let Some(rising) = rising else { return };
    let (its, own) = (
        objective::reaching(style, style.figure(rising.value, rising.sampling)),
        objective::reaching(style, own),
    );
    let order = if problem.likely_rewards().is_sorted() {
        ""
    } else if problem.judge().is_some() {
        " in part"
    } else {
        " once the outcomes are listed from worst to best"
    };
    doc.say_next(format!(
        "Among payments that rise with the reward, which {} asks for{order}, the best found has {} of {its}, against {own}.",
        style.hints.monotone,
        style.words().a_noun
    ));
}
