"""Defects in infinite crystals, computed by the `optatc` command with any ASE calculator or potential file.

>>> result = optatc.defect("vacancy", calculator=EMT(), crystal=ase.build.bulk("Cu"), tolerance=1e-4)
>>> result.formation_energy, result.energy_error_estimate, result.atoms
"""

from ._api import (
    barrier,
    binding_map,
    bulk,
    check,
    crack,
    defect,
    diffusion,
    forces,
    gamma,
    run,
    survey,
    sweep,
)
from ._display import Figure, Report
from ._errors import (
    CommandNotFoundError,
    ConvergenceError,
    EngineError,
    InputError,
    OptatcError,
    OptatcWarning,
)
from ._results import Barrier, BindingMap, Check, Diffusion, Forces, Result, Survey, SurveyRow, Sweep

__all__ = [
    "Barrier",
    "BindingMap",
    "Check",
    "CommandNotFoundError",
    "ConvergenceError",
    "Diffusion",
    "EngineError",
    "Figure",
    "Forces",
    "InputError",
    "OptatcError",
    "OptatcWarning",
    "Report",
    "Result",
    "Survey",
    "SurveyRow",
    "Sweep",
    "barrier",
    "binding_map",
    "bulk",
    "check",
    "crack",
    "defect",
    "diffusion",
    "forces",
    "gamma",
    "run",
    "survey",
    "sweep",
]
