"""Runs the command, shows its progress, and turns its failures into exceptions."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Pipe, wait
from typing import Any, Union

from optatc_command import SCRIPT, command_for

from ._errors import CommandNotFoundError, ConvergenceError, EngineError, InputError, OptatcError
from ._live import LiveCalculator

Progress = Union[bool, Callable[[str], None], None]

# The seconds that an interrupted command has to end its workers.
_GRACE = 3


def find_command() -> list[str]:
    """Return what starts the command: that of `$OPTATC`, or else the package's own."""
    name = os.environ.get("OPTATC")
    if not name or (name.endswith(".js") and os.path.isfile(name)):
        try:
            return command_for(name or SCRIPT)
        except FileNotFoundError as error:
            raise CommandNotFoundError(str(error)) from None
    path = shutil.which(name)
    if path is None:
        raise CommandNotFoundError(
            f"There is no program {name}. Set $OPTATC to an optatc command or to its dist/cli.js, "
            "or unset it to use the one that came with this package."
        )
    return [path]


class _Messages:
    """Takes the command's standard error, and shows the lines that tell of progress."""

    def __init__(self, progress: Progress) -> None:
        if progress is None:
            progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._progress = progress
        self._width = 0
        self._partial = b""
        self._recent: deque[str] = deque(maxlen=20)
        self._failed = False

    def take(self, data: bytes) -> None:
        *lines, self._partial = (self._partial + data).split(b"\n")
        for line in (raw.decode(errors="replace") for raw in lines):
            self._recent.append(line)
            # Warnings and errors come again in the JSON document.
            self._failed |= line.startswith(("optatc: ", "error: "))
            if self._failed or line.startswith(("Warning: ", "Report: ")):
                continue
            if callable(self._progress):
                self._progress(line)
            elif self._progress:
                self._show(line)

    def _show(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        print("\r" + text.ljust(self._width), end="" if text else "\r", file=sys.stderr, flush=True)
        self._width = len(text)

    def tail(self) -> str:
        return "\n".join(self._recent)

    def clear(self) -> None:
        if self._width:
            self._show("")


def _relay(descriptor: int, sender: Any) -> None:
    """Pass what comes from a descriptor on to a connection, which Windows too can wait for."""
    with sender, open(descriptor, "rb", buffering=0) as source, suppress(OSError):
        while data := source.read(65536):
            sender.send_bytes(data)


def _attend(errors: Any, live: Sequence[LiveCalculator], messages: _Messages) -> None:
    """Serve the calculators in this thread until the command closes its standard error."""
    while True:
        owners = {channel: calculator for calculator in live for channel in calculator.channels}
        for channel in wait([errors, *owners]):
            if channel in owners:
                owners[channel].serve(channel)
                continue
            try:
                data = errors.recv_bytes()
            except (EOFError, BrokenPipeError):
                return
            messages.take(data)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """End the command. Windows cannot interrupt one process, so there its workers notice that it is gone."""
    try:
        if sys.platform != "win32":
            process.send_signal(signal.SIGINT)
            process.wait(_GRACE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()


def execute(arguments: Sequence[str], live: Sequence[LiveCalculator], progress: Progress) -> dict[str, Any]:
    """Run the command and return its JSON document. Any exception, Ctrl-C included, ends it first."""
    environment = {"OPTATC_PYTHON": sys.executable, **os.environ, "OPTATC_PROGRESS": "lines"}
    if live:
        environment["OPTATC_PYTHON"] = sys.executable
    messages = _Messages(progress)
    command = [*find_command(), *arguments]
    errors, sender = Pipe(duplex=False)
    reading, writing = os.pipe()
    threading.Thread(target=_relay, args=(reading, sender), daemon=True).start()
    with errors, tempfile.TemporaryFile() as output:
        with open(writing, "wb") as stream:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=stream, env=environment
            )
        with process:
            try:
                _attend(errors, live, messages)
                process.wait()
            finally:
                _stop(process)
                messages.clear()
        output.seek(0)
        text = output.read()
    try:
        document: dict[str, Any] = json.loads(text)
    except ValueError:
        if process.returncode == -signal.SIGINT:
            raise KeyboardInterrupt from None
        raise OptatcError(f"optatc ended with status {process.returncode}.\n{messages.tail()}") from None
    error = document.get("error")
    if error is None:
        return document
    if error.get("engine"):
        raise EngineError(error["message"]) from next((item.failure for item in live if item.failure), None)
    kinds: dict[str, type[OptatcError]] = {"input": InputError, "convergence": ConvergenceError}
    raise kinds.get(error["kind"], OptatcError)(error["message"])
