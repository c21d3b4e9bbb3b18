//! Numbers in quotes, as exports from spreadsheets have them: "60%", "$1,200.50".

use serde::de::Error as _;

use super::fault::Fault;
use super::tree::Node;
use crate::io::number::{Spelled, is_grouped_money, is_vague_currency, same_currency};
use crate::io::wording::{folded, quoted};

/// What the numbers under a key are.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Share,
    Amount,
    Bare,
}

impl Quantity {
    /// The weights of scenarios are likelihoods, but those of a ball are not.
    fn under(key: &str, has_scenarios: bool) -> Option<Self> {
        Some(match &*folded(key) {
            "probabilities" | "probability" | "rate" | "audit rate" => Self::Share,
            "weights" if has_scenarios => Self::Share,
            "reward" | "scenarios" | "low" | "high" | "base" | "center" | "radius" | "at most"
            | "min payment" | "max payment" | "payments" | "margin" | "outside option"
            | "fallback" | "cost" => Self::Amount,
            "counts" | "checked" | "p" | "volume" | "invoice" => Self::Bare,
            _ => return None,
        })
    }
}

/// Turns the texts that spell numbers into numbers, under the keys that take them.
pub(super) fn unquote(node: &mut Node) -> Result<(), Fault> {
    Unquoter { currency: None }.visit(node, None)
}

struct Unquoter {
    /// The first currency met.
    currency: Option<&'static str>,
}

impl Unquoter {
    fn visit(&mut self, node: &mut Node, quantity: Option<Quantity>) -> Result<(), Fault> {
        match node {
            Node::Object(entries) => {
                let is_listed =
                    entries.iter().any(|e| e.0.trim().eq_ignore_ascii_case("scenarios"));
                entries.iter_mut().try_for_each(|(key, value)| match value {
                    Node::Number(_) | Node::Numbers(_) => Ok(()),
                    // Amounts by name, where a name may be any key.
                    _ if quantity == Some(Quantity::Amount) => {
                        self.visit(value, quantity).map_err(|fault| fault.under_key(key))
                    }
                    // Its texts are exact fractions: "1 200" is two payments, and "1/3" no double.
                    _ if key.trim().eq_ignore_ascii_case("certificate") => Ok(()),
                    _ => self
                        .visit(value, Quantity::under(key, is_listed))
                        .map_err(|fault| fault.under_key(key)),
                })
            }
            Node::List(items) => items.iter_mut().enumerate().try_for_each(|(index, item)| {
                self.visit(item, quantity).map_err(|fault| fault.under_index(index, item.name()))
            }),
            Node::Text(text) => {
                if let Some(quantity) = quantity
                    && let Some(number) = Spelled::parse(text)
                {
                    let value = self.value(text, number, quantity);
                    let fault = |cause| Fault::custom(format!("{} {cause}", quoted(text)));
                    *node = Node::Number(value.map_err(fault)?);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn value(&mut self, text: &str, number: Spelled, quantity: Quantity) -> Result<f64, String> {
        if number.percent && quantity != Quantity::Share {
            return Err("is a percentage, which only a probability may be".into());
        }
        if let Some(sign) = number.currency {
            let first = *self.currency.get_or_insert(sign);
            if quantity != Quantity::Amount {
                return Err("is money, which this number may not be".into());
            } else if !same_currency(first, sign) {
                return Err(format!("is in {sign}, but others are in {first}; use one currency"));
            } else if is_vague_currency(first) {
                self.currency = Some(sign);
            }
        }
        let settled = is_grouped_money(text) || (number.currency.is_none() && text.contains('.'));
        match (number.point, number.comma) {
            (Some(point), Some(comma)) if point != comma && !settled => {
                Err(format!("may be {point} or {comma}; write it as a number, without quotes"))
            }
            (Some(point), _) => Ok(point),
            (None, _) => Err("has a decimal comma, but JSON takes a decimal point".into()),
        }
    }
}
