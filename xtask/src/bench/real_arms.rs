//! What uncertain loads and spare freedom cost to plan.

use std::f64::consts::TAU;

use anyhow::{Context, Result};
use kinetempo::nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3};
use kinetempo::{Arm, Inertia, Limits, Problem, Redundancy, Robot, Uncertainty};

use super::clock::{milliseconds, seconds};
use crate::{project, puma};

pub(super) fn loads_table() -> Result<String> {
    let (job, path) = project::joint_job("bench/torque.toml")?;
    let robot = job.robot().clone().with_payload(Inertia::point_mass(3.0, [0.0, 0.0, 0.05])?);
    let (mut rows, mut nominal) = (Vec::new(), None);
    for (name, [mass, payload_mass, payload_center]) in [
        ("Exactly known", [0.0; 3]),
        ("A payload of 0 to 3 kg", [0.0, 1.0, 0.0]),
        ("The same, and its centre within 2 cm", [0.0, 1.0, 0.02]),
        ("Each body's mass within 10%", [0.1, 0.0, 0.0]),
        ("All three", [0.1, 1.0, 0.02]),
    ] {
        let mut uncertainty = Uncertainty::default();
        (uncertainty.mass, uncertainty.payload_mass, uncertainty.payload_center) = (mass, payload_mass, payload_center);
        let problem = Problem::new(robot.clone().with_uncertainty(uncertainty)?, job.limits().clone(), path.clone())?;
        let (duration, took) =
            (kinetempo::solve(&problem)?.duration(), seconds(31, || Ok(kinetempo::solve(&problem)?))?);
        let ratio = took / *nominal.get_or_insert(took);
        rows.push(vec![name.to_owned(), format!("{duration:.3} s"), milliseconds(took), format!("{ratio:.1}")]);
    }
    Ok(project::table(&["Model", "Duration", "Plan and proof", "Times the first"], &rows))
}

/// A torch that is tilted on its flange goes round a helix, with 100 poses to a turn.
pub(super) fn spare_table() -> Result<String> {
    let arm = Arm::from(Robot::puma560())
        .with_tool_offset(Isometry3::new(Vector3::new(0.05, 0.0, 0.15), Vector3::y() * 0.5))?;
    let first = arm.chain().context("the robot has a chain")?.forward(&puma::START)?;
    let limits = Limits::new(6).with_velocity(2.0)?.with_acceleration(8.0)?;
    let pose = |step: usize| {
        let angle = TAU * step as f64 / 100.0;
        let on_helix = Vector3::new(angle.cos() - 1.0, angle.sin(), 0.1 * (0.1 * angle).sin()) * 0.08;
        Translation3::from(on_helix) * first * UnitQuaternion::new(Vector3::new(on_helix.y, on_helix.x, 0.0) * 2.0)
    };
    let mut rows = Vec::new();
    for count in [100, 1_000, 10_000] {
        let mut route = puma::lines((0..count).map(pose))?;
        (route.max_deviation, route.free_axis) = (2e-4, Some(Vector3::z_axis()));
        let mut row = vec![count.to_string()];
        for redundancy in [Redundancy::Centered, Redundancy::Fastest] {
            route.redundancy = redundancy;
            let (problem, mut duration) = (Problem::new(arm.clone(), limits.clone(), route.clone())?, 0.0);
            let took = seconds(3, || Ok(std::mem::replace(&mut duration, kinetempo::solve(&problem)?.duration())))?;
            row.extend([format!("{duration:.3} s"), milliseconds(took)]);
        }
        rows.push(row);
    }
    Ok(project::table(&["Poses", "Centered: duration", "Plan and proof", "Fastest: duration", "Plan and proof"], &rows))
}
