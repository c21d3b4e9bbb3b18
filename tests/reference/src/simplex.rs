//! The textbook dual simplex method in exact arithmetic. No price is negative, so it starts from
//! the slack basis.

use std::cmp::Reverse;

use crate::program::Program;
use crate::{Q, dot};

/// After this many pivots the search turns to Bland's rule, which cannot cycle.
const GREEDY_PIVOTS: usize = 300;

/// The least total price, or none if the rows conflict.
pub fn minimum(program: &Program) -> Option<Q> {
    solution(program).map(|point| dot(&program.prices, &point))
}

/// A point with the least total price, or none if the rows conflict.
pub fn solution(program: &Program) -> Option<Vec<Q>> {
    // Each line gives a basic variable as its last entry plus multiples of the nonbasic ones.
    let width = program.prices.len();
    let mut lines = Vec::new();
    for row in &program.rows {
        let mut line = vec![Q::ZERO; width + 1];
        row.terms.iter().for_each(|(&j, value)| line[j] = -value);
        line[width] = row.bound.clone();
        if row.equal {
            lines.push(line.iter().map(|value| -value).collect());
        }
        lines.push(line);
    }
    let mut total: Vec<Q> = program.prices.iter().cloned().chain([Q::ZERO]).collect();
    let mut nonbasic: Vec<usize> = (0..width).collect();
    let mut basic: Vec<usize> = (width..width + lines.len()).collect();
    for pivots in 0.. {
        let negative = (0..lines.len()).filter(|&i| lines[i][width] < Q::ZERO);
        let greedy = pivots < GREEDY_PIVOTS;
        let leaving = if greedy {
            negative.map(|i| (i, depth(&lines[i]))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|a| a.0)
        } else {
            negative.min_by_key(|&i| basic[i])
        };
        let Some(i) = leaving else { break };
        let j = (0..width).filter(|&j| lines[i][j] > Q::ZERO).min_by_key(|&j| {
            (&total[j] / &lines[i][j], greedy.then_some(Reverse(&lines[i][j])), nonbasic[j])
        })?;
        let inverse = Q::ONE / &lines[i][j];
        let mut solved: Vec<Q> = lines[i].iter().map(|value| -value * &inverse).collect();
        solved[j] = inverse;
        lines[i].fill(Q::ZERO);
        for line in lines.iter_mut().chain([&mut total]).filter(|line| !line[j].is_zero()) {
            let factor = std::mem::take(&mut line[j]);
            for (entry, value) in line.iter_mut().zip(&solved).filter(|(_, v)| !v.is_zero()) {
                *entry += &factor * value;
            }
        }
        lines[i] = solved;
        std::mem::swap(&mut basic[i], &mut nonbasic[j]);
    }
    let mut point = vec![Q::ZERO; width];
    for (line, &j) in lines.iter().zip(&basic).filter(|&(_, &j)| j < width) {
        point[j] = line[width].clone();
    }
    Some(point)
}

/// Roughly how far the present point is from meeting a line. It only steers the search.
fn depth(line: &[Q]) -> f64 {
    let squares =
        line.iter().map(|value| if value.is_zero() { 0.0 } else { value.to_f64_fast().powi(2) });
    line[line.len() - 1].to_f64_fast().powi(2) / squares.take(line.len() - 1).sum::<f64>()
}
