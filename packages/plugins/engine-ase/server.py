"""Serves an ASE calculator to OptAtC, in the packets that engine-child/src/packets.ts describes.

Arguments: the module or its file, the function in it, and the elements.
Requests come on descriptor 3 and answers go to 4, so the calculator may print what it likes.
"""

from __future__ import annotations

import faulthandler
import functools
import importlib
import json
import os
import sys
from typing import Any, BinaryIO

import numpy as np
from ase import Atoms
from ase.data import atomic_numbers


def load_calculator(module: str, name: str) -> Any:
    """Return the calculator that `name` in `module` makes, or is."""
    sys.path[0] = os.getcwd()
    if module.endswith(".py"):
        folder, file = os.path.split(module)
        sys.path.insert(0, folder)
        namespace: dict[str, Any] = {"__name__": file[: -len(".py")], "__file__": module}
        loaded = sys.modules.setdefault(namespace["__name__"], type(sys)(namespace["__name__"]))
        if vars(loaded).get("__spec__") is not None:  # The file is named like a module that is in use.
            loaded = type(sys)(namespace["__name__"])
        vars(loaded).update(namespace)
        with open(module, "rb") as source:
            exec(compile(source.read(), module, "exec"), vars(loaded))
    else:
        loaded = importlib.import_module(module)
    found: Any = functools.reduce(getattr, name.split("."), loaded)
    is_instance = hasattr(found, "get_forces") and not isinstance(found, type)
    calculator = found if is_instance else found()
    if not hasattr(calculator, "get_forces"):
        sys.exit(f"{name} gave {type(calculator).__name__}, which is no ASE calculator.")
    return calculator


class Evaluator:
    """Asks a calculator for all that it has, and remembers what it lacks."""

    def __init__(self, calculator: Any) -> None:
        self.calculator = calculator
        self.offered = set(getattr(calculator, "implemented_properties", ()))

    def optional(self, name: str, atoms: Atoms) -> Any:
        """Return a property that calculators need not have, or None."""
        if name in self.offered:
            try:
                return self.calculator.get_property(name, atoms)
            except (NotImplementedError, AttributeError):
                self.offered.remove(name)
        return None

    def answer(self, atoms: Atoms, with_stress: bool) -> bytes:
        """Return the packet for these atoms."""
        atoms.calc = self.calculator
        # The dearest property comes first: most calculators find the cheaper ones on the way.
        stress = self.optional("stress", atoms) if with_stress else None
        forces = np.asarray(self.calculator.get_forces(atoms))
        if forces.shape != (len(atoms), 3):
            sys.exit(f"The calculator gave forces of shape {forces.shape} for {len(atoms)} atoms.")
        # Forces are the derivative of the free energy, where that differs from the energy.
        energy = self.optional("free_energy", atoms)
        if energy is None:
            energy = self.calculator.get_potential_energy(atoms)
        energies = self.optional("energies", atoms)
        has_energies = np.size(energies) == len(atoms) and energies is not None
        if stress is not None and np.size(stress) == 6:
            stress = np.ravel(stress)[[0, 5, 4, 5, 1, 3, 4, 3, 2]]
        has_stress = np.size(stress) == 9
        parts = [
            [has_energies, has_stress],
            np.reshape(energy, 1),
            stress if has_stress else np.zeros(9),
            forces,
            energies if has_energies else np.zeros(len(atoms)),
        ]
        return b"".join(np.asarray(part, dtype=float).tobytes() for part in parts)


def take(requests: BinaryIO, count: int) -> Any:
    """Read `count` numbers, or end the program if OptAtC has gone."""
    data = requests.read(8 * count)
    if len(data) < 8 * count:
        sys.exit()
    return np.frombuffer(data)


def main(module: str, name: str, *elements: str) -> None:
    """Load the calculator, greet, and answer requests."""
    faulthandler.enable()
    requests, answers = os.fdopen(3, "rb"), os.fdopen(4, "wb")
    for stream in (requests, answers):
        os.set_inheritable(stream.fileno(), False)
    unknown = [element for element in elements if element not in atomic_numbers]
    if unknown:
        sys.exit(f"ASE knows no element {unknown[0]}.")
    evaluator = Evaluator(load_calculator(module, name))
    numbers = np.array([atomic_numbers[element] for element in elements])
    greeting = json.dumps({"name": getattr(evaluator.calculator, "optatc_name", None)}).encode()
    answers.write(np.float64(len(greeting)).tobytes() + greeting)
    while True:
        answers.flush()
        head = take(requests, 11)
        count = int(head[0])
        species = take(requests, count).astype(int)
        positions = take(requests, 3 * count).reshape(count, 3)
        # Learned potentials want a periodic cell. The box has vacuum wherever the atoms do not repeat.
        atoms = Atoms(numbers=numbers[species], positions=positions, cell=head[2:].reshape(3, 3), pbc=True)
        answers.write(evaluator.answer(atoms, with_stress=head[1] == 3))


if __name__ == "__main__":
    main(*sys.argv[1:])
