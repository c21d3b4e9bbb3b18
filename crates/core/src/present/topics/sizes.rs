//! The price of simplicity: what each further item of a menu, or draw of a lottery, gains.

use super::{bounds, classes};
use crate::present::document::{BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table};
use crate::present::objective;
use crate::present::style::Style;
use crate::{Class, Comparison, Objective, SizeRow};

/// The sizes of one class, from a single contract to no limit.
#[derive(Clone, Copy)]
struct Ladder<'a>(&'a [SizeRow], Objective);

/// The classes in which a larger contract was found to do better than a single one.
fn ladders(found: &Comparison) -> impl Iterator<Item = Ladder<'_>> {
    let all = found.sizes.chunk_by(|one, next| one.class == next.class);
    all.map(|rows| Ladder(rows, found.objective)).filter(|ladder| {
        let gain = ladder.whole_gain();
        gain > 0.0 && gain.is_finite() && ladder.last().contract.payments().is_none()
    })
}

impl Ladder<'_> {
    fn last(&self) -> &SizeRow {
        &self.0[self.0.len() - 1]
    }

    fn gain(&self, row: &SizeRow) -> f64 {
        let loss = |row: &SizeRow| self.1.value_at(row.value.reached(self.1));
        loss(&self.0[0]) - loss(row)
    }

    fn whole_gain(&self) -> f64 {
        self.gain(self.last())
    }

    /// How much of the whole gain a size has.
    fn share(&self, row: &SizeRow) -> f64 {
        (self.gain(row) / self.whole_gain()).clamp(0.0, 1.0)
    }

    fn label(&self, row: &SizeRow) -> String {
        let (class, parts) = (classes::noun(row.class), classes::parts(row.class));
        match row.size {
            Some(1) => classes::noun(Class::Deterministic).into(),
            Some(size) => format!("{class}, {size} {parts}"),
            None => format!("{class}, any size ({})", row.contract.draws().count()),
        }
    }

    /// What the smallest size above 1 gives, or that it gives all.
    fn verdict(&self, style: &Style) -> String {
        let (whole, parts) = (self.last(), classes::parts(self.last().class));
        let (noun, count) = (classes::noun(whole.class), whole.contract.draws().count());
        let few = self.0.iter().filter(|row| row.size.is_some_and(|size| size > 1)).take(2);
        let gives = |row: &SizeRow| {
            format!(
                "{} {parts} give {}",
                row.size.unwrap_or(count),
                style.digits.percent(self.share(row))
            )
        };
        match Vec::from_iter(few.map(gives)).join(" and ") {
            none if none.is_empty() => format!("A {noun} has all its gain with {count} {parts}."),
            some => format!("Of what a {noun} of {count} {parts} gains, {some}."),
        }
    }
}

/// Each size with its ladder. The single contract stands once, at the top.
fn rows(found: &Comparison) -> Vec<(Ladder<'_>, &SizeRow)> {
    let each = ladders(found).enumerate().flat_map(|(place, ladder)| {
        ladder.0.iter().skip(usize::from(place > 0)).map(move |row| (ladder, row))
    });
    each.collect()
}

/// Says what a few items or draws give. Returns whether there is anything to say.
pub fn introduce(doc: &mut Document, style: &Style, found: &Comparison) -> bool {
    let verdicts = Vec::from_iter(ladders(found).map(|ladder| ladder.verdict(style)));
    if !verdicts.is_empty() {
        doc.say(objective::gain(style));
    }
    doc.say_each_next(verdicts.iter());
    !verdicts.is_empty()
}

pub fn table(style: &Style, found: &Comparison) -> Table {
    let rows = rows(found);
    let labels = rows.iter().map(|(ladder, row)| Cell::phrase(ladder.label(row)));
    let shares = rows.iter().map(|(ladder, row)| ladder.share(row));
    let [reached, limit, status] =
        bounds::columns(style, rows.iter().map(|(_, row)| (row.value, row.status)));
    let shares = Column::numbers("gain", shares, |share| style.digits.percent(share));
    Table::new([Column::new("size", labels), reached, limit, status, shares])
}

pub fn chart(doc: &mut Document, style: &Style, found: &Comparison) {
    let bar = |(ladder, row): (Ladder, &SizeRow)| {
        let bar =
            style.plotted(row.value.reached(found.objective)).map(|x| Mark::Bar(Role::Other, x));
        let tick = style.plotted(row.value.limit(found.objective)).map(Mark::Tick);
        let marks = bar.into_iter().chain(tick).collect();
        BarRow { name: ladder.label(row), note: style.reached(row.value), marks }
    };
    let legend = vec![
        (Mark::Bar(Role::Other, 0.0), "the best found of this size"),
        (Mark::Tick(0.0), style.words().side.limit_legend),
    ];
    let axis = style.value_axis(style.words().axis);
    let rows = rows(found).into_iter().map(bar).collect();
    let label = format!("The {} with each number of items or draws", style.words().noun);
    doc.chart(label, Plot::Bars(Bars { axis, rows, legend }));
}

/// The sentences and the table, if a menu or a lottery gains anything.
pub fn show(doc: &mut Document, style: &Style, found: &Comparison) {
    if ladders(found).next().is_some() {
        doc.say("The price of simplicity:");
        doc.table(table(style, found));
        introduce(doc, style, found);
    }
}
