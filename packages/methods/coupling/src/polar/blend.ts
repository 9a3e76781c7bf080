import { AtomisticModel } from "@optatc/atomistic";
import { ContinuumModel, densityOf } from "@optatc/cauchy-born";
import type {
  EnergyModel,
  Equilibrium,
  FieldAtoms,
  LinearMap,
  SitePotential,
  SparseMatrix,
} from "@optatc/core";
import { addScaled, product, RowBuilder, transpose } from "@optatc/linalg";
import { gather, lazy } from "../models/fields.js";
import type { State } from "../models/nodes.js";
import { laplacePreconditioner } from "../models/preconditioner.js";
import { strainAlong, type Edge } from "../models/strain.js";
import { Subproblem } from "../models/subproblem.js";
import { ABSENT, FIXED, FREE } from "../regions/decomposition.js";
import { rising } from "./regions.js";
import type { PolarSystem } from "./system.js";

/** The blend takes W's expansion, which is far cheaper, up to this relative error. Its calibration removes the error's first order. */
export const STAND_IN = 5e-3;

/** The Laplacian of the mesh, and of the bonds that start inside it, with the atoms that it covers following the vertices. */
function blendedLaplacian({ cluster, domain, trace, nodeOf, regions, size }: PolarSystem): SparseMatrix {
  const count = size / 3;
  const placeOf = new Int32Array(nodeOf.length).fill(-1);
  cluster.outer.forEach((atom, place) => (placeOf[atom] = place));
  const rows = new RowBuilder(count);
  for (const [a, b] of cluster.edges) {
    if (placeOf[a] >= 0 && placeOf[b] >= 0) continue;
    for (const [atom, sign] of [
      [a, 1],
      [b, -1],
    ]) {
      if (placeOf[atom] < 0) rows.add(nodeOf[atom], sign);
      else trace.addWeights(placeOf[atom], sign, rows);
    }
    rows.endRow();
  }
  const differences = rows.build();
  const bonds = product(transpose(differences, count), differences, count);
  const sum = new RowBuilder(count);
  for (let row = 0; row < count; row++) {
    for (let k = bonds.rowStart[row]; k < bonds.rowStart[row + 1]; k++)
      sum.add(bonds.columns[k], cluster.bondWeight * bonds.values[k]);
    const { rowStart, columns, values } = domain.laplacian;
    for (let k = rowStart[row]; row < regions.mesh.vertices.count && k < rowStart[row + 1]; k++)
      sum.add(columns[k], values[k]);
    sum.endRow();
  }
  return sum.build();
}

/** The atoms that have nodes of their own. */
function innerAtoms({ cluster: { inner, problem }, nodeOf }: PolarSystem): FieldAtoms {
  const { positions, displacements, species, period } = (problem.parts.atoms as () => Required<FieldAtoms>)();
  return {
    positions: gather(positions, inner),
    displacements: gather(displacements, inner),
    species: inner.map((atom) => species[atom]),
    nodes: inner.map((atom) => nodeOf[atom]),
    free: new Uint8Array(inner.length).fill(1),
    ...(period && { period }),
  };
}

/** The equilibrium of a model of both sides under a load. Its unknowns are the vertices and the atoms that the mesh does not cover. */
export function joinedEquilibrium(system: PolarSystem, model: EnergyModel, load: Float64Array): Equilibrium {
  const { regions, cluster, domain, nodeOf, size } = system;
  const { mesh } = regions;
  const { count } = mesh.vertices;
  const roles = new Uint8Array(size / 3).fill(FREE).fill(FIXED, count - mesh.width, count);
  for (const atom of cluster.outer) roles[nodeOf[atom]] = ABSENT;
  const bonds = cluster.edges
    .map(([a, b, span]): Edge => [nodeOf[a], nodeOf[b], span])
    .filter(([a, b]) => roles[a] === FREE && roles[b] === FREE);
  const { equilibrium } = new Subproblem({
    ...cluster.problem.parts,
    standIn: undefined,
    model,
    load,
    roles,
    precondition: domain.smoothed(
      laplacePreconditioner(
        {
          laplacian: () => blendedLaplacian(system),
          solves: (node) => roles[node] === FREE,
          nodeCount: roles.length,
          rowOf: (node) => node,
        },
        system.factorise,
        system.resources,
      ),
    ),
    strain: strainAlong([...domain.edges, ...bonds]),
    atoms: lazy(() => innerAtoms(system)),
  });
  return equilibrium;
}

