import type { LinearMap, SparseMatrix } from "@optatc/core";
import { CauchyBorn, ContinuumModel } from "@optatc/cauchy-born";
import { condenseMatrix, laplacian } from "@optatc/mesh";
import type { Crystal } from "@optatc/lattice";
import { ABSENT, CORE, FIXED, FREE, type Decomposition } from "../regions/decomposition.js";
import { continuumLoad } from "./loads.js";
import { laplacePreconditioner } from "./preconditioner.js";
import { Predictor } from "./predictor.js";
import { lazy, Resources } from "./resources.js";
import { strainMeter } from "./strain.js";
import { Subproblem } from "./subproblem.js";

/** A mesh this small is cheap enough to integrate exactly. */
const FEW_ELEMENTS = 4000;
/** The expansion's error, as a share of R_a^(−γ−2), which is the order of the Cauchy-Born model's own. */
const EXPANSION_SHARE = 0.05;

const densities = new WeakMap<Crystal, CauchyBorn>();

/** The continuum side of a problem: everything that does not depend on which point defects are present. */
export class Domain {
  /** Frees the models. */
  readonly resources = new Resources();
  /** The regions and the mesh. */
  readonly decomposition: Decomposition;
  /** The Cauchy-Born density. */
  readonly density: CauchyBorn;
  /** W′(0), by rows. */
  readonly restStress = new Float64Array(9);
  /** The perfect crystal's energy per atom. */
  readonly energyPerAtom: number;
  /** A typical elastic constant. */
  readonly stiffness: number;
  /** A dislocation's elastic field. */
  readonly predictor?: Predictor;
  /** The continuum's equilibrium, with the core's boundary held. */
  readonly continuum: Subproblem;
  /** The external part of its load. */
  readonly externalLoad: Float64Array;
  /** The continuum's energy with any weight on each element. */
  readonly weighted: (weights: Float64Array) => ContinuumModel;
  /** The continuum's energy with each element weighted by β. */
  readonly blendedModel: ContinuumModel;
  /** Those weights. */
  readonly blendWeights: Float64Array;
  /** The scalar Laplacian of the whole mesh. */
  readonly laplacian: () => SparseMatrix;
  /** Its inverse, on fields over the vertices. */
  readonly precondition: LinearMap;
  /** Each vertex's role in a model of the whole mesh. */
  readonly roles: Uint8Array;

  constructor(decomposition: Decomposition) {
    const { mesh, zones, roles, layout, region, grading } = decomposition;
    const { crystal, problem } = layout;
    const { dimension, basis, spacing } = crystal.lattice;
    const { resources } = this;
    const nodeCount = mesh.vertices.count;
    this.decomposition = decomposition;
    const density = (this.density = densities.get(crystal) ?? new CauchyBorn(crystal));
    densities.set(crystal, density);
    this.energyPerAtom = density.evaluate(new Float64Array(9), this.restStress) * density.volume;
    const tangent = new Float64Array(81);
    density.tangent(new Float64Array(9), tangent, undefined, dimension);
    this.stiffness =
      tangent.reduce((sum, value, k) => sum + (k % 10 ? 0 : value), 0) / (dimension * basis.length);
    this.predictor = problem.dislocation && new Predictor(problem.dislocation, decomposition);

    const weights = new Float64Array(zones.length).map((_, e) => Number(zones[e] !== CORE));
    const exact = dimension === 1 || mesh.elementCount < FEW_ELEMENTS;
    const tolerance = exact
      ? 1e-14
      : EXPANSION_SHARE * (spacing / region.radius) ** (Math.max(grading.gamma, dimension) + 2);
    const model = resources.own(
      new ContinuumModel(mesh, density, { weights, tolerance, prestrain: this.predictor?.prestrain }),
    );
    this.blendWeights = decomposition.elementMeans(decomposition.blend);
    this.weighted = (others): ContinuumModel =>
      new ContinuumModel(mesh, density, { weights: others, shared: model });
    this.blendedModel = this.weighted(this.blendWeights);
    this.externalLoad = continuumLoad(mesh, density, problem.load ?? {}, (e) => zones[e] !== CORE);
    const load = this.predictor?.deadLoad(weights, this.restStress) ?? this.externalLoad;

    this.roles = mesh.fixed.map((fixed) => (fixed ? FIXED : FREE));
    for (let k = 0; k < mesh.hanging.length; k += 3) this.roles[mesh.hanging[k]] = ABSENT;
    this.laplacian = lazy(() => condenseMatrix(mesh, laplacian(mesh), 1));
    const inverse = (chosen: Uint8Array): LinearMap =>
      laplacePreconditioner(
        { laplacian: this.laplacian, solves: (v) => chosen[v] === FREE, nodeCount, vertexOf: (v) => v },
        resources,
      );
    this.precondition = inverse(this.roles);
    const strain = strainMeter(
      decomposition,
      new Int32Array(nodeCount).map((_, v) => (roles[v] === ABSENT ? -1 : v)),
    );
    this.continuum = new Subproblem({
      model,
      load,
      roles,
      components: basis.length,
      precondition: inverse(roles),
      stiffness: this.stiffness,
      strain,
    });
  }
}
