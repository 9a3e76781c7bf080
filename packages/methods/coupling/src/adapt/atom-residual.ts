import { AtomisticModel, EngineModel, engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { SiteId } from "@optatc/lattice";
import { addScaled, dot, gmres, multiply, submatrix, Triplets, vec } from "@optatc/linalg";
import { Multigrid } from "@optatc/multigrid";
import { bondMetric, normBonds } from "../accuracy/bonds.js";
import { fillSites } from "../models/atom-set.js";
import { gather, indicesWhere } from "../models/fields.js";
import { atomicLoad } from "../models/loads.js";
import type { Field } from "../observables/field.js";
import { FREE } from "../regions/decomposition.js";
import { regionAt } from "../regions/regions.js";

/** The relative residual of the solve with the Laplacian. The Laplacian itself is further from the Hessian. */
const ROUGHLY = 0.1;

/** The crystal's true forces on a field, at each site of the atomistic region, and 1 for each site at which they count. */
function forcesOn(field: Field): { forces: Float64Array; counts: Uint8Array } {
  const { layout, region, sites } = field.decomposition;
  const { crystal, reference } = layout;
  const { perCell } = sites;
  // A control's force needs the neighbours of its neighbours, which only the mesh has.
  const { cells, interior, inner } = regionAt(layout, region.radius + 2 * region.reach + layout.motifRadius);
  const siteAt = (site: number): SiteId => ({
    cell: vec.at(cells.coordinates, Math.floor(site / perCell)),
    index: site % perCell,
  });
  const filled = fillSites(reference, field.defects, {
    count: interior.length,
    siteAt,
    numberOf: ({ cell, index }) => perCell * cells.find(...cell) + index,
    roleOf: () => FREE,
    weightOf: (site) => interior[site],
  });
  const { atoms, siteOf, extras, weights } = filled;
  const [moved, value] = [new Float64Array(3 * siteOf.length), new Float64Array(3)];
  siteOf.forEach((site, atom) => {
    const { cell, index } = siteAt(site);
    field.valueAt(cell[0], cell[1], cell[2], value, index);
    moved.set(value, 3 * atom);
  });
  extras.forEach((atom, k) => moved.set(field.extra(k) ?? vec.zero, 3 * atom));

  const source = engineOf(crystal.potential);
  const model = source.sites
    ? new AtomisticModel(atoms, source.sites, weights)
    : new EngineModel(atoms, source);
  const gradient = new Float64Array(moved.length);
  try {
    model.evaluate(moved, gradient);
    const indexOf = (atom: number): number => siteOf[atom] % perCell;
    addScaled(gradient, -1, atomicLoad(densityOf(crystal), filled, indexOf, model, reference.loads));
  } finally {
    model.dispose();
  }
  const [forces, counts] = [new Float64Array(3 * sites.nodeOf.length), new Uint8Array(sites.nodeOf.length)];
  siteOf.forEach((site, atom) => {
    const { cell, index } = siteAt(site);
    const own = perCell * region.cells.find(...cell) + index;
    if (own < 0 || !inner[site] || sites.fixed[sites.nodeOf[own]]) return;
    counts[own] = 1;
    for (let c = 0; c < crystal.lattice.basis.length; c++) forces[3 * own + c] -= gradient[3 * atom + c];
  });
  return { forces, counts };
}

/**
 * For each site of the atomistic region, the square of the strain that the true forces on a field would release there.
 * The Green's function is that of the graph Laplacian of the nearest bonds, with the sites beyond the region held.
 */
export function modellingSquares(field: Field): Float64Array {
  const { layout, region, sites } = field.decomposition;
  const { lattice } = layout.crystal;
  const { forces, counts } = forcesOn(field);
  const bonds = normBonds(lattice);
  const forEachBond = (visit: (site: number, other: number) => void): void => {
    for (let cell = 0; cell < region.cells.count; cell++) {
      for (const { from, to, a, b, c } of bonds) {
        visit(
          sites.perCell * cell + from,
          sites.perCell * layout.neighbour(region.cells, cell, a, b, c) + to,
        );
        visit(
          sites.perCell * cell + to,
          sites.perCell * layout.neighbour(region.cells, cell, -a, -b, -c) + from,
        );
      }
    }
  };
  const metric = bondMetric(lattice);
  const spring =
    (lattice.dimension * densityOf(layout.crystal).stiffness) / (metric[0][0] + metric[1][1] + metric[2][2]);
  const entries = new Triplets(counts.length);
  forEachBond((site, other) => {
    entries.add(site, site, spring);
    if (other >= 0) entries.add(site, other, -spring);
  });
  const graph = entries.build();
  const unknowns = indicesWhere(counts.length, (site) => counts[site]);
  const [matrix, rhs] = [submatrix(graph, unknowns), gather(forces, unknowns)];
  const squares = new Float64Array(counts.length);
  if (dot(rhs, rhs) === 0) return squares;

  const cycle = new Multigrid(matrix, 3);
  const precondition = (residual: Float64Array): Float64Array => {
    const out = new Float64Array(residual.length);
    cycle.apply(residual, out);
    return out;
  };
  const solved = gmres((vector, out) => multiply(matrix, vector, out, 3), precondition, rhs, ROUGHLY);
  cycle.dispose();
  const released = new Float64Array(forces.length);
  unknowns.forEach((site, k) => released.set(vec.at(solved, k), 3 * site));
  // A bond within the region is met from both ends. What is left of a row's diagonal is its bonds that leave the region.
  for (let site = 0; site < graph.size; site++) {
    for (let k = graph.rowStart[site]; k < graph.rowStart[site + 1]; k++) {
      for (let c = 0; c < 3; c++) {
        const [own, other] = [released[3 * site + c], released[3 * graph.columns[k] + c]];
        squares[site] += (graph.values[k] / spring) * (own ** 2 - (own - other) ** 2 / 2);
      }
    }
  }
  return squares.map((square) => Math.max(0, square));
}
