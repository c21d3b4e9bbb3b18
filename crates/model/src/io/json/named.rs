//! Floors and caps that a file gives as an object, by the names of outcomes or of cases.

use serde::de::Error as _;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::fault::Fault;
use super::tree::Node;
use crate::io::wording::{quoted, suggestion};
use crate::terms::InFile;
use crate::{Outcome, PerOutcome, Problem, Terms, diagnostic};

/// Each rule that may be given by name, and what an outcome that it leaves out has.
const RULES: [(&str, Node); 2] = [("min_payment", Node::Number(0.0)), ("max_payment", Node::Null)];

/// The rules of a file, for [every case](Problem::every_case) of its problem.
pub(super) fn read(mut rules: Node, problem: &Problem) -> diagnostic::Result<Terms> {
    let named = put_in_order(&mut rules, &problem.every_case().0);
    let read = named.and_then(|named| Ok((named, Terms::deserialize(rules)?)));
    let ([floors_named, caps_named], mut terms) = read.map_err(|fault| fault.under_key("rules"))?;
    if !floors_named {
        terms.min_payment = problem.for_every_case("min-payment", terms.min_payment)?;
    }
    if !caps_named {
        terms.max_payment = problem.for_every_case("max-payment", terms.max_payment)?;
    }
    Ok(terms)
}

#[derive(Serialize)]
pub(super) struct WrittenRules {
    #[serde(skip_serializing_if = "Option::is_none")]
    min_payment: Option<InFile<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_payment: Option<InFile<Option<f64>>>,
    #[serde(flatten)]
    others: Terms,
}

/// A problem's rules, if it has any. Those of cases go by name, since the cases change with the
/// audit rate.
pub(super) fn written(problem: &Problem) -> Option<WrittenRules> {
    fn amounts<T: Copy + Default + PartialEq>(
        all: &PerOutcome<T>,
        problem: &Problem,
    ) -> Option<InFile<T>> {
        (!all.is_default()).then(|| match all {
            PerOutcome::All(one) => InFile::All(*one),
            PerOutcome::Each(each) if problem.judge().is_none() => InFile::Each(each.clone()),
            PerOutcome::Each(each) => {
                let names = problem.every_case().0.into_owned().into_iter().map(|case| case.name);
                InFile::Named(
                    names.zip(each.clone()).filter(|pair| pair.1 != T::default()).collect(),
                )
            }
        })
    }
    let terms = problem.every_case().1;
    (!terms.is_empty()).then(|| WrittenRules {
        min_payment: amounts(&terms.min_payment, problem),
        max_payment: amounts(&terms.max_payment, problem),
        others: terms.clone().with_min_payment(0.0).with_max_payment(None),
    })
}

/// Turns those objects into lists, in the order of the outcomes. Returns which rules were objects.
fn put_in_order(rules: &mut Node, outcomes: &[Outcome]) -> Result<[bool; 2], Fault> {
    let mut were_named = [false; 2];
    for ((rule, otherwise), was_named) in RULES.into_iter().zip(&mut were_named) {
        let (Some(mut given), Node::Object(entries)) = (rules.take(rule)?, &mut *rules) else {
            continue;
        };
        if let Node::Object(named) = given {
            given = in_order(named, outcomes, &otherwise).map_err(|fault| fault.under_key(rule))?;
            *was_named = true;
        }
        entries.push((rule.into(), given));
    }
    Ok(were_named)
}

fn in_order(
    named: Vec<(String, Node)>,
    outcomes: &[Outcome],
    otherwise: &Node,
) -> Result<Node, Fault> {
    let names = Vec::from_iter(outcomes.iter().map(|outcome| &*outcome.name));
    let (mut amounts, kind) = (vec![None; names.len()], outcomes[0].kind());
    for (name, amount) in named {
        // An accent may be stored in two ways.
        let is_alike = |known: &&str| known.nfc().eq(name.nfc());
        let place = names.iter().position(|&known| known == name);
        let place = place.or_else(|| names.iter().position(is_alike)).ok_or_else(|| {
            let hint = suggestion(&name, &names);
            Fault::custom(format!("there is no {kind} {}; {hint}", quoted(&name)))
        })?;
        let amount = Option::<f64>::deserialize(amount).map_err(|fault| fault.under_key(&name))?;
        if amounts[place].replace(amount).is_some() {
            return Err(Fault::custom(format!("the {kind} {} is named twice", quoted(&name))));
        }
    }
    let node =
        |amount: Option<Option<f64>>| amount.flatten().map_or(otherwise.clone(), Node::Number);
    Ok(Node::List(amounts.into_iter().map(node).collect()))
}
