use crate::folder::{Folder, assert_refused, tree};

/// As Universal Robots' recorder writes it.
const LOG: &str = "\
timestamp target_q_0 target_q_1 actual_q_0 actual_q_1 actual_qd_0 actual_qd_1 robot_mode elapsed_ms
100.000 9 9 0.5 1.0 0.0 0.0 7 0
100.008 9 9 0.6 1.2 0.3 0.4 7 16
";

fn folder(log: &str) -> Folder {
    Folder::with(&[("arm.urdf", &tree(&["a revolute base u", "b revolute u f"])), ("log.csv", log)])
}

fn picked(log: &str, columns: &str) -> Result<Vec<Vec<f64>>, String> {
    folder(log).waypoints(&format!("robot.file = 'arm.urdf'\n[path]\nwaypoints = 'log.csv'\n{columns}"))
}

#[test]
fn waypoints_are_the_named_columns_in_the_jobs_order() {
    assert_eq!(picked(LOG, "columns = 'actual_q'").unwrap(), [[0.5, 1.0], [0.6, 1.2]]);
    assert_eq!(picked(LOG, "columns = ['actual_q_1', 'actual_q_0']").unwrap(), [[1.0, 0.5], [1.2, 0.6]]);
    let turn = std::f64::consts::PI;
    assert_eq!(picked("a,b (deg),c\n1,180,3\n", "columns = ['b', 'a']").unwrap(), [[turn, 1.0]]);
    let alone = folder(LOG).job("path = { waypoints = 'log.csv', columns = 'actual_q_' }").unwrap();
    assert_eq!(alone.limits().axes()[1].name(), "actual_q_1");
}

#[test]
fn columns_that_do_not_fit_are_refused() {
    let faults = [
        ("", "name them in the job's `columns`"),
        ("columns = 'actual_p'", "did you mean `actual_q_0`"),
        ("columns = ['actual_q_0']", "there are 2 joints"),
        ("columns = ['actual_q_0', 'Actual Q 0']", "twice"),
        ("columns = 3", "must list a heading"),
    ];
    faults.into_iter().for_each(|(columns, cause)| assert_refused(picked(LOG, columns), cause));
    assert_refused(picked(&LOG.replace("actual_q_1", "actual_q_2"), "columns = 'actual_q'"), "does not follow");
    assert_refused(folder(LOG).job("path = { waypoints = [[0]], columns = 'q' }"), "names a table");
}

#[test]
fn a_log_is_checked_by_its_named_columns() {
    const JOB: &str = "robot.file = 'arm.urdf'\n[check]\npositions = 'actual_q'\nvelocities = 'actual_qd'\n";
    for (time, duration) in [("", 0.008), ("time = 'elapsed_ms'", 0.016)] {
        let (_, motion) = folder(LOG).for_check(&format!("{JOB}{time}"), "log.csv").unwrap();
        assert_eq!(motion.duration(), duration);
        let end = (0..2).flat_map(|order| motion.derivative(order, duration));
        assert!(end.zip([0.6, 1.2, 0.3, 0.4]).all(|(found, wanted)| (found - wanted).abs() < 1e-9));
    }
    assert_eq!(folder("time (s),a,b\n0,0,0\n2,1,1\n").for_check(JOB, "log.csv").unwrap().1.duration(), 2.0);
    assert_refused(folder(LOG).for_check("robot.file = 'arm.urdf'", "log.csv"), "under [check]");
    assert_refused(folder(LOG).for_check(&JOB.replace("'actual_qd'", "'actual_q'"), "log.csv"), "twice");
    assert_refused(folder(LOG).for_check(&JOB.replace("'actual_q'", "'real_q'"), "log.csv"), "`real_q` and a number");
}
