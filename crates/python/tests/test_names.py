"""What has names is never read by order."""

import pickle

import kinetempo
import numpy as np
import pandas as pd
import pytest

POINTS = np.array([[0, -1, 1, 0.1, 0.5, 0.2], [0.8, -0.6, 0.6, 0.4, 0.9, 0.3]])
LIMITS = np.array([0.5, 1.0, 1.5, 2.0, 2.5, 3.0])


def backwards(arm, values, pattern="{}"):
    """A series or a frame with the last joint first."""
    labels = [pattern.format(joint) for joint in arm.joints][::-1]
    values = np.asarray(values)[..., ::-1]
    return pd.Series(values, labels) if values.ndim == 1 else pd.DataFrame(values, columns=labels)


def assert_same(motion, other):
    times = np.linspace(0, other.duration, 7)
    assert motion.duration == other.duration
    assert np.array_equal(motion.at(times).position, other.at(times).position)


@pytest.fixture
def plain(arm):
    return kinetempo.plan(pd.DataFrame(POINTS, columns=arm.joints), acceleration=8.0)


def test_waypoints_are_matched_in_every_form(arm, plain):
    frame = backwards(arm, POINTS)
    log = pd.DataFrame({f"name{i}": [name] * 2 for i, name in enumerate(frame)})
    log[[f"position{i}" for i in range(6)]] = frame.to_numpy()
    forms = [
        frame,
        frame.set_axis(["home", "pick"]).assign(time=pd.to_datetime([0, 1]), label=["a", "b"]),
        backwards(arm, POINTS, "{}_pos"),
        frame.to_dict("list"),
        frame.to_dict("records"),
        [frame.iloc[0], frame.iloc[1].sort_values()],
        [POINTS[0], frame.iloc[1]],
        [list(POINTS[0]), frame.iloc[1].to_dict()],
        pd.DataFrame(POINTS),
        log,
    ]
    planned = kinetempo.plan(POINTS, robot=arm, acceleration=8.0)
    changed = plain.change_waypoints_at(0.0, POINTS)
    for waypoints in forms:
        assert_same(kinetempo.plan(waypoints, robot=arm, acceleration=8.0), planned)
        assert_same(plain.change_waypoints_at(0.0, waypoints), changed)
        assert np.array_equal(arm.forward_kinematics(waypoints), arm.forward_kinematics(POINTS))


def test_a_label_s_unit_is_applied(arm):
    degrees = backwards(arm, np.degrees(POINTS), "{} (deg)")
    assert np.allclose(kinetempo.plan(degrees, robot=arm, acceleration=8.0).at(0).position, POINTS[0])
    assert np.allclose(arm.forward_kinematics(degrees.iloc[0]), arm.forward_kinematics(POINTS[0]))
    slow = kinetempo.plan(POINTS, robot=arm, acceleration=backwards(arm, np.degrees(LIMITS), "{} (deg/s2)"))
    assert slow.duration == pytest.approx(kinetempo.plan(POINTS, robot=arm, acceleration=LIMITS).duration)
    with pytest.raises(kinetempo.BadInput, match="use SI units"):
        kinetempo.plan(POINTS, robot=arm, jerk=backwards(arm, LIMITS, "{} (deg/s3)"))


@pytest.mark.parametrize("form", [lambda series: series, dict])
def test_limits_and_ends_are_matched(arm, plain, form):
    def planned(given):
        return kinetempo.plan(
            pd.DataFrame([[0, 0], [1, 0.5]], columns=["turn", "tilt"]),
            shape="free",
            velocity={"min": given(-1, -2), "max": given(0.6, 2)},
            acceleration=given(2, 3),
            jerk=given(20, np.inf),
            start_velocity=given(0.2, -0.1),
            end_acceleration=given(0.0, 0.5),
        )

    motion = planned(lambda turn, tilt: form(pd.Series({"tilt": tilt, "turn": turn})))
    assert_same(motion, planned(lambda turn, tilt: [turn, tilt]))
    assert pickle.loads(pickle.dumps(motion)).report() == motion.report()

    changed = plain.change_limits_at(0.0, acceleration=form(backwards(arm, LIMITS)))
    assert_same(changed, plain.change_limits_at(0.0, acceleration=LIMITS))


