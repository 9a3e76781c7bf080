import { join } from "node:path";
import { expect, test } from "vitest";
import { python } from "../../../packages/workflows/formats/test/python.js";
import { lammps, POTENTIALS, requiresLammps } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin } from "./command.js";
import { FORCES, rowsOf } from "./output-lammps.js";

const { json, write } = commandInFolder();

test("forces agrees with LAMMPS on what ASE and LAMMPS write, thin periodic cells included", (context) => {
  requiresLammps(context);
  const cases = python(
    context,
    "ase",
    `from ase import Atoms
from ase.io import write
result = []
for pbc, cell in [("ppp", [[2.6, 0, 0], [1.2, 2.3, 0], [-0.9, 0.7, 4.1]]), ("ffp", [[20, 0, 0], [0, 20, 0], [0, 0, 3.9]])]:
    atoms = Atoms("CuNi", [[0.3, 0.4, 0.2], [1.4, 1.3, 2.1]], cell=cell, pbc=[side == "p" for side in pbc], tags=[4, 5])
    write("cell.extxyz", atoms)
    write("data", atoms, format="lammps-data", specorder=["Cu", "Ni"])
    result.append(dict(boundary=" ".join(pbc), xyz=open("cell.extxyz").read(), data=open("data").read()))`,
  );
  const pair = `pair_style eam/alloy\npair_coeff * * ${join(POTENTIALS, "CuNi.eam.alloy")} Cu Ni`;
  const start = (boundary: string) => `units metal\nboundary ${boundary}\nread_data data\n${pair}`;
  const { data } = cases[1];
  const dump = lammps(
    `${start("f f f")}\ndump all all xyz 1 output\ndump_modify all element Cu Ni\nrun 1\n`,
    { data },
  );
  for (const { boundary, xyz, data } of [...cases, { ...cases[1], boundary: "f f f", xyz: dump.output }]) {
    const { log, output } = lammps(`${start(boundary)}\n${FORCES}\nrun 0\nprint "energy $(pe:%.15g)"\n`, {
      data,
    });
    write("cell.xyz", xyz);
    const { energy, forces } = json("forces cell.xyz --potential CuNi.eam.alloy");
    expectWithin(energy, Number(/^energy (\S+)/m.exec(log)?.[1]), 1e-9);
    expect(forces).toEqual(rowsOf(output).map((row) => row.map((value) => expect.closeTo(value, 8))));
  }
});
