//! The simplex kernel against Clarabel, on programs with small whole numbers, where degenerate,
//! infeasible and unbounded cases are all common.

mod peer;

use chacha20::ChaCha8Rng;
use clarabel::solver::SolverStatus;
use papu_lp::{Checkpoint, Lp, Range, Verdict};
use peer::Plain;
use rand::{RngExt, SeedableRng};

fn numbers(rng: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(-2..=2))).collect()
}

fn range(rng: &mut ChaCha8Rng) -> Range {
    let end = f64::from(rng.random_range(-2..=1));
    match rng.random_range(0..12) {
        0 => Range::FREE,
        1 => Range::exactly(end),
        2 | 3 => Range::new(end, end + 3.0),
        4 | 5 => Range::at_most(-end),
        6..=8 => Range::at_least(end),
        _ => Range::POSITIVE,
    }
}

fn program(rng: &mut ChaCha8Rng) -> Plain {
    let (n, m) = (rng.random_range(1..=9), rng.random_range(0..=10));
    Plain {
        cost: numbers(rng, n),
        columns: (0..n).map(|_| range(rng)).collect(),
        rows: (0..m).map(|_| (numbers(rng, n), range(rng))).collect(),
    }
}

/// Compares the two solvers, and returns the verdict where Clarabel has one.
fn compare(lp: &mut Lp, plain: &Plain) -> Option<Verdict> {
    let verdict = lp.solve();
    assert_ne!(verdict, Verdict::Unsolved, "{plain:?}");
    let (status, value) = plain.clarabel();
    let costless = Plain { cost: vec![0.0; plain.cost.len()], ..plain.clone() };
    let expected = match status {
        SolverStatus::Solved => Verdict::Optimal,
        SolverStatus::PrimalInfeasible => Verdict::Infeasible,
        SolverStatus::DualInfeasible => match costless.clarabel().0 {
            SolverStatus::Solved => Verdict::Unbounded,
            SolverStatus::PrimalInfeasible => Verdict::Infeasible,
            _ => return None,
        },
        _ => return None,
    };
    assert_eq!(verdict, expected, "{plain:?}");
    if verdict == Verdict::Optimal {
        assert!((lp.objective() - value).abs() <= 1e-6 * (1.0 + value.abs()), "{plain:?}");
        assert!(lp.bound() <= lp.objective());
    }
    Some(verdict)
}

#[test]
fn cold_solves_agree_with_clarabel() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let verdicts: Vec<_> =
        (0..3000).map(|_| program(&mut rng)).map(|p| compare(&mut p.kernel(), &p)).collect();
    for kind in [Verdict::Optimal, Verdict::Infeasible, Verdict::Unbounded] {
        assert!(verdicts.iter().filter(|v| **v == Some(kind)).count() > 300, "too few {kind:?}");
    }
    assert_eq!(papu_lp::totals().fallbacks, 0);
}

#[test]
fn warm_solves_agree_after_every_kind_of_change() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let mut plain = program(&mut rng);
        let mut lp = plain.kernel();
        for _ in 0..12 {
            let (n, m, new) = (plain.cost.len(), plain.rows.len(), range(&mut rng));
            match rng.random_range(0..8) {
                0 => {
                    plain.rows.push((numbers(&mut rng, n), new));
                    lp.add_row(new, |row| row.copy_from_slice(&plain.rows[m].0));
                }
                1 => {
                    let column = numbers(&mut rng, m + 1);
                    plain.rows.iter_mut().zip(&column).for_each(|(row, &entry)| row.0.push(entry));
                    plain.cost.push(column[m]);
                    plain.columns.push(new);
                    lp.add_column(new, column[m], |row| column[row]);
                }
                2 if m > 0 => {
                    let row = rng.random_range(0..m);
                    plain.rows[row].1 = new;
                    lp.set_row(row, new);
                }
                3 => {
                    let column = rng.random_range(0..n);
                    plain.columns[column] = new;
                    lp.set_column(column, new);
                }
                4 => {
                    plain.cost = numbers(&mut rng, n);
                    lp.set_cost(|cost| cost.copy_from_slice(&plain.cost));
                }
                5 => {
                    let kept = lp.drop_rows(|row| row % 3 != 1);
                    assert!(kept.iter().skip(1).step_by(3).all(|&stays| stays));
                    let mut kept = kept.into_iter();
                    plain.rows.retain(|_| kept.next().unwrap());
                }
                6 => {
                    plain = program(&mut rng);
                    lp.renew(plain.columns.clone());
                    for (entries, range) in &plain.rows {
                        lp.add_row(*range, |row| row.copy_from_slice(entries));
                    }
                    lp.set_cost(|cost| cost.copy_from_slice(&plain.cost));
                }
                _ => {
                    let mut checkpoint = Checkpoint::default();
                    lp.save(&mut checkpoint);
                    lp.add_row(new, |row| row.copy_from_slice(&numbers(&mut rng, n)));
                    lp.set_column(0, new);
                    lp.solve();
                    lp.restore(&checkpoint);
                    lp.refactorize();
                }
            }
            compare(&mut lp, &plain);
        }
    }
}

#[test]
fn beales_cycling_example_ends() {
    let plain = Plain {
        cost: vec![-0.75, 150.0, -0.02, 6.0],
        columns: vec![Range::POSITIVE; 4],
        rows: vec![
            (vec![0.25, -60.0, -0.04, 9.0], Range::at_most(0.0)),
            (vec![0.5, -90.0, -0.02, 3.0], Range::at_most(0.0)),
            (vec![0.0, 0.0, 1.0, 0.0], Range::at_most(1.0)),
        ],
    };
    let mut lp = plain.kernel();
    assert_eq!(lp.solve(), Verdict::Optimal);
    assert!((lp.objective() + 0.05).abs() < 1e-12);
}

#[test]
fn the_keys_of_sorts_follow_the_order_of_the_numbers() {
    use papu_lp::vector::{falling, rising};
    let numbers = [f64::NEG_INFINITY, -2.0, -1.5, -0.0, 0.0, f64::MIN_POSITIVE, 1.0, f64::INFINITY];
    assert!(numbers.map(rising).is_sorted_by(|one, other| one < other));
    assert!(numbers.map(falling).is_sorted_by(|one, other| one > other));
}
