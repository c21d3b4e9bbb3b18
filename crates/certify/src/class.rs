//! The proof that no contract of a family does better than a level.

use dashu_ratio::RBig;

use crate::approximate::RealSetting;
use crate::ceilings::Needs;
use crate::columns::BranchAndPrice;
use crate::denominator::denominator;
use crate::items::Items;
use crate::lemma::refute_goal;
use crate::lotteries::Dual;
use crate::numbers::{fraction, fractions, power, text};
use crate::prices::Prices;
use crate::program::Program;
use crate::search::{Mode, Plain, Side};
use crate::tree::Tree;
use crate::writer::{Attempt, Stuck, Writer};
use crate::{Class, Objective, fixed_point, witness};
use papu_model::Family;
use papu_model::certificate::{ClassProof, Scenario};
use papu_model::decimal::{exact, nearest};
use papu_model::tolerance::PROOF_LEAST_SLACK;
use papu_solve::program::FEW_TYPES;
use papu_solve::run::{Clock, map_each};
use papu_solve::solve::request::{Envy, Hint, Request};
use papu_verify::{
    Case, Facts, Known, Offers, Set, Shape, Shortfall, Space, assume, decimals, spaces,
};

/// Scenarios whose `OPT` one thread finds in one go.
const BATCH: usize = 64;
/// A menu's program is dense, and has a column for each stacked action.
const MOST_PAYS: usize = 1_000;
/// With up to so many scenarios, a dual solution is sought afresh where the hint's fails.
const FEW_SCENARIOS: usize = 12;
/// The [`Dual::caution`] of the hint's dual solution, as a share of the bound's slack.
const CAUTION_SHARE: f64 = 0.05;
/// How many upper bounds on `OPT` are tried, after its lower bound itself.
const OPTIMUM_TRIES: i32 = 9;
/// Each of those is this many times as far above the lower bound as the last.
const OPTIMUM_GROWTH: f64 = 100.0;

/// The scenarios of a hint, made exact. They serve every level that is tried.
pub struct ClassProver<'a> {
    request: &'a Request<'a>,
    hint: &'a Hint,
    facts: Facts<'a>,
    payments: Space,
    scenarios: Vec<Scenario>,
    known: Vec<Known>,
    /// For each scenario of the hint, its place among these.
    places: Vec<usize>,
}

impl<'a> ClassProver<'a> {
    pub fn new(
        request: &'a Request,
        hint: &'a Hint,
        set: Option<&Set>,
        clock: &Clock,
    ) -> Option<Self> {
        let (problem, objective, given) = (request.problem, request.objective, &hint.witness);
        let mut places = Vec::from_iter(0..given.scenarios.len());
        let points: Vec<(Scenario, Vec<RBig>)> = if let Some(set) = set {
            let points = given.scenarios.iter().map(|costs| witness::point(set, costs, clock));
            points.collect::<Option<_>>()?
        } else {
            let list = problem.costs().listed()?;
            let mut indices = witness::indices(list, given, objective)?;
            if objective == Objective::Expected {
                places = std::mem::replace(&mut indices, (0..list.scenarios.len()).collect());
            }
            let listed = |k: usize| Scenario { index: Some(k), ..Scenario::default() };
            indices.into_iter().map(|k| (listed(k), decimals(&list.scenarios[k]))).collect()
        };
        let (mut scenarios, costs): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        let facts =
            Facts::new(problem, denominator(problem, set, [], &costs.concat()).into()).ok()?;
        let payments =
            facts.check_size(scenarios.len() * facts.actions).and(facts.all_payments()).ok()?;
        let batches = map_each(scenarios.chunks_mut(BATCH).collect(), true, |batch| {
            (!clock.expired()).then_some(())?;
            let mut prices = Prices::new(&facts, &payments);
            let known = |scenario: &mut Scenario| {
                (!clock.expired()).then_some(())?;
                let mut known = Known::new(&facts, set, scenario).ok()?;
                if objective.needs_optimum()
                    && let Some((earned, paid)) = prices.best(known.first, &known.costs, clock)
                {
                    (known.least, scenario.payments) = (earned, Some(fractions(&paid)));
                }
                Some(known)
            };
            batch.iter_mut().map(known).collect::<Option<Vec<_>>>()
        });
        let known = batches.into_iter().collect::<Option<Vec<_>>>()?.concat();
        Some(Self { request, hint, facts, payments, scenarios, known, places })
    }

