import type { Vector3 } from "@optatc/core";
import type { RunResult } from "@optatc/results";
import type { ReportInput } from "../src/index.js";

const ORDERS = [["0"], ["01", "10"], ["012", "021", "102", "120", "201", "210"]];

/**
 * Kuhn simplices on a grid with unit steps out to 8 and `graded` growing ones out to `outer`, with the displacement `u`.
 * The core ends at 4 and the atoms at 8.
 */
export function gridFields(
  dimension: number,
  graded: number,
  outer: number,
  u: (position: Vector3) => readonly number[],
): ReportInput["fields"] {
  const half = Array.from({ length: 8 + graded }, (_, k) =>
    k < 8 ? k + 1 : 8 * (outer / 8) ** ((k - 7) / graded),
  );
  const line = [...half.map((x) => -x).reverse(), 0, ...half];
  const n = line.length;
  const vertices = n ** dimension;
  const indexOf = (vertex: number, axis: number) => Math.floor(vertex / n ** axis) % n;
  const positions = new Float64Array(3 * vertices).map((_, k) =>
    k % 3 < dimension ? line[indexOf(Math.floor(k / 3), k % 3)] : 0,
  );
  const displacements = new Float64Array(3 * vertices);
  const reach = new Float64Array(vertices);
  for (let k = 0; k < vertices; k++) {
    const position = [positions[3 * k], positions[3 * k + 1], positions[3 * k + 2]] as const;
    displacements.set(u(position), 3 * k);
    reach[k] = Math.max(...position.map(Math.abs));
  }
  const orders = ORDERS[dimension - 1].map((order) => [...order].map((axis) => n ** Number(axis)));
  const zones = new Uint8Array(orders.length * (n - 1) ** dimension);
  const elements = new Int32Array(zones.length * (dimension + 1));
  for (let vertex = 0, element = 0, at = 0; vertex < vertices; vertex++) {
    if ([0, 1, 2].some((axis) => indexOf(vertex, axis) === n - 1)) continue;
    for (const order of orders) {
      let corner = (elements[at++] = vertex);
      for (const step of order) elements[at++] = corner += step;
      const far = Math.max(reach[vertex], reach[corner]);
      zones[element++] = far <= 4 ? 0 : far <= 8 ? 1 : 2;
    }
  }
  const sites = [...reach.keys()].filter((k) => reach[k] <= 8);
  const pick = (flat: Float64Array) =>
    Float64Array.from(sites.flatMap((k) => [...flat.subarray(3 * k, 3 * k + 3)]));
  const mismatch = Float64Array.from(zones, (zone, k) => (zone === 1 ? 1e-6 * (1 + (k % 97)) : 0));
  return {
    atoms: {
      positions: pick(positions),
      displacements: pick(displacements),
      free: Uint8Array.from(sites, (k) => Number(reach[k] < 7)),
    },
    mesh: { dimension, positions, displacements, elements, zones, mismatch },
    centres: [[0, 0, 0]],
    centreName: "defect",
    history: [0.3, 1e-2, 1e-5, 1e-3, 1e-7, 0].map((residual, k) => ({
      stage: k < 3 ? "predictor" : "coupling",
      residual,
    })),
  };
}

/** A run whose strain error is dof^slope. */
export function run(method: string, dof: number, slope: number): RunResult {
  const error = dof ** slope;
  return {
    ...{
      method,
      dof,
      r_core: 4,
      r_atomistic: 8,
      r_continuum: 800,
      atoms: dof / 2,
      iterations: 3,
      regions: 1,
      converged: true,
      history: [],
    },
    ...{ seconds: dof / 1e4, stable: true, mismatch: method === "optimization" ? 1e-3 : undefined },
    ...{
      formation_energy: 1.2722455 + error ** 2,
      relaxation_energy: -0.04,
      energy_error_estimate: 1.234e-4,
    },
    ...{
      error_energy_norm: error,
      error_max_norm: error / 9,
      error_relative: error * 5,
      error_energy: error ** 2,
    },
    ...{ bound_truncation: error / 2, bound_coarsening: error * 3, bound_ratio: 0.33 },
  };
}

/** A study of a centre of dilatation by two methods. */
export function study(dimension: number, graded = 6, outer = 800): ReportInput {
  const dilatation = (x: Vector3) =>
    x.map((entry) => 0.1 * entry * (1 + Math.hypot(...x) ** 2) ** (-dimension / 2));
  return {
    title: "A study",
    description: "A centre of dilatation.",
    units: { length: "Å", energy: "eV", stress: "GPa" },
    spacing: 1,
    finiteBody: false,
    reference: "the exact solution",
    decayExponent: 1 - dimension,
    runs: [300, 1200, 4800]
      .map((dof) => run("clamped", dof, -0.5))
      .concat([300, 1200, 4800].map((dof) => run("optimization", dof, -1))),
    slopes: { optimization: { error_energy_norm: -0.98 }, clamped: { error_energy_norm: -0.51 } },
    predicted_slopes: { optimization: { error_energy_norm: -1 }, clamped: { error_energy_norm: -0.5 } },
    warnings: [],
    fields: gridFields(dimension, graded, outer, dilatation),
    facts: [["Potential", "made up"]],
    input: "[potential]\n",
    files: [],
  };
}
