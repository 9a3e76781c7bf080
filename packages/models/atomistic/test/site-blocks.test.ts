import { multiply } from "@optatc/linalg";
import { parseStillingerWeber } from "@optatc/potential-three-body";
import { AtomisticModel } from "../src/index.js";
import { expect, test } from "vitest";

test("with four neighbours, the Hessian's product is the assembled one's and the change of the gradient", () => {
  const potential = parseStillingerWeber("X X X 2 2.1 1.7 21 1.2 -0.3333 7 0.6 4 0 0", "mine");
  const corners = [0, 0, 0, 0, 2, 2, 2, 0, 2, 2, 2, 0];
  const quarters = [...corners, ...corners.map((x) => x + 1)];
  const shifts = Float64Array.from(quarters, (x, k) => (5.4 * x) / 4 + 0.05 * Math.sin(k * k));
  const cell = [
    [5.4, 0, 0],
    [0, 5.4, 0],
    [0, 0, 5.4],
  ] as const;
  const atoms = {
    cell,
    sites: new Int32Array(24),
    shifts,
    species: new Int32Array(8),
    periodic: [true, true, true],
  };
  const model = new AtomisticModel(atoms, potential, Float64Array.of(1, 0, 0.5, 1, 1, 0.25, 0, 1));
  const direction = shifts.map((_, k) => Math.cos(3 * k * k));
  const [zero, product, assembled, ahead, behind] = Array.from({ length: 5 }, () => new Float64Array(24));
  model.linearize(zero)(direction, product);
  multiply(model.hessian(zero), direction, assembled);
  model.evaluate(
    direction.map((x) => 1e-5 * x),
    ahead,
  );
  model.evaluate(
    direction.map((x) => -1e-5 * x),
    behind,
  );
  expect(Math.max(...product)).toBeGreaterThan(1);
  product.forEach((value, k) => {
    expect(value).toBeCloseTo(assembled[k], 10);
    expect(value).toBeCloseTo((ahead[k] - behind[k]) / 2e-5, 6);
  });
});
