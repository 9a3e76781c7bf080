import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { filesIn } from "./tools/imports.mjs";
import { read, workspacePackages } from "./tools/workspace.mjs";

const files = [...workspacePackages().map(({ folder }) => folder), "tools"]
  .flatMap((folder) => filesIn(`${folder}/test`))
  .filter((file) => file.endsWith(".test.ts"));

/** A test that mocks something gets a process of its own. The others share theirs, and the code that it has compiled. */
const mocks = (file: string): boolean => /\bvi\.\w/.test(read(file));

const COMMON = {
  tags: [
    { name: "long", description: "Left to `npm run test:long`, which keeps `npm test` under three minutes." },
  ],
  // Every core has a test already, so a command's second thread would only spin.
  env: { OMP_NUM_THREADS: "1" },
  // Most code runs too briefly to repay eager compiling, and its garbage dies young. Other versions of Node may lack these flags.
  execArgv: process.version.startsWith("v20.")
    ? [
        "--max-inlined-bytecode-size-cumulative=100",
        "--no-turbo-loop-peeling",
        "--min-semi-space-size=32",
        "--max-semi-space-size=32",
        "--single-threaded-gc",
      ]
    : [],
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    ...COMMON,
    // More workers than cores, because some tests wait for Slurm, a browser or a time-out.
    // The projects do not extend these options: one that had its own `maxWorkers` would ignore the command line's.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { test: { ...COMMON, name: "apart", include: files.filter(mocks) } },
      { test: { ...COMMON, name: "shared", include: files.filter((file) => !mocks(file)), isolate: false } },
    ],
  },
});
