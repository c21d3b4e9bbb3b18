//! Refutes lotteries of a few draws, and menus of a few lotteries, by branch and price.
//!
//! A master program mixes payment vectors into an item for each group of scenarios. If it falls
//! short of the needs, its duals either refute the case or find better vectors. If it meets them,
//! it has too many items or draws, and the case is split to tell two of them apart.

use std::collections::BTreeMap;

use crate::approximate::{RealSetting, Response};
use crate::branching::{whether_beats, whether_out_of_reach};
use crate::lotteries::Dual;
use crate::writer::{Attempt, Stuck, Writer};
use papu_lp::vector::{argmax, falling};
use papu_lp::{Lp, Range, Verdict};
use papu_model::certificate::step::{Name, Question, Step, Variable};
use papu_model::tolerance::{ACTIVE, PROOF_TIE, SEARCH_TIE, VAST};
use papu_solve::solve::request::Envy;
use papu_verify::{Cell, Offers};

/// The most rounds of new vectors in one case.
const MOST_ROUNDS: usize = 300;
/// The most cases inside each other.
const MOST_DEPTH: usize = 60;
/// The master is dense, and has a row for each item and each scenario outside it.
const MOST_ROWS: usize = 2_500;
/// The [`Dual::caution`] of a master's duals, as a share of how far it falls short of the needs.
const CAUTION_SHARE: f64 = 0.1;

pub struct BranchAndPrice<'s> {
    pub approx: &'s RealSetting,
}

/// A payment vector as a draw of some item.
struct Column {
    leader: usize,
    /// The place of its cell among the item's.
    cell: usize,
    responses: Vec<Response>,
    /// Its entries in the master are divided by this, since it may pay a fortune with a tiny
    /// chance.
    size: f64,
}

/// The solution of a master program.
struct Mix {
    /// By how much every need is passed.
    spare: f64,
    chances: Vec<f64>,
    weights: Vec<f64>,
    envy: Vec<Envy>,
}

fn size(appeals: &[f64]) -> f64 {
    appeals.iter().fold(1.0, |most, appeal| appeal.abs().max(most))
}

