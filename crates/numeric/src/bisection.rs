/// Halves the `bracket` so many `times`, keeping the place at which `is_before` stops being true inside it.
pub fn bisect(mut bracket: [f64; 2], times: usize, mut is_before: impl FnMut(f64) -> bool) -> [f64; 2] {
    for _ in 0..times {
        let middle = 0.5 * (bracket[0] + bracket[1]);
        bracket[usize::from(!is_before(middle))] = middle;
    }
    bracket
}
