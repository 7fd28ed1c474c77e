import kinetempo
import numpy as np
import pytest


def cubic(seconds):
    """From rest to rest over 1 rad. Its acceleration peaks at 6 / seconds²."""
    return [0, seconds], [[0], [1]], [[0], [0]]


def test_a_violation_is_named_and_cured():
    assert kinetempo.check(cubic(1.74), acceleration=2).certified
    verdict = kinetempo.check(cubic(1), acceleration=2)
    assert not verdict and (verdict.joint, verdict.limit) == ("joint_1", "acceleration")
    assert verdict.slow_down == pytest.approx(3**0.5, abs=1e-3) and verdict.motion.duration == verdict.slow_down
    assert "velocity" in verdict.summary["unchecked"]


def test_accelerations_make_it_a_quintic():
    # The quintic's velocity peaks at 1.875, and the cubic's at 1.5.
    assert kinetempo.check(cubic(1), velocity=1.8)
    assert not kinetempo.check((*cubic(1), [[0], [0]]), velocity=1.8)


def test_the_path_is_checked_on_request():
    keys = {"waypoints": [[0], [1.001]], "velocity": 2}
    assert kinetempo.check(cubic(1), **keys)
    assert kinetempo.check(cubic(1), follows_path=True, **keys).limit == "deviation"
    assert kinetempo.check(cubic(1), follows_path=True, path_tolerance=0.002, **keys)


def test_a_job_file_checks_its_own_motion(fixtures):
    job = fixtures / "bench/torque.toml"
    assert kinetempo.check(kinetempo.plan_job(job), job, follows_path=True)


@pytest.mark.parametrize(
    ("trajectory", "cause"),
    [
        (([0, 0], [[0], [1]], [[0], [0]]), "times must increase"),
        (([0, np.inf], [[0], [1]], [[0], [0]]), "not finite"),
        (([0, 1], [[0], [np.nan]], [[0], [0]]), "not finite"),
        (([0, 1, 2], np.zeros((2, 3)), np.zeros((2, 3))), "points, joints"),
        (([0], [[0]], [[0]]), "only one point"),
        ({"joint_names": ["a"], "points": [{"positions": [np.nan]}]}, "finite"),
        (np.zeros((3, 2)), "a file, a motion"),
    ],
)
def test_a_malformed_trajectory_is_bad_input(trajectory, cause):
    with pytest.raises(kinetempo.BadInput, match=cause):
        kinetempo.check(trajectory, velocity=1)
