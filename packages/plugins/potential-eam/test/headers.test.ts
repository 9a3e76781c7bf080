import { samplePotential } from "../../../../tools/fuzz/potential-samples.js";
import { clusterForces, rattledCluster } from "../../../../tools/testing/clusters.js";
import { copperTable } from "../../../../tools/testing/copper-table.js";
import { parseEam } from "../src/index.js";
import { describe, expect, test } from "vitest";

const withLine = (text: string, line: number, change: (old: string) => string) =>
  text
    .split("\n")
    .map((old, k) => (k === line - 1 ? change(old) : old))
    .join("\n");

describe.for(["funcfl", "setfl", "fs"] as const)("as in LAMMPS, a %s file", (format) => {
  const text = samplePotential(format, 22);
  const [comment, grid] = format === "funcfl" ? [1, 3] : [2, 5];
  const cluster = rattledCluster(3.5, format === "funcfl" ? 1 : 2);
  const forcesOf = (variant: string) => clusterForces(parseEam(variant, "mine"), cluster);

  test.for<[string, string]>([
    ["numbers in a comment", withLine(text, comment, () => "2001 63 224106 1 16")],
    [
      "a citation that looks like a header",
      withLine(
        withLine(text, comment, () => "2001 Smith et al"),
        3,
        (old) => (comment === 1 ? old : "63 224106 1 16 fit"),
      ),
    ],
    ["a spare zero on the grid's line", withLine(text, grid, (old) => `${old} 0.0`)],
    ["a spare length on the grid's line", withLine(text, grid, (old) => `${old} 1.5`)],
    ["numbers in place of the lattice", text.replace(/ fcc/gi, " 1 0")],
    ["exponents with a point", text.replace(/e\+0\b/g, "E+0.0")],
    ["a last line of zeros", `${text}0 0 0.0\n`],
  ])("reads the same with %s", ([, variant]) => {
    expect(variant).not.toBe(text);
    expect(forcesOf(variant)).toEqual(forcesOf(text));
  });
});

test("a repeated element name belongs to its first bearer", () => {
  expect(parseEam(samplePotential("setfl").replace("2 Cu Ni", "2 Cu Cu"), "mine").species).toEqual([
    "Cu",
    "Cu(2)",
  ]);
});

test("a missing lattice is the one whose equilibrium the constant is", () => {
  const hint = (line: string) =>
    parseEam(copperTable({ samples: 500 }).replace("3.62 fcc", line), "mine").crystals![0];
  expect(hint("3.62 1 0").lattice).toBe("fcc");
  expect(hint("2.87").lattice).toBe("bcc");
  expect(hint("2.55").lattice).toBeUndefined();
});
