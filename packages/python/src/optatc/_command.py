"""Runs the command, shows its progress, and turns its failures into exceptions."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Sequence
from multiprocessing.connection import wait
from typing import Any, Union

from ._errors import CommandNotFoundError, ConvergenceError, EngineError, InputError, OptatcError
from ._live import LiveCalculator

Progress = Union[bool, Callable[[str], None], None]

# The seconds that an interrupted command has to end its workers.
_GRACE = 3


def find_command() -> list[str]:
    """Return the program, with `node` before it if `$OPTATC` names a script."""
    name = os.environ.get("OPTATC") or "optatc"
    is_script = name.endswith(".js") and os.path.isfile(name)
    path = shutil.which("node" if is_script else name)
    if path is None:
        raise CommandNotFoundError(
            f"There is no program {'node' if is_script else name}. Install OptAtC with npm, and put its "
            "optatc command on the PATH, or set $OPTATC to that command or to its dist/cli.js."
        )
    return [path, name] if is_script else [path]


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


def _attend(process: subprocess.Popen[bytes], live: Sequence[LiveCalculator], messages: _Messages) -> None:
    """Serve the calculators in this thread until the command closes its standard error."""
    assert process.stderr is not None
    errors = process.stderr.fileno()
    while True:
        owners = {channel: calculator for calculator in live for channel in calculator.channels}
        for channel in wait([errors, *owners]):
            if channel in owners:
                owners[channel].serve(channel)
            elif data := os.read(errors, 65536):
                messages.take(data)
            else:
                process.wait()
                return


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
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
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=environment
        ) as process:
            try:
                _attend(process, live, messages)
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
