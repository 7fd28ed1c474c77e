"""Robots."""

import copy
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Array, File, JointValues, rows
from ._errors import BadInput, warn


class Clearance(NamedTuple):
    """How far the arm is from the obstacles and from itself, in metres, with the names of the nearest pair of each.

    A distance has the shape of the positions, without the joints, and the names have one more axis of two. It is 0
    for a contact, and infinite where nothing is checked.
    """

    from_obstacles: Array
    from_itself: Array
    nearest_obstacle: NDArray[np.str_]
    nearest_own: NDArray[np.str_]


class Robot:
    """A serial arm as its description states it. Make one with a ``from_…`` method or :meth:`built_in`.

    A pickle holds the names of the robot's files, which are read again.
    """

    __slots__ = ("_native", "_recipe")

    def __init__(self, method: str, *arguments: Any) -> None:
        natives = (it._native if isinstance(it, Robot) else it for it in arguments)
        self._native: _native.Robot = getattr(_native.Robot, method)(*natives)
        self._recipe = (method, *arguments)

    @classmethod
    def _read(cls, method: str, *arguments: Any) -> "Robot":
        robot = cls(method, *arguments)
        warn(robot._native.warnings(), depth=2)
        return robot

    @classmethod
    def from_urdf(
        cls,
        file: File,
        tip: str | None = None,
        *,
        arguments: Mapping[str, object] | None = None,
        packages: Mapping[str, File] | None = None,
        srdf: File | None = None,
        other_joints: Mapping[str, float] | None = None,
    ) -> "Robot":
        """The chain of a URDF or xacro file, up to the link ``tip``.

        For xacro, ``arguments`` has the values of ``$(arg …)``, and ``packages`` the folders of ``$(find …)`` and
        of ``package://`` meshes. ``srdf`` says which pairs of links are never checked in a scene. ``other_joints``
        holds joints that are off the chain, such as fingers, at these values.
        """
        texts = {name: str(it).lower() if isinstance(it, bool) else str(it) for name, it in (arguments or {}).items()}
        folders = {name: os.path.abspath(folder) for name, folder in (packages or {}).items()}
        semantics = None if srdf is None else os.path.abspath(srdf)
        return cls._read("from_urdf", os.path.abspath(file), tip, texts, folders, semantics, dict(other_joints or {}))

    @classmethod
    def from_string(cls, urdf: str, tip: str | None = None) -> "Robot":
        """The chain of a URDF's text, such as a ``robot_description`` parameter."""
        return cls._read("from_string", urdf, tip)

    @classmethod
    def from_dh_table(cls, file: File) -> "Robot":
        """The robot of a Denavit-Hartenberg table in TOML."""
        return cls._read("from_dh_table", os.path.abspath(file))

    @classmethod
    def built_in(cls, name: str) -> "Robot":
        """The model ``puma560`` or ``two_link``."""
        return cls._read("built_in", name)

    def with_scene(
        self,
        file: File | None = None,
        *,
        obstacles: Sequence[Mapping[str, Any]] | None = None,
        carried: Sequence[Mapping[str, Any]] | None = None,
        clearance: float | None = None,
        self_clearance: float | None = None,
        allow: Sequence[Sequence[str]] | None = None,
    ) -> "Robot":
        """The same robot in a scene, which is read once. Each of its plans and checks then proves the clearance.

        The arguments are the keys of a job's ``[scene]``. If the robot is in a scene already, they add to that.
        """
        scene = {"file": file, "obstacles": obstacles, "carried": carried, "allow": allow}
        keys = {"scene": copy.deepcopy(scene) | {"clearance": clearance, "self_clearance": self_clearance}}
        return self._read("in_scene", self, keys, os.path.abspath("scene"))

    def clearance(self, position: JointValues) -> Clearance:
        """The distances in the robot's scene, at positions of ``(..., joints)``."""
        positions = rows(position, "position", self.joints)
        found = [it or (np.inf, ["", ""]) for both in self._native.clearance(positions) for it in both]
        distances = np.array([it[0] for it in found]).reshape(*positions.shape[:-1], 2)
        names = np.array([it[1] for it in found], dtype=np.str_).reshape(*distances.shape, 2)
        return Clearance(distances[..., 0], distances[..., 1], names[..., 0, :], names[..., 1, :])

    @property
    def joints(self) -> list[str]:
        """The joints' names, in the order of every array's last axis."""
        return self._native.joints()

    @property
    def limits(self) -> dict[str, Array]:
        """For each quantity that the description limits, each joint's lower and upper end: ``(joints, 2)``."""
        return {key: np.array(ranges) for key, ranges in self._native.limits()}

    def forward_kinematics(self, position: JointValues) -> Array:
        """The tip's pose in the root link's frame: ``(..., 4, 4)`` for positions of ``(..., joints)``."""
        positions = rows(position, "position", self.joints)
        poses = np.empty((*positions.shape[:-1], 4, 4))
        self._native.forward_kinematics(positions, poses)
        return poses

    def inverse_dynamics(
        self, position: JointValues, velocity: JointValues = 0.0, acceleration: JointValues = 0.0
    ) -> Array:
        """The joints' torques, ``(..., joints)``. The three arguments are broadcast against each other."""
        joints = self.joints
        given = {"position": position, "velocity": velocity, "acceleration": acceleration}
        states = []
        for order, (name, it) in enumerate(given.items()):
            states.append(rows(np.full(len(joints), it) if np.isscalar(it) else it, name, joints, order))
        try:
            states = [np.ascontiguousarray(state) for state in np.broadcast_arrays(*states)]
        except ValueError as error:
            raise BadInput(f"the positions, velocities and accelerations do not fit together: {error}") from None
        torques = np.empty(states[0].shape)
        self._native.inverse_dynamics(states, torques)
        return torques

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._recipe

    def __repr__(self) -> str:
        return f"<Robot with {len(self.joints)} joints: {', '.join(self.joints)}>"
