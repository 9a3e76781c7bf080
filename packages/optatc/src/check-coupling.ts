import type { Solution } from "@optatc/core";
import { optimalRates, resolveMethod, type Coupling } from "@optatc/coupling";
import type { Problem } from "@optatc/defects";
import { solvers } from "@optatc/experiment";
import type { Crystal } from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { solve, study } from "@optatc/studies";
import { Checklist, type CheckOptions, type ConformanceReport } from "@optatc/testing";
import fc from "fast-check";

/** A consistent method leaves displacements under 1e-9 spacings, and the ghost forces of `bqce` move atoms by 1e-5 or more. */
const AT_REST = 1e-7;
/** The built-in methods come within 0.1 of their slopes at these radii. */
const SLOPE_MARGIN = 0.2;
const SERIES = { coreRadius: [4, 6, 8], overlapRatio: 2, referenceCoreRadius: 18 };
/** The uniform strains are tried at this R_core, in a square body of this half-width. */
const [CORE, HALF_WIDTH] = [3, 24];

/** Displacement gradients by rows, with entries from 0.2 to 1 per cent. */
const GRADIENTS = fc
  .array(fc.tuple(fc.integer({ min: 2, max: 10 }), fc.constantFrom(1e-3, -1e-3)), {
    minLength: 4,
    maxLength: 4,
  })
  .map((entries) => [0, 2].map((k) => entries.slice(k, k + 2).map(([size, unit]) => size * unit)));

/** The triangular lattice with second neighbours, which a method must treat as the atoms do. */
function sheet(deformation?: number[][]): Crystal {
  return createCrystal({ potential: morseEam({ shells: 2 }), lattice: "triangular", deformation });
}

/** How far the atoms or the vertices within `reach` lie from the displacement `gradient` · x, at most. */
function departure(solution: Solution, gradient: number[][], reach = Infinity): number {
  const linear = mat.of((i, j) => gradient[i]?.[j] ?? 0);
  const departures = [solution.atoms(), solution.mesh()].map(({ positions, displacements }) =>
    displacements.map((value, k) => {
      const position = vec.at(positions, Math.floor(k / 3));
      return Math.max(...position.map(Math.abs)) < reach ? value - mat.apply(linear, position)[k % 3] : 0;
    }),
  );
  return Math.max(...departures.map((values) => maxAbs(values)));
}

/**
 * Tests a coupling method, or the built-in one of that name, on the triangular lattice: the patch test, ghost forces, and
 * its rate of convergence on a vacancy. The rate is that of its `rates`, or else the optimal one. `runs` defaults to 3.
 */
export async function checkCoupling(
  plugin: Coupling | string,
  options: CheckOptions = {},
): Promise<ConformanceReport> {
  const method = resolveMethod(plugin);
  const list = new Checklist({ ...options, runs: options.runs ?? 3 });
  const tools = { solver: solvers.auto, threads: 1 };
  const solved = (problem: Problem): Promise<Solution> =>
    solve(problem, { ...tools, method, coreRadius: CORE });
  const strains = fc.noShrink(GRADIENTS);
  await list.check(
    "patch test",
    strains,
    async (gradient) => {
      const faces = [
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ].map((normal) => ({ normal, offset: HALF_WIDTH }));
      const displacement = ([x, y]: readonly number[]): number[] => gradient.map(([a, b]) => a * x + b * y);
      const off = departure(
        await solved({ crystal: sheet(), body: { faces, displacement } }),
        gradient,
        HALF_WIDTH,
      );
      return off <= AT_REST
        ? undefined
        : `in a body whose boundary is strained uniformly, the solution departs from that strain by ${off.toPrecision(2)}.`;
    },
    (gradient) => ({ gradient }),
  );
  await list.check(
    "no ghost forces",
    strains,
    async (gradient) => {
      const deformation = gradient.map((row, i) => row.map((entry, j) => entry + Number(i === j)));
      const off = departure(await solved({ crystal: sheet(deformation) }), []);
      return off <= AT_REST
        ? undefined
        : `a uniformly strained perfect crystal moves by ${off.toPrecision(2)}.`;
    },
    (gradient) => ({ gradient }),
  );
  await list.checkOnce("rate of convergence", SERIES, async () => {
    const expected = (method.rates ?? optimalRates)(2, 2).energyNorm ?? 0;
    const problem: Problem = { crystal: sheet(), defects: [{ kind: "vacancy" }] };
    const { slopes } = await study(problem, { ...tools, ...SERIES, methods: [method] });
    const slope = slopes[method.name]?.energyNorm ?? NaN;
    return slope <= expected + SLOPE_MARGIN
      ? undefined
      : `the strain error of a vacancy falls like DoF^${slope.toFixed(2)}, and ${method.rates ? "its rates promise" : "the optimum is"} DoF^${expected.toFixed(2)}.`;
  });
  return list.report(method.name);
}
