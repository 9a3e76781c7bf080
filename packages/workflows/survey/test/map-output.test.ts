import { expect, test } from "vitest";
import { mapShortfall, type AnyMapResult, type BindingSite } from "../src/index.js";

const mapOf = (...sites: Partial<BindingSite>[]) => ({ binding_map: sites }) as unknown as AnyMapResult;

test("a map's headline counts the shells that have no energy, and not their sites", () => {
  const bound = { shell: 1, status: "done", binding_energy: 0 } as const;
  const failed = { shell: 2, status: "failed" } as const;
  expect(mapShortfall(mapOf(bound, bound))).toBeUndefined();
  expect(mapShortfall(mapOf(bound, failed, failed))).toMatch(/^Of 2 shells, 1 failed\./);
  expect(mapShortfall(mapOf(bound, { shell: 2, status: "done" }, { shell: 3, status: "queued" }))).toMatch(
    /^Of 3 shells, 1 ended in no minimum, and 1 is not finished\./,
  );
});
