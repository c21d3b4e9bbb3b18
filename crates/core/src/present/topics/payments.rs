//! What a contract pays, as a table and as a chart. Payments and chances keep every digit.

use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table,
};
use crate::present::number::{exact, exact_percent};
use crate::present::style::Style;
use crate::present::words;
use crate::{Contract, Draw, Problem};

/// The most outcomes in the plot.
pub const OUTCOMES_PLOTTED: usize = 20;
/// The most outcomes of a tier that are named.
const TIER_NAMED: usize = 4;
/// A shortened menu of lotteries shows fewer items, so that each has room for this many draws.
const DRAWS_PER_ITEM: usize = 3;
/// The most payment vectors that stand side by side as columns.
const VECTORS_ACROSS: usize = 12;

/// What is known of the outcomes. A result has no rewards, and one from a file has no names either.
pub struct Outcomes {
    /// "outcome" or, with a judge, "case".
    pub noun: &'static str,
    pub names: Vec<String>,
    pub rewards: Option<Vec<f64>>,
    /// The outcomes that must pay alike, which are one line. Every outcome is in one tier.
    pub tiers: Vec<Vec<usize>>,
}

impl Outcomes {
    pub fn of(problem: &Problem) -> Self {
        let names = problem.paid().iter().map(|outcome| outcome.name.clone()).collect();
        let rewards = problem.judge().is_none().then(|| problem.rewards());
        Self {
            noun: problem.paid()[0].kind(),
            names,
            rewards,
            tiers: problem.allowed().tiers.clone(),
        }
    }

    /// The `cases` that a result names, or with none, as [`Outcomes::paid_by`].
    pub fn of_cases(contract: &Contract, cases: &[String], known: &[String]) -> Self {
        match cases.is_empty() {
            true => Self::paid_by(contract, known),
            false => Self { noun: "case", ..Self::paid_by(contract, cases) },
        }
    }

    /// The outcomes that a contract pays for. Those beyond the `known` names are numbered.
    pub fn paid_by(contract: &Contract, known: &[String]) -> Self {
        let count = contract.draws().map(|draw| draw.payments.len()).max().unwrap_or(0);
        let name = |w: usize| known.get(w).cloned().unwrap_or_else(|| format!("outcome {}", w + 1));
        Self {
            noun: "outcome",
            names: (0..count).map(name).collect(),
            rewards: None,
            tiers: (0..count).map(|w| vec![w]).collect(),
        }
    }

    /// The outcomes of a tier, each spelled in this way. The middle of a long one is left out.
    pub fn tier_name(&self, tier: &[usize], spell: impl Fn(&str) -> String) -> String {
        let name = |&w: &usize| spell(&self.names[w]);
        match tier {
            [first, between @ .., last] if tier.len() > TIER_NAMED => {
                format!("{}, {} or {} others", name(first), name(last), between.len())
            }
            _ => words::either(tier.iter().map(name).collect()),
        }
    }
}

/// One payment vector of a contract. If the contract was never checked, it may be too short.
#[derive(Clone, Copy)]
struct Vector<'a> {
    item: usize,
    draw: &'a Draw,
}

impl Vector<'_> {
    fn pay(self, outcome: usize) -> Option<f64> {
        self.draw.payments.get(outcome).copied()
    }

    /// The item and the chance, each shown only if the contract has several.
    fn labels(self, contract: &Contract) -> [Cell; 2] {
        let drawn = contract.class().is_randomized() || self.draw.probability != 1.0;
        let chance = Cell::number(self.draw.probability, exact_percent);
        [Cell::ordinal(self.item).shown_if(contract.menu.len() > 1), chance.shown_if(drawn)]
    }
}

fn vectors(contract: &Contract) -> impl Iterator<Item = Vector<'_>> {
    let items = contract.menu.iter().enumerate();
    items.flat_map(|(item, lottery)| lottery.draws.iter().map(move |draw| Vector { item, draw }))
}

