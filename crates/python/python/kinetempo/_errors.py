"""Exceptions and warnings."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """Why there is no motion.

    Attributes:
        cause: One of ``bad_input``, ``out_of_range``, ``cannot_hold``, ``too_fast``, ``out_of_reach``, ``singular``,
            ``contact`` and ``not_found``.
        joint: The name of the joint that decides, if one does.
        limit: The key of its limit, such as ``torque``.
        place: Where on the path, as an index of the waypoints: 1.5 is half way from the second to the third.
    """

    def __init__(
        self,
        message: str,
        cause: str | None = None,
        joint: str | None = None,
        limit: str | None = None,
        place: float | None = None,
    ) -> None:
        super().__init__(message)
        self.cause = cause or ("bad_input" if isinstance(self, BadInput) else "not_found")
        self.joint = joint
        self.limit = limit
        self.place = place


class BadInput(Error, ValueError):
    """The request is malformed or incomplete. The command's exit status for it is 2."""


class Impossible(Error, RuntimeError):
    """The request is well formed, but no motion meets it, or none was found and proven. The exit status is 1."""


class PlanWarning(UserWarning):
    """Something that is allowed, but is probably not what was meant."""


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Warns at the user's line, which is so many calls above the caller."""
    for message in messages:
        warnings.warn(message, PlanWarning, stacklevel=2 + depth)
