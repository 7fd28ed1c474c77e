"""Times toppra, copp and Pinocchio on one spline job, for `cargo xtask bench`.

Reads a request as JSON on stdin, and prints the measurements as JSON.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import copp_py
import numpy as np
import pinocchio
import toppra
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

Array = NDArray[np.float64]

STATIONS = 1000
SAMPLES = 20_000
DYNAMICS_STATES = 4096


def median_seconds(work: Callable[[], object], runs: int) -> float:
    """The median time of several runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@dataclass
class Job:
    """A natural spline over chord length, with symmetric limits by their names in a job file."""

    model: Any
    waypoints: Array
    limits: dict[str, Array]

    def __post_init__(self) -> None:
        chords = np.linalg.norm(np.diff(self.waypoints, axis=0), axis=1)
        self.knots = np.concatenate([[0.0], np.cumsum(chords)])
        self.spline = CubicSpline(self.knots, self.waypoints, bc_type="natural")
        self.grid = np.linspace(0.0, self.knots[-1], STATIONS)
        self.on_grid = [self.spline(self.grid, order) for order in range(4)]
        self.data = self.model.createData()

    def torque(self, q: Array, v: Array, a: Array) -> Array:
        """Inverse dynamics of one state."""
        state = (np.asarray(values, dtype=float) for values in (q, v, a))
        return np.array(pinocchio.rnea(self.model, self.data, *state))

    def excess(self, q: Array, v: Array, a: Array) -> float:
        """By what share the worst of these samples passes a limit."""
        values = {"velocity": v, "acceleration": a}
        if "torque" in self.limits:
            values["torque"] = np.array([self.torque(*state) for state in zip(q, v, a, strict=True)])
        shares = (np.abs(values[kind] / limit).max() for kind, limit in self.limits.items() if kind in values)
        return float(max(shares)) - 1.0

    def seconds_for_each_state(self) -> float:
        """Pinocchio's batched inverse dynamics on one thread, with no Python in the loop."""
        pool = pinocchio.ModelPool(self.model, 1)
        random = np.random.default_rng(0)
        states = [np.asfortranarray(random.uniform(-2, 2, (self.model.nv, DYNAMICS_STATES))) for _ in range(3)]
        return median_seconds(lambda: pinocchio.rneaInParallel(1, pool, *states), 15) / DYNAMICS_STATES


def with_toppra(job: Job) -> dict[str, float]:
    """toppra with its default grid and parametriser."""

    def plan() -> Any:
        constraints = [toppra.constraint.JointVelocityConstraint(job.limits["velocity"])]
        if "acceleration" in job.limits:
            constraints.append(toppra.constraint.JointAccelerationConstraint(job.limits["acceleration"]))
        if (top := job.limits.get("torque")) is not None:
            ranges = np.stack([-top, top], axis=1)
            constraints.append(toppra.constraint.JointTorqueConstraint(job.torque, ranges, np.zeros_like(top)))
        path = toppra.SplineInterpolator(job.knots, job.waypoints, bc_type="natural")
        return toppra.algorithm.TOPPRA(constraints, path).compute_trajectory()

    motion = plan()
    times = np.linspace(0.0, motion.duration, SAMPLES)
    excess = job.excess(*(motion(times, order) for order in range(3)))
    return {"seconds": median_seconds(plan, 3), "duration": float(motion.duration), "excess": excess}


def copp_robot(job: Job, kinds: list[str]) -> Any:
    """copp's constraints on the grid."""
    robot = copp_py.Robot(job.model.nv, capacity=STATIONS, inverse_dynamics=job.torque)
    robot.append_s(job.grid)
    robot.set_q(*job.on_grid[:3], 0, dddq=job.on_grid[3] if "jerk" in kinds else None)
    for kind in kinds:
        add_limits = getattr(robot, f"add_{kind}_limits")
        add_limits(job.limits[kind], -job.limits[kind], start_idx_s=0, length=STATIONS)
    return robot


def copp_profile(job: Job, kinds: list[str]) -> Array:
    """The squared path speed on the grid, by copp's reachability solver."""
    solver = copp_py.solver.topp2_ra
    robot = copp_robot(job, kinds)
    problem = solver.Problem(robot.constraints, idx_s_interval=(0, STATIONS - 1), a_boundary=(0.0, 0.0))
    return np.asarray(np.maximum(solver.solve(problem, solver.Options()), 0.0), dtype=np.float64)


def with_copp(job: Job) -> dict[str, float]:
    """copp's time leaves out Python's torque callbacks, and has three batched passes in their place."""
    squared = copp_profile(job, list(job.limits))
    kinematic = [kind for kind in job.limits if kind != "torque"]
    seconds = median_seconds(lambda: copp_profile(job, kinematic), 21)
    if "torque" in job.limits:
        seconds += 3 * STATIONS * job.seconds_for_each_state()

    places = np.linspace(0.0, job.grid[-1], SAMPLES, endpoint=False)
    speed_squared = np.interp(places, job.grid, squared)[:, None]
    acceleration = (np.diff(squared) / np.diff(job.grid) / 2)[np.searchsorted(job.grid, places, "right") - 1, None]
    q, tangent, curvature = (job.spline(places, order) for order in range(3))
    excess = job.excess(q, tangent * np.sqrt(speed_squared), curvature * speed_squared + tangent * acceleration)
    duration = np.sum(2 * np.diff(job.grid) / (np.sqrt(squared[1:]) + np.sqrt(squared[:-1])))
    return {"seconds": seconds, "duration": float(duration), "excess": excess}


def copp_jerk_iteration(job: Job) -> float:
    """The time of one convex step of copp's jerk-limited solver."""
    solver = copp_py.solver.topp3_socp
    guess = copp_profile(job, [kind for kind in job.limits if kind != "jerk"])
    robot = copp_robot(job, list(job.limits))
    return median_seconds(lambda: solver.solve(solver.Problem(robot.constraints, guess), solver.Options()), 3)


def main() -> None:
    """Answers one request."""
    request = json.load(sys.stdin)
    limits = {kind: np.array(values) for kind, values in request["limits"].items()}
    job = Job(pinocchio.buildModelFromUrdf(request["urdf"]), np.array(request["waypoints"]), limits)
    answer: dict[str, object]
    if "jerk" in limits:
        answer = {"iteration": copp_jerk_iteration(job)}
    else:
        answer = {"toppra": with_toppra(job), "copp": with_copp(job), "dynamics": job.seconds_for_each_state()}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
