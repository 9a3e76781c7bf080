# Packs the wheel in $OPTATC_WHEELS, or else in packages/python/dist, to run on conda-forge's Node:
# rattler-build build --recipe packages/python/recipe --channel conda-forge --output-dir FOLDER
context:
  version: 0.3.0

package:
  name: optatc
  version: ${{ version }}

source:
  - path: ../../../LICENSE
  - path: ${{ env.get("OPTATC_WHEELS", default="../dist") }}/optatc-${{ version }}-py3-none-any.whl

build:
  noarch: python
  number: 0
  script: python -m pip install optatc-${{ version }}-py3-none-any.whl --no-deps --no-compile
  python:
    entry_points:
      - optatc = optatc_command:main

requirements:
  host:
    - python >=3.9
    - pip
  run:
    - python >=3.9
    - ase >=3.22
    - numpy
    - nodejs >=20

tests:
  - script:
      - optatc --version | grep -Fx ${{ version }}
      - optatc survey --potential gupta --element Cu --rows vacancy --tolerance 1e-2 --out survey
      - python -c "import optatc; assert optatc.defect('vacancy', potential='gupta', element='Cu', cells=4).figures"

about:
  summary: Defects in infinite crystals from Python, with any ASE calculator
  license: MIT
  license_file: LICENSE
