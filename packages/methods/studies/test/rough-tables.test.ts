import { createCrystal } from "@optatc/material";
import { parseEam } from "@optatc/potential-eam";
import { auto } from "@optatc/solvers";
import { study } from "../src/index.js";
import { copperTable, type TableFlaws } from "../../../../tools/testing/copper-table.js";
import { nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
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

// LAMMPS's limits on the file as given, from cells of 500 to 4,000 sites or more.
test.for([
  ["cobalt in CoAl", { lattice: "b2", elements: ["Co", "Al"] }, "excessEnergy", 5.650944],
  ["aluminium", { element: "Al" }, "formationEnergy", 0.631997],
] as const)(
  "the estimate of a vacancy of %s covers what smoothing changes",
  async ([, host, key, limit], context) => {
    requiresPotentials(context);
    const crystal = createCrystal({ potential: nativePotential("CoAl.eam.alloy"), ...host });
    const { runs, toleranceMet, limitedBy } = await study(
      { crystal, defects: [{ kind: "vacancy" }] },
      { tolerance: 1e-4, methods: ["auto"], solver: auto },
    );
    const { solution, energyErrorEstimate } = runs.at(-1)!;
    const gap = Math.abs(solution[key]! - limit);
    expect(energyErrorEstimate).toBeGreaterThan(gap);
    expect(energyErrorEstimate).toBeLessThan(4 * gap);
    expect([toleranceMet, limitedBy]).toEqual([true, "table smoothing"]);
  },
);

test("tungsten's dumbbell is warned of the jump in its embedding function, and its vacancy is not", async (context) => {
  requiresPotentials(context);
  const crystal = createCrystal({ potential: nativePotential("W_zhou.eam.alloy"), lattice: "bcc" });
  const warningsOf = async (kind: "vacancy" | "dumbbell", direction?: number[]) => {
    const { runs } = await study({ crystal, defects: [{ kind, direction }] }, { cells: 8, solver: auto });
    return runs[0].solution.warnings;
  };
  expect(await warningsOf("dumbbell", [1, 1, 0])).toEqual([expect.stringContaining("jumps by 0.0018 eV")]);
  expect(await warningsOf("vacancy")).toEqual([]);
});
