import { InputError, type LinearMap } from "@optatc/core";
import { addScaled, mat, vec } from "@optatc/linalg";
import { AtomisticModel, positionsOf } from "@optatc/atomistic";
import type { Mesh } from "@optatc/mesh";
import type { PlacedDefect } from "@optatc/defects";
import { ABSENT, FIXED, FREE } from "../regions/decomposition.js";
import { buildAtoms, type AtomSet } from "./atom-set.js";
import { BlendedModel } from "./blended.js";
import type { Domain } from "./domain.js";
import { boundaryValues, pointForces, sample } from "./loads.js";
import { manufacturedSolution } from "./manufactured.js";
import { laplacePreconditioner } from "./preconditioner.js";
import { gather, lazy, Resources, scatter } from "./resources.js";
import { strainMeter } from "./strain.js";
import { Subproblem } from "./subproblem.js";
import { Symmetry } from "./symmetry.js";

/** The displacements of the two models: x, y, z for each atom and for each vertex. For a dislocation, its corrector. */
export interface State {
  /** uᵃ. */
  readonly atoms: Float64Array;
  /** uᶜ. */
  readonly continuum: Float64Array;
}

/** Both models of a problem, neither of which knows of the other, and their blend. */
export class System {
  /** Frees what is not the domain's. */
  readonly resources = new Resources();
  /** The continuum side. @internal */
  readonly domain: Domain;
  /** The atoms. @internal */
  readonly atomSet: AtomSet;
  /** The defects' symmetry, which a descent keeps. @internal */
  readonly symmetry: Symmetry;
  /** The atomistic energy. @internal */
  readonly atomisticModel: AtomisticModel;
  /** The atoms' equilibrium, with the controls held. */
  readonly atomistic: Subproblem;
  /** The continuum's equilibrium, with the controls held. */
  readonly continuum: Subproblem;
  /** Each atom's node in a blended field, which holds the vertices and then the atoms that share a site. */
  readonly nodeOf: Int32Array;
  /** The equilibrium of Σ (1 − β) V + ∫ β W − ⟨g, u⟩, where g cancels the ghost forces of the unrelaxed state. */
  readonly blended: Subproblem;
  /** That energy at u = 0. @internal */
  readonly restEnergy: number;
  /** The energy of the unrelaxed atoms less that of the host atoms among them in the perfect crystal. @internal */
  readonly unrelaxedEnergy: number;
  /** The same equilibrium without g. */
  readonly uncorrected: () => Subproblem;

  /** @internal */
  constructor(domain: Domain, defects: readonly PlacedDefect[]) {
    const { decomposition, continuum, stiffness } = domain;
    const { crystal } = decomposition.layout;
    const { atoms, vertexOf, atomAt, extras, roles, weights, hostCount } = (this.atomSet = buildAtoms(
      domain,
      defects,
    ));
    const { components } = continuum.parts;
    this.domain = domain;
    this.continuum = continuum;
    const model = (this.atomisticModel = this.resources.own(
      new AtomisticModel(atoms, crystal.potential, weights),
    ));
    const freeSites = new Uint8Array(atomAt.length);
    decomposition.vertexOfSite.forEach(
      (vertex, site) =>
        (freeSites[vertex] = decomposition.region.inner[site] & ~decomposition.mesh.fixed[vertex]),
    );
    const precondition = laplacePreconditioner(
      {
        laplacian: domain.laplacian,
        solves: (v) => freeSites[v],
        nodeCount: roles.length,
        vertexOf: (atom) => vertexOf[atom],
        extras,
      },
      this.resources,
    );
    const shared = Array.from(extras, (atom) => [atom, atomAt[vertexOf[atom]]] as const);
    const strain = strainMeter(decomposition, atomAt, shared);
    const symmetry = (this.symmetry = new Symmetry(decomposition, this.atomSet, defects));
    const symmetrise = (field: Float64Array): void => symmetry.project(field);
    this.atomistic = new Subproblem({
      symmetrise,
      model,
      load: this.atomicLoad(),
      roles,
      components,
      precondition,
      stiffness,
      strain,
    });

    const nodeOf = (this.nodeOf = vertexOf.slice());
    extras.forEach((atom, k) => (nodeOf[atom] = atomAt.length + k));
    const nodeRoles = new Uint8Array(atomAt.length + extras.length).fill(FREE);
    nodeRoles.set(domain.roles);
    for (const vertex of decomposition.vertexOfSite) if (atomAt[vertex] < 0) nodeRoles[vertex] = ABSENT;
    const share = weights.map((weight, atom) => weight * (1 - decomposition.blend[vertexOf[atom]]));
    const parts = {
      model: new BlendedModel(
        new AtomisticModel(atoms, crystal.potential, share, model),
        domain.blendedModel,
        nodeOf,
        nodeRoles.length,
      ),
      roles: nodeRoles,
      components,
      precondition: this.blendedPreconditioner(nodeRoles),
      symmetrise: (field: Float64Array): void => symmetry.project(field, nodeOf),
      stiffness,
      strain: strainMeter(
        decomposition,
        atomAt.map((_, v) => (nodeRoles[v] === ABSENT ? -1 : v)),
        shared.map(([a, b]) => [nodeOf[a], nodeOf[b]]),
      ),
    };

    const rest = new Float64Array(this.atomistic.size);
    this.unrelaxedEnergy = model.evaluate(rest.slice(), rest) - hostCount * domain.energyPerAtom;
    if (!Number.isFinite(this.unrelaxedEnergy)) {
      throw new InputError(
        `${crystal.potential.name} gives no finite energy for the unrelaxed atoms. Move the defect's atoms apart.`,
      );
    }
    this.blended = new Subproblem({ ...parts, load: new Float64Array(3 * nodeRoles.length) });
    this.restEnergy = this.cancelGhostForces(new Float64Array(this.blended.size));
    this.uncorrected = lazy(() => new Subproblem({ ...parts, load: this.uncorrectedLoad() }));
  }

