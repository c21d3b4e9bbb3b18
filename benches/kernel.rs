//! The kernel beside Clarabel on the least pay that buys one of 20 actions with 8 outcomes, as
//! the costs change.

#[path = "../tests/kernel/peer.rs"]
mod peer;

use criterion::{Criterion, criterion_group, criterion_main};
use papu_lp::Range;
use peer::Plain;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ACTIONS: usize = 20;
const OUTCOMES: usize = 8;
const BOUGHT: usize = 14;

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

fn resolve(criterion: &mut Criterion) {
    let programs = programs();
    let mut next = programs.iter().cycle();
    let mut group = criterion.benchmark_group("20 actions, 8 outcomes");
    let mut lp = programs[0].kernel();
    group.bench_function("kernel, warm", |bencher| {
        bencher.iter(|| {
            for (row, (_, range)) in next.next().into_iter().flat_map(|p| &p.rows).enumerate() {
                lp.set_row(row, *range);
            }
            lp.solve()
        })
    });
    group.bench_function("kernel, cold", |b| b.iter(|| next.next().map(|p| p.kernel().solve())));
    group.bench_function("Clarabel", |b| b.iter(|| next.next().map(Plain::clarabel)));
    group.finish();
}

criterion_group!(benches, resolve);
criterion_main!(benches);
