# rattler-build build --recipe packages/python/recipe --channel conda-forge --output-dir FOLDER
context:
  version: 0.3.0

package:
  name: optatc
  version: ${{ version }}

source:
  path: ../../..

build:
  noarch: python
  number: 0
  script: python -m pip install ./packages/python --no-deps --no-build-isolation
  python:
    entry_points:
      - optatc = optatc_command:main

requirements:
  build:
    - nodejs >=20
  host:
    - python >=3.9
    - pip
    - setuptools >=64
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
