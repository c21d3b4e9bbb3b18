//! Refutes one payment vector, or a menu of a few, by cases on what the scenarios do. Each case
//! lowers the ceilings on pay, and ends where those conflict with the incentives.

use crate::branching::whether_out_of_reach;
use crate::ceilings::{Ceilings, Needs, Pass};
use crate::leaf::{Refuter, write_limit, write_ranges};
use crate::program::{Linear, Most, Program};
use crate::search::Side;
use crate::writer::{Attempt, Stuck, Writer, depth_for, each_once};
use papu_lp::vector::argmax;
use papu_model::certificate::step::{Name, Question, Step, Variable};
use papu_model::tolerance::{ACTIVE, PROOF_VIOLATION};
use papu_verify::{Case, NOTHING, Offers};

/// The most passes over the scenarios in a row.
const MOST_PASSES: usize = 4;
/// The least fall of a ceiling that is worth a step.
const LEAST_FALL: f64 = 1e-5;
/// The most turns of maximizing each pay and passing again, before a branch.
const MOST_ROUNDS: usize = 100;
/// The cases of so many branches from the root are refuted in parallel.
const PARALLEL_DEPTH: usize = 4;
/// The digits of the multipliers of a ceiling.
const DIGITS: i32 = 7;

pub struct Tree<'s, 'a> {
    pub needs: &'s Needs<'s>,
    pub side: &'s dyn Side<Offers<'a>>,
}

#[derive(Clone)]
struct Node<'s, 'a> {
    offers: Offers<'a>,
    program: Program<'s>,
    /// The scenarios that were branched on, each with its stacked action.
    fixed: Vec<(usize, usize)>,
    depth: usize,
}

impl<'s, 'a> Tree<'s, 'a> {
    pub fn refute(
        &self,
        writer: &mut Writer,
        mut offers: Offers<'a>,
        program: Program<'s>,
    ) -> Attempt {
        if self.propagate(writer, &mut offers)?.is_none() {
            return Ok(());
        }
        if !offers.is_menu() {
            write_ranges(writer, &mut offers, &program);
        }
        let depth = depth_for(&offers.cell);
        self.visit(writer, Node { offers, program, fixed: Vec::new(), depth })
    }

    /// Lowers the ceilings by the scenarios. Returns nothing if that ends the case.
    fn propagate(&self, writer: &mut Writer, offers: &mut Offers) -> Attempt<Option<Ceilings>> {
        let mut ceilings = Ceilings::of(self.needs.approx, &offers.cell);
        if ceilings.refute(writer, offers, self.needs.approx) {
            return Ok(None);
        }
        for _ in 0..MOST_PASSES {
            match ceilings.pass(writer, offers, self.needs, LEAST_FALL)? {
                Pass::Refuted => return Ok(None),
                Pass::Moved => {}
                Pass::Still => break,
            }
        }
        Ok(Some(ceilings))
    }

    /// The appeals with the least pay for the fixed actions. Returns nothing if there are none,
    /// which ends the case.
    fn relax(&self, writer: &mut Writer, node: &mut Node<'s, 'a>) -> Attempt<Option<Vec<f64>>> {
        let mut saving = Linear::default();
        node.fixed.iter().for_each(|&(_, a)| saving.add_appeal(node.program.space, -1.0, a));
        node.program.follow(&node.offers.cell);
        loop {
            writer.check()?;
            if !matches!(node.program.maximize(&saving), Most::Is(_)) {
                break;
            }
            let appeals = node.program.appeals();
            let cuts = self.side.cuts(writer, &mut node.offers, &appeals)?;
            if cuts.is_empty() {
                return Ok(Some(appeals));
            }
            cuts.iter().for_each(|cut| node.program.add(cut));
        }
        let sum = Refuter { raise: &NOTHING, clock: writer.clock }
            .by_emptiness(&node.offers, &node.program);
        // Where floating point fails, any point will do to choose a branch.
        Ok(writer.end(sum).is_err().then(|| node.program.space.origin.clone()))
    }

