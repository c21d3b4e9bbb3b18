//! Contracts as the page holds them: lists of payments, as the texts that were typed.
//!
//! A list has a *slot* for each outcome. With a judge it has one for every case, whether or not that
//! occurs at these audit rates: each verdict unaudited, and then with each outcome that is found. So
//! no text moves when a rate changes.

use serde::{Deserialize, Serialize};

use super::{check_length, needed, read};
use crate::cli::ui::fault::Checked;
use crate::{Contract, Draw, Lottery, Problem};
use papu_model::io::editing::typed;
use papu_model::io::wording::number_text;
use papu_model::judge::Case;

#[derive(Serialize, Deserialize)]
pub struct Vector {
    /// The menu's item, from 1. The vectors of one item stand together.
    item: usize,
    chance: String,
    /// An empty one is 0.
    payments: Vec<String>,
}

pub fn slot_count(problem: &Problem) -> usize {
    problem.judging().map_or(problem.outcomes().len(), |judging| judging.cases.every.len())
}

pub fn slot_of(problem: &Problem, case: Case) -> usize {
    case.verdict * (problem.outcomes().len() + 1) + case.found.map_or(0, |outcome| outcome + 1)
}

/// The slot of each payment of a contract.
pub fn slots(problem: &Problem) -> Vec<usize> {
    match problem.judging() {
        Some(own) => own.cases.occurring.iter().map(|&case| slot_of(problem, case)).collect(),
        None => (0..problem.outcomes().len()).collect(),
    }
}

/// A number for each payment of a contract, in its slot.
pub fn written(problem: &Problem, numbers: &[f64]) -> Vec<String> {
    let mut texts = vec![String::new(); slot_count(problem)];
    slots(problem).into_iter().zip(numbers).for_each(|(slot, &x)| texts[slot] = number_text(x));
    texts
}

/// The other way round. Each text's control has the name `field`, and its slot.
pub fn numbers(problem: &Problem, texts: &[String], field: &str) -> Checked<Vec<f64>> {
    check_length(texts, slot_count(problem), "payments")?;
    let number = |slot: usize| read(&texts[slot], typed::amount, &format!("{field}-{slot}"));
    slots(problem).into_iter().map(|slot| Ok(number(slot)?.unwrap_or_default())).collect()
}

/// With no problem, the payments stay in their own order.
pub fn vectors(problem: Option<&Problem>, contract: &Contract) -> Vec<Vector> {
    let draws = (1..).zip(&contract.menu).flat_map(|(item, lottery)| {
        lottery.draws.iter().map(move |draw| Vector {
            item,
            chance: number_text(draw.probability),
            payments: match problem {
                Some(problem) => written(problem, &draw.payments),
                None => draw.payments.iter().copied().map(number_text).collect(),
            },
        })
    });
    draws.collect()
}

pub fn contract(problem: &Problem, vectors: &[Vector]) -> Checked<Contract> {
    let mut menu: Vec<Lottery> = Vec::new();
    for (v, vector) in vectors.iter().enumerate() {
        let payments = numbers(problem, &vector.payments, &format!("pay-{v}"))?;
        let chance = needed(&vector.chance, typed::share, &format!("chance-{v}"))?;
        let draw = Draw::new(chance, payments);
        match menu.last_mut().filter(|_| vectors[v - 1].item == vector.item) {
            Some(lottery) => lottery.draws.push(draw),
            None => menu.push(Lottery::new(vec![draw])),
        }
    }
    Ok(Contract::new(menu))
}
