import { expect, test } from "vitest";
import { allNumbers, type Monitor } from "../src/index.js";

test("a solve whose values hold a NaN fails, and names the quantity", () => {
  const monitor = {
    fail: (what) => {
      throw new Error(what);
    },
  } as Monitor;
  const sound = { formationEnergy: 1, bindingEnergy: undefined, missing: ["Al"] };
  expect(allNumbers(sound, monitor)).toBe(sound);
  expect(() => allNumbers({ ...sound, dipoleTensor: [[0, NaN]] }, monitor)).toThrow(
    "The dipole tensor could not",
  );
});
