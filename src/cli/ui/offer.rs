//! A contract as the page holds it: a list of payment vectors, as the texts that were typed.

use serde::{Deserialize, Serialize};

use super::fault::{Checked, Fault};
use crate::cli::flags::values;
use crate::{Contract, Draw, Lottery};
use papu_model::io::wording::number_text;

#[derive(Serialize, Deserialize)]
pub struct Vector {
    /// The menu's item, from 1. The vectors of one item stand together.
    item: usize,
    chance: String,
    /// An empty one is 0.
    payments: Vec<String>,
}

pub fn vectors(contract: &Contract) -> Vec<Vector> {
    let draws = (1..).zip(&contract.menu).flat_map(|(item, lottery)| {
        lottery.draws.iter().map(move |draw| Vector {
            item,
            chance: number_text(draw.probability),
            payments: draw.payments.iter().copied().map(number_text).collect(),
        })
    });
    draws.collect()
}

pub fn contract(vectors: &[Vector]) -> Checked<Contract> {
    let mut menu: Vec<Lottery> = Vec::new();
    for (v, vector) in vectors.iter().enumerate() {
        let payment = |(w, text): (usize, &String)| match text.trim() {
            "" => Ok(0.0),
            text => values::number(text).map_err(|e| Fault::at_field(e, format!("pay-{v}-{w}"))),
        };
        let payments = vector.payments.iter().enumerate().map(payment).collect::<Checked<_>>()?;
        let chance = values::share(&vector.chance);
        let chance = chance.map_err(|error| Fault::at_field(error, format!("chance-{v}")))?;
        let draw = Draw::new(chance, payments);
        match menu.last_mut().filter(|_| vectors[v - 1].item == vector.item) {
            Some(lottery) => lottery.draws.push(draw),
            None => menu.push(Lottery::new(vec![draw])),
        }
    }
    Ok(Contract::new(menu))
}