def test_poses_and_their_start_are_matched(arm):
    x, y, z = arm.forward_kinematics(POINTS[0])[:3, 3]
    poses = pd.DataFrame({"Speed (mm/s)": [np.nan, 250], "z": z, "y": [y, y + 0.1], "x": x})
    motion = kinetempo.plan(robot=arm, poses=poses, start=backwards(arm, POINTS[0]))
    assert_same(
        motion, kinetempo.plan(robot=arm, poses=poses[["x", "y", "z"]].values, start=POINTS[0], tool_speed=[0.25])
    )
    with pytest.raises(kinetempo.BadInput, match="only some poses"):
        kinetempo.plan(robot=arm, poses=[[x, y, z], poses.iloc[1, 1:]], start=POINTS[0])


def test_a_vector_s_components_are_matched(arm):
    gravity = pd.Series({"z": -9.81, "y": 0.0, "x": 1.0})
    assert_same(
        kinetempo.plan(POINTS, robot=arm, gravity=gravity), kinetempo.plan(POINTS, robot=arm, gravity=[1, 0, -9.81])
    )


def test_one_log_serves_for_each_derivative(arm):
    states = POINTS, POINTS * 0.1, POINTS * 0.2
    log = pd.concat(
        [backwards(arm, it, "{}_" + word) for it, word in zip(states, ["pos", "vel", "acc"], strict=True)], axis=1
    )
    assert np.array_equal(arm.inverse_dynamics(log, log, log), arm.inverse_dynamics(*states))
    verdict = kinetempo.check(([0, 2], log, log, log), robot=arm)
    assert verdict.summary == kinetempo.check(([0, 2], *states), robot=arm).summary
    assert verdict.summary != kinetempo.check(([0, 2], *states[:2]), robot=arm).summary


def test_checked_arrays_leave_no_doubt_about_their_order(arm):
    frame = backwards(arm, POINTS)
    assert np.array_equal(kinetempo.check(([0, 2], frame, 0 * POINTS), robot=arm).motion.at(0).position, POINTS[0])
    assert kinetempo.check(([0, 2], frame, 0 * POINTS), velocity=9).motion.joints == list(frame)
    with pytest.raises(kinetempo.BadInput, match="name its columns too"):
        kinetempo.check(([0, 2], frame, POINTS), robot=arm)


def test_without_a_robot_the_waypoints_name_the_joints():
    frame = pd.DataFrame({"turn": [0.0, 4.0], "tilt": [0.0, 0.1]})
    motion = kinetempo.plan(frame, velocity=pd.Series({"tilt": 9.0, "turn": 1.0}), acceleration=2.0)
    assert motion.joints == ["turn", "tilt"] and motion.duration == pytest.approx(4.5, rel=1e-2)


def test_other_labels_go_by_order_with_a_warning():
    velocity = pd.Series({"turn": 1.0, "tilt": 9.0})
    with pytest.warns(kinetempo.PlanWarning, match="taken in that order"):
        motion = kinetempo.plan([[0, 0], [4, 0.1]], velocity=velocity, acceleration=2.0)
    assert motion.duration == pytest.approx(4.5, rel=1e-2)
    with pytest.raises(kinetempo.BadInput, match="another place"):
        kinetempo.plan([[0, 0], [4, 0.1]], velocity=velocity, acceleration=velocity[::-1])


def test_what_cannot_be_matched_is_refused(arm, plain):
    frame = backwards(arm, POINTS)
    for waypoints, cause in [
        (frame.rename(columns={arm.joints[0]: "other"}), f"but not `{arm.joints[0]}`"),
        (frame.assign(speed=0.1), "could state a limit"),
        (frame.assign(**{arm.joints[0]: [0.0, np.nan]}), "waypoints:2"),
        (pd.concat([frame, frame], axis=1), "several columns"),
        (frame[:0], "rows"),
    ]:
        with pytest.raises(kinetempo.BadInput, match=cause):
            kinetempo.plan(waypoints, robot=arm)
        with pytest.raises(kinetempo.BadInput, match=cause):
            plain.change_waypoints_at(0.1, waypoints)
    with pytest.raises(kinetempo.BadInput, match="lacks"):
        kinetempo.plan([[0, 0], [1, 1]], velocity={"lower": 0.5, "upper": 2.0}, acceleration=1.0)
