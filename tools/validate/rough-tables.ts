// Usage: node tools/run.mjs tools/validate/rough-tables.ts
// Spoils a smooth table in several ways, and checks that each defect's energy stays within its estimate of the clean one.
import { bulkProperties, createCrystal, parseEam, study, type PointDefect } from "optatc";
import { copperTable, type TableFlaws } from "../testing/copper-table.js";

const DEFECTS: Record<string, PointDefect> = {
  vacancy: { kind: "vacancy" },
  dumbbell: { kind: "dumbbell", direction: [1, 0, 0] },
};

async function measure(
  flaws: TableFlaws,
): Promise<{ shell: number; c11: number; kinds: string; runs: number[][] }> {
  const crystal = createCrystal({ potential: parseEam(copperTable(flaws), "copper") });
  const runs: number[][] = [];
  for (const defect of Object.values(DEFECTS)) {
    const run = (await study({ crystal, defects: [defect] }, { tolerance: 3e-4, threads: 1 })).runs.at(-1);
    runs.push([run?.solution.formationEnergy ?? NaN, run?.energyErrorEstimate ?? NaN]);
  }
  const kinds = crystal.potential.roughness?.map(({ kind }) => kind).join(" and ") ?? "nothing";
  return { shell: crystal.lattice.a * Math.sqrt(2.5), c11: bulkProperties(crystal).cubic.c11, kinds, runs };
}

const clean = await measure({});
const { shell } = clean;
const CASES: Record<string, TableFlaws> = {
  "A jump of 2e-6 eV on the fifth shell": { cutoff: shell, jump: -2e-6 },
  "A jump of 1e-4 eV on it": { cutoff: shell, jump: 1e-4 },
  "A jump of 1e-5 eV, 0.02 Å before it": { cutoff: shell - 0.02, jump: 1e-5 },
  "A jump of 1e-5 eV, 0.02 Å after it": { cutoff: shell + 0.02, jump: 1e-5 },
  "A step of 1e-5 eV on it, inside the cutoff": { jumpAt: shell, jump: 1e-5 },
  "Six digits": { digits: 6 },
  "Five digits": { digits: 5, samples: 1000 },
  "Six digits and 10,000 samples": { digits: 6, samples: 10_000 },
  "Six digits and a jump": { digits: 6, cutoff: shell, jump: -2e-6 },
};

console.log(
  "| Flaw | Found | C11's change | Vacancy: change, estimate (eV) | Dumbbell: change, estimate (eV) |\n|---|---|---|---|---|",
);
for (const [name, flaws] of Object.entries(CASES)) {
  const { c11, kinds, runs } = await measure(flaws);
  const change = c11 / clean.c11 - 1;
  const pairs = runs.map(([energy, estimate], k) => [Math.abs(energy - clean.runs[k][0]), estimate]);
  const cells = pairs.map((pair) => pair.map((value) => value.toExponential(1)).join(", "));
  console.log(`| ${[name, kinds, `${(100 * change).toFixed(3)} %`, ...cells].join(" | ")} |`);
  if (!(Math.abs(change) < 0.01 && pairs.every(([error, estimate]) => error <= estimate)))
    process.exitCode = 1;
}
