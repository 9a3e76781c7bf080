"""Written by `npm run reference` from the command's flags and the table of quantities. Edit those."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, Union

from ase import Atoms

if TYPE_CHECKING:
    from numpy.typing import NDArray

PathLike = Union[str, "os.PathLike[str]"]
Vector = Union[str, int, Sequence[Union[float, str]], "NDArray[Any]"]

# The kinds of defect.
KINDS = (
    "vacancy",
    "substitution",
    "interstitial",
    "adatom",
    "dumbbell",
    "crowdion",
    "void",
    "loop",
    "structure",
    "surface",
    "fault",
    "boundary",
    "dislocation",
)
# The flags that may be given several times.
REPEATED = (
    "set",
    "at",
    "direction",
    "to",
    "to_direction",
    "sbatch",
    "solutes",
    "rows",
)
# The parts of a result, besides its runs, that hold quantities.
HOLDERS = (
    "gamma",
    "diffusion",
    "crack",
    "barrier",
)


class RunOptions(TypedDict, total=False):
    """The flags of optatc run."""
    export_system: PathLike | str | None
    """write the last Newton system of the paper's method there, as Matrix Market"""
    hold_core: bool
    """with point defects on a dislocation: hold the line where it rests without them"""
    indicators: bool
    """estimate the strain error of each element and atom"""
    adapt: bool
    """refine the mesh and the atomistic region by error indicators"""
    max_dof: int | str | None
    """with --adapt: the most degrees of freedom"""
    follow_soft_mode: bool
    """at a saddle, follow the soft mode down to a minimum"""
    search: int | str | None
    """also relax N perturbed starts, and answer with the lowest minimum"""
    harmonic: bool
    """also give entropies, zero-point energies and attempt frequencies"""
    temperature: Sequence[float] | str | None
    """the temperatures of free energies and rates"""
    mass: Mapping[str, float] | str | None
    """masses in g/mol, as in H=2.014 (default: the potential's, or the element's)"""
    entropy_tolerance: float | str | None
    """the error allowed in an entropy, and as a fraction in an attempt frequency (default: 0.01, or 0.02 for diffusion)"""
    threads: int | str | None
    """the number of threads (default: the cores, at most 4)"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """write result.json, report.html, the atoms and the mesh there"""


class DefectOptions(TypedDict, total=False):
    """The flags of optatc defect."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    at: Vector | Sequence[Vector] | str | None
    """the position in the cell's axes; repeat it for several defects"""
    solute: str | None
    """the foreign atom"""
    direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's axis (default: 1,0,0), or a crowdion's row"""
    site: str | None
    """an interstitial's hole: octahedral or tetrahedral"""
    inward: float | str | None
    """how far towards a vacancy its neighbours start, such as 0.2"""
    radius: float | str | None
    """the size of a void or loop"""
    count: int | str | None
    """in place of a radius: the atoms that it removes or adds"""
    type: str | None
    """a loop's type: interstitial (default) or vacancy"""
    file: Atoms | PathLike | str | None
    """a structure's cell or cluster: extended XYZ, POSCAR, CIF, LAMMPS data or a dump"""
    types: Sequence[str] | str | None
    """the elements of that file's atom types 1, 2, …"""
    burgers: Vector | str | None
    """the Burgers vector of a dislocation or loop, such as 1/2,1/2,1/2"""
    line: Vector | str | None
    """the direction of its line"""
    plane: Vector | str | None
    """the plane of a surface, fault or boundary, a dislocation's slip plane, or a loop's plane"""
    shift: Vector | str | None
    """a fault's shift, such as 1/6[11-2]"""
    axis: Vector | str | None
    """a boundary's tilt axis"""
    cut: str | int | None
    """in a crystal with a motif: shuffle (the widest gap between planes, the default), glide, or a rank"""
    split: float | str | None
    """the first distance between a dislocation's partials; 0 starts it whole"""
    periods: int | str | None
    """the periods of its line after which the atoms, and any point defects, repeat"""
    box: Vector | str | None
    """the edge lengths of a finite body with a clamped boundary"""
    method: str | Sequence[str] | None
    """optimization (default), corrected-cell, auto (the fastest; the default with an engine), clamped, bqce, bqcf or bgfc, or several with commas"""
    cells: int | Sequence[int] | str | None
    """in place of a tolerance: the size of a corrected cell, or several with commas"""
    r_core: float | Sequence[float] | str | None
    """in place of a tolerance: the core radius, or several with commas"""
    tolerance: float | str | None
    """the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)"""
    target: str | None
    """what the tolerance bounds for a dislocation: strain (default), or its core's energy"""
    mesh: str | None
    """the elements around a dislocation: polar (the default with a tolerance) or lattice"""
    hold_core: bool
    """with point defects on a dislocation: hold the line where it rests without them"""
    order: float | str | None
    """the degree of the elements: 1 or 2, on the lattice mesh (default: 1, or 2 for a lone dislocation to a tolerance)"""
    indicators: bool
    """estimate the strain error of each element and atom"""
    adapt: bool
    """refine the mesh and the atomistic region by error indicators"""
    max_dof: int | str | None
    """with --adapt: the most degrees of freedom"""
    follow_soft_mode: bool
    """at a saddle, follow the soft mode down to a minimum"""
    search: int | str | None
    """also relax N perturbed starts, and answer with the lowest minimum"""
    harmonic: bool
    """also give entropies, zero-point energies and attempt frequencies"""
    temperature: Sequence[float] | str | None
    """the temperatures of free energies and rates"""
    mass: Mapping[str, float] | str | None
    """masses in g/mol, as in H=2.014 (default: the potential's, or the element's)"""
    entropy_tolerance: float | str | None
    """the error allowed in an entropy, and as a fraction in an attempt frequency (default: 0.01, or 0.02 for diffusion)"""
    backend: str | None
    """auto (default), dense, csparse, supernodal, cg or cholmod"""
    threads: int | str | None
    """the number of threads (default: the cores, at most 4)"""
    stress: float | str | None
    """a shear stress on a dislocation, along the Burgers vector on the slip plane"""
    peierls: bool
    """find a dislocation's Peierls stress"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """write result.json, report.html, the atoms and the mesh there"""


class BarrierOptions(TypedDict, total=False):
    """The flags of optatc barrier."""
    to: Vector | Sequence[Vector] | str | None
    """where the first defect goes, in the cell's axes; or repeat it for each"""
    to_direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's or crowdion's axis in the final state"""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    at: Vector | Sequence[Vector] | str | None
    """the position in the cell's axes; repeat it for several defects"""
    solute: str | None
    """the foreign atom"""
    direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's axis (default: 1,0,0), or a crowdion's row"""
    site: str | None
    """an interstitial's hole: octahedral or tetrahedral"""
    inward: float | str | None
    """how far towards a vacancy its neighbours start, such as 0.2"""
    radius: float | str | None
    """the size of a void or loop"""
    count: int | str | None
    """in place of a radius: the atoms that it removes or adds"""
    type: str | None
    """a loop's type: interstitial (default) or vacancy"""
    file: Atoms | PathLike | str | None
    """a structure's cell or cluster: extended XYZ, POSCAR, CIF, LAMMPS data or a dump"""
    types: Sequence[str] | str | None
    """the elements of that file's atom types 1, 2, …"""
    burgers: Vector | str | None
    """the Burgers vector of a dislocation or loop, such as 1/2,1/2,1/2"""
    line: Vector | str | None
    """the direction of its line"""
    plane: Vector | str | None
    """the plane of a surface, fault or boundary, a dislocation's slip plane, or a loop's plane"""
    shift: Vector | str | None
    """a fault's shift, such as 1/6[11-2]"""
    axis: Vector | str | None
    """a boundary's tilt axis"""
    cut: str | int | None
    """in a crystal with a motif: shuffle (the widest gap between planes, the default), glide, or a rank"""
    split: float | str | None
    """the first distance between a dislocation's partials; 0 starts it whole"""
    periods: int | str | None
    """the periods of its line after which the atoms, and any point defects, repeat"""
    box: Vector | str | None
    """the edge lengths of a finite body with a clamped boundary"""
    method: str | Sequence[str] | None
    """optimization (default), corrected-cell, auto (the fastest; the default with an engine), clamped, bqce, bqcf or bgfc, or several with commas"""
    cells: int | Sequence[int] | str | None
    """in place of a tolerance: the size of a corrected cell, or several with commas"""
    r_core: float | Sequence[float] | str | None
    """in place of a tolerance: the core radius, or several with commas"""
    tolerance: float | str | None
    """the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)"""
    mesh: str | None
    """the elements around a dislocation: polar (the default with a tolerance) or lattice"""
    hold_core: bool
    """with point defects on a dislocation: hold the line where it rests without them"""
    order: float | str | None
    """the degree of the elements: 1 or 2, on the lattice mesh (default: 1, or 2 for a lone dislocation to a tolerance)"""
    follow_soft_mode: bool
    """at a saddle, follow the soft mode down to a minimum"""
    harmonic: bool
    """also give entropies, zero-point energies and attempt frequencies"""
    temperature: Sequence[float] | str | None
    """the temperatures of free energies and rates"""
    mass: Mapping[str, float] | str | None
    """masses in g/mol, as in H=2.014 (default: the potential's, or the element's)"""
    entropy_tolerance: float | str | None
    """the error allowed in an entropy, and as a fraction in an attempt frequency (default: 0.01, or 0.02 for diffusion)"""
    backend: str | None
    """auto (default), dense, csparse, supernodal, cg or cholmod"""
    threads: int | str | None
    """the number of threads (default: the cores, at most 4)"""
    stress: float | str | None
    """a shear stress on a dislocation, along the Burgers vector on the slip plane"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """write result.json, report.html, the atoms and the mesh there"""


class GammaOptions(TypedDict, total=False):
    """The flags of optatc gamma."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    tolerance: float | str | None
    """the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)"""
    plane: Vector | str | None
    """the plane, such as 111"""
    along: Vector | str | None
    """the vector of a γ-line, such as 1/6[11-2] (default: the whole γ-surface)"""
    points: int | str | None
    """the number of shifts along the line, or along each period (default: 21)"""
    cut: str | int | None
    """the gap that slips: shuffle (the widest, the default), glide, or a rank"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """write result.json, report.html, the atoms and the mesh there"""


class CrackOptions(TypedDict, total=False):
    """The flags of optatc crack."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    at: Vector | Sequence[Vector] | str | None
    """the position in the cell's axes; repeat it for several defects"""
    solute: str | None
    """the foreign atom"""
    direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's axis (default: 1,0,0), or a crowdion's row"""
    site: str | None
    """an interstitial's hole: octahedral or tetrahedral"""
    inward: float | str | None
    """how far towards a vacancy its neighbours start, such as 0.2"""
    radius: float | str | None
    """the size of a void or loop"""
    count: int | str | None
    """in place of a radius: the atoms that it removes or adds"""
    method: str | Sequence[str] | None
    """optimization (default), corrected-cell, auto (the fastest; the default with an engine), clamped, bqce, bqcf or bgfc, or several with commas"""
    r_core: float | Sequence[float] | str | None
    """in place of a tolerance: the core radius, or several with commas"""
    tolerance: float | str | None
    """the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)"""
    backend: str | None
    """auto (default), dense, csparse, supernodal, cg or cholmod"""
    threads: int | str | None
    """the number of threads (default: the cores, at most 4)"""
    plane: Vector | str | None
    """the crack's plane, such as 111"""
    front: Vector | str | None
    """the direction of its front, such as 1-10"""
    blunt: int | str | None
    """remove N planes of atoms behind the tip (default: 0)"""
    k: float | str | None
    """relax the tip under this K, in MPa√m (default: find K+ and K−)"""
    periods: int | str | None
    """the periods of the front after which the atoms, and any point defects, repeat"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """write result.json, report.html, the atoms and the mesh there"""


class BindingMapOptions(TypedDict, total=False):
    """The flags of optatc binding-map."""
    near: str | None
    """dislocation (default), surface, fault or boundary"""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    at: Vector | Sequence[Vector] | str | None
    """the position in the cell's axes; repeat it for several defects"""
    solute: str | None
    """the foreign atom"""
    direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's axis (default: 1,0,0), or a crowdion's row"""
    site: str | None
    """an interstitial's hole: octahedral or tetrahedral"""
    inward: float | str | None
    """how far towards a vacancy its neighbours start, such as 0.2"""
    radius: float | str | None
    """the size of a void or loop"""
    count: int | str | None
    """in place of a radius: the atoms that it removes or adds"""
    type: str | None
    """a loop's type: interstitial (default) or vacancy"""
    file: Atoms | PathLike | str | None
    """a structure's cell or cluster: extended XYZ, POSCAR, CIF, LAMMPS data or a dump"""
    types: Sequence[str] | str | None
    """the elements of that file's atom types 1, 2, …"""
    burgers: Vector | str | None
    """the Burgers vector of a dislocation or loop, such as 1/2,1/2,1/2"""
    line: Vector | str | None
    """the direction of its line"""
    plane: Vector | str | None
    """the plane of a surface, fault or boundary, a dislocation's slip plane, or a loop's plane"""
    shift: Vector | str | None
    """a fault's shift, such as 1/6[11-2]"""
    axis: Vector | str | None
    """a boundary's tilt axis"""
    cut: str | int | None
    """in a crystal with a motif: shuffle (the widest gap between planes, the default), glide, or a rank"""
    split: float | str | None
    """the first distance between a dislocation's partials; 0 starts it whole"""
    periods: int | str | None
    """the periods of its line after which the atoms, and any point defects, repeat"""
    box: Vector | str | None
    """the edge lengths of a finite body with a clamped boundary"""
    method: str | Sequence[str] | None
    """optimization (default), corrected-cell, auto (the fastest; the default with an engine), clamped, bqce, bqcf or bgfc, or several with commas"""
    cells: int | Sequence[int] | str | None
    """in place of a tolerance: the size of a corrected cell, or several with commas"""
    r_core: float | Sequence[float] | str | None
    """in place of a tolerance: the core radius, or several with commas"""
    tolerance: float | str | None
    """the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)"""
    mesh: str | None
    """the elements around a dislocation: polar (the default with a tolerance) or lattice"""
    hold_core: bool
    """with point defects on a dislocation: hold the line where it rests without them"""
    order: float | str | None
    """the degree of the elements: 1 or 2, on the lattice mesh (default: 1, or 2 for a lone dislocation to a tolerance)"""
    follow_soft_mode: bool
    """at a saddle, follow the soft mode down to a minimum"""
    search: int | str | None
    """also relax N perturbed starts, and answer with the lowest minimum"""
    backend: str | None
    """auto (default), dense, csparse, supernodal, cg or cholmod"""
    within: float | str | None
    """how far from the core or the plane the sites may lie"""
    stress: float | str | None
    """a shear stress on a dislocation, along the Burgers vector on the slip plane"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """keep the finished sites there, and write result.json, results.csv and report.html"""
    executor: str | None
    """local or slurm"""
    jobs: int | str | None
    """the most points at a time (default: all cores; on Slurm, no limit)"""
    concurrency: int | str | None
    """the same as --jobs"""
    memory: float | str | None
    """the budget of all workers, or on Slurm of each task, like 8G"""
    dry_run: bool
    """check the points and print the Slurm scripts, but start nothing"""
    status: bool
    """say how the points stand"""
    collect: bool
    """write the summary of the points that are finished"""
    partition: str | None
    """the partition"""
    account: str | None
    """the account"""
    time: str | None
    """the time limit of each task, like 2:00:00"""
    points_per_task: int | str | None
    """how many points a task computes in turn"""
    sbatch: str | Sequence[str] | None
    """a further option, like --sbatch=--qos=short; may be repeated"""
    detach: bool
    """submit and leave"""
    cancel: bool
    """cancel the tasks that were submitted from the folder"""


class DiffusionOptions(TypedDict, total=False):
    """The flags of optatc diffusion."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    frame: str | None
    """file: positions and directions are in the axes and origin of --crystal's file"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    at: Vector | Sequence[Vector] | str | None
    """the position in the cell's axes; repeat it for several defects"""
    solute: str | None
    """the foreign atom"""
    direction: Vector | Sequence[Vector] | str | None
    """a dumbbell's axis (default: 1,0,0), or a crowdion's row"""
    site: str | None
    """an interstitial's hole: octahedral or tetrahedral"""
    inward: float | str | None
    """how far towards a vacancy its neighbours start, such as 0.2"""
    temperature: Sequence[float] | str | None
    """the temperatures of free energies and rates"""
    mass: Mapping[str, float] | str | None
    """masses in g/mol, as in H=2.014 (default: the potential's, or the element's)"""
    entropy_tolerance: float | str | None
    """the error allowed in an entropy, and as a fraction in an attempt frequency (default: 0.01, or 0.02 for diffusion)"""
    classical: bool
    """leave the quantum corrections out of the rates"""
    reach: float | str | None
    """also try every jump up to this length"""
    shells: int | str | None
    """compute the vacancy's hops from this many shells around a solute (default: 1, or 2 in bcc and hcp)"""
    method: str | None
    """auto (default), optimization or corrected-cell"""
    tolerance: float | str | None
    """the error allowed in each barrier (default: 1e-4 eV, or 1e-3 with an engine)"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""
    out: PathLike | str | None
    """keep the finished paths there, and write result.json, report.html, events.json and events.csv"""
    executor: str | None
    """local or slurm"""
    jobs: int | str | None
    """the most points at a time (default: all cores; on Slurm, no limit)"""
    concurrency: int | str | None
    """the same as --jobs"""
    memory: float | str | None
    """the budget of all workers, or on Slurm of each task, like 8G"""
    dry_run: bool
    """check the points and print the Slurm scripts, but start nothing"""
    status: bool
    """say how the points stand"""
    collect: bool
    """write the summary of the points that are finished"""
    partition: str | None
    """the partition"""
    account: str | None
    """the account"""
    time: str | None
    """the time limit of each task, like 2:00:00"""
    points_per_task: int | str | None
    """how many points a task computes in turn"""
    sbatch: str | Sequence[str] | None
    """a further option, like --sbatch=--qos=short; may be repeated"""
    detach: bool
    """submit and leave"""
    cancel: bool
    """cancel the tasks that were submitted from the folder"""


class SurveyOptions(TypedDict, total=False):
    """The flags of optatc survey."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    harmonic: bool
    """also give entropies, zero-point energies and attempt frequencies"""
    solutes: str | Sequence[str] | None
    """the foreign elements, or none (default: all others of the potential)"""
    rows: str | Sequence[str] | None
    """only these rows; * stands for any text"""
    tolerance: float | str | None
    """the error allowed in each energy (default: 1e-4 eV, or 1e-3 with an engine)"""
    method: str | None
    """auto (default), optimization or corrected-cell"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a key of the crystal, potential or solver table; may be repeated"""
    compare: Mapping[str, Mapping[str, Any]] | PathLike | str | None
    """add the columns of a CSV file, such as DFT or experiment; its column name names the rows"""
    digits: int | str | None
    """round the tables to N significant digits, for print"""
    out: PathLike | str | None
    """keep the finished rows there, and write JSON, CSV, Markdown, LaTeX, HTML and SVG"""
    executor: str | None
    """local or slurm"""
    jobs: int | str | None
    """the most points at a time (default: all cores; on Slurm, no limit)"""
    concurrency: int | str | None
    """the same as --jobs"""
    memory: float | str | None
    """the budget of all workers, or on Slurm of each task, like 8G"""
    dry_run: bool
    """check the points and print the Slurm scripts, but start nothing"""
    status: bool
    """say how the points stand"""
    collect: bool
    """write the summary of the points that are finished"""
    partition: str | None
    """the partition"""
    account: str | None
    """the account"""
    time: str | None
    """the time limit of each task, like 2:00:00"""
    points_per_task: int | str | None
    """how many points a task computes in turn"""
    sbatch: str | Sequence[str] | None
    """a further option, like --sbatch=--qos=short; may be repeated"""
    detach: bool
    """submit and leave"""
    cancel: bool
    """cancel the tasks that were submitted from the folder"""


