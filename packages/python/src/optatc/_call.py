"""One run of the command: the files that it is given, and those that it leaves."""

from __future__ import annotations

import csv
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
from ._display import read_report
from ._errors import ConvergenceError, InputError, OptatcWarning
from ._live import LiveCalculator
from ._results import Result
from ._tables import PathLike

Experiment = Union[PathLike, Mapping[str, Any]]

# The most bytes of a folder's path that leave room for a socket's within the system's limit of about 104.
_LONGEST_FOLDER = 60
# With these options, the command leaves the folder's report as it is.
_LOOKING = ("status", "dry_run", "detach", "cancel")


def listed(value: Any) -> list[Any]:
    """Return a list's items, a lone value as a list, or nothing for None."""
    if value is None:
        return []
    return list(value) if isinstance(value, (list, tuple)) else [value]


def kinds_of(given: Sequence[Any]) -> list[str]:
    """Return the names of some defects, which come one by one or in a list."""
    kinds = [kind for entry in given for kind in listed(entry)]
    if not all(isinstance(kind, str) for kind in kinds):
        raise InputError(
            'Name the defects, as in ["vacancy", "interstitial"]. '
            'To give each its own keys, use optatc.run({"defect": [{"kind": "vacancy"}, …], …}).'
        )
    return kinds


def _frames(path: Path) -> list[Atoms]:
    if not path.exists():
        return []
    return list(ase.io.read(path, ":", format="extxyz", do_not_split_by_at_sign=True))


class Call:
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
        """Return what `--potential` takes, for each potential and calculator."""
        names = [os.fspath(item) for item in listed(potential)]
        names += [f"ase:{self.serve(item)}" for item in listed(calculator)]
        if not names or (len(names) > 1 and not several):
            raise InputError("Give either potential= or calculator=.")
        return names

    def file(self, structure: Atoms | PathLike | None, name: str) -> str | None:
        """Return the path of a structure, which is written out if it is an `ase.Atoms`."""
        if not isinstance(structure, Atoms):
            return None if structure is None else os.path.abspath(structure)
        path = self.folder / f"{name}.extxyz"
        bare = Atoms(structure.numbers, structure.positions, cell=structure.cell, pbc=structure.pbc)
        ase.io.write(path, bare, format="extxyz")
        return str(path)

    def host(self, potential: Any, calculator: Any, crystal: Any, several: bool = False) -> list[str]:
        """Return the flags of a potential and its crystal."""
        given = [f"--potential={name}" for name in self.potentials(potential, calculator, several)]
        return given + flags({"crystal": self.file(crystal, "crystal")})

    def experiment(self, experiment: Experiment) -> str:
        """Return the path of an experiment, which is written out if it is a dictionary."""
        if not isinstance(experiment, Mapping):
            return os.fspath(experiment)
        path = self.folder / "experiment.toml"
        path.write_text("\n".join(toml_entries(experiment)), encoding="utf-8")
        return str(path)

    def comparison(self, columns: Mapping[str, Mapping[str, Any]] | PathLike | None) -> PathLike | None:
        """Return the path of a survey's values to compare with, which are written out if they are no file."""
        if not isinstance(columns, Mapping):
            return columns
        if not all(isinstance(column, Mapping) for column in columns.values()):
            raise InputError('Give compare a dictionary for each column, as in {"DFT": {"vacancy": 1.07}}.')
        names = dict.fromkeys(name for column in columns.values() for name in column)
        rows = [[name, *(column.get(name) for column in columns.values())] for name in names]
        with open(self.folder / "compare.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["name", *columns], *rows])
        return file.name

    def overrides(self, calculator: Any, crystal: Atoms | PathLike | None) -> list[str]:
        """Return the flags that put a calculator and a crystal in place of an experiment's."""
        keys: dict[str, Any] = {}
        if calculator is not None:
            keys["potential"] = {"kind": "ase", "calculator": self.serve(calculator)}
        if crystal is not None:
            keys["crystal.file"] = self.file(crystal, "crystal")
        return flags({"set": keys})

    def execute(
        self, command: str, given: Sequence[str], operands: Sequence[str], options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Return the command's document, and pass on its warnings as coming from the user's own line."""
        spelt = flags({**options, "file": self.file(options.get("file"), "structure")})
        document = execute([command, "--json", *given, *spelt, "--", *operands], self.live, self._progress)
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        for warning in document.get("warnings", ()):
            warnings.warn(warning, OptatcWarning, stacklevel=level)
        return document

    def write(
        self, command: str, given: Sequence[str], operands: Sequence[str], options: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Path]:
        """Run a command that writes a folder. Return its document, and a folder with only what it wrote."""
        on_slurm = str(options.get("executor")).lower() == "slurm"
        if on_slurm and self.live:
            raise InputError(
                'Slurm cannot reach a calculator in this process. Give potential="ase:module:function".'
            )
        needs_folder = on_slurm or any(options.get(name) for name in ("status", "collect", "cancel"))
        if needs_folder and not options.get("out"):
            raise InputError("Give out=, the folder that keeps the results.")
        out = Path(options.get("out") or self.folder / "out")
        document = self.execute(command, given, operands, {**options, "out": out})
        return document, self.folder / "nothing" if any(map(options.get, _LOOKING)) else out

    def solve(
        self, command: str, given: Sequence[str], operands: Sequence[str], options: Mapping[str, Any]
    ) -> Result:
        """Run a command that relaxes atoms, and read them."""
        document, out = self.write(command, given, operands, options)
        atoms = next(iter(_frames(out / "atoms.extxyz")), None)
        result = Result(
            document, atoms, _frames(out / "path.extxyz") or _frames(out / "steps.extxyz"), read_report(out)
        )
        if document.get("tolerance_met") is False:
            raise ConvergenceError(" ".join(document["warnings"]), result)
        return result


@contextmanager
def calling(progress: Progress) -> Iterator[Call]:
    """Give a call a temporary folder, and remove it afterwards."""
    is_long = sys.platform != "win32" and len(os.fsencode(tempfile.gettempdir())) > _LONGEST_FOLDER
    with tempfile.TemporaryDirectory(prefix="optatc-", dir="/tmp" if is_long else None) as folder:
        call = Call(Path(folder), progress)
        try:
            yield call
        finally:
            for calculator in call.live:
                calculator.close()
