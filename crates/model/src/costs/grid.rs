//! Grids of equal cells over ranges, for ε-covers.

/// Equal cells, none wider than a step, that fill a box.
pub(super) struct Grid<'a> {
    low: &'a [f64],
    high: &'a [f64],
    counts: Vec<f64>,
}

impl<'a> Grid<'a> {
    pub fn new(low: &'a [f64], high: &'a [f64], step: f64) -> Self {
        let counts = low.iter().zip(high).map(|(l, h)| ((h - l) / step).ceil().max(1.0));
        Self { low, high, counts: counts.collect() }
    }

    /// The number of cells, which may be beyond any integer.
    pub fn size(&self) -> f64 {
        self.counts.iter().product()
    }

    /// The lowest and the highest corner of each cell.
    pub fn cells(&self) -> impl Iterator<Item = (Vec<f64>, Vec<f64>)> {
        (0..self.size() as usize).map(|mut index| {
            let side = |a: usize| {
                let (low, high, count) = (self.low[a], self.high[a], self.counts[a]);
                let place = (index % count as usize) as f64;
                index /= count as usize;
                let at = |place: f64| (low + (high - low) * place / count).min(high);
                (at(place), at(place + 1.0))
            };
            (0..self.counts.len()).map(side).unzip()
        })
    }
}
