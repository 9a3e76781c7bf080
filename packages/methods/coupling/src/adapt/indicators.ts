import { cached, InputError, type Indicators, type LocalErrors, type Solution } from "@optatc/core";
import type { VectorField } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import { correctorOf, isSolutionOf } from "../accuracy/compare.js";
import { measureErrors } from "../accuracy/errors.js";
import { Field, fieldOf } from "../observables/field.js";
import { CONTINUUM, type Decomposition } from "../regions/decomposition.js";
import { modellingSquares } from "./atom-residual.js";
import { boundarySquares, kinkSquares, sizeOf } from "./element-residual.js";

/** The squares of a field's indicators. */
export interface Residual {
  /** By site of the atomistic region. */
  readonly modelling: Float64Array;
  /** By element, as if the crystal were a continuum. The lattice's own spacing takes {@link unresolved} of it. */
  readonly kinks: Float64Array;
  /** By element. */
  readonly boundary: Float64Array;
}

/** The residual of a field, which is measured once. */
export const residualOf = cached((field: Field): Residual => ({
  modelling: modellingSquares(field),
  kinks: kinkSquares(field),
  boundary: boundarySquares(field),
}));

/** The share of a continuum's squared interpolation error that is left on the sites of a cube with this edge. */
export function unresolved(size: number): number {
  return 1 - 1 / size ** 2;
}

/** The sum of some values. */
export function sumOver(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The cube that an element is a simplex of. Its first vertex is that cube's lowest corner. */
export function cubeOf({ mesh }: Decomposition, element: number): number {
  return mesh.tiling.locate(...vec.at(mesh.vertices.coordinates, mesh.elements[4 * element]));
}

/** Shares out what each site of the atomistic region has among the elements at its vertex. */
function onElements({ mesh, zones, sites }: Decomposition, bySite: Float64Array): Float64Array {
  const corners = mesh.lattice.dimension + 1;
  const [values, counts] = [0, 1].map(() => new Float64Array(mesh.vertices.count));
  bySite.forEach((value, site) => (values[sites.vertexOfCell[Math.floor(site / sites.perCell)]] += value));
  for (let k = 0; k < mesh.elements.length; k++)
    if (k % 4 < corners && zones[k >> 2] !== CONTINUUM) counts[mesh.elements[k]]++;
  return Float64Array.from(zones, (zone, e) => {
    let sum = 0;
    for (let k = 4 * e; zone !== CONTINUUM && k < 4 * e + corners; k++)
      sum += values[mesh.elements[k]] / counts[mesh.elements[k]];
    return sum;
  });
}

/** The roots of some squares by site, for each atom. An atom that shares its site gets none. */
function onAtoms({ atomSet: { siteOf, atomOn } }: Field, bySite: Float64Array): Float64Array {
  return Float64Array.from(siteOf, (site, atom) => (atomOn[site] === atom ? Math.sqrt(bySite[site]) : 0));
}

/** The true errors of a field by element and by atom. Those beyond its mesh are in neither. */
function localErrors(field: Field, truth: Solution | VectorField): LocalErrors {
  const { decomposition } = field;
  const { mesh, region, sites, layout } = decomposition;
  if (
    typeof truth !== "function" &&
    !(truth.state?.() instanceof Field && isSolutionOf(truth, layout.reference))
  )
    throw new InputError("The reference is no solution of the same problem on the lattice mesh.");
  const [byCube, simplices] = [0, 1].map(() => new Float64Array(mesh.tiling.cubes.length / 4));
  const bySite = new Float64Array(sites.nodeOf.length);
  const exact = typeof truth === "function" ? correctorOf(truth, layout.reference) : fieldOf(truth);
  measureErrors(field, exact, false, (i, j, k, { from, to, a, b, c }, square) => {
    const cube = mesh.tiling.locate(i, j, k);
    if (cube >= 0) byCube[cube] += square;
    for (const site of [
      sites.perCell * region.cells.find(i, j, k) + from,
      sites.perCell * region.cells.find(i + a, j + b, k + c) + to,
    ])
      if (site >= 0) bySite[site] += square / 2;
  });
  const cubes = new Int32Array(mesh.elementCount).map((_, e) => cubeOf(decomposition, e));
  for (const cube of cubes) simplices[cube]++;
  return {
    elements: Float64Array.from(cubes, (cube) => Math.sqrt(byCube[cube] / simplices[cube])),
    atoms: onAtoms(field, bySite),
  };
}

/** Whether a solution has linear elements on the lattice mesh, as indicators and refinement need. */
export function hasIndicators(solution: Solution): boolean {
  return solution.state?.() instanceof Field && solution.order !== 2 && solution.method !== "clamped";
}

/** The field of such a solution. It refuses any other. */
export function linearField(solution: Solution): Field {
  if (hasIndicators(solution)) return fieldOf(solution);
  throw new InputError(
    `Indicators and refinement need linear elements on the lattice mesh, and this solution of ${solution.method} has none. Solve by a coupling at a coreRadius, with order 1.`,
  );
}

/** A solution's error indicators, and its true errors if there is a reference or an exact solution. */
export function errorIndicators(solution: Solution, reference?: Solution | VectorField): Indicators {
  const field = linearField(solution);
  const { decomposition } = field;
  const { modelling, kinks, boundary } = residualOf(field);
  const coarsening = kinks.map((square, e) => square * unresolved(sizeOf(decomposition, e)));
  const squares = onElements(decomposition, modelling).map((own, e) => own + coarsening[e] + boundary[e]);
  const { exact, crystal } = decomposition.layout.reference;
  const truth =
    reference ?? (exact && ((position): number[] => exact(position).slice(0, crystal.lattice.basis.length)));
  return {
    total: Math.sqrt(sumOver(squares)),
    modelling: Math.sqrt(sumOver(modelling)),
    coarsening: Math.sqrt(sumOver(coarsening)),
    boundary: Math.sqrt(sumOver(boundary)),
    elements: squares.map(Math.sqrt),
    atoms: onAtoms(field, modelling),
    ...(truth && { errors: localErrors(field, truth) }),
  };
}
