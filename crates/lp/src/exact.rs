//! A small dual simplex method in exact fractions, for the few questions that rest on a tie.

use dashu_ratio::RBig;

/// The inequality `terms · x ≥ at_least`.
#[derive(Debug, Clone)]
pub struct ExactRow {
    pub terms: Vec<(usize, RBig)>,
    pub at_least: RBig,
}

/// How an exact solve ended.
#[derive(Debug, Clone, PartialEq)]
pub enum ExactVerdict {
    Least(RBig),
    Infeasible,
    Halted,
}

/// A verdict, with what shows it.
pub struct ExactAnswer {
    pub verdict: ExactVerdict,
    /// The best point, if there is one.
    pub point: Vec<RBig>,
    /// For each row, its multiplier in the bound on the cost or in the conflict.
    pub multipliers: Vec<RBig>,
}

/// The least `cost · x` over the `x ≥ 0` that meet the rows. No cost may be negative, so the
/// origin is dual feasible; Bland's rule ends the search.
pub fn minimize(cost: &[RBig], rows: &[ExactRow], halted: &dyn Fn() -> bool) -> ExactVerdict {
    solve(cost, rows, halted).verdict
}

/// As [`minimize`], with the point and the multipliers.
pub fn solve(cost: &[RBig], rows: &[ExactRow], halted: &dyn Fn() -> bool) -> ExactAnswer {
    let width = cost.len();
    // Each row gives a basic variable in the nonbasic ones, with a constant at the end.
    let mut table: Vec<Vec<RBig>> = Vec::with_capacity(rows.len() + 1);
    for row in rows {
        let mut entries = vec![RBig::ZERO; width + 1];
        row.terms.iter().for_each(|(column, entry)| entries[*column] += entry);
        entries[width] = -&row.at_least;
        table.push(entries);
    }
    table.push(cost.iter().cloned().chain([RBig::ZERO]).collect());
    let objective = rows.len();
    let mut nonbasic: Vec<usize> = (0..width).collect();
    let mut basic: Vec<usize> = (width..width + objective).collect();
    // The table's row that the verdict is read from.
    let (verdict, source) = 'pivots: loop {
        let negative = (0..objective).filter(|&i| table[i][width] < RBig::ZERO);
        let Some(row) = negative.min_by_key(|&i| basic[i]) else {
            break (ExactVerdict::Least(table[objective][width].clone()), objective);
        };
        let raising = (0..width).filter(|&j| table[row][j] > RBig::ZERO);
        let ratio = |&j: &usize| (&table[objective][j] / &table[row][j], nonbasic[j]);
        let Some(column) = raising.min_by_key(ratio) else { break (ExactVerdict::Infeasible, row) };
        let mut pivot_row = std::mem::take(&mut table[row]);
        let inverse = RBig::ONE / std::mem::replace(&mut pivot_row[column], RBig::NEG_ONE);
        pivot_row.iter_mut().for_each(|entry| *entry = -&*entry * &inverse);
        for other in table.iter_mut().filter(|other| !other.is_empty() && !other[column].is_zero())
        {
            if halted() {
                break 'pivots (ExactVerdict::Halted, objective);
            }
            let factor = std::mem::take(&mut other[column]);
            for (entry, term) in other.iter_mut().zip(&pivot_row).filter(|(_, t)| !t.is_zero()) {
                *entry += &factor * term;
            }
        }
        table[row] = pivot_row;
        std::mem::swap(&mut basic[row], &mut nonbasic[column]);
    };
    // The variables past `width` are the rows' surpluses.
    let mut multipliers = vec![RBig::ZERO; width + objective];
    let mut point = multipliers.clone();
    if verdict != ExactVerdict::Halted {
        basic.iter().zip(&table).for_each(|(&variable, row)| point[variable] = row[width].clone());
        for (&variable, entry) in nonbasic.iter().zip(&table[source]) {
            multipliers[variable] = if source == objective { entry.clone() } else { -entry };
        }
        basic.get(source).into_iter().for_each(|&variable| multipliers[variable] = RBig::ONE);
    }
    point.truncate(width);
    ExactAnswer { verdict, point, multipliers: multipliers.split_off(width) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(terms: [i32; 2], at_least: i32) -> ExactRow {
        ExactRow {
            terms: terms.map(RBig::from).into_iter().enumerate().collect(),
            at_least: at_least.into(),
        }
    }

    #[test]
    fn finds_a_fraction_or_a_conflict() {
        let (cost, mut rows) = ([RBig::ONE, RBig::ONE], vec![row([2, 1], 1), row([1, 2], 1)]);
        let two_thirds = RBig::from(2) / RBig::from(3);
        assert_eq!(minimize(&cost, &rows, &|| false), ExactVerdict::Least(two_thirds));
        let (best, third) = (solve(&cost, &rows, &|| false), RBig::ONE / RBig::from(3));
        assert!(best.point.iter().chain(&best.multipliers).all(|value| *value == third));
        rows.push(row([-5, -5], -3));
        let ExactAnswer { verdict, multipliers, .. } = solve(&cost, &rows, &|| false);
        assert_eq!(verdict, ExactVerdict::Infeasible);
        let shares = multipliers.iter().map(|one| one / &multipliers[2] * RBig::from(3));
        assert_eq!(Vec::from_iter(shares), [5, 5, 3].map(RBig::from));
    }
}
