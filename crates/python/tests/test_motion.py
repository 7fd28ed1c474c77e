import html
import pickle

import kinetempo
import numpy as np
import pytest


def test_new_limits_tell_from_when_they_hold():
    line = kinetempo.plan([[0], [9]], velocity=1, acceleration=2)
    with pytest.warns(Warning, match="hold from 2.25"):
        slower = line.change_limits_at(2, velocity=0.5)
    assert line.limits_hold_from == 0
    assert slower.limits_hold_from == pytest.approx(2.25, abs=0.01)


def test_a_pickle_that_its_job_no_longer_gives_to_the_bit_is_proven_against_it(tmp_path):
    job = tmp_path / "job.toml"
    job.write_text("limits = { velocity = 1, acceleration = 2 }\npath.waypoints = [[0], [2]]")
    motion = kinetempo.plan_job(job)
    stored = pickle.dumps(motion)
    job.write_text(job.read_text().replace("velocity = 1", "velocity = 1.5"))
    assert pickle.loads(stored).to_joint_trajectory()["points"][-1]["time_from_start"]["sec"] == 2
    assert pickle.loads(stored).stop_at(1).duration == pytest.approx(1.5, abs=0.01)
    job.write_text(job.read_text().replace("velocity = 1.5", "velocity = 0.9"))
    with pytest.raises(kinetempo.Impossible, match="velocity"):
        pickle.loads(stored).to_joint_trajectory()


def test_states_have_the_shape_of_the_times(trapezoid):
    assert trapezoid.at(0.25).position == pytest.approx([0.0625], abs=1e-4)
    state = trapezoid.at(np.array([[0.25, 2.0], [-1, np.inf]]).T)
    assert state.velocity.shape == (2, 2, 1)
    assert state.velocity.ravel() == pytest.approx([0.5, 0, 1, 0], abs=1e-3)
    assert trapezoid.at([]).jerk.shape == (0, 1)
    with pytest.raises(kinetempo.BadInput, match="not a number"):
        trapezoid.at([0, np.nan])


@pytest.mark.filterwarnings("ignore:.*loosens")
def test_scipy_evaluates_the_same_polynomials(fixtures):
    motion = kinetempo.plan_job(fixtures / "bench/jerk.toml")
    times = np.linspace(0, motion.duration, 500, endpoint=False)
    for order, values in enumerate(motion.at(times)):
        assert motion.to_ppoly()(times, order) == pytest.approx(values, abs=1e-9)


@pytest.mark.filterwarnings("ignore:it takes")
def test_a_message_and_a_file_pass_the_check(trapezoid, tmp_path):
    message = trapezoid.to_joint_trajectory(max_points=20, period=0.001, decimals=6)
    assert message["joint_names"] == ["joint_1"] and len(message["points"]) <= 20
    assert all(point["time_from_start"]["nanosec"] % 10**6 == 0 for point in message["points"])
    trapezoid.save(tmp_path / "rows.csv", period=0.004)
    for trajectory in message, tmp_path / "rows.csv", trapezoid:
        assert kinetempo.check(trajectory, velocity=1, acceleration=2)
        assert kinetempo.check(trajectory, velocity=0.9).limit == "velocity"


@pytest.mark.parametrize(
    ("name", "keys"),
    [("a.txt", {}), ("a.yaml", {"period": -1}), ("a.yaml", {"max_points": 1}), ("a.yaml", {"decimals": -1})]
    + [("a.yaml", {"effort": True}), ("a.csv", {"dt": np.nan}), ("missing/a.json", {})],
)
def test_a_file_that_cannot_be_written_leaves_nothing(trapezoid, tmp_path, name, keys):
    with pytest.raises(kinetempo.BadInput):
        trapezoid.save(tmp_path / name, **keys)
    assert not list(tmp_path.iterdir())


def test_changes_under_way_take_their_closed_forms(trapezoid):
    assert trapezoid.stop_at(1.0).duration == pytest.approx(1.5, abs=0.01)
    assert trapezoid.change_speed_at(1.0, 0.5).at(3.0).velocity == pytest.approx([0.5], abs=0.01)
    assert trapezoid.change_waypoints_at(1.0, [[0.0]]).at(np.inf).position == pytest.approx([0.0], abs=1e-9)
    with pytest.warns(kinetempo.PlanWarning, match="brakes first"):
        assert trapezoid.change_limits_at(1.0, velocity=0.25).at(5.0).velocity == pytest.approx([0.25], abs=0.01)
    with pytest.raises(kinetempo.BadInput):
        trapezoid.change_limits_at(1.0, shape="free")


def test_a_pickle_samples_without_its_files_and_is_proven_again_with_them(fixtures, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "arm.urdf").write_text((fixtures / "robots/arm6.urdf").read_text())
    (tmp_path / "path.csv").write_text("0,-1,1,0,0.5,0\n1,-0.3,0.5,0,1,0\n")
    planned = kinetempo.plan(
        "path.csv", robot=kinetempo.Robot.from_urdf("arm.urdf", "tool"), acceleration=np.full(6, 8)
    )
    motion = planned.change_limits_at(0.0, acceleration=4.0).stop_at(0.3)
    stored, times = pickle.dumps(motion), np.linspace(-1, 2, 50)
    monkeypatch.chdir(fixtures)
    assert pickle.loads(stored).to_joint_trajectory() == motion.to_joint_trajectory()

    (tmp_path / "path.csv").write_text("0,-1,1,0,0.5,0\n1,-0.3,0.5,0,1,1\n")
    with pytest.raises(kinetempo.Impossible, match="no longer"):
        pickle.loads(stored).save(tmp_path / "a.yaml")
    (tmp_path / "arm.urdf").unlink()
    copy = pickle.loads(pickle.dumps(pickle.loads(stored)))
    assert np.array_equal(copy.at(times), motion.at(times)) and copy.summary == motion.summary


def test_a_notebook_gets_the_report_in_a_frame(trapezoid):
    frame = trapezoid._repr_html_()
    assert frame.count("<") == 2 and "<svg" in html.unescape(frame)
