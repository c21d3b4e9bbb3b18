//! The only choice of engines: a pure function from a problem's [`Traits`] to the stages that
//! search it. `docs/algorithms.md` shows it as a table.
//!
//! A richer class also searches the classes inside it, first or else once its own gap stays open,
//! so that it never returns a worse contract than they would. A limit on size comes after the whole
//! class, whose bound holds for it and whose contract it starts from. Each budget of time is a
//! share of what is then left.

mod step;
#[cfg(test)]
mod tests;
mod traits;

pub(super) use self::step::{Effort, Stage, StageGap, Step, When, Work};
pub(crate) use self::traits::Purpose;
pub(super) use self::traits::{MANY_ITEMS, Set, Traits};
use crate::Class::{Deterministic, Linear, Menu, Randomized, RandomizedMenu, Threshold};
use crate::Objective;
use crate::run::Engine;
use papu_model::Family;

/// The time for the search that need assure nothing, before one that must.
const UNASSURED_TIME: f64 = 0.3;
/// The time for the unrounded search before a rounded one.
const UNROUNDED_TIME: f64 = 0.7;
/// The time for single contracts or menus. The rest is for the classes inside, if the gap is open.
const OWN_TIME: f64 = 0.9;
/// Of that rest, the time for thresholds. Linear contracts take far less.
const THRESHOLD_TIME: f64 = 0.8;
/// The time for a simpler class that is searched first, mostly for its contract.
const SIMPLER_TIME: f64 = 0.25;
/// The time for a single contract before a menu, where both need constraint generation.
const BEFORE_MENU_TIME: f64 = 0.6;
/// On a list, the time for one lottery. The rest is for the bound of the menus of lotteries.
const LOTTERY_TIME: f64 = 0.9;
/// On a list, the time for menus of lotteries. The rest is for one lottery, if they fail.
const LOTTERY_MENU_TIME: f64 = 0.97;
/// Under a margin, the time for the lottery that stands in for a menu of lotteries.
const STAND_IN_TIME: f64 = 0.8;
/// The time for the whole class before a family that is limited in size.
const WHOLE_CLASS_TIME: f64 = 0.1;
/// A lottery of up to this many draws comes after those with fewer, so that it is no worse.
const LADDER_DRAWS: usize = 4;
/// For a lottery of a few draws on a continuous set, the iterations of constraint generation before
/// each descent.
const ITERATIONS_BEFORE_DESCENT: [usize; 3] = [3, 10, usize::MAX];
/// The time for each of those turns, and for each descent.
const DESCENT_TIME: f64 = 0.5;
/// The iterations of constraint generation for a contract that is only a start.
const START_ITERATIONS: usize = 40;
/// The iterations of constraint generation that give the moving scenarios a contract to beat, where
/// their own descent may find none.
const START_ROUNDS: usize = 8;
/// A gap below this share of the lotteries' default may never close, so the moving scenarios close
/// their own default first. Asking for more then gives no less.
const FINE_GAP: f64 = 1e-3;
/// The iterations of constraint generation for one lottery before the double oracle takes over.
const FIRST_ITERATIONS: usize = 5;
/// Before menus of lotteries on a continuous set, the time for each rough search of a simpler class.
const ROUGH_TIME: f64 = 0.1;
/// On a segment, the time for menus with an item for each interval.
const INTERVALS_TIME: f64 = 0.9;
/// On a continuous set, menus of lotteries and single lotteries take this many turns each.
const TURNS: i32 = 12;
/// The turns in whole steps, where each is far slower.
const STEPPED_TURNS: i32 = 2;
/// The time for the menus in each turn.
const MENU_TURN_TIME: f64 = 0.3;
/// The time for the single lottery in each turn.
const LOTTERY_TURN_TIME: f64 = 0.5;
/// Each turn multiplies the single lottery's gap by this.
const GAP_PER_TURN: f64 = 0.6;

