import { computeForces } from "@optatc/atomistic";
import { readCommands } from "@optatc/engine-lammps";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lammps, LAMMPS_BUILDS } from "../../../../tools/testing/programs.js";
import { buildPotential, releaseEngine } from "../src/index.js";

const name = fc.constantFrom("a", "b", "depth");
const number = fc.integer({ min: 11, max: 19 }).map((n) => String(n / 10));
const use = fc.oneof(
  number,
  name.map((n) => `\${${n}}`),
  name.map((n) => `$(v_${n}/3+1:%.3f)`),
  fc.constantFrom("$i", "$(sqrt( v_a )+0.1)", "${late}", "${text}", "${short}", "$(v_late)"),
);
const plain = fc.oneof(
  fc.tuple(name, use).map(([n, value]) => `variable ${n} equal ${value}`),
  use.map((value) => `variable i index ${value}`),
  use.map((value) => `variable text string ${value}`),
  fc.tuple(use, use).map(([a, b]) => `pair_coeff * * ${a} 1.3 ${b}`),
  use.map((value) => `pair_style morse $(3+${value.startsWith("$") ? "v_b" : value})`),
  fc.constantFrom("pair_modify shift yes", "pair_modify shift no", "min_modify line quadratic"),
);
const statement = fc.oneof(
  { weight: 4, arbitrary: plain },
  number.map((value) => `variable i delete\nvariable i index ${value} 1.25\nnext i`),
  number.map((value) => `variable i delete\nvariable i index ${value}`),
  fc
    .tuple(name, plain, plain, plain)
    .map(([n, a, b, c]) => `if "\${${n}} > 1.6" then "${a}" elif "$i < 1.4" '${b}' else &\n "${c}"`),
  plain.map((skipped) => `jump SELF LABEL\n${skipped}\nlabel LABEL`),
  plain.map((hidden) => `# a comment that goes on &\n${hidden}`),
  plain.map((command) => `\t${command.replace(" ", "\t ")} # it's a "comment" with $z`),
  fc
    .tuple(plain, fc.nat())
    .map(([text, n]) => `${text.slice(0, n % text.length)}& \n${text.slice(n % text.length)}`),
  fc.constant("pair_style lj/cut 5\npair_coeff * * 0.1 2.2\npair_style morse 5\npair_coeff * * ${both}"),
  fc.constant("include part.in"),
);
const START = `variable late equal v_a*v_b\nvariable a equal 1.2\nvariable b equal 1.7\nvariable depth equal 1.4
variable i index 1.3\nvariable text string 1.5\nvariable short format late %.2f\nvariable both string "0.3 1.2 2.7"
pair_style morse 6\npair_coeff * * 0.3 1.3 2.8`;
const PART = "variable b equal ${a}\npair_coeff 1 1 ${depth} 1.1 2.9\n";
const script = fc
  .array(statement, { minLength: 6, maxLength: 14 })
  .map((list) => [START, ...list.map((text, k) => text.replaceAll("LABEL", `to${k}`))].join("\n"));

const DIMER = `units metal\nregion r block 0 30 0 30 0 30\ncreate_box 1 r\nmass 1 1
create_atoms 1 single 9 9 9\ncreate_atoms 1 single 9 9 11.5`;
const FORGET = ["late", "a", "b", "depth", "i", "text", "short", "both"].map((n) => `variable ${n} delete`);

describe.each(LAMMPS_BUILDS)("with %s", (_, program) => {
  it("generated scripts define the potential that LAMMPS itself finds in them", (context) => {
    const executable = program(context);
    const scripts = fc.sample(script, { seed: 20, numRuns: Number(process.env.OPTATC_SCRIPTS ?? 6) });
    const energies = (texts: string[]): string[] => {
      const files = Object.fromEntries(texts.map((text, k) => [`${k}.in`, `${text}\n`]));
      const run = (file: string) =>
        `clear\n${DIMER}\ninclude ${file}\nrun 0\nprint "$(pe:%.14g)" append output\n${FORGET.join("\n")}\n`;
      const input = Object.keys(files).map(run).join("");
      return lammps(input, { ...files, "part.in": PART }, executable)
        .output.trim()
        .split("\n");
    };
    const disk = { locate: (file: string) => (file === "part.in" ? file : undefined), read: () => PART };
    const ours = scripts.map((text) =>
      readCommands(text, { source: "in", folder: ".", disk, executable }).lines.join("\n"),
    );
    const expected = energies(scripts);
    expect(new Set(expected).size).toBeGreaterThan(scripts.length / 3);
    expect(ours.join()).not.toMatch(/\$|variable/);
    expect(energies(ours)).toEqual(expected);
  });

  it("the weights of hybrid/scaled may be variables", async (context) => {
    const commands = [
      "variable w equal 0.1",
      "pair_style hybrid/scaled v_w morse 6",
      "pair_coeff * * morse 2 1.3 2.5",
      "variable w equal 0.25",
    ];
    const { potential } = await buildPotential(
      { kind: "lammps", commands, executable: program(context) },
      ".",
    );
    const dimer = { positions: Float64Array.of(0, 0, 0, 0, 0, 2.5), species: new Int32Array(2) };
    expect(computeForces(potential, dimer).energy).toBeCloseTo(-0.5, 12);
    releaseEngine(potential);
  });
});
