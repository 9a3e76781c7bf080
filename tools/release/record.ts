/**
 * Usage: node tools/run.mjs tools/release/record.ts CHECKOUT
 * Records what a release promises in packages/optatc/test/release/VERSION/, from a checkout of it that
 * `node tools/build.mjs --package` has built. Format the files afterwards, and add the version to release.test.ts.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { declarationsOf, type Exported } from "./declarations.js";
import { flagsIn, keysOf, kindsOf } from "./names.js";

/** The pages whose code CI runs. */
const PAGES = [
  ...["tutorial", "library", "crystals", "dislocations", "survey"],
  ...["add-a-potential", "add-an-engine", "add-a-solver", "add-a-preconditioner"],
];

/** The types that only the library makes. They may gain required members. */
const ONLY_READ = new Set([
  ...[
    "ConvergenceError",
    "EngineError",
    "InputError",
    "MatrixError",
    "UnfinishedExperiment",
    "UnfinishedStudy",
  ],
  ...["AtomFields", "Barrier", "BarrierRun", "BulkProperties", "DislocationCore", "Errors", "MeshFields"],
  ...["Outcome", "PathPoint", "PeierlsStep", "PeierlsStress", "Progress", "Run", "Solution", "StageTools"],
  ...[
    "StructureFinding",
    "Study",
    "CauchyBorn",
    "CouplingContext",
    "Mesh",
    "Objective",
    "Subproblem",
    "System",
  ],
]);

/** The keys whose lists of choices may grow. */
const GROWING: Record<string, string> = {
  PointDefect: "kind",
  PotentialTable: "kind",
  DefectTable: "kind",
  SolverTable: "backend",
  SurveyFlag: "kind",
  Structure: "format",
};

const checkout = resolve(process.argv[2]);
const read = (...path: string[]): string => readFileSync(join(checkout, ...path), "utf8");
const { version } = JSON.parse(read("package.json")) as { version: string };
const folder = fileURLToPath(new URL(`../../packages/optatc/test/release/${version}`, import.meta.url));
const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);

const load = (name: string): Promise<object> => import(pathToFileURL(join(checkout, "dist", name)).href);
const [library, testing] = [await load("index.js"), await load("testing.js")];

function recordNames(): void {
  const help = (...command: string[]): string =>
    execFileSync(process.execPath, [join(checkout, "dist", "cli.js"), ...command, "--help"], {
      encoding: "utf8",
    });
  const commands = Array.from(help().matchAll(/^ {2}([\w-]+) \[options\]/gm), ([, name]) => name);
  const keys = keysOf(JSON.parse(read("docs", "experiment.schema.json")));
  const names = {
    exports: { optatc: kindsOf(library), "optatc/testing": kindsOf(testing) },
    flags: Object.fromEntries(commands.map((command) => [command, flagsIn(help(command))])),
    keys: [...new Set(keys)].filter((key) => !/: (undefined|object|array)$/.test(key)),
  };
  write("names.json", JSON.stringify(names, undefined, 2));
}

function recordTypes(): void {
  const source = join(checkout, "dist/types/packages/optatc/src");
  const { text, types } = declarationsOf([
    { alias: "optatc", title: "Library", values: Object.keys(library), file: join(source, "index.d.ts") },
    { alias: "testing", title: "Testing", values: Object.keys(testing), file: join(source, "testing.d.ts") },
  ]);
  write(
    "declarations.ts",
    `// The declarations of release ${version}, member by member. A public name stands for today's type, as in a user's program.
// Methods are written as properties, which makes the compiler compare their parameters strictly. Never edit a line to
// make the check pass: each is a promise to programs that exist.
import type fc from "fast-check";
import type * as optatc from "../../../src/index.js";
import type * as testing from "../../../src/testing.js";

${text}`,
  );
  const reads = ({ alias, name }: Exported): string =>
    `Reads<${alias}.${name}, ${GROWING[name] ? `Besides<Types["${name}"], "${GROWING[name]}">` : `Types["${name}"]`}>`;
  const builds = ({ alias, name }: Exported): string => `Builds<${alias}.${name}, Types["${name}"]>`;
  write(
    "types.ts",
    `// Compiles only while a program written against release ${version} does. The type check includes this file.
import * as optatc from "../../../src/index.js";
import * as testing from "../../../src/testing.js";
import type { Besides, Builds, Reads } from "../compatible.js";
import type { Library, Testing, Types } from "./declarations.js";

/** Every function takes what it took, and returns what it returned. */
export const values: [Library, Testing] = [optatc, testing];

export type Read = [${types.map(reads)}];

/** The types that only the library makes are left out, so they may gain required members. */
export type Built = [${types.filter(({ name }) => !ONLY_READ.has(name)).map(builds)}];`,
  );
}

function recordPrograms(): void {
  const page = (name: string, source: string, blocks: string[]): void =>
    write(`programs/${name}.md`, [`# The code of ${source} in release ${version}\n`, ...blocks].join("\n"));
  for (const name of PAGES) {
    const blocks = read("docs", `${name}.md`).match(/^```\w*\n[^]*?^```\n/gm) ?? [];
    const isRun = (block: string): boolean => /^```(sh\n|\w*\n(\/\/|#) [\w./-]+\.\w+\n)/.test(block);
    page(name, `docs/${name}.md`, blocks.filter(isRun));
  }
  const examples = "docs/api/examples";
  const block = (file: string): string => `\`\`\`ts\n// ${file}\n${read(examples, file)}\`\`\`\n`;
  page("api-examples", examples, readdirSync(join(checkout, examples)).map(block));
}

mkdirSync(join(folder, "programs"), { recursive: true });
recordNames();
recordTypes();
recordPrograms();
