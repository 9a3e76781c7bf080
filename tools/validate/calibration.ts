// Usage: node tools/run.mjs tools/validate/calibration.ts [--afresh] [--sample] [PATTERN]
// Sets each error estimate of both methods against the true error. It needs lammps-data. Finished cases are kept in
// tmp/calibration.json, so it resumes unless told --afresh. The reference values are kept in reference/calibration.json.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { ConvergenceError, type Run } from "@optatc/core";
import type { Problem } from "@optatc/defects";
import { TABLE_SMOOTHING, withBudgets } from "@optatc/estimates";
import { auto as solver } from "@optatc/solvers";
import { study } from "@optatc/studies";
import { CASES, UNSEEN, type Case } from "./calibration-cases.js";

const [JUDGED, PROGRESS] = ["reference/calibration.json", "tmp/calibration.json"];
/** The most that the coupling's median estimate may exceed the true error by. */
const MOST_MEDIAN = { energy: 6, "relaxation volume": 15 };
/** A sample holds every so many of the point defects. */
const SAMPLE = 7;
/** The fewest cases that must end in an answer which their judge can test. */
const LEAST_CASES = 100;

/** Each quantity's numbers and their estimated error. */
type Values = Record<string, { values: number[]; estimate?: number }>;

/** One estimate, with the true error and how far the judge itself may be off. */
interface Check {
  readonly method: string;
  readonly quantity: string;
  readonly estimate: number;
  readonly error: number;
  readonly doubt: number;
  /** Whether it belongs to the last run, which is the answer. */
  readonly last: boolean;
}

