import { expect, test, vi } from "vitest";
import { checkOwnership } from "../src/output/ownership.js";

// As on a Windows drive that does not exist, not even the root is there.
vi.mock("node:fs", async (original) => {
  let calls = 0;
  const lstatSync = () => void expect(++calls).toBeLessThan(100);
  return { ...(await original<object>()), lstatSync };
});

test("a drive that does not exist is refused", () => {
  expect(() => checkOwnership("results", ["result.json"])).toThrow(/the drive .* does not exist/);
});