class BulkOptions(TypedDict, total=False):
    """The flags of optatc bulk."""
    lattice: str | None
    """chain, square, triangular, honeycomb, sc, fcc, bcc, hcp, diamond, b2, l12, zincblende (default: the potential's)"""
    element: str | Sequence[str] | None
    """the host element, or a compound's as in Ni,Al (default: the potential's first)"""
    a: float | str | None
    """the lattice constant (default: the stress-free one)"""
    c: float | str | None
    """hcp's second constant (default: the stress-free one)"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""


class ForcesOptions(TypedDict, total=False):
    """The flags of optatc forces."""
    element: str | Sequence[str] | None
    """the elements of LAMMPS's atom types 1, 2, …"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """set a dotted key of the experiment file to a TOML value; may be repeated"""


class CheckOptions(TypedDict, total=False):
    """The flags of optatc check."""
    element: str | Sequence[str] | None
    """the elements to try an engine on (default: its own)"""
    seed: int | str | None
    """the seed of the generators (default: 1)"""
    runs: int | str | None
    """the number of cases for each property (default: 100, or 10 for an engine)"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """a potential's parameter, as in potential.cutoff=6; may be repeated"""


class SweepOptions(TypedDict, total=False):
    """The flags of optatc sweep."""
    out: PathLike | str | None
    """where the results are kept"""
    set: Mapping[str, Any] | Sequence[str] | str | None
    """change a key of the file; may be repeated"""
    executor: str | None
    """local or slurm"""
    jobs: int | str | None
    """the most points at a time (default: all cores; on Slurm, no limit)"""
    concurrency: int | str | None
    """the same as --jobs"""
    memory: float | str | None
    """the budget of all workers, or on Slurm of each task, like 8G"""
    dry_run: bool
    """check the points and print the Slurm scripts, but start nothing"""
    status: bool
    """say how the points stand"""
    collect: bool
    """write the summary of the points that are finished"""
    partition: str | None
    """the partition"""
    account: str | None
    """the account"""
    time: str | None
    """the time limit of each task, like 2:00:00"""
    points_per_task: int | str | None
    """how many points a task computes in turn"""
    sbatch: str | Sequence[str] | None
    """a further option, like --sbatch=--qos=short; may be repeated"""
    detach: bool
    """submit and leave"""
    cancel: bool
    """cancel the tasks that were submitted from the folder"""


