//! How sure the costs are, and the range that this gives each.

use serde::Deserialize;

use super::{Fields, needed};
use crate::cli::ui::fault::Checked;
use papu_model::io::editing::{ends, typed};
use papu_model::io::wording::number_text;

/// A spread, or the two factors of a scaled set.
type Uncertainty = (Option<f64>, Option<(f64, f64)>);

impl Fields {
    pub(super) fn uncertainty(&self) -> Checked<Uncertainty> {
        let field = |name, parse| needed(self.get(name).unwrap_or_default(), parse, name);
        let factor = |name| field(name, typed::amount);
        Ok(match self.get("uncertainty") {
            Some("spread") => (Some(field("spread", typed::spread)?), None),
            Some("scaled") => (None, Some((factor("scaled-low")?, factor("scaled-high")?))),
            _ => (None, None),
        })
    }
}

/// Each action's costs in the grid, which are about to take another form.
#[derive(Deserialize)]
pub struct CostCells {
    rows: Vec<Vec<String>>,
    fields: Fields,
}

impl CostCells {
    /// The least, the middle and the most of each, or none where a cell has no number.
    pub fn ends(&self) -> Checked<Vec<Option<[String; 3]>>> {
        let (spread, scaled) = self.fields.uncertainty()?;
        let of_row = |cells: &Vec<String>| {
            let costs = cells.iter().map(|text| typed::amount(text).ok());
            let costs = costs.collect::<Option<Vec<_>>>()?;
            Some(ends(&costs, spread, scaled).ok()?.map(number_text))
        };
        Ok(self.rows.iter().map(of_row).collect())
    }
}
