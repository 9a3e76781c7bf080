"""The calculator that the command's Python child gets. It passes each question to the caller's process."""

from __future__ import annotations

import sys
from multiprocessing.connection import Client
from typing import Any

from ase import Atoms


class Proxy:
    """Stands for the live calculator that is served at `address`."""

    def __init__(self, address: str) -> None:
        self._connection = Client(address, "AF_UNIX")
        self.optatc_name, self.implemented_properties = self._connection.recv()

    def get_property(self, name: str, atoms: Atoms) -> Any:
        """Return the live calculator's answer."""
        self._connection.send((name, atoms.numbers, atoms.positions, atoms.cell[:]))
        status, value = self._connection.recv()
        if status == "lacking":
            raise NotImplementedError(value)
        if status == "failed":
            sys.exit(value)
        return value

    def get_forces(self, atoms: Atoms) -> Any:
        """Return the forces."""
        return self.get_property("forces", atoms)

    def get_potential_energy(self, atoms: Atoms) -> Any:
        """Return the energy."""
        return self.get_property("energy", atoms)
