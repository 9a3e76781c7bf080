import { createCrystal } from "@optatc/material";
import { parseEam } from "@optatc/potential-eam";
import { auto } from "@optatc/solvers";
import { study } from "../src/index.js";
import { copperTable, type TableFlaws } from "../../../../tools/testing/copper-table.js";
import { expect, test } from "vitest";

async function vacancy(flaws: TableFlaws) {
  const crystal = createCrystal({ potential: parseEam(copperTable(flaws), "mine") });
  const { runs, toleranceMet } = await study(
    { crystal, defects: [{ kind: "vacancy" }] },
    { tolerance: 1e-4, solver: auto },
  );
  const { solution, energyErrorEstimate } = runs.at(-1)!;
  return {
    a: crystal.lattice.a,
    energy: solution.formationEnergy!,
    estimate: energyErrorEstimate!,
    toleranceMet,
  };
}

test(
  "a vacancy with a jump on a shell and six digits is the clean one, within an estimate that counts the repair",
  { tags: "long" },
  async () => {
    const clean = await vacancy({});
    const rough = await vacancy({ cutoff: clean.a * Math.sqrt(2.5), jump: -2e-6, digits: 6 });
    const error = Math.abs(rough.energy - clean.energy);
    expect(error).toBeGreaterThan(clean.estimate);
    expect(error).toBeLessThan(rough.estimate);
    expect(rough.estimate).toBeLessThan(1e-3);
    expect(rough.toleranceMet).toBe(true);
  },
);
