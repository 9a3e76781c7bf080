#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh virtual environment in FOLDER, and runs its tests there with only Node on the PATH.
# It writes the counts of passed and failed tests to FOLDER/counts. Further arguments go to unittest, as in -k Failures.
set -euo pipefail
package=$(cd "$(dirname "$0")/../packages/python" && pwd)
folder=${1:?Usage: tools/check-python.sh FOLDER [unittest options]}
shift

# ASE and the build tools come from the system, so nothing is downloaded.
"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages --without-pip "$folder"
cd "$folder"
bin/python -m pip wheel --quiet --no-index --no-deps --no-build-isolation "$package"
rm -rf "$package/build" "$package"/src/*.egg-info
bin/python -m pip install --quiet --no-index --no-deps --force-reinstall optatc-*.whl
cp -r "$package/tests" .
ln -sf "$(node -p process.execPath)" bin/node

env -u OPTATC -u OPTATC_PYTHON -u NODE_PATH PATH="$PWD/bin" bin/python - "$@" <<'PYTHON'
import sys, unittest
result = unittest.main(None, argv=["tests", "discover", "-v", "-s", "tests", *sys.argv[1:]], exit=False).result
failed = len(result.errors) + len(result.failures) + len(result.skipped)
with open("counts", "w") as counts:
    print(result.testsRun - failed, failed, file=counts)
sys.exit(failed > 0 or result.testsRun == 0)
PYTHON
