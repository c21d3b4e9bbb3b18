//! The deal: its size, its currency, and what is paid today.

use serde::{Deserialize, Serialize};

use super::{Draft, check_length, read, text};
use crate::cli::ui::fault::{Checked, Fault};
use crate::{Deal, PerOutcome, Problem, Today};
use papu_model::io::editing::typed;
use papu_model::say;

/// One outcome under today's deal. An empty payment leaves that of all outcomes.
#[derive(Serialize, Deserialize)]
pub struct TodayDraft {
    payment: String,
    count: String,
}

impl Draft {
    pub(super) fn take_deal(&mut self, deal: &Deal) {
        let tasks = |count: Option<u64>| count.map(|count| count.to_string()).unwrap_or_default();
        self.set("volume", tasks(deal.volume));
        self.set("invoice", tasks(deal.invoice));
        self.set("fallback", text(deal.fallback));
        self.set("unit", deal.unit.clone().unwrap_or_default());
        let Some(Today { payments, counts, .. }) = &deal.today else { return };
        let flat = matches!(payments, PerOutcome::All(_)).then(|| payments.get(0));
        self.set("today-payments", text(flat));
        let outcome = |(w, &count): (usize, &f64)| TodayDraft {
            payment: text(flat.is_none().then(|| payments.get(w))),
            count: text(Some(count)),
        };
        self.today = counts.iter().flatten().enumerate().map(outcome).collect();
    }

    /// The parts are added one by one, so that an error has the control that brought it.
    pub(super) fn with_deal(&self, problem: Problem) -> Checked<Problem> {
        let tasks = |name| read(self.field(name).unwrap_or_default(), typed::tasks, name);
        let (mut deal, today) = (Deal::default(), self.today(&problem)?);
        let with = |problem: Problem, deal: &Deal, field| {
            problem.in_deal(deal.clone()).map_err(|fault| Fault::at_field(fault, field))
        };
        deal.volume = tasks("volume")?;
        let problem = with(problem, &deal, "volume")?;
        deal.invoice = tasks("invoice")?;
        let problem = with(problem, &deal, "invoice")?;
        deal.fallback = self.fields.amount("fallback")?;
        let problem = with(problem, &deal, "fallback")?;
        deal.today = today;
        if self.has_deal || !deal.is_empty() {
            deal.unit = self.field("unit").map(String::from);
        }
        with(problem, &deal, "today")
    }

    fn today(&self, problem: &Problem) -> Checked<Option<Today>> {
        let flat = self.fields.amount("today-payments")?;
        let (mut payments, mut counts) = (Vec::new(), Vec::new());
        for (w, own) in self.today.iter().enumerate() {
            payments.push(read(&own.payment, typed::amount, &format!("today-payment-{w}"))?);
            counts.push(read(&own.count, typed::amount, &format!("today-count-{w}"))?);
        }
        let [differs, is_counted] = [&payments, &counts].map(|all| all.iter().any(Option::is_some));
        if !differs && !is_counted {
            return Ok(flat.map(|price| Today::new(price, None)));
        }
        check_length(&self.today, problem.outcomes().len(), "figures of today")?;
        let payments = match flat {
            _ if differs => {
                Vec::from_iter(payments.iter().map(|own| own.or(flat).unwrap_or_default())).into()
            }
            Some(price) => PerOutcome::All(price),
            None => {
                let fault = say!("today's counts need today's price too");
                return Err(Fault::at_field(fault, "today-payments"));
            }
        };
        let counts =
            is_counted.then(|| counts.into_iter().map(Option::unwrap_or_default).collect());
        Ok(Some(Today::new(payments, counts)))
    }
}