    /// Lowers the ceilings that matter to the most that the program allows. Returns whether any
    /// fell.
    fn maximize_pays(&self, writer: &mut Writer, node: &mut Node, ceilings: &Ceilings) -> bool {
        let (space, mut fell) = (node.program.space, false);
        let mut reached = vec![f64::MIN; ceilings.pays.len()];
        for a in self.needs.deciding(&node.offers.cell, &ceilings.pays) {
            let (decline, worthwhile) =
                (node.offers.cell.setting.decline(a), ceilings.pays[a] - LEAST_FALL);
            if reached[a] > worthwhile {
                continue;
            }
            let pay = Linear::difference(space, a, decline);
            let Most::Is(most) = node.program.maximize(&pay) else { break };
            let pays = node.program.appeals();
            reached.iter_mut().zip(pays).for_each(|(most, pay)| *most = most.max(pay));
            fell |= most < worthwhile
                && write_limit(writer, &mut node.offers, &node.program, (a, decline), DIGITS);
        }
        fell
    }

    fn descend(
        &self,
        writer: &mut Writer,
        node: &Node<'s, 'a>,
        offers: Offers<'a>,
        fixed: Option<(usize, usize)>,
    ) -> Attempt {
        let waiting = if fixed.is_some() { 1 } else { 1 + node.offers.distinct().count() };
        let depth = node.depth.checked_sub(waiting).ok_or(Stuck::Long)?;
        let fixed = node.fixed.iter().copied().chain(fixed).collect();
        self.visit(writer, Node { offers, program: node.program.clone(), fixed, depth })
    }

    fn visit(&self, writer: &mut Writer, mut node: Node<'s, 'a>) -> Attempt {
        loop {
            let is_vector = !node.offers.is_menu();
            let Some(mut ceilings) = self.propagate(writer, &mut node.offers)? else {
                return Ok(());
            };
            if self.by_items(writer, &mut node, None)? {
                continue;
            }
            let Some(mut appeals) = self.relax(writer, &mut node)? else { return Ok(()) };
            for _ in (0..MOST_ROUNDS).filter(|_| is_vector) {
                if !self.maximize_pays(writer, &mut node, &ceilings) {
                    break;
                }
                let Some(lower) = self.propagate(writer, &mut node.offers)? else { return Ok(()) };
                ceilings = lower;
                let Some(again) = self.relax(writer, &mut node)? else { return Ok(()) };
                appeals = again;
            }
            if self.by_margin(writer, &mut node, &appeals)? {
                continue;
            }
            if let Some(k) = self.violated(&node, &appeals) {
                return self.by_actions(writer, node, k, &appeals);
            }
            if !self.by_items(writer, &mut node, Some(&appeals))? {
                let refuter = Refuter { raise: &NOTHING, clock: writer.clock };
                return writer.end(refuter.by_tie(&node.offers, node.program, &|_, _| None));
            }
        }
    }

    /// Refutes all but the last case of which item pays for an action, if one is open. Returns
    /// whether one was.
    fn by_items(
        &self,
        writer: &mut Writer,
        node: &mut Node<'s, 'a>,
        at: Option<&[f64]>,
    ) -> Attempt<bool> {
        let Some(member) = self.side.open_item(&node.offers, at) else { return Ok(false) };
        let cases = writer.take(&mut node.offers, &Step::Item(member))?;
        cases.into_iter().try_for_each(|case| self.descend(writer, node, case, None)).map(|()| true)
    }

    /// Under a margin, each action is either *harmless* to a scenario, in that it leaves its need,
    /// or *out of reach*. If these appeals make one neither for a fixed scenario, this refutes the
    /// case in which it is within reach and so harmless, and goes on with it out of reach. Returns
    /// whether it took a step.
    fn by_margin(
        &self,
        writer: &mut Writer,
        node: &mut Node<'s, 'a>,
        appeals: &[f64],
    ) -> Attempt<bool> {
        let (approx, cell) = (self.needs.approx, &node.offers.cell);
        let harm = |&(k, _): &(usize, usize)| {
            let response = approx.respond(cell, k, appeals);
            let harm = self.needs.profits[k] - response.gain;
            (response.taken != response.best && harm > PROOF_VIOLATION)
                .then_some((harm, k, response))
        };
        let harms = node.fixed.iter().filter(|_| approx.margin > 0.0).filter_map(harm);
        let Some((_, k, response)) = harms.max_by(|one, other| one.0.total_cmp(&other.0)) else {
            return Ok(false);
        };
        let a = approx.choosers[k].first + response.taken;
        let (before, decline) = (cell.ceiling(a).cloned(), cell.setting.decline(a));
        let sum = each_once([Name::Harm(k, response.taken), Name::Need(k)]);
        let harmless = Step::Bound(1.into(), Variable::Appeal(a), Some(decline), sum);
        let out_of_reach = whether_out_of_reach(approx, cell, k, (response.best, response.taken));
        let Some(question) = out_of_reach else {
            let is_taken = writer.take(&mut node.offers, &harmless).is_ok();
            return Ok(is_taken && node.offers.cell.ceiling(a) != before.as_ref());
        };
        let mut within_reach = writer.open(&mut node.offers, &Step::Branch(question, None))?;
        writer.take(&mut within_reach, &harmless)?;
        self.descend(writer, node, within_reach, None).map(|()| true)
    }

