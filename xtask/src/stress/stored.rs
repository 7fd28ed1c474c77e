//! A case as a job file, with a URDF beside it if it needs one. What only the judge needs is in the job's comments.
//!
//! Every number is written exactly. Reading normalises rotations and merges a link's frames, which may move their last bit.

use std::path::Path;

use anyhow::{Context, Result};
use kinetempo::kinematics::Chain;
use kinetempo::nalgebra::Isometry3;
use kinetempo::paths::Shape;
use kinetempo::{Arm, Inertia, Job, Limits, Options, Planner, Quantity, Robot, ToolPath, ToolRoute};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::case::{Case, Leeway, Route};
use crate::project;

/// Each line of the notes starts with this.
const NOTE: &str = "#: ";

#[derive(Deserialize, Serialize)]
struct Notes<J> {
    judge: J,
    tool: Option<Leeway>,
}

pub(super) fn read<J: DeserializeOwned>(file: &Path) -> Result<(Case, J)> {
    let (job, text) = (Job::read(file)?, std::fs::read_to_string(file)?);
    let notes: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix(NOTE)).collect();
    let Notes { judge, tool } = toml::from_str(&notes.join("\n"))?;
    let problem = job.problem().context("the job has no path")??;
    let route = match problem.tool_route().cloned().zip(tool) {
        Some((mut route, leeway)) => {
            route.path = ToolPath::lines(route.path.poses())?.with_rounded_corners(leeway.rounded_corners)?;
            Route::Tool { route: Box::new(route), leeway }
        }
        None => Route::Joints(problem.path().context("the notes lack `tool`")?.clone()),
    };
    Ok((
        Case { robot: job.robot().clone(), limits: job.limits().clone(), options: job.options().clone(), route },
        judge,
    ))
}

pub(super) fn write(file: &Path, case: &Case, judge: impl Serialize) -> Result<()> {
    let tool = if let Route::Tool { leeway, .. } = case.route { Some(leeway) } else { None };
    let notes = toml::to_string(&Notes { judge, tool })?;
    let mut lines: Vec<String> = notes.lines().filter(|it| !it.is_empty()).map(|it| format!("{NOTE}{it}")).collect();
    lines.extend(robot(file, case)?);
    lines.extend(limits(&case.limits, &case.robot.limits()));
    lines.extend(match &case.route {
        Route::Joints(path) => waypoints(path),
        Route::Tool { route, .. } => poses(route),
    });
    lines.extend(options(&case.options));
    project::write(file, &(lines.join("\n") + "\n"))
}

/// A robot that neither a limit nor the route refers to is left out.
fn robot(file: &Path, case: &Case) -> Result<Vec<String>> {
    let arm = Arm::from(&case.robot);
    let needs_masses = case.limits.iter().any(|limit| limit.0.derivative_order().is_none());
    let is_needed = needs_masses || case.limits.linkage().is_some() || !arm.couplings().is_empty();
    let is_needed = is_needed || matches!(case.route, Route::Tool { .. });
    let Some(chain) = arm.chain().filter(|_| is_needed) else { return Ok(Vec::new()) };
    let flange = arm.dynamics().map_or(chain, |model| model.chain());
    let mut lines = Vec::new();
    if flange != chain {
        let tool = flange.tip().inverse() * chain.tip();
        let (xyz, turn) = (tool.translation.vector, tool.rotation.scaled_axis());
        lines.push(format!("robot.tool = {{ xyz = {:?}, rotation_vector = {:?} }}", xyz.as_slice(), turn.as_slice()));
    }
    let is_it = |name: &&&str| Robot::built_in(name).is_some_and(|it| it.dynamics() == arm.dynamics());
    if let Some(name) = Robot::BUILT_IN.iter().find(is_it) {
        lines.push(format!("robot.model = {name:?}"));
        return Ok(lines);
    }
    let description = file.with_extension("urdf");
    project::write(&description, &urdf(&arm, flange, needs_masses))?;
    lines.push(format!("robot.file = {:?}\nrobot.tip = \"tip\"", description.file_name().context("it has no name")?));
    if let Some(model) = arm.dynamics().filter(|_| needs_masses) {
        let (payload, ranges) = (model.payload(), model.uncertainty());
        let (most, least) = (payload.mass(), payload.mass() * (1.0 - ranges.payload_mass));
        lines.extend([
            format!("robot.gravity = {:?}", model.gravity().as_slice()),
            format!("robot.friction = true\nrobot.rotor_inertia = true\nrobot.mass_tolerance = {:?}", ranges.mass),
            format!("robot.payload.mass = {{ min = {least:?}, max = {most:?} }}"),
            format!("robot.payload.center = {:?}", payload.center().as_slice()),
            format!("robot.payload.center_tolerance = {:?}", ranges.payload_center),
            format!("robot.payload.inertia = {:?}", moments(payload)),
        ]);
    }
    Ok(lines)
}

