"""One function for each command. Its keywords are the command's flags, which `_tables.py` lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ase import Atoms

from . import _tables as tables
from ._call import Experiment, calling, kinds_of
from ._command import Progress
from ._display import read_report
from ._results import BindingMap, Bulk, Check, Diffusion, Forces, Result, Survey, Sweep
from ._tables import PathLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


def defect(
    *kinds: str | Sequence[str],
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.DefectOptions],
) -> Result:
    """Compute one defect or a list of them in the infinite crystal, as `optatc defect` does.

    `potential` is what `--potential` takes, and `calculator` a live ASE calculator. `crystal` is any
    periodic cell of the host. `progress` is True, False or a function of each line; by default it is
    shown in a terminal or a notebook. Other keywords are the command's flags: `tolerance=1e-4`,
    `at=[[0, 0, 0], [0.5, 0.5, 0]]`, `follow_soft_mode=True`, `set={"potential.range": 6}`, `out="folder"`.
    """
    with calling(progress) as call:
        return call.solve("defect", call.host(potential, calculator, crystal), kinds_of(kinds), options)


def barrier(
    *kinds: str | Sequence[str],
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.BarrierOptions],
) -> Result:
    """Compute a barrier, as `optatc barrier` does: `barrier("vacancy", to=[0.5, 0.5, 0])`.

    The keywords are as for `defect`. The answer is the result's `barrier`.
    """
    with calling(progress) as call:
        return call.solve("barrier", call.host(potential, calculator, crystal), kinds_of(kinds), options)


def crack(
    *kinds: str | Sequence[str],
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.CrackOptions],
) -> Result:
    """Compute a crack, as `optatc crack` does: `crack(plane="111", front="1-10", blunt=2)`.

    Any `kinds` are point defects near the tip. The keywords are as for `defect`.
    The answer is the result's `crack`.
    """
    with calling(progress) as call:
        return call.solve("crack", call.host(potential, calculator, crystal), kinds_of(kinds), options)


def gamma(
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.GammaOptions],
) -> Result:
    """Compute a γ-line or a γ-surface, as `optatc gamma` does: `gamma(plane="111", along="1/6[11-2]")`.

    The keywords are as for `defect`. The answer is the result's `gamma`, a dictionary.
    """
    with calling(progress) as call:
        return call.solve("gamma", call.host(potential, calculator, crystal), (), options)


def run(
    experiment: Experiment,
    *,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.RunOptions],
) -> Result:
    """Run an experiment, as `optatc run` does: a file, a bundled example's name, or a dictionary of tables.

    A `calculator` takes the place of its potential, and a `crystal` that of its lattice.
    """
    with calling(progress) as call:
        return call.solve("run", call.overrides(calculator, crystal), [call.experiment(experiment)], options)


def sweep(
    experiment: Experiment | None = None,
    *,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.SweepOptions],
) -> Sweep:
    """Run every combination of an experiment's `sweep` table, as `optatc sweep` does.

    The arguments are as for `run`. A point that fails has an `error`, and raises nothing.
    """
    with calling(progress) as call:
        operands = [] if experiment is None else [call.experiment(experiment)]
        document, out = call.write("sweep", call.overrides(calculator, crystal), operands, options)
        return Sweep(document, read_report(out))


def binding_map(
    kind: Experiment,
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.BindingMapOptions],
) -> BindingMap:
    """Compute a point defect's binding energy at each site near a dislocation or a plane.

    It is `optatc binding-map`, for a kind of point defect as in `defect`, or for an experiment as in `run`.
    A site that fails has an `error`, and raises nothing.
    """
    with calling(progress) as call:
        is_kind = isinstance(kind, str) and kind.lower() in tables.KINDS
        if is_kind or potential is not None:
            given = call.host(potential, calculator, crystal)
        else:
            given = call.overrides(calculator, crystal)
        document, out = call.write("binding-map", given, [call.experiment(kind)], options)
        return BindingMap(document, read_report(out))


def diffusion(
    kind: str,
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.DiffusionOptions],
) -> Diffusion:
    """Compute a diffusion coefficient, as `optatc diffusion` does: `diffusion("interstitial", solute="H")`.

    `kind` is `self`, `vacancy`, `substitution`, `interstitial` or `dumbbell`.
    The keywords are as for `defect`.
    """
    with calling(progress) as call:
        document, out = call.write("diffusion", call.host(potential, calculator, crystal), [kind], options)
        return Diffusion(document, read_report(out))


def survey(
    *,
    potential: PathLike | Sequence[PathLike] | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    progress: Progress = None,
    **options: Unpack[tables.SurveyOptions],
) -> Survey:
    """Compute the defect table of one or several potentials and calculators, as `optatc survey` does.

    The keywords are as for `defect`. `compare` is a CSV file, or a dictionary of its columns such as
    `{"DFT": {"vacancy": 1.07}}`. A row that fails has an `error`, and raises nothing.
    """
    with calling(progress) as call:
        options["compare"] = call.comparison(options.get("compare"))
        document, out = call.write("survey", call.host(potential, calculator, crystal, True), (), options)
        files = [out / "survey.tex", out / "survey.md"]
        texts = [path.read_text(encoding="utf-8") if path.exists() else None for path in files]
        return Survey(document, read_report(out), *texts)


def bulk(
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    crystal: Atoms | PathLike | None = None,
    **options: Unpack[tables.BulkOptions],
) -> dict[str, Any]:
    """Return the lattice constant `a`, `energy_per_atom` and `elastic_constants`, as `optatc bulk` does."""
    with calling(False) as call:
        return Bulk(call.execute("bulk", call.host(potential, calculator, crystal), (), options)["crystal"])


def forces(
    atoms: Atoms | PathLike,
    *,
    potential: PathLike | None = None,
    calculator: Any = None,
    **options: Unpack[tables.ForcesOptions],
) -> Forces:
    """Return the energy and forces of some atoms or an extended XYZ file, as `optatc forces` does."""
    with calling(False) as call:
        operands = [str(call.file(atoms, "atoms"))]
        return Forces(call.execute("forces", call.host(potential, calculator, None), operands, options))


def check(
    plugin: PathLike | None = None,
    *,
    calculator: Any = None,
    **options: Unpack[tables.CheckOptions],
) -> Check:
    """Test a plugin, a potential or a live calculator against its contract, as `optatc check` does.

    One that fails raises nothing: the result is then false, and its `rows` say why.
    """
    with calling(False) as call:
        return Check(call.execute("check", (), call.potentials(plugin, calculator), options))
