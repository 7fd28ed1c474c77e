"""Times kinetempo's Python package beside toppra, copp and Ruckig, warm and in one process, for `cargo xtask bench`.

Reads a request as JSON on stdin, and prints the measurements as JSON.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import kinetempo
import numpy as np
import pinocchio
import ruckig

from measure import Job, median_seconds, with_copp, with_toppra


def on_a_spline(request: dict[str, Any]) -> dict[str, float]:
    """Each tool's best of three alternating rounds."""
    limits = {kind: np.array(values) for kind, values in request["limits"].items()}
    job = Job(pinocchio.buildModelFromUrdf(request["urdf"]), np.array(request["waypoints"]), limits)
    keys: dict[str, Any] = dict(limits)
    if "torque" in limits:
        keys["robot"] = kinetempo.Robot.from_urdf(request["urdf"], "tool")
    tools: dict[str, Callable[[], float]] = {
        "ours": lambda: median_seconds(lambda: kinetempo.plan(job.waypoints, **keys), 101),
        "copp": lambda: with_copp(job)["seconds"],
        "toppra": lambda: with_toppra(job)["seconds"],
    }
    rounds = [{name: seconds() for name, seconds in tools.items()} for _ in range(3)]
    return {name: min(each[name] for each in rounds) for name in tools}


def from_state_to_state(request: dict[str, Any]) -> dict[str, float]:
    """The median over the moves, with each side's input set within its time."""
    limits: dict[str, Any] = dict(zip(("velocity", "acceleration", "jerk"), np.array(request["limits"]), strict=True))
    joints, ours, theirs = len(request["limits"][0]), [], []
    solver, move, found = ruckig.Ruckig(joints), ruckig.InputParameter(joints), ruckig.Trajectory(joints)
    move.max_velocity, move.max_acceleration, move.max_jerk = request["limits"]
    for state in request["moves"]:
        ends, velocity, acceleration = np.array([state[0], state[3]]), np.array(state[1]), np.array(state[2])
        start = time.perf_counter()
        kinetempo.plan(ends, shape="free", start_velocity=velocity, start_acceleration=acceleration, **limits)
        between = time.perf_counter()
        move.current_position, move.current_velocity, move.current_acceleration, move.target_position = state
        solver.calculate(move, found)
        ours.append(between - start)
        theirs.append(time.perf_counter() - between)
    return {"ours": statistics.median(ours), "ruckig": statistics.median(theirs)}


def main() -> None:
    """Answers one request."""
    request = json.load(sys.stdin)
    json.dump(from_state_to_state(request) if "moves" in request else on_a_spline(request), sys.stdout)


if __name__ == "__main__":
    main()
