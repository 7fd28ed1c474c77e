//! The proof of one motion's clearance, as its cell grows.

use criterion::Criterion;
use kinetempo::{Certifier, Job, Limits, Scene, Solid};

/// A floor that rolls, of twice the square of `steps` triangles.
fn terrain(steps: u32) -> Solid {
    let vertex = |index: u32| {
        let [x, y] =
            [index % (steps + 1), index / (steps + 1)].map(|step| 3.0 * f64::from(step) / f64::from(steps) - 1.5);
        [x, y, 0.02 * (9.0 * x).sin() * (7.0 * y).cos() - 0.03]
    };
    let corners = (0..steps * (steps + 1)).filter(|index| index % (steps + 1) < steps);
    let square = |at: u32| [[at, at + 1, at + steps + 2], [at, at + steps + 2, at + steps + 1]];
    let vertices: Vec<[f64; 3]> = (0..(steps + 1).pow(2)).map(vertex).collect();
    Solid::mesh(&vertices, &Vec::from_iter(corners.flat_map(square))).expect("the mesh is whole")
}

/// `scene` with so many crates in rings around it, from 2 m outward.
fn with_crates(scene: &Scene, count: u32) -> Result<Scene, kinetempo::geometry::Error> {
    (0..count).map(f64::from).try_fold(scene.clone(), |scene, index| {
        let (radius, (sine, cosine)) = (2.0 + 0.1 * index.sqrt(), (2.4 * index).sin_cos());
        scene.with_obstacle(
            &format!("crate {index}"),
            Solid::cuboid([0.1; 3])?.at([radius * cosine, radius * sine, 0.3])?,
        )
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let job = Job::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cell.toml"))?;
    let (motion, cell) = (kinetempo::plan_job(&job)?, job.robot().scene().ok_or("the job has a scene")?);
    let scenes = [
        ("the cell", cell.clone()),
        ("100 crates more", with_crates(cell, 100)?),
        ("10,000 crates more", with_crates(cell, 10_000)?),
        ("a floor of 10,000 triangles", cell.clone().with_obstacle("terrain", terrain(71))?),
        ("a floor of a million triangles", cell.clone().with_obstacle("terrain", terrain(708))?),
    ];
    let (mut criterion, no_limits) = (Criterion::default().configure_from_args(), Limits::new(motion.joints()));
    for (name, scene) in &scenes {
        let certifier = Certifier::new(&no_limits).with_scene(scene);
        let prove = || certifier.certify(motion.trajectory().clone()).expect("it fits").proven().expect("it is clear");
        println!("{name}: {} pairs are tried", prove().cells());
        criterion.bench_function(name, |bencher| bencher.iter(prove));
    }
    criterion.final_summary();
    Ok(())
}