    /// How far the pays must move for a scenario to take an action and leave what it needs.
    fn distance(&self, k: usize, a: usize, appeals: &[f64], utility: f64) -> f64 {
        let one = &self.needs.approx.choosers[k];
        let pay = appeals[one.first + a];
        utility - pay - one.offsets[a] + (pay - self.needs.harmless(k, one.first + a)).max(0.0)
    }

    /// The scenario to branch on: one that is short of its need, whose possible actions are few and
    /// far.
    fn violated(&self, node: &Node, appeals: &[f64]) -> Option<usize> {
        let (needs, cell) = (self.needs, &node.offers.cell);
        let ceilings = Ceilings::of(needs.approx, cell).pays;
        let shortfall = |k: usize| {
            let one = &needs.approx.choosers[k];
            let utilities = (0..one.offsets.len()).map(|a| one.utility(a, appeals));
            let utility = utilities.fold(0.0, f64::max);
            let response = needs.approx.respond(cell, k, appeals);
            // A scenario is also violated if its best action has been ruled out.
            ((needs.profits[k] - response.gain).max(utility - response.utility), k, utility)
        };
        let open =
            (0..needs.profits.len()).filter(|&k| node.fixed.iter().all(|fixed| fixed.0 != k));
        let violated = Vec::from_iter(open.map(shortfall).filter(|one| one.0 > PROOF_VIOLATION));

        let hardness = |&(_, k, utility): &(f64, usize, f64)| -> f64 {
            let payable =
                cell.possible(k).filter(|&a| needs.harmless_utility(k, a, &ceilings) >= 0.0);
            payable.map(|a| -1.0 / (ACTIVE + self.distance(k, a, appeals, utility))).sum()
        };
        argmax(violated.iter().map(hardness)).map(|place| violated[place].1)
    }

    /// Refutes each action that a scenario may take, the nearest first.
    fn by_actions(
        &self,
        writer: &mut Writer,
        mut node: Node<'s, 'a>,
        k: usize,
        appeals: &[f64],
    ) -> Attempt {
        writer.take(&mut node.offers, &Step::Ceilings(k))?;
        let mut actions = Vec::from_iter(node.offers.cell.possible(k));
        actions.sort_by(|&a, &b| {
            self.distance(k, a, appeals, 0.0).total_cmp(&self.distance(k, b, appeals, 0.0))
        });
        // A case is made only when its turn comes, since hundreds of them would fill the memory.
        let (parent, turns) = (writer.part(), (0..actions.len()).collect());
        writer.each(turns, node.fixed.len() < PARALLEL_DEPTH, |turn| {
            let (mut steps, mut rest, a) = (parent.part(), node.offers.clone(), actions[turn]);
            actions[..turn].iter().for_each(|&earlier| rest.cell.rule_out(k, earlier));
            let mut yes = steps.open(&mut rest, &Step::Branch(Question::Takes(k, a), None))?;
            drop(rest);
            steps.take(&mut yes, &Step::Ceilings(k))?;
            let action = self.needs.approx.choosers[k].first + a;
            self.descend(&mut steps, &node, yes, Some((k, action))).map(|()| (steps, ()))
        })?;
        actions.into_iter().for_each(|a| node.offers.cell.rule_out(k, a));
        writer.refute_by(&mut node.offers, Name::Acts(k))
    }
}
