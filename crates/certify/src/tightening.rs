//! Optimization-based bound tightening: the limits on differences that a cell's program implies.
//! They rule actions out, and narrow the ranges that the envelopes of staircases span.

use std::collections::BTreeMap;

use crate::approximate::RealSetting;
use crate::leaf::write_limit;
use crate::program::{Linear, Most, Program};
use crate::writer::Writer;
use papu_lp::vector::add_scaled_any;
use papu_verify::Case;

/// The digits of a limit's multipliers.
const DIGITS: i32 = 6;
/// About how much weaker a limit gets when its multipliers are rounded to those.
const PRECISION: f64 = 3e-5;

/// Tightens the limits among the possible actions of the open choosers. Returns the mean of the
/// appeals that it met, if it met any.
pub fn tighten<'a>(
    writer: &mut Writer,
    case: &mut impl Case<'a>,
    (approx, open): (&RealSetting, &[(usize, f64)]),
    program: &mut Program,
) -> Option<Vec<f64>> {
    let (space, count) = (program.space, approx.actions);
    // For each pair, the greatest lead that some chooser needs.
    let (mut leads, mut possible) = (BTreeMap::<usize, Vec<f64>>::new(), Vec::new());
    for &(r, _) in open {
        let one = &approx.choosers[r];
        let leads = leads.entry(one.first).or_insert_with(|| vec![f64::MIN; count * count]);
        possible.clear();
        possible.extend(case.cell().possible(r));
        for &a in &possible {
            for &b in possible.iter().filter(|&&b| b != a) {
                leads[a * count + b] = one.lead(a, b).max(leads[a * count + b]);
            }
        }
    }
    let mut points: Vec<Vec<f64>> = Vec::new();
    for (first, leads) in leads {
        for (place, &lead) in leads.iter().enumerate().filter(|pair| *pair.1 > f64::MIN) {
            let (a, b) = (first + place / count, first + place % count);
            // A limit is worth a step if it is the first, or rules an action out.
            let high = space.limit(case.cell(), a, b);
            let worthwhile = if high.is_finite() { lead.min(high) } else { high };
            let reached = points.iter().map(|point| point[a] - point[b]).fold(f64::MIN, f64::max);
            if reached >= worthwhile - PRECISION {
                continue;
            }
            match program.maximize(&Linear::difference(space, a, b)) {
                Most::Is(most) => {
                    points.push(program.appeals());
                    if most < worthwhile - PRECISION {
                        write_limit(writer, case, program, (a, b), DIGITS);
                    }
                }
                Most::Empty => return None,
                Most::Unknown if writer.clock.expired() => return None,
                Most::Endless | Most::Unknown => {}
            }
        }
    }
    let mut mean = vec![0.0; points.first()?.len()];
    points.iter().for_each(|point| add_scaled_any(&mut mean, 1.0 / points.len() as f64, point));
    Some(mean)
}
