"""How a motion came about, so that its proof can be had again after it was pickled."""

import os
from dataclasses import dataclass, replace
from typing import Any

from . import _native
from ._robot import Robot


@dataclass(slots=True)
class Recipe:
    """A job, and the changes that were made to its motion."""

    #: The job's file, or its keywords, or the job that holds those.
    job: str | dict[str, Any] | _native.Job
    robot: Robot | None
    #: What relative paths started from.
    folder: str
    #: Methods of the native motion, with their arguments.
    changes: tuple[tuple[str, tuple[Any, ...]], ...] = ()

    def then(self, method: str, *arguments: Any) -> "Recipe":
        """The same with one more change."""
        return replace(self, changes=(*self.changes, (method, arguments)))

    def for_pickle(self) -> "Recipe":
        """The same in Python's own types."""
        return replace(self, job=self.job.keywords() or {}) if isinstance(self.job, _native.Job) else self

    def follow(self) -> _native.Motion:
        """Plans the motion again."""
        job = self.job
        if isinstance(job, str):
            job = _native.Job.read(os.path.join(self.folder, job))
        elif isinstance(job, dict):
            job = _native.Job.of(job, self.robot._native if self.robot else None, os.path.join(self.folder, "Motion"))
        motion = job.plan(None)
        for method, arguments in self.changes:
            changed = getattr(motion, method)(*arguments)
            motion = changed[0] if isinstance(changed, tuple) else changed
        return motion


def working_folder() -> str:
    """The current directory, or nothing if that has been removed."""
    try:
        return os.getcwd()
    except OSError:
        return ""
