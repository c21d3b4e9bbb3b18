//! The price of simplicity: the best value for each number of items, and of draws.

use super::{ComparisonRow, SizeRow};
use crate::run::Clock;
use crate::solve::Session;
use crate::{Class, Solution};
use papu_model::Family;

/// Every size up to this is searched, unless a smaller one does as well as any.
const LARGEST: usize = 4;
/// The share of the time for the menus, if lotteries follow.
const MENUS_TIME: f64 = 0.4;

/// The sizes of menus, and then those of lotteries, as far as they are among the `classes`. Each
/// list starts at 1 and ends with no limit. The session must have searched those classes.
pub(super) fn search(
    session: &mut Session,
    classes: &[Class],
    clock: &Clock,
) -> Vec<(Class, Option<usize>)> {
    let asked = [session.settings.max_items, session.settings.max_draws];
    let mut sizes = Vec::new();
    for (&class, asked) in classes.iter().zip(asked) {
        let clock = clock.share(if classes.last() == Some(&class) { 1.0 } else { MENUS_TIME });
        for size in (1..=LARGEST).chain(asked.filter(|&size| size > LARGEST)) {
            let family = family(class, Some(size));
            if size > 1 && Some(size) != asked && !session.holds_choice(family, class.into()) {
                session.run_briefly(family, &clock.share(1.0 / (LARGEST + 1 - size) as f64));
            }
            if size == 1 || !session.holds_choice(family, class.into()) {
                sizes.push((class, Some(size)));
            }
        }
        sizes.push((class, None));
    }
    sizes
}

fn family(class: Class, size: Option<usize>) -> Family {
    Family::new(class, size, size)
}

/// The result for one of those sizes. It is that of a class's row where the two are the same
/// family.
pub(super) fn row(
    session: &Session,
    (class, size): (Class, Option<usize>),
    classes: &[ComparisonRow],
    clock: &Clock,
) -> SizeRow {
    let family = family(class, size);
    let is_same = |row: &&ComparisonRow| {
        row.name == family.class.name() && session.settings.family_of(family.class) == family
    };
    let (status, value, regret, contract) = match classes.iter().find(is_same) {
        Some(row) => (row.status, row.value, row.regret, row.contract.clone()),
        None => {
            let Solution { status, value, regret, contract, .. } =
                session.solution_in(family, clock);
            (status, value, regret, contract)
        }
    };
    SizeRow { class, size, status, value, regret, contract }
}

impl SizeRow {
    /// The contracts that the lower bound holds for.
    pub(crate) fn family(&self) -> Family {
        family(self.class, self.size)
    }
}
