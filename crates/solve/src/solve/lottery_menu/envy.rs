//! What one lottery gives every member, which is most of the work once the members are many.

use crate::solve::blocks::{BLOCK, Block};
use crate::solve::task::Task;
use papu_lp::vector::{dispatch, greater};

/// The members' costs, laid out so that one vector instruction serves several.
pub(super) struct MemberCosts {
    /// For each block of members, the cost of each action.
    blocks: Vec<Block>,
    /// Each action's least and greatest cost.
    least: Vec<f64>,
    most: Vec<f64>,
}

impl MemberCosts {
    pub fn new(task: &Task, members: &[usize]) -> Self {
        let (actions, cost) =
            (0..task.instance.actions(), |k: usize, a| task.scenarios.costs(k)[a]);
        let mut blocks = Vec::new();
        for block in members.chunks(BLOCK) {
            let member = |lane: usize| block[lane.min(block.len() - 1)];
            blocks.extend(actions.clone().map(|a| std::array::from_fn(|i| cost(member(i), a))));
        }
        let costs = |a: usize| members.iter().map(move |&k| cost(k, a));
        let least = actions.clone().map(|a| costs(a).fold(f64::INFINITY, f64::min)).collect();
        let most = actions.map(|a| costs(a).fold(f64::NEG_INFINITY, f64::max)).collect();
        Self { blocks, least, most }
    }

    /// Adds to each member's sum what it gets from draws with these pays and chances. The members
    /// must share one technology.
    pub fn add_utilities<'a>(
        &self,
        draws: impl Iterator<Item = (&'a [f64], f64)>,
        sums: &mut [f64],
    ) {
        let (mut offers, mut ends) = (Vec::new(), Vec::new());
        for (pays, chance) in draws {
            // An action that gives less than every member is sure of is never taken.
            let sure = pays.iter().zip(&self.most).fold(0.0, |most, (p, c)| greater(p - c, most));
            let may_be_taken = |&(a, pay): &(usize, f64)| pay - self.least[a] >= sure;
            offers.extend(pays.iter().copied().enumerate().filter(may_be_taken));
            ends.push((offers.len(), chance));
        }
        dispatch(
            #[inline(always)]
            || {
                for (costs, sums) in self.blocks.chunks(self.most.len()).zip(sums.chunks_mut(BLOCK))
                {
                    let (mut total, mut start) = ([0.0; BLOCK], 0);
                    for &(end, chance) in &ends {
                        let mut best = [0.0; BLOCK];
                        for &(action, pay) in &offers[start..end] {
                            let costs = &costs[action];
                            for lane in 0..BLOCK {
                                best[lane] = greater(pay - costs[lane], best[lane]);
                            }
                        }
                        for lane in 0..BLOCK {
                            total[lane] += chance * best[lane];
                        }
                        start = end;
                    }
                    sums.iter_mut().zip(total).for_each(|(sum, total)| *sum += total);
                }
            },
        );
    }
}
