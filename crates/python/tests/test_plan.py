import json
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import kinetempo
import numpy as np
import pytest

POINTS = np.array([[0, 0], [4, 2], [2, 5]])
LIMITS = {"velocity": 1, "acceleration": 2}
JOBS = [
    "pick_and_place.toml",
    "bench/jerk.toml",
    "bench/line.toml",
    "bench/corridor.toml",
    "papers/jeon-oh/table_1.toml",
    "papers/valasek/appendix_2.toml",
]


@pytest.mark.filterwarnings("ignore::kinetempo.PlanWarning")
@pytest.mark.parametrize("name", JOBS)
def test_a_job_gives_the_commands_duration_as_a_file_and_as_keywords(name, fixtures, monkeypatch):
    tomllib = pytest.importorskip("tomllib")
    job = fixtures / name
    command = [Path(sysconfig.get_path("scripts"), "kinetempo"), "plan", job, "--json"]
    duration = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["duration"]
    assert kinetempo.plan_job(job).duration == duration
    monkeypatch.chdir(job.parent)
    tables = tomllib.loads(job.read_text())
    assert kinetempo.plan(**tables).duration == duration
    flat = {**tables.pop("path"), **tables.pop("planner", {})}
    assert kinetempo.plan(**tables, **flat).duration == duration


def test_the_command_has_its_exit_status():
    done = subprocess.run([sys.executable, "-m", "kinetempo", "plan", "missing.toml"], capture_output=True, text=True)
    assert done.returncode == 2 and "missing.toml" in done.stderr


@pytest.mark.parametrize(
    "waypoints",
    [
        POINTS.tolist(),
        [tuple(row) for row in POINTS],
        list(POINTS),
        POINTS.astype(np.float16),
        POINTS.astype(">f8"),
        POINTS.astype(np.uint8),
        POINTS.astype(object),
        POINTS.astype(np.longdouble),
        np.asfortranarray(POINTS, dtype=float),
        POINTS[::-1, ::-1].astype(float)[::-1, ::-1],
        np.repeat(POINTS, 2, axis=1).astype(float)[:, ::2],
        np.frombuffer(b"\0" + POINTS.astype(float).tobytes(), offset=1).reshape(3, 2),
        np.ma.masked_array(POINTS.astype(float)),
        memoryview(POINTS.astype(float)),
    ],
)
def test_any_layout_and_type_of_numbers_is_the_same(waypoints):
    plain = kinetempo.plan(POINTS.astype(float), **LIMITS)
    assert (
        kinetempo.plan(waypoints, velocity=np.ones(2, np.float32), acceleration=np.int64(2)).duration == plain.duration
    )


def endless():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"waypoints": [[0, 0], [1, np.nan]]}, "NaN"),
        ({"waypoints": np.array([[0, 0], [1, np.inf]])}, "inf in row 2"),
        ({"waypoints": POINTS + 1j}, "complex"),
        ({"waypoints": POINTS.astype(str)}, "must be a number"),
        ({"waypoints": np.ma.masked_equal(POINTS, 4.0)}, "masked"),
        ({"waypoints": [[0, 0], [1]]}, "1 values in waypoint 2"),
        ({"waypoints": [0, 1]}, "must be a list"),
        ({"waypoints": np.zeros((2, 2, 2))}, "3 dimensions"),
        ({"waypoints": np.zeros((0, 2))}, "empty"),
        ({"waypoints": np.zeros((2, 0))}, "empty"),
        ({"waypoints": np.broadcast_to(0.0, (10**12, 2))}, "more than"),
        ({"waypoints": endless()}, "nested too deeply"),
        ({"waypoints": None}, "needs a .path."),
        ({"waypoints": "missing.csv"}, "missing.csv"),
        ({"velocity": [1, 2, 3]}, "limits.velocity"),
        ({"velocity": 10**400}, "limits.velocity"),
        ({"velocity": True}, "must be a number"),
        ({"velocity": object()}, "real numbers"),
        ({"acceleratoin": 1}, "acceleration"),
        ({"limits": {"velocity": 2}}, "given twice"),
        ({"torque": 5}, "inertias"),
        ({"planner": "fast"}, "planner.name"),
        ({"robot": kinetempo.Robot.built_in("two_link"), "tip": "hand"}, "already read"),
    ],
)
def test_bad_input_names_its_cause(keys, cause):
    with pytest.raises(kinetempo.BadInput, match=cause) as caught:
        kinetempo.plan(**{"waypoints": POINTS, **LIMITS, **keys})
    assert isinstance(caught.value, ValueError) and caught.value.cause == "bad_input"


def test_an_impossible_job_names_the_joint_the_limit_and_the_place():
    with pytest.raises(kinetempo.Impossible) as caught:
        kinetempo.plan([[-1.57, 0], [0, 0]], robot="two_link", torque=[8, 2])
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.cause, error.joint, error.limit, error.place) == ("cannot_hold", "joint_2", "torque", 1.0)
        assert "2.45" in str(error)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(kinetempo.PlanWarning, match="torque") as caught:
        kinetempo.plan([[0, 0], [1, 1]], robot="two_link", torque=100)
    assert caught[0].filename == __file__


def test_a_robots_keys_apply_to_a_robot_that_is_given(arm):
    waypoints = [[0, -1, 1, 0, 0.5, 0], [1, -0.3, 0.5, 0, 1, 0]]
    empty, loaded = (kinetempo.plan(waypoints, robot=arm, payload={"mass": mass}) for mass in (0, {"min": 0, "max": 4}))
    assert loaded.duration > empty.duration


def test_a_tool_path_is_followed(arm):
    start = [0, -1, 1, 0, 0.5, 0]
    first = arm.forward_kinematics(start)[:3, 3]
    motion = kinetempo.plan(robot=arm, poses=[first, first + [0, 0.2, 0]], start=start, tool_speed=0.1)
    tips = arm.forward_kinematics(motion.at(np.linspace(0, motion.duration, 50)).position)[:, :3, 3]
    assert np.abs((tips - first)[:, [0, 2]]).max() <= 1e-5 and 2 < motion.duration < 2.05


def test_many_jobs_come_back_in_order(fixtures):
    jobs = [{"waypoints": [[0], [length]], **LIMITS} for length in (1, 2, 3)]
    assert [round(motion.duration, 2) for motion in kinetempo.plan_many(jobs, threads=2)] == [1.5, 2.5, 3.5]
    mixed = [fixtures / "bench/torque.toml", {"waypoints": [[0], [1]]}]
    motion, error = kinetempo.plan_many(mixed, return_exceptions=True)
    assert isinstance(motion, kinetempo.Motion) and isinstance(error, kinetempo.BadInput)
    with pytest.raises(kinetempo.BadInput, match="job 1"):
        kinetempo.plan_many(mixed)


@pytest.mark.parametrize("call", [lambda job: kinetempo.plan(**job), lambda job: kinetempo.plan_many([job] * 4)])
def test_ctrl_c_from_another_thread_stops_a_plan_that_would_take_minutes(call):
    # The timer's thread runs only if the plan lets go of the interpreter.
    job = {"waypoints": np.random.default_rng(0).uniform(-1, 1, (200, 6)), "robot": "puma560", "planner": "via"}
    job["shape"] = "free"
    threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call(job)
