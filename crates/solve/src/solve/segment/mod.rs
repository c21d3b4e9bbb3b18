//! One lottery on a cost set that is a line segment.
//!
//! A good lottery there has hundreds of draws, and a good lower bound as many scenarios. Constraint
//! generation finds those a few at a time. This search takes a whole [`grid`] at once, and halves
//! its cells until the gap closes. On each grid, column generation ([`columns`]) solves the
//! [`game`] between payments and scenarios, and exact [`pricing`] proves the lower bound. The mix
//! is then made short ([`thinning`]) and good between the scenarios ([`sweep`]). Like any other
//! contract, it is polished and then bounded on the whole set.

mod chain;
mod columns;
mod game;
mod grid;
mod normal;
mod pricing;
mod sweep;
mod thinning;
mod weights;

use self::columns::Columns;
use self::grid::Grid;
use self::sweep::Part;
use super::polish::Raw;
use super::runner::Job;
use crate::Class::Randomized;
use crate::evaluate::Separation;
use crate::run::Clock;
use crate::{Contract, Draw, Lottery};

/// A grid has 2^k cells, for each k in this range in turn.
const GRIDS: std::ops::RangeInclusive<u32> = 2..=13;
/// A grid is solved to this share of its resolution.
const RESOLUTION_SHARE: f64 = 0.5;
/// It is never solved more closely than to this share of the gap.
const GAP_SHARE: f64 = 0.1;
/// A lottery's chances are found to this share of the accuracy of its grid.
const CHANCES_SHARE: f64 = 0.1;
/// Bounds that are so many gaps apart may close if the weights are spread over a finer grid.
const NEAR: std::ops::Range<f64> = 0.7..2.0;
/// That grid has this many times the cells.
const SPREAD: usize = 4;
/// With fewer cells than this, the next grid is as quick as spreading, and has a shorter witness.
const SPREAD_FROM: usize = 128;
/// A grid of up to so many cells is small. Its scenarios are handed to the search of a richer class.
const FEW_CELLS: usize = 64;
/// The search goes on from a small grid until this share of the gap is to spare, for a shorter
/// lottery.
const SPARE_SHARE: f64 = 0.6;
/// The share of the time for the grids. The rest is for the lottery of the last one.
const GRIDS_TIME: f64 = 0.8;
/// The search has stalled if two halvings leave this share of the distance between the bounds. That
/// happens where a cap makes `OPT` jump, at a place that no grid hits.
const STALLED: f64 = 0.7;
/// A grid with fewer cells than this never counts as stalled.
const PATIENT_CELLS: usize = 256;
/// A lottery that leaves the gap open has at most so many draws.
const MOST_DRAWS: usize = 500;
/// Thinning it further may add this share to the distance between the bounds, and so may polishing.
const OPEN_SHARE: f64 = 0.05;
/// Polishing may cost this share of the gap. As much again is left for the error of the sweep.
const POLISH_SHARE: f64 = 0.02;
/// Nodes for bounding a lottery that may sit on ties. Two actions that tie all along the segment
/// would double the behaviours with each draw.
const NODES_PER_DRAW: usize = 100;

/// What was found on one grid. Amounts are scaled.
struct Solved<'a> {
    grid: Grid<'a>,
    /// The whole mix, and about how much it loses on the segment.
    lottery: Vec<Part>,
    loss: f64,
    /// How closely a lottery's chances are worth finding.
    accuracy: f64,
    /// Whether a finer grid is out of reach, for lack of time or since the chains are too many.
    is_last: bool,
}

pub(super) fn search(job: &mut Job) {
    let (mut columns, early) = (Columns::new(job.goal.space.origin()), job.clock.share(GRIDS_TIME));
    let (mut last, mut distances) = (None, Vec::new());
    for cells in GRIDS.map(|power| 1 << power) {
        let Some(solved) = solve_grid(job, cells, &mut columns, &early) else { break };
        if job.goal.stage.wanted.class != Randomized && cells <= FEW_CELLS {
            job.add_scenarios(solved.grid.scenarios.written.to_vec());
        }
        if !job.is_done() {
            close_gap(job, &solved);
        }
        if job.is_done() {
            return;
        }
        distances.push(solved.loss - job.proved());
        let is_stalled = matches!(distances[..], [.., old, _, new] if new > STALLED * old);
        if last.insert(solved).is_last || (is_stalled && cells >= PATIENT_CELLS) {
            break;
        }
    }
    if let Some(solved) = last.filter(|_| !job.is_done()) {
        admit_nearest(job, &solved);
    }
}

