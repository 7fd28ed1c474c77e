//! Regular figures as people bring them, judged by their duration as well as their limits.

use anyhow::{Context, Result, bail, ensure};
use kinetempo::kinematics::Puma;
use kinetempo::nalgebra::{Isometry3, Quaternion, Translation3, UnitQuaternion, Vector3};
use kinetempo::paths::{PathBuilder, Shape};
use kinetempo::trajectory::Axis;
use kinetempo::{Limits, Options, Path, Quantity, Robot, ToolPath, ToolRoute, Work};
use kinetempo_testing::{Draw, Figure, distance};
use serde::{Deserialize, Serialize};

use super::case::{Case, Route, row_of};
use super::{tube, verdict};
use crate::puma;

/// The share of the deviation within which the recording is of its clean figure.
const NEAR: f64 = 0.6;

/// How much longer than on the clean figure a motion may take.
const BESIDE_CLEAN: f64 = 1.03;

/// What the planners' grids may cost, and so how much slower more freedom may come out.
const GRID: f64 = 1.01;

/// A smooth figure of poses is solved at so many.
const CLEAN_POSES: usize = 100;

/// A joint position or a pose as a row of numbers, with what turns rows into a case.
struct Recording {
    robot: Robot,
    limits: Limits,
    /// For poses: the joints at the first, and the limit on the tool's speed.
    tool: Option<(Vec<f64>, f64)>,
    rows: Vec<Vec<f64>>,
    deviation: f64,
}

/// What a recording's duration is compared with, besides that of its clean figure.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Rival {
    HalfTheDeviation,
    OtherLastDigits,
    RoundedCorners,
}

/// A case, the duration on its clean figure, and its rival.
pub(super) fn draw(seed: u64) -> Result<(Case, f64, Option<Rival>)> {
    let (recording, figure) = Recording::draw(&mut Draw::new(seed));
    let clean = recording.clean_case(&figure)?.plan()?.duration();
    let rival =
        [Rival::HalfTheDeviation, Rival::OtherLastDigits, Rival::RoundedCorners].get(seed as usize % 4).copied();
    Ok((recording.case(&recording.rows, recording.deviation)?, clean, rival))
}

pub(super) fn judge(case: &Case, clean: f64, rival: Option<Rival>) -> Result<Work> {
    let (recording, motion) = (Recording::of(case)?, case.plan()?);
    let Recording { rows, deviation, .. } = &recording;
    verdict::keeps_limits(case, &motion)?;
    tube::keeps_to_route(case, &motion)?;
    let own = motion.duration();
    let at_most = |what: &str, other: f64, factor: f64| {
        ensure!(own <= factor * other, "{own:.4} s is {:.2}% above {what}", 100.0 * (own / other - 1.0));
        Ok(())
    };
    at_most("the clean figure", clean, BESIDE_CLEAN)?;
    match rival {
        Some(Rival::HalfTheDeviation) => {
            at_most("half the deviation", recording.case(rows, 0.5 * deviation)?.plan()?.duration(), GRID)?;
        }
        Some(Rival::OtherLastDigits) => {
            let nudged: Vec<Vec<f64>> = (1..)
                .zip(rows)
                .map(|(index, row)| row.iter().map(|it| it + 1e-12 * f64::from(index % 7)).collect())
                .collect();
            let other = recording.case(&nudged, *deviation)?.plan()?.duration();
            ensure!(own.max(other) <= GRID * own.min(other), "other last digits take {other:.4} s, not {own:.4} s");
        }
        // Rounded corners may be refused, and take seconds under a jerk limit.
        Some(Rival::RoundedCorners) if case.limits.smoothness_limit().is_none() => {
            let other = recording.rounded_case()?.plan().map_or(f64::INFINITY, |it| it.duration());
            at_most("rounded corners", other, GRID)?;
        }
        _ => {}
    }
    Ok(motion.work())
}

impl Recording {
    fn of(case: &Case) -> Result<Self> {
        let (tool, rows, deviation) = match &case.route {
            Route::Tool { route, .. } => {
                let rows = route.path.poses().iter().map(row_of).collect();
                (Some((route.start.clone(), route.tool_speed)), rows, route.max_deviation)
            }
            Route::Joints(path) => {
                let Shape::Polyline { max_deviation, .. } = path.shape() else { bail!("a recording is a polyline") };
                (None, path.waypoints().map(Vec::from).collect(), max_deviation)
            }
        };
        Ok(Self { robot: case.robot.clone(), limits: case.limits.clone(), tool, rows, deviation })
    }

