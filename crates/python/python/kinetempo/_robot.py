"""Robots."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._arrays import Array, File, JointValues, rows
from ._errors import BadInput, warn


class Robot:
    """A serial arm as its description states it. Make one with a ``from_…`` method or :meth:`built_in`.

    A pickle holds the name of the robot's file, which is read again.
    """

    __slots__ = ("_native", "_recipe")

    def __init__(self, method: str, *arguments: Any) -> None:
        self._native: _native.Robot = getattr(_native.Robot, method)(*arguments)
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
    ) -> "Robot":
        """The chain of a URDF or xacro file, up to the link ``tip``.

        For xacro, ``arguments`` has the values of ``$(arg …)``, and ``packages`` the folders of ``$(find …)``.
        """
        texts = {name: str(it).lower() if isinstance(it, bool) else str(it) for name, it in (arguments or {}).items()}
        folders = {name: os.path.abspath(folder) for name, folder in (packages or {}).items()}
        return cls._read("from_urdf", os.path.abspath(file), tip, texts, folders)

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
