// Usage: node tools/run.mjs tools/validate/mutations.ts [NAME…]
// Breaks each tuned constant of the method in turn, and fails unless its test notices. No file is changed.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const TUNING = "methods/studies/test/coupling/tuning";
const SEARCH = "numerics/search/test/search";
const CHAIN = "methods/studies/test/coupling/chain";
const ACCURACY = "methods/studies/test/coupling/accuracy";
const ESTIMATES = "numerics/estimates/test/estimates";
const ENGINES = "methods/studies/test/coupling/engines";

/** For each source file: the constant, a wrong value for it, and the test that is to fail. */
const MUTANTS: Record<string, [name: string, value: string, test: string][]> = {
  "numerics/search/src/minimise.ts": [
    ["LONGEST_STEP", "60", SEARCH],
    ["MEMORY", "0", TUNING],
    ["MAX_STEPS", "3", SEARCH],
    ["NOISE", "1", SEARCH],
  ],
  "numerics/search/src/settled.ts": [
    ["ROUNDING", "1e-6", SEARCH],
    ["LINEAR", "1", SEARCH],
  ],
  "numerics/search/src/stability.ts": [
    ["RESIDUAL", "0.1", SEARCH],
    ["MAX_STEPS", "10", SEARCH],
    ["NUDGE", "5", SEARCH],
  ],
  "numerics/search/src/anderson.ts": [
    ["DEPTH", "1", SEARCH],
    ["DEPENDENT", "1", SEARCH],
  ],
  "numerics/estimates/src/extrapolation.ts": [
    ["UNEVEN", "0.003", ESTIMATES],
    ["UNEVEN", "3000", ESTIMATES],
  ],
  "numerics/estimates/src/precision.ts": [
    ["PRECISION", "1e-11", ACCURACY],
    ["PRECISION", "1e-5", ACCURACY],
  ],
  "numerics/estimates/src/tolerance.ts": [
    ["AIM", "0.001", ESTIMATES],
    ["AIM", "800", ESTIMATES],
    ["WORTHWHILE", "0.001", ESTIMATES],
    ["WORTHWHILE", "300", ESTIMATES],
  ],
  "methods/coupling/src/accuracy/estimate.ts": [
    ["STRAIN_SAFETY", "{ trusted: 0.001, early: 0.001 }", ACCURACY],
    ["STRAIN_SAFETY", "{ trusted: 1150, early: 2300 }", ACCURACY],
    ["SLOW", "0.001", ACCURACY],
    ["SLOW", "625", ACCURACY],
    ["TRUSTED", "0.001", ACCURACY],
    ["TRUSTED", "3500", ACCURACY],
  ],
  "methods/coupling/src/accuracy/point-defects.ts": [
    ["ANHARMONIC", "0.001", ACCURACY],
    ["ANHARMONIC", "1300", ACCURACY],
    ["DIPOLE_SHARE", "{ confirmed: 1e-4, alone: 1e-4 }", ACCURACY],
    ["DIPOLE_SHARE", "{ confirmed: 150, alone: 800 }", ACCURACY],
  ],
  "methods/coupling/src/accuracy/tolerance.ts": [
    ["LEAST_GROWTH", "0.001", ACCURACY],
    ["LEAST_GROWTH", "1200", ACCURACY],
    ["MOST_GROWTH", "0.001", ACCURACY],
    ["MOST_GROWTH", "2000", ACCURACY],
    ["ACCURACY", "0.001", ACCURACY],
    ["ACCURACY", "500", ACCURACY],
  ],
  "methods/coupling/src/accuracy/errors.ts": [["SAMPLES", "[1, 1, 1]", CHAIN]],
  "methods/coupling/src/couple.ts": [["MAX_DESCENTS", "0", TUNING]],
  "methods/coupling/src/models/chain-load.ts": [["REACH", "16", CHAIN]],
  "methods/coupling/src/models/domain.ts": [["EXPANSION_SHARE", "5e4", TUNING]],
  "methods/coupling/src/models/harmonic.ts": [["NEGLIGIBLE", "1", ENGINES]],
  "methods/coupling/src/models/preconditioner.ts": [["FLOATING_SHIFT", "1", TUNING]],
  "methods/coupling/src/models/symmetry.ts": [["REACH", "0.0033", TUNING]],
  "methods/coupling/src/observables/kanzaki.ts": [
    ["TINY", "1", "methods/studies/test/coupling/defects"],
    ["WIDEST", "[0, 1, 1]", TUNING],
  ],
  "methods/coupling/src/observables/ledger.ts": [["ENERGY_STRAIN", "1e-2", TUNING]],
  "methods/coupling/src/regions/sizes.ts": [
    ["MAX_NODES", "1500", TUNING],
    ["MAX_OUTER", "2 ** 30", TUNING],
  ],
  "methods/coupling/src/strategies/accelerate.ts": [["ENOUGH", "0", ENGINES]],
  "methods/coupling/src/strategies/mean.ts": [["PENALTY", "1e-6", TUNING]],
  "methods/coupling/src/strategies/newton.ts": [["EXACT", "1e-5", TUNING]],
  "methods/coupling/src/strategies/lagrangian.ts": [["THIRD_DERIVATIVE_STEP", "1", CHAIN]],
  "methods/coupling/src/strategies/reduced.ts": [
    ["MAX_INNER_STEPS", "0", TUNING],
    ["LOOSE", "{ controls: 1e-5, states: 1e-4 }", TUNING],
    ["TIGHT", "{ controls: 0.5, states: 0.5 }", TUNING],
    ["PENALISED", "{ controls: 0.05, states: 0.15 }", CHAIN],
  ],
};

const chosen = process.argv.slice(2);
const survivors: string[] = [];
for (const [file, mutants] of Object.entries(MUTANTS)) {
  for (const [name, value, test] of mutants) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    assert.match(
      readFileSync(`packages/${file}`, "utf8"),
      new RegExp(`const ${name}\\b`),
      `${file} has no ${name}.`,
    );
    const { stdout } = spawnSync(
      process.execPath,
      [
        "node_modules/vitest/vitest.mjs",
        "run",
        "--config",
        "tools/validate/mutant.config.ts",
        "--bail=1",
        `packages/${test}`,
      ],
      {
        env: { ...process.env, NO_COLOR: "1", OPTATC_MUTANT: JSON.stringify([file, name, value]) },
        encoding: "utf8",
      },
    );
    const noticed = /Tests +\d+ failed/.test(stdout);
    console.log(`${noticed ? "noticed " : "SURVIVED"}  ${file}: ${name} = ${value}`);
    if (!noticed) survivors.push(name);
  }
}
assert.deepEqual(survivors, [], "No test notices these constants.");
