import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mat, vec } from "@optatc/linalg";
import { lennardJones } from "@optatc/potential-lj";
import { lattices } from "../../../../tools/testing/crystals.js";
import { bondsWithin, cellMatrix, createLattice, SiteIndex, stencil, volumePerAtom } from "../src/index.js";

describe("lattices", () => {
  it.each([
    ["chain", 1, 1, [2, 4]],
    ["square", 1, 1, [4, 8]],
    ["triangular", 1, Math.sqrt(3) / 2, [6, 12]],
    ["sc", 1, 1, [6, 18]],
    ["FCC", Math.SQRT1_2, 1 / 4, [12, 18]],
    ["bcc", Math.sqrt(3) / 2, 1 / 2, [8, 14]],
  ])("%s has the textbook spacing, volume and shells", (name, spacing, volume, counts) => {
    const lattice = createLattice({ lattice: name });
    expect(lattice.spacing).toBeCloseTo(spacing, 14);
    expect(volumePerAtom(lattice)).toBeCloseTo(volume, 14);
    expect(
      [1, 2].map((shells) => stencil({ lattice, potential: lennardJones({ shells }), species: 0 }).length),
    ).toEqual(counts);
  });

  it("reduces any basis to an obtuse superbase of the same lattice", () => {
    fc.assert(
      fc.property(lattices, fc.integer({ min: -9, max: 9 }), (lattice, shear) => {
        const rows = lattice.basis.map((v, k) =>
          vec.add(v, lattice.basis[0], k ? shear : 0).slice(0, lattice.dimension),
        );
        const reduced = createLattice({ basis: rows });
        const superbase = [...reduced.basis, vec.combine(reduced.basis, [-1, -1, -1])];
        superbase.forEach((v, i) =>
          superbase.slice(0, i).forEach((w) => expect(vec.dot(v, w)).toBeLessThan(1e-9)),
        );
        const change = mat.multiply(mat.inverse(cellMatrix(lattice)), cellMatrix(reduced));
        for (const entry of change.flat()) expect(entry).toBeCloseTo(Math.round(entry), 8);
        expect(Math.abs(mat.determinant(change))).toBeCloseTo(1, 8);
        expect(bondsWithin(reduced, 2, "undeformed")[0].length).toBeCloseTo(reduced.spacing, 10);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it.each([
    [{ lattice: "a15" }, /unknown.*fcc/],
    [
      {
        basis: [
          [1, 0],
          [2, 0],
        ],
      },
      /linearly dependent/,
    ],
    [{ lattice: "fcc", a: -1 }, /crystal\.a/],
    [
      {
        lattice: "square",
        deformation: [
          [0.01, 0],
          [0, 0],
        ],
      },
      /determinant/,
    ],
    [
      {
        lattice: "fcc",
        deformation: [
          [1, 0],
          [0, 1],
        ],
      },
      /3 rows/,
    ],
  ])("refuses %j", (options, message) => expect(() => createLattice(options)).toThrow(message));

  it("numbers sites once, in order", () => {
    const index = new SiteIndex();
    for (let k = 0; k < 5000; k++) expect(index.add(k << 10, -k, k % 7)).toBe(k);
    expect([index.add(1024, -1, 1), index.find(4999 << 10, -4999, 1), index.find(1, 1, 1)]).toEqual([
      1, 4999, -1,
    ]);
  });
});
