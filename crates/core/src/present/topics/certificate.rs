//! Certificates: that a result has one, and what checking it showed.

use super::classes;
use crate::present::document::{Cell, Column, Document, Rounding, Table};
use crate::present::objective;
use crate::present::style::Style;
use crate::{Objective, Problem, Settings, Solution, Value, Verification};

const NOT_CHECKED: &str = "Not checked: the result's worst case, witness, status and notes, and any deal or sampling figure.";

/// Says that a solution has a certificate, if it has, and how to check that.
pub fn announce(doc: &mut Document, style: &Style, found: &Solution) {
    if found.certificate.is_none() {
        return;
    }
    let verify = style.hints.verify;
    doc.say(format!(
        "This result has a certificate: {verify} checks its bounds in exact arithmetic."
    ));
    if let Some(Value { lower, upper, .. }) = found.uncertified {
        let [lower, upper] = [lower, upper].map(|bound| style.digits.near(bound));
        doc.say_next(format!(
            "The search found the bounds {lower} and {upper}, but they could not be certified in \
             full. The result has the wider ones that are."
        ));
    }
}

/// What a check proved, or why it proved nothing.
pub fn verdict(doc: &mut Document, style: &Style, found: &Verification) {
    if found.verified {
        proved(doc, style, found);
    } else if found.has_certificate {
        doc.say(format!("Not verified: {}.", found.failure.as_deref().unwrap_or_default()));
        doc.say(
            "A likely cause is that the problem, or a flag for its table, its agent or its rules, \
             differs from the solve's. A result does not hold its problem.",
        );
        doc.say_next("A failed check proves nothing about the bounds, either way.");
    } else {
        doc.say("Not verified: the result has no certificate.");
        doc.say_next(format!("Solve the problem again with {} to get one.", style.hints.certify));
    }
}

fn proved(doc: &mut Document, style: &Style, found: &Verification) {
    let Verification { class, objective, value, regret, .. } = *found;
    doc.say("Verified: the certificate proves all of this in exact arithmetic, with no tolerance.");
    doc.say(format!("The contract obeys the rules, and is in the {class} class."));
    doc.say_next(objective::proved(style, value.reached(objective)));
    if let Some(bound) = objective::none_beyond(style, &classes::sized_noun(found.family()), value)
    {
        doc.say_next(format!("No {bound}."));
    }
    if objective != Objective::Regret {
        doc.say_next(objective::also_reaches(&style.by(Objective::Regret), regret.upper));
    }
    doc.say(NOT_CHECKED);
}

/// A row for the value, and one for the regret if that is another.
pub fn frame(style: &Style, found: &Verification) -> Table {
    let mut rows = vec![(found.objective, found.value), (Objective::Regret, found.regret.into())];
    rows.dedup_by_key(|row| row.0);
    let verdict = if found.verified { "verified" } else { "not verified" };
    let shown = |bound| style.digits.near(bound);
    Table::new([
        Column::new("objective", rows.iter().map(|row| Cell::phrase(row.0.name()))),
        Column::numbers("lower", rows.iter().map(|row| row.1.lower), shown).rounded(Rounding::Down),
        Column::numbers("upper", rows.iter().map(|row| row.1.upper), shown).rounded(Rounding::Up),
        Column::new("check", rows.iter().map(|_| Cell::phrase(verdict))),
    ])
}

/// Follows a report's bounds, if a check of them was asked for.
pub fn headline(doc: &mut Document, found: Option<&Verification>) {
    match found {
        Some(Verification { verified: true, .. }) => {
            doc.say_next("These bounds were verified in exact arithmetic.");
        }
        Some(_) => doc.say_next("The run ended before these bounds were verified."),
        None => {}
    }
}

/// Which of a report's figures were verified.
pub fn scope(
    doc: &mut Document,
    style: &Style,
    (problem, settings): (&Problem, &Settings),
    found: Option<&Verification>,
) {
    let (noun, certify) = (style.words().noun, style.hints.certify);
    if found.is_some_and(|found| found.verified) {
        return doc.say(format!(
            "The bounds on the {noun} at the top of this page, for this contract and for all of \
             its kind, were verified against a certificate in exact arithmetic. The other figures \
             were not: the money, the assured profit, the plots, the other contracts and objectives, the worth \
             of knowing more, and any sampling error."
        ));
    }
    doc.say("The figures on this page were not verified against a certificate.");
    if found.is_none() && problem.history().is_empty() {
        let unless = if settings.confidence.is_some() { ", without a confidence," } else { "" };
        doc.say_next(format!(
            "A report that is made with {certify}{unless} has its bounds on the {noun} verified \
             in exact arithmetic."
        ));
    }
}
