// The names of each release. Its types are held by its types.ts, and tools/check-docs.mjs runs all of its programs in CI.
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { commandInFolder, ROOT } from "../../../../apps/experiments/test/command.js";
import { flagsIn, keysOf, kindsOf } from "../../../../tools/release/names.js";
import * as optatc from "../../src/index.js";
import * as testing from "../../src/testing.js";
import { read, recorded, RELEASES, without } from "./releases.js";

const plain = commandInFolder();
const helps: Record<string, string> = {};

describe.each(RELEASES)("release %s", (version) => {
  const names = JSON.parse(read(recorded(version, "names.json")));

  test("the exports stay", () => {
    expect({ optatc: kindsOf(optatc), "optatc/testing": kindsOf(testing) }).toMatchObject(names.exports);
  });

  test.each(Object.entries<string[]>(names.flags))("the flags of %s stay", (command, flags) => {
    helps[command] ??= plain.optatc(`${command} --help`).stdout;
    expect(without(flags, flagsIn(helps[command]))).toEqual([]);
  });

  test("the keys of experiment files stay", () => {
    const present = keysOf(JSON.parse(read(ROOT, "docs", "experiment.schema.json")));
    // A key that now takes any text still takes its former choices.
    const lost = without(names.keys, present).filter(
      (key) => !present.includes(key.replace(/ = .*/, ": string")),
    );
    expect(lost).toEqual([]);
  });
});

test("the names of methods and solvers stay", () => {
  const methods = ["optimization", "clamped", "bqce", "bqcf", "bgfc"];
  const solvers = ["auto", "dense", "csparse", "supernodal", "cg", "cholmod"];
  expect(without(methods, [...optatc.METHOD_NAMES])).toEqual([]);
  expect(without(solvers, Object.keys(optatc.solvers))).toEqual([]);
});

test("the citation and the Python package name this version", () => {
  const { version } = JSON.parse(read(ROOT, "package.json"));
  expect(read(ROOT, "CITATION.cff")).toContain(`\nversion: ${version}\n`);
  expect(read(ROOT, "packages/python/pyproject.toml")).toContain(`\nversion = "${version}"\n`);
});

function program(name: string) {
  return new RegExp(`^// ${name}\n[^]*?(?=^\`\`\`)`, "m").exec(
    read(recorded("0.1.0", "programs/library.md")),
  )?.[0] as string;
}

test("the custom coupling of 0.1.0's manual gives that release's energy", () => {
  plain.write("linear-blend.ts", program("linear-blend.ts"));
  const method = "--set method.plugin=./linear-blend.ts --set method.r_core=6";
  const { runs } = plain.json(`defect vacancy -p morse-eam --lattice triangular ${method}`);
  expect(runs[0].method).toBe("linear-blend");
  expect(runs[0].relaxation_energy).toBeCloseTo(-0.007845078, 4);
});

test("the stages of 0.1.0's manual give that release's numbers", () => {
  const library = JSON.stringify(new URL("../../../../dist/index.js", import.meta.url));
  plain.write("stages.mjs", program("stages.ts").replace('"optatc"', library));
  const lines = execFileSync(process.execPath, ["stages.mjs"], { cwd: plain.folder, encoding: "utf8" })
    .trim()
    .split("\n");
  expect(parseFloat(lines.at(-3) as string) / -0.17300455905120027).toBeCloseTo(1, 6);
  expect(lines.at(-2)).toMatch(/^[1-9]\d+ elements$/);
  expect(Number(lines.at(-1)) / 0.11573696895318752).toBeCloseTo(1, 2);
});
