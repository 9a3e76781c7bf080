"""What the functions return. Each holds the command's JSON document, and shows itself in a notebook."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from ase import Atoms

from ._display import Figure, Report, summary, table
from ._tables import HOLDERS, BarrierQuantities, CrackQuantities, DiffusionQuantities, RunQuantities

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _known(kind: Any, entry: dict[str, Any]) -> dict[str, Any]:
    """Return the keys of `entry` that are fields of a dataclass. A later command may add others."""
    return {item.name: entry[item.name] for item in fields(kind) if item.name in entry}


def _scalars(entry: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the keys of `entry` that fit in a table's cell."""
    return {prefix + key: value for key, value in entry.items() if not isinstance(value, (dict, list))}


class _Document:
    """Gives the keys of a JSON document as attributes."""

    data: dict[str, Any]

    def _tables(self) -> list[dict[str, Any]]:
        return [self.data]

    def __getattr__(self, name: str) -> Any:
        if name != "data" and not name.startswith("_"):
            for entries in self._tables():
                if name in entries:
                    return entries[name]
        raise AttributeError(f"This result has no {name}.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *(name for entries in self._tables() for name in entries)})


class _Reported(_Document):
    """A document with the report that the command wrote of it."""

    report: Report | None

    @property
    def figures(self) -> dict[str, Figure]:
        """The plots of the report, by name."""
        return self.report.figures if self.report else {}

    def _cells(self) -> list[dict[str, Any]]:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return summary(self.report) if self.report else table(self._cells())


@dataclass(frozen=True)
class Barrier(_Document, BarrierQuantities):
    """The energy barrier between two states, in eV. Its other keys, such as `steps`, are attributes too."""

    energy: float
    error_estimate: float | None = None
    reverse: float | None = None
    dipole_tensor: list[list[float]] | None = field(default=None, repr=False)
    path: list[Any] = field(default_factory=list, repr=False)
    data: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """The `barrier` of the command's JSON document."""


@dataclass(frozen=True)
class Crack(_Document, CrackQuantities):
    """A crack's critical loads, in MPa√m. Other keys, such as `burgers` and `steps`, are attributes too."""

    k_plus: float | None = None
    k_minus: float | None = None
    griffith: float | None = None
    rice: float | None = None
    event: str | None = None
    data: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """The `crack` of the command's JSON document."""


@dataclass(frozen=True, repr=False)
class Result(_Reported, RunQuantities):
    """The result of a function that relaxes atoms, such as `defect`, `barrier` or `run`.

    Every key of the last run, which is the answer, and every key of the document is an attribute.
    """

    data: dict[str, Any]
    """The command's JSON document."""
    atoms: Atoms | None
    """The relaxed atoms of the last run."""
    images: list[Atoms] = field(default_factory=list)
    """The atoms at each point of a barrier's path, or at each step of a crack."""
    report: Report | None = None
    """The command's report."""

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
        return None if entry is None else Barrier(**_known(Barrier, entry), data=entry)

    @property
    def crack(self) -> Crack | None:
        """The crack, if one was asked for."""
        entry = self.data.get("crack")
        return None if entry is None else Crack(**_known(Crack, entry), data=entry)

    def _tables(self) -> list[dict[str, Any]]:
        return [self._last, self.data]

    def _numbers(self) -> dict[str, Any]:
        numbers = _scalars(self._last)
        for name in HOLDERS:
            numbers.update(_scalars(self.data.get(name) or {}, f"{name}_"))
        return numbers

    def _cells(self) -> list[dict[str, Any]]:
        return [{"quantity": name, "value": value} for name, value in self._numbers().items()]

    def __repr__(self) -> str:
        energies = [name for name in self._last if name.endswith("_energy")]
        names = [*energies, "energy_error_estimate", "barrier", "crack"]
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
    becomes: str | None = field(default=None, repr=False)
    ends_near: str | None = field(default=None, repr=False)
    note: str | None = field(default=None, repr=False)
    group: str | None = field(default=None, repr=False)
    description: str | None = field(default=None, repr=False)
    status: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Survey(_Reported):
    """A defect table. `survey["vacancy"]` is a row, and so is `survey[potential, "vacancy"]`."""

    data: dict[str, Any] = field(repr=False)
    """The command's JSON document."""
    report: Report | None = None
    """The command's report."""
    latex: str | None = None
    """The table as LaTeX, for `\\input`."""
    markdown: str | None = None
    """The table as Markdown."""

    @property
    def rows(self) -> list[SurveyRow]:
        """All rows. `pandas.DataFrame(survey.rows)` makes a table of them."""
        return [SurveyRow(**_known(SurveyRow, row)) for row in self.data.get("survey", ())]

    def _cells(self) -> list[dict[str, Any]]:
        return [{key: value for key, value in asdict(row).items() if value is not None} for row in self.rows]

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


@dataclass(frozen=True, repr=False)
class BindingMap(_Reported):
    """A point defect's binding energy at each site around a dislocation or a plane."""

    data: dict[str, Any]
    """The command's JSON document."""
    report: Report | None = None
    """The command's report."""

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The sites, nearest first. One that failed has an `error` and no `binding_energy`."""
        return list(self.data.get("binding_map", ()))

    def _cells(self) -> list[dict[str, Any]]:
        return self.rows

    def __repr__(self) -> str:
        return f"BindingMap({self.data.get('title')!r}, {len(self.rows)} sites)"


@dataclass(frozen=True, repr=False)
class Diffusion(_Reported, DiffusionQuantities):
    """How a defect or an atom diffuses. The keys of `diffusion`, such as `jumps`, are attributes too."""

    data: dict[str, Any]
    """The command's JSON document."""
    report: Report | None = None
    """The command's report."""

    def _tables(self) -> list[dict[str, Any]]:
        return [self.data.get("diffusion", {}), self.data]

    @property
    def temperatures(self) -> NDArray[np.float64]:
        """The temperatures of the table, in K."""
        return np.array([row["temperature"] for row in self._cells()])

    @property
    def coefficients(self) -> NDArray[np.float64]:
        """The diffusion tensor at each temperature, in m²/s."""
        return np.array([row["coefficient"] for row in self._cells()])

    def _cells(self) -> list[dict[str, Any]]:
        return list(self._tables()[0].get("table", ()))

    def __repr__(self) -> str:
        found = self._tables()[0]
        shown = [f"{name}={found[name]!r}" for name in ("activation_energy", "prefactor") if name in found]
        return f"Diffusion({', '.join([repr(self.data.get('title')), *shown])})"


@dataclass(frozen=True, repr=False)
class Sweep(_Reported):
    """The results of every combination of a sweep."""

    data: dict[str, Any]
    """The command's JSON document."""
    report: Report | None = None
    """The command's report."""

    @property
    def points(self) -> list[Result]:
        """Each combination, with its `parameters` and `status`. One that failed has an `error`."""
        return [Result(point, None) for point in self.data["points"]]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The parameters and numbers of each point. `pandas.DataFrame(sweep.rows)` makes a table of them."""
        return [
            {**point.parameters, "status": point.status, **point._numbers(), "error": point.data.get("error")}
            for point in self.points
        ]

    def _cells(self) -> list[dict[str, Any]]:
        return self.rows

    def __repr__(self) -> str:
        counts = [f"{count} {status}" for status, count in self.data["counts"].items() if count]
        return f"Sweep({', '.join([repr(self.data.get('title')), *counts])})"


@dataclass(frozen=True, repr=False)
class Forces(_Document):
    """The energy of a configuration, and the forces on its atoms."""

    data: dict[str, Any]
    """The command's JSON document."""

    @property
    def energy(self) -> float:
        """The energy, in eV."""
        return float(self.data["energy"])

    @property
    def forces(self) -> NDArray[np.float64]:
        """A row for each atom, in eV/Å."""
        return np.array(self.data["forces"], dtype=float)

    def _repr_html_(self) -> str:
        rows = [dict(zip(("fx", "fy", "fz"), force)) for force in self.data["forces"]]
        return table([{"energy": self.energy}]) + table(rows)

    def __repr__(self) -> str:
        return f"Forces(energy={self.energy!r}, {len(self.forces)} atoms)"


@dataclass(frozen=True, repr=False)
class Check(_Document):
    """What `check` found. It is true if the plugin has every property."""

    data: dict[str, Any]
    """The command's JSON document."""

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Each property's `name` and whether it `passed`, or else a `message` and a `counterexample`."""
        return list(self.data["properties"])

    def __bool__(self) -> bool:
        return bool(self.data["passed"])

    def _repr_html_(self) -> str:
        return table(self.rows)

    def __repr__(self) -> str:
        failed = [row["name"] for row in self.rows if not row["passed"]]
        return f"Check({self.data['name']!r}, {f'failed={failed!r}' if failed else 'passed'})"


class Bulk(dict[str, Any]):
    """A perfect crystal: a dictionary with `a`, `energy_per_atom` and `elastic_constants`."""

    def _repr_html_(self) -> str:
        return table([{**_scalars(self), **self["elastic_constants"]}])