/// The plan that finds the best contract of a family.
pub(super) fn plan(family: Family, traits: &Traits) -> Step {
    let simplify = |family| Step::from(Stage::new(Engine::Simplify, family, family));
    let mut steps = Vec::new();
    // The search in whole steps proves nothing, so the lower bound comes from one without them. A
    // threshold above floors that the steps have raised is no threshold without them.
    let is_raised = family.class == Threshold && traits.steps_raise_floors;
    let relaxed = if is_raised { Deterministic.into() } else { family };
    let unrounded = Traits { in_steps: false, ..traits.clone() };
    if traits.assures {
        let free = Traits { assures: false, ..unrounded.clone() };
        steps.extend([free.family(relaxed).within(UNASSURED_TIME), Work::TurnToAssuring.into()]);
    }
    if traits.in_steps {
        let search = Step::from_iter([unrounded.family(relaxed), simplify(relaxed)]);
        steps.extend([search.within(UNROUNDED_TIME), Work::TurnToSteps(relaxed).into()]);
    }
    let last_bound = traits.optional(Stage::new(Engine::FewScenarios, family, family));
    steps.extend([
        traits.family(family),
        last_bound.when(When::OutOfTime(family)),
        simplify(family),
    ]);
    Step::from_iter(steps)
}

/// The plan for one of many sizes of a class that has been searched.
pub(super) fn for_size(family: Family, traits: &Traits) -> Step {
    traits.limited(family, Effort::Brief)
}

impl Traits {
    /// A family, and the families that help it or might do as well.
    fn family(&self, wanted: Family) -> Step {
        let class = |class: crate::Class, time| self.class(class.into(), wanted).within(time);
        let single = || class(Deterministic, SIMPLER_TIME);
        let steps = match wanted.class {
            // No engine searches these, so the best menu or lottery stands in.
            RandomizedMenu if self.has_margin => vec![
                self.family(wanted.part(Menu)).within(SIMPLER_TIME),
                self.family(wanted.part(Randomized)).within(STAND_IN_TIME),
                self.optional(Stage::new(
                    Engine::Relaxations,
                    RandomizedMenu.into(),
                    RandomizedMenu.into(),
                )),
            ],
            Randomized if self.averages() => vec![self.lottery_on_average(wanted)],
            whole if wanted.is_limited() => {
                let effort = if self.gap.is_some() { Effort::Unlimited } else { Effort::Usual };
                vec![
                    self.family(whole.into()).within(WHOLE_CLASS_TIME),
                    self.limited(wanted, effort),
                ]
            }
            own @ (Menu | RandomizedMenu) if self.averages() => vec![single(), class(own, 1.0)],
            Menu if !self.is_list() && !self.accepts(Engine::MovingScenarios, wanted) => {
                vec![class(Deterministic, BEFORE_MENU_TIME), class(Menu, 1.0)]
            }
            // A menu of lotteries is easier than one lottery, and its bound holds for that too.
            Randomized if self.is_list() && !self.has_margin => {
                vec![single(), class(Randomized, LOTTERY_TIME), class(RandomizedMenu, 1.0)]
            }
            Randomized => vec![single(), self.lottery(wanted, StageGap::Times(1.0))],
            RandomizedMenu if self.is_list() => vec![
                class(Menu, SIMPLER_TIME),
                class(RandomizedMenu, LOTTERY_MENU_TIME),
                class(Randomized, 1.0),
            ],
            RandomizedMenu => vec![single(), class(Menu, ROUGH_TIME), self.lottery_menus()],
            own => vec![class(own, 1.0)],
        };
        Step::from_iter(steps)
    }

    /// The general engine's stage for a family.
    pub fn general(&self, family: Family, wanted: Family) -> Stage {
        Stage {
            brief: family != wanted && self.is_list(),
            iterations: if self.purpose == Purpose::Start { START_ITERATIONS } else { usize::MAX },
            ..Stage::new(self.general_engine(family), family, wanted)
        }
    }

    /// A stage, if its engine accepts it, and else nothing.
    fn optional(&self, stage: Stage) -> Step {
        Step::from_iter(self.accepts(stage.engine, stage.family).then_some(stage))
    }

    /// One whole class. The general engine closes any gap that the moving scenarios leave open.
    fn class(&self, family: Family, wanted: Family) -> Step {
        let general = self.general(family, wanted);
        let mut steps = Vec::new();
        if self.accepts(Engine::MovingScenarios, family) {
            let start = Stage { iterations: START_ROUNDS, ..general };
            steps.extend((self.objective == Objective::Ratio).then_some(start));
            let moving = Stage { engine: Engine::MovingScenarios, ..general };
            let is_fine = self.gap.is_some_and(|gap| gap < FINE_GAP);
            steps.extend(is_fine.then_some(Stage { gap: StageGap::Default, ..moving }));
            steps.push(moving);
        }
        let own = Step::from_iter(steps.into_iter().chain([general]));
        let inner = |class: crate::Class| {
            self.class(class.into(), wanted).when(When::Unsearched(class.into()))
        };
        let inside = match family.class {
            Deterministic if self.in_steps => inner(Threshold),
            Deterministic => {
                Step::from_iter([inner(Threshold).within(THRESHOLD_TIME), inner(Linear)])
            }
            Menu => inner(Deterministic),
            _ => return own,
        };
        Step::from_iter([own.within(OWN_TIME), inside.when(When::Open(family))])
    }

