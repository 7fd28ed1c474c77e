"""The fastest motion that a robot arm's motors allow, with a proof that no limit is exceeded at any instant.

>>> import kinetempo
>>> motion = kinetempo.plan([[0.0], [2.0]], velocity=1.0, acceleration=2.0)
>>> round(motion.duration, 2)
2.5
"""

from ._check import Verdict, check
from ._errors import BadInput, Error, Impossible, PlanWarning
from ._motion import Motion, State
from ._native import VERSION
from ._plan import plan, plan_job, plan_many
from ._robot import Clearance, Robot

__version__ = VERSION
__all__ = [
    "BadInput",
    "Clearance",
    "Error",
    "Impossible",
    "Motion",
    "PlanWarning",
    "Robot",
    "State",
    "Verdict",
    "check",
    "plan",
    "plan_job",
    "plan_many",
]

# Tracebacks and pickles then name the package, and not the private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
del _name
