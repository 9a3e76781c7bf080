"""Random structure files in many spellings, each with the atoms that ASE reads from it."""

import io
import random
import warnings
from fractions import Fraction

import ase.io
import numpy as np
from ase.spacegroup import Spacegroup

ELEMENTS = ["H", "C", "N", "Al", "Si", "Fe", "Co", "Ni", "In", "W"]
TITLES = ["3C SiC", "1", "2 2 2 supercell", "1 1 1", "Al in Ni", "# relaxed", "Direct", "4H", "data_x", "64 atoms"]


def row(rng: random.Random, values: np.ndarray) -> str:
    form = rng.choice(["%.10f", "%.12e", "%+.9f", "%20.14f", "%.10E"])
    return rng.choice([" ", "\t", "   "]).join(form % value for value in values)


def numbers(rng: random.Random, low: float, high: float, count: int = 3) -> np.ndarray:
    return np.array([rng.uniform(low, high) for _ in range(count)])


def random_cell(rng: random.Random) -> np.ndarray:
    return np.diag(numbers(rng, 4, 9)) + rng.choice([0, 1]) * numbers(rng, -1, 1, 9).reshape(3, 3)


def poscar(rng: random.Random) -> str:
    names = rng.sample(ELEMENTS, rng.randint(1, 4))
    counts = [rng.randint(1, 3) for _ in names]
    old, selective = rng.random() < 0.3, rng.random() < 0.3
    # ASE 3.22 knows neither three scales nor a volume.
    lines = [" ".join(names) if old else rng.choice(TITLES + [""]), rng.choice(["1", "1.0", "2.87", " 0.9 ! scale"])]
    lines += [row(rng, vector) for vector in random_cell(rng)]
    lines += ([] if old else ["  ".join(names)]) + [" ".join(map(str, counts))]
    lines += [rng.choice(["Selective dynamics", "s"])] if selective else []
    lines += [rng.choice(["Direct", "direct", "D", "Cartesian", "cart", "K"])]
    labelled = rng.random() < 0.3
    for name in np.repeat(names, counts):
        lines.append(row(rng, numbers(rng, -1, 2)) + " T F T" * selective + f" {name}" * labelled)
    if rng.random() < 0.3:
        lines += [""] + [row(rng, numbers(rng, -1, 1)) for _ in range(sum(counts))]
    return "\n".join(lines) + "\n"


def xyz_frame(rng: random.Random) -> str:
    columns = ["species:S:1", "pos:R:3"] + rng.sample(["forces:R:3", "tags:I:1", "weight:R:1"], rng.randint(0, 3))
    rng.shuffle(columns)
    lattice = " ".join("%.10f" % value for value in random_cell(rng).flat)
    keys = [f'Lattice="{lattice}"', "Properties=" + ":".join(columns)]
    keys += rng.sample(['pbc="T T T"', "energy=-1.5", 'note="a b=c"', "relaxed"], rng.randint(0, 4))
    rng.shuffle(keys)

    def value(column: str) -> str:
        kind, width = column.split(":")[1:]
        return {"S": rng.choice(ELEMENTS), "I": "7", "R": row(rng, numbers(rng, -5, 9, int(width)))}[kind]

    atoms = [" ".join(map(value, columns)) for _ in range(rng.randint(1, 6))]
    return "\n".join([str(len(atoms)), " ".join(keys), *atoms]) + "\n"


def extxyz(rng: random.Random) -> str:
    return "".join(xyz_frame(rng) for _ in range(rng.randint(1, 3)))


def operation(rng: random.Random, turn: np.ndarray, shift: np.ndarray) -> str:
    parts = []
    for factors, offset in zip(turn, shift):
        terms = ["+-"[int(factor < 0)] + axis for factor, axis in zip(factors, "xyz") if factor]
        if offset % 1:
            terms.insert(rng.choice([0, len(terms)]), f"+{Fraction(offset % 1).limit_denominator(12)}")
        parts.append("".join(terms).lstrip("+"))
    return rng.choice(["'%s, %s, %s'", "%s,%s,%s", '"%s,%s,%s"']) % tuple(parts)


def cif(rng: random.Random) -> str:
    number = rng.randint(1, 230)
    group = Spacegroup(number)
    (a, b, c), angles = numbers(rng, 9, 14), [90.0, 90.0, 120.0 if 143 <= number <= 194 else 90.0]
    if number <= 15:
        angles = numbers(rng, 75, 105) if number <= 2 else [90, rng.uniform(95, 115), 90]
    lengths = [a, a if number >= 75 else b, a if number >= 195 else c]
    lines = ["# A random crystal", "data_sample", "_publ_section_title", ";", "It's loop_ _free", ";"]
    lines += [f"_cell_length_{axis} {length:.6f}{rng.choice(['', '(3)'])}" for axis, length in zip("abc", lengths)]
    lines += [f"_cell_angle_{name} {angle:.6f}" for name, angle in zip(["alpha", "beta", "gamma"], angles)]
    lines += [f"_space_group_IT_number {number}", "loop_"]
    lines += [rng.choice(["_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"])]
    lines += [operation(rng, turn, shift) for turn, shift in group.get_symop()]
    columns = ["label", "fract_x", "fract_y", "fract_z"] + rng.sample(["type_symbol", "occupancy"], rng.randint(0, 2))
    rng.shuffle(columns)
    lines += ["loop_"] + [f"_atom_site_{column}" for column in columns]
    # No two of these places have images that nearly meet, in any group.
    places = [rng.choice([(0, 0, 0), (1 / 3, 2 / 3, 0.25), (0.5, 0, 0.25), (0.2, 0.2, 0.2)]), (0.06, 0.15, 0.41)]
    for name, place in zip(rng.sample(ELEMENTS, 2), places):
        values = {f"fract_{axis}": f"{value:.9f}" for axis, value in zip("xyz", place)}
        values.update(label=f"{name}1", type_symbol=name + rng.choice(["", "2+"]), occupancy=rng.choice(["1", "1.000"]))
        lines.append(" ".join(values[column] for column in columns))
    return "\n".join(lines) + "\n"


def cases(count: int, seed: int) -> list:
    warnings.simplefilter("ignore")
    rng = random.Random(seed)
    found = []
    for k in range(count):
        format, write = [("vasp", poscar), ("extxyz", extxyz), ("cif", cif)][k % 3]
        text = write(rng)
        atoms = ase.io.read(io.BytesIO(text.encode()) if format == "cif" else io.StringIO(text), format=format)
        found.append(dict(text=text, species=atoms.get_chemical_symbols(), positions=atoms.positions, cell=atoms.cell[:]))
    return found
