#!/usr/bin/env bash
# Installs packages/python with pip in a fresh virtual environment in FOLDER, and runs its tests on the built command.
# It writes the counts of passed and failed tests to FOLDER/counts. Further arguments go to unittest, as in -k Failures.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:?Usage: tools/check-python.sh FOLDER [unittest options]}
shift

# ASE and the build tools come from the system, so nothing is downloaded. pip builds in a copy, which keeps the clone clean.
"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages --without-pip "$folder"
cp -r "$root/packages/python" "$folder/source"
"$folder/bin/python" -m pip install --quiet --no-index --no-build-isolation "$folder/source"
cd "$folder"
OPTATC=$root/dist/cli.js bin/python - "$@" <<'PYTHON'
import sys, unittest
result = unittest.main(None, argv=["tests", "discover", "-v", "-s", "source/tests", *sys.argv[1:]], exit=False).result
failed = len(result.errors) + len(result.failures) + len(result.skipped)
with open("counts", "w") as counts:
    print(result.testsRun - failed, failed, file=counts)
sys.exit(failed > 0 or result.testsRun == 0)
PYTHON
