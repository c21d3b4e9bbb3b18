//! One lottery on a cost set that is a line segment.
//!
//! A good lottery there has hundreds of draws, and a good lower bound as many scenarios. Constraint
//! generation finds those a few at a time. This search takes a whole [`grid`] at once, and halves
//! its cells until the gap closes. On each grid, column generation ([`columns`]) solves the
//! [`game`] between payments and scenarios, and exact [`pricing`] proves the lower bound. The mix
//! is then made short ([`thinning`]) and good between the scenarios ([`sweep`]). Like any other
//! contract, it is polished and then certified on the whole set.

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
use super::incumbents::Certified;
use super::polish::{Polisher, Raw};
use super::session::Session;
use crate::Class::{Deterministic, Randomized};
use crate::evaluate::{PreparedSet, Separation};
use crate::program::Instance;
use crate::run::{Clock, Gap};
use crate::{Contract, Draw, Lottery};
use papu_model::Family;
use papu_model::costs::region::Region;

/// A gap of over this many times the default is wide. The general search soon closes it, and its
/// witness has fewer scenarios than a grid.
const WIDE_GAP: f64 = 3.0;
/// The grids have from 2 to the first power to 2 to the last power of cells.
const GRIDS: std::ops::RangeInclusive<u32> = 2..=13;
/// A grid is solved to the first share of its resolution, or to the second of the gap if that is
/// more. The chances of a lottery are found to the third share of that accuracy.
const RESOLUTION_SHARE: f64 = 0.5;
const GAP_SHARE: f64 = 0.1;
const CHANCES_SHARE: f64 = 0.1;
/// Where the bounds are so many gaps apart, the weights are spread over so many times the cells.
/// With fewer cells than the last number, the next grid is as quick and has a shorter witness.
const NEAR: std::ops::Range<f64> = 0.7..2.0;
const SPREAD: usize = 4;
const SPREAD_FROM: usize = 128;
/// The scenarios of grids with up to so many cells are handed to the search of a richer class.
const SHARED_CELLS: usize = 64;
/// A grid of up to so many cells is small. The search goes on from it until this share of the
/// gap is to spare, for a shorter lottery.
const FEW_CELLS: usize = 64;
const SPARE_SHARE: f64 = 0.6;
/// The share of the time for the grids. The rest is for the lottery of the last one.
const GRIDS_TIME: f64 = 0.8;
/// From so many cells on, the search ends if two halvings leave this share of the distance between
/// the bounds. That happens where a cap makes `OPT` jump, at a place that no grid hits.
const PATIENT_CELLS: usize = 256;
const STALLED: f64 = 0.7;
/// A lottery that leaves the gap open has at most so many draws. Thinning it further may add this
/// share to the distance between the bounds, and so may polishing.
const MOST_DRAWS: usize = 500;
const OPEN_SHARE: f64 = 0.05;
/// Polishing may cost this share of the gap. As much again is left for the error of the sweep.
const POLISH_SHARE: f64 = 0.02;
/// Nodes for certifying a lottery that may sit on ties. Two actions that tie all along the segment
/// would double the behaviours with each draw.
const NODES_PER_DRAW: usize = 100;

/// What was found on one grid. Amounts are scaled.
struct Stage<'a> {
    grid: Grid<'a>,
    /// The whole mix, and about how much it loses on the segment.
    lottery: Vec<Part>,
    loss: f64,
    /// How closely a lottery's chances are worth finding.
    accuracy: f64,
    /// Whether a finer grid is out of reach, for lack of time or since the chains are too many.
    is_last: bool,
}

impl<'a> Session<'a> {
    /// The cost set, if it is a segment that this search takes. A margin, whole steps and a wide
    /// gap are left to the general search.
    fn gridded_segment(&self, gap: Gap) -> Option<&Region> {
        let PreparedSet::Convex(set) = &self.set else { return None };
        let Instance { objective, problem, margin, .. } = *self.instance;
        let usual = Gap::new(None, objective, problem, Randomized, false);
        let is_wide = gap.at(f64::MAX) > WIDE_GAP * usual.at(f64::MAX);
        let suits = margin == 0.0 && self.stepped.is_none() && !is_wide;
        set.region.segment().filter(|_| suits).map(|_| &set.region)
    }

    /// Searches the lotteries to within `gap`, for the sake of the `wanted` family.
    pub(super) fn search_segment(&mut self, wanted: Family, gap: Gap, clock: &Clock) {
        let Some(region) = self.gridded_segment(gap).cloned() else { return };
        let (mut columns, early) =
            (Columns::new(self.instance.space.origin()), clock.share(GRIDS_TIME));
        let is_done = |this: &Self| {
            let family = Randomized.into();
            let (lower, upper) = (this.incumbents.lower(family), this.incumbents.upper(family));
            this.progress.set(Randomized, lower, upper, false);
            gap.is_closed(lower, upper) || this.is_closed(wanted)
        };
        let (mut last, mut distances) = (None, Vec::new());
        for cells in GRIDS.map(|power| 1 << power) {
            if is_done(self) {
                return;
            }
            let Some(stage) = self.solve_grid((&region, cells), &mut columns, gap, (&early, clock))
            else {
                break;
            };
            if wanted.class != Randomized && cells <= SHARED_CELLS {
                self.generated.extend(stage.grid.scenarios.written.to_vec(), &clock.with_grace());
            }
            if !is_done(self) {
                self.close_gap(&stage, gap, clock);
                self.is_thinned = self.is_closed(wanted);
            }
            distances.push(stage.loss - self.lottery_bound());
            let is_stalled = matches!(distances[..], [.., old, _, new] if new > STALLED * old);
            if last.insert(stage).is_last || (is_stalled && cells >= PATIENT_CELLS) {
                break;
            }
        }
        if let Some(stage) = last.filter(|_| !is_done(self)) {
            self.keep_nearest(&stage, clock);
        }
    }

