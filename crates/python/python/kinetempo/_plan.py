"""Planning."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Literal, overload

from . import _native
from ._arrays import File, JointValues
from ._errors import Error, warn
from ._motion import Motion
from ._recipe import Recipe, working_folder
from ._robot import Robot

Job = File | Mapping[str, Any]


def plan(
    waypoints: JointValues | File | None = None, *, robot: Robot | File | Mapping[str, Any] | None = None, **keys: Any
) -> Motion:
    """The fastest motion through ``waypoints``, which are ``(points, joints)`` or the name of a table.

    Wherever there is a value for each joint, a frame, a series or a mapping is matched to the joints by its names.

    Args:
        waypoints: Leave them out for a tool path, and give ``poses`` and ``start``.
        robot: A robot, or the name of its file or of a built-in one. Limits on torque or on the tool need it.
        **keys: Any keys of a job file, without their tables: ``acceleration=8.0``, ``shape="free"``,
            ``payload={"mass": 2.0}``. ``limits`` names a limits file, and ``planner`` a planner. ``scene`` names
            the file of a scene. Those three and ``path`` may also be whole tables.

    Raises:
        BadInput: If the request is malformed or incomplete.
        Impossible: If no motion meets it, or none was found and proven.
    """
    keys["waypoints"], keys["robot"] = waypoints, robot
    return _planned(*_of_keywords(keys))


def plan_job(file: File) -> Motion:
    """The motion of a job file, as ``kinetempo plan`` gives it."""
    return _planned(*_read(file))


@overload
def plan_many(
    jobs: Iterable[Job], *, threads: int | None = None, return_exceptions: Literal[False] = False
) -> list[Motion]: ...


@overload
def plan_many(
    jobs: Iterable[Job], *, threads: int | None = None, return_exceptions: Literal[True]
) -> list[Motion | Error]: ...


def plan_many(
    jobs: Iterable[Job], *, threads: int | None = None, return_exceptions: bool = False
) -> list[Motion] | list[Motion | Error]:
    """Plans ``jobs`` in parallel. Each is the name of a job file, or a dictionary of the keywords of :func:`plan`.

    The first job that fails raises its exception, unless ``return_exceptions`` puts each in its job's place.
    """
    stop = _native.Stop()

    def one(given: Job) -> tuple[Motion | Error, list[str]]:
        warnings: list[str] = []
        try:
            job, recipe = _of_keywords(dict(given)) if isinstance(given, Mapping) else _read(given)
            warnings = job.warnings()
            native = job.plan(stop)
        except Error as error:
            return error, warnings
        return Motion(native, recipe), warnings + native.warnings()

    outcomes: list[Motion | Error] = []
    pool = ThreadPoolExecutor(os.cpu_count() if threads is None else threads)
    try:
        for index, (outcome, warnings) in enumerate(pool.map(one, jobs)):
            warn(f"job {index}: {warning}" for warning in warnings)
            if isinstance(outcome, Error) and not return_exceptions:
                outcome.args = (f"job {index}: {outcome}",)
                raise outcome
            outcomes.append(outcome)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return outcomes


def _read(file: File) -> tuple[_native.Job, Recipe]:
    return _native.Job.read(file), Recipe(os.fspath(file), None, working_folder())


def _of_keywords(keys: dict[str, Any]) -> tuple[_native.Job, Recipe]:
    robot = keys.pop("robot") if isinstance(keys.get("robot"), Robot) else None
    job = _native.Job.of(keys, robot._native if robot else None, None)
    return job, Recipe(job, robot, working_folder())


def _planned(job: _native.Job, recipe: Recipe) -> Motion:
    warn(job.warnings(), depth=2)
    native = job.plan(None)
    warn(native.warnings(), depth=2)
    return Motion(native, recipe)
