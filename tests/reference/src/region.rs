//! A continuous cost set as the rows of a linear program.

use papu::CostSet;

use crate::model::Model;
use crate::program::{Form, ONE, Program, constant, variable};
use crate::{Q, exact, sets};

const HULL_POINTS: usize = 12;

/// Whether [`region`] gives the whole set.
pub fn is_flat(set: &CostSet) -> bool {
    !matches!(set, CostSet::Ball(ball) if ball.p != 1.0 && ball.p.is_finite())
}

/// The rows that describe a set, and each action's cost in their variables. A round ball is stood
/// in for by the hull of some of its points.
pub fn region(model: &Model, set: &CostSet) -> (Program, Vec<Form>) {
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
        _ => {
            let points = sets::sample(set, HULL_POINTS);
            program.variables(points.len());
            program.equal((0..points.len()).flat_map(variable).collect(), constant(Q::ONE));
            let cost = |a| points.iter().map(|point| model.amount(point[a])).enumerate().collect();
            (0..n).map(cost).collect()
        }
    };
    costs.iter_mut().for_each(|cost| cost.push((ONE, model.outside_option.clone())));
    costs.push(Form::new());
    (program, costs)
}