fn moments(body: &Inertia) -> [f64; 6] {
    [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)].map(|entry| body.tensor()[entry])
}

fn urdf(arm: &Arm, chain: &Chain, with_masses: bool) -> String {
    let spaced = |values: &[f64]| values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(" ");
    let joined = |parent: usize, child: &str, pose: Isometry3<f64>| {
        let (xyz, turn) = (spaced(pose.translation.vector.as_slice()), spaced(pose.rotation.coords.as_slice()));
        format!(r#"<parent link="{parent}"/><child link="{child}"/><origin xyz="{xyz}" quat_xyzw="{turn}"/>"#)
    };
    let mut lines = vec![r#"<robot name="random"><link name="0"/><link name="tip"/>"#.to_owned()];
    // A URDF's link has its frame on its joint, so a link's own offset goes into what follows.
    let mut offset = Isometry3::identity();
    for (index, joint) in chain.joints().iter().enumerate() {
        let (name, link, kind) = (joint.name(), (index + 1).to_string(), format!("{:?}", joint.kind()).to_lowercase());
        let mut parts = joined(index, &link, offset * joint.origin());
        offset = *joint.link_offset();
        parts += &format!(r#"<axis xyz="{}"/>"#, spaced(joint.axis().as_slice()));
        for it in arm.couplings().iter().filter(|it| it.follower == index) {
            let leader = chain.joints()[it.leader].name();
            parts += &format!(r#"<mimic joint="{leader}" multiplier="{}" offset="{}"/>"#, it.factor, it.offset);
        }
        let mut inertial = String::new();
        if let Some(model) = arm.dynamics().filter(|_| with_masses) {
            let [damping, friction, rotor] =
                [model.viscous_friction(), model.coulomb_friction(), model.rotor_inertia()].map(|each| each[index]);
            parts += &format!(r#"<dynamics damping="{damping}" friction="{friction}"/>"#);
            let actuator = format!(r#"<actuator><rotor_inertia value="{rotor}"/></actuator>"#);
            lines.push(format!(r#"<transmission><joint name="{name}"/>{actuator}</transmission>"#));
            let body = model.links()[index].transformed(&offset);
            let (mass, center, [xx, yy, zz, xy, xz, yz]) =
                (body.mass(), spaced(body.center().as_slice()), moments(&body));
            let tensor = format!(r#"<inertia ixx="{xx}" iyy="{yy}" izz="{zz}" ixy="{xy}" ixz="{xz}" iyz="{yz}"/>"#);
            inertial = format!(r#"<inertial><origin xyz="{center}"/><mass value="{mass}"/>{tensor}</inertial>"#);
        }
        lines.push(format!(r#"<joint name="{name}" type="{kind}">{parts}</joint>"#));
        lines.push(format!(r#"<link name="{link}">{inertial}</link>"#));
    }
    let to_tip = joined(chain.joints().len(), "tip", offset * chain.tip());
    lines.push(format!("<joint name=\"to_tip\" type=\"fixed\">{to_tip}</joint>\n</robot>\n"));
    lines.join("\n")
}

/// Those of the `robot` are stated too, to replace them.
fn limits(limits: &Limits, robot: &Limits) -> Vec<String> {
    let each = |value: &dyn Fn(usize) -> f64| (0..limits.joints()).map(value).collect::<Vec<_>>();
    let mut lines = Vec::new();
    for &quantity in Quantity::ALL.iter().filter(|&&it| limits.is_limited(it) || robot.is_limited(it)) {
        let lower = each(&|joint| limits.range(quantity, joint).lower());
        let upper = each(&|joint| limits.range(quantity, joint).upper());
        lines.push(format!("limits.{} = {{ min = {lower:?}, max = {upper:?} }}", quantity.key()));
    }
    for &quantity in Quantity::OF_THE_TOOL.iter().filter(|&&it| limits.is_limited(it)) {
        lines.push(format!("limits.{} = {:?}", quantity.key(), limits.range(quantity, 0).upper()));
    }
    if limits.is_limited(Quantity::StallTorque) {
        lines.push(format!("limits.back_emf = {:?}", each(&|joint| limits.back_emf_slope(joint))));
    }
    for (index, key) in ["resistance", "inductance", "torque_constant"].into_iter().enumerate() {
        let values: Option<Vec<f64>> =
            (0..limits.joints()).map(|it| Some(limits.motor_constants(it)?[index])).collect();
        lines.extend(values.map(|values| format!("limits.motor.{key} = {values:?}")));
    }
    lines
}

fn rows<'a>(key: &str, rows: impl Iterator<Item = &'a [f64]>) -> String {
    format!("path.{key} = [\n{}]", rows.map(|row| format!("  {row:?},\n")).collect::<String>())
}

fn waypoints(path: &kinetempo::Path) -> Vec<String> {
    let shape = match path.shape() {
        Shape::Polyline { max_deviation, .. } => format!("\"polyline\"\npath.max_deviation = {max_deviation:?}"),
        Shape::Free => "\"free\"".to_owned(),
        _ => "\"spline\"".to_owned(),
    };
    vec![format!("path.shape = {shape}"), rows("waypoints", path.waypoints())]
}

fn poses(route: &ToolRoute) -> Vec<String> {
    let all: Vec<Vec<f64>> = route.path.poses().iter().map(super::case::row_of).collect();
    let columns = if route.with_orientation { 7 } else { 3 };
    let mut lines = vec![format!("path.start = {:?}", route.start), rows("poses", all.iter().map(|it| &it[..columns]))];
    let speeds: Vec<f64> = route.move_speeds.iter().map(|speed| speed.min(route.tool_speed)).collect();
    for (key, each, one) in [
        ("limits.tool_speed", &speeds, route.tool_speed),
        ("limits.tool_acceleration", &Vec::new(), route.tool_acceleration),
        ("path.max_deviation", &route.move_deviations, route.max_deviation),
    ] {
        lines.push(if each.is_empty() { format!("{key} = {one:?}") } else { format!("{key} = {each:?}") });
    }
    lines.extend(route.free_axis.map(|axis| format!("path.free_axis = {:?}", ["x", "y", "z"][axis.imax()])));
    lines
}

fn options(options: &Options) -> Vec<String> {
    let mut lines = Vec::new();
    for (end, (speed, _, state)) in ["start", "end"].into_iter().zip(options.at_the_ends()) {
        lines.extend((speed > 0.0).then(|| format!("path.{end}_speed = {speed:?}")));
        for (key, values) in [("velocity", &state.velocity), ("acceleration", &state.acceleration)] {
            lines.extend((!values.is_empty()).then(|| format!("path.{end}_{key} = {values:?}")));
        }
    }
    lines.extend(options.planner.map(|planner| format!("planner.name = \"{planner}\"")));
    lines.extend(options.max_evaluations.map(|count| format!("planner.max_evaluations = {count}")));
    match options.planner {
        Some(Planner::Via) => lines.push(format!("planner.seed = {}", options.seed)),
        Some(Planner::Proximate) => lines.push(format!("planner.ellipsoid = {}", options.ellipsoid)),
        _ => {}
    }
    lines
}