/// The whole table, with a row for each payment vector.
pub fn table(style: &Style, outcomes: &Outcomes, contract: &Contract) -> Table {
    let all = Vec::from_iter(outcomes.tiers.iter().map(Vec::as_slice));
    Listing { style, outcomes, contract, listed: all }.by_vector(&Vec::from_iter(vectors(contract)))
}

/// As much of the table as the style and the room allow, and what is left out.
pub fn show(doc: &mut Document, style: &Style, outcomes: &Outcomes, contract: &Contract) {
    let (count, limits, tiers) =
        (outcomes.tiers.len(), &style.limits, outcomes.tiers.iter().map(Vec::as_slice));
    let pays = |tier: &[usize]| vectors(contract).any(|vector| vector.pay(tier[0]) != Some(0.0));
    let mut listed =
        Vec::from_iter(tiers.clone().filter(|tier| count <= limits.outcomes || pays(tier)));
    if listed.is_empty() {
        listed.extend(tiers.take(1));
    }
    let listing = Listing { style, outcomes, contract, listed };
    let shown = likeliest(contract, limits.vectors.min(limits.payments.div_ceil(count.max(1))));
    let several = contract.payments().is_none();
    let as_rows = several.then(|| listing.with_notes(listing.by_vector(&shown), shown.len()));
    let as_columns = (1..=shown.len().min(VECTORS_ACROSS))
        .rev()
        .map(|across| listing.with_notes(listing.by_outcome(&shown[..across]), across));
    doc.layouts(as_rows.into_iter().chain(as_columns).collect());
}

/// The likeliest draws of the first items, up to `limit` in all.
fn likeliest(contract: &Contract, limit: usize) -> Vec<Vector<'_>> {
    let (items, draws_each) = match contract.class().is_randomized() {
        true if contract.draws().count() > limit => {
            let items = (limit / DRAWS_PER_ITEM).clamp(1, contract.menu.len());
            (items, limit / items)
        }
        _ => (limit, limit),
    };
    let mut shown = Vec::new();
    for (item, lottery) in contract.menu.iter().enumerate().take(items) {
        let mut draws = Vec::from_iter(&lottery.draws);
        draws.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        shown.extend(draws.into_iter().take(draws_each).map(|draw| Vector { item, draw }));
    }
    shown
}

/// A contract, and the tiers that its table lists.
struct Listing<'a> {
    style: &'a Style,
    outcomes: &'a Outcomes,
    contract: &'a Contract,
    listed: Vec<&'a [usize]>,
}

