//! The most expected profit, from a single contract or from a menu without lotteries.
//!
//! Both are NP-hard: Castiglioni, Marchesi and Gatti, "Designing menus of contracts efficiently:
//! the power of randomization", EC 2022. One lottery gains nothing over a single contract, and a
//! menu of lotteries is one linear program, as it is for any objective.

mod items;
mod menu;
mod single;
mod tree;

pub(super) use self::menu::BestMenu;
pub(super) use self::single::BestContract;
