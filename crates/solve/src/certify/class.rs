//! The proof that no contract of a family does better than a level.

use dashu::rational::RBig;

use super::ceilings::Needs;
use super::columns::BranchAndPrice;
use super::denominator::denominator;
use super::items::Items;
use super::lemma::refute_goal;
use super::lotteries::Dual;
use super::numbers::{fraction, fractions, power, text};
use super::prices::Prices;
use super::program::Program;
use super::relaxation::{Mode, Plain, Side};
use super::request::{Envy, Hint, Request};
use super::shadow::Shadow;
use super::tree::Tree;
use super::writer::{Attempt, Stuck, Writer};
use super::{fixed_point, witness};
use crate::program::FEW_TYPES;
use crate::run::{Clock, map_each};
use crate::{Class, Objective};
use papu_model::Family;
use papu_model::certificate::{ClassProof, Scenario};
use papu_model::decimal::{exact, nearest};
use papu_model::tolerance::PROOF_LEAST_SLACK;
use papu_verify::class::{Known, assume, spaces};
use papu_verify::costs::Shortfall;
use papu_verify::facts::{Facts, Space, decimals};
use papu_verify::offers::{Offers, Shape};
use papu_verify::set::Set;

/// Scenarios whose `OPT` one thread finds in one go.
const BATCH: usize = 64;
/// A menu's program is dense, and has a column for each stacked action.
const MOST_PAYS: usize = 1_000;
/// With up to so many scenarios, a dual solution is sought afresh where the hint's fails.
const FEW_SCENARIOS: usize = 12;
/// The share of a bound's slack that a dual solution gives up to be safe from rounding.
const CAUTION_SHARE: f64 = 0.05;
/// An upper bound on `OPT` is tried so often, this many times as far above it each time.
const OPTIMUM_TRIES: i32 = 9;
const OPTIMUM_GROWTH: f64 = 100.0;

/// The scenarios of a hint, made exact.
pub(super) struct Witness<'a> {
    request: &'a Request<'a>,
    hint: &'a Hint,
    facts: Facts<'a>,
    payments: Space,
    scenarios: Vec<Scenario>,
    known: Vec<Known>,
    /// The place among those of each of the hint's.
    places: Vec<usize>,
}

impl<'a> Witness<'a> {
    pub fn new(
        request: &'a Request,
        hint: &'a Hint,
        set: Option<&Set>,
        clock: &Clock,
    ) -> Option<Self> {
        let (problem, objective) = (request.problem, request.objective);
        let mut places = Vec::from_iter(0..hint.witness.scenarios.len());
        let points: Vec<(Scenario, Vec<RBig>)> = match (set, problem.costs().listed()) {
            (Some(set), _) => hint
                .witness
                .scenarios
                .iter()
                .map(|costs| witness::point(set, costs, clock))
                .collect::<Option<_>>()?,
            (_, list) => {
                let (list, mut indices) =
                    (list?, witness::indices(list?, &hint.witness, objective)?);
                if objective == Objective::Expected {
                    places = std::mem::replace(&mut indices, (0..list.scenarios.len()).collect());
                }
                let listed = |k: usize| {
                    (
                        Scenario { index: Some(k), ..Scenario::default() },
                        decimals(&list.scenarios[k]),
                    )
                };
                indices.into_iter().map(listed).collect()
            }
        };
        let (mut scenarios, costs): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        let facts = Facts::new(problem, denominator(problem, set, [], &costs.concat())).ok()?;
        let payments =
            facts.check_size(scenarios.len() * facts.actions).and(facts.all_payments()).ok()?;
        let batches = map_each(scenarios.chunks_mut(BATCH).collect(), true, |batch| {
            let mut prices = Prices::new(&facts, &payments);
            let known = |scenario: &mut Scenario| {
                let known = Known::new(&facts, set, scenario).ok()?;
                let best = objective
                    .needs_optimum()
                    .then(|| prices.best(known.first, &known.costs, clock));
                let Some((_, paid)) = best.flatten() else { return Some(known) };
                scenario.payments = Some(fractions(&paid));
                Some(Known {
                    least: facts.earned_by(&paid, known.first, &known.costs).ok()?,
                    ..known
                })
            };
            Vec::from_iter(batch.iter_mut().map(known))
        });
        let known = batches.into_iter().flatten().collect::<Option<_>>()?;
        Some(Self { request, hint, facts, payments, scenarios, known, places })
    }

