//! The least shortfall on a finite set, by the paper's programs. A behaviour gives each scenario an
//! action; once it is fixed, the best contract is a linear program.

use papu::Class;

use crate::game::Game;
use crate::model::Slot;
use crate::program::{Engine, Form, ONE, Program, constant, variable};
use crate::{Q, dot, float, loss, margin};

impl Game<'_> {
    /// The least shortfall in a class, as a share of the scale.
    pub fn least(&self, class: Class, engine: Engine) -> f64 {
        let enumerate = |menu| {
            let program = |behaviour: &[usize]| self.fixed(menu, behaviour).0;
            self.enumerate(&program, engine, &[], self.shortfall_of(&self.model.least_payments()))
        };
        float(&match class {
            Class::Linear => self.linear(),
            Class::Threshold => self.threshold(),
            _ if self.model.has_margin() => margin::least(self, class, engine),
            Class::Deterministic => enumerate(false),
            Class::Menu => enumerate(true),
            // A lottery's average regret is an average of its payment vectors'.
            Class::Randomized if self.weights.is_some() => enumerate(false),
            Class::Randomized => solved(&self.lottery(), engine),
            Class::RandomizedMenu => solved(&self.lottery_menu(|_, _| true).0, engine),
            _ => panic!("an unknown class"),
        })
    }

    /// Whether the least shortfall passes a test. Where Clarabel's value fails, the exact one
    /// decides and is returned.
    pub fn confirm(&self, class: Class, first: Engine, test: impl Fn(f64) -> bool) -> Option<f64> {
        if first == Engine::Clarabel && test(self.least(class, first)) {
            return None;
        }
        Some(self.least(class, Engine::Exact)).filter(|&least| !test(least))
    }

    /// The least shortfall of the single contracts that a line of this slope shows to assure an
    /// amount: in each scenario, `p ≤ share (r − amount) + (1 − share) v`, where the agent has `v`.
    pub fn least_assuring(&self, share: &Q, amount: &Q) -> Q {
        let program = |behaviour: &[usize]| {
            let (mut program, items) = self.fixed(false, behaviour);
            for (k, &action) in behaviour.iter().enumerate() {
                let model = self.models[k];
                if action + 1 == model.rows.len() && *amount > Q::ZERO {
                    program.at_most(constant(Q::ONE), Form::new());
                }
                let own = model.gain(items[0], action, &self.costs[k]).into_iter();
                let own = own.chain(constant(model.outside_option.clone()));
                let kept = Form::from_iter(own.map(|(i, weight)| (i, weight * (Q::ONE - share))));
                for (w, reward) in model.rewards.iter().enumerate() {
                    let line = [constant(share * (reward - amount)), kept.clone()].concat();
                    program.at_most(model.payment(items[0], w), line);
                }
            }
            program
        };
        self.enumerate(&program, Engine::Exact, &[], loss::endless())
    }

    fn linear(&self) -> Q {
        let whole: Vec<Q> = self.model.rewards.iter().map(|r| r.clone().max(Q::ZERO)).collect();
        self.along(&self.model.least_payments(), &whole, Some(Q::ONE)).unwrap()
    }

    fn threshold(&self) -> Q {
        let least = self.model.least_payments();
        let from = |place: usize| {
            let amount = least[place..].iter().max().unwrap();
            let start = [&least[..place], &vec![amount.clone(); least.len() - place]].concat();
            self.along(
                &start,
                &Vec::from_iter((0..least.len()).map(|w| Q::from(u8::from(w >= place)))),
                None,
            )
        };
        (0..least.len()).filter_map(from).min().unwrap()
    }

    /// The least shortfall of the allowed payments that are up to `most` times a `direction` above
    /// the `start`. Between two multiples at which some agent is indifferent, or has an action at
    /// the edge of its margin, paying more only costs more.
    fn along(&self, start: &[Q], direction: &[Q], most: Option<Q>) -> Option<Q> {
        let mut multiples = vec![Q::ZERO];
        for (model, costs) in self.models.iter().zip(&self.costs) {
            let [first, rates] = [start, direction]
                .map(|p| Vec::from_iter(model.rows.iter().map(|row| dot(row, p))));
            for a in self.model.actions() {
                for b in (0..a).filter(|&b| rates[a] != rates[b]) {
                    let behind = &costs[a] - &costs[b] - &first[a] + &first[b];
                    let edges = [Q::ZERO, self.model.margin.clone(), -&self.model.margin];
                    multiples.extend(edges.map(|edge| (&behind + edge) / (&rates[a] - &rates[b])));
                }
            }
        }
        multiples.retain(|t| *t >= Q::ZERO && most.as_ref().is_none_or(|most| t <= most));
        let at = |t: &Q| Vec::from_iter(start.iter().zip(direction).map(|(p, d)| p + d * t));
        multiples
            .iter()
            .map(at)
            .filter(|p| self.model.allows(p))
            .map(|p| self.shortfall_of(&p))
            .min()
    }

    /// The behaviours that go on from this one by one scenario, less those in which two scenarios
    /// with the same probabilities would save costs by swapping actions, which no offer brings
    /// about.
    fn extensions(&self, behaviour: &[usize]) -> Vec<Vec<usize>> {
        let k = behaviour.len();
        let (own, kind) = (&self.costs[k], self.kind(k));
        let alike = Vec::from_iter((0..k).filter(|&j| self.kind(j) == kind));
        let stable = |&a: &usize| {
            let mut others = alike.iter().map(|&j| (behaviour[j], &self.costs[j]));
            others.all(|(b, other)| &own[a] + &other[b] <= &own[b] + &other[a])
        };
        let mut actions: Vec<usize> = self.model.actions().filter(stable).collect();
        actions.sort_by_key(|&a| &own[a] - &self.models[k].worth[a]);
        actions.into_iter().map(|a| [behaviour, &[a]].concat()).collect()
    }

    /// The least shortfall below `least` over the behaviours that start with this one. More
    /// scenarios only add rows, so a start that is no better than `least` is not followed.
    fn enumerate(
        &self,
        program: &dyn Fn(&[usize]) -> Program,
        engine: Engine,
        start: &[usize],
        mut least: Q,
    ) -> Q {
        let k = start.len();
        for behaviour in self.extensions(start) {
            let surplus = &self.models[k].worth[behaviour[k]] - &self.costs[k][behaviour[k]];
            if least <= Q::ZERO || self.shortfall(k, &surplus) >= least {
                continue;
            }
            let complete = behaviour.len() == self.costs.len();
            if k == 0 && !complete {
                least = self.enumerate(program, engine, &behaviour, least);
            } else if let Some(value) = program(&behaviour).minimum(engine)
                && value < least
            {
                least = if complete {
                    value
                } else {
                    self.enumerate(program, engine, &behaviour, least)
                };
            }
        }
        least
    }

    /// One payment vector, or one for each scenario, that brings about a behaviour.
    fn fixed(&self, menu: bool, behaviour: &[usize]) -> (Program, Vec<Slot>) {
        let (model, mut program) = (self.model, self.program());
        let count = if menu { behaviour.len() } else { 1 };
        let items: Vec<Slot> = (0..count).map(|_| model.slot(&mut program, ONE)).collect();
        for (k, (&action, costs)) in behaviour.iter().zip(&self.costs).enumerate() {
            let (model, own) = (self.models[k], items[k % count]);
            for (&item, other) in items.iter().flat_map(|i| model.actions().map(move |a| (i, a))) {
                program.at_most(model.gain(item, other, costs), model.gain(own, action, costs));
            }
            self.charge(&mut program, k, model.profit(own, action));
        }
        (program, items)
    }

    /// Slots whose chances sum to 1.
    pub fn slots(&self, program: &mut Program, count: usize) -> Vec<Slot> {
        let first = program.variables(count);
        program.equal((first..first + count).flat_map(variable).collect(), constant(Q::ONE));
        (first..first + count).map(|chance| self.model.slot(program, chance)).collect()
    }

    /// A lottery with one slot for each behaviour.
    fn lottery(&self) -> Program {
        let behaviours = self.costs.iter().fold(vec![Vec::new()], |starts, _| {
            starts.iter().flat_map(|start| self.extensions(start)).collect()
        });
        let mut program = self.program();
        let slots = self.slots(&mut program, behaviours.len());
        for (k, costs) in self.costs.iter().enumerate() {
            let mut profit = Form::new();
            for (&slot, behaviour) in slots.iter().zip(&behaviours) {
                self.models[k].obey(&mut program, slot, behaviour[k], costs);
                profit.extend(self.models[k].profit(slot, behaviour[k]));
            }
            self.charge(&mut program, k, profit);
        }
        program
    }

    /// A lottery for each scenario, with one slot for each action. `guarded` says whether the first
    /// of two scenarios must be kept from the second's lottery.
    pub fn lottery_menu(
        &self,
        guarded: impl Fn(usize, usize) -> bool,
    ) -> (Program, Vec<Vec<Slot>>) {
        let (model, mut program) = (self.model, self.program());
        let items: Vec<Vec<Slot>> =
            self.costs.iter().map(|_| self.slots(&mut program, model.rows.len())).collect();
        for (k, costs) in self.costs.iter().enumerate() {
            let (model, mut gain, mut profit) = (self.models[k], Form::new(), Form::new());
            for (action, &slot) in items[k].iter().enumerate() {
                model.obey(&mut program, slot, action, costs);
                gain.extend(model.gain(slot, action, costs));
                profit.extend(model.profit(slot, action));
            }
            self.charge(&mut program, k, profit);
            for item in (0..items.len()).filter(|&j| j != k && guarded(k, j)).map(|j| &items[j]) {
                self.forbid_envy(&mut program, k, &gain, item);
            }
        }
        (program, items)
    }

    /// Keeps what a scenario can get from an item to its own `gain`.
    pub fn forbid_envy(&self, program: &mut Program, scenario: usize, gain: &Form, item: &[Slot]) {
        let (model, first) = (self.models[scenario], program.variables(item.len()));
        for (&slot, most) in item.iter().zip(first..) {
            for action in 0..model.rows.len() - 1 {
                program.at_most(model.gain(slot, action, &self.costs[scenario]), variable(most));
            }
        }
        program.at_most((first..first + item.len()).flat_map(variable).collect(), gain.clone());
    }
}

/// The value of a program. It has none only if every offer loses money where `OPT` is 0, which
/// leaves no ratio.
pub fn solved(program: &Program, engine: Engine) -> Q {
    program.minimum(engine).or_else(|| program.minimum(Engine::Exact)).unwrap_or_else(loss::endless)
}
