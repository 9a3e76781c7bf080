// Seeded random files, read by us and by LAMMPS or ASE.
import { readFileSync } from "node:fs";
import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { seededRandom, type Random } from "../../../../tools/fuzz/mutate.js";
import { lammps } from "../../../../tools/testing/programs.js";
import { parseStructure } from "../src/index.js";
import { python } from "./python.js";

/** A file, and what the other program reads from it. */
interface Case {
  text: string;
  species: string[];
  positions: Vector3[];
  cell: Vector3[];
}

/** The only refusals that are right for a file that the other program reads: it was told more than the file says. */
const DOUBTS = /fit the atom styles|mix wrapped and unwrapped/;

/** The columns of each style between the ID and the image flags. */
const STYLES = {
  atomic: "type xyz",
  charge: "type q xyz",
  molecular: "mol type xyz",
  full: "mol type q xyz",
  sphere: "type size size xyz",
  ellipsoid: "type 0 size xyz",
  dipole: "type q xyz size q q",
};

function chooser(random: Random) {
  return <T>(...items: T[]): T => items[Math.floor(random() * items.length)];
}

function dataFile(style: keyof typeof STYLES, random: Random): string {
  const pick = chooser(random);
  const real = (low: number, high: number) => low + (high - low) * random();
  const spelt = (x: number) => pick(x.toFixed(9), x.toExponential(10), x.toExponential(10).toUpperCase());
  const [count, types, flagged, tilted] = [
    pick(1, 2, 5, 9),
    pick(1, 2, 3),
    pick(true, false),
    pick(true, false),
  ];
  const header = [
    `${count} atoms${pick("", " # all of them")}`,
    `${types} atom types`,
    ...[..."xyz"].map((axis) => `${spelt(real(-3, 0))} ${spelt(real(5, 9))} ${axis}lo ${axis}hi`),
    ...(tilted ? [`${[0, 1, 2].map(() => spelt(pick(0, real(-2, 2)))).join(" ")} xy xz yz`] : []),
    ...pick([], ["0 bonds"], ["# a comment", ""]),
  ].sort(() => random() - 0.5);
  const columns: Record<string, () => string | number> = {
    type: () => 1 + Math.floor(random() * types),
    mol: () => pick(0, 1, 1, 2, 7),
    q: () => pick("0", "0.0", "1", spelt(real(-1, 1))),
    size: () => pick("1", "1.0", "2", spelt(real(1, 2))),
    xyz: () => [0, 1, 2].map(() => pick(spelt(real(-4, 10)), spelt(real(0, 5)), "1", "0")).join(" "),
  };
  const atoms = Array.from({ length: count }, (_, k) =>
    [
      3 * k + 1,
      ...STYLES[style].split(" ").map((column) => columns[column]?.() ?? column),
      ...(flagged ? [0, 1, 2].map(() => pick(0, 0, 1, -2)) : []),
    ].join(pick(" ", "\t", "  ")),
  ).sort(() => random() - 0.5);
  const title = pick("LAMMPS data", "", "Atoms", "12 atoms", "# 3C SiC", "2 x 2 x 2");
  const comment = pick("", ` # ${style}`, " # positions", ` # the ${style} style`);
  const velocities =
    style === "atomic" ? pick([], ["", "Velocities", "", ...atoms.map((_, k) => `${3 * k + 1} 0 0 1`)]) : [];
  return [title, "", ...header, "", `Atoms${comment}`, "", ...atoms, ...velocities, ""].join(
    pick("\n", "\r\n"),
  );
}

/** Random data files, and dumps of their atoms with random columns, each with the atoms as LAMMPS has them. */
export function lammpsCases(count: number, seed: number): Case[] {
  const random = seededRandom(seed);
  const pick = chooser(random);
  const files: Record<string, string> = {};
  const scripts = Array.from({ length: count }, (_, k) => {
    const style = pick(...(Object.keys(STYLES) as (keyof typeof STYLES)[]));
    files[`${k}.data`] = dataFile(style, random);
    const suffix = () => pick("", "u", "s", "su");
    const common = pick(suffix(), undefined);
    const columns = [
      ...["id", "type", ...[..."xyz"].map((axis) => axis + (common ?? suffix()))],
      ...pick([], ["ix", "iy", "iz"], ["vx"]),
    ].sort(() => random() - 0.5);
    const dump = (names: string) =>
      `write_dump all custom output ${names} modify append yes format float %.15g`;
    return `clear\natom_style ${style}\natom_modify map yes sort 0 0\nread_data ${k}.data\n${/sphere|ellipsoid/.test(style) ? "" : "mass * 1"}
      print "CELL $(lx:%.15g) 0 0 $(xy:%.15g) $(ly:%.15g) 0 $(xz:%.15g) $(yz:%.15g) $(lz:%.15g)"
      ${dump("type x y z")} sort id\n${dump(columns.join(" "))}\n`;
  });
  const { log, output } = lammps(scripts.join(""), files);
  const cells = Array.from(log.matchAll(/^CELL (.*)/gm), (match) => match[1].split(" ").map(Number));
  const frames = output.split(/(?=ITEM: TIMESTEP)/);
  return cells.flatMap((cell, k) => {
    const rows = frames[2 * k]
      .trim()
      .split("\n")
      .slice(9)
      .map((line) => line.split(" "));
    const atoms = {
      species: rows.map(([type]) => type),
      positions: rows.map((row) => vec.from(row.slice(1).map(Number))),
      cell: [0, 1, 2].map((axis) => vec.at(cell, axis)),
    };
    return [files[`${k}.data`], frames[2 * k + 1]].map((text) => ({ text, ...atoms }));
  });
}

/** Random POSCAR, extended XYZ and CIF files, each with the atoms that ASE reads. */
export function aseCases(count: number, seed: number, context: { skip(note: string): void }): Case[] {
  const source = readFileSync("packages/workflows/formats/test/ase-cases.py", "utf8");
  return python(context, "ase", `${source}\nresult = cases(${count}, ${seed})`);
}

function agrees({ text, species, positions, cell }: Case): boolean {
  const ours = parseStructure(text, "sample");
  const toCells = mat.inverse(mat.transpose(mat.from(cell)));
  const same = (atom: number, other: number) =>
    ours.species[atom] === species[other] &&
    mat
      .apply(toCells, vec.sub(vec.at(ours.positions, atom), positions[other]))
      .every((gap) => Math.abs(gap - Math.round(gap)) < 1e-7);
  // The order of a site's images is each reader's own.
  const found = (other: number) =>
    ours.format === "CIF" ? species.some((_, atom) => same(atom, other)) : same(other, other);
  return (
    ours.species.length === species.length &&
    cell.every((vector, k) => vec.norm(vec.sub(vector, ours.cell?.[k] ?? vec.zero)) < 1e-7) &&
    species.every((_, other) => found(other))
  );
}

/** Counts the files that we read alike and those that we refuse as ambiguous, and lists all others. */
export function compare(cases: readonly Case[]): { alike: number; ambiguous: number; faults: string[] } {
  const summary = { alike: 0, ambiguous: 0, faults: [] as string[] };
  for (const sample of cases) {
    try {
      if (agrees(sample)) summary.alike++;
      else summary.faults.push(`Other atoms in\n${sample.text}`);
    } catch (error) {
      if (error instanceof InputError && DOUBTS.test(error.message)) summary.ambiguous++;
      else summary.faults.push(`${error} in\n${sample.text}`);
    }
  }
  return summary;
}