/// Solves the game on a grid of so many cells, and admits the bounds that this proves. Only the
/// sweep of its mix goes on once the `early` clock has expired.
fn solve_grid<'a>(
    job: &mut Job<'_, 'a>,
    cells: usize,
    columns: &mut Columns,
    early: &Clock,
) -> Option<Solved<'a>> {
    let (instance, region, family) = (job.instance, &job.set().region, Randomized.into());
    let (grid, gap) =
        (Grid::new(instance, region, cells, early)?, job.gap_at(job.upper().min(1.0)));
    let accuracy = (GAP_SHARE * gap).max(RESOLUTION_SHARE * grid.resolution());
    let proof = columns.solve(&grid, accuracy, early);
    let is_last = proof.is_none() || early.expired();
    proof.into_iter().for_each(|proof| job.prove(family, proof, Some(&grid.scenarios)));
    let mut lottery = columns.lottery();
    let loss = sweep::reweight(&grid, &mut lottery, CHANCES_SHARE * accuracy, job.clock)?.loss;
    if cells >= SPREAD_FROM
        && NEAR.contains(&((loss - job.proved()) / gap))
        && let Some(finer) = Grid::new(instance, region, SPREAD * cells, early)
        && let Some(proof) = columns.spread_bound(&finer, accuracy, early)
    {
        job.prove(family, proof, Some(&finer.scenarios));
    }
    Some(Solved { grid, lottery, loss, accuracy: CHANCES_SHARE * accuracy, is_last })
}

/// If a grid's mix seems to close the gap, admits the shortest lottery found that does.
fn close_gap(job: &mut Job, solved: &Solved) {
    let Solved { ref grid, ref lottery, loss, accuracy, is_last } = *solved;
    // A gap that is a share of the loss is narrowest at one of the two bounds.
    let gap = job.gap_at(job.proved()).min(job.gap_at(loss));
    let aim = job.proved() + (1.0 - 2.0 * POLISH_SHARE) * gap;
    let spare = if grid.cells() <= FEW_CELLS && !is_last { SPARE_SHARE * gap } else { 0.0 };
    if loss <= aim - spare {
        let short = thinning::within(grid, (lottery.clone(), loss), (aim, accuracy), job.clock);
        admit(job, grid, short, POLISH_SHARE * gap);
    }
}

/// Admits a lottery that is nearly as good as a grid's mix, which leaves the gap open.
fn admit_nearest(job: &mut Job, solved: &Solved) {
    let Solved { ref grid, ref lottery, loss, accuracy, .. } = *solved;
    let room = OPEN_SHARE * (loss - job.proved()).max(accuracy);
    let aim = (loss + room, accuracy);
    if loss < job.upper()
        && let Some(long) =
            thinning::attempt(grid, lottery, MOST_DRAWS, aim, &job.clock.with_grace())
    {
        admit(job, grid, thinning::within(grid, long, aim, job.clock), room);
    }
}

/// Polishes a lottery that has about this loss, at a cost of up to `room`, and admits it.
fn admit(job: &mut Job, grid: &Grid, (parts, loss): (Vec<Part>, f64), room: f64) {
    let draws =
        parts.iter().map(|part| Draw::new(part.chance, job.goal.space.payments(&part.point)));
    let long = Contract::new(vec![Lottery::new(draws.collect())]);
    // The fewest digits that do well on the grid may not do so between its scenarios.
    for allow_ties in [true, false] {
        let raw =
            Raw { contract: long.clone(), loss, goal: loss + room, allow_ties, shorten_to: None };
        // Asking for a violated scenario spares the work in fractions, which comes at the end.
        let nodes = if allow_ties { NODES_PER_DRAW * parts.len() } else { usize::MAX };
        job.admit(
            job.polish(raw, &grid.scenarios),
            Separation { count: 1, nodes, ..Separation::NONE },
        );
        if job.own_upper() <= loss + 2.0 * room || job.clock.expired() {
            break;
        }
    }
}
