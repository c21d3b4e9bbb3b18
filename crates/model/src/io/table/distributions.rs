//! Whether the numbers under a table's outcomes are counts, shares or percentages, and the
//! distribution that each row then gives.

use dashu_ratio::RBig;

use super::frequencies::{Frequencies, Line};
use crate::diagnostic::{Result, Warnings, option};
use crate::io::sheet::Quantity;
use crate::io::sheet::titles::says_percent;
use crate::io::wording::{Mentions, listed, quoted};
use crate::tolerance::PROBABILITY_SUM;
use crate::{Action, Distribution, decimal, require, say};

/// A share is taken to be rounded by no more than this, however few digits it has.
const ROUNDED_SHARE: f64 = 0.005;
/// The noise of arithmetic is allowed for in totals up to this, so that it never hides a whole
/// trial.
const NOISY_TOTAL: f64 = 1e8;

impl<'a> Frequencies<'a> {
    /// One for each line. `types` has the places of each type's lines, if there are types.
    pub fn actions(
        &self,
        types: Option<&[Vec<usize>]>,
        warnings: &mut Warnings,
    ) -> Result<Vec<Action>> {
        let all = [Vec::from_iter(0..self.lines.len())];
        let mut distributions = match self.lines.iter().any(|line| line.total.is_some()) {
            true => self.out_of_totals(warnings)?,
            false if self.outcomes.rest.is_some() => self.with_rest(warnings)?,
            false => self.as_they_are(types.unwrap_or(&all), warnings),
        };
        if let Some((place, _)) = self.outcomes.rest {
            for Distribution::Counts(row) | Distribution::Probabilities(row) in &mut distributions {
                row[place..].rotate_right(1);
            }
        }
        let action =
            |(line, distribution): (&Line<'_>, _)| Action { name: line.name.into(), distribution };
        Ok(self.lines.iter().zip(distributions).map(action).collect())
    }

    /// Whole numbers are counts, and a row that sums to about 100 has percentages. A row is judged
    /// beside the others of its group.
    fn as_they_are(&self, groups: &[Vec<usize>], warnings: &mut Warnings) -> Vec<Distribution> {
        // A row such as 0, 1 is the same either way, and follows the others.
        let are_counts = |lines: &[&Line<'_>]| {
            lines.iter().all(|line| line.is_whole()) && lines.iter().any(|line| line.sum() > 1.0)
        };
        let all_counted = are_counts(&Vec::from_iter(&self.lines));
        let (mut distributions, mut odd) = (Vec::new(), Vec::new());
        for group in groups {
            let lines = Vec::from_iter(group.iter().map(|&at| &self.lines[at]));
            let counted = all_counted || are_counts(&lines);
            let mostly_hundreds =
                2 * lines.iter().filter(|line| line.sums_to_hundred()).count() > lines.len();
            let distribution = |line: &'_ Line<'a>| {
                if line.is_whole() && (counted || line.sum() > 1.0) {
                    let is_like_others =
                        if mostly_hundreds { line.sums_to_hundred() } else { counted };
                    if !is_like_others {
                        odd.push(line.name);
                    }
                    Distribution::Counts(line.values().collect())
                } else if line.looks_like_percentages() {
                    Distribution::Probabilities(
                        line.values().map(|v| decimal::product(v, 0.01)).collect(),
                    )
                } else {
                    Distribution::Probabilities(line.values().collect())
                }
            };
            distributions.extend(group.iter().zip(lines.into_iter().map(distribution)));
        }
        distributions.sort_by_key(|placed| placed.0);
        if !odd.is_empty() {
            warnings.push(format!(
                "read as counts of trials, though other rows look like probabilities or \
                 percentages: {}",
                listed(odd)
            ));
        }
        distributions.into_iter().map(|placed| placed.1).collect()
    }

    /// Shares, each row with what is left of 1 at its end.
    fn with_rest(&self, warnings: &mut Warnings) -> Result<Vec<Distribution>> {
        let units = self.last_places();
        let distribution = |line: &Line<'_>| {
            if line.cells.iter().any(|cell| cell.value > 1.0 && !cell.percent) {
                return Err(self.not_shares(line));
            }
            let left = line.values().fold(RBig::ONE, |left, value| left - decimal::exact(value));
            let left = decimal::nearest(&left);
            if left < -(units.iter().sum::<f64>() / 2.0).min(ROUNDED_SHARE) - PROBABILITY_SUM {
                return Err(self.too_many(line, 1.0 - left, "1"));
            }
            // Three times 1/3 leaves nothing.
            let is_noise = left < PROBABILITY_SUM && line.cells.iter().any(|cell| cell.quotient);
            let left = if is_noise { 0.0 } else { left.max(0.0) };
            Ok(Distribution::Probabilities(line.values().chain([left]).collect()))
        };
        if self.lines.iter().all(Line::is_whole) {
            let cure = say!("if they are counts, give {}", option("total"));
            warnings.push(say!("read each 0 and 1 as a probability").advise(cure));
        }
        self.lines.iter().map(distribution).collect()
    }

