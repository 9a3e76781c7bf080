from __future__ import annotations

from ._results import Result


class OptatcError(Exception):
    """Anything that keeps OptAtC from giving an answer."""


class CommandNotFoundError(OptatcError):
    """There is no Node to run the command, or `$OPTATC` names no program."""


class InputError(OptatcError, ValueError):
    """The input cannot be used. The message names the cause and the cure."""


class EngineError(InputError):
    """A calculator, LAMMPS or a KIM model failed. A live calculator's own exception is the `__cause__`."""


class ConvergenceError(OptatcError):
    """A solve ended without an answer, or short of its tolerance. `result` has the best runs, if any."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class OptatcWarning(UserWarning):
    """What to know before trusting the numbers."""