    /// Proves an upper bound on `OPT` in a scenario, as low as it can, and returns it.
    fn bound_optimum(
        &self,
        writer: &mut Writer,
        prices: &mut Prices,
        known: &Known,
    ) -> Attempt<RBig> {
        let (facts, agent) = (&self.facts, (known.first, &known.costs[..]));
        let count = facts.counted(&RBig::ONE);
        let (least, unit) = (&known.least / &count, nearest(&(power(prices.space.unit) / &count)));
        let extras =
            (0..OPTIMUM_TRIES).map(|turn| unit * PROOF_LEAST_SLACK * OPTIMUM_GROWTH.powi(turn));
        for most in [0.0].into_iter().chain(extras).map(|extra| &least + exact(extra)) {
            let shortfall =
                Shortfall::at_known_costs(facts, &self.payments, agent, &(&most * &count));
            let mut steps = writer.part();
            if prices.refute(&mut steps, &shortfall).is_ok() {
                return writer.append(steps).map(|()| most);
            }
        }
        Err(Stuck::Tight)
    }

    fn proof(
        &self,
        level: f64,
        family: Family,
        scenarios: Vec<Scenario>,
        writer: Writer,
    ) -> ClassProof {
        let limit = |has_many: bool, most: usize| {
            Some(most).filter(|most| has_many && *most != Family::ANY)
        };
        let is_listed = self.request.objective != Objective::Expected;
        ClassProof {
            level,
            class: family.class,
            max_items: limit(family.class.has_menus(), family.items),
            max_draws: limit(family.class.is_randomized(), family.draws),
            denominator: text(&self.facts.denominator.clone().into()),
            scenarios: if is_listed { scenarios } else { Vec::new() },
            vanishing: false,
            steps: writer.text,
        }
    }

    /// The proof that no ratio is above 0, if the hint's `OPT` vanishes on a continuous set.
    pub fn vanishing(&self, mut writer: Writer) -> Option<ClassProof> {
        let [earning, barren] = &self.known[..] else { return None };
        let is_continuous =
            self.scenarios[0].point.is_some() && self.facts.problem.has_continuous_optimum();
        if !is_continuous || self.request.objective != Objective::Ratio || earning.least.is_zero() {
            return None;
        }
        let prices = &mut Prices::new(&self.facts, &self.payments);
        self.bound_optimum(&mut writer, prices, barren).ok().filter(RBig::is_zero)?;
        let mut scenarios = self.scenarios.clone();
        scenarios[1].optimum = Some("0".into());
        let proof = self.proof(0.0, Class::RandomizedMenu.into(), scenarios, writer);
        Some(ClassProof { vanishing: true, ..proof })
    }

    /// Proves that no contract of the hint's family has less than this loss. It is `slack` below
    /// the hint's own bound, as a share of the unit.
    pub fn prove(&self, mut writer: Writer, loss: f64, slack: f64) -> Attempt<ClassProof> {
        let (facts, objective, family) = (&self.facts, self.request.objective, self.hint.family);
        let (level, mut scenarios, mut known) =
            (objective.value_at(loss), self.scenarios.clone(), self.known.clone());
        if objective == Objective::Ratio && level < 0.0 {
            let prices = &mut Prices::new(facts, &self.payments);
            for (scenario, known) in scenarios.iter_mut().zip(&mut known) {
                let most = self.bound_optimum(&mut writer, prices, known)?;
                (scenario.payments, known.most) = (None, Some(facts.counted(&most)));
                scenario.optimum = Some(fractions(&[most]));
            }
        }
        let texts = scenarios.iter().flat_map(|one| [&one.point, &one.payments, &one.optimum]);
        writer.reserve(texts.flatten())?;
        let refute = |writer: &mut Writer, family: Family| {
            spaces(facts, family.class)?.into_iter().try_for_each(|space| {
                let assumed = assume(facts, (family, space), &known, (objective, &exact(level)))?;
                self.refute(writer, Offers::new(&assumed), slack)
            })
        };
        if let Some(wider) = self.easier_family() {
            let mut steps = writer.part();
            if refute(&mut steps, wider).is_ok() {
                writer.append(steps)?;
                return Ok(self.proof(level, wider, scenarios, writer));
            }
        }
        refute(&mut writer, family)?;
        writer.check()?;
        Ok(self.proof(level, family, scenarios, writer))
    }

