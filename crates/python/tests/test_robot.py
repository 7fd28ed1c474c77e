import pickle

import kinetempo
import numpy as np
import pytest


def test_the_two_link_arm_has_its_closed_forms():
    robot, q = kinetempo.Robot.built_in("two_link"), np.random.default_rng(0).uniform(-3, 3, (4, 5, 2))
    first, second = q[..., 0], q.sum(axis=-1)
    poses = robot.forward_kinematics(q)
    assert poses[..., 1, 3] == pytest.approx(0.5 * (np.sin(first) + np.sin(second)))
    assert poses[..., 1, 0] == pytest.approx(np.sin(second))
    gravity = 9.8 * np.stack([0.75 * np.cos(first) + 0.25 * np.cos(second), 0.25 * np.cos(second)], axis=-1)
    assert robot.inverse_dynamics(q) == pytest.approx(gravity)
    about_the_elbow = 0.25**2 + 0.021458333333333333
    assert (robot.inverse_dynamics(q, 0, [0, 1]) - gravity)[..., 1] == pytest.approx(about_the_elbow)


def test_a_file_a_string_a_xacro_and_a_pickle_give_one_robot(arm, fixtures, tmp_path):
    text = (fixtures / "robots/arm6.urdf").read_text()
    with_argument = text.replace("<robot ", '<robot xmlns:xacro="http://www.ros.org/wiki/xacro" ', 1)
    (tmp_path / "arm.xacro").write_text(with_argument.replace('"tool"', '"$(arg end)"'))
    for other in [
        kinetempo.Robot.from_string(text, "tool"),
        kinetempo.Robot.from_urdf(tmp_path / "arm.xacro", "hand", arguments={"end": "hand"}),
        pickle.loads(pickle.dumps(arm)),
    ]:
        assert other.joints == arm.joints and np.array_equal(other.limits["torque"], arm.limits["torque"])
        assert np.array_equal(other.forward_kinematics(np.ones(6)), arm.forward_kinematics(np.ones(6)))


def test_bad_input_is_refused(arm):
    for call in [
        lambda: kinetempo.Robot.from_string("<robot>"),
        lambda: kinetempo.Robot.from_urdf("missing.urdf"),
        lambda: kinetempo.Robot.built_in("ur5"),
        lambda: arm.forward_kinematics(np.zeros((6, 5))),
        lambda: arm.forward_kinematics([np.nan] * 6),
        lambda: arm.inverse_dynamics(np.zeros((2, 6)), np.zeros((3, 6))),
    ]:
        with pytest.raises(kinetempo.BadInput):
            call()
