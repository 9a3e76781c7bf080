from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from ase import Atoms


def _known(kind: Any, entry: dict[str, Any]) -> dict[str, Any]:
    """Return the keys of `entry` that are fields of a dataclass. A later command may add others."""
    return {item.name: entry[item.name] for item in fields(kind) if item.name in entry}


@dataclass(frozen=True)
class Barrier:
    """The energy barrier between two states, in eV."""

    energy: float
    error_estimate: float | None = None
    reverse: float | None = None
    dipole_tensor: list[list[float]] | None = field(default=None, repr=False)
    path: list[Any] = field(default_factory=list, repr=False)


@dataclass(frozen=True, repr=False)
class Result:
    """The result of `defect`, `barrier`, `gamma` or `run`.

    Every key of the last run, which is the answer, and every key of the document is an attribute.
    """

    data: dict[str, Any]
    """The command's JSON document."""
    atoms: Atoms | None
    """The relaxed atoms of the last run."""

    @property
    def _last(self) -> dict[str, Any]:
        runs: list[dict[str, Any]] = self.data.get("runs") or [{}]
        return runs[-1]

    @property
    def formation_energy(self) -> float | None:
        """The energy with the point defects less that of as many atoms of the perfect crystal, in eV."""
        return self._last.get("formation_energy")

    @property
    def excess_energy(self) -> float | None:
        """The energy with the point defects less that of the same sites without them, in eV."""
        return self._last.get("excess_energy")

    @property
    def energy_error_estimate(self) -> float | None:
        """A bound on the error of the energies, in eV."""
        return self._last.get("energy_error_estimate")

    @property
    def barrier(self) -> Barrier | None:
        """The barrier, if one was asked for."""
        entry = self.data.get("barrier")
        return None if entry is None else Barrier(**_known(Barrier, entry))

    def __getattr__(self, name: str) -> Any:
        if name != "data" and not name.startswith("_"):
            for table in (self._last, self.data):
                if name in table:
                    return table[name]
        raise AttributeError(f"This result has no {name}.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._last, *self.data})

    def __repr__(self) -> str:
        energies = [name for name in self._last if name.endswith("_energy")]
        names = [*energies, "energy_error_estimate", "barrier"]
        shown = [f"{name}={getattr(self, name)!r}" for name in names if getattr(self, name, None) is not None]
        return f"Result({', '.join([repr(self.data.get('title')), *shown])})"


@dataclass(frozen=True)
class SurveyRow:
    """One quantity of one potential. A row that failed has an `error` and no `value`."""

    potential: str
    name: str
    value: float | None = None
    error_estimate: float | None = None
    unit: str | None = None
    stable: bool | None = None
    error: str | None = None


@dataclass(frozen=True)
class Survey:
    """A defect table. `survey["vacancy"]` is a row, and so is `survey[potential, "vacancy"]`."""

    data: dict[str, Any] = field(repr=False)
    """The command's JSON document."""

    @property
    def rows(self) -> list[SurveyRow]:
        """All rows. `pandas.DataFrame(survey.rows)` makes a table of them."""
        return [SurveyRow(**_known(SurveyRow, row)) for row in self.data["survey"]]

    def __iter__(self) -> Iterator[SurveyRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: str | tuple[str, str]) -> SurveyRow:
        found = [row for row in self.rows if key in (row.name, (row.potential, row.name))]
        if len(found) > 1:
            raise KeyError(f"Several potentials have {key!r}. Ask for one, as {(found[0].potential, key)!r}.")
        if not found:
            raise KeyError(key)
        return found[0]

    def __repr__(self) -> str:
        return "\n".join(["Survey(", *(f"    {row}," for row in self.rows), ")"])
