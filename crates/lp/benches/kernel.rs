//! The kernel beside Clarabel on the least pay that buys one of 20 actions with 8 outcomes, as
//! the costs change.

#[path = "../tests/kernel/peer.rs"]
mod peer;

use std::hint::black_box;
use std::time::Instant;

use chacha20::ChaCha8Rng;
use papu_lp::Range;
use peer::Plain;
use rand::{RngExt, SeedableRng};

const ACTIONS: usize = 20;
const OUTCOMES: usize = 8;
const BOUGHT: usize = 14;
/// Each solver goes through the programs so many times, and its quickest pass counts.
const PASSES: usize = 30;

/// Programs that differ only in their right-hand sides.
fn programs() -> Vec<Plain> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let effort = |action: usize| action as f64 / (ACTIONS - 1) as f64;
    let mut distribution = |action: usize| -> Vec<f64> {
        let distance = |outcome: usize| outcome as f64 - effort(action) * (OUTCOMES - 1) as f64;
        let weight = |w: usize| rng.random_range(0.2..1.0) * (-distance(w).powi(2) / 6.0).exp();
        let weights: Vec<f64> = (0..OUTCOMES).map(weight).collect();
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
    };
    let rows: Vec<Vec<f64>> = (0..ACTIONS).map(&mut distribution).collect();
    let program = |_| {
        let costs: Vec<f64> =
            (0..ACTIONS).map(|a| 0.5 * effort(a).powi(2) * rng.random_range(0.6..1.4)).collect();
        let beats = |a: usize| {
            let entries = rows[BOUGHT].iter().zip(&rows[a]).map(|(own, other)| own - other);
            (entries.collect(), Range::at_least(costs[BOUGHT] - costs[a]))
        };
        let columns = vec![Range::POSITIVE; OUTCOMES];
        Plain { cost: rows[BOUGHT].clone(), columns, rows: (0..ACTIONS).map(beats).collect() }
    };
    (0..256).map(program).collect()
}

/// The microseconds that one solve takes.
fn time<T>(programs: &[Plain], mut solve: impl FnMut(&Plain) -> T) -> f64 {
    let pass = |_| {
        let start = Instant::now();
        programs.iter().for_each(|program| drop(black_box(solve(program))));
        start.elapsed()
    };
    (0..PASSES).map(pass).min().unwrap().as_secs_f64() * 1e6 / programs.len() as f64
}

fn main() {
    let programs = programs();
    let mut lp = programs[0].kernel();
    let warm = time(&programs, |program| {
        program.rows.iter().enumerate().for_each(|(row, (_, range))| lp.set_row(row, *range));
        lp.solve()
    });
    let cold = time(&programs, |program| program.kernel().solve());
    let clarabel = time(&programs, Plain::clarabel);
    for (name, own) in
        [("the kernel, warm", warm), ("the kernel, cold", cold), ("Clarabel", clarabel)]
    {
        println!("{name}: {own:.1} µs, {:.0} times as fast as Clarabel", clarabel / own);
    }
}
