//! A continuous cost set, exactly as the problem states it.

use dashu_base::{Abs, SquareRoot, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::facts::{Facts, Space, common_denominator, decimals, over};
use super::row::Row;
use papu_model::certificate::step::{Checked, Variable, ensure};
use papu_model::decimal::exact;
use papu_model::{BallCosts, CostSet};

/// Ranges, cut by linear inequalities and at most one ball.
#[derive(Default)]
pub struct Set {
    /// The range of each cost, or of the one factor if there is a `base`.
    pub low: Vec<RBig>,
    pub high: Vec<RBig>,
    pub base: Option<Vec<RBig>>,
    /// Coefficients, and the most that their sum of the costs may be.
    pub constraints: Vec<(Vec<RBig>, RBig)>,
    pub ball: Option<Ball>,
}

/// The costs `center + radii∘y` with `Σ y² ≤ 1` if it is round, and else with `Σ |y| ≤ 1`.
pub struct Ball {
    pub center: Vec<RBig>,
    pub radii: Vec<RBig>,
    pub is_round: bool,
}

impl Set {
    /// The set of a problem, unless that is a list.
    pub fn of(costs: &CostSet) -> Checked<Option<Self>> {
        let boxed = |low: &[f64], high: &[f64]| Self {
            low: decimals(low),
            high: decimals(high),
            ..Self::default()
        };
        Ok(Some(match costs {
            CostSet::Finite(_) => return Ok(None),
            CostSet::Box(set) => boxed(&set.low, &set.high),
            CostSet::Scaled(set) => {
                Self { base: Some(decimals(&set.base)), ..boxed(&[set.low], &[set.high]) }
            }
            CostSet::Polytope(set) => {
                let all = set.constraints.iter();
                let constraints = all.map(|one| (decimals(&one.coefficients), exact(one.at_most)));
                Self { constraints: constraints.collect(), ..boxed(&set.low, &set.high) }
            }
            CostSet::Ball(set) => Self::ball(set)?,
            _ => return Err("the checker does not know this kind of cost set".into()),
        }))
    }

    fn ball(set: &BallCosts) -> Checked<Self> {
        let or = |list: &Option<Vec<f64>>, value: f64| {
            decimals(list.as_ref().unwrap_or(&vec![value; set.center.len()]))
        };
        let radii = Vec::from_iter(or(&set.weights, 1.0).iter().map(|w| w * exact(set.radius)));
        let center = decimals(&set.center);
        let low = center.iter().zip(&radii).zip(or(&set.low, 0.0));
        let low = low.map(|((center, radius), floor)| floor.max(center - radius)).collect();
        let high = center.iter().zip(&radii).map(|(center, radius)| center + radius).collect();
        let is_box = set.p.is_infinite() || radii.iter().filter(|r| !r.is_zero()).count() < 2;
        ensure!(
            is_box || set.p == 1.0 || set.p == 2.0,
            "a certificate covers a ball whose p is 1, 2 or \"inf\", but this one's is {}",
            set.p
        );
        let ball = (!is_box).then_some(Ball { center, radii, is_round: set.p == 2.0 });
        Ok(Self { low, high, ball, ..Self::default() })
    }

    /// The costs at a point, which must be in the set.
    pub fn costs_at(&self, point: Vec<RBig>) -> Checked<Vec<RBig>> {
        let ranges = self.low.iter().zip(&self.high);
        let mut is_inside = ranges.zip(&point).all(|((low, high), x)| low <= x && x <= high);
        for (coefficients, most) in &self.constraints {
            let terms = coefficients.iter().zip(&point);
            is_inside &= terms.fold(RBig::ZERO, |sum, (by, cost)| sum + by * cost) <= *most;
        }
        if let Some(Ball { center, radii, is_round }) = &self.ball {
            let moving = (0..point.len()).filter(|&a| !radii[a].is_zero());
            let offsets = moving.map(|a| (&point[a] - &center[a]).abs() / &radii[a]);
            let add = |sum: RBig, y: RBig| sum + if *is_round { y.sqr() } else { y };
            is_inside &= offsets.fold(RBig::ZERO, add) <= RBig::ONE;
        }
        ensure!(is_inside, "its point is not in the cost set");
        Ok(self.costs(&point))
    }

    /// The costs at any point.
    pub fn costs(&self, point: &[RBig]) -> Vec<RBig> {
        let scaled = |base: &Vec<RBig>| base.iter().map(|cost| cost * &point[0]).collect();
        self.base.as_ref().map_or_else(|| point.to_vec(), scaled)
    }

    /// The appeals, which are minus the costs. Each coordinate is a share of one range.
    pub fn space(&self, facts: &Facts) -> Checked<Space> {
        let costs = |point: &[RBig]| facts.full_costs(&self.costs(point));
        let (low, high, count) = (costs(&self.low)?, costs(&self.high)?, self.low.len());
        let rate = |a: usize, j: usize| match self.base.is_some() || j == a {
            true => &low[a] - &high[a],
            false => IBig::ZERO,
        };
        Ok(Space {
            origin: low.iter().map(|cost| -cost).collect(),
            rates: (0..low.len()).map(|a| (0..count).map(|j| rate(a, j)).collect()).collect(),
            tops: vec![Some(IBig::ONE); count],
            rules: Vec::new(),
        })
    }

    /// A constraint, multiplied by the least common denominator of its coefficients.
    pub fn constraint(&self, facts: &Facts, place: usize) -> Checked<Row> {
        let (row, most) = self.constraints.get(place).ok_or("there is no such constraint")?;
        let common = common_denominator(row);
        let whole = Vec::from_iter(row.iter().map(|coefficient| over(coefficient, &common)));
        Ok(at_most(facts, &whole, facts.amount(most)? * common))
    }

    /// The row that touches the ball from a direction, by Hölder's inequality.
    pub fn tangent(&self, facts: &Facts, direction: &[IBig]) -> Checked<Row> {
        let Ball { center, radii, is_round } = self.ball.as_ref().ok_or("there is no ball")?;
        ensure!(direction.len() == center.len(), "a tangent needs a number for each action");
        let (mut middle, mut most, mut squares) = (IBig::ZERO, IBig::ZERO, IBig::ZERO);
        for (a, weight) in direction.iter().enumerate().filter(|pair| !pair.1.is_zero()) {
            middle += facts.amount(&center[a])? * weight;
            let reach = (facts.amount(&radii[a])? * weight).abs();
            squares += reach.sqr();
            most = most.max(reach);
        }
        if *is_round {
            most = (&squares).unsigned_abs().sqrt().into();
            most += u8::from(&most * &most < squares);
        }
        Ok(at_most(facts, direction, middle + most))
    }
}

/// The row that a weighted sum of the costs is at most an amount.
fn at_most(facts: &Facts, weights: &[IBig], most: IBig) -> Row {
    let terms = weights.iter().enumerate().map(|(a, weight)| (weight.clone(), Variable::Appeal(a)));
    Row::new(most + weights.iter().sum::<IBig>() * &facts.outside_option, terms)
}
