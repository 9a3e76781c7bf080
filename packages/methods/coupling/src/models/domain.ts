import { engineOf } from "@optatc/atomistic";
import { ContinuumModel, densityOf, type CauchyBorn } from "@optatc/cauchy-born";
import type { Inverse, LinearSolver, Preconditioner, SparseMatrix } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import { condenseMatrix, laplacian } from "@optatc/mesh";
import { ABSENT, CONTINUUM, FIXED, FREE, type Decomposition } from "../regions/decomposition.js";
import { pointsOutside } from "../regions/order.js";
import { meshFarField, type MeshedFarField } from "./far-field.js";
import { indicesWhere, lazy } from "./fields.js";
import { continuumLoad } from "./loads.js";
import { perfectCluster } from "./perfect-cluster.js";
import { choosePreconditioner, laplacePreconditioner, type PreconditionerChoice } from "./preconditioner.js";
import { Scope } from "./scope.js";
import { strainMeter } from "./strain.js";
import { Subproblem } from "./subproblem.js";
import { Ties } from "./ties.js";

/** A mesh this small is cheap enough to integrate exactly, unless each element takes a call of an engine. */
const FEW_ELEMENTS = 4000;
/** The expansion's error, as a share of R_a^(−γ−2), which is the order of the Cauchy-Born model's own. */
const EXPANSION_SHARE = 0.05;

/** From this β on, too little of the atoms' energy is left to hold a motif together, so the continuum does. */
const TIED_FROM = 0.5;

/** The continuum side of a problem: everything that does not depend on which point defects are present. Models are built at first use. */
export class Domain {
  /** Frees the models. */
  readonly scope = new Scope();
  /** The regions and the mesh. */
  readonly decomposition: Decomposition;
  /** Picks what inverts each Laplacian. */
  readonly preconditioner: PreconditionerChoice;
  /** The linear solver, once a solve has chosen one. */
  readonly solver?: LinearSolver;
  /** The Cauchy-Born density. */
  readonly density: CauchyBorn;
  /** A typical elastic constant. */
  readonly stiffness: number;
  /** The far field u₀. */
  readonly farField: MeshedFarField;
  /** Each vertex's role in a model of the whole mesh. */
  readonly roles: Uint8Array;
  /** The inverse of the whole mesh's Laplacian, on fields over the vertices. */
  readonly precondition: Inverse;
  /** The Cauchy-Born rule for the sites that are no vertices. */
  readonly ties: Ties;
  /** The nodes of those sites. */
  readonly followers: Int32Array;
  /** Those of them that follow the vertices in a blended field. */
  readonly tied: Int32Array;
  /** The role of each vertex and further site in a blended field of the perfect crystal. */
  readonly siteRoles: Uint8Array;
  /** The inverse of a Laplacian on those nodes. */
  readonly preconditionSites: Inverse;

  /** The scalar Laplacian of the whole mesh. */
  readonly laplacian = lazy((): SparseMatrix => {
    const { mesh } = this.decomposition;
    return condenseMatrix(mesh, laplacian(mesh), 1);
  });

  /** The blending function β of each linear element, or at each integration point of quadratic ones. */
  readonly blendWeights = lazy(() => {
    const { mesh, blend } = this.decomposition;
    return mesh.quadratic?.sample(blend) ?? this.decomposition.elementMeans(blend);
  });

  /** The continuum's energy with each element weighted by β. */
  readonly blendedModel = lazy(() => this.weighted(this.blendWeights()));

  /** The external forces on the continuum's vertices. */
  readonly externalLoad = lazy(() => this.externalLoadOn(this.outsideCore()));

  /** The continuum's equilibrium, with the core's boundary held. */
  readonly continuum = lazy((): Subproblem => {
    const { roles, mesh } = this.decomposition;
    const present = new Int32Array(roles.length).map((_, v) => (roles[v] === ABSENT ? -1 : v));
    return new Subproblem({
      model: this.model(),
      load: this.loadOn(this.outsideCore(), this.externalLoad()),
      roles,
      components: mesh.lattice.basis.length,
      precondition: this.inverseOn(roles),
      stiffness: this.stiffness,
      strain: strainMeter(this.decomposition, present),
    });
  });

