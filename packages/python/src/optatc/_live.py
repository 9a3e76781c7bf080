"""Serves a calculator of this process to the command."""

from __future__ import annotations

import re
import socket
import sys
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from ase import Atoms

from ._errors import InputError

_MODULE = """import sys
sys.path.append({packages!r})
from optatc._proxy import Proxy
calculator = Proxy({address!r})
"""


class LiveCalculator:
    """Answers the command's proxies, through a socket in a folder that only this user can enter."""

    def __init__(self, calculator: Any, folder: Path) -> None:
        if isinstance(calculator, type) or not hasattr(calculator, "get_forces"):
            raise InputError(f"calculator must be an ASE calculator, such as EMT(), not {calculator!r}.")
        if sys.platform == "win32":
            raise InputError("ASE calculators cannot be used on Windows. Use WSL, or a potential file.")
        self._calculator = calculator
        self._name = re.sub(r"\W", "_", type(calculator).__name__)
        self._listener = socket.socket(socket.AF_UNIX)
        self._listener.bind(str(folder / "socket"))
        self._listener.listen()
        self.channels: list[Any] = [self._listener]
        """What to wait on. Pass each that is ready to `serve`."""
        self.failure: Exception | None = None
        """The last exception that the calculator raised."""
        # The address is new each time, so a survey never takes one calculator's stored rows for another's.
        module = folder / f"{self._name}.py"
        text = _MODULE.format(packages=str(Path(__file__).parents[1]), address=str(folder / "socket"))
        module.write_text(text, encoding="utf-8")
        self.function = f"{module}:calculator"
        """The `module:function` that gives a proxy."""

    def serve(self, channel: Any) -> None:
        """Greet a new proxy, or answer one question."""
        try:
            if channel is self._listener:
                channel = Connection(self._listener.accept()[0].detach())
                self.channels.append(channel)
                channel.send((self._name, list(getattr(self._calculator, "implemented_properties", ()))))
            else:
                channel.send(self._answer(*channel.recv()))
        except (EOFError, ConnectionError):
            self.channels.remove(channel)
            channel.close()

    def _answer(self, name: str, numbers: Any, positions: Any, cell: Any) -> tuple[str, Any]:
        atoms = Atoms(numbers=numbers, positions=positions, cell=cell, pbc=True, calculator=self._calculator)
        try:
            if name == "forces":
                return "done", self._calculator.get_forces(atoms)
            if name == "energy":
                return "done", self._calculator.get_potential_energy(atoms)
            return "done", self._calculator.get_property(name, atoms)
        except Exception as error:
            if name not in ("forces", "energy") and isinstance(error, (NotImplementedError, AttributeError)):
                return "lacking", name
            self.failure = error
            return "failed", f"{type(error).__name__}: {error}"

    def close(self) -> None:
        """Close the socket and its connections."""
        for channel in self.channels:
            channel.close()
