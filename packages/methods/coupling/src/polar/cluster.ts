import { AtomisticModel, engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import { InputError, type EnergyModel, type LinearSolver, type SparseMatrix } from "@optatc/core";
import type { PlacedDefect } from "@optatc/defects";
import { fromEngine } from "../models/atom-forces.js";
import { fillSites, type SiteAtoms } from "../models/atom-set.js";
import { fieldAtoms } from "../models/field-atoms.js";
import { indicesWhere, lazy } from "../models/fields.js";
import { HarmonicSites } from "../models/harmonic.js";
import { laplacePreconditioner, type PreconditionerChoice } from "../models/preconditioner.js";
import type { Scope } from "../models/scope.js";
import { strainAlong, type Edge } from "../models/strain.js";
import { Subproblem } from "../models/subproblem.js";
import { CONTROL, FREE } from "../regions/decomposition.js";
import { Layout } from "../regions/layout.js";
import { laplacianOf, SiteBonds } from "./bonds.js";
import { Hold } from "./hold.js";
import type { PolarRegions } from "./regions.js";

function atomsOn(regions: PolarRegions, defects: readonly PlacedDefect[]): SiteAtoms {
  const { reference, sites, places, radii } = regions;
  return fillSites(reference, defects, {
    count: sites.count,
    siteAt: (site) => regions.siteAt(site),
    numberOf: ({ cell: [i, j], index }) => sites.find(i, j, index),
    roleOf: (site) => (places[site].radius < radii.free ? FREE : CONTROL),
    weightOf: (site) => Number(places[site].radius < radii.weighted),
  });
}

/** The atoms around a line, which know nothing of the continuum's state. */
export class PolarCluster {
  /** The atoms, with the defects made. */
  readonly atomSet: SiteAtoms;
  /** The radius of each atom's ring. */
  readonly radii: Float64Array;
  /** The atoms that only atoms surround, and those that the mesh covers too. */
  readonly inner: Int32Array;
  readonly outer: Int32Array;
  /** The bonds between the atoms. One that shares a site is bound to the atom that stands for it. */
  readonly edges: readonly Edge[];
  /** The sum of this times the squared differences along those bonds is about ∫ |∇u|². */
  readonly bondWeight: number;
  /** The scalar Laplacian of those bonds. */
  readonly laplacian: SparseMatrix;
  /** Their energy as a sum over sites, if the potential has one. */
  readonly siteSum?: AtomisticModel;
  /** Their energy, without the spring's. */
  readonly bareModel: EnergyModel;
  /** The spring that can hold the line. */
  readonly hold: Hold;
  /** Their equilibrium, with the controls held. */
  readonly problem: Subproblem;

  constructor(regions: PolarRegions, choose: PreconditionerChoice, solver: LinearSolver, scope: Scope) {
    const { reference, places } = regions;
    const { lattice, potential } = reference.crystal;
    const atomSet = (this.atomSet = atomsOn(regions, reference.defects));
    const { atoms, siteOf, atomOn, extras, roles, weights } = atomSet;
    const radii = (this.radii = Float64Array.from(siteOf, (site) => places[site].radius));
    this.inner = indicesWhere(radii.length, (atom) => radii[atom] < regions.radii.core);
    this.outer = indicesWhere(radii.length, (atom) => radii[atom] >= regions.radii.core);

    const bonds = new SiteBonds(regions);
    const sharing = Array.from(extras, (atom) => [atom, atomOn[siteOf[atom]]] as const);
    this.bondWeight = bonds.weight;
    this.edges = [
      ...bonds.edges
        .map(([a, b, length]): Edge => [atomOn[a], atomOn[b], length])
        .filter(([a, b]) => a >= 0 && b >= 0),
      // An atom in a crystal has about as many springs along each axis as these.
      ...sharing.flatMap((pair) =>
        new Array<Edge>(2 * lattice.basis.length).fill([...pair, lattice.spacing]),
      ),
    ];
    this.laplacian = laplacianOf(roles.length, this.edges, bonds.weight);

    const source = engineOf(potential);
    const { stiffness } = densityOf(reference.crystal);
    this.siteSum = source.sites && scope.own(new AtomisticModel(atoms, source.sites, weights));
    const forces = this.siteSum
      ? { model: this.siteSum }
      : fromEngine(
          reference.crystal,
          new HarmonicSites(new Layout(reference), atomsOn(regions, [])),
          atomSet,
          sharing,
          solver,
          scope,
        );
    this.bareModel = forces.model;
    this.hold = new Hold(regions, atomSet, this.edges);
    this.problem = new Subproblem({
      ...forces,
      model: this.hold.on(forces.model),
      load: new Float64Array(3 * roles.length),
      roles,
      components: lattice.basis.length,
      precondition: laplacePreconditioner(
        {
          laplacian: () => this.laplacian,
          solves: (atom) => roles[atom] === FREE,
          nodeCount: roles.length,
          rowOf: (atom) => atom,
        },
        choose,
        scope,
      ),
      stiffness,
      strain: strainAlong(this.edges),
      atoms: lazy(() => fieldAtoms(lattice, atomSet)),
    });
    if (!Number.isFinite(this.rest().energy))
      throw new InputError(
        `${potential.name} gives no finite energy for the unrelaxed atoms. Move the defect's atoms apart.`,
      );
  }

  /** The energy and its gradient at the far field u₀, for the controls too. */
  readonly rest = lazy(() => {
    const gradient = new Float64Array(this.problem.size);
    return { energy: this.bareModel.evaluate(gradient.slice(), gradient), gradient };
  });
}
