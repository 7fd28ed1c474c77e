"""Motions."""

import html
import json
import pickle
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, File, JointValues, floats, rows
from ._errors import BadInput, Error, Impossible, warn
from ._recipe import Recipe

if TYPE_CHECKING:
    import scipy.interpolate as _interpolate

Effort = bool | Literal["without_gravity"]


class State(NamedTuple):
    """Where the joints are, and how they move. Each array has the shape of the times, and then the joints."""

    position: Array
    velocity: Array
    acceleration: Array
    jerk: Array


class Motion:
    """A piecewise polynomial in time that is proven to keep its limits at every instant.

    A pickle holds the polynomials and the job. Sampling needs only the first. Whatever needs the proof plans the job
    again, once. If that gives another motion, the pickled one is proven against the same requirements, and
    :class:`Impossible` is raised if it fails them.
    """

    __slots__ = ("_native", "_pickled", "_recipe", "_summary")

    def __init__(self, native: _native.Motion, recipe: Recipe | None, summary: str | None = None) -> None:
        self._native = native
        self._recipe = recipe
        self._summary = summary
        self._pickled: dict[str, Any] | None = None

    @property
    def duration(self) -> float:
        """In seconds."""
        return self._native.duration()

    @property
    def joints(self) -> list[str]:
        """The joints' names."""
        return self._native.joints()

    @property
    def waypoint_times(self) -> Array:
        """When each waypoint is reached, or passed most nearly."""
        return self._native.waypoint_times()

    @property
    def limits_hold_from(self) -> float:
        """The time from which the newest limits hold. It is later than their change if the arm has to brake first."""
        return self._proven().limits_hold_from()

    @property
    def summary(self) -> dict[str, Any]:
        """What the command's ``--json`` says, such as ``planner``, ``peak_shares`` and ``peaks``."""
        return dict(json.loads(self._summary or self._native.summary() or "{}"))

    def at(self, time: ArrayLike) -> State:
        """The state at a time, or at each of an array of times. Beyond an end at rest, the arm stands still."""
        times = floats(time, "time")
        states = np.empty((4, *times.shape, self._native.joint_count()))
        self._native.sample(times, states)
        return State(*states)

    def to_ppoly(self) -> "_interpolate.PPoly":
        """The exact polynomials, for SciPy. They give NaN outside the motion."""
        from scipy.interpolate import PPoly

        breaks = self._native.breaks()
        coefficients = self._native.coefficients().reshape(len(breaks) - 1, self._native.joint_count(), -1)
        return PPoly(coefficients[..., ::-1].transpose(2, 0, 1), breaks, extrapolate=False)

    def to_joint_trajectory(
        self,
        *,
        max_points: int | None = None,
        period: float | None = None,
        decimals: int | None = None,
        effort: Effort = False,
    ) -> dict[str, Any]:
        """A ROS 2 ``JointTrajectory``, whose curve is proven as a controller rebuilds it.

        It has at most ``max_points``, at multiples of ``period``, with so many ``decimals``. ``effort`` adds torques.
        """
        names, points, warnings = self._proven().points(_format(None, max_points, period, decimals, effort, False))
        warn(warnings)
        keys = ("positions", "velocities", "accelerations", "effort")
        return {
            "joint_names": names,
            "points": [
                {"time_from_start": {"sec": sec, "nanosec": nanosec}}
                | {key: values for key, values in zip(keys, lists, strict=True) if values}
                for (sec, nanosec), lists in points
            ],
        }

    def save(
        self,
        file: File,
        *,
        dt: float | None = None,
        max_points: int | None = None,
        period: float | None = None,
        decimals: int | None = None,
        effort: Effort = False,
        goal: bool = False,
    ) -> None:
        """Writes a ``.json``, ``.yaml``, ``.csv`` or ``.html``, as the command's ``-o`` does with these flags."""
        warn(self._proven().save(file, _format(dt, max_points, period, decimals, effort, goal)))

    def report(self) -> str:
        """The report, as a page of HTML. A notebook shows it for a motion that ends a cell."""
        return self._proven().report()

    def stop_at(self, time: float) -> "Motion":
        """The same motion up to ``time``, and from there the quickest stop that keeps to the path."""
        return self._changed("change_speed_at", time, 0.0)

    def change_speed_at(self, time: float, share: float) -> "Motion":
        """Goes on from ``time`` at this ``share``, from 0 to 1, of the planned speed. It also takes up a stop."""
        return self._changed("change_speed_at", time, share)

    def change_waypoints_at(self, time: float, waypoints: JointValues) -> "Motion":
        """Leaves the path at ``time``, and goes through ``waypoints`` to rest."""
        points = rows(waypoints, "waypoints", self.joints)
        return self._changed("change_waypoints_at", time, points.reshape(-1, points.shape[-1]).tolist())

    def change_limits_at(self, time: float, **limits: Any) -> "Motion":
        """Runs the rest of the path under other limits: the motion's own, with these keys of a job over them."""
        native, warnings, as_read = self._proven().change_limits_at(time, limits)
        warn(warnings + self._new_warnings(native))
        return Motion(native, self._recipe and self._recipe.then("change_limits_at", time, as_read))

    def _changed(self, method: str, *arguments: Any) -> "Motion":
        native = getattr(self._proven(), method)(*arguments)
        warn(self._new_warnings(native), depth=2)
        return Motion(native, self._recipe and self._recipe.then(method, *arguments))

    def _new_warnings(self, changed: _native.Motion) -> list[str]:
        return [warning for warning in changed.warnings() if warning not in self._native.warnings()]

    def _proven(self) -> _native.Motion:
        if self._pickled and (recipe := pickle.loads(self._pickled["recipe"])):
            native = recipe.follow()
            if native.json() != self._pickled["json"]:
                try:
                    native = native.replaced_by(self._native)
                except Error as error:
                    raise Impossible(f"the pickled motion no longer meets its job ({error}); plan it again") from None
            self._native, self._recipe, self._pickled = native, recipe, None
        return self._native

    def __getstate__(self) -> dict[str, Any]:
        # The recipe is a pickle of its own, so that a motion opens where its robot's file is not.
        return self._pickled or {
            "json": self._native.json(),
            "rests": self._native.rests(),
            "summary": self._summary or self._native.summary(),
            "recipe": pickle.dumps(self._recipe and self._recipe.for_pickle()),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native = _native.Motion.stored(state["json"], state["rests"])
        self._recipe, self._summary, self._pickled = None, state["summary"], state

    def __repr__(self) -> str:
        return f"<Motion of {self._native.joint_count()} joints, {self.duration:.4f} s>"

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles out of the notebook.
        return (
            f'<iframe sandbox srcdoc="{html.escape(self.report())}" style="width:100%;height:50em;border:0"></iframe>'
        )


def _format(
    dt: float | None, max_points: int | None, period: float | None, decimals: int | None, effort: Effort, goal: bool
) -> dict[str, object]:
    if effort not in (False, True, "without_gravity"):
        raise BadInput('`effort` must be False, True or "without_gravity"')
    numbers = {"dt": dt, "max_points": max_points, "period": period, "decimals": decimals}
    flags = {"effort": bool(effort), "effort_without_gravity": effort == "without_gravity", "goal": bool(goal)}
    return {**numbers, **flags}