    /// Proves an upper bound on `OPT` in a scenario, as low as it can, and returns it.
    fn bound_optimum(&self, writer: &mut Writer, known: &Known) -> Attempt<RBig> {
        let (facts, mut prices) = (&self.facts, Prices::new(&self.facts, &self.payments));
        let count = facts.counted(&RBig::ONE);
        let (least, unit) = (&known.least / &count, nearest(&(power(prices.space.unit) / &count)));
        let extras =
            (0..OPTIMUM_TRIES).map(|turn| unit * PROOF_LEAST_SLACK * OPTIMUM_GROWTH.powi(turn));
        for most in [0.0].into_iter().chain(extras).map(|extra| &least + exact(extra)) {
            let ((above, below), mut steps) = ((&most * &count).into_parts(), writer.part());
            let known_costs = (facts, &self.payments);
            let shortfall = Shortfall::at_known_costs(
                known_costs,
                known.first,
                &known.costs,
                (above, below.into()),
            );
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
        ClassProof {
            level,
            class: family.class,
            max_items: limit(family.class.has_menus(), family.items),
            max_draws: limit(family.class.is_randomized(), family.draws),
            denominator: text(&self.facts.denominator.clone().into()),
            scenarios: if self.request.objective == Objective::Expected {
                Vec::new()
            } else {
                scenarios
            },
            vanishing: false,
            steps: writer.text,
        }
    }

    /// The proof that no ratio is above 0, if the hint's `OPT` vanishes on a continuous set.
    pub fn vanishing(&self, mut writer: Writer) -> Option<ClassProof> {
        let [earning, barren] = &self.known[..] else { return None };
        let is_continuous =
            self.scenarios[0].point.is_some() && self.facts.problem.has_continuous_optimum();
        (is_continuous && self.request.objective == Objective::Ratio && !earning.least.is_zero())
            .then_some(())?;
        self.bound_optimum(&mut writer, barren).ok().filter(RBig::is_zero)?;
        let mut scenarios = self.scenarios.clone();
        scenarios[1].optimum = Some("0".into());
        Some(ClassProof {
            vanishing: true,
            ..self.proof(0.0, Class::RandomizedMenu.into(), scenarios, writer)
        })
    }

    /// Proves that no contract of the hint's family has less than this loss. That is so much
    /// `slack` below the hint's own bound, as a share of the unit.
    pub fn prove(&self, mut writer: Writer, loss: f64, slack: f64) -> Attempt<ClassProof> {
        let (facts, objective, family) = (&self.facts, self.request.objective, self.hint.family);
        let (level, mut scenarios, mut known) =
            (objective.value_at(loss), self.scenarios.clone(), self.known.clone());
        if objective == Objective::Ratio && level < 0.0 {
            for (scenario, known) in scenarios.iter_mut().zip(&mut known) {
                let most = self.bound_optimum(&mut writer, known)?;
                (scenario.payments, known.most) = (None, Some(facts.counted(&most)));
                scenario.optimum = Some(fractions(&[most]));
            }
        }
        writer.reserve(
            scenarios.iter().flat_map(|one| [&one.point, &one.payments, &one.optimum]).flatten(),
        )?;
        let refute = |writer: &mut Writer, family: Family, in_full: bool| {
            spaces(facts, family.class).map_err(|_| Stuck::Tight)?.into_iter().try_for_each(
                |space| {
                    let assumed =
                        assume(facts, (family, space), &known, (objective, &exact(level)));
                    self.refute(
                        writer,
                        Offers::new(&assumed.map_err(|_| Stuck::Tight)?),
                        (in_full, slack),
                    )
                },
            )
        };
        if let Some(wider) = self.easier_family() {
            let mut steps = writer.part();
            if refute(&mut steps, wider, false).is_ok() {
                writer.append(steps)?;
                return Ok(self.proof(level, wider, scenarios, writer));
            }
        }
        refute(&mut writer, family, true)?;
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

    /// Unless it is `in_full`, only the ceilings of a menu are tried.
    fn refute(
        &self,
        writer: &mut Writer,
        mut offers: Offers,
        (in_full, slack): (bool, f64),
    ) -> Attempt {
        let shadow = &Shadow::new(&self.facts, offers.cell.setting);
        if offers.shape == Shape::Lotteries {
            return self.refute_lotteries(writer, offers, shadow, CAUTION_SHARE * slack.min(1.0));
        }
        let (is_menu, needs) = (offers.shape == Shape::Menu, &Needs::new(&offers, shadow));
        if is_menu && offers.goal.is_none() {
            if fixed_point::refute(writer, &mut offers, needs, &Items { shadow, menu: None })? {
                return Ok(());
            }
            in_full.then_some(()).ok_or(Stuck::Tight)?;
        }
        (!is_menu || shadow.space.origin.len() <= MOST_PAYS).then_some(()).ok_or(Stuck::Long)?;
        let menu = is_menu.then(|| shadow.space.of_menu(shadow.actions));
        let (items, space) =
            (&Items { shadow, menu: menu.as_ref() }, menu.as_ref().unwrap_or(&shadow.space));
        let side: &dyn Side<Offers> = if is_menu { items } else { &Plain };
        match offers.goal {
            Some(_) => {
                refute_goal(writer, offers, (shadow, space, side), Mode::Refute, &mut Vec::new())
                    .map(drop)
            }
            None => Tree { needs, side }.refute(writer, offers, Program::new(space, None)),
        }
    }

    fn refute_lotteries(
        &self,
        writer: &mut Writer,
        offers: Offers,
        shadow: &Shadow,
        caution: f64,
    ) -> Attempt {
        let (Hint { witness, envy, .. }, count) = (self.hint, self.known.len());
        let family = offers.assumption.family;
        let given = witness.weights.clone().or((self.places.len() == 1).then(|| vec![1.0]));
        if let Some(given) = given.filter(|_| !family.is_limited()) {
            let mut weights = vec![0.0; count];
            self.places.iter().zip(given).for_each(|(&k, weight)| weights[k] += weight);
            // A ratio's slack is a share of the weighted OPT, which may be tiny.
            let optimum = |(known, weight): (&Known, &f64)| {
                weight * fraction(&known.least, shadow.space.unit)
            };
            let caution = match self.request.objective {
                Objective::Ratio => {
                    caution * self.known.iter().zip(&weights).map(optimum).sum::<f64>()
                }
                _ => caution,
            };
            let placed = |one: &Envy| Envy {
                owner: self.places[one.owner],
                rival: self.places[one.rival],
                ..*one
            };
            let (envy, mut steps) = (Vec::from_iter(envy.iter().map(placed)), writer.part());
            match (Dual { weights: &weights, envy: &envy, caution }).refute(
                &mut steps,
                (&offers, shadow),
                None,
            ) {
                Err(Stuck::Tight) if count <= FEW_SCENARIOS => {}
                ended => return ended.and_then(|()| writer.append(steps)),
            }
        }
        BranchAndPrice { shadow }.refute(writer, offers)
    }
}
