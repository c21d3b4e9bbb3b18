//! A small dual simplex method in exact fractions, for the few questions that rest on a tie.

use dashu::rational::RBig;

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

/// The least `cost · x` over the `x ≥ 0` that meet the rows. No cost may be negative, so the
/// origin is dual feasible; Bland's rule ends the search.
pub fn minimize(cost: &[RBig], rows: &[ExactRow], halted: &dyn Fn() -> bool) -> ExactVerdict {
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
    loop {
        let negative = (0..objective).filter(|&i| table[i][width] < RBig::ZERO);
        let Some(row) = negative.min_by_key(|&i| basic[i]) else {
            return ExactVerdict::Least(table[objective][width].clone());
        };
        let raising = (0..width).filter(|&j| table[row][j] > RBig::ZERO);
        let ratio = |&j: &usize| (&table[objective][j] / &table[row][j], nonbasic[j]);
        let Some(column) = raising.min_by_key(ratio) else { return ExactVerdict::Infeasible };
        let mut pivot_row = std::mem::take(&mut table[row]);
        let inverse = RBig::ONE / std::mem::replace(&mut pivot_row[column], RBig::NEG_ONE);
        pivot_row.iter_mut().for_each(|entry| *entry = -&*entry * &inverse);
        for other in table.iter_mut().filter(|other| !other.is_empty() && !other[column].is_zero())
        {
            if halted() {
                return ExactVerdict::Halted;
            }
            let factor = std::mem::take(&mut other[column]);
            for (entry, term) in other.iter_mut().zip(&pivot_row).filter(|(_, t)| !t.is_zero()) {
                *entry += &factor * term;
            }
        }
        table[row] = pivot_row;
        std::mem::swap(&mut basic[row], &mut nonbasic[column]);
    }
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
        rows.push(row([-5, -5], -3));
        assert_eq!(minimize(&cost, &rows, &|| false), ExactVerdict::Infeasible);
    }
}
