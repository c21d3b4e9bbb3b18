//! The results at a confidence, from those with the counts at face value.

use super::session::Session;
use crate::evaluate::Posterior;
use crate::run::{Clock, Engine};
use crate::solve::Solution;
use crate::solve::quantile::QuantileSearch;
use crate::{Class, Contract, Status};

/// The share of the time left for the search with the counts at face value.
pub(crate) const FACE_VALUE_TIME: f64 = 0.25;
/// The share of the time then left for choosing the contracts. The rest is for their figures.
const QUANTILE_TIME: f64 = 0.7;
/// The share of a figure's time for bounding its contract at face value.
const BOUNDING_TIME: f64 = 0.3;

impl Session<'_> {
    /// The results at a confidence for classes that have been searched, from the simplest. Each
    /// comes as its result at face value, and its share of the time then left for its figure.
    pub fn at_confidence(
        &self,
        posterior: &Posterior,
        face_value: Vec<(Solution, f64)>,
        clock: &Clock,
    ) -> Vec<Solution> {
        let (classes, mut start) =
            (Vec::from_iter(face_value.iter().map(|pair| pair.0.class)), clock.elapsed());
        let known = Vec::from_iter(self.incumbents.within(Class::Menu.into()));
        let space = |class| self.space(class);
        let allows = |contract: &Contract| self.allows(contract, &clock.with_grace());
        let search = QuantileSearch::run(
            posterior,
            self.settings,
            &known,
            space,
            &allows,
            &classes,
            &clock.share(QUANTILE_TIME),
        );
        let finish = |(mut found, share): (Solution, f64)| {
            let clock = &clock.share(share);
            if let Some(winner) = search.winner(found.class) {
                let late = &clock.share(BOUNDING_TIME).with_grace();
                let bounded = self.bound(winner.contract.clone(), winner.share, late);
                let lower = self.incumbents.lower(found.family()).min(bounded.upper);
                (found.value, found.regret) = self.class_figures(lower, &bounded, late);
                (found.contract, found.worst_case) = (bounded.contract, bounded.worst_case);
                found.share = bounded.share.filter(|_| found.class == Class::Linear);
            }
            let simulation = posterior.simulate(&found.contract, false, &clock.with_grace());
            let hurried =
                search.out_of_time || !simulation.complete || found.status == Status::TimeLimit;
            let status = match clock.status() {
                Status::Approximate if hurried => Status::TimeLimit,
                status => status,
            };
            let before = std::mem::replace(&mut start, clock.elapsed());
            self.report_value(Engine::Quantile, found.family(), found.value, start - before);
            Solution { status, sampling: Some(simulation.figure), unrounded: None, ..found }
        };
        face_value.into_iter().map(finish).collect()
    }
}