impl Listing<'_> {
    fn name(&self, tier: &[usize]) -> Cell {
        match *tier {
            [outcome] => self.style.name(&self.outcomes.names[outcome]),
            _ => Cell::phrase(self.outcomes.tier_name(tier, |name| self.style.name(name).text)),
        }
    }

    fn amount(&self, amount: f64) -> String {
        self.style.number(exact(amount))
    }

    fn reward(&self, tier: &[usize]) -> Cell {
        let Some(rewards) = &self.outcomes.rewards else { return Cell::default() };
        let own = tier.iter().map(|&w| rewards[w]);
        let (least, most) = (own.clone().fold(f64::MAX, f64::min), own.fold(f64::MIN, f64::max));
        Cell::number(least, |least| match least == most {
            true => self.amount(least),
            false => format!("{} to {}", self.amount(least), self.amount(most)),
        })
    }

    /// A row for each payment vector.
    fn by_vector(&self, shown: &[Vector]) -> Table {
        let labels = shown.iter().map(|vector| vector.labels(self.contract).into());
        let (items, chances): (Vec<Cell>, Vec<Cell>) = labels.unzip();
        let pay = |tier: &&[usize]| {
            Column::numbers("pay", shown.iter().map(|vector| vector.pay(tier[0])), |x| {
                self.amount(x)
            })
            .named(self.name(tier))
        };
        let labels = [Column::new("item", items), Column::new("chance", chances)];
        Table::new(labels.into_iter().chain(self.listed.iter().map(pay)))
    }

    /// A row for each outcome.
    fn by_outcome(&self, shown: &[Vector]) -> Table {
        let pay = |vector: &Vector| {
            let [item, chance] = vector.labels(self.contract).map(|cell| cell.text);
            let title = match (&*item, &*chance) {
                ("", "") => self.style.titled("pay"),
                (item, "") => format!("item {item}"),
                ("", chance) => chance.into(),
                (item, chance) => format!("item {item}: {chance}"),
            };
            Column::numbers("pay", self.listed.iter().map(|tier| vector.pay(tier[0])), |x| {
                self.amount(x)
            })
            .titled(title)
        };
        let labels = [
            Column::new(self.outcomes.noun, self.listed.iter().map(|tier| self.name(tier))),
            Column::new("reward", self.listed.iter().map(|tier| self.reward(tier))),
        ];
        Table::new(labels.into_iter().chain(shown.iter().map(pay)))
    }

    /// A table of `shown` vectors, and what it leaves out.
    fn with_notes(&self, table: Table, shown: usize) -> Document {
        let mut doc = Document::default();
        doc.table(table);
        if self.listed.len() < self.outcomes.tiers.len() {
            doc.say(format!("Every other {} pays 0.", self.outcomes.noun));
        }
        let (all, source) = (self.contract.draws().count(), self.style.hints.all_rows);
        if let Some(note) = words::shortened(shown, all, "contracts", Some(source)) {
            let largest = self.style.amount(exact(self.contract.largest_payment()));
            doc.say(format!("{note} The largest payment in any is {largest}."));
        }
        doc
    }
}

/// Each outcome's payments, against its reward.
pub fn chart(doc: &mut Document, style: &Style, problem: &Problem, contract: &Contract) {
    let (outcomes, noun) = (problem.paid(), problem.paid()[0].kind());
    let paid = |w: usize| contract.draws().map(move |draw| draw.payments[w]);
    let most = |w: usize| paid(w).fold(0.0, f64::max);
    let mut plotted = Vec::from_iter(0..outcomes.len());
    if plotted.len() > OUTCOMES_PLOTTED {
        plotted.sort_by(|&v, &w| most(w).total_cmp(&most(v)));
        plotted.truncate(OUTCOMES_PLOTTED);
        plotted.sort_unstable();
        doc.say(format!("The plot has the {OUTCOMES_PLOTTED} {noun}s that pay the most."));
    }
    let row = |w: usize| {
        let mut marks = vec![Mark::Bar(Role::Background, outcomes[w].reward)];
        match contract.payments() {
            Some(payments) => marks.push(Mark::Bar(Role::Chosen, payments[w])),
            None => marks.extend(paid(w).map(|pay| Mark::Dot(Role::Chosen, pay))),
        }
        let note = contract
            .payments()
            .map(|payments| format!("pays {}", style.number(exact(payments[w]))));
        BarRow { name: outcomes[w].name.clone(), note: note.unwrap_or_default(), marks }
    };
    let payment = match contract.payments() {
        Some(_) => (Mark::Bar(Role::Chosen, 0.0), "payment"),
        None => (Mark::Dot(Role::Chosen, 0.0), "payment in one of the contracts"),
    };
    let meaning = match problem.judge() {
        Some(_) => "what the case seems to be worth to you",
        None => "reward: what the outcome is worth to you",
    };
    let reward = (Mark::Bar(Role::Background, 0.0), meaning);
    let bars = Bars {
        axis: AxisTitle::new("Amount", Some(style.axis_unit())),
        rows: plotted.into_iter().map(row).collect(),
        legend: vec![payment, reward],
    };
    doc.chart(format!("The payment and the reward for each {noun}"), Plot::Bars(bars));
}