function load<T>(path: string): Record<string, T> {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

function save(path: string, table: object): void {
  mkdirSync(dirname(path), { recursive: true });
  const lines = Object.entries(table).map(
    ([name, value]) => `  ${JSON.stringify(name)}: ${JSON.stringify(value)}`,
  );
  writeFileSync(`${path}.part`, `{\n${lines.join(",\n")}\n}\n`);
  renameSync(`${path}.part`, path);
}

function valuesOf({ solution, ...run }: Run): Values {
  const all = [
    ["energy", solution.excessEnergy, run.energyErrorEstimate],
    ["interaction energy", solution.interactionEnergy, run.interactionEnergyErrorEstimate],
    ["dipole tensor", solution.dipoleTensor?.flat(), run.dipoleTensorErrorEstimate],
    ["relaxation volume", solution.relaxationVolume, run.relaxationVolumeErrorEstimate],
  ] as const;
  const rounded = (value: number): number => Number(value.toFixed(10));
  return Object.fromEntries(
    all.flatMap(([name, value, estimate]) =>
      value === undefined
        ? []
        : [
            [
              name,
              { values: [value].flat().map(rounded), estimate: estimate && Number(estimate.toPrecision(3)) },
            ],
          ],
    ),
  );
}

/** A run without the error of a table's repair, which its judge shares and so cannot see. */
function unrepaired(run: Run): Run {
  const budgets = Object.entries(run.errorBudget ?? {});
  return withBudgets(
    run,
    Object.fromEntries(
      budgets.map(([key, terms]) => [key, terms.filter(({ name }) => name !== TABLE_SMOOTHING)]),
    ),
  );
}

const judged = load<Values>(JUDGED);

async function truthOf({ name, judge: { cells } }: Case, problem: Problem): Promise<Values> {
  if (!cells) return {};
  if (!judged[name]) {
    const { runs } = await study(problem, { solver, cells, methods: ["corrected-cell"] });
    judged[name] = valuesOf(unrepaired(runs[runs.length - 1]));
    save(JUDGED, judged);
  }
  return judged[name];
}

async function checksOf(entry: Case): Promise<Check[]> {
  const { request, cellTolerance, judge } = entry;
  const problem = entry.problem();
  const { spacing } = problem.crystal.lattice;
  const truth = await truthOf(entry, problem);
  const inCells = cellTolerance
    ? (await study(problem, { solver, methods: ["corrected-cell"], tolerance: cellTolerance })).runs
    : [];
  const { runs } = await study(problem, {
    solver,
    methods: ["optimization"],
    ...(typeof request === "number"
      ? { tolerance: request }
      : { coreRadius: request.map((radius) => radius * spacing) }),
    referenceCoreRadius: judge.radius && judge.radius * spacing,
  });
  return [...runs, ...inCells].flatMap((given) => {
    const run = unrepaired(given);
    const own = valuesOf(run);
    const pairs = Object.entries(truth).map(([quantity, { values, estimate: doubt = 0 }]) => ({
      quantity,
      estimate: own[quantity]?.estimate,
      error: Math.max(...values.map((value, i) => Math.abs(value - own[quantity]?.values[i]))),
      doubt,
    }));
    if (run.errors?.energy !== undefined)
      pairs.push({
        quantity: "energy",
        estimate: run.energyErrorEstimate,
        error: run.errors.energy,
        doubt: 0,
      });
    if (run.errors)
      pairs.push({
        quantity: "strain",
        estimate: run.strainErrorEstimate,
        error: run.errors.energyNorm,
        doubt: 0,
      });
    return pairs.flatMap(({ estimate, ...pair }) =>
      estimate === undefined
        ? []
        : {
            ...pair,
            method: run.solution.method,
            estimate,
            last: given === runs.at(-1) || given === inCells.at(-1),
          },
    );
  });
}

const ratioOf = ({ estimate, error }: Check): number => estimate / error;
const median = (checks: readonly Check[]): number =>
  checks.map(ratioOf).sort((a, b) => a - b)[checks.length >> 1];
const row = (label: string, checks: readonly Check[]): void => {
  const answers = checks.filter(({ last }) => last);
  const exceeded = checks.filter(({ error, estimate }) => error > estimate).length;
  if (answers.length > 0)
    console.log(
      `| ${label} | ${answers.length} | ${median(answers).toFixed(1)} | ${checks.length} | ${Math.min(...checks.map(ratioOf)).toFixed(2)} | ${exceeded} |`,
    );
};

const [pattern = ""] = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const isSample = process.argv.includes("--sample");
const chosen = CASES.filter(
  ({ name, group, judge }, k) =>
    new RegExp(pattern).test(`${group} ${name}`) && (!isSample || (judge.cells && k % SAMPLE === 0)),
);
const done = process.argv.includes("--afresh") ? {} : load<Check[]>(PROGRESS);
const failures: string[] = [];
for (const entry of chosen) {
  try {
    const began = process.cpuUsage();
    done[entry.name] ??= await checksOf(entry);
    save(PROGRESS, done);
    const answer = done[entry.name].filter(({ last }) => last);
    const figures = answer.map(
      ({ quantity, error, estimate }) =>
        `${quantity} ${error.toExponential(0)} ≤ ${estimate.toExponential(0)}`,
    );
    console.error(
      `${entry.name}: ${figures.join(", ")} (${(process.cpuUsage(began).user / 1e6).toFixed(1)} s)`,
    );
    if (answer.length === 0) failures.push(`${entry.name}: the answer has no estimate`);
    for (const { quantity, error, estimate, doubt } of done[entry.name])
      if (!(error <= estimate + doubt))
        failures.push(`${entry.name}: the ${quantity} is off by ${error}, beyond its estimate ${estimate}`);
  } catch (error) {
    // A run that ends without an answer prints no estimate.
    if (!(error instanceof ConvergenceError)) throw error;
    console.log(`No answer for ${entry.name}: ${error.message}`);
  }
}

/** A judge that is itself less sure than an estimate cannot test it. */
const decided = ({ name }: Case): Check[] =>
  (done[name] ?? []).filter(({ doubt, estimate }) => doubt < estimate);
const checks = (method: string, within = (_: Case): boolean => true): Check[] =>
  chosen.filter(within).flatMap((entry) => decided(entry).filter((check) => check.method === method));
const tested = chosen.filter((entry) =>
  decided(entry).some(
    ({ last, method, quantity }) => last && method === "optimization" && /^energy|strain/.test(quantity),
  ),
).length;
const estimates = chosen.flatMap(({ name }) => done[name] ?? []).length;
const of = (name: string, all: readonly Check[]): Check[] => all.filter(({ quantity }) => quantity === name);
console.log(
  `${tested} of ${chosen.length} cases and ${chosen.flatMap(decided).length} of ${estimates} estimates can be judged.\n| | Answers | Median estimate / error | Estimates | Least ratio | Exceeded |`,
);
const coupled = checks("optimization", ({ group }) => group !== UNSEEN);
for (const [label, all] of Object.entries({
  coupling: coupled,
  "coupling, unseen": checks("optimization", ({ group }) => group === UNSEEN),
  "corrected cell": checks("corrected-cell"),
}))
  for (const quantity of new Set(all.map((check) => check.quantity)))
    row(`${label}: ${quantity}`, of(quantity, all));
for (const name of new Set(chosen.map(({ group }) => group)))
  row(
    `coupling: energy, ${name}`,
    of(
      "energy",
      checks("optimization", ({ group }) => group === name),
    ),
  );
assert.equal(failures.join("\n"), "");
assert(tested >= (pattern || isSample ? chosen.length / 2 : LEAST_CASES), "Too few cases were judged.");
for (const [quantity, most] of pattern || isSample ? [] : Object.entries(MOST_MEDIAN))
  assert(
    median(of(quantity, coupled).filter(({ last }) => last)) <= most,
    `The estimates of the ${quantity} are too wide.`,
  );
