//! A polytope as its vertices and edges, which a half-space can cut.
//!
//! It is kept *simple*, in the sense of geometry: each vertex is on exactly as many facets as there
//! are dimensions. A cut is moved outward very slightly until it misses every vertex, which keeps
//! it so and loses no point.
//!
//! A cut is one step of the double description method: Fukuda and Prodon, "Double description
//! method revisited", 1996.

use papu_lp::vector::{LANES, padded};
use papu_model::tolerance::{CUT_SHIFT, VERTEX_CLEARANCE};

/// A cut is tried at shifts that divide the greatest into this many parts.
const SHIFTS: i32 = 8;

/// Any linear functions of the point can be tracked, as rows of values at the vertices.
#[derive(Debug, Clone, Default)]
pub(super) struct Polytope {
    dimension: usize,
    /// For each vertex, the facets that it is on, as bits.
    facets: Vec<u64>,
    edges: Vec<(u32, u32)>,
    /// Each row is padded with copies of its last value.
    values: Vec<f64>,
    pub stride: usize,
}

/// Working space for cuts.
#[derive(Default)]
pub(super) struct Workspace {
    /// The value of the cutting function at each vertex.
    pub heights: Vec<f64>,
    places: Vec<u32>,
    /// Each vertex of the result, as a point between two old ones.
    sources: Vec<(u32, u32, f64)>,
}

pub(super) enum Cut {
    Made,
    Empty,
    /// The half-space holds the whole polytope, or the cut could not be made soundly.
    Skipped,
}

impl Polytope {
    /// The simplex with these vertices, each given as the values of the tracked functions.
    pub fn simplex(vertices: &[Vec<f64>]) -> Self {
        let (count, stride) = (vertices.len(), padded(vertices.len()));
        let value = |i: usize| vertices[(i % stride).min(count - 1)][i / stride];
        Self {
            dimension: count - 1,
            facets: (0..count).map(|v| ((1 << count) - 1) ^ (1 << v)).collect(),
            edges: (0..count as u32).flat_map(|v| (0..v).map(move |w| (v, w))).collect(),
            values: (0..stride * vertices[0].len()).map(value).collect(),
            stride,
        }
    }

    pub fn len(&self) -> usize {
        self.facets.len()
    }

    /// A tracked function's values.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.stride..][..self.stride]
    }

    /// Writes a weighted sum of the tracked functions at each vertex.
    #[inline(always)]
    pub fn evaluate(&self, weights: &[f64], values: &mut [f64]) {
        for (place, lanes) in
            values[..self.stride].as_chunks_mut::<LANES>().0.iter_mut().enumerate()
        {
            let mut sums = [0.0; LANES];
            for (row, weight) in weights.iter().enumerate() {
                let entries = &self.values[row * self.stride + place * LANES..][..LANES];
                sums = std::array::from_fn(|lane| sums[lane] + weight * entries[lane]);
            }
            *lanes = sums;
        }
    }

    /// Writes each tracked function's mean over the vertices.
    #[inline(always)]
    pub fn write_center(&self, center: &mut [f64]) {
        for (row, mean) in center.iter_mut().enumerate() {
            *mean = self.row(row)[..self.len()].iter().sum::<f64>() / self.len() as f64;
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.dimension, self.stride) = (other.dimension, other.stride);
        self.facets.clone_from(&other.facets);
        self.edges.clone_from(&other.edges);
        self.values.clone_from(&other.values);
    }

    /// Writes to `part` where the workspace's heights are at least `level`.
    #[inline(always)]
    pub fn cut(&self, workspace: &mut Workspace, level: f64, part: &mut Self) -> Cut {
        let Workspace { heights, places, sources } = workspace;
        let heights = &heights[..self.len()];
        let clear = |level: &f64| {
            heights.iter().fold(true, |all, h| all & ((h - level).abs() > VERTEX_CLEARANCE))
        };
        let Some(level) =
            (1..SHIFTS).map(|i| level - f64::from(i) * CUT_SHIFT / f64::from(SHIFTS)).find(clear)
        else {
            return Cut::Skipped;
        };
        places.clear();
        sources.clear();
        part.facets.clear();
        part.edges.clear();
        let mut taken = 0;
        for (v, (&height, &facets)) in (0..).zip(heights.iter().zip(&self.facets)) {
            places.push(if height > level { sources.len() as u32 } else { u32::MAX });
            if height > level {
                sources.push((v, v, 0.0));
                part.facets.push(facets);
                taken |= facets;
            }
        }
        let kept = sources.len();
        if kept == 0 {
            return Cut::Empty;
        } else if kept == self.len() || taken == u64::MAX {
            return Cut::Skipped;
        }
        let facet = 1 << taken.trailing_ones();
        for &(v, w) in &self.edges {
            let (v, w) = if places[v as usize] <= places[w as usize] { (v, w) } else { (w, v) };
            let (i, j) = (v as usize, w as usize);
            if places[j] != u32::MAX {
                part.edges.push((places[i], places[j]));
            } else if places[i] != u32::MAX {
                part.edges.push((places[i], sources.len() as u32));
                sources.push((v, w, (heights[i] - level) / (heights[i] - heights[j])));
                part.facets.push(self.facets[i] & self.facets[j] | facet);
            }
        }
        for (v, &own) in part.facets.iter().enumerate().skip(kept) {
            for (w, &other) in part.facets[kept..v].iter().enumerate() {
                let lacking = own & !other;
                if lacking & lacking.wrapping_sub(1) == 0 {
                    part.edges.push((v as u32, (kept + w) as u32));
                }
            }
        }
        if 2 * part.edges.len() != self.dimension * sources.len() {
            return Cut::Skipped;
        }
        (part.dimension, part.stride) = (self.dimension, padded(sources.len()));
        sources.resize(part.stride, sources[sources.len() - 1]);
        part.values.resize(self.values.len() / self.stride * part.stride, 0.0);
        let rows =
            self.values.chunks_exact(self.stride).zip(part.values.chunks_exact_mut(part.stride));
        for (old, new) in rows {
            for (value, source) in new[..kept].iter_mut().zip(&sources[..kept]) {
                *value = old[source.0 as usize];
            }
            for (value, &(v, w, share)) in new[kept..].iter_mut().zip(&sources[kept..]) {
                *value = old[v as usize] + share * (old[w as usize] - old[v as usize]);
            }
        }
        Cut::Made
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_cuts_make_a_cube_of_a_simplex() {
        let corner = |v: usize| (0..3).map(|w| if v == w + 1 { 9.0 } else { 0.0 }).collect();
        let mut shape = Polytope::simplex(&(0..4).map(corner).collect::<Vec<_>>());
        let (mut workspace, mut part) = (Workspace::default(), Polytope::default());
        for axis in 0..3 {
            workspace.heights = shape.row(axis).iter().map(|x| -x).collect();
            assert!(matches!(shape.cut(&mut workspace, -1.0, &mut part), Cut::Made));
            shape.copy_from(&part);
        }
        assert_eq!((shape.len(), shape.edges.len()), (8, 12));
        let far =
            (0..8).filter(|&v| (0..3).all(|w| (1.0..1.0 + CUT_SHIFT).contains(&shape.row(w)[v])));
        assert_eq!(far.count(), 1);
    }
}
