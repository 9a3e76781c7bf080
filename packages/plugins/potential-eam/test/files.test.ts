import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, InputError, speciesIndex } from "@optatc/core";
import { samplePotential } from "../../../../tools/fuzz/potential-samples.js";
import {
  clusterForces,
  difference,
  lammpsForces,
  rattledCluster,
} from "../../../../tools/testing/clusters.js";
import { POTENTIALS, requiresLammps, requiresPotentials } from "../../../../tools/testing/programs.js";
import { parseEam } from "../src/index.js";
import { describe, expect, test } from "vitest";

const read = (file: string) => decodeText(readFileSync(join(POTENTIALS, file)));
const STYLES = { funcfl: "eam", setfl: "eam/alloy", fs: "eam/fs" } as const;
const FORMATS = ["funcfl", "setfl", "fs"] as const;
const pairCommands = (style: string, path: string, species: readonly string[] = []) =>
  `pair_style ${style}\npair_coeff * * ${path} ${style === "eam" ? "" : species.join(" ")}`;

describe("LAMMPS's numbers", () => {
  test("every EAM file of lammps-data, near equilibrium and compressed", (context) => {
    requiresLammps(context);
    const files = readdirSync(POTENTIALS).filter((file) => /\.eam(\.alloy|\.fs)?$/.test(file));
    expect(files.length).toBeGreaterThan(25);
    const jobs = files.flatMap((file) => {
      const potential = parseEam(read(file), file);
      const style = file.slice(file.indexOf(".") + 1).replace(".", "/");
      const pair = pairCommands(style, join(POTENTIALS, file), potential.species);
      return [3.9, 2.9].map((a) => ({
        potential,
        pair,
        cluster: rattledCluster(a, potential.species!.length),
      }));
    });
    const expected = lammpsForces(jobs);
    jobs.forEach(({ potential, cluster }, k) => {
      const { energy, force } = difference(clusterForces(potential, cluster), expected[k]);
      // Compression takes some of these clusters to energies whose last digit is worth 1e-9 eV.
      expect(energy, potential.name).toBeLessThan(Math.max(1e-9, 1e-14 * Math.abs(expected[k].energy)));
      expect(force, potential.name).toBeLessThan(1e-8);
    });
  });

  test("coarse tables, densities past the table or below zero, and real units", (context) => {
    requiresLammps(context);
    const files: Record<string, string> = {};
    const jobs = FORMATS.flatMap((format) => {
      const text = samplePotential(format);
      const negative = text.replace(/^1\.00000000e\+0 .*\n.*\n.*\n.*\n/m, (table) =>
        table.replace(/\S+/g, "-$&"),
      );
      return [text, `UNITS: real ${text}`, negative].flatMap((variant, k) => {
        const file = `${format}${k}`;
        files[file] = variant;
        const potential = parseEam(variant, file);
        const pair = pairCommands(STYLES[format], file, potential.species);
        // LAMMPS leaves the last sample of a setfl table unconverted, so real units are compared inside the table.
        return (k === 1 ? [3.5] : [3.5, 2.4]).map((a) => ({
          potential,
          pair,
          cluster: rattledCluster(a, potential.species!.length),
        }));
      });
    });
    expect(new Set(Object.values(files)).size).toBe(9);
    const expected = lammpsForces(jobs, files);
    jobs.forEach(({ potential, cluster }, k) => {
      const { energy, force } = difference(clusterForces(potential, cluster), expected[k]);
      expect(energy, potential.name).toBeLessThan(1e-9);
      expect(force, potential.name).toBeLessThan(1e-8);
    });
  });

  const clusters = new URL("../../../../reference/clusters/", import.meta.url);
  test.for(readdirSync(clusters))("the reference cluster %s", (file, context) => {
    requiresPotentials(context);
    const [, header, ...lines] = readFileSync(new URL(file, clusters), "utf8").trim().split("\n");
    const potential = parseEam(read(/potential=(\S+)/.exec(header)![1]), file);
    const rows = lines.map((line) => line.trim().split(/\s+/));
    const ours = clusterForces(potential, {
      species: rows.map((row) => speciesIndex(potential, row[0])),
      positions: rows.map((row) => row.slice(1, 4).map(Number)),
    });
    const { energy, force } = difference(ours, {
      energy: Number(/energy=(\S+)/.exec(header)![1]),
      forces: rows.flatMap((row) => row.slice(4).map(Number)),
    });
    expect(energy).toBeLessThan(1e-9);
    expect(force).toBeLessThan(1e-8);
  });
});