    /// The lower bound for lotteries, scaled.
    fn lottery_bound(&self) -> f64 {
        self.incumbents.lower(Randomized.into()) / self.instance.loss_unit
    }

    /// Solves the game on a grid of so many cells, and records the bounds that this proves. Only
    /// the sweep of its mix goes on once the `early` clock has expired.
    fn solve_grid(
        &mut self,
        (region, cells): (&Region, usize),
        columns: &mut Columns,
        gap: Gap,
        (early, clock): (&Clock, &Clock),
    ) -> Option<Stage<'a>> {
        let (instance, family, unit) = (self.instance, Randomized.into(), self.instance.loss_unit);
        let grid = Grid::new(instance, region, cells, early)?;
        let width = gap.at(self.incumbents.upper(family).min(unit)) / unit;
        let accuracy = (GAP_SHARE * width).max(RESOLUTION_SHARE * grid.resolution());
        let proof = columns.solve(&grid, accuracy, early);
        let is_last = proof.is_none() || early.expired();
        proof.into_iter().for_each(|proof| self.incumbents.record(family, proof, &grid.scenarios));
        let mut lottery = columns.lottery();
        let loss = sweep::reweight(&grid, &mut lottery, CHANCES_SHARE * accuracy, clock)?.loss;
        if cells >= SPREAD_FROM
            && NEAR.contains(&((loss - self.lottery_bound()) / width))
            && let Some(finer) = Grid::new(instance, region, SPREAD * cells, early)
            && let Some(proof) = columns.spread_bound(&finer, accuracy, early)
        {
            self.incumbents.record(family, proof, &finer.scenarios);
        }
        Some(Stage { grid, lottery, loss, accuracy: CHANCES_SHARE * accuracy, is_last })
    }

    /// If a stage's mix seems to close the gap, keeps the shortest lottery found that does.
    fn close_gap(&mut self, stage: &Stage, gap: Gap, clock: &Clock) {
        let Stage { ref grid, ref lottery, loss, accuracy, is_last } = *stage;
        let (lower, unit) = (self.lottery_bound(), self.instance.loss_unit);
        // A gap that is a share of the loss is narrowest at one of the two bounds.
        let width = gap.at(lower * unit).min(gap.at(loss * unit)) / unit;
        let aim = lower + (1.0 - 2.0 * POLISH_SHARE) * width;
        let spare = if grid.cells() <= FEW_CELLS && !is_last { SPARE_SHARE * width } else { 0.0 };
        if loss <= aim - spare {
            let (short, loss) =
                thinning::within(grid, (lottery.clone(), loss), (aim, accuracy), clock);
            self.keep_lottery(grid, &short, loss, POLISH_SHARE * width, clock);
        }
    }

    /// Keeps a lottery that is nearly as good as a stage's mix, which leaves the gap open.
    fn keep_nearest(&mut self, stage: &Stage, clock: &Clock) {
        let Stage { ref grid, ref lottery, loss, accuracy, .. } = *stage;
        let room = OPEN_SHARE * (loss - self.lottery_bound()).max(accuracy);
        let aim = (loss + room, accuracy);
        if loss * self.instance.loss_unit < self.incumbents.upper(Randomized.into())
            && let Some(long) =
                thinning::attempt(grid, lottery, MOST_DRAWS, aim, &clock.with_grace())
        {
            let (short, loss) = thinning::within(grid, long, aim, clock);
            self.keep_lottery(grid, &short, loss, room, clock);
        }
    }

    /// Polishes a lottery that has about this loss, at a cost of up to `room`, and certifies it.
    fn keep_lottery(&mut self, grid: &Grid, parts: &[Part], loss: f64, room: f64, clock: &Clock) {
        let (space, late) = (&self.instance.space, clock.with_grace());
        let draws = parts.iter().map(|part| Draw::new(part.chance, space.payments(&part.point)));
        let long = Contract::new(vec![Lottery::new(draws.collect())]);
        // The fewest digits that do well on the grid may not do so between its scenarios.
        for allow_ties in [true, false] {
            let raw = Raw {
                contract: long.clone(),
                loss,
                goal: loss + room,
                allow_ties,
                shorten_to: None,
            };
            let (contract, _) = Polisher::new(space, &grid.scenarios, &late).polish(raw);
            // Asking for a violated scenario spares the work in fractions, which comes at the end.
            let nodes = if allow_ties { NODES_PER_DRAW * parts.len() } else { usize::MAX };
            let separation = Separation { count: 1, nodes, ..Separation::NONE };
            let assessment = self.assess(&contract, separation, &late.with_grace());
            let is_as_hoped = assessment.upper <= (loss + 2.0 * room) * self.instance.loss_unit;
            self.keep(Certified::new(contract, Deterministic, None, assessment));
            if is_as_hoped || clock.expired() {
                break;
            }
        }
    }
}
