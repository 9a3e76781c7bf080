// Usage: npm run bench [-- --full | CASE...]
// Times OptAtC beside its peers, prints one Markdown table, and plots the dumbbell's error against time.
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { renderLogLogPlot } from "@optatc/report";
import { peierlsBarrier, vacancyBarrier } from "./barriers.js";
import { fastDumbbell } from "./corrected-cell.js";
import { aceEmission, copperEmission } from "./cracks.js";
import { loop } from "./loop.js";
import { ROOT, type Cost, type Row } from "./measure.js";
import { magnesiumVacancy } from "./multilattice.js";
import { order } from "./order.js";
import { gammaSurface, planarRows, snapPlanes } from "./planes.js";
import { plugin } from "./plugin.js";
import { dumbbell, extrapolation, vacancy } from "./point-defects.js";
import { dislocations, ironSurvey, smallRuns } from "./release.js";
import { forceCall, growth, threads } from "./scaling.js";
import { screw } from "./screw.js";
import { snapScrew, snapSurvey, snapVacancy } from "./snap.js";
import { benchSolvers } from "./solvers.js";
import { surveys } from "./survey.js";
import { hydrogenDiffusion, vacancyEntropy } from "./temperature.js";
import { threeBodyForceCalls } from "./three-body.js";

type Cases = Record<string, () => Row[] | Promise<Row[]>>;

const QUICK: Cases = {
  solvers: async () =>
    (await benchSolvers()).map(({ work, peer, ours, theirs }) => ({
      work,
      peer,
      ours: { seconds: ours },
      theirs: { seconds: theirs },
    })),
  vacancy,
  magnesium: magnesiumVacancy,
  dumbbell: () => [...dumbbell(1e-3, 1), ...dumbbell(1e-4, 1), ...dumbbell(1e-4, 2)],
  extrapolation,
  screw: () => screw(1),
  order,
  release: smallRuns,
  auto: fastDumbbell,
  barrier: vacancyBarrier,
  planes: () => [...planarRows(), ...gammaSurface()],
  forces: forceCall,
  "three-body": () => threeBodyForceCalls(),
  threads,
  growth: () => [
    ...growth("Triangular vacancy", "triangular-vacancy.toml", [28, 90]),
    ...growth("Copper vacancy", "copper-vacancy.toml", [16, 47]),
  ],
  plugin,
  survey: () => surveys("Fe_mm.eam.fs"),
};

const LONG: Cases = {
  "dumbbell-fine": () => dumbbell(1e-5, 1),
  "dumbbell-fine-2": () => dumbbell(1e-5, 2),
  "screw-whole": () => screw(1, true),
  "release-survey": ironSurvey,
  lines: dislocations,
  loop,
  crack: copperEmission,
  "ace-crack": aceEmission,
  entropy: vacancyEntropy,
  diffusion: hydrogenDiffusion,
  "peierls-barrier": peierlsBarrier,
  "snap-vacancy": snapVacancy,
  "snap-screw": snapScrew,
  "snap-planes": snapPlanes,
  "screw-2": () => screw(2, true),
  surveys: () => surveys("Cu_mishin1.eam.alloy", "Mg_mm.eam.fs", "Si.sw"),
  "snap-survey": snapSurvey,
  million: () => [
    ...growth("Triangular vacancy", "triangular-vacancy.toml", [90, 285]),
    ...growth("Copper vacancy", "copper-vacancy.toml", [42, 93]),
  ],
};

function describe({ seconds, megabytes, error }: Cost): string {
  const memory = megabytes === undefined ? [] : [`${Math.round(megabytes)} MB`];
  return [
    `${Number(seconds.toPrecision(3))} s`,
    ...memory,
    ...(error === undefined ? [] : [`error ${error.toExponential(1)}`]),
  ].join(", ");
}

function speed(ratio: number): string {
  return ratio >= 1
    ? `${Number(ratio.toPrecision(3))}× faster`
    : `${Number((1 / ratio).toPrecision(3))}× slower`;
}

function line({ work, peer, ours, theirs }: Row): string {
  const ratio = theirs.seconds / ours.seconds;
  return `| ${[work, peer, describe(ours), describe(theirs), speed(ratio)].join(" | ")} |`;
}

async function plot(rows: Row[]): Promise<void> {
  const dumbbells = rows.filter(
    ({ work, peer }) => /^Copper dumbbell to .*one core/.test(work) && peer.includes("cell"),
  );
  if (dumbbells.length === 0) return;
  const points = (costs: Cost[]): [number, number][] =>
    costs.map(({ seconds, error = NaN }) => [seconds, error]);
  const [cells, fitted] = [true, false].map((single) =>
    dumbbells.filter(({ peer }) => peer.endsWith("cell") === single),
  );
  const series = [
    { name: "OptAtC", points: points(cells.map(({ ours }) => ours)) },
    { name: "LAMMPS, one cell", points: points(cells.map(({ theirs }) => theirs)) },
    { name: "LAMMPS, three cells extrapolated", points: points(fitted.map(({ theirs }) => theirs)) },
  ];
  const path = join(ROOT, "out", "error-against-time.svg");
  mkdirSync(join(ROOT, "out"), { recursive: true });
  const labels = { xLabel: "Time on one core (s)", yLabel: "Error of the copper dumbbell's energy (eV)" };
  writeFileSync(
    path,
    await renderLogLogPlot({ series: series.filter((curve) => curve.points.length > 0), ...labels }),
  );
  console.log(`\nError against time: ${path}`);
}

const all = { ...QUICK, ...LONG };
const asked = process.argv.slice(2).flatMap((name) => (name === "--full" ? Object.keys(all) : [name]));
const unknown = asked.find((name) => !Object.hasOwn(all, name));
if (unknown) {
  console.error(`There is no case "${unknown}". Choose from ${Object.keys(all).join(", ")}, or give --full.`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}\n`);
console.log("| Work | Against | OptAtC | The peer | Ratio |\n|---|---|---|---|---|");
const rows: Row[] = [];
for (const name of asked.length > 0 ? asked : Object.keys(QUICK)) {
  for (const row of await all[name]()) {
    rows.push(row);
    console.log(line(row));
  }
}
await plot(rows);