describe.for(FORMATS)("a %s file", (format) => {
  const text = samplePotential(format, 22);
  const cluster = rattledCluster(3.5, format === "funcfl" ? 1 : 2);
  const forcesOf = (variant: string) => clusterForces(parseEam(variant, "mine"), cluster);
  const TABLE_LINE_END = /(?<=e[+-]\d+)\n(?=-?\d\.\d+e)/g;

  test.for<[string, string]>([
    ["CRLF and a byte-order mark", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    ["tabs", text.replaceAll(" ", "\t")],
    ["blank lines", `\n${text.replaceAll("\n", "\n\n")}`],
    ["no final newline", text.trimEnd()],
    ["Fortran exponents", text.replace(/e([+-])(\d+)/g, "D$1000$2")],
    ["another letter case", text.toUpperCase()],
    ["one value a line", text.replace(/(?<=e[+-]\d+) /g, "\n")],
    ["tables that run on within a line", text.replace(TABLE_LINE_END, " ")],
    ["one value too many", `${text}0.0\n`],
    ["comments", text.replace(TABLE_LINE_END, " # 1 2 3\n")],
    ["dummy crystals", text.replace(/3\.\d fcc/gi, "0 0")],
  ])("reads the same with %s", ([, variant]) => {
    expect(variant).not.toBe(text);
    expect(forcesOf(variant)).toEqual(forcesOf(text));
  });

  test("names its elements and their crystals", () => {
    const potential = parseEam(text.toUpperCase(), "mine");
    expect(potential.species).toEqual(format === "funcfl" ? ["Cu"] : ["Cu", "Ni"]);
    expect(potential.crystals![0]).toEqual({ lattice: "fcc", a: 3.6, mass: 63.546 });
    expect(parseEam(text.replace(/3\.6 fcc/i, "0.0 DUMMY"), "mine").crystals![0]).toEqual({ mass: 63.546 });
  });

  test("is refused when cut short after any word", () => {
    for (const { index } of text.trimEnd().matchAll(/\s+/g))
      expect(() => parseEam(text.slice(0, index), "mine"), `at ${index}`).toThrow(/^mine, line.*truncated/);
  });

  test.for<[string, string, RegExp]>([
    ["decimal commas", text.replaceAll(".", ","), /^mine, line \d: .* decimal comma/],
    ["10¹² samples", text.replace(/^22 /m, "1000000000000 "), /^mine, line [35]: .* limit of 1000000/],
    [
      "a NaN",
      text.replace("-1.00000000e-1", "NaN"),
      /^mine, line [47]: "NaN" in the embedding function of Cu/,
    ],
    ["a cutoff far past the tables", text.replace(/ 5\n/, " 50\n"), /^mine, line [35]: the cutoff 50/],
    ["values after the last table", `${text}1.5 2 3\n`, /^mine, line \d+: 3 values follow the last table/],
  ])("is refused with %s", ([, variant, message]) => {
    expect(() => parseEam(variant, "mine")).toThrow(message);
  });
});

test("an ADP file is not taken for an EAM file, whole or truncated", () => {
  const text = samplePotential("adp", 100);
  expect(() => parseEam(text, "mine")).toThrow(/angular-dependent/);
  expect(() => parseEam(text.slice(0, 0.85 * text.length), "mine")).toThrow(/truncated ADP/);
});

test("every other kind of file in lammps-data is refused", (context) => {
  requiresPotentials(context);
  for (const file of readdirSync(POTENTIALS).filter((name) => !/\.eam(\.alloy|\.fs)?$/.test(name)))
    expect(() => parseEam(read(file), file), file).toThrow(InputError);
  expect(() => parseEam(read("Si.tersoff"), "download")).toThrow(/another kind \(Tersoff\)/i);
  expect(() => parseEam(read("FeCr.cdeam"), "download")).toThrow(/eam\/cd/);
  expect(() => parseEam(read("PdHHe.eam.he"), "download")).toThrow(/eam\/he/);
});