impl BranchAndPrice<'_> {
    pub fn refute(&self, writer: &mut Writer, offers: Offers) -> Attempt {
        self.visit(writer, offers, vec![self.approx.space.origin.clone()], 0)
    }

    fn visit(
        &self,
        writer: &mut Writer,
        mut offers: Offers,
        mut pool: Vec<Vec<f64>>,
        depth: usize,
    ) -> Attempt {
        for _ in (0..MOST_ROUNDS).take_while(|_| depth < MOST_DEPTH) {
            writer.check()?;
            let columns = self.columns(&offers, &pool);
            let mix = self.mix(&offers, &columns)?;
            if mix.spare < -PROOF_TIE {
                let (caution, mut found) = (CAUTION_SHARE * (-mix.spare).min(1.0), Vec::new());
                let dual = Dual { weights: &mix.weights, envy: &mix.envy, caution };
                match dual.refute(writer, (&offers, self.approx), Some(&mut found)) {
                    Err(Stuck::Tight) => {}
                    ended => return ended,
                }
                let before = pool.len();
                for point in found {
                    let is_same = |old: &Vec<f64>| {
                        old.iter().zip(&point).all(|(x, y)| (x - y).abs() < PROOF_TIE * size(old))
                    };
                    pool.extend((!pool.iter().any(is_same)).then_some(point));
                }
                if pool.len() > before {
                    continue;
                }
            }
            let step = self
                .open_item(&offers, &mix)
                .or_else(|| self.crowded_cell(&offers, &columns, &mix));
            for case in writer.take(&mut offers, &step.ok_or(Stuck::Tight)?)? {
                self.visit(writer, case, pool.clone(), depth + 1)?;
            }
        }
        Err(Stuck::Long)
    }

    fn leaders(&self, offers: &Offers) -> Vec<usize> {
        (0..self.approx.choosers.len()).filter(|&k| offers.leader(k) == k).collect()
    }

    fn columns(&self, offers: &Offers, pool: &[Vec<f64>]) -> Vec<Column> {
        let (approx, mut columns) = (self.approx, Vec::new());
        for leader in self.leaders(offers) {
            for (place, (cell, _)) in offers.draws(leader).iter().enumerate().rev() {
                let limits =
                    cell.limits.iter().map(|(&pair, edge)| (pair, approx.space.real(&edge.0)));
                let limits = Vec::from_iter(limits);
                for (at, size) in pool.iter().map(|at| (at, size(at))) {
                    if limits
                        .iter()
                        .all(|&((a, b), most)| at[a] - at[b] <= most + SEARCH_TIE * size)
                    {
                        let responses =
                            (0..approx.choosers.len()).map(|k| approx.respond(cell, k, at));
                        columns.push(Column {
                            leader,
                            cell: place,
                            responses: responses.collect(),
                            size,
                        });
                    }
                }
            }
        }
        columns
    }

    /// Maximizes the spare. The variables are the columns' chances, the spare, and a penalized
    /// slack on envy, the `excuse`, which keeps the program feasible.
    fn mix(&self, offers: &Offers, columns: &[Column]) -> Attempt<Mix> {
        let (space, count, leaders) =
            (&self.approx.space, self.approx.choosers.len(), self.leaders(offers));
        if leaders.len() * count > MOST_ROWS {
            return Err(Stuck::Tight);
        }
        let (spare, excuse) = (columns.len(), columns.len() + 1);
        let mut ranges = vec![Range::POSITIVE; excuse + 1];
        ranges[spare] = Range::FREE;
        let mut lp = Lp::new(ranges);
        lp.set_cost(|cost| (cost[spare], cost[excuse]) = (-1.0, VAST));
        let mut add = |range: Range, last: [f64; 2], entry: &dyn Fn(&Column) -> f64| {
            lp.add_row(range, |row| {
                row.iter_mut().zip(columns).for_each(|(cell, one)| *cell = entry(one) / one.size);
                row[spare..].copy_from_slice(&last);
            })
        };
        let gain = |k: usize, one: &Column| {
            if one.leader == offers.leader(k) { one.responses[k].gain } else { 0.0 }
        };
        let mut weights = vec![0.0; count];
        if let Some(goal) = &offers.goal {
            let goal = space.row(Name::Goal, goal);
            let total: f64 = goal.terms.iter().map(|term| term.1).sum();
            for &(variable, weight) in &goal.terms {
                let Variable::Gain(k) = variable else { continue };
                weights[k] = weight / total;
            }
            let mean = |one: &Column| (0..count).map(|k| weights[k] * gain(k, one)).sum();
            add(Range::at_least(-goal.constant / total), [-1.0, 0.0], &mean);
        }
        for (k, need) in offers.needs.iter().enumerate() {
            add(Range::at_least(space.real(need)), [-1.0, 0.0], &|one| gain(k, one));
        }
        let mut pairs = Vec::new();
        for &owner in &leaders {
            let is_served = columns.iter().any(|one| one.leader == owner);
            let is_own = |one: &Column| f64::from(one.leader == owner);
            add(Range::exactly(1.0), [0.0, f64::from(!is_served)], &is_own);
            for rival in (0..count).filter(|&k| offers.leader(k) != owner) {
                let lead = |one: &Column| {
                    (f64::from(one.leader == offers.leader(rival)) - is_own(one))
                        * one.responses[rival].utility
                };
                pairs.push((owner, rival, add(Range::POSITIVE, [0.0, 1.0], &lead)));
            }
        }
        if lp.solve() != Verdict::Optimal {
            return Err(Stuck::Tight);
        }
        (0..offers.needs.len()).for_each(|k| weights[k] = lp.dual(k));
        let envy = |(owner, rival, row)| Envy { owner, rival, weight: lp.dual(row) };
        let envy = pairs.into_iter().map(envy).filter(|envy| envy.weight > 0.0).collect();
        Ok(Mix { spare: -lp.objective(), chances: lp.point()[..spare].to_vec(), weights, envy })
    }

    /// The step on the item of the weightiest scenario that has none yet, if items are few.
    fn open_item(&self, offers: &Offers, mix: &Mix) -> Option<Step> {
        (2..mix.weights.len()).contains(&offers.assumption.family.items).then_some(())?;
        let open =
            Vec::from_iter((0..mix.weights.len()).filter(|k| !offers.leaders.contains_key(k)));
        argmax(open.iter().map(|&k| mix.weights[k])).map(|place| Step::Item(open[place]))
    }

    /// A step that splits a cell which has more behaviours than draws.
    fn crowded_cell(&self, offers: &Offers, columns: &[Column], mix: &Mix) -> Option<Step> {
        let mut cells = BTreeMap::<(usize, usize), Vec<(f64, &Column)>>::new();
        for (&chance, column) in mix.chances.iter().zip(columns).filter(|one| *one.0 > ACTIVE) {
            cells.entry((column.leader, column.cell)).or_default().push((chance, column));
        }
        let crowded = cells.into_iter().filter_map(|((leader, place), used)| {
            let members =
                Vec::from_iter((0..mix.weights.len()).filter(|&k| offers.leader(k) == leader));
            let mut behaviours = BTreeMap::new();
            for &(chance, one) in &used {
                let of_member = |&k: &usize| (one.responses[k].best, &one.responses[k].near);
                let behaviour = Vec::from_iter(members.iter().map(of_member));
                *behaviours.entry(behaviour).or_insert(0.0) += chance;
            }
            let mut chances = Vec::from_iter(behaviours.into_values());
            chances.sort_by(|one, other| other.total_cmp(one));
            let (cell, draws) = offers.draws(leader).swap_remove(place);
            let excess: f64 = chances.get(draws..).filter(|rest| !rest.is_empty())?.iter().sum();
            let question = self.dividing(&cell, &members, &used, mix)?;
            Some((excess, Step::Branch(question, Some((leader, place)))))
        });
        crowded.max_by(|one, other| one.0.total_cmp(&other.0)).map(|best| best.1)
    }

    /// The question on which the draws of a cell differ the most.
    fn dividing(
        &self,
        cell: &Cell,
        members: &[usize],
        used: &[(f64, &Column)],
        mix: &Mix,
    ) -> Option<Question> {
        let mut scores = BTreeMap::new();
        for (place, (chance, one)) in used.iter().enumerate() {
            for (other_chance, other) in &used[..place] {
                for &k in members {
                    let (one, other) = (&one.responses[k], &other.responses[k]);
                    let score = chance
                        * other_chance
                        * (mix.weights[k] + 1.0 / members.len() as f64)
                        * (ACTIVE + (one.gain - other.gain).abs().min(1.0));
                    let mut add = |key| *scores.entry(key).or_insert(0.0) += score;
                    if one.best != other.best {
                        add((k, false, one.best.min(other.best), one.best.max(other.best)));
                    } else {
                        let differs = |b: &&usize| one.near.contains(b) != other.near.contains(b);
                        let near = one.near.iter().chain(&other.near);
                        near.filter(differs).for_each(|&b| add((k, true, one.best, b)));
                    }
                }
            }
        }
        let mut scores = Vec::from_iter(scores);
        scores.sort_by_cached_key(|one| falling(one.1));
        scores.into_iter().find_map(|((k, is_margin, a, b), _)| match is_margin {
            true => whether_out_of_reach(self.approx, cell, k, (a, b)),
            false => whether_beats(cell, k, a, b),
        })
    }
}