class RunQuantities:
    """The quantities of a run. One that does not apply raises AttributeError."""
    relaxation_energy: float
    """Relaxation energy, in eV."""
    interaction_energy: float
    """Interaction energy, in eV."""
    interaction_energy_error_estimate: float
    """A bound on the error."""
    binding_energy: float
    """Binding energy, in eV."""
    binding_energy_error_estimate: float
    """A bound on the error."""
    core_energy: float
    """Core energy, in eV."""
    core_energy_error_estimate: float
    """A bound on the error."""
    prelogarithmic_factor: float
    """Prelogarithmic factor, in eV."""
    prelogarithmic_factor_error_estimate: float
    """A bound on the error."""
    lattice_correction: float
    """Lattice correction, in eV."""
    strain_error_estimate: float
    """A bound on the error."""
    dipole_tensor: list[list[float]]
    """Elastic dipole tensor, in eV."""
    dipole_tensor_error_estimate: float
    """A bound on the error."""
    relaxation_volume: float
    """Relaxation volume, in Å³."""
    relaxation_volume_error_estimate: float
    """A bound on the error."""
    formation_entropy: float
    """Formation entropy, in k_B."""
    formation_entropy_error_estimate: float
    """A bound on the error."""
    formation_entropy_at_constant_volume: float
    """Formation entropy at constant volume, in k_B."""
    formation_entropy_at_constant_volume_error_estimate: float
    """A bound on the error."""
    zero_point_energy: float
    """Zero-point energy, in eV."""
    zero_point_energy_error_estimate: float
    """A bound on the error."""
    zero_point_energy_at_constant_volume: float
    """Zero-point energy at constant volume, in eV."""
    zero_point_energy_at_constant_volume_error_estimate: float
    """A bound on the error."""
    free_energy: list[float]
    """Free energy, in eV."""
    free_energy_error_estimate: float
    """A bound on the error."""
    free_energy_at_constant_volume: list[float]
    """Free energy at constant volume, in eV."""
    free_energy_at_constant_volume_error_estimate: float
    """A bound on the error."""
    planar_energy: float
    """Planar energy, in J/m²."""
    planar_energy_error_estimate: float
    """A bound on the error."""
    cleavage_energy: float
    """Cleavage energy, in J/m²."""
    cleavage_energy_error_estimate: float
    """A bound on the error."""
    surface_stress: list[list[float]]
    """Surface stress, in J/m²."""
    surface_stress_error_estimate: float
    """A bound on the error."""


