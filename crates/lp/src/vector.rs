//! Loops over rows, written so that they compile to vector instructions.
//!
//! Sums have a fixed order and nothing is fused, so every instruction set gives the same bits.

/// Rows are padded with zeros to a multiple of this length.
pub const LANES: usize = 4;

/// A length rounded up to whole lanes.
pub fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES).max(LANES)
}

/// Runs `work` compiled for the best instruction set that this processor has. Only code that is
/// inlined into it gains, so callers mark the closure and its callees `#[inline(always)]`.
#[inline(always)]
pub fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The dot product of two padded rows.
#[inline(always)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (l, r) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += l[lane] * r[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// `target += factor × source`, on padded rows.
#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (t, s) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(source.as_chunks::<LANES>().0) {
        *t = std::array::from_fn(|lane| t[lane] + factor * s[lane]);
    }
}

/// `target += factor × source`, on lists of any length.
#[inline(always)]
pub fn add_scaled_any(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

/// The dot product of two lists of any length.
#[inline(always)]
pub fn inner(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (l, r)| sum + l * r)
}

/// The greater of two numbers, in one instruction: `f64::max` also handles NaN.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lesser of two numbers, in one instruction.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The greatest of `left[i] − right[i]`.
#[inline(always)]
pub fn greatest_difference(left: &[f64], right: &[f64]) -> f64 {
    let mut most = [f64::NEG_INFINITY; LANES];
    let ((left, left_tail), (right, right_tail)) =
        (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    for (l, r) in left.iter().zip(right) {
        most = std::array::from_fn(|lane| greater(l[lane] - r[lane], most[lane]));
    }
    let most = greater(greater(most[0], most[2]), greater(most[1], most[3]));
    left_tail.iter().zip(right_tail).fold(most, |most, (l, r)| greater(l - r, most))
}

/// The first `i` at which `left[i] − right[i]` is `value`.
#[inline(always)]
pub fn find_difference(left: &[f64], right: &[f64], value: f64) -> Option<usize> {
    let chunks = left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0);
    let misses = |(l, r): &(&[f64; LANES], &[f64; LANES])| {
        (0..LANES).fold(true, |misses, lane| misses & (l[lane] - r[lane] != value))
    };
    let skipped = LANES * chunks.take_while(misses).count();
    (skipped..left.len()).find(|&i| left[i] - right[i] == value)
}

/// Gives each row of a matrix a longer stride.
pub fn widen(matrix: &mut Vec<f64>, stride: usize, wider: usize) {
    let rows = matrix.len() / stride;
    matrix.resize(rows * wider, 0.0);
    for row in (0..rows).rev() {
        matrix.copy_within(row * stride..(row + 1) * stride, row * wider);
        matrix[row * wider + stride..(row + 1) * wider].fill(0.0);
    }
}

/// Keeps the marked rows of a matrix, in order.
pub fn retain_rows<T: Copy>(matrix: &mut Vec<T>, stride: usize, kept: &[bool]) {
    let mut length = 0;
    for row in (0..kept.len()).filter(|&row| kept[row]) {
        matrix.copy_within(row * stride..(row + 1) * stride, length);
        length += stride;
    }
    matrix.truncate(length);
}

/// The index of the greatest value, the first among equals.
pub fn argmax(values: impl IntoIterator<Item = f64>) -> Option<usize> {
    let mut best: Option<(usize, f64)> = None;
    for (index, value) in values.into_iter().enumerate() {
        if best.is_none_or(|(_, most)| value > most) {
            best = Some((index, value));
        }
    }
    best.map(|(index, _)| index)
}

/// A key for `sort_by_cached_key` that puts the least number first, in the order of `total_cmp`.
///
/// All such sorts share one copy of the sorting code, where each `sort_by` compiles its own.
#[inline]
pub fn rising(number: f64) -> i64 {
    let bits = number.to_bits().cast_signed();
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// The same with the greatest number first.
#[inline]
pub fn falling(number: f64) -> i64 {
    !rising(number)
}
