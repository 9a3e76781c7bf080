"""Puts the built command into the wheel. All else is in pyproject.toml."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

BUILD = Path(__file__).resolve().parent.parent.parent / "tools" / "build.mjs"


class BuildWithCommand(build_py):
    """Builds the command from the clone that holds this folder."""

    def run(self) -> None:
        """Copy the Python files, and add the command with its dependencies."""
        super().run()
        if self.editable_mode:
            return
        node = shutil.which("node")
        if node is None or not BUILD.exists():
            raise SystemExit("Building optatc needs its whole clone, and Node 20 or later with npm.")
        folder = Path(self.build_lib).resolve() / "optatc_command" / "node"
        subprocess.run([node, BUILD, "--standalone", folder], check=True)


setup(cmdclass={"build_py": BuildWithCommand})
