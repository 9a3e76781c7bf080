import { defineConfig } from "vitest/config";

/** These tests mock no module and leave nothing behind, so they can share a worker, and the code that it has compiled. */
const NUMERICAL =
  "packages/*/{atomistic,cauchy-born,corrected-cell,coupling,defects,formats,material,potential-*,report,search,studies,testing}/test/**/*.test.ts";
const ALL = ["{packages,packages/*,apps}/*/test/**/*.test.ts", "tools/test/*.test.ts"];

const COMMON = {
  tags: [
    { name: "long", description: "Left to `npm run test:long`, which keeps `npm test` under three minutes." },
  ],
  // Every core has a test already, so a command's second thread would only spin.
  env: { OMP_NUM_THREADS: "1" },
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    ...COMMON,
    // The projects do not extend these options: one that had its own `maxWorkers` would ignore the command line's.
    maxWorkers: "100%",
    projects: [
      { test: { ...COMMON, name: "apart", include: ALL, exclude: [NUMERICAL] } },
      { test: { ...COMMON, name: "shared", include: [NUMERICAL], isolate: false } },
    ],
  },
});
