//! Where the unit of a column of samples may come from.

use kinetempo_io::{StoredTrajectory, Units, Waypoints};
use kinetempo_trajectory::Axis;

fn read(text: &str, axes: Option<&[Axis]>) -> Result<StoredTrajectory, String> {
    StoredTrajectory::parse(text, "a.csv", axes).map_err(|error| error.to_string())
}

#[test]
fn the_end_of_a_joints_name_is_never_a_unit() {
    for name in ["slide_mm", "arm_in", "Lift CM"] {
        let axes = [Axis::sliding(name)];
        for rate in
            [format!("{name}_velocity"), format!("vel_{name}"), format!("{name}_velocity (m/s)"), "v1".to_owned()]
        {
            let stored = read(&format!("time (s),{name},{rate}\n0,0,5\n1,2,0\n"), Some(&axes)).unwrap();
            assert_eq!(
                (stored.trajectory.at(0.0).velocity, stored.trajectory.at(1.0).position),
                (vec![5.0], vec![2.0]),
                "{rate}"
            );
        }
        let stated = read(&format!("t,{name},{name}_vel\ns,cm,\n0,0,500\n1,200,0\n"), Some(&axes)).unwrap();
        assert_eq!((stated.trajectory.at(0.0).velocity, stated.trajectory.at(1.0).position), (vec![5.0], vec![2.0]));
    }
}

#[test]
fn an_ending_that_may_be_a_name_gets_a_warning_where_no_robot_decides() {
    let stored = read("time (s),arm_in,arm_in_velocity\n0,0,0\n1,100,0\n", None).unwrap();
    assert!(stored.warnings.concat().contains("`arm_in` is taken for the unit"), "{:?}", stored.warnings);
}

#[test]
fn a_row_of_units_counts_however_it_is_written() {
    let headers = [
        "time,a,a_velocity\nms,,",
        "time,a,a_velocity\n[ms]",
        "time,a,a_velocity\nmsec,rad,rad/s",
        "time,a,a_velocity\n# ms,rad,rad/s",
        "ms,rad,rad/s\ntime,a,a_velocity",
        "time,a,a_velocity\nms,,\n,rad,",
        "time_ms,a,a_velocity\nmilliseconds,-,-",
    ];
    for header in headers {
        let stored = read(&format!("{header}\n0,0,0\n1000,1,0\n"), None).unwrap();
        assert_eq!((stored.trajectory.duration(), stored.warnings), (1.0, vec![]), "{header}");
    }
}

#[test]
fn a_unit_that_is_unknown_or_contradicted_is_refused() {
    let faults = [
        ("time,a,a_velocity\nticks,,", "not a row of known units"),
        ("time,a,a_velocity\nmin,rad,rad/s", "the time has the unit `min`"),
        ("time,a,a_velocity\ns,grad,rad/s", "`grad`"),
        ("time,a,a_velocity\ns,rad,rad/ms", "has another unit"),
        ("time (s),a,a_velocity\nms,,", "also states another"),
        ("time,a (deg),a_velocity\ns,rad,", "also states another"),
    ];
    for (header, message) in faults {
        let error = read(&format!("{header}\n0,0,0\n1000,1,0\n"), None).unwrap_err();
        assert!(error.contains(message), "{header}: {error}");
    }
}

#[test]
fn a_unit_in_a_title_or_comment_is_not_passed_over() {
    for (text, unit) in
        [("Times in ms\n{}", "`ms`"), ("# angles: degrees\n{}", "`degrees`"), ("{}# all in mm\n", "`mm`")]
    {
        let stored = read(&text.replace("{}", "time (s),a,a_velocity\n0,0,0\n1,1,0\n"), None).unwrap();
        assert!(stored.warnings.concat().contains(&format!("mentions {unit}")), "{text}");
    }
    let warnings =
        |units| Waypoints::parse("# in degrees\na,b\n0,0\n1,1\n", "a.csv", None, units).unwrap().warnings.len();
    assert_eq!([warnings(Units::default()), warnings(Units::default().with_degrees())], [1, 0]);
}

#[test]
fn a_time_that_could_be_milliseconds_gets_a_warning() {
    let warned = |heading: &str, step: f64, velocity: f64| {
        let rows: String = (0..5).map(|row| format!("{},{row},{velocity}\n", f64::from(row) * step)).collect();
        read(&format!("{heading},a,a_velocity\n{rows}"), None)
            .unwrap()
            .warnings
            .concat()
            .contains("could be milliseconds")
    };
    assert!(
        warned("time", 500.0, 0.0) && warned("time", 500.0, 2.0) && warned("t", 4.0, 0.25) && warned("time", 0.5, 0.0)
    );
    assert!(!warned("time (s)", 500.0, 0.0) && !warned("time", 0.5, 2.0) && !warned("time", 0.008, 0.0));
}

#[test]
fn epoch_stamps_keep_every_digit() {
    let stamps = [
        ("time", ["1700000000.001", "1700000000.002000003"]),
        ("time", ["1.700000000001e9", "1.700000000002000003E+09"]),
        ("time (ms)", ["1700000000001", "1700000000002.000003"]),
        ("time (ns)", ["1700000000001000000", "1700000000002000003"]),
    ];
    for (heading, [first, second]) in stamps {
        let stored = read(&format!("{heading},a,a_velocity\n{first},0,0\n{second},1,0\n"), None).unwrap();
        assert_eq!(stored.trajectory.duration(), 0.001_000_003, "{first}");
    }
}

#[test]
fn numbered_columns_stay_in_the_files_order_and_keep_their_own_rates() {
    for rates in ["j2_velocity,j1_velocity", "v2,v1"] {
        let stored = read(&format!("time (s),j2,j1,{rates}\n0,2,1,20,10\n1,2,1,0,0\n"), None).unwrap();
        let state = stored.trajectory.at(0.0);
        assert_eq!((stored.axes[0].name(), state.position, state.velocity), ("j2", vec![2.0, 1.0], vec![20.0, 10.0]));
    }
    assert_eq!(Waypoints::parse("j2,j1\n2,1\n", "a.csv", None, Units::default()).unwrap().rows, [[2.0, 1.0]]);
}