    /// Counts that sum to each row's total, with what is left at the end if there is such an
    /// outcome.
    fn out_of_totals(&self, warnings: &mut Warnings) -> Result<Vec<Distribution>> {
        let has_rest = self.outcomes.rest.is_some();
        let are_percentages = !has_rest
            && !self.lines.iter().all(Line::is_whole)
            && self.lines.iter().all(Line::looks_like_percentages);
        let kind = |w| if are_percentages { Ok(Some(0.01)) } else { self.scale_of(w) };
        let scales: Vec<Option<f64>> =
            (0..self.outcomes.fields.len()).map(kind).collect::<Result<_>>()?;
        let (units, mut rough) = (self.last_places(), Mentions::default());
        let mut distributions = Vec::new();
        for line in &self.lines {
            let total = line.total.unwrap_or(1.0);
            let trials = |scale: &Option<f64>| scale.map_or(1.0, |scale| scale * total);
            let mut counts =
                Vec::from_iter(line.values().zip(&scales).map(|(v, scale)| v * trials(scale)));
            // How far the rounding of the shares can have moved the counts, all together.
            let moved = |(unit, scale): (&f64, &Option<f64>)| {
                scale.map_or(0.0, |s| (unit * s / 2.0).min(ROUNDED_SHARE) * total)
            };
            let slack = units.iter().zip(&scales).map(moved).sum::<f64>()
                + PROBABILITY_SUM * total.min(NOISY_TOTAL);
            let sum: f64 = counts.iter().sum();
            if sum > total + slack {
                return Err(self.too_many(line, sum, &format!("the total, {total}")));
            }
            require!(has_rest || sum >= total - slack, "{}", self.too_few(line, sum, total));
            counts.extend(has_rest.then_some((total - sum).max(0.0)));
            let whole = apportioned(&counts, total);
            // A formula may combine two rounded cells.
            if whole.iter().zip(&counts).any(|(whole, count)| (whole - count).abs() > 2.0 * slack) {
                rough.add(|| quoted(line.name));
            }
            distributions.push(Distribution::Counts(whole));
        }
        if rough.count > 0 {
            let doubt = say!("is {} right for {rough}?", option("total"));
            warnings.push(
                say!("the shares give no whole numbers of trials, and were rounded").advise(doubt),
            );
        }
        Ok(distributions)
    }

    /// What turns an outcome's numbers into shares, or None if they are counts.
    fn scale_of(&self, outcome: usize) -> Result<Option<f64>> {
        let (field, cells) =
            (&self.outcomes.fields[outcome], || self.lines.iter().map(|line| line.cells[outcome]));
        let is_fraction = |cell: Quantity| cell.value.fract() != 0.0;
        let Some(large) = self.lines.iter().find(|line| line.cells[outcome].value > 1.0) else {
            let are_shares = cells().any(|cell| cell.percent || cell.quotient || is_fraction(cell));
            return Ok(are_shares.then_some(1.0));
        };
        let is_titled = field.column().is_some_and(|column| says_percent(&column.title));
        let is_moot = self.lines.iter().all(|line| line.total == Some(100.0));
        if cells().any(|cell| cell.percent || is_fraction(cell)) || (is_titled && !is_moot) {
            let cause = say!(
                "with {}, an outcome has whole counts or shares up to 1, and these seem to be \
                 neither",
                option("total")
            );
            let odd = self.lines.iter().find(|line| is_fraction(line.cells[outcome]));
            return Err(field.blame(odd.unwrap_or(large).row, cause.advise(self.as_percentages())));
        }
        Ok(None)
    }

    /// The size of the last decimal place that each outcome's numbers show.
    fn last_places(&self) -> Vec<f64> {
        let places =
            |w: usize| self.lines.iter().map(|line| decimal::places(line.cells[w].value)).max();
        (0..self.outcomes.fields.len()).map(|w| 10f64.powi(-places(w).unwrap_or(0))).collect()
    }
}

/// Whole numbers in proportion to these, that sum to `total`.
pub(in crate::io) fn apportioned(counts: &[f64], total: f64) -> Vec<f64> {
    let sum: f64 = counts.iter().sum();
    let quotas = Vec::from_iter(
        counts.iter().map(|&count| if sum == total { count } else { count * total / sum }),
    );
    decimal::round_to_sum(&quotas, total)
}
