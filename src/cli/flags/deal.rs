//! The deal: how much is bought, in what currency, and what it replaces.

use super::values::{self, Numbers};
use crate::{PerOutcome, Problem, Result, Today};
use papu_model::diagnostic::{Mention, option};
use papu_model::require;

const DEAL: &str = "The deal, in place of what the file says";

#[derive(clap::Args, Default, PartialEq)]
pub struct DealFlags {
    /// How many tasks you buy; the summary then gives totals too
    #[arg(long, value_name = "TASKS", help_heading = DEAL)]
    #[arg(value_parser = values::tasks, allow_hyphen_values = true)]
    volume: Option<u64>,
    /// How many tasks are paid at once [default: the volume]
    #[arg(long, value_name = "TASKS", help_heading = DEAL)]
    #[arg(value_parser = values::tasks, allow_hyphen_values = true)]
    invoice: Option<u64>,
    /// What the amounts are in, such as USD
    #[arg(long, value_name = "NAME", help_heading = DEAL)]
    unit: Option<String>,
    /// What you pay today for a task: one number, or one for each outcome
    #[arg(long, value_name = "LIST", help_heading = DEAL)]
    #[arg(value_parser = values::numbers, allow_hyphen_values = true)]
    today_payments: Option<Numbers>,
    /// How often each outcome was seen at that price
    #[arg(long, value_name = "LIST", help_heading = DEAL)]
    #[arg(value_parser = values::numbers, allow_hyphen_values = true)]
    today_counts: Option<Numbers>,
    /// What you earn for a task if the agent declines
    #[arg(long, value_name = "AMOUNT", help_heading = DEAL)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    fallback: Option<f64>,
}

impl DealFlags {
    /// The problem with these flags in place of its own keys.
    pub fn apply(&self, problem: Problem) -> Result<Problem> {
        let mut deal = problem.deal().clone();
        (deal.volume, deal.invoice) = (self.volume.or(deal.volume), self.invoice.or(deal.invoice));
        (deal.unit, deal.fallback) =
            (self.unit.clone().or(deal.unit), self.fallback.or(deal.fallback));
        let (own_payments, own_counts) = deal.today.map(|own| (own.payments, own.counts)).unzip();
        let payments = self.today_payments.clone().map(|all| match all[..] {
            [one] => PerOutcome::All(one),
            _ => PerOutcome::Each(all),
        });
        let (payments, counts) =
            (payments.or(own_payments), self.today_counts.clone().or(own_counts.flatten()));
        require!(
            payments.is_some() || counts.is_none(),
            "--today-counts needs today's price too; give it with --today-payments"
        );
        deal.today = payments.map(|payments| Today::new(payments, counts));
        Ok(problem.in_deal(deal).map_err(|error| error.at(Mention::joined(self.given(), ", ")))?)
    }

    fn given(&self) -> impl Iterator<Item = Mention> {
        let given = [
            ("volume", self.volume.is_some()),
            ("invoice", self.invoice.is_some()),
            ("today-payments", self.today_payments.is_some()),
            ("today-counts", self.today_counts.is_some()),
            ("fallback", self.fallback.is_some()),
        ];
        given.into_iter().filter(|flag| flag.1).map(|flag| option(flag.0))
    }
}
