"""Times IPOPT on a free path or a corridor, and Ruckig from state to state, for `cargo xtask bench`.

Reads a request as JSON on stdin, and prints the measurements as JSON.
"""

import json
import sys
import time
from typing import Any

import casadi
import numpy as np
import pinocchio
import ruckig
from scipy.interpolate import CubicSpline

STEPS_IN_A_LEG = 30


def inverse_dynamics(urdf: str) -> Any:
    """Newton-Euler for a chain of turning joints, as a CasADi function of q, v and a."""
    model = pinocchio.buildModelFromUrdf(urdf)
    data = model.createData()
    pinocchio.computeJointJacobians(model, data, pinocchio.neutral(model))
    q, v, a = (casadi.SX.sym(name, model.nv) for name in "qva")
    spin, gain, lift = casadi.SX.zeros(3), casadi.SX.zeros(3), casadi.SX(-model.gravity.linear)
    bodies = []
    for index in range(model.nv):
        placement, inertia = model.jointPlacements[index + 1], model.inertias[index + 1]
        axis = pinocchio.getJointJacobian(model, data, index + 1, pinocchio.LOCAL)[3:, index]
        skew, offset = pinocchio.skew(axis), placement.translation
        turn = placement.rotation @ (
            np.eye(3) + casadi.sin(q[index]) * skew + (1 - casadi.cos(q[index])) * (skew @ skew)
        )
        lift = turn.T @ (lift + casadi.cross(gain, offset) + casadi.cross(spin, casadi.cross(spin, offset)))
        gain = turn.T @ gain + casadi.cross(turn.T @ spin, axis * v[index]) + axis * a[index]
        spin = turn.T @ spin + axis * v[index]
        centre = inertia.lever
        force = inertia.mass * (lift + casadi.cross(gain, centre) + casadi.cross(spin, casadi.cross(spin, centre)))
        moment = inertia.inertia @ gain + casadi.cross(spin, inertia.inertia @ spin) + casadi.cross(centre, force)
        bodies.append((axis, turn, offset, force, moment))
    torques, passed_force, passed_moment = [], casadi.SX.zeros(3), casadi.SX.zeros(3)
    for axis, turn, offset, force, moment in reversed(bodies):
        torques.append(casadi.dot(casadi.SX(axis), moment + passed_moment))
        passed_force = turn @ (force + passed_force)
        passed_moment = turn @ (moment + passed_moment) + casadi.cross(offset, passed_force)
    function = casadi.Function("torques", [q, v, a], [casadi.vertcat(*reversed(torques))])
    state = np.random.default_rng(0).uniform(-1, 1, (3, model.nv))
    np.testing.assert_allclose(np.ravel(function(*state)), pinocchio.rnea(model, data, *state), atol=1e-9)
    return function


def with_ipopt(request: dict[str, Any]) -> dict[str, float]:
    """Direct transcription: even steps in each leg, with a constant acceleration or jerk in each."""
    points, deviation = np.array(request["waypoints"]), request["deviation"]
    limits = {kind: np.array(values) for kind, values in request["limits"].items()}
    legs, joints, orders = len(points) - 1, points.shape[1], 3 if "jerk" in limits else 2
    torques = inverse_dynamics(request["urdf"]) if "torque" in limits else None
    problem, steps = casadi.Opti(), legs * STEPS_IN_A_LEG
    durations = problem.variable(legs)
    states = [problem.variable(joints, steps + (order < orders)) for order in range(orders + 1)]
    problem.minimize(casadi.sum1(durations))
    problem.subject_to(durations >= 1e-3)
    for kind, values in zip(("velocity", "acceleration", "jerk"), states[1:], strict=False):
        if kind in limits:
            top = np.tile(limits[kind], values.shape[1])
            problem.subject_to(problem.bounded(-top, casadi.vec(values), top))
    for end in (0, -1):
        for order in range(orders):
            problem.subject_to(states[order][:, end] == (points[end] if order == 0 else 0))
    for step in range(steps):
        leg, place = divmod(step, STEPS_IN_A_LEG)
        length, position = durations[leg] / STEPS_IN_A_LEG, states[0][:, step]
        for order in range(orders):
            terms = (values[:, step] * length**k / (1, 1, 2, 6)[k] for k, values in enumerate(states[order:]))
            problem.subject_to(states[order][:, step + 1] == sum(terms))
        if torques is not None:
            for end in (step, step + 1):
                torque = torques(states[0][:, end], states[1][:, end], states[2][:, end if orders == 3 else step])
                problem.subject_to(problem.bounded(-limits["torque"], torque, limits["torque"]))
        if step and deviation:
            share = problem.variable() if place else 0
            nearest = points[leg] + share * (points[leg + 1] - points[leg])
            problem.subject_to(casadi.sumsqr(position - nearest) <= deviation**2)
            if place:
                problem.subject_to(problem.bounded(0, share, 1))
                problem.set_initial(share, place / STEPS_IN_A_LEG)
        elif step and not place:
            problem.subject_to(position == points[leg])
    # It starts from a slow spline through the points.
    knots = np.linspace(0, 1.5 * request["duration"], legs + 1)
    spline, grid = CubicSpline(knots, points, bc_type="clamped"), np.linspace(0, knots[-1], steps + 1)
    for order, values in enumerate(states):
        problem.set_initial(values, spline(grid[: values.shape[1]], order).T)
    problem.set_initial(durations, np.diff(knots))
    problem.solver(
        "ipopt",
        {"expand": True, "print_time": False, "record_time": True},
        {"print_level": 0, "sb": "yes", "tol": 1e-4},
    )
    solution = problem.solve()
    return {"seconds": solution.stats()["t_wall_total"], "duration": float(np.sum(solution.value(durations)))}


def with_ruckig(request: dict[str, Any]) -> list[dict[str, float]]:
    """Each move's duration, and the time of its one call."""
    joints, results = len(request["limits"][0]), []
    solver, move, found = ruckig.Ruckig(joints), ruckig.InputParameter(joints), ruckig.Trajectory(joints)
    move.max_velocity, move.max_acceleration, move.max_jerk = request["limits"]
    for state in request["moves"]:
        move.current_position, move.current_velocity, move.current_acceleration, move.target_position = state
        start = time.perf_counter()
        solver.calculate(move, found)
        results.append({"seconds": time.perf_counter() - start, "duration": found.duration})
    return results


def main() -> None:
    """Answers one request."""
    request = json.load(sys.stdin)
    json.dump(with_ruckig(request) if "moves" in request else with_ipopt(request), sys.stdout)


if __name__ == "__main__":
    main()
