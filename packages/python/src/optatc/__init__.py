"""Defects in infinite crystals, computed by the `optatc` command with any ASE calculator or potential file.

>>> result = optatc.defect("vacancy", calculator=EMT(), crystal=ase.build.bulk("Cu"), tolerance=1e-4)
>>> result.formation_energy, result.energy_error_estimate, result.atoms
"""

from ._api import barrier, bulk, defect, gamma, run, survey
from ._errors import (
    CommandNotFoundError,
    ConvergenceError,
    EngineError,
    InputError,
    OptatcError,
    OptatcWarning,
)
from ._results import Barrier, Result, Survey, SurveyRow

__all__ = [
    "Barrier",
    "CommandNotFoundError",
    "ConvergenceError",
    "EngineError",
    "InputError",
    "OptatcError",
    "OptatcWarning",
    "Result",
    "Survey",
    "SurveyRow",
    "barrier",
    "bulk",
    "defect",
    "gamma",
    "run",
    "survey",
]
