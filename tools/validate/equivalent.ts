// Usage: node tools/run.mjs tools/validate/equivalent.ts [points | loops | lines | barriers]...
// Turns and moves requests by the crystal's space group, reorders their elements, and compares the answers. It needs lammps-data.
import fc from "fast-check";
import type { PointDefect } from "@optatc/defects";
import { sitesAround } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { agree, answerOf } from "../testing/equivalent.js";
import { crystalOf, HOSTS, imageOf, moves, type Host, type Request } from "../testing/images.js";
import { runChecks } from "./run-checks.js";

const SEED = Number(process.env.SEED ?? 1);

const { Fe, W, Cu, Zr, Si, NiAl, Ni3Al, SiC } = HOSTS;

const H = 1 / 2;
const LOOSE = { tolerance: 1e-2 };
const AXES = [[1, 0, 0], [1, 1, 0], [1, 1, 1]]; // prettier-ignore

/** Up to three vacancies and dumbbells on sites near each other. */
function clusters(host: Host): fc.Arbitrary<Request> {
  const { lattice } = crystalOf(host);
  const toAxes = mat.inverse(mat.transpose(mat.from(lattice.axes)));
  const sites = sitesAround(lattice, vec.zero, 1.2 * lattice.spacing).map(({ offset }) =>
    mat.apply(toAxes, offset),
  );
  const defect = fc
    .record({ at: fc.constantFrom(...sites), direction: fc.constantFrom(undefined, ...AXES) })
    .map(({ at, direction }): PointDefect =>
      direction ? { kind: "dumbbell", at, direction } : { kind: "vacancy", at },
    );
  return fc.record({
    host: fc.constant(host),
    defects: fc.uniqueArray(defect, { minLength: 1, maxLength: 3, selector: ({ at }) => String(at) }),
    options: fc.constantFrom(
      LOOSE,
      { ...LOOSE, followSoftMode: true },
      { ...LOOSE, search: 2 },
      { ...LOOSE, method: "optimization" },
      { ...LOOSE, method: "optimization", followSoftMode: true },
    ),
  });
}

const one = (host: Host, defect: PointDefect, options: Request["options"] = LOOSE): Request => ({
  host,
  defects: [defect],
  options,
});

const POINTS: Request[] = [
  ...[Fe, Cu, Zr, Si, NiAl, Ni3Al, SiC].flatMap((host, k) =>
    fc.sample(fc.noBias(clusters(host)), { seed: SEED + k, numRuns: 3 }),
  ),
  one(Fe, { kind: "void", count: 5 }),
  one(NiAl, { kind: "void", count: 4 }),
  one(Zr, { kind: "void", count: 5, at: [1 / 3, 2 / 3, 1 / 4] }),
  one(
    Fe,
    { kind: "crowdion", direction: [1, 1, 1] },
    { ...LOOSE, method: "optimization", followSoftMode: true },
  ),
];

const LOOPS: Request[] = [
  one(Fe, { kind: "loop", burgers: [1, 0, 0], count: 9 }),
  one(Fe, { kind: "loop", burgers: [H, H, H], count: 5 }),
  one(Fe, { kind: "loop", burgers: [H, H, H], plane: [1, 1, 0], count: 6 }, { ...LOOSE, search: 0 }),
  one(
    Fe,
    { kind: "loop", burgers: [1, 0, 0], count: 7 },
    { tolerance: 3e-2, method: "optimization", search: 0 },
  ),
  one(Cu, { kind: "loop", burgers: [1 / 3, 1 / 3, 1 / 3], count: 5 }),
  one(
    Cu,
    { kind: "loop", burgers: [1 / 3, 1 / 3, 1 / 3], count: 6, type: "vacancy" },
    { ...LOOSE, search: 0 },
  ),
  one(Zr, { kind: "loop", burgers: [1, 0, 0], count: 5 }),
  one(NiAl, { kind: "loop", burgers: [1, 0, 0], count: 6 }),
];

const lone = (host: Host, line: Request["line"]): Request => ({ host, line, options: { tolerance: 3e-2 } });

const LINES: Request[] = [
  lone(Fe, { burgers: [H, H, H] }),
  lone(Fe, { burgers: [H, H, H], line: [1, 1, -1] }),
  lone(Fe, { burgers: [1, 0, 0], line: [0, 1, 1] }),
  lone(Zr, { burgers: [1, 0, 0], plane: [0, 0, 1] }),
  lone(Zr, { burgers: [1, 0, 0], line: [0, 0, 1] }),
  lone(Cu, { burgers: [H, H, 0] }),
  lone(Si, { burgers: [H, H, 0] }),
  lone(NiAl, { burgers: [1, 0, 0], line: [0, 0, 1] }),
  lone(NiAl, { burgers: [1, 0, 0] }),
  lone(SiC, { burgers: [H, H, 0] }),
  { ...one(Fe, { kind: "vacancy" }), line: { burgers: [H, H, H], at: [-1 / 3, 0, 1 / 3], periods: 4 } },
];

const hop = (
  host: Host,
  defect: PointDefect,
  to: Partial<PointDefect>,
  followSoftMode?: boolean,
): Request => ({
  ...one(host, defect, { tolerance: 3e-3, followSoftMode }),
  final: [{ ...defect, ...to }],
});

const BARRIERS: Request[] = [
  hop(Fe, { kind: "vacancy" }, { at: [H, H, H] }),
  hop(Zr, { kind: "vacancy" }, { at: [1 / 3, 2 / 3, H] }),
  hop(NiAl, { kind: "vacancy" }, { at: [1, 0, 0] }),
  hop(Fe, { kind: "dumbbell", direction: [1, 1, 0] }, { at: [H, H, H], direction: [0, 1, 1] }),
  hop(W, { kind: "crowdion", direction: [1, 1, 1] }, { at: [H, H, H] }, true),
  { ...lone(Fe, { burgers: [H, H, H] }), glides: true, options: { tolerance: 3e-3 } },
  { ...lone(W, { burgers: [H, H, H] }), glides: true, options: { tolerance: 3e-3 } },
];

/** Compares each request with some of its images. A request that is refused counts as a disagreement. */
async function compare(name: string, requests: readonly Request[], images: number): Promise<void> {
  let [pairs, disagreements] = [0, 0];
  for (const [k, request] of requests.entries()) {
    const began = performance.now();
    const answer = await answerOf(request);
    const seconds = (performance.now() - began) / 1000;
    console.log(JSON.stringify(request), JSON.stringify(answer), `${seconds.toFixed(1)} s`);
    for (const move of fc.sample(moves, { seed: 100 * SEED + k, numRuns: images })) {
      const image = imageOf(request, move);
      const other = await answerOf(image);
      pairs++;
      if (agree(answer, other)) continue;
      disagreements++;
      console.log("  DISAGREES:", JSON.stringify(image), JSON.stringify(other));
    }
  }
  console.log(`${name}: ${pairs} pairs, ${disagreements} disagreements`);
  if (disagreements > 0) process.exitCode = 1;
}

await runChecks({
  points: () => compare("Point defects", POINTS, 2),
  loops: () => compare("Loops", LOOPS, 2),
  lines: () => compare("Lines", LINES, 2),
  barriers: () => compare("Barriers", BARRIERS, 2),
});
