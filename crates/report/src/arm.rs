//! A stick figure of the arm, animated by SVG's own means.

use kinetempo_kinematics::Chain;
use kinetempo_trajectory::{Amount, Trajectory};
use nalgebra::{Point3, Vector2, Vector3};

/// The picture's side and margin, in pixels.
const SIDE: f64 = 300.0;
const MARGIN: f64 = 18.0;

/// A loop takes as long as the motion, within these times in seconds.
const LOOP: (f64, f64) = (2.0, 60.0);
const FRAMES_PER_SECOND: f64 = 30.0;

/// The figure and its caption, or `None` if `chain` has other joints than `motion`.
pub(crate) fn animation(chain: &Chain, motion: &Trajectory) -> Option<String> {
    let seconds = motion.duration().clamp(LOOP.0, LOOP.1);
    let steps = (seconds * FRAMES_PER_SECOND).clamp(150.0, 900.0) as usize;
    let frame = |step: usize| {
        let position: Vec<f64> = motion.derivative(0, motion.duration() * step as f64 / steps as f64).collect();
        let poses = chain.link_poses(&position).ok()?.chain(chain.forward(&position).ok());
        Some(std::iter::once(Point3::origin()).chain(poses.map(|pose| pose * Point3::origin())).collect())
    };
    let frames: Vec<Vec<Point3<f64>>> = (0..=steps).map(frame).collect::<Option<_>>()?;
    let frames = projected(&frames);

    let listed =
        |points: &[Vector2<f64>]| points.iter().map(|at| format!("{:.1},{:.1} ", at.x, at.y)).collect::<String>();
    let trace: Vec<Vector2<f64>> = frames.iter().map(|frame| frame[frame.len() - 1]).collect();
    let poses: Vec<String> = frames.iter().map(|frame| listed(frame)).collect();
    let pace = match motion.duration() {
        duration if duration == seconds => "in real time".to_owned(),
        duration => format!("{:.3} shown in {seconds} s", Amount::new(duration, "s")),
    };
    Some(format!(
        r##"<svg role="img" width="{SIDE}" viewBox="0 0 {SIDE} {SIDE}" fill="none" stroke-linejoin="round" stroke-linecap="round">
<marker id="joint" markerWidth="2" markerHeight="2" refX="1" refY="1"><circle cx="1" cy="1" r="0.8" fill="#fff" stroke="#0072b2" stroke-width="0.35"/></marker>
<path d="M{:.1} {:.1}m-16 4h32" stroke="#555" stroke-width="5"/>
<polyline points="{}" stroke="#e0e0e0" stroke-width="5"/><polyline points="{}" stroke="#d55e00" stroke-width="1.2"/>
<polyline points="{}" stroke="#0072b2" stroke-width="5" marker-mid="url(#joint)"><animate attributeName="points" dur="{seconds}s" repeatCount="indefinite" values="{}"/></polyline>
</svg><p class="note">The arm and its tip's path, {pace}.</p>"##,
        frames[0][0].x,
        frames[0][0].y,
        poses[steps],
        listed(&trace),
        poses[0],
        poses.join(";"),
    ))
}

/// In pixels: seen from above if all lies in a level plane, and from above one corner otherwise.
fn projected(frames: &[Vec<Point3<f64>>]) -> Vec<Vec<Vector2<f64>>> {
    let (right, up) = match frames.iter().flatten().all(|point| point.z.abs() < 1e-9) {
        true => (Vector3::x(), Vector3::y()),
        false => (Vector3::new(0.8, 0.6, 0.0), Vector3::new(-0.21, 0.28, 0.937)),
    };
    let seen = |point: &Point3<f64>| Vector2::new(point.coords.dot(&right), -point.coords.dot(&up));
    let (low, high) = frames
        .iter()
        .flatten()
        .map(seen)
        .fold((Vector2::zeros(), Vector2::zeros()), |(low, high), at| (at.inf(&low), at.sup(&high)));
    let scale = (SIDE - 2.0 * MARGIN) / (high - low).max().max(1e-9);
    let pixel = |point| ((seen(point) - 0.5 * (low + high)) * scale).add_scalar(0.5 * SIDE);
    frames.iter().map(|frame| frame.iter().map(pixel).collect()).collect()
}