    /// A recording, and its clean figure.
    fn draw(draw: &mut Draw) -> (Self, Figure) {
        let count = draw.magnitude(12.0, 400.0) as usize;
        let (mut clean, is_tool) = (draw.figure(count), draw.chance(0.3));
        let (velocity, acceleration) = (draw.one_of(&[0.5, 1.0, 3.0]), draw.one_of(&[2.0, 8.0, 30.0]));
        let jerk =
            acceleration * draw.one_of(&[10.0, 50.0, f64::INFINITY, f64::INFINITY, f64::INFINITY, f64::INFINITY]);
        let (size, tilt, tool_speed) = (
            if is_tool { draw.one_of(&[0.02, 0.05, 0.08]) } else { draw.one_of(&[0.1, 0.5, 1.0]) },
            draw.one_of(&[0.0, 0.3]),
            draw.one_of(&[0.05, 0.25, f64::INFINITY]),
        );
        let share = draw.one_of(&[0.001, 0.003, 0.01, 0.03]);

        let robot = if is_tool { Robot::puma560() } else { Robot::with_joints(draw.count(3, 6)) };
        let (joints, first) = (robot.axes().len(), is_tool.then(puma::first_pose));
        // Turned out of the axes now and then, which keeps all distances.
        let turn = UnitQuaternion::new(Vector3::from_vec(draw.vector(3, 2.0)) * f64::from(draw.chance(0.5)));
        let placed = |point: &Vec<f64>| {
            let shift = turn * Vector3::from_column_slice(point) * size;
            match first {
                Some(first) => {
                    let tilted = UnitQuaternion::new(Vector3::new(point[1], point[0], 0.0) * tilt);
                    row_of(&(Translation3::from(shift) * first * tilted))
                }
                None => {
                    (0..joints).map(|joint| 0.5 * joint as f64 + shift.get(joint).unwrap_or(&0.0)).collect::<Vec<f64>>()
                }
            }
        };
        // A smooth figure's chords are part of how far the recording is from it.
        let sag = clean.points.windows(3).filter(|_| clean.corners.is_none()).map(|three| {
            let middle: Vec<f64> = three[0].iter().zip(&three[2]).map(|(a, b)| a.midpoint(*b)).collect();
            size * distance(&three[1], &middle) / 4.0
        });
        let deviation = (share * size).max(sag.fold(0.0, f64::max) * 2.0 / NEAR);
        clean.points = clean.points.iter().map(placed).collect();
        clean.corners = clean.corners.map(|corners| corners.iter().map(placed).collect());
        let room = 0.5 * NEAR * deviation;
        let room = if is_tool {
            [[room / 3f64.sqrt(); 3].as_slice(), &[room / ToolPath::LEVER / 4.0; 4]].concat()
        } else {
            vec![room / (joints as f64).sqrt(); joints]
        };
        let rows = draw.recorded(&clean.points, &room);

        let limits = Limits::new(joints)
            .with_velocity(velocity)
            .and_then(|it| it.with_acceleration(acceleration)?.with_jerk(jerk));
        let limits = limits.expect("the limits are positive");
        (Self { robot, limits, tool: is_tool.then_some((puma::START.to_vec(), tool_speed)), rows, deviation }, clean)
    }

    fn with_route(&self, route: Route) -> Case {
        Case { robot: self.robot.clone(), limits: self.limits.clone(), options: Options::default(), route }
    }

    fn with_tool(&self, path: ToolPath, deviation: f64) -> Case {
        let (start, tool_speed) = self.tool.clone().expect("the recording is of poses");
        let mut route = ToolRoute::new(path, start);
        (route.tool_speed, route.max_deviation) = (tool_speed, deviation);
        self.with_route(Route::tool(route))
    }

    fn case(&self, rows: &[Vec<f64>], deviation: f64) -> Result<Case> {
        Ok(match self.tool {
            Some(_) => self.with_tool(lines(rows)?, deviation),
            None => self.with_route(Route::Joints(Path::polyline(rows, deviation)?)),
        })
    }

    /// The figure itself: a smooth one through its exact points, and any other with a stop at each corner.
    fn clean_case(&self, clean: &Figure) -> Result<Case> {
        match (&clean.corners, &self.tool) {
            (Some(corners), _) => self.case(corners, 0.0),
            (None, None) => Ok(self.with_route(Route::Joints(Path::spline(&clean.points)?))),
            // The closed-form inverse, with the tool's way as one more joint.
            (None, Some((start, tool_speed))) => {
                let (puma, spline) =
                    (Puma::of(self.robot.chain().context("the PUMA has a chain")?)?, Path::spline(&clean.points)?);
                let (start, mut rows, mut way) = (start[..].try_into()?, Vec::new(), 0.0);
                let poses: Vec<_> = (0..=CLEAN_POSES)
                    .map(|step| pose(&spline.at(spline.length() * step as f64 / CLEAN_POSES as f64)))
                    .collect();
                for (index, pose) in poses.iter().enumerate() {
                    way += (pose.translation.vector - poses[index.saturating_sub(1)].translation.vector).norm();
                    rows.push([&puma.inverse(pose, puma.branch(&start), &start)?[..], &[way]].concat());
                }
                let limits = self.limits.clone().with_axis(Axis::sliding("way"));
                let limits = limits.with_joint_range(Quantity::Velocity, 6, -tool_speed, *tool_speed)?;
                let route = Route::Joints(Path::spline(&rows)?);
                Ok(Case { robot: Robot::with_joints(7), limits, options: Options::default(), route })
            }
        }
    }

    /// The rounded corners, as a curve that must be followed.
    fn rounded_case(&self) -> Result<Case> {
        if self.tool.is_some() {
            return Ok(self.with_tool(lines(&self.rows)?.with_rounded_corners(self.deviation)?, 0.0));
        }
        let (rounded, mut builder) = (Path::polyline(&self.rows, self.deviation)?, PathBuilder::new(&self.rows[0]));
        builder.waypoint();
        for (index, segment) in rounded.segments().enumerate() {
            if rounded.corners().contains(&index) {
                builder.corner();
            }
            builder.push(segment.length, segment.cubics);
        }
        builder.waypoint();
        Ok(self.with_route(Route::Joints(builder.finish()?)))
    }
}

fn pose(row: &[f64]) -> Isometry3<f64> {
    Isometry3::from_parts(
        [row[0], row[1], row[2]].into(),
        UnitQuaternion::new_normalize(Quaternion::new(row[6], row[3], row[4], row[5])),
    )
}

fn lines(rows: &[Vec<f64>]) -> Result<ToolPath> {
    Ok(ToolPath::lines(&rows.iter().map(|row| pose(row)).collect::<Vec<_>>())?)
}
