// Usage: node tools/fuzz/run.mjs [MODULE] [CASES] [SEED]
// Fuzzes every FuzzTarget that MODULE exports. The defaults are the potential files, 100,000 cases and seed 1.
import { resolve } from "node:path";
import { createJiti } from "jiti";

const [path, cases = "100000", seed = "1"] = process.argv.slice(2);
if (!/^\d+$/.test(cases) || !/^\d+$/.test(seed)) {
  console.error("Usage: node tools/fuzz/run.mjs [MODULE] [CASES] [SEED]");
  process.exit(2);
}
const jiti = createJiti(import.meta.url);
const { fuzz } = await jiti.import("./mutate.ts");
const targets = await jiti.import(path ? resolve(path) : "./potentials.ts");

for (const [name, target] of Object.entries(targets)) {
  if (typeof target?.run !== "function") continue;
  const { accepted, refused, slowest, faults } = fuzz(target, Number(cases), Number(seed));
  const failed = Number(cases) - accepted - refused;
  console.log(
    `${name}: ${accepted} accepted, ${refused} refused, ${failed} faults; slowest ${slowest.toFixed(0)} ms`,
  );
  for (const fault of faults) console.log(`  seed ${fault.seed}: ${fault.error}`);
  if (failed > 0) process.exitCode = 1;
}