    /// A family that holds the hint's, and whose proof is much shorter if it has the same bound.
    fn easier_family(&self) -> Option<Family> {
        let (problem, family) = (self.facts.problem, self.hint.family);
        match (self.request.objective, family.class) {
            // With types a menu has many pays. Each item is then taken as a lottery of one draw.
            (Objective::Expected, Class::Menu) if problem.has_types() => {
                Some(Family { class: Class::RandomizedMenu, ..family })
            }
            (Objective::Expected, _) => None,
            (_, Class::Deterministic) if problem.matrices().count() <= FEW_TYPES => {
                Some(Class::Menu.into())
            }
            _ => None,
        }
    }

    fn refute(&self, writer: &mut Writer, mut offers: Offers, slack: f64) -> Attempt {
        let approx = &RealSetting::new(&self.facts, offers.cell.setting);
        if offers.shape == Shape::Lotteries {
            return self.refute_lotteries(writer, offers, approx, CAUTION_SHARE * slack.min(1.0));
        }
        let (is_menu, needs) = (offers.is_menu(), &Needs::new(&offers, approx));
        if is_menu && offers.goal.is_none() {
            if fixed_point::refute(writer, &mut offers, needs, &Items { approx, menu: None })? {
                return Ok(());
            }
            // Menus that stand in for the hint's family are only worth a proof without branching.
            if offers.assumption.family != self.hint.family {
                return Err(Stuck::Tight);
            }
        }
        if is_menu && approx.space.origin.len() > MOST_PAYS {
            return Err(Stuck::Long);
        }
        let menu = is_menu.then(|| approx.space.of_menu(approx.actions));
        let (items, space) =
            (&Items { approx, menu: menu.as_ref() }, menu.as_ref().unwrap_or(&approx.space));
        let side: &dyn Side<Offers> = if is_menu { items } else { &Plain };
        if offers.goal.is_none() {
            return Tree { needs, side }.refute(
                writer,
                offers,
                Program::new(space, None, writer.clock),
            );
        }
        refute_goal(writer, offers, (approx, space, side), Mode::Refute, &mut Vec::new()).map(drop)
    }

    /// Tries the hint's dual solution, and else branch and price.
    fn refute_lotteries(
        &self,
        writer: &mut Writer,
        offers: Offers,
        approx: &RealSetting,
        mut caution: f64,
    ) -> Attempt {
        let (Hint { witness, envy, .. }, places) = (self.hint, &self.places);
        let given = witness.weights.clone().or((places.len() == 1).then(|| vec![1.0]));
        if let Some(given) = given.filter(|_| !offers.assumption.family.is_limited()) {
            let mut weights = vec![0.0; self.known.len()];
            places.iter().zip(given).for_each(|(&k, weight)| weights[k] += weight);
            if self.request.objective == Objective::Ratio {
                // A ratio's slack is a share of the weighted `OPT`, which may be tiny.
                let optima = self.known.iter().map(|one| fraction(&one.least, approx.space.unit));
                caution *= optima.zip(&weights).map(|(optimum, by)| by * optimum).sum::<f64>();
            }
            let placed =
                |one: &Envy| Envy { owner: places[one.owner], rival: places[one.rival], ..*one };
            let (envy, mut steps) = (Vec::from_iter(envy.iter().map(placed)), writer.part());
            let dual = Dual { weights: &weights, envy: &envy, caution };
            match dual.refute(&mut steps, (&offers, approx), None) {
                Err(Stuck::Tight) if weights.len() <= FEW_SCENARIOS => {}
                ended => return ended.and_then(|()| writer.append(steps)),
            }
        }
        BranchAndPrice { approx }.refute(writer, offers)
    }
}