    /// One lottery of any length.
    fn lottery(&self, wanted: Family, gap: StageGap) -> Step {
        let general = Stage { gap, ..self.general(Randomized.into(), wanted) };
        let steps = if self.accepts(Engine::DoubleOracle, general.family) {
            vec![
                Stage { iterations: FIRST_ITERATIONS, ..general }.into(),
                Stage { engine: Engine::DoubleOracle, ..general }.into(),
            ]
        } else {
            let given = match gap {
                StageGap::Times(factor) => self.gap.map(|given| given * factor),
                StageGap::Default => None,
            };
            vec![
                Self { gap: given, ..self.clone() }
                    .optional(Stage { engine: Engine::Grids, ..general }),
            ]
        };
        Step::from_iter(steps.into_iter().chain([general.into()]))
    }

    /// On average, a lottery earns the mean of what its draws do, so the best single contract is
    /// also the best lottery.
    fn lottery_on_average(&self, wanted: Family) -> Step {
        Stage { brief: false, ..self.general(Deterministic.into(), wanted) }.into()
    }

    /// On a continuous set, a menu of lotteries for a few scenarios gives the lower bound, but it
    /// often does badly between them. One lottery, solved ever more closely, may do better.
    fn lottery_menus(&self) -> Step {
        let (wanted, mut steps) = (RandomizedMenu.into(), Vec::new());
        if self.set == Set::Segment {
            // One lottery is simpler than any such menu, and at the default gap it may do.
            steps.push(self.lottery(wanted, StageGap::Default).within(ROUGH_TIME));
            let intervals = Stage::new(Engine::Intervals, wanted, wanted);
            steps.push(self.optional(intervals).within(INTERVALS_TIME));
        }
        let when = if self.gap.is_none() { When::Narrowing(wanted) } else { When::Always };
        for turn in 0..if self.in_steps { STEPPED_TURNS } else { TURNS } {
            let menus = Stage { iterations: 2 << turn, ..self.general(wanted, wanted) };
            let lottery = self.lottery(wanted, StageGap::Times(GAP_PER_TURN.powi(turn)));
            steps.push(Step::from(menus).within(MENU_TURN_TIME).when(when));
            steps.push(lottery.within(LOTTERY_TURN_TIME).when(when));
        }
        Step::from_iter(steps)
    }

    /// A family that is limited in size, once its whole class has been searched.
    fn limited(&self, family: Family, effort: Effort) -> Step {
        if family.class == Randomized && self.averages() {
            return self.lottery_on_average(family);
        }
        let smaller =
            |part, effort| self.limited(part, effort).within(SIMPLER_TIME).when(When::Open(family));
        let engine = self.quickest_engine(Deterministic.into());
        let single = Stage { engine, brief: true, ..self.general(Deterministic.into(), family) };
        let mut steps = vec![Step::from(single).within(SIMPLER_TIME).when(When::NoContract)];
        if family.class == RandomizedMenu {
            let parts = [Menu, Randomized].map(|class| family.part(class));
            steps.extend(
                parts
                    .into_iter()
                    .filter(|part| part.is_limited())
                    .map(|part| smaller(part, effort)),
            );
        }
        if family.class == Randomized && (3..=LADDER_DRAWS).contains(&family.draws) {
            let fewer = Family::sized(1, family.draws - 1);
            steps.push(smaller(fewer, Effort::Brief).when(When::Unsearched(fewer)));
        }
        let general = Stage { effort, ..self.general(family, family) };
        if self.accepts(Engine::Descent, family) {
            // A descent may still gain much within the wide gap of lotteries.
            let descent = Stage { engine: Engine::Descent, past_gap: true, ..general };
            let turns = ITERATIONS_BEFORE_DESCENT.into_iter().flat_map(|iterations| {
                [Stage { iterations, ..general }, Stage { follows: true, ..descent }]
            });
            let stages = [descent].into_iter().chain(turns);
            steps.extend(stages.map(|stage| Step::from(stage).within(DESCENT_TIME)));
        } else {
            steps.push(general.into());
        }
        Step::from_iter(steps)
    }
}
