//! A risk-averse agent's least pay, by Kelley's cutting planes.

use papu::{Problem, Utility};

use crate::program::{Engine, Form, ONE, Program, constant, variable};
use crate::{Q, exact};

/// The search ends once the tangents are this near to the pay.
pub const ACCURACY: f64 = 1e-7;
const MOST_ROUNDS: usize = 60;

/// `u(pay)`.
pub fn utility_of(utility: Utility, pay: f64) -> f64 {
    match utility {
        Utility::Sqrt => pay.sqrt(),
        Utility::Log => pay.ln(),
        Utility::Power(gamma) => pay.powf(1.0 - gamma) / (1.0 - gamma),
        Utility::Exponential(a) => -(-a * pay).exp(),
        _ => unreachable!(),
    }
}

/// The pay that has this utility, and `u′` there.
pub fn pay_for(utility: Utility, v: f64) -> (f64, f64) {
    match utility {
        Utility::Sqrt => (v * v, 0.5 / v),
        Utility::Log => (v.exp(), (-v).exp()),
        Utility::Power(gamma) => {
            let pay = ((1.0 - gamma) * v).powf(1.0 / (1.0 - gamma));
            (pay, pay.powf(-gamma))
        }
        Utility::Exponential(a) => (-(-v).ln() / a, -a * v),
        _ => unreachable!(),
    }
}

/// The least expected pay that buys an action with no payment above `most`, or none if nothing does.
/// Unless the action is `hidden`, the agent need only accept. Every floor must have a finite utility.
pub fn least_pay(
    problem: &Problem,
    utility: Utility,
    (action, hidden): (usize, bool),
    most: f64,
) -> Option<f64> {
    let (terms, count) = (problem.terms(), problem.outcomes().len());
    let (rows, costs) = (Vec::from_iter(problem.probabilities()), problem.central_costs());
    let floors = Vec::from_iter((0..count).map(|w| terms.min_payment.get(w)));
    let lows = Vec::from_iter(floors.iter().map(|&floor| utility_of(utility, floor)));
    // Variable `w` is a utility above that of the floor, and `count + w` a payment above the floor.
    let mut program = Program::default();
    program.variables(count);
    program.prices.extend(rows[action].iter().map(|&chance| exact(chance)));
    let level = |w: usize, weight: Q| vec![(ONE, exact(lows[w]) * &weight), (w, weight)];
    let worth = |a: usize| {
        let pay = rows[a].iter().enumerate().flat_map(|(w, &chance)| level(w, exact(chance)));
        Form::from_iter(pay.chain(constant(-exact(costs[a]))))
    };
    program.at_most(constant(exact(problem.agent().outside_option)), worth(action));
    (0..rows.len())
        .filter(|_| hidden)
        .for_each(|rival| program.at_most(worth(rival), worth(action)));
    let place = |name: &String| problem.outcomes().iter().position(|o| o.name == *name).unwrap();
    for pair in terms.same_pay.iter().flat_map(|group| group.windows(2)) {
        program.equal(level(place(&pair[0]), Q::ONE), level(place(&pair[1]), Q::ONE));
    }
    for w in 0..count {
        let cap = terms.max_payment.get(w).map_or(most, |cap| cap.min(most));
        program.at_most(level(w, Q::ONE), constant(exact(utility_of(utility, cap))));
        if terms.monotone && w > 0 {
            program.at_most(level(w - 1, Q::ONE), level(w, Q::ONE));
        }
    }
    let mut point = program.solution(Engine::Exact).1;
    for _ in 0..MOST_ROUNDS {
        let (mut pay, mut below) = (0.0, 0.0);
        for w in 0..count {
            let above = point.get(w)?.max(0.0);
            let (payment, marginal) = pay_for(utility, lows[w] + above);
            let tangent = [(w, 1.0 / marginal), (ONE, payment - floors[w] - above / marginal)];
            program.at_most(tangent.map(|(j, x)| (j, exact(x))).into(), variable(count + w));
            pay += rows[action][w] * payment;
            below += rows[action][w] * (floors[w] + point[count + w]);
        }
        if pay - below <= ACCURACY * pay.abs().max(1.0) {
            return Some(pay);
        }
        point = program.solution(Engine::Clarabel).1;
    }
    panic!("the cutting planes do not close");
}
