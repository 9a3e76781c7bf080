import type { Vector3 } from "@optatc/core";
import { compile, createDislocation, NO_FAR_FIELD, type Reference } from "@optatc/defects";
import type { FarField } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { minimise } from "@optatc/search";
import { auto as solver } from "@optatc/solvers";
import { describe, expect, it } from "vitest";
import { meshExterior } from "../src/index.js";

const crystal = createCrystal({ potential: lennardJones({ rMin: 1, cutoff: 2.3 }), lattice: "triangular" });
const dislocation = createDislocation(crystal, { burgers: [1, 0] });
const line = compile({ crystal, dislocation });
const seam = line.farField.seam!;
const isBelow = (position: Vector3) => position[1] < seam.origin[1];

async function solved(reference: Reference, order: 1 | 2) {
  const coupled = meshExterior(reference, "optimization", { solver, order }).couple(10);
  return coupled.solve(await coupled.guess(), minimise).finally(() => coupled.dispose());
}

describe.for([1, 2] as const)("with elements of order %i", (order) => {
  it("a dislocation relaxes alike with its seam on the other side", async () => {
    // The same atoms, with those below the slip plane numbered one site further on.
    const renamed = (position: Vector3) => vec.add(position, seam.jump, -Number(isBelow(position)));
    const farField: FarField = {
      ...line.farField,
      seam: { ...seam, span: [-Infinity, 0], jump: vec.scale(seam.jump, -1), slip: -seam.slip },
      displacement: (x) => vec.add(line.farField.displacement(renamed(x)), vec.sub(renamed(x), x)),
      at: (x) => line.farField.at(renamed(x)),
    };
    const ahead = await solved(line, order);
    const behind = await solved({ ...line, farField, probes: [] }, order);
    expect(ahead.relaxationEnergy).toBeLessThan(-0.1);
    expect(behind.relaxationEnergy! / ahead.relaxationEnergy!).toBeCloseTo(1, 3);
  });

  it("a vacancy does not feel a plane that has slipped by a lattice vector", async () => {
    const perfect = compile({ crystal: dislocation.crystal, defects: [{ kind: "vacancy" }] });
    const stress = mat.of(() => 0);
    const farField: FarField = {
      ...NO_FAR_FIELD,
      seam: { ...seam, span: [-Infinity, Infinity] },
      displacement: (x) => vec.scale(seam.jump, Number(isBelow(x))),
      at: () => ({ gradient: stress, stress }),
    };
    const [plain, slipped] = [await solved(perfect, order), await solved({ ...perfect, farField }, order)];
    const uncorrected = plain.relaxationEnergy! - plain.latticeCorrection!;
    expect(slipped.relaxationEnergy! / uncorrected).toBeCloseTo(1, 2);
  });
});

it("the lattice mesh refuses a seam with free faces", async () => {
  const farField: FarField = { ...line.farField, seam: { ...seam, faces: "free" } };
  await expect(solved({ ...line, farField }, 1)).rejects.toThrow(/no free faces/);
});
