//! Which outcome a trial had: by its label, or by the bin of its score.

use crate::diagnostic::{Result, option};
use crate::io::formula::Field;
use crate::io::sheet::labels::{Index, may_be_missing, value_key};
use crate::io::sheet::{Fault, Numbers, Reading, Row};
use crate::io::wording::{counted, listed, number_text, quoted, suggestion, tidy};
use crate::io::{LogOptions, Rewards};
use crate::{Outcome, limits, require, say};

/// The name of the outcome that an empty cell stands for.
const BLANK: &str = "(blank)";

pub(super) struct Outcomes {
    pub all: Vec<Outcome>,
    labels: Index,
    /// Where each bin but the first begins.
    edges: Option<Vec<f64>>,
}

impl Outcomes {
    /// None if the flags do not say what the outcomes are.
    pub fn of(log: &LogOptions) -> Result<Option<Self>> {
        let bins = log.bins.as_deref().map(bin_names).transpose()?;
        let names = log
            .table
            .outcome_names()
            .or_else(|| Some(bins.as_ref()?.iter().map(|n| &**n).collect()));
        let (Some(rewards), Some(names)) = (&log.table.rewards, names) else { return Ok(None) };
        limits::check(names.len(), limits::OUTCOMES, "outcomes")?;
        if let Some(bins) = &bins {
            let count =
                if let Rewards::List(values) = rewards { values.len() } else { names.len() };
            require!(
                count == bins.len() && names.len() == bins.len(),
                "{} makes {}, and each needs its reward, in order: {}",
                option("bins"),
                counted(bins.len(), "outcome"),
                listed(bins)
            );
        }
        let mut all = rewards.assign(&names)?;
        all.iter_mut().filter(|one| one.name.is_empty()).for_each(|one| one.name = BLANK.into());
        Ok(Some(Self { all, labels: Index::of(names, value_key), edges: log.bins.clone() }))
    }

    /// Whether an empty cell is an outcome.
    pub fn has_blank(&self) -> bool {
        self.edges.is_none() && self.labels.exactly("").is_some()
    }

    pub fn find(&self, field: &Field<'_>, row: Row<'_>, numbers: &Numbers<'_>) -> Reading<usize> {
        if let Some(edges) = &self.edges {
            let score = field.score(row, numbers)?;
            if score.percent && edges[0] > 1.0 {
                let bins = option("bins").figures([number_text(edges[0]) + "%"]);
                return Err(field
                    .blame(row, say!("this is a percentage, so write {}", bins))
                    .into());
            }
            return Ok(edges.partition_point(|&edge| edge <= score.value));
        }
        let is_empty = field.column().is_some_and(|column| row.get(column.index).is_none());
        if let Some(blank) = self.labels.exactly("").filter(|_| is_empty) {
            return Ok(blank);
        }
        let label = field.label(row, numbers)?;
        self.labels.exactly(&label).or_else(|| self.labels.find(&tidy(&label))).ok_or_else(|| {
            let known = Vec::from_iter(self.all.iter().map(|outcome| &outcome.name));
            let cause = format!("{} has no reward; {}", quoted(&label), suggestion(&label, &known));
            let error = field.blame(row, say!("{cause}"));
            if may_be_missing(&label) { Fault::Missing(error) } else { Fault::Wrong(error) }
        })
    }
}

fn bin_names(edges: &[f64]) -> Result<Vec<String>> {
    require!(
        !edges.is_empty()
            && edges.iter().all(|edge| edge.is_finite())
            && edges.is_sorted_by(|a, b| a < b),
        "{} takes one number or more, each above the last",
        option("bins")
    );
    let edges = Vec::from_iter(edges.iter().map(|&edge| number_text(edge)));
    let middle = edges.windows(2).map(|pair| format!("{} to below {}", pair[0], pair[1]));
    let (first, last) =
        (format!("below {}", edges[0]), format!("{} or more", edges[edges.len() - 1]));
    Ok([first].into_iter().chain(middle).chain([last]).collect())
}
