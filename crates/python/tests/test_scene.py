import pickle

import kinetempo
import numpy as np
import pytest

UP = [0.0, -1.2, 1.0, -1.37, -1.57, 0.0]
TURNED = [1.5, *UP[1:]]
FLOOR = {"name": "floor", "plane": [0, 0, 1], "xyz": [0, 0, -0.5]}


def post(arm):
    half_way = arm.forward_kinematics([0.75, *UP[1:]])[:3, 3]
    return {"name": "post", "sphere": 0.02, "xyz": half_way}


def test_distances_have_the_shape_of_the_positions(arm):
    found = arm.with_scene(obstacles=[FLOOR]).clearance(np.tile(UP, (2, 3, 1)))
    # The shoulder's housing ends 68 mm below its joint, which is 89.159 mm above the base.
    assert found.from_obstacles == pytest.approx(np.full((2, 3), 0.521159), abs=1e-8)
    assert found.nearest_obstacle[1, 2].tolist() == ["shoulder_pan_link", "floor"]
    assert arm.with_scene().clearance(UP).from_obstacles == np.inf
    with pytest.raises(kinetempo.BadInput, match="no scene"):
        arm.clearance(UP)


def test_a_scene_serves_many_plans_and_keywords_add_to_it(arm):
    in_cell = arm.with_scene(obstacles=[post(arm)])
    short = kinetempo.plan([UP, [0.3, *UP[1:]]], robot=in_cell, acceleration=8.0)
    assert short.summary["clearance"]["obstacles"]["bodies"][1] == "post"
    with pytest.raises(kinetempo.Impossible, match="`post`") as refusal:
        kinetempo.plan([UP, TURNED], robot=in_cell, acceleration=8.0, obstacles=[FLOOR])
    assert refusal.value.cause == "contact" and 0.3 < refusal.value.place < 0.5


def test_a_check_finds_the_contact(arm):
    blind = kinetempo.plan([UP, TURNED], robot=arm, acceleration=8.0)
    assert blind.summary["unchecked"] == ["no scene"]
    assert kinetempo.check(blind, robot=arm, scene={}).summary["clearance"]["self"]["distance"] > 0
    verdict = kinetempo.check(blind, robot=arm, obstacles=[post(arm)])
    assert not verdict and verdict.limit == "clearance" and verdict.motion is None


def test_a_pickle_keeps_the_scene(arm):
    in_cell = pickle.loads(pickle.dumps(arm.with_scene(obstacles=[post(arm)])))
    motion = pickle.loads(pickle.dumps(kinetempo.plan([UP, [0.3, *UP[1:]]], robot=in_cell, acceleration=8.0)))
    with pytest.raises(kinetempo.Impossible, match="`post`"):
        motion.change_waypoints_at(0.0, [TURNED])
