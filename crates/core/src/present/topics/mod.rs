//! The sentences, tables and charts, one file for each subject. Each is built in one place, and
//! takes what differs between the outputs from a [`Style`](super::style::Style).

pub mod assurance;
pub mod audit;
pub mod batch;
pub mod behavior;
pub mod bounds;
pub mod certificate;
pub mod classes;
pub mod comparison;
pub mod deal;
pub mod earnings;
pub mod history;
pub mod judge;
pub mod objectives;
pub mod offer;
pub mod payments;
pub mod pilot;
pub mod prices;
pub mod problem;
pub mod reading;
pub mod review;
pub mod rising;
pub mod risk;
pub mod sampling;
pub mod sizes;
pub mod sweep;
pub mod terms;
pub mod verdict;
pub mod worst_case;
