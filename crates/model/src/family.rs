//! A class with limits on its size: the paper's classes `X_{K,W}`.

use super::{Class, Contract};

/// The contracts of a class that have at most so many items, and so many draws in each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Family {
    /// The simplest class that holds them all.
    pub class: Class,
    pub items: usize,
    pub draws: usize,
}

impl Family {
    /// Stands for no limit.
    pub const ANY: usize = usize::MAX;

    pub fn new(class: Class, max_items: Option<usize>, max_draws: Option<usize>) -> Self {
        let limit = |has_many: bool, most: Option<usize>| match has_many {
            true => most.unwrap_or(Self::ANY),
            false => 1,
        };
        match class {
            Class::Linear | Class::Threshold => Self { class, items: 1, draws: 1 },
            _ => Self::sized(
                limit(class.has_menus(), max_items),
                limit(class.is_randomized(), max_draws),
            ),
        }
    }

    /// Every contract of this size or less.
    pub fn sized(items: usize, draws: usize) -> Self {
        Self { class: Class::shaped(items > 1, draws > 1), items, draws }
    }

    /// The least such family that holds a contract.
    pub fn of(contract: &Contract) -> Self {
        let draws = contract.menu.iter().map(|item| item.draws.len()).max();
        Self::sized(contract.menu.len(), draws.unwrap_or(1))
    }

    /// Whether this is less than its whole class.
    pub fn is_limited(self) -> bool {
        self != self.class.into()
    }

    /// Whether every contract of `other` is in this family.
    pub fn contains(self, other: Self) -> bool {
        self.class.contains(other.class) && self.items >= other.items && self.draws >= other.draws
    }

    /// The part of a class that is within this family's limits.
    pub fn part(self, class: Class) -> Self {
        Self::new(class, Some(self.items), Some(self.draws))
    }
}

impl From<Class> for Family {
    fn from(class: Class) -> Self {
        Self::new(class, None, None)
    }
}
