/// The Euclidean distance between two joint vectors.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The distance from `point` to the straight segments between `corners`.
pub fn distance_to_polyline(point: &[f64], corners: &[Vec<f64>]) -> f64 {
    let to_segment = |ends: &[Vec<f64>]| {
        let along: f64 = point.iter().zip(&ends[0]).zip(&ends[1]).map(|((p, a), b)| (p - a) * (b - a)).sum();
        let share = (along / distance(&ends[0], &ends[1]).powi(2).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        distance(point, &ends[0].iter().zip(&ends[1]).map(|(a, b)| a + share * (b - a)).collect::<Vec<_>>())
    };
    corners.windows(2).map(to_segment).fold(distance(point, &corners[0]), f64::min)
}