  /** The one mesh of the whole domain. */
  get mesh(): Mesh {
    return this.domain.decomposition.mesh;
  }

  /** The continuum's share β of the blended energy at each vertex. */
  get blend(): Float64Array {
    return this.domain.decomposition.blend;
  }

  /** Sets g so that, at this blended field, every node feels the force that its own model gives it. Returns the blended energy there, without loads. @internal */
  cancelGhostForces(field: Float64Array): number {
    const { model, load } = this.blended.parts;
    const { atoms, continuum } = this.split(field);
    const energy = model.evaluate(field, load);
    addScaled(load, -1, this.ownValues(this.atomistic.residual(atoms), this.continuum.residual(continuum)));
    return energy;
  }

  /** The blended field that is zero but for the prescribed values. */
  prescribed(): Float64Array {
    const { layout, mesh } = this.domain.decomposition;
    const field = new Float64Array(this.blended.size);
    const values = boundaryValues(layout.problem);
    for (let v = 0; values && v < mesh.vertices.count; v++) {
      if (this.domain.roles[v] === FIXED)
        field.set(values(mat.apply(this.atomSet.atoms.cell, vec.at(mesh.vertices.coordinates, v))), 3 * v);
    }
    return field;
  }

  /** Gives both models the values of one blended field. */
  split(field: Float64Array): State {
    const continuum = this.domain.decomposition.mesh.interpolate(field.slice(0, this.continuum.size));
    return { atoms: gather(field, this.nodeOf), continuum };
  }

  /** One blended field that passes from uᵃ to uᶜ across the overlap. */
  merge({ atoms, continuum }: State): Float64Array {
    const { blend, roles } = this.domain.decomposition;
    const field = new Float64Array(this.blended.size);
    field.set(continuum);
    this.nodeOf.forEach((node, atom) => {
      const share = roles[node] ? blend[node] : 0;
      for (let c = 0; c < 3; c++)
        field[3 * node + c] = share * field[3 * node + c] + (1 - share) * atoms[3 * atom + c];
    });
    return field;
  }

  /** A blended field with the atomistic values at the free atoms and the continuum's elsewhere. */
  private ownValues(atoms: Float64Array, continuum: Float64Array): Float64Array {
    const field = new Float64Array(continuum.length + 3 * this.atomSet.extras.length);
    field.set(continuum);
    this.nodeOf.forEach((node, atom) => {
      if (this.atomSet.roles[atom] === FREE)
        for (let c = 0; c < 3; c++) field[3 * node + c] = atoms[3 * atom + c];
    });
    return field;
  }

  /** The external forces, and the terms that the continuum model subtracts from W. */
  private uncorrectedLoad(): Float64Array {
    const { decomposition, blendWeights, restStress, externalLoad } = this.domain;
    const { mesh } = decomposition;
    const outer = this.continuum.parts.load.slice();
    const inner = new Float64Array(outer.length);
    for (let e = 0; e < mesh.elementCount; e++) {
      if (blendWeights[e] === 1) continue;
      mesh.addDivergence(e, restStress, 1 - blendWeights[e], inner);
      for (const vertex of mesh.elements.subarray(4 * e, 4 * e + 4))
        outer.set(vec.at(externalLoad, vertex), 3 * vertex);
    }
    const load = this.ownValues(this.atomistic.parts.load, outer);
    addScaled(load.subarray(0, inner.length), 1, mesh.condense(inner));
    return load;
  }

  private atomicLoad(): Float64Array {
    const { layout, mesh } = this.domain.decomposition;
    const { atoms, atomAt } = this.atomSet;
    const { manufactured, force } = layout.problem.load ?? {};
    const load = new Float64Array(atoms.shifts.length);
    const onAtoms = (
      field: (position: readonly [number, number, number]) => readonly number[],
    ): Float64Array => {
      const values = positionsOf(atoms);
      for (let atom = 0; atom < atoms.species.length; atom++)
        values.set(field(vec.at(values, atom)), 3 * atom);
      return values;
    };
    if (manufactured) this.atomisticModel.evaluate(onAtoms(manufacturedSolution(manufactured)), load);
    if (force) addScaled(load, 1, onAtoms(sample(force, "The load's force", mesh.lattice)));
    for (const point of pointForces(mesh.lattice, layout.problem.load)) {
      const atom = atomAt[mesh.vertices.find(...point.site)];
      if (atom < 0) throw new InputError(`${point.label} acts on a vacancy. Change its "at".`);
      scatter(Float64Array.from(point.force), Int32Array.of(atom), load);
    }
    return load;
  }

  /** The whole mesh's Laplacian, with each further atom moving with its site. */
  private blendedPreconditioner(roles: Uint8Array): LinearMap {
    const { domain, atomSet } = this;
    const anchors = atomSet.extras.map((atom) => atomSet.vertexOf[atom]);
    const vacant = domain.decomposition.vertexOfSite.filter((vertex) => roles[vertex] === ABSENT);
    const length = this.continuum.size;
    const { spacing, basis } = domain.decomposition.mesh.lattice;
    const compliance = spacing ** 2 / (2 * basis.length * domain.density.volume);
    const rhs = new Float64Array(length);
    return (residual, out) => {
      rhs.set(residual.subarray(0, length));
      domain.precondition(scatter(residual.subarray(length), anchors, rhs), out.subarray(0, length));
      addScaled(gather(out, anchors, out.subarray(length)), compliance, residual.subarray(length));
      for (const vertex of vacant) out.fill(0, 3 * vertex, 3 * vertex + 3);
    };
  }
}
