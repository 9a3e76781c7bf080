import { expect, test } from "vitest";
import { toVtu } from "../src/index.js";

test("the mesh names its first vector field as the active one", () => {
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0);
  const mesh = { dimension: 1, positions, elements: Int32Array.of(0, 1), elementScalars: {} };
  const text = (vertexVectors: Record<string, Float64Array>) =>
    [...toVtu({ ...mesh, vertexVectors })].join("");
  expect(text({ "my field": positions })).toMatch(
    /<PointData Vectors="my_field">\n<DataArray [^>]*Name="my_field"/,
  );
  expect(text({})).toContain("<PointData>");
});
