"""One function for each command."""

from __future__ import annotations

import os
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Union

import ase.io
from ase import Atoms

from ._arguments import flags, toml_entries
from ._command import Progress, execute
from ._errors import ConvergenceError, InputError, OptatcWarning
from ._live import LiveCalculator
from ._results import Result, Survey

PathLike = Union[str, "os.PathLike[str]"]

# The most bytes of a folder's path that leave room for a socket's within the system's limit of about 104.
_LONGEST_FOLDER = 60


class _Call:
    """One run of the command, with the files and the live calculators that it needs."""

    def __init__(self, folder: Path, progress: Progress) -> None:
        self.folder = folder
        self.live: list[LiveCalculator] = []
        self._progress = progress

    def serve(self, calculator: Any) -> str:
        """Return the `module:function` under which the command finds a live calculator."""
        folder = self.folder / str(len(self.live))
        folder.mkdir()
        self.live.append(LiveCalculator(calculator, folder))
        return self.live[-1].function

    def potentials(self, potential: Any, calculator: Any, several: bool = False) -> list[str]:
        """Return the `--potential` flags."""
        names = [os.fspath(item) for item in _listed(potential)]
        names += [f"ase:{self.serve(item)}" for item in _listed(calculator)]
        if not names or (len(names) > 1 and not several):
            raise InputError("Give either potential= or calculator=.")
        return [f"--potential={name}" for name in names]

    def file(self, structure: Atoms | PathLike | None, name: str) -> str | None:
        """Return the path of a structure, which is written out if it is an `ase.Atoms`."""
        if not isinstance(structure, Atoms):
            return None if structure is None else os.path.abspath(structure)
        path = self.folder / f"{name}.extxyz"
        bare = Atoms(structure.numbers, structure.positions, cell=structure.cell, pbc=structure.pbc)
        ase.io.write(path, bare, format="extxyz")
        return str(path)

    def execute(self, command: str, options: Sequence[str], operands: Sequence[str] = ()) -> dict[str, Any]:
        """Return the command's document, and pass on its warnings as coming from the user's own line."""
        document = execute([command, "--json", *options, "--", *operands], self.live, self._progress)
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        for warning in document.get("warnings", ()):
            warnings.warn(warning, OptatcWarning, stacklevel=level)
        return document

    def solve(
        self, command: str, given: Sequence[str], operands: Sequence[str], options: Mapping[str, Any]
    ) -> Result:
        """Run a command that relaxes atoms, and read them."""
        out = Path(options.get("out") or self.folder / "out")
        document = self.execute(command, [*given, *flags({**options, "out": out})], operands)
        path = out / "atoms.extxyz"
        atoms = ase.io.read(path, format="extxyz", do_not_split_by_at_sign=True) if path.exists() else None
        result = Result(document, atoms)
        if document.get("tolerance_met") is False:
            raise ConvergenceError(" ".join(document["warnings"]), result)
        return result


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, (list, tuple)) else [value]


@contextmanager
def _call(progress: Progress) -> Iterator[_Call]:
    parent = "/tmp" if len(os.fsencode(tempfile.gettempdir())) > _LONGEST_FOLDER else None
    with tempfile.TemporaryDirectory(prefix="optatc-", dir=parent) as folder:
        call = _Call(Path(folder), progress)
        try:
            yield call
        finally:
            for calculator in call.live:
                calculator.close()


def defect(
    *kinds: str,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Any,
) -> Result:
    """Compute a defect in the infinite crystal, as `optatc defect` does.

    `potential` is what `--potential` takes, and `calculator` a live ASE calculator. `crystal` is any
    periodic cell of the host. `progress` is True, False or a function of each line; by default it is
    shown in a terminal or a notebook. Other keywords are the command's flags: `tolerance=1e-4`,
    `at=[[0, 0, 0], [0.5, 0.5, 0]]`, `follow_soft_mode=True`, `set={"potential.range": 6}`, `out="folder"`.
    """
    return _solve("defect", kinds, potential, calculator, crystal, progress, options)


def barrier(
    *kinds: str,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Any,
) -> Result:
    """Compute a barrier, as `optatc barrier` does: `barrier("vacancy", to=[0.5, 0.5, 0])`.

    The keywords are as for `defect`. The answer is the result's `barrier`.
    """
    return _solve("barrier", kinds, potential, calculator, crystal, progress, options)


def gamma(
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Any,
) -> Result:
    """Compute a γ-line or a γ-surface, as `optatc gamma` does: `gamma(plane="111", along="1/6[11-2]")`.

    The keywords are as for `defect`. The answer is the result's `gamma`, a dictionary.
    """
    return _solve("gamma", (), potential, calculator, crystal, progress, options)


def _solve(
    command: str,
    kinds: Sequence[str],
    potential: PathLike | None,
    calculator: Any,
    crystal: Atoms | PathLike | None,
    progress: Progress,
    options: Mapping[str, Any],
) -> Result:
    with _call(progress) as call:
        files = {
            "crystal": call.file(crystal, "crystal"),
            "file": call.file(options.get("file"), "structure"),
        }
        return call.solve(command, call.potentials(potential, calculator), kinds, {**options, **files})


def bulk(
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Return the lattice constant `a`, `energy_per_atom` and `elastic_constants`, as `optatc bulk` does."""
    with _call(False) as call:
        given = call.potentials(potential, calculator) + flags(
            {"crystal": call.file(crystal, "crystal"), **options}
        )
        return dict(call.execute("bulk", given)["crystal"])


def survey(
    *,
    potential: PathLike | Sequence[PathLike] | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Any,
) -> Survey:
    """Compute the defect table of one or several potentials and calculators, as `optatc survey` does.

    The keywords are as for `defect`. A row that fails has an `error`, and raises nothing.
    """
    with _call(progress) as call:
        files = {"crystal": call.file(crystal, "crystal"), "out": options.get("out") or call.folder / "out"}
        given = call.potentials(potential, calculator, several=True) + flags({**options, **files})
        return Survey(call.execute("survey", given))


def run(
    experiment: PathLike | Mapping[str, Any],
    *,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Any,
) -> Result:
    """Run an experiment, as `optatc run` does: a file, a bundled example's name, or a dictionary of tables.

    A `calculator` takes the place of its potential, and a `crystal` that of its lattice.
    """
    with _call(progress) as call:
        if isinstance(experiment, Mapping):
            path = call.folder / "experiment.toml"
            path.write_text("\n".join(toml_entries(experiment)), encoding="utf-8")
            experiment = path
        keys: dict[str, Any] = {}
        if calculator is not None:
            keys["potential"] = {"kind": "ase", "calculator": call.serve(calculator)}
        if crystal is not None:
            keys["crystal.file"] = call.file(crystal, "crystal")
        return call.solve("run", flags({"set": keys}), [os.fspath(experiment)], options)