/** The energy Σ (1 − β) V + ∫ β W − ⟨g, u⟩, in which the atoms that the mesh covers follow it. Its stationary points lie next to the coupled ones. */
export interface Blend {
  /** That energy. */
  readonly equilibrium: Equilibrium;
  /** Adds to g what makes the elements' forces exact at this field. Besides that, g gives every node its own model's force at the far field. */
  calibrate(field: Float64Array): void;
}

/** The {@link Blend} of a system's two models. */
export function polarBlend(system: PolarSystem, potential: SitePotential): Blend {
  const { regions, cluster, domain, size } = system;
  const { mesh, radii } = regions;
  const { atoms, weights } = cluster.atomSet;
  const blend = (radius: number): number => rising(radius, radii.core, radii.weighted);
  const shares = weights.map((weight, atom) => weight * (1 - blend(cluster.radii[atom])));
  const weighted = new AtomisticModel(atoms, potential, shares, cluster.siteSum);
  const onAtoms = cluster.hold.on(weighted);
  const onPoints = Float64Array.from(mesh.vertexOfPoint, (vertex) => blend(mesh.radiusOf(vertex)));
  const onMesh = domain.modelWithin(STAND_IN, onPoints);
  const exact = new ContinuumModel(mesh, densityOf(system.reference.crystal), {
    weights: onPoints,
    shared: domain.model,
  });

  const length = 3 * mesh.vertices.count;
  const [moved, forces] = [0, 1].map(() => new Float64Array(size - length));
  const [traced, pulled] = [new Float64Array(3 * cluster.outer.length), new Float64Array(length)];
  const spread = (field: Float64Array): State => system.follow(field, moved, traced);
  const collect = (onAll: Float64Array, out: Float64Array): void =>
    system.collect(onAll, out, traced, pulled);
  const model: EnergyModel = {
    nodeCount: size / 3,
    evaluate(field, gradient) {
      const state = spread(field);
      const energy =
        onAtoms.evaluate(state.atoms, forces) +
        onMesh.evaluate(state.continuum, gradient.subarray(0, length));
      collect(forces, gradient);
      return energy;
    },
    linearize(field): LinearMap {
      const state = spread(field);
      const [atomistic, continuum] = [onAtoms.linearize(state.atoms), onMesh.linearize(state.continuum)];
      return (direction, out) => {
        const change = spread(direction);
        atomistic(change.atoms, forces);
        continuum(change.continuum, out.subarray(0, length));
        collect(forces, out);
      };
    },
    hessian() {
      throw new TypeError("The blend on polar elements is only searched, and has no assembled Hessian.");
    },
    dispose() {},
  };

  const [ghosts, own] = [new Float64Array(size), new Float64Array(size)];
  model.evaluate(own.slice(), ghosts);
  const atRest = system.ownForces(
    cluster.problem.residual(moved.fill(0)),
    domain.problem.residual(pulled.fill(0)),
  );
  own.set(atRest.continuum);
  collect(atRest.atoms, own);
  addScaled(ghosts, -1, own);
  /** Adds to some forces what the expansion's exceed the exact ones by. */
  const addExcess = (forces: Float64Array, sign: number, field: Float64Array): void =>
    [onMesh, exact].forEach((density, k) => {
      density.evaluate(field.subarray(0, length), pulled);
      addScaled(forces.subarray(0, length), k ? -sign : sign, pulled);
    });
  const load = ghosts.slice();
  addExcess(ghosts, -1, own.fill(0));
  const calibrate = (field: Float64Array): void => {
    load.set(ghosts);
    addExcess(load, 1, field);
  };

  return { equilibrium: joinedEquilibrium(system, model, load), calibrate };
}
