//! The exact worst case of a contract without lotteries, on a continuous set with flat faces.

use papu::{Contract, CostSet};

use super::model::Model;
use super::program::{Engine, Form, ONE, Program, constant, variable};
use super::{Q, dot, exact};

/// The supremum of the regret, or none for a contract or a set of another kind.
pub fn regret(model: &Model, set: &CostSet, contract: &Contract) -> Option<Q> {
    if contract.menu.iter().any(|item| item.draws.len() > 1) {
        return None;
    }
    let (region, costs) = region(model, set)?;
    let items: Vec<Vec<Q>> =
        contract.menu.iter().map(|item| model.amounts(&item.draws[0].payments)).collect();
    // An agent who takes an action picks the item that pays most for it.
    let pays: Vec<Q> =
        model.rows.iter().map(|row| items.iter().map(|p| dot(row, p)).max().unwrap()).collect();
    let profit = |a: usize| &model.worth[a] - &pays[a];
    let mut most = Q::ZERO;
    for played in model.actions() {
        // The played action must beat, by 1 less the shortfall, all that the principal prefers.
        let mut program = region.clone();
        let shortfall = program.variables(1);
        for other in model.actions() {
            let mut left = [constant(&pays[other] - &pays[played]), costs[played].clone()].concat();
            if profit(other) > profit(played) {
                left.extend([(ONE, Q::ONE), (shortfall, -Q::ONE)]);
            }
            program.at_most(left, costs[other].clone());
        }
        program.at_most(variable(shortfall), constant(Q::ONE));
        let slot = model.slot(&mut program, ONE);
        for ideal in model.actions() {
            if &model.worth[ideal] - profit(played) <= most {
                continue;
            }
            let mut program = program.clone();
            for other in model.actions() {
                let left = [model.pay(slot, other), costs[ideal].clone()].concat();
                program.at_most(left, [model.pay(slot, ideal), costs[other].clone()].concat());
            }
            let mut strict = program.clone();
            strict.prices[shortfall] = Q::ONE;
            if strict.minimum(Engine::Exact).is_some_and(|least| least < Q::ONE) {
                program.prices[slot.payments..].clone_from_slice(&model.rows[ideal]);
                let pay = program.minimum(Engine::Exact).expect("a feasible program");
                most = most.max(&model.worth[ideal] - pay - profit(played));
            }
        }
    }
    Some(most)
}

/// The rows that describe a set, and each action's cost in their variables.
fn region(model: &Model, set: &CostSet) -> Option<(Program, Vec<Form>)> {
    let (mut program, n) = (Program::default(), model.rows.len() - 1);
    let mut range = |low: Q, high: Q| {
        let index = program.variables(1);
        program.at_most(constant(low), variable(index));
        program.at_most(variable(index), constant(high));
        index
    };
    let mut ranges = |low: &[f64], high: &[f64]| -> Vec<Form> {
        (0..n).map(|a| variable(range(model.amount(low[a]), model.amount(high[a])))).collect()
    };
    let mut costs = match set {
        CostSet::Box(set) => ranges(&set.low, &set.high),
        CostSet::Polytope(set) => {
            let costs = ranges(&set.low, &set.high);
            for cut in &set.constraints {
                let terms = cut.coefficients.iter().map(|&k| exact(k)).enumerate().collect();
                program.at_most(terms, constant(model.amount(cut.at_most)));
            }
            costs
        }
        CostSet::Scaled(set) => {
            let factor = range(exact(set.low), exact(set.high));
            set.base.iter().map(|&base| vec![(factor, model.amount(base))]).collect()
        }
        CostSet::Ball(set) if set.p == 1.0 || set.p.is_infinite() => {
            // Variable `a` is a cost, and `n + a` is at least the size of its offset.
            program.variables(2 * n);
            for a in 0..n {
                let weight = model.amount(set.weights.as_ref().map_or(1.0, |weights| weights[a]));
                let (center, floor) = (model.amount(set.center[a]), set.low.as_ref());
                program.at_most(variable(a), vec![(ONE, center.clone()), (n + a, weight.clone())]);
                program.at_most(vec![(ONE, center), (n + a, -weight)], variable(a));
                program.at_most(constant(model.amount(floor.map_or(0.0, |f| f[a]))), variable(a));
                let sizes = if set.p == 1.0 { n..n + a + 1 } else { n + a..n + a + 1 };
                program.at_most(sizes.flat_map(variable).collect(), constant(exact(set.radius)));
            }
            (0..n).map(variable).collect()
        }
        _ => return None,
    };
    costs.push(Form::new());
    Some((program, costs))
}
