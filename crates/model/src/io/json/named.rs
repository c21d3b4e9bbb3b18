//! Floors and caps that a file gives as an object, by the outcomes' names.

use serde::Deserialize;
use serde::de::Error as _;
use unicode_normalization::UnicodeNormalization;

use super::fault::Fault;
use super::tree::Node;
use crate::Outcome;
use crate::io::wording::{quoted, suggestion};

/// Each rule that may be given by name, and what an outcome that it leaves out has.
const RULES: [(&str, Node); 2] = [("min_payment", Node::Number(0.0)), ("max_payment", Node::Null)];

/// Turns those objects into lists, in the order of the outcomes.
pub(super) fn put_in_order(rules: &mut Node, outcomes: &[Outcome]) -> Result<(), Fault> {
    for (rule, otherwise) in RULES {
        let (Some(mut given), Node::Object(entries)) = (rules.take(rule)?, &mut *rules) else {
            continue;
        };
        if let Node::Object(named) = given {
            given = in_order(named, outcomes, &otherwise).map_err(|fault| fault.under_key(rule))?;
        }
        entries.push((rule.into(), given));
    }
    Ok(())
}

fn in_order(
    named: Vec<(String, Node)>,
    outcomes: &[Outcome],
    otherwise: &Node,
) -> Result<Node, Fault> {
    let names = Vec::from_iter(outcomes.iter().map(|outcome| &*outcome.name));
    let mut amounts = vec![None; names.len()];
    for (name, amount) in named {
        // An accent may be stored in two ways.
        let is_alike = |known: &&str| known.nfc().eq(name.nfc());
        let place = names.iter().position(|&known| known == name);
        let place = place.or_else(|| names.iter().position(is_alike)).ok_or_else(|| {
            let hint = suggestion(&name, &names);
            Fault::custom(format!("there is no outcome {}; {hint}", quoted(&name)))
        })?;
        let amount = Option::<f64>::deserialize(amount).map_err(|fault| fault.under_key(&name))?;
        if amounts[place].replace(amount).is_some() {
            return Err(Fault::custom(format!("the outcome {} is named twice", quoted(&name))));
        }
    }
    let node =
        |amount: Option<Option<f64>>| amount.flatten().map_or(otherwise.clone(), Node::Number);
    Ok(Node::List(amounts.into_iter().map(node).collect()))
}
