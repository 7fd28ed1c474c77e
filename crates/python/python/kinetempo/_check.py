"""Checking any tool's trajectory."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._arrays import File, JointValues, floats, has_names
from ._errors import BadInput, warn
from ._motion import Motion
from ._robot import Robot


@dataclass(frozen=True)
class Verdict:
    """What :func:`check` has found. It is true if the trajectory is certified.

    Attributes:
        certified: Whether every limit is proven to hold at every instant.
        message: What is wrong, if anything is.
        joint: The name of the joint of the worst finding.
        limit: The key of its limit, such as ``torque``.
        time: When, in seconds.
        slow_down: The factor on the duration that cures it, if one does.
        motion: The trajectory if it is certified, or else its cure if there is one.
        summary: What ``kinetempo check --json`` says, such as ``peak_shares`` and ``unchecked``.
    """

    certified: bool
    message: str | None
    joint: str | None
    limit: str | None
    time: float | None
    slow_down: float | None
    motion: Motion | None = field(repr=False)
    summary: dict[str, Any] = field(repr=False)

    def __bool__(self) -> bool:
        return self.certified


def check(
    trajectory: File | Motion | Mapping[str, Any] | Sequence[JointValues],
    job: File | None = None,
    *,
    robot: Robot | File | Mapping[str, Any] | None = None,
    follows_path: bool = False,
    path_tolerance: float = 0.0,
    **keys: Any,
) -> Verdict:
    """Proves or refutes that a trajectory keeps the limits of a job.

    Args:
        trajectory: A file as ``kinetempo check`` takes it, a motion, a ``JointTrajectory`` as a dictionary, or the
            arrays ``(times, positions, velocities)``, perhaps with accelerations as a fourth. Between points, the curve
            is the one that a controller would make.
        job: The job's file. Without it, the job is ``robot`` and ``keys``, as for :func:`plan`.
        follows_path: Whether to prove that it follows the job's path as well.
        path_tolerance: How much further from the path than the job allows it may then be, in radians and metres.

    Raises:
        BadInput: If the trajectory or the job is malformed. A violation is no exception.
    """
    if job is not None and (robot is not None or keys):
        raise BadInput("give either a job file or keywords, not both")
    if not 0.0 <= path_tolerance <= 1e9 or (path_tolerance and not follows_path):
        raise BadInput("`path_tolerance` must be zero or more, and needs follows_path=True")
    native, keys["robot"] = (robot._native, None) if isinstance(robot, Robot) else (None, robot)
    tolerance = path_tolerance if follows_path else None
    text, message, warnings, proven = _native.check(_given(trajectory), job, keys, native, tolerance)
    warn(warnings)
    summary = json.loads(text)
    worst, certified = summary.get("worst", {}), summary["certified"]
    motion = Motion(proven, None, text if certified else None) if proven else None
    place = (worst.get("joint"), worst.get("quantity"), worst.get("time"))
    return Verdict(certified, message, *place, summary.get("slow_down"), motion, summary)


def _given(trajectory: object) -> dict[str, object]:
    if isinstance(trajectory, str | os.PathLike):
        return {"file": trajectory}
    if isinstance(trajectory, Motion):
        return {"json": trajectory._native.json()}
    if isinstance(trajectory, Mapping):
        try:
            return {"json": json.dumps(dict(trajectory), allow_nan=False, default=lambda it: floats(it, "it").tolist())}
        except (TypeError, ValueError, RecursionError) as error:
            raise BadInput(f"the trajectory is no JointTrajectory of finite numbers: {error}") from None
    if not isinstance(trajectory, tuple | list) or len(trajectory) not in (3, 4):
        raise BadInput("a trajectory is a file, a motion, a dictionary, or (times, positions, velocities)")
    names = ("times", "positions", "velocities", "accelerations")
    if any(map(has_names, trajectory[1:])):
        times = floats(trajectory[0], "times")
        given = zip(names[1:], trajectory[1:], strict=False)
        named: dict[str, Any] = {name: it if has_names(it) else floats(it, name) for name, it in given}
        plain = (it for it in named.values() if isinstance(it, np.ndarray))
        if times.ndim != 1 or any(it.ndim != 2 or len(it) != len(times) for it in plain):
            raise BadInput("the times must be (points,), and the others (points, joints)")
        return {"times": times, "named": named}
    times, *values = (floats(array, name) for array, name in zip(trajectory, names, strict=False))
    if times.ndim != 1 or any(it.ndim != 2 or it.shape != (len(times), values[0].shape[-1]) for it in values):
        shapes = ", ".join(str(array.shape) for array in (times, *values))
        raise BadInput(f"the times must be (points,), and the others (points, joints), but they are {shapes}")
    return {"arrays": [times, *values, np.empty(0)][:4]}