class BarrierQuantities:
    """The quantities of a barrier. One that does not apply raises AttributeError."""
    reverse_error_estimate: float
    """A bound on the error."""
    dipole_tensor_error_estimate: float
    """A bound on the error."""
    attempt_frequency: float
    """Attempt frequency, in THz."""
    attempt_frequency_error_estimate: float
    """A bound on the error."""
    attempt_frequency_at_constant_volume: float
    """Attempt frequency at constant volume, in THz."""
    attempt_frequency_at_constant_volume_error_estimate: float
    """A bound on the error."""
    reverse_attempt_frequency: float
    """Reverse attempt frequency, in THz."""
    reverse_attempt_frequency_error_estimate: float
    """A bound on the error."""
    reverse_attempt_frequency_at_constant_volume: float
    """Reverse attempt frequency at constant volume, in THz."""
    reverse_attempt_frequency_at_constant_volume_error_estimate: float
    """A bound on the error."""
    imaginary_frequency: float
    """Imaginary frequency, in THz."""
    imaginary_frequency_error_estimate: float
    """A bound on the error."""
    rate: list[float]
    """Rate, in 1/s."""
    rate_error_estimate: float
    """A bound on the error."""
    rate_at_constant_volume: list[float]
    """Rate at constant volume, in 1/s."""
    rate_at_constant_volume_error_estimate: float
    """A bound on the error."""
    path_error_estimate: float
    """A bound on the error."""


class DiffusionQuantities:
    """The quantities of a diffusion. One that does not apply raises AttributeError."""
    activation_energy: float
    """Activation energy, in eV."""
    activation_energy_error_estimate: float
    """A bound on the error."""
    prefactor: float
    """Prefactor, in m²/s."""
    prefactor_error_estimate: float
    """A bound on the error."""
    correlation_factor: float
    """Correlation factor."""
    correlation_factor_error_estimate: float
    """A bound on the error."""


class CrackQuantities:
    """The quantities of a crack. One that does not apply raises AttributeError."""
    k_plus_error_estimate: float
    """A bound on the error."""
    k_minus_error_estimate: float
    """A bound on the error."""
    k_plus_without: float
    """K+ without defects, in MPa√m."""
    k_plus_without_error_estimate: float
    """A bound on the error."""
    k_plus_change: float
    """Change of K+, in MPa√m."""
    k_plus_change_error_estimate: float
    """A bound on the error."""
    opening: float
    """Opening of the tip, in Å."""
    opening_error_estimate: float
    """A bound on the error."""
    griffith_error_estimate: float
    """A bound on the error."""
    rice_error_estimate: float
    """A bound on the error."""