  /** The perfect crystal on the atoms' sites, which all defects share where there are no site energies. */
  readonly perfectCluster = lazy(() => perfectCluster(this.decomposition, this.scope));

  private readonly outsideCore = lazy(() => pointsOutside(this.decomposition.mesh, this.decomposition.zones));

  private readonly model = lazy((): ContinuumModel => {
    const { mesh, region, grading, purpose } = this.decomposition;
    const { dimension, spacing } = mesh.lattice;
    const { isCheap } = engineOf(this.density.crystal.potential);
    const exact = isCheap && (dimension === 1 || mesh.elementCount < FEW_ELEMENTS);
    const tolerance = exact
      ? 1e-14
      : EXPANSION_SHARE * (spacing / region.radius) ** (Math.max(grading.gamma, dimension) + 2);
    const { prestrain } = this.farField;
    return this.scope.own(
      new ContinuumModel(mesh, this.density, {
        weights: this.outsideCore(),
        tolerance,
        prestrain,
        isRough: purpose.forStrain,
      }),
    );
  });

  constructor(
    decomposition: Decomposition,
    { solver, preconditioner }: { solver?: LinearSolver; preconditioner?: Preconditioner },
  ) {
    const { mesh, layout, sites, blend, zones } = decomposition;
    const { crystal } = layout;
    this.decomposition = decomposition;
    this.solver = solver;
    this.preconditioner = choosePreconditioner(preconditioner, solver);
    const density = (this.density = densityOf(crystal));
    this.stiffness = density.stiffness;
    this.farField = meshFarField(decomposition);
    this.roles = mesh.fixed.map((fixed) => (fixed ? FIXED : FREE));
    for (let k = 0; k < mesh.hanging.length; k += 3) this.roles[mesh.hanging[k]] = ABSENT;
    this.precondition = this.inverseOn(this.roles);

    this.ties = new Ties(decomposition, density);
    this.followers = indicesWhere(sites.nodeCount, (node) => node >= mesh.vertices.count);
    this.tied = this.followers.filter(
      (node) => blend[sites.vertexOfNode[node]] >= TIED_FROM && !sites.fixed[node],
    );
    const siteRoles = (this.siteRoles = sites.fixed.map((fixed) => (fixed ? FIXED : FREE)));
    siteRoles.set(this.roles);
    for (const node of this.tied) siteRoles[node] = ABSENT;
    const hasAtoms = (e: number): boolean =>
      zones[e] !== CONTINUUM && mesh.elements.subarray(4 * e, 4 * e + 4).every((v) => blend[v] < TIED_FROM);
    this.preconditionSites =
      this.followers.length === 0
        ? this.precondition
        : this.inverseOn(siteRoles, () =>
            sites.laplacian(this.laplacian(), (node) => siteRoles[node], hasAtoms),
          );
  }

  /** The continuum's energy with any weight on each element. */
  weighted(weights: Float64Array): ContinuumModel {
    return new ContinuumModel(this.decomposition.mesh, this.density, { weights, shared: this.model() });
  }

  /** The load of that energy: the external forces on its elements, and the far field's dead load. */
  loadOn(weights: Float64Array, external: Float64Array = this.externalLoadOn(weights)): Float64Array {
    const load = this.farField.deadLoad(weights, this.density.restStress);
    addScaled(load, 1, external);
    return load;
  }

  private externalLoadOn(weights: Float64Array): Float64Array {
    const { mesh, layout } = this.decomposition;
    return continuumLoad(mesh, this.density, layout.reference.loads, (e) => weights[e] > 0);
  }

  private inverseOn(roles: Uint8Array, matrix = this.laplacian): Inverse {
    return laplacePreconditioner(
      {
        laplacian: matrix,
        solves: (v) => roles[v] === FREE,
        nodeCount: roles.length,
        rowOf: (v) => v,
      },
      this.preconditioner,
      this.scope,
    );
  }
}
